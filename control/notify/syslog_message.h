/* A line of the log or a change of an alarm, in the form of RFC 5424. */
#pragma once

#include "control/monitoring/alarms.h"
#include "control/support/log.h"
#include "lookup/text.h"

/* Notes are {"level", "kind", "fields"}. They never change, so the servers' queues share them. */
json_t *syslog_note_of_line(enum log_level level, json_t *entry);
json_t *syslog_note_of_alarm(enum alarm_change change, json_t *alarm);

/* The level at which an alarm is raised. */
enum log_level syslog_level_of(json_t *alarm);

struct syslog_header {
	const char *node;
	uint32_t facility;
	uint64_t number; /* among the messages for this server, from 1 */
};

/* The caller frees its data. */
struct text syslog_message(json_t *note, struct syslog_header header);
