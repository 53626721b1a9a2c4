/* What a translation can do to a message besides routing it. */
#pragma once

#include "config/model/network/selectors.h"
#include "config/model/network/target.h"

#define MAX_ACTIONS 6

/* The first three refuse the message, and the fourth sends it elsewhere. */
enum action_kind {
	ACTION_DISCARD,
	ACTION_UDTS,
	ACTION_TCAP_ERROR,
	ACTION_FORWARD,
	ACTION_THROTTLE,
	ACTION_COMPARE,
	ACTION_DUPLICATE,
	ACTION_SERVICE,
};

/* What a set is searched by. From KEY_IMSI on, they are in the order of enum map_field. */
enum gtt_key {
	KEY_CALLED,
	KEY_CALLING,
	KEY_OPC,
	KEY_DPC,
	KEY_CALLING_PC,
	KEY_CALLED_SSN,
	KEY_CALLING_SSN,
	KEY_OPCODE,
	KEY_IMSI,
	KEY_MSISDN,
	KEY_VLR,
	KEY_SM_RP_OA,
	KEY_SM_RP_DA,
};

extern const char *const action_kind_names[];
extern const char *const gtt_key_names[];

struct gtt_action {
	struct origin origin;
	const char *name;
	enum action_kind kind;
	bool log_only;
	uint8_t cause;
	uint8_t error;
	struct target target;
	struct selector_config selector; /* only its service, and how that reads the title */
	uint32_t rate;
	int32_t burst;
	int8_t sccp; /* KEY_CALLED or KEY_CALLING; like the next, -1 for a short message's own */
	int8_t map;  /* enum map_field */
	uint8_t digits;
	const char *otherwise_name;
	const struct gtt_action *otherwise;
	uint32_t counter; /* its place among the configuration's counts */
	uint64_t *due; /* of a throttle: the one word of a configuration that the workers share */
};

static inline bool action_refuses(enum action_kind kind)
{
	return kind <= ACTION_TCAP_ERROR;
}

/* Such an action stands in for the destination of its translation. */
static inline bool action_ends(enum action_kind kind)
{
	return kind <= ACTION_FORWARD;
}

/* A message would gain by slipping past it. */
static inline bool action_guards(enum action_kind kind)
{
	return kind <= ACTION_COMPARE;
}
