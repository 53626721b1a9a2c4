/* The `selectors` section, and the `match` of a set of translations. */
#include "config/gtt/sections.h"
#include "config/yaml/words.h"

const char *const snai_names[] = {
	"sub", "natl", "intl", "rnsdn", "rnndn", "rnidn", "ccrndn", NULL
};
const char *const snp_names[] = { "e164", "e212", "e214", NULL };

/* clang-format off */
#define OWNER struct gt_match
#define GT_MATCH_OPTIONS \
	{ ONE(domain), .type = OPTION_DOMAIN, \
	  .help = "The point code domain in which the message must have arrived. It may be left out if the node " \
		  "has point codes in only one domain." }, \
	{ ONE(gti), INTEGER(1, 4), REQUIRED, \
	  .help = "The global title indicator (GTI) that the called address must have. It determines which of " \
		  "`tt`, `np` and `nai` the title carries." }, \
	{ ONE(tt), INTEGER(0, 255), .flags = OPTION_STAR, \
	  .help = "The translation type that the called global title must have. If left out or `*`, any matches." }, \
	{ ONE(np), NAMED_INTEGER(numbering_plan_names, 15), ALIASES("npv"), .flags = OPTION_STAR, \
	  .help = "The numbering plan that the called global title must have. If left out or `*`, any matches." }, \
	{ ONE(nai), NAMED_INTEGER(nature_of_address_names, 127), ALIASES("naiv"), .flags = OPTION_STAR, \
	  .help = "The nature of address that the called global title must have. If left out or `*`, any matches." }, \
	{ ONE(ssn), INTEGER(0, 255), .flags = OPTION_STAR, \
	  .help = "The subsystem number that the called address must have, or 0 for an address with no SSN. If " \
		  "left out or `*`, any matches." }, \
	{ MANY(linksets, 0), \
	  .help = "The linksets by one of which the message must have come. An entry that names the linkset wins " \
		  "over every entry that names none." }

const struct section match_section = {
	.options = (const struct setting[]){ GT_MATCH_OPTIONS, { 0 } },
};

const struct section selector_section = { .options = (const struct setting[]){
	GT_MATCH_OPTIONS,
	{ .name = "service", MEMBER(struct selector_config, service), CHOICE(service_names), REQUIRED,
	  ALIASES("serv"), SYNONYMS({ "atinp", "atinpq" }, { "mosms", "smsmr" }, { "ppsms", "smsmr" }),
	  .help = "The service that gets a matching message before global title translation. `ttr` is IDP Relay "
		  "for ITU TCAP and Info Analyzed Relay for ANSI TCAP, `mnp` is G-Port and A-Port together, and "
		  "`smsmr` is MO SMS. `idps` is IDP screening, `inpq` answers INP and AINPQ queries, and `inpmr` "
		  "is INP message relay." },
	{ .name = "snai", MEMBER(struct selector_config, snai), CHOICE(snai_names), SYNONYMS({ "rnldn", "rnsdn" }),
	  .help = "How the service reads the digits of the called global title: as a subscriber (`sub`), "
		  "national (`natl`) or international (`intl`) number. `rnsdn`, `rnndn` and `rnidn` are those "
		  "three with a home RN possibly in front, and `ccrndn` has it after the country code; a home RN "
		  "is removed before the lookup. By default, the title's nature of address decides." },
	{ .name = "snp", MEMBER(struct selector_config, snp), CHOICE(snp_names),
	  .help = "The numbering plan in which G-Flex reads the called global title: `e164` is an MSISDN, `e212` "
		  "an IMSI, and `e214` a mobile global title that `gsmopts.mgt2imsi` turns into an IMSI. By "
		  "default, the title's own numbering plan decides." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static uint64_t open_field(int16_t value, unsigned place)
{
	return value < 0 ? 1ULL << (32 + place) | 0xffULL << 8 * place : 0;
}

static void add_key(struct loader *loader, struct selector_table *table,
		    const struct gt_match *match, uint16_t linkset, const void *value)
{
	uint64_t of_linkset = (uint64_t)linkset << SELECTOR_LINKSET_SHIFT;
	uint64_t pattern = open_field(match->ssn, 0) | open_field(match->nai, 1) |
			   open_field(match->np, 2) | open_field(match->tt, 3) |
			   (linkset == ANY_LINKSET ? of_linkset : 0);
	uint64_t key = selector_key(match->domain, match->gti, (uint8_t)match->tt,
				    (uint8_t)match->np, (uint8_t)match->nai, (uint8_t)match->ssn);
	const struct origin *other = key_map_add(&table->map, key | of_linkset | pattern, value);
	unsigned at = table->pattern_count;

	if (other)
		loader_error(loader, &match->origin, NULL,
			     "the entry on line %u matches the same global titles", other->line);
	for (unsigned i = 0; i < table->pattern_count; i++)
		if (table->patterns[i] == pattern)
			return;
	for (; at > 0 && table->patterns[at - 1] > pattern; at--)
		table->patterns[at] = table->patterns[at - 1];
	table->patterns[at] = pattern;
	table->pattern_count++;
}

void add_selector(struct loader *loader, struct selector_table *table, const struct gt_match *match,
		  const void *value)
{
	if (!origin_sound(&match->origin))
		return;
	check_title_fields(loader, &match->origin, match, match->tt, match->np, match->nai);
	require_domain(loader, &match->origin, match->domain);
	if (!match->linksets.count)
		add_key(loader, table, match, ANY_LINKSET, value);
	LIST_EACH(name, match->linksets) {
		const struct linkset_config *linkset =
			resolve_linkset(loader, &match->origin, "linksets", *name);

		if (linkset && linkset->domain != match->domain && origin_sound(&linkset->origin))
			loader_error(loader, &match->origin, "linksets",
				     "linkset \"%s\" is in %s, not in %s", *name,
				     domain_names[linkset->domain], domain_names[match->domain]);
		else if (linkset)
			add_key(loader, table, match, linkset->index, value);
	}
}

void compile_selectors(struct loader *loader)
{
	struct config *config = loader->config;
	size_t keys = 0;

	LIST_EACH(selector, config->selectors)
		keys += keys_of_match(&selector->match);
	key_map_init(&config->selector_table.map, keys);
	LIST_EACH(selector, config->selectors) {
		add_selector(loader, &config->selector_table, &selector->match, selector);
		check_title_reading(loader, &selector->match.origin, selector);
	}
}

void check_title_reading(struct loader *loader, const struct origin *origin,
			 const struct selector_config *selector)
{
	if (selector->snp > SNP_E164 && selector->service != SERVICE_GFLEX && origin_sound(origin))
		loader_error(loader, origin, "snp", "only gflex looks up IMSIs");
}

const struct origin *first_use_of(const struct config *config, enum service_id service)
{
	LIST_EACH(selector, config->selectors)
		if (selector->service == service && origin_sound(&selector->match.origin))
			return &selector->match.origin;
	LIST_EACH(subsystem, config->subsystems)
		if (subsystem->service == service && origin_sound(&subsystem->origin))
			return &subsystem->origin;
	LIST_EACH(action, config->gtt_actions)
		if (action->kind == ACTION_SERVICE && action->selector.service == service &&
		    origin_sound(&action->origin))
			return &action->origin;
	return NULL;
}
