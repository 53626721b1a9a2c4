/* The routes that report on the running node. */
#include "control/api/call.h"
#include "control/reports/status.h"
#include "control/support/deadline.h"
#include "control/support/json.h"

#define DEFAULT_EVENTS 50
#define LOCK_SECONDS 2
#define STUCK "the node cannot be looked at, since a reload waits for a worker that has stalled"

static struct api_response look_at(struct node *node, json_t *(*describe)(const struct node *))
{
	json_t *json;

	if (!lock_within(&node->lock, LOCK_SECONDS))
		return api_error(STATUS_BUSY, STUCK);
	json = describe(node);
	pthread_mutex_unlock(&node->lock);
	return api_json(json);
}

static json_t *describe_alarms(const struct node *node)
{
	return alarms_report(&node->alarms);
}

static json_t *describe_health(const struct node *node)
{
	return json_pack("{ss*}", "error", node_is_healthy(node) ? NULL : "a worker has stalled");
}

static json_t *describe_readiness(const struct node *node)
{
	return json_pack("{ss*}", "error", node_unready(node));
}

static struct api_response as_verdict(struct api_response response)
{
	bool good = !json_object_size(response.json);

	json_object_set_new(response.json, "ok", json_boolean(good));
	response.status = good ? STATUS_OK : STATUS_BUSY;
	return response;
}

struct api_response api_status(struct api_call *call)
{
	return look_at(call->request->node, node_status);
}

struct api_response api_alarms(struct api_call *call)
{
	return look_at(call->request->node, describe_alarms);
}

struct api_response api_counters(struct api_call *call)
{
	return look_at(call->request->node, node_counters);
}

struct api_response api_health(struct api_call *call)
{
	return as_verdict(api_json(describe_health(call->request->node)));
}

struct api_response api_readiness(struct api_call *call)
{
	return as_verdict(look_at(call->request->node, describe_readiness));
}

struct api_response api_events(struct api_call *call)
{
	struct sentence why = { { 0 } };
	int64_t limit = DEFAULT_EVENTS;
	int64_t after = 0;

	if (!query_integer(call, "after", INT64_MAX, &after, &why) ||
	    !query_integer(call, "limit", LOG_KEPT, &limit, &why))
		return api_refusal(DB_INVALID, &why);
	return api_json(json_pack("{so}", "events", log_history(after, (size_t)limit)));
}

struct api_response api_metrics(struct api_call *call)
{
	struct node *node = call->request->node;
	struct api_response response;
	FILE *out;

	if (!lock_within(&node->lock, LOCK_SECONDS))
		return api_error(STATUS_BUSY, STUCK);
	out = api_stream(&response, "text/plain; version=0.0.4; charset=utf-8");
	metrics_print(out, node);
	pthread_mutex_unlock(&node->lock);
	fclose(out);
	return response;
}
