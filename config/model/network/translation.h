/* Sets of translations, and the chains in which one set leads to another. */
#pragma once

#include "config/model/network/actions.h"
#include "config/model/network/digit_list.h"
#include "config/model/network/operations.h"

#define MAX_SEARCHES 7
#define MAX_GTT_COUNTERS 65536
#define MAX_OPERATIONS 4096
#define OPCODE_BUCKETS 256

struct translation {
	struct digit_entry entry;
	const struct gtt_set *next;
	LIST(const struct gtt_action *) actions;
	uint32_t counter; /* its place among the configuration's counts, or 0 */
	bool has_target;
	bool refuses; /* whatever the message */
	bool fallback;
	bool log_only;
	struct target target;
	struct operation_match operation;

	/* As they are written. */
	const char *key_text; /* a point code or an SSN, or a range of them */
	const char *next_name;
	const char *counter_name;
	LIST(const char *) action_names;
};

/* What the actions that a chain can reach would do to a message that they could read. */
enum guard {
	GUARD_NONE,
	GUARD_LOGS,
	GUARD_REFUSES,
};

struct gtt_set {
	struct origin origin;
	const char *name;
	LIST(struct gt_match) matches;
	enum domain domain;
	enum gtt_key key;
	const char *absent_name;
	LIST(struct translation) translations;

	/* Compiled. Point codes and SSNs are matched as digits too. */
	bool is_plain; /* it is keyed by the called title, and each translation only has a target */
	struct digit_matcher matcher;
	/* By the low octet of an operation's code: those that may match, best first, and a NULL. */
	const struct translation ***by_opcode;
	const struct translation
		*star; /* the one that matches all the rest, if it leads anywhere */
	const struct gtt_set *absent;

	/* These hold for the set together with all that it leads to. */
	bool reads_tcap;
	bool serves;	     /* an action names a service, or a target a subsystem of this node */
	bool leads_to_large; /* it does not count itself here */
	enum guard guard;
	uint8_t searches;
};

/* The counts of actions and of translations. Each thread has a row of its own to write, and a
 * last row has what earlier configurations counted. */
struct gtt_counts {
	LIST(const char *) names; /* by place, of which 0 is unused; the actions' come first */
	size_t row_length;
	uint64_t *rows;
};

/* A single value has a further digit, so that it wins over a range that holds it. */
#define POINT_CODE_KEY_DIGITS 7
#define SSN_KEY_DIGITS 2

static inline struct digits value_as_digits(uint32_t value, unsigned width, bool is_single)
{
	return (struct digits){ (nibbles_t)value << (128 - 4 * width),
				(uint8_t)(width + is_single) };
}
