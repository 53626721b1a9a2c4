/* Reads from a configuration who would send a kind of query, and to whom. */
#include "config/yaml/loader.h"
#include "control/diagnosis/queries/query.h"

#define IS(service) (1U << SERVICE_##service)
#define TO_HLR (IS(MNP) | IS(GFLEX) | IS(INPMR))

enum {
	SSN_HLR = 6,
	SSN_MSC = 8,
	SSN_SMSC = 11,
	SSN_CAP = 146,
	SSN_INAP = 241,
};

/* clang-format off */
static const struct kind {
	unsigned services;
	const char *selector;
	uint8_t ssn; /* unless the selector names one */
	bool to_subscriber;
} kinds[QUERY_KINDS] = {
	[QUERY_IDP] = { IS(IDPR) | IS(TTR) | IS(IDPS), "idpr, ttr or idps", SSN_CAP, false },
	[QUERY_IDP_SMS] = { IS(IDPR) | IS(TTR), "idpr or ttr", SSN_CAP, false },
	[QUERY_INP] = { IS(INPQ), "inpq", SSN_INAP, true },
	[QUERY_SRI] = { IS(GPORT) | TO_HLR, "mnp, gport, gflex or inpmr", SSN_HLR, true },
	[QUERY_SRI_SM] = { IS(GPORT) | TO_HLR, "mnp, gport, gflex or inpmr", SSN_HLR, true },
	[QUERY_ATI] = { IS(ATINPQ), "atinpq", SSN_HLR, true },
	[QUERY_MO_SMS] = { IS(SMSMR), "smsmr", SSN_MSC, false },
	[QUERY_UPDATE_LOCATION] = { IS(GFLEX), "gflex", SSN_HLR, true },
	[QUERY_LOCREQ] = { IS(APORT) | TO_HLR, "mnp or aport", SSN_HLR, true },
	[QUERY_SMSREQ] = { IS(APORT) | TO_HLR, "mnp or aport", SSN_HLR, true },
	[QUERY_SMDPP] = { IS(SMSMR), "smsmr", SSN_SMSC, false },
	[QUERY_ANALYZED] = { IS(TTR), "ttr", SSN_SMSC, false },
	[QUERY_NPREQ] = { IS(INPQ), "inpq", SSN_HLR, true },
};
/* clang-format on */

static struct digits first_digits(const struct digit_entry *entry)
{
	return entry->from.len ? entry->from : entry->prefix;
}

static struct sccp_address address_for(const struct gt_match *match, uint8_t ssn, uint8_t np)
{
	bool ansi = match->domain == DOMAIN_ANSI && match->gti <= 2;
	unsigned fields = sccp_gt_fields(match->gti, ansi);

	return (struct sccp_address){
		.gti = (uint8_t)match->gti,
		.has_ssn = true,
		.ssn = match->ssn < 0 ? ssn : (uint8_t)match->ssn,
		.tt = (uint8_t)MAX_OF(match->tt, 0),
		.np = fields & GT_HAS_NP ? (match->np < 0 ? np : (uint8_t)match->np) : 0,
		.nai = fields & GT_HAS_NAI
			       ? (match->nai < 0 ? SCCP_NAI_INTERNATIONAL : (uint8_t)match->nai)
			       : 0,
		.encoding = 2,
		.national = ansi,
		.ansi_layout = ansi,
	};
}

static int rank_of(enum query_kind kind, int plan, enum domain domain)
{
	int usual = kind == QUERY_UPDATE_LOCATION ? SCCP_NP_E212 : SCCP_NP_E164;

	return 2 * (plan < 0 || plan == usual) +
	       ((domain == DOMAIN_ANSI) == (kind >= QUERY_LOCREQ));
}

/* Among those for its services, the first whose plan and network are the query's usual ones. */
static const struct selector_config *find_selector(const struct config *config,
						   enum query_kind kind)
{
	const struct selector_config *best = NULL;
	int best_rank = -1;

	LIST_EACH(selector, config->selectors) {
		int plan =
			selector->snp != SNP_FROM_MESSAGE
				? (int[]){ SCCP_NP_E164, SCCP_NP_E212, SCCP_NP_E214 }[selector->snp]
				: selector->match.np;
		int rank = rank_of(kind, plan, selector->match.domain);

		if ((kinds[kind].services >> selector->service & 1) && rank > best_rank) {
			best = selector;
			best_rank = rank;
		}
	}
	return best;
}

