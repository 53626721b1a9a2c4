/* The `routing_key` and `local_routing_key` of a linkset. */
#include "config/network/sections.h"

/* clang-format off */
#define OWNER struct routing_key
const struct section routing_key_section = { .options = (const struct setting[]){
	{ MANY(si, 0), INTEGER(1, 15),
	  .help = "The MTP3 service indicators of the messages that the linkset takes, such as 3 for SCCP and 5 "
		  "for ISUP. If left out, any matches." },
	{ MANY(ssn, 0), INTEGER(1, 255),
	  .help = "The called subsystem numbers of the connectionless SCCP messages that the linkset takes. If "
		  "left out, the called address is not read." },
	{ MANY(opc, 0), .type = OPTION_POINT_CODE, .max_count = M3UA_KEY_MOST_OPCS,
	  .help = "The originating point codes of the messages that the linkset takes, as they leave this node. "
		  "If left out, any matches." },
	{ 0 },
} };

const struct section local_routing_key_section = { .options = (const struct setting[]){
	{ MANY(si, 0), INTEGER(1, 15),
	  .help = "The MTP3 service indicators that this node registers for, such as 3 for SCCP. If left out, it "
		  "registers for all." },
	{ MANY(opc, 0), .type = OPTION_POINT_CODE, .max_count = M3UA_KEY_MOST_OPCS,
	  .help = "The originating point codes whose messages this node registers for. If left out, it registers "
		  "for all." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void compile_key(struct loader *loader, struct routing_key *key)
{
	struct m3ua_key *compiled = &key->compiled;

	if (!origin_sound(&key->origin))
		return;
	LIST_EACH(si, key->si)
		compiled->services |= 1U << *si;
	LIST_EACH(opc, key->opc)
		compiled->opcs[compiled->opc_count++] = opc->value;
	if (key->ssn.count && (compiled->services & ~(1U << SI_SCCP)))
		loader_error(loader, &key->origin, "ssn",
			     "only SCCP has subsystems; leave \"si\" out, or make it 3");
	if (key->ssn.count)
		compiled->services = 1U << SI_SCCP;
}

static bool may_have_key(const struct linkset_config *linkset)
{
	return m3ua_key_narrows(&linkset->routing_key.compiled) ||
	       (linkset->registration && linkset->role != ROLE_ASP);
}

void compile_routing_keys(struct loader *loader)
{
	struct config *config = loader->config;

	LIST_EACH(linkset, config->linksets) {
		compile_key(loader, &linkset->routing_key);
		compile_key(loader, &linkset->local_routing_key);
	}
	LIST_EACH(destination, config->destinations) {
		for (uint32_t i = 0; i < destination->route_count; i++)
			destination->keyed |= may_have_key(
				&config->linksets.items[destination->routes[i].linkset]);
		destination->indirect |= destination->keyed;
	}
}
