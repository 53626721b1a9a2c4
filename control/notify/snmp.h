/* The thread that sends the traps and answers the managers. notify.h describes the steps. */
#pragma once

#include "config/model/config.h"
#include "control/monitoring/alarms.h"

/*
 * Gives node_status() with "counters", which has "outcomes", "reasons" and "measurements"; or NULL
 * if the node is too busy to say at once.
 */
struct surveyor {
	json_t *(*survey)(void *context);
	void *context;
};

void snmp_start(struct surveyor surveyor);
void snmp_stop(void);

struct snmp_plan *snmp_prepare(const struct config *config, struct sentence *why);
void snmp_plan_free(struct snmp_plan *plan);
void snmp_adopt(struct snmp_plan *plan);

void snmp_tell_alarm(enum alarm_change change, json_t *alarm);

/* Adds each manager to the list of notify_report(), and returns the counts of requests. */
json_t *snmp_report(json_t *destinations);
