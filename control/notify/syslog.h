/* The syslog servers, each with a bounded queue. notify.h describes the steps. */
#pragma once

#include "config/model/config.h"
#include "control/monitoring/alarms.h"
#include "control/support/log.h"

struct syslog_plan *syslog_prepare(const struct config *config, struct sentence *why);
void syslog_plan_free(struct syslog_plan *plan);
void syslog_adopt(struct syslog_plan *plan);
void syslog_stop(void);

void syslog_tell_line(enum log_level level, json_t *entry);
void syslog_tell_alarm(enum alarm_change change, json_t *alarm);

/* Adds each server to the list of notify_report(). */
void syslog_report(json_t *destinations);
