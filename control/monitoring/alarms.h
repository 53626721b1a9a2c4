/* Conditions that want an operator's eye. Each is logged when it is raised and when it is cleared.
 */
#pragma once

#include "codecs/bytes.h"

#include <jansson.h>

#define ALARM_HISTORY 1000

#define CRITICAL "critical"
#define MAJOR "major"
#define MINOR "minor"

struct alarm_kind {
	const char *name;
	const char *severity;
	const char *text;
};

enum alarm_change {
	ALARM_RAISED,
	ALARM_CLEARED,
	ALARM_ACKNOWLEDGED,
	ALARM_UNACKNOWLEDGED,
	ALARM_DETAILED, /* its "detail" is new */
};

extern const char *const alarm_change_names[];

/* Starts as all zeros. */
struct alarms {
	json_t *active;	 /* by name and object: {"name", "severity", "object", "text", "raised"} */
	json_t *cleared; /* the same with "cleared", oldest first */
	/* If set, it is told of every change. It must not wait, and copies what it keeps. */
	void (*follower)(enum alarm_change change, json_t *alarm);
};

/*
 * Notes in `found`, a JSON object, that a condition holds for the object that `format` names. The
 * caller may add a "detail" to what is returned, which `found` owns.
 */
json_t *alarm_add(json_t *found, const struct alarm_kind *kind, const char *format, ...)
	PRINTF_LIKE(3);

/* Raises what is new in `found`, which it takes over, and clears what is not there. */
void alarms_follow(struct alarms *alarms, json_t *found);

/* The active alarms of a name, or of any if that is NULL; and likewise of an object. */
struct alarm_choice {
	const char *name;
	const char *object;
};

/*
 * Gives the chosen alarms a copy of `mark` as "acknowledged", which they keep until they clear.
 * With no mark it takes that away. Returns copies of the alarms.
 */
json_t *alarms_acknowledge(struct alarms *alarms, struct alarm_choice choice, json_t *mark);

/* {"active": [...], "cleared": [...]} */
json_t *alarms_report(const struct alarms *alarms);

void alarms_free(struct alarms *alarms);
