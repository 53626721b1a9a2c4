/* The routes that report on the running node. */
#include "control/api/call.h"
#include "control/monitoring/measurements/accounting.h"
#include "control/monitoring/measurements/charts.h"
#include "control/monitoring/measurements/registers.h"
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

struct selection {
	int64_t period;
	int64_t as_csv;
	time_t since;
	time_t until;
};

static bool query_selection(const struct api_call *call, struct selection *selection,
			    struct sentence *why)
{
	static const char *const formats[] = { "json", "csv", NULL };

	*selection = (struct selection){ PERIOD_QUARTER, .until = INT64_MAX };
	return query_choice(call, "period", period_names, &selection->period, why) &&
	       query_choice(call, "format", formats, &selection->as_csv, why) &&
	       query_time(call, "since", &selection->since, why) &&
	       query_time(call, "until", &selection->until, why);
}

/* They are read after the lock has been let go. */
static json_t *select_records(struct node *node, const struct selection *selection)
{
	json_t *records;

	pthread_mutex_lock(&node->lock);
	node_measure(node);
	records = periods_between(&node->measurements.periods, (enum period)selection->period,
				  selection->since, selection->until);
	pthread_mutex_unlock(&node->lock);
	return records;
}

static struct api_response unless_over_budget(json_t *answer)
{
	if (!budget_is_spent())
		return api_json(answer);
	json_decref(answer);
	return api_over_budget();
}

static struct api_response api_measurements(struct api_call *call)
{
	struct sentence why = { { 0 } };
	struct api_response response;
	struct selection selection;
	bool origins = false;
	json_t *records;
	json_t *rows;
	FILE *out;

	if (!query_selection(call, &selection, &why) ||
	    !query_boolean(call, "origins", &origins, &why))
		return api_refusal(DB_INVALID, &why);
	records = select_records(call->request->node, &selection);
	rows = json_array();
	JSON_EACH(record, records)
		if (!budget_is_spent())
			registers_add_rows(rows, record, origins);
	json_decref(records);
	if (!selection.as_csv || budget_is_spent())
		return unless_over_budget(json_pack("{so}", "rows", rows));
	out = api_stream(&response, "text/csv");
	registers_print_csv(out, rows, origins);
	fclose(out);
	json_decref(rows);
	return response;
}

static struct api_response api_accounting(struct api_call *call)
{
	struct sentence why = { { 0 } };
	struct api_response response;
	struct selection selection;
	int64_t by = BY_LINKSET;
	json_t *records;
	json_t *rows;
	FILE *out;

	if (!query_selection(call, &selection, &why) ||
	    !query_choice(call, "by", breakdown_names, &by, &why))
		return api_refusal(DB_INVALID, &why);
	records = select_records(call->request->node, &selection);
	rows = json_array();
	JSON_EACH(record, records)
		if (!budget_is_spent())
			accounting_add_rows(rows, record, (enum breakdown)by);
	json_decref(records);
	if (!selection.as_csv || budget_is_spent())
		return unless_over_budget(json_pack("{ss ss so}", "period",
						    period_names[selection.period], "by",
						    breakdown_names[by], "rows", rows));
	out = api_stream(&response, "text/csv");
	accounting_print_csv(out, rows, (enum breakdown)by);
	fclose(out);
	json_decref(rows);
	return response;
}

static struct api_response api_charts(struct api_call *call)
{
	struct node *node = call->request->node;
	struct sentence why = { { 0 } };
	int64_t span = SPAN_HOUR;
	json_t *records;
	json_t *chart;

	if (!query_choice(call, "span", span_names, &span, &why))
		return api_refusal(DB_INVALID, &why);
	pthread_mutex_lock(&node->lock);
	node_measure(node);
	records = chart_records(&node->measurements.periods, (enum span)span,
				node->measurements.booked.calendar);
	pthread_mutex_unlock(&node->lock);
	chart = chart_of(records, (enum span)span);
	json_decref(records);
	return unless_over_budget(chart);
}

/* clang-format off */
const struct api_route measurement_routes[] = {
	{ "GET", "/v1/measurements", api_measurements, READS, NODE, " period origins since until format " },
	{ "GET", "/v1/accounting", api_accounting, READS, NODE, " period by since until format " },
	{ "GET", "/v1/charts", api_charts, READS, NODE, " span " },
	{ 0 },
};
/* clang-format on */
