/* The `screening` section. */
#include "config/network/sections.h"

const char *const screen_action_names[] = { "allow", "discard", "sccp", NULL };

/* By their codes in Q.713 2.1. */
static const char *const sccp_type_names[] = { "",	"cr",	"cc",	 "cref", "rlsd", "rlc",
					       "dt1",	"dt2",	"ak",	 "udt",	 "udts", "ed",
					       "ea",	"rsr",	"rsc",	 "err",	 "it",	 "xudt",
					       "xudts", "ludt", "ludts", NULL };

/* clang-format off */
#define OWNER struct operation_entry
static const struct section operation_section = { .shorthand = "opcode",
	.options = (const struct setting[]){ OPERATION_OPTIONS, { 0 } },
};
#undef OWNER

#define OWNER struct point_code_range
static const struct section range_section = { .shorthand = "from", .title = "point code range",
	.options = (const struct setting[]){
	{ ONE(from), .type = OPTION_POINT_CODE, REQUIRED,
	  .help = "A single point code or, with `to`, the first point code of a range." },
	{ ONE(to), .type = OPTION_POINT_CODE,
	  .help = "The last point code of the range that begins at `from`. If left out, only `from` matches." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct screen_rule
static const struct section rule_section = { .table = TABLE, .options = (const struct setting[]){
	{ MANY(opc, 0), SECTION(range_section),
	  .help = "The originating point codes (OPC), or ranges of them, that the rule matches. If left out, any "
		  "OPC matches." },
	{ MANY(dpc, 0), SECTION(range_section),
	  .help = "The destination point codes (DPC), or ranges of them, that the rule matches. If left out, any "
		  "DPC matches." },
	{ MANY(si, 0), INTEGER(0, 15),
	  .help = "The MTP3 service indicators that the rule matches, such as 3 for SCCP and 5 for ISUP. If left "
		  "out, any matches." },
	{ MANY(calling, 0), SECTION(digit_entry_section),
	  .help = "The SCCP calling global titles that the rule matches, by prefix, range or regular expression. "
		  "If left out, the calling address is not checked." },
	{ MANY(called, 0), SECTION(digit_entry_section),
	  .help = "The SCCP called global titles that the rule matches, by prefix, range or regular expression. "
		  "If left out, the called global title is not checked." },
	{ MANY(called_ssn, 0), INTEGER(0, 255),
	  .help = "The SCCP called subsystem numbers that the rule matches. If left out, the called SSN is not "
		  "checked." },
	{ MANY(tt, 0), INTEGER(0, 255),
	  .help = "The translation types of the called global title that the rule matches. If left out, the "
		  "translation type is not checked." },
	{ MANY(sccp_types, 0), NAMED_INTEGER(sccp_type_names, 255),
	  .help = "The SCCP message types that the rule matches. A message that came in segments is an `xudt`. If "
		  "left out, the type is not checked." },
	{ MANY(isup_types, 0), INTEGER(0, 255),
	  .help = "The ISUP message types that the rule matches, such as 1 for an IAM. If left out, the type is not "
		  "checked." },
	{ MANY(operations, 0), SECTION(operation_section),
	  .help = "The TCAP operations that the rule matches. The rules are tried for each component, and the "
		  "message is discarded if any is. A component that cannot be read is discarded at the first rule "
		  "with `operations` that it reaches, unless that rule names `undecodable` or `global`." },
	{ ONE(log_only), SWITCH,
	  .help = "When on, the rule only counts and logs what it would discard, and the next rule is tried." },
	{ ONE(action), CHOICE(screen_action_names), REQUIRED,
	  .help = "What happens to a message that matches the rule. `allow` lets it pass, and `discard` drops "
		  "and logs it. `sccp` lets it pass, and also offers it to the services even if its DPC is "
		  "another node's." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct screen
const struct section screen_section = { .options = (const struct setting[]){
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the screened linksets and of the point codes in the rules. It may be "
		  "left out if the node has point codes in only one domain." },
	{ MANY(linksets, OPTION_REQUIRED),
	  .help = "The names of the linksets whose incoming messages are screened by these rules. A linkset may "
		  "be in only one screening entry." },
	{ MANY(rules, 0), SECTION(rule_section),
	  .help = "The screening rules, in order. The first rule that matches the message in every field it "
		  "gives decides what happens to the message." },
	{ .name = "gtt", MEMBER(OWNER, gtt_name),
	  .help = "The name of a set in `gtt` that judges each connectionless SCCP message that the rules allow, "
		  "however it is addressed and before any service sees it. The actions of that set's chain are carried "
		  "out, and its destinations are not used." },
	{ ONE(log_only), SWITCH,
	  .help = "When on, nothing is discarded or refused by this entry's rules, `default` or `gtt`. What would "
		  "have been is counted and logged." },
	{ .name = "default", MEMBER(OWNER, otherwise), CHOICE(screen_action_names), REQUIRED,
	  .help = "What happens to a message that matches no rule. `allow` lets it pass, and `discard` drops and "
		  "logs it. `sccp` lets it pass, and also offers it to the services even if its DPC is another "
		  "node's." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void compile_ranges(struct loader *loader, point_code_ranges ranges)
{
	LIST_EACH(range, ranges) {
		if (!origin_has(&range->origin, "to"))
			range->to = range->from;
		else if (origin_sound(&range->origin) && range->to.value < range->from.value)
			loader_error(loader, &range->origin, "to",
				     "it is below the start of the range");
	}
}

static void attach(struct loader *loader, const struct screen *screen, const char *name)
{
	const struct linkset_config *linkset =
		resolve_linkset(loader, &screen->origin, "linksets", name);

	if (!linkset)
		return;
	if (linkset->screen)
		loader_error(loader, &screen->origin, "linksets",
			     "the entry on line %u screens \"%s\" already",
			     linkset->screen->origin.line, name);
	else if (linkset->domain != screen->domain && origin_sound(&screen->origin) &&
		 origin_sound(&linkset->origin))
		loader_error(loader, &screen->origin, "linksets",
			     "linkset \"%s\" is in %s, not in %s", name,
			     domain_names[linkset->domain], domain_names[screen->domain]);
	loader->config->linksets.items[linkset->index].screen = screen;
}

void compile_screening(struct loader *loader)
{
	LIST_EACH(screen, loader->config->screening) {
		LIST_EACH(name, screen->linksets)
			attach(loader, screen, *name);
		LIST_EACH(rule, screen->rules) {
			compile_ranges(loader, rule->opc);
			compile_ranges(loader, rule->dpc);
			compile_digit_list(loader, &rule->calling);
			compile_digit_list(loader, &rule->called);
			LIST_EACH(entry, rule->operations)
				compile_operation(loader, &entry->origin, &entry->operation);
			screen->has_operations |= rule->operations.count > 0;
			if (rule->log_only && rule->action != SCREEN_DISCARD &&
			    origin_sound(&rule->origin))
				loader_error(loader, &rule->origin, "log_only",
					     "it needs action: discard");
		}
		screen->reads_tcap = screen->has_operations;
		loader->config->reads_tcap |= screen->reads_tcap;
	}
}
