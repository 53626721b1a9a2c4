#include "control/management/notifier.h"

#include "control/diagnosis/describe.h"
#include "control/notify/notify.h"
#include "control/reports/status.h"
#include "control/support/deadline.h"

/* A reload may hold the node for long, and the traps must go on. */
#define PATIENCE_SECONDS 0.1

/* Counts of 0 are there too, so that the rows of a manager's tables do not come and go. */
static json_t *survey(void *context)
{
	struct node *node = context;
	struct counters counters;
	json_t *status;
	json_t *all;

	if (!lock_within(&node->lock, PATIENCE_SECONDS))
		return NULL;
	status = node_status(node);
	counters = dataplane_counters(node->dataplane);
	pthread_mutex_unlock(&node->lock);

	all = describe_counters(&counters);
	json_object_set_new(
		all, "reasons",
		describe_counter_group(counters.reasons, reason_info, REASON_COUNT, true));
	json_object_del(json_object_get(all, "reasons"), reason_info[0].name);
	json_object_set_new(status, "counters", all);
	for (enum service_id service = 0; service <= SERVICE_COUNT; service++)
		json_object_set_new(
			json_object_get(json_object_get(status, "services"),
					service < SERVICE_COUNT ? service_names[service] : "none"),
			"outcomes",
			describe_counter_group(counters.outcomes[service], outcome_info,
					       OUTCOME_COUNT, true));
	return status;
}

static void set_follower(struct node *node, void (*follower)(enum alarm_change, json_t *))
{
	pthread_mutex_lock(&node->lock);
	node->alarms.follower = follower;
	pthread_mutex_unlock(&node->lock);
}

bool notifier_start(struct node *node, struct sentence *why)
{
	bool started;

	pthread_mutex_lock(&node->changing);
	started = notify_start(node->tables->config, (struct surveyor){ survey, node }, why);
	pthread_mutex_unlock(&node->changing);
	set_follower(node, notify_alarm);
	return started;
}

void notifier_stop(struct node *node)
{
	set_follower(node, NULL);
	notify_stop();
}
