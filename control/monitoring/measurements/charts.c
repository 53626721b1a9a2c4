#include "control/monitoring/measurements/charts.h"

#include "control/monitoring/measurements/books.h"
#include "control/support/json.h"
#include "dataplane/message/reasons.h"
#include "lookup/budget.h"

const char *const span_names[] = { "hour", "day", "week", NULL };

static const struct {
	enum period step;
	time_t seconds;
} spans[] = {
	[SPAN_HOUR] = { PERIOD_MINUTE, 3600 },
	[SPAN_DAY] = { PERIOD_QUARTER, 86400 },
	[SPAN_WEEK] = { PERIOD_HOUR, 7L * 86400 },
};

json_t *chart_records(struct periods *periods, enum span span, time_t now)
{
	time_t step = period_seconds[spans[span].step];
	time_t end = now - now % step + step;

	return periods_between(periods, spans[span].step, end - spans[span].seconds, end);
}

static void add_traffic(json_t *sum, const json_t *counts)
{
	set_number(sum, "received",
		   member_number(sum, "received") + member_number(counts, "messages_in"));
	set_number(sum, "sent", member_number(sum, "sent") + member_number(counts, "messages_out"));
}

static json_t *outcomes_of(const json_t *record)
{
	json_t *book = record_book(record, BOOK_NODE);
	json_t *outcomes = json_object();

	for (size_t i = 0; i < OUTCOME_COUNT; i++)
		set_number(outcomes, outcome_info[i].name,
			   member_number(json_object_get(book, ""), outcome_info[i].name));
	json_decref(book);
	return outcomes;
}

/* A step that has only just begun counts as a second, so that a rate can be made of it. */
static json_t *point_of(const json_t *record)
{
	json_t *point = json_pack("{so sI si si so s{}}", "start",
				  json_time(member_number(record, "start")), "seconds",
				  MAX_OF(record_seconds(record), 1), "received", 0, "sent", 0,
				  "outcomes", outcomes_of(record), "linksets");
	json_t *flows = record_book(record, BOOK_FLOWS);
	const char *key;
	json_t *counts;

	json_object_foreach(flows, key, counts) {
		struct sentence linkset = { { 0 } };

		sentence_add(&linkset, "%.*s", (int)strcspn(key, "\t"), key);
		add_traffic(books_open(json_object_get(point, "linksets"), linkset.text), counts);
		add_traffic(point, counts);
	}
	json_decref(flows);
	return point;
}

json_t *chart_of(const json_t *records, enum span span)
{
	json_t *points = json_array();

	JSON_EACH(record, records)
		if (!budget_is_spent())
			json_array_append_new(points, point_of(record));
	return json_pack("{ss sI so}", "span", span_names[span], "step",
			 (json_int_t)period_seconds[spans[span].step], "points", points);
}
