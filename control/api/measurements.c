/* The routes of the measurements, the accounting and the charts. */
#include "control/api/call.h"
#include "control/monitoring/measurements/accounting.h"
#include "control/monitoring/measurements/charts.h"
#include "control/monitoring/measurements/registers.h"
#include "control/node/node.h"
#include "control/support/json.h"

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
