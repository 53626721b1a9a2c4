#include "control/notify/notify.h"

#include "control/notify/syslog.h"

bool notify_start(const struct config *config, struct surveyor surveyor, struct sentence *why)
{
	struct notify_plan plan = { 0 };

	snmp_start(surveyor);
	if (!notify_prepare(&plan, config, why))
		return false;
	notify_adopt(&plan);
	log_follow(syslog_tell_line);
	return true;
}

void notify_stop(void)
{
	snmp_stop();
}

void notify_stop_log(void)
{
	log_follow(NULL);
	syslog_stop();
}

void notify_alarm(enum alarm_change change, json_t *alarm)
{
	snmp_tell_alarm(change, alarm);
	syslog_tell_alarm(change, alarm);
}

bool notify_prepare(struct notify_plan *plan, const struct config *config, struct sentence *why)
{
	plan->snmp = snmp_prepare(config, why);
	plan->syslog = plan->snmp ? syslog_prepare(config, why) : NULL;
	if (plan->syslog)
		return true;
	notify_drop(plan);
	return false;
}

void notify_adopt(struct notify_plan *plan)
{
	snmp_adopt(plan->snmp);
	syslog_adopt(plan->syslog);
}

void notify_drop(struct notify_plan *plan)
{
	snmp_plan_free(plan->snmp);
	syslog_plan_free(plan->syslog);
	*plan = (struct notify_plan){ 0 };
}

json_t *notify_report(void)
{
	json_t *destinations = json_array();
	json_t *requests = snmp_report(destinations);

	syslog_report(destinations);
	return json_pack("{so so}", "destinations", destinations, "requests", requests);
}
