/* Sets of mated subsystems or relay nodes, and the node's own subsystems and services. */
#pragma once

#include "config/model/network/routes.h"

#define MAX_SET_MEMBERS 32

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

#define MAX_ALTERNATES 7

/* Where a translation can lead. */
struct set_member {
	struct origin origin;
	const struct destination *destination;
	struct point_code point_code;
	int16_t ssn;
	uint16_t cost;
	uint16_t weight;
};

struct mated_set {
	struct origin origin;
	const char *name;
	enum domain domain;
	enum set_mode mode;
	LIST(struct set_member) members; /* compiled: cheapest first */
	point_code_list concerned;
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
