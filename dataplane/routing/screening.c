#include "dataplane/routing/screening.h"

#include "dataplane/message/message_tcap.h"

#define ISUP_TYPE_OFFSET 2

static bool in_ranges(point_code_ranges ranges, uint32_t pc)
{
	LIST_EACH(range, ranges)
		if (pc >= range->from.value && pc <= range->to.value)
			return true;
	return !ranges.count;
}

static bool among(const uint8_t *values, size_t count, uint8_t value)
{
	return !count || memchr(values, value, count);
}

static bool title_listed(const struct digit_list *list, unsigned thread,
			 const struct sccp_address *address)
{
	return !list->count || (address->gti && digit_list_match(list, thread, address->digits));
}

static bool reads_sccp(const struct screen_rule *rule)
{
	return rule->calling.count || rule->called.count || rule->called_ssn.count ||
	       rule->tt.count || rule->operations.count;
}

static bool addresses_match(const struct screen_rule *rule, unsigned thread,
			    const struct sccp *sccp)
{
	const struct sccp_address *called = &sccp->called;

	return title_listed(&rule->calling, thread, &sccp->calling) &&
	       title_listed(&rule->called, thread, called) &&
	       among(rule->called_ssn.items, rule->called_ssn.count, called->ssn) &&
	       (!rule->tt.count ||
		((sccp_gt_fields(called->gti, called->ansi_layout) & GT_HAS_TT) &&
		 among(rule->tt.items, rule->tt.count, called->tt)));
}

static bool label_and_type_match(const struct screen_rule *rule, const struct message *message)
{
	const struct msu *msu = &message->msu;

	if (rule->sccp_types.count && !(msu->si == SI_SCCP && msu->data.len &&
					among(rule->sccp_types.items, rule->sccp_types.count,
					      message->joined ? SCCP_XUDT : msu->data.data[0])))
		return false;
	if (rule->isup_types.count && !(msu->si == SI_ISUP && msu->data.len > ISUP_TYPE_OFFSET &&
					among(rule->isup_types.items, rule->isup_types.count,
					      msu->data.data[ISUP_TYPE_OFFSET])))
		return false;
	return in_ranges(rule->opc, msu->opc) && in_ranges(rule->dpc, msu->dpc) &&
	       among(rule->si.items, rule->si.count, msu->si);
}

/* One pass through the rules. */
struct trial {
	const struct screen *screen;
	enum sccp_result sccp;
	unsigned component;
	bool may_wait;	 /* for the other segments */
	bool has_logged; /* what only a rule that logs would discard */
};

enum fit {
	FITS_NOT,
	FITS,
	CANNOT_BE_READ,
	NEEDS_WHOLE,
};

static enum fit fit_operations(const struct screen_rule *rule, const struct tcap_outline *outline,
			       uint32_t code)
{
	bool unreadable = operation_is_unreadable(code);
	struct bytes context;

	LIST_EACH(entry, rule->operations) {
		const struct operation_match *match = &entry->operation;

		if (match->context.kind != CONTEXT_ANY &&
		    tcap_outline_context(outline, &context) == TCAP_MALFORMED)
			return CANNOT_BE_READ;
		if ((!unreadable || match->code == code) && operation_matches(match, outline, code))
			return FITS;
	}
	return unreadable ? CANNOT_BE_READ : FITS_NOT;
}

/* What cannot be read must not slip past a rule that is about it. */
static enum fit fit(const struct engine *engine, struct message *message, const struct trial *trial,
		    const struct screen_rule *rule)
{
	const struct tcap_outline *outline;

	if (!label_and_type_match(rule, message))
		return FITS_NOT;
	if (!reads_sccp(rule))
		return FITS;
	if (trial->sccp != SCCP_PARSED)
		return trial->sccp == SCCP_OTHER_TYPE ? FITS_NOT : CANNOT_BE_READ;
	if (!addresses_match(rule, engine->thread, &message->sccp))
		return FITS_NOT;
	if (!rule->operations.count)
		return FITS;
	if (trial->may_wait && message->sccp.segmented && !sccp_is_service(message->sccp.type))
		return NEEDS_WHOLE;
	outline = message_tcap(message);
	return fit_operations(rule, outline, outline->components[trial->component].code);
}

static enum screen_action try_rules(const struct engine *engine, struct message *message,
				    struct trial *trial)
{
	const struct screen *screen = trial->screen;

	LIST_EACH(rule, screen->rules) {
		enum fit result = fit(engine, message, trial, rule);

		if (result == FITS_NOT)
			continue;
		if (result == NEEDS_WHOLE)
			return SCREEN_LATER;
		if (result == CANNOT_BE_READ)
			TRACE(message, "screen", "its {} cannot be read for the rule at {}",
			      trial->sccp == SCCP_PARSED ? "operation" : "addresses", rule->origin);
		else
			TRACE(message, "screen", "a rule says {} ({})",
			      screen_action_names[rule->action], rule->origin);
		if (!rule->log_only)
			return result == FITS ? rule->action : SCREEN_DISCARD;
		trial->has_logged = true;
	}
	TRACE(message, "screen", "no rule matches, and the default is {} ({})",
	      screen_action_names[screen->otherwise], screen->origin);
	return screen->otherwise;
}

/* The first component decides, unless a later one would be discarded. */
static enum screen_action try_components(struct engine *engine, struct message *message,
					 struct trial trial)
{
	enum screen_action action = try_rules(engine, message, &trial);
	const struct tcap_outline *outline = &message->outline;

	if (action == SCREEN_LATER)
		return action;
	while (action != SCREEN_DISCARD && trial.screen->has_operations &&
	       message->tcap_state == TCAP_DECODED && ++trial.component < outline->count)
		if (outline->components[trial.component].code != OPERATION_NONE &&
		    try_rules(engine, message, &trial) == SCREEN_DISCARD)
			action = SCREEN_DISCARD;
	if (action == SCREEN_DISCARD && trial.screen->log_only) {
		trial.has_logged = true;
		action = SCREEN_ALLOW;
	}
	if (trial.has_logged && action != SCREEN_DISCARD)
		engine_report(engine, message, REASON_SCREENING_LOGGED);
	return action;
}

OUT_OF_LINE enum screen_action screen_message(struct engine *engine, struct message *message)
{
	const struct msu *msu = &message->msu;
	uint16_t linkset = message->ingress.linkset;
	struct trial trial = { linkset == NO_LINKSET
				       ? NULL
				       : engine->config->linksets.items[linkset].screen,
			       SCCP_OTHER_TYPE, .may_wait = true };
	const struct screen *screen = trial.screen;

	if (!screen)
		return SCREEN_ALLOW;
	if (msu->si == SI_SCCP)
		trial.sccp = sccp_parse(&message->sccp, msu->domain, msu->data);
	message->screened = try_components(engine, message, trial);
	if (message->screened == SCREEN_DISCARD)
		return SCREEN_DISCARD;
	if (screen->gtt && trial.sccp > SCCP_OTHER_TYPE) {
		TRACE(message, "screen", "its addresses cannot be read for set {} ({})",
		      screen->gtt->name, screen->origin);
		if (!screen->log_only)
			return SCREEN_DISCARD;
		engine_report(engine, message, REASON_SCREENING_LOGGED);
	}
	if (trial.sccp == SCCP_PARSED && (screen->gtt || message->screened == SCREEN_LATER))
		message->screen = screen;
	return message->screened;
}

OUT_OF_LINE enum screen_action screen_again(struct engine *engine, struct message *message,
					    const struct screen *screen)
{
	return try_components(engine, message, (struct trial){ screen, .sccp = SCCP_PARSED });
}