static void address_by_title(struct query_context *context, const struct gt_match *match)
{
	const struct kind *kind = &kinds[context->kind];

	context->opc.domain = match->domain;
	context->to_subscriber = kind->to_subscriber;
	context->addressee =
		address_for(match, kind->ssn,
			    context->kind == QUERY_UPDATE_LOCATION ? SCCP_NP_E212 : SCCP_NP_E164);
	context->national_title = context->addressee.nai == SCCP_NAI_NATIONAL;
}

static void address_by_point_code(struct query_context *context, const struct destination *far)
{
	context->opc.domain = far->point_code.domain;
	context->addressee = sccp_address_of_subsystem(far->point_code, kinds[context->kind].ssn);
}

static bool address_service(struct query_context *context, const struct config *config)
{
	const struct kind *kind = &kinds[context->kind];
	const struct selector_config *selector = find_selector(config, context->kind);

	if (selector) {
		address_by_title(context, &selector->match);
		context->screened = selector->service == SERVICE_IDPS;
		if (selector->snai != SNAI_FROM_MESSAGE)
			context->national_title = selector->snai == SNAI_NATL;
		return true;
	}
	LIST_EACH(subsystem, config->subsystems) {
		if (!(kind->services >> subsystem->service & 1))
			continue;
		context->opc.domain = subsystem->domain;
		context->addressee = sccp_address_of_subsystem(
			(struct point_code){ config_true_point_code(config, subsystem->domain),
					     subsystem->domain },
			subsystem->ssn);
		return true;
	}
	return false;
}

/* With no title, a query is served on its way to an SCP. Returns that, or NULL. */
static const struct destination *address_untitled(struct query_context *context,
						  const struct config *config)
{
	const struct destination *scp = NULL;

	if (context->kind <= QUERY_IDP_SMS && config->csl.idpr.opcdpc.count)
		scp = config_destination(config, config->csl.idpr.opcdpc.items->dpc);
	LIST_EACH(destination, config->destinations)
		if (!scp && context->kind == QUERY_ANALYZED && destination->home_scp)
			scp = destination;
	if (scp)
		address_by_point_code(context, scp);
	return scp;
}

const struct translation *query_translation(const struct config *config, enum domain domain,
					    const struct sccp_address *address)
{
	const struct gtt_set *set = selector_find(&config->gtt_table, domain, ANY_LINKSET, address);

	return set && set->key == KEY_CALLED
		       ? digit_matcher_match(&set->matcher, config->dataplane.workers,
					     address->digits)
		       : NULL;
}

/* Digits that are in the list and have a translation, or failing that its first. */
static struct digits listed_digits(const struct config *config, const struct digit_list *list,
				   const struct gtt_set *set)
{
	unsigned thread = config->dataplane.workers;
	struct digits digits;

	LIST_EACH(entry, *list)
		if (set && first_digits(entry).len &&
		    digit_matcher_match(&set->matcher, thread, first_digits(entry)))
			return first_digits(entry);
	for (size_t i = 0; set && i < set->translations.count; i++)
		if (digit_list_match(list, thread, first_digits(&set->translations.items[i].entry)))
			return first_digits(&set->translations.items[i].entry);
	/* An entry may stand for further rows. */
	for (size_t i = 0; set && digit_matcher_range_at(&set->matcher, i, &digits); i++)
		if (digit_list_match(list, thread, digits))
			return digits;
	return first_digits(list->items);
}

/* The SCP's are from its list; the SMSC's are those of the first translation. */
static struct digits addressee_digits(const struct query_context *context,
				      const struct config *config)
{
	const struct digit_list *list =
		context->kind == QUERY_ANALYZED ? &config->csl.iar.gt : &config->csl.idpr.gt;
	const struct gtt_set *set = selector_find(&config->gtt_table, context->opc.domain,
						  ANY_LINKSET, &context->addressee);

	if (context->to_subscriber)
		return context->country_code;
	if (kinds[context->kind].services != IS(SMSMR) && !context->screened && list->count)
		return listed_digits(config, list, set);
	return set && set->translations.count ? first_digits(&set->translations.items->entry)
					      : context->country_code;
}

static bool leads_to(const struct destination *far, const struct linkset_config *linkset)
{
	for (uint32_t i = 0; far && i < far->route_count; i++)
		if (far->routes[i].linkset == linkset->index)
			return true;
	return false;
}

