/* Sets of mated subsystems or relay nodes, and the node's own subsystems and services. */
#pragma once

#include "config/model/network/routes.h"

#define MAX_SET_MEMBERS 128
/* A set with more members is too large to look at each of them for every message. */
#define SMALL_SET_MEMBERS 8

enum service_id {
	SERVICE_IDPR,
	SERVICE_TTR,
	SERVICE_IDPS,
	SERVICE_MNP,
	SERVICE_GPORT,
	SERVICE_APORT,
	SERVICE_GFLEX,
	SERVICE_ATINPQ,
	SERVICE_INPQ,
	SERVICE_INPMR,
	SERVICE_SMSMR,
	SERVICE_COUNT,
};

extern const char *const service_names[];

/* These only answer queries, so their state is that of their subsystem. */
static inline bool service_is_subsystem(enum service_id service)
{
	return service == SERVICE_ATINPQ || service == SERVICE_INPQ;
}

enum set_mode {
	SET_SOLITARY,
	SET_DOMINANT,
	SET_LOADSHARE,
	SET_WEIGHTED,
};

/* What of a message decides its member. */
enum share_by {
	SHARE_BY_TURN,
	SHARE_BY_MTP,
	SHARE_BY_CALLED,
	SHARE_BY_CALLING,
	SHARE_BY_TCAP,
};

#define MAX_ALTERNATES 7

/* The TCAP transaction IDs that a member gives to its own side of a dialogue. */
struct transaction_range {
	uint32_t from;
	uint32_t to;
};

/* Where a translation can lead. */
struct set_member {
	struct origin origin;
	const struct destination *destination;
	struct point_code point_code;
	int16_t ssn;
	uint16_t cost;
	uint16_t weight;
	int8_t threshold;
	struct transaction_range transaction_ids;
};

/* The members of a set that have one cost. */
struct cost_group {
	uint8_t first;
	uint8_t end;
	uint32_t weight;
	uint32_t least_weight;	/* that must be available for it to take traffic */
	const uint8_t *winners; /* of a large group that shares by key: each bucket's member */
};

/* Which members of a set take traffic at some moment. */
struct set_view {
	const struct cost_group *group; /* NULL if none can */
	uint32_t weight;		/* of its available members */
	uint32_t problem;		/* the enum reason of the first member that is out */
	bool available[MAX_SET_MEMBERS];
};

#define KEPT_VIEWS 4

/* A worker's last views of a large set, one for each SSN in use. Only that worker touches them. */
struct kept_views {
	struct kept_view {
		uint64_t until;
		uint64_t stamp;
		int ssn;
		struct set_view view;
	} ways[KEPT_VIEWS];
};

struct mated_set {
	struct origin origin;
	const char *name;
	enum domain domain;
	enum set_mode mode;
	LIST(struct set_member) members; /* compiled: cheapest first */
	point_code_list concerned;
	enum share_by share_by;
	uint8_t share_digits;

	/* Compiled from the above. */
	LIST(struct cost_group) groups;
	uint32_t *turns_until; /* for each member: its weight, and that of those before it in its
				  group */
	LIST(const struct set_member *) owners; /* those with transaction IDs, lowest IDs first */
	struct kept_views *views;		/* one for each worker; NULL in a small set */
};

struct local_subsystem {
	struct origin origin;
	enum service_id service;
	uint8_t ssn;
	bool offline;
	enum domain domain;
	point_code_list concerned;
	point_code_list capability_point_codes;
	struct set_member mate; /* with no destination if there is none */
};

/* Whether a relay service is in use in one domain, and where its messages go while it is not. */
struct service_state {
	struct origin origin;
	enum service_id service;
	bool offline;
	bool gtt;
	point_code_list capability_point_codes;
	struct mated_set alternates;
};
