/* The node's own point codes, and the routes to all others. */
#pragma once

#include "codecs/digits.h"
#include "codecs/ss7/point_code.h"
#include "config/yaml/option.h"

#define MAX_ROUTES 100000
#define MAX_ROUTES_PER_DESTINATION 16

typedef LIST(struct point_code) point_code_list;

struct point_codes_config {
	struct origin origin;
	point_code_list in[DOMAIN_COUNT];
};

struct node_config {
	struct origin origin;
	const char *name;
	struct point_codes_config point_codes;
	struct point_codes_config secondary_point_codes;
	struct point_codes_config capability_point_codes;
};

struct stpopts {
	struct origin origin;
	struct digits defcc;
	struct digits defndc;
	uint32_t route_test_ms;
	uint32_t rerouting_ms;
	struct point_code_format npcfmti;
	bool mtp_routed_sccp;
};

enum sccp_conversion {
	CONVERT_NOTHING,
	CONVERT_TO_XUDT,
	CONVERT_TO_UDT,
};

extern const char *const sccp_conversion_names[];

struct route_config {
	struct origin origin;
	enum domain domain;
	struct point_code point_code;
	const char *via;
	uint16_t cost;
	bool homescp;
	enum sccp_conversion sccpmsgcnv;
	struct point_codes_config aliases;
};

struct route {
	uint16_t linkset;
	uint16_t cost;
};

enum destination_kind {
	DESTINATION_REMOTE,
	DESTINATION_TRUE_POINT_CODE,
	DESTINATION_SECONDARY_POINT_CODE,
	DESTINATION_CAPABILITY_POINT_CODE,
	DESTINATION_SERVICE_POINT_CODE, /* the capability point code of one service or subsystem */
};

/*
 * Every point code that the node knows has one, and so has each cluster and network with a route.
 * That of an alias has no routes, and is not in the configuration's list of destinations.
 */
struct destination {
	struct point_code point_code;
	enum destination_kind kind;
	bool withdrawn; /* its service is offline */
	bool home_scp;
	bool keyed;	    /* a linkset among its routes has a routing key, or may be given one */
	uint8_t conversion; /* enum sccp_conversion */
	bool indirect;	    /* it is keyed, or a group, or the configuration has aliases */
	uint8_t levels; /* of a member of a group: 1 if its routes are its parent's, 2 if that one's
			   parent's */
	bool among_aliases; /* the configuration has some */
	uint32_t route_count;
	struct route routes[MAX_ROUTES_PER_DESTINATION]; /* cheapest first */
	const struct destination *alias_of;		 /* or NULL */
	struct destination *next_alias; /* from the true destination, through all of its aliases */
};

static inline const struct destination *destination_itself(const struct destination *destination)
{
	return destination && destination->alias_of ? destination->alias_of : destination;
}

/* The true destination, and then each of its aliases. */
#define NAMES_OF(name, of)                                                                         \
	for (const struct destination *(name) = destination_itself(of); (name);                    \
	     (name) = (name)->next_alias)

/*
 * A member has its group's routes, but a state of its own on each. This makes its destination in
 * `room` if `destination` is a group, which must hold `pc`. Any other is returned as it is.
 */
static inline const struct destination *destination_of_member(const struct destination *destination,
							      struct point_code pc,
							      struct destination *room)
{
	if (!destination || !point_code_open_bits(destination->point_code))
		return destination;
	*room = *destination;
	room->point_code = pc;
	room->levels = (uint8_t)((point_code_open_bits(destination->point_code) -
				  point_code_open_bits(pc)) /
				 CLUSTER_BITS);
	return room;
}