/* The first linkset that does not lead to the addressee, or failing that, one that does. */
static const struct linkset_config *find_sender(const struct query_context *context,
						const struct config *config,
						const struct destination *far)
{
	const struct translation *translation =
		query_translation(config, context->opc.domain, &context->addressee);
	const struct linkset_config *found = NULL;

	/* An entry of the OPCDPC list may be for one switch only. */
	if (far && context->kind <= QUERY_IDP_SMS && config->csl.idpr.opcdpc.count)
		LIST_EACH(linkset, config->linksets)
			if (point_code_equal(linkset->point_code,
					     config->csl.idpr.opcdpc.items->opc))
				return linkset;
	if (!far && translation)
		far = translation->target.only.destination;
	LIST_EACH(linkset, config->linksets)
		if (linkset->domain == context->opc.domain &&
		    (!found || (leads_to(far, found) && !leads_to(far, linkset))))
			found = linkset;
	return found;
}

/* A title of the home country that is translated to it, if there is one. */
static void address_sender(struct query_context *context, const struct config *config)
{
	const struct gtt_set *set;

	if (!context->addressee.gti) {
		context->sender = sccp_address_of_subsystem(context->opc, SSN_MSC);
		return;
	}
	context->sender = context->addressee;
	context->sender.np = context->sender.np ? SCCP_NP_E164 : 0;
	if (kinds[context->kind].ssn < SSN_CAP)
		context->sender.ssn = SSN_MSC;
	context->sender.digits = context->country_code;
	digits_append(&context->sender.digits, digits_from_decimal(1, 7));
	set = selector_find(&config->gtt_table, context->opc.domain, ANY_LINKSET, &context->sender);
	for (size_t i = 0; set && i < set->translations.count; i++) {
		const struct translation *translation = &set->translations.items[i];
		struct digits digits = first_digits(&translation->entry);

		if (translation->target.only.destination ==
			    config_destination(config, context->opc) &&
		    digits_start_with(digits, context->country_code)) {
			context->sender.digits = digits;
			return;
		}
	}
}

static bool complete(struct query_context *context, const struct config *config,
		     const struct destination *far, struct sentence *why)
{
	const struct linkset_config *sender = find_sender(context, config, far);

	if (!sender) {
		sentence_add(why, "the configuration has no linkset in %s that it could come from",
			     domain_names[context->opc.domain]);
		return false;
	}
	context->linkset = sender->index;
	context->opc = sender->point_code;
	context->dpc = far ? far->point_code.value : config_true_point_code(config, sender->domain);
	context->original_destination = config->is41smsopts.original_destination;
	address_sender(context, config);
	query_choose_keys(context, config, NO_QUERY_KEYS);
	return true;
}

bool query_context_from(struct query_context *context, const struct config *config,
			enum query_kind kind, struct sentence *why)
{
	const struct destination *scp = NULL;

	*context = (struct query_context){ .kind = kind, .country_code = config->stpopts.defcc };
	if (!address_service(context, config) && !(scp = address_untitled(context, config))) {
		sentence_add(why, "the configuration has no selector that takes %s to %s",
			     query_operation(kind), kinds[kind].selector);
		return false;
	}
	if (context->addressee.gti)
		context->addressee.digits = addressee_digits(context, config);
	return complete(context, config, scp, why);
}

/* The first of the query's usual plan and network; a national network before an international. */
static const struct gt_match *find_gtt_match(const struct config *config, enum query_kind kind,
					     int domain)
{
	const struct gt_match *best = NULL;
	int best_rank = -1;

	LIST_EACH(set, config->gtt) {
		LIST_EACH(match, set->matches) {
			int rank = 2 * rank_of(kind, match->np, match->domain) +
				   (match->domain != DOMAIN_ITUI);

			if (rank > best_rank &&
			    (domain == NO_DOMAIN || domain == (int)match->domain)) {
				best = match;
				best_rank = rank;
			}
		}
	}
	return best;
}

bool query_context_unserved(struct query_context *context, const struct config *config,
			    enum query_kind kind, int domain)
{
	const struct gt_match *match = find_gtt_match(config, kind, domain);
	const struct destination *far = NULL;
	struct sentence why = { { 0 } };

	*context = (struct query_context){ .kind = kind, .country_code = config->stpopts.defcc };
	if (match) {
		address_by_title(context, match);
		context->addressee.digits = addressee_digits(context, config);
		return complete(context, config, NULL, &why);
	}
	LIST_EACH(linkset, config->linksets)
		if (domain == NO_DOMAIN || domain == (int)linkset->domain)
			far = config_destination(config, linkset->point_code);
	if (far)
		address_by_point_code(context, far);
	return far && complete(context, config, far, &why);
}
