/*
 * Tells SNMP managers and syslog servers what happens in the node. Each protocol has a thread and
 * bounded queues, so no caller ever waits for them. A process has one of each, as it has one log.
 */
#pragma once

#include "control/notify/snmp.h"

/* False, and `why`. Stop it either way. */
bool notify_start(const struct config *config, struct surveyor surveyor, struct sentence *why);
/* These two send what the sockets take at once. No alarm and no reload may come after the first. */
void notify_stop(void);
/* Syslog goes on until this, so that it has what the node logs while it drains. */
void notify_stop_log(void);

/* The follower of the node's alarms. */
void notify_alarm(enum alarm_change change, json_t *alarm);

/* New settings, with their files read and their sockets open. One thread at a time may have any. */
struct notify_plan {
	struct snmp_plan *snmp;
	struct syslog_plan *syslog;
};

/* All that can fail. The plan must then be adopted or dropped, unless this gives false. */
bool notify_prepare(struct notify_plan *plan, const struct config *config, struct sentence *why);
void notify_adopt(struct notify_plan *plan);
void notify_drop(struct notify_plan *plan);

/*
 * {"destinations": [{"protocol", "destination", "sent", "lost", "queued", and "trouble" if it has
 * any}], "requests": {"answered", "refused"}}
 */
json_t *notify_report(void);
