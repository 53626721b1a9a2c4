/* The `mated_sets`, `subsystems` and `sccp_serv` sections. */
#include "config/network/sections.h"

#include <stdlib.h>

const char *const service_names[] = { "idpr",  "ttr",	 "idps", "mnp",	  "gport", "aport",
				      "gflex", "atinpq", "inpq", "inpmr", "smsmr", NULL };
static const char *const mode_names[] = { "solitary", "dominant", "loadshare", "weighted", NULL };
static const char *const share_by_names[] = { "turn", "mtp", "called", "calling", "tcap", NULL };

/* clang-format off */
#define OWNER struct set_member
#define MEMBER_OPTIONS \
	{ ONE(point_code), .type = OPTION_POINT_CODE, REQUIRED, \
	  .help = "The point code of the remote node to which messages are sent." }, \
	{ ONE(ssn), INTEGER(2, 255), \
	  .help = "The subsystem number at the remote node. It replaces the SSN in the called address of the " \
		  "messages that are sent there." }, \
	{ ONE(cost), INTEGER(0, 999), .fallback = "10", \
	  .help = "The relative cost of the member. Traffic goes to the available members with the lowest cost, " \
		  "and the others stand by. In a `dominant` set, the first listed of those with equal cost takes " \
		  "all the traffic." }, \
	{ ONE(weight), INTEGER(1, 999), .fallback = "1", \
	  .help = "The member's share of the traffic, relative to the weights of the other members with the same " \
		  "cost. Only a set with `mode: weighted` may give it." }

static const struct section member_section = {
	.shorthand = "point_code", .options = (const struct setting[]){ MEMBER_OPTIONS, { 0 } },
};

