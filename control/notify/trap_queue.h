/* The alarms that stand, and the numbered traps that wait to be sent. Any thread may call these. */
#pragma once

#include "control/monitoring/alarms.h"
#include "control/notify/mib.h"

void trap_queue_open(void);
void trap_queue_close(void);

/* While there is no manager, no trap is queued. */
void trap_queue_want(bool is_wanted);

void trap_queue_alarm(enum alarm_change change, json_t *alarm);
/* One that is about no alarm. */
void trap_queue_add(enum trap_kind kind);
/* Once the queue is empty, each standing alarm is queued and then the end of the list. */
void trap_queue_ask_standing(void);

/* {"kind", "sequence", "time", "uptime"} with "alarm" or "counts"; NULL if none waits. */
json_t *trap_queue_take(void);

/* {"sequence", "dropped", "uptime", "counts", "alarms"}. Each alarm has an "id". */
json_t *trap_queue_state(void);

struct trap_totals {
	uint64_t changes; /* of all that the state has but the uptime */
	uint64_t queued;
	uint64_t dropped;
};

struct trap_totals trap_queue_totals(void);