static const struct section set_member_section = { .shorthand = "point_code", .options = (const struct setting[]){
	MEMBER_OPTIONS,
	{ ONE(threshold), INTEGER(1, 100),
	  .help = "The percentage of the weight of all members with this member's cost that must be available. "
		  "Below it, none of them takes traffic, and the members with the next cost do. It is enough to "
		  "give it for one member of a cost. If left out, one available member is enough." },
	{ ONE(transaction_ids), CUSTOM(transaction_range_type),
	  .help = "The TCAP transaction IDs that this member gives to its own side of a dialogue. A Continue, "
		  "End or Abort that is addressed to one of them goes to this member whenever it is available. "
		  "It needs `share_by: tcap`." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct mated_set
const struct section mated_set_section = { .options = (const struct setting[]){
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the set's members and concerned nodes. It may be left out if the "
		  "node has point codes in only one domain." },
	{ ONE(mode), CHOICE(mode_names), REQUIRED,
	  .help = "How the set chooses a member for a message. A `solitary` set has one member, and a `dominant` "
		  "set uses the first available member in order of cost. `loadshare` spreads traffic evenly over "
		  "the available members of the lowest cost, and `weighted` spreads it over them by `weight`." },
	{ ONE(share_by), CHOICE(share_by_names), .fallback = "turn",
	  .help = "What keeps messages with one member. With `turn`, class 0 messages go to each member in turn, "
		  "and class 1 messages by sender and SLS. Otherwise all messages go to one member if they have "
		  "the same OPC and SLS (`mtp`), last digits of the called title (`called`), calling title "
		  "(`calling`) or TCAP transaction ID (`tcap`)." },
	{ ONE(share_digits), INTEGER(1, 16), .fallback = "8",
	  .help = "How many digits at the end of the called global title choose the member, with `share_by: "
		  "called`." },
	{ MANY(members, OPTION_REQUIRED), SECTION(set_member_section), .max_count = MAX_SET_MEMBERS,
	  .help = "The destinations among which the set chooses: mated subsystems (point code and SSN), or relay "
		  "nodes (point code alone)." },
	{ MANY(concerned, 0), .type = OPTION_POINT_CODE,
	  .help = "The point codes of the nodes that are sent an SSP when a member's subsystem fails, and an SSA "
		  "when it recovers." },
	{ 0 },
} };
#undef OWNER

#define CAPABILITY_OPTION \
	{ MANY(capability_point_codes, 0), .type = OPTION_POINT_CODE, .max_count = 96, \
	  .help = "Capability point codes of this service alone, which the node shares with its mates. While the " \
		  "service is offline, a message sent to one of them draws a TFP or DUNA for that point code, so " \
		  "that the traffic moves to a mate." }

#define OWNER struct local_subsystem
const struct section local_subsystem_section = { .options = (const struct setting[]){
	{ ONE(service), CHOICE(service_names), REQUIRED,
	  .help = "The service that handles the messages for this subsystem, such as `atinpq` for ATI queries or "
		  "`inpq` for INP and AINPQ queries." },
	{ ONE(ssn), INTEGER(2, 255), REQUIRED,
	  .help = "The subsystem number (SSN) on which the service is reached at this node." },
	{ STATUS_OPTION("status"),
	  .help = "The administrative state of the subsystem. While it is `offline`, a message routed on GT goes "
		  "to `mate` if there is one. Any other message is returned to its sender, or discarded if it "
		  "did not ask for return." },
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain in which the subsystem is reached. It may be left out if the node has "
		  "point codes in only one domain." },
	{ MANY(concerned, 0), .type = OPTION_POINT_CODE,
	  .help = "The point codes of the nodes that are sent an SSP when this subsystem goes offline, and an "
		  "SSA when it is online again." },
	{ ONE(mate), SECTION(member_section),
	  .help = "The subsystem at another node that takes over while this one is offline. Only messages that "
		  "arrived routed on GT are sent there. Its SSN is by default this subsystem's." },
	CAPABILITY_OPTION,
	{ 0 },
} };
#undef OWNER

#define OWNER struct service_state
const struct section service_state_section = { .options = (const struct setting[]){
	{ ONE(service), CHOICE(service_names), REQUIRED,
	  .help = "The relay service whose state this entry sets. An entry for `mnp` also covers `gport` and "
		  "`aport`. The state of `atinpq` and `inpq` is set under `subsystems` instead." },
	{ STATUS_OPTION("state"),
	  .help = "The administrative state of the service. While it is `offline`, its messages go to one of "
		  "`alternates` or, if none is available, are handled as `gtt` says." },
	{ INNER("", alternates, domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the messages that this entry applies to, and of its alternates. It "
		  "may be left out if the node has point codes in only one domain." },
	{ .name = "alternates", MEMBER_LIST(OWNER, alternates.members), .flags = OPTION_LIST,
	  SECTION(member_section), .max_count = MAX_ALTERNATES,
	  .help = "The nodes that get the service's messages while it is offline. The available nodes with the "
		  "lowest cost share the traffic." },
	{ ONE(gtt), BOOLEAN, .fallback = "on",
	  .help = "What happens to a message while the service is offline and no alternate node is available. "
		  "When on, it goes on by global title translation, without the service. When off, it is "
		  "returned to its sender, or discarded if it did not ask for return." },
	CAPABILITY_OPTION,
	{ 0 },
} };
#undef OWNER
/* clang-format on */

void compile_member(struct loader *loader, const struct origin *origin, struct set_member *member)
{
	const char *key = origin->node->kind == YAML_KIND_SCALAR ? NULL : "point_code";

	member->destination = resolve_destination(loader, origin, key, member->point_code);
	if (member->destination && member->destination->kind != DESTINATION_REMOTE)
		loader_error(loader, origin, key, "%s is this node's own point code",
			     point_code_text(member->point_code).text);
}

static void check_concerned(struct loader *loader, const struct origin *origin,
			    point_code_list concerned)
{
	LIST_EACH(pc, concerned) {
		const struct destination *destination =
			resolve_destination(loader, origin, "concerned", *pc);

		if (destination && destination->kind != DESTINATION_REMOTE)
			loader_error(loader, origin, "concerned",
				     "%s is this node's own point code", point_code_text(*pc).text);
	}
}

static int compare_members(const void *left, const void *right)
{
	const struct set_member *a = left;
	const struct set_member *b = right;

	if (a->cost != b->cost)
		return a->cost - b->cost;
	return a->origin.line != b->origin.line ? (int)(a->origin.line - b->origin.line)
						: (int)(a->origin.column - b->origin.column);
}

static void compile_set(struct loader *loader, struct mated_set *set)
{
	LIST_EACH(member, set->members) {
		compile_member(loader, &member->origin, member);
		if (origin_has(&member->origin, "weight") && set->mode != SET_WEIGHTED &&
		    origin_has_sound(&set->origin, "mode"))
			loader_error(loader, &member->origin, "weight", "it needs mode: weighted");
	}
	if (set->mode == SET_SOLITARY && set->members.count > 1 &&
	    origin_has_sound(&set->origin, "mode"))
		loader_error(loader, &set->origin, "mode", "a solitary set has one member");
	check_concerned(loader, &set->origin, set->concerned);
	if (!set->members.count)
		return;
	qsort(set->members.items, set->members.count, sizeof(struct set_member), compare_members);
	for (size_t i = 0; set->mode == SET_DOMINANT && i < set->members.count; i++)
		set->members.items[i].cost = (uint16_t)i;
	compile_sharing(loader, set);
}

static void compile_service_state(struct loader *loader, struct service_state *state)
{
	const struct service_state **states =
		loader->config->service_states[state->alternates.domain];

	LIST_EACH(other, loader->config->sccp_serv)
		if (other < state && other->service == state->service &&
		    other->alternates.domain == state->alternates.domain &&
		    origin_sound(&state->origin))
			loader_error(loader, &state->origin, "service",
				     "the entry on line %u is for it too", other->origin.line);
	if (service_is_subsystem(state->service))
		loader_error(loader, &state->origin, "service",
			     "it is a subsystem; set its status under \"subsystems\"");
	require_domain(loader, &state->origin, state->alternates.domain);
	state->alternates.name = "of alternates";
	state->alternates.mode = SET_LOADSHARE;
	compile_set(loader, &state->alternates);
	if (!origin_sound(&state->origin))
		return;
	states[state->service] = state;
	if (state->service == SERVICE_MNP)
		states[SERVICE_GPORT] = states[SERVICE_APORT] = state;
}

static void compile_relay_sets(struct loader *loader, struct sccpopts *options)
{
	key_map_init(&options->relay_sets, options->srvcrelaymapset.count * MAX_SET_MEMBERS);
	LIST_EACH(name, options->srvcrelaymapset) {
		const struct mated_set *set =
			resolve_name(loader, &options->origin, "srvcrelaymapset", "mated set",
				     *name, NAMED_LIST(loader->config->mated_sets));

		if (set && origin_sound(&set->origin))
			LIST_EACH(member, set->members)
				key_map_add(&options->relay_sets,
					    point_code_key(member->point_code), set);
	}
}

void compile_subsystems(struct loader *loader)
{
	struct config *config = loader->config;

	sort_by_name(loader, NAMED_LIST(config->mated_sets));
	LIST_EACH(set, config->mated_sets)
		compile_set(loader, set);
	LIST_EACH(subsystem, config->subsystems) {
		const struct local_subsystem *first =
			config_subsystem(config, subsystem->domain, subsystem->ssn);

		if (origin_sound(&subsystem->origin) && first != subsystem)
			loader_error(loader, &subsystem->origin, "ssn",
				     "the subsystem on line %u has this number too",
				     first->origin.line);
		require_domain(loader, &subsystem->origin, subsystem->domain);
		check_concerned(loader, &subsystem->origin, subsystem->concerned);
		if (subsystem->mate.origin.node)
			compile_member(loader, &subsystem->mate.origin, &subsystem->mate);
		if (subsystem->mate.ssn < 0)
			subsystem->mate.ssn = subsystem->ssn;
	}
	LIST_EACH(state, config->sccp_serv)
		compile_service_state(loader, state);
	compile_relay_sets(loader, &config->sccpopts);
}
