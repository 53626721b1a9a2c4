#include "control/monitoring/measurements/periods.h"

#include "control/monitoring/measurements/books.h"
#include "control/support/json.h"
#include "lookup/memory.h"

#include <stdlib.h>

const char *const period_names[] = { "5m", "15m", "30m", "hour", "day", NULL };
const time_t period_seconds[] = { 300, 900, 1800, 3600, 86400, 60 };

/* By their number and not by their age, so that a wrong clock cannot make them all too old. */
static const size_t periods_kept[] = { 2UL * 288, 8UL * 96, 8UL * 48, 8UL * 24, 62, 60 };

enum period record_period(const json_t *record)
{
	enum period period = 0;

	while (period < PERIOD_COUNT && period_seconds[period] != member_number(record, "length"))
		period++;
	return period;
}

json_int_t record_version(const json_t *record)
{
	return 2 * member_number(record, "serial") + member_is_true(record, "summed");
}

json_int_t record_seconds(const json_t *record)
{
	return (member_number(record, "milliseconds") + 500) / 1000;
}

json_t *record_book(const json_t *record, const char *name)
{
	json_t *book = json_loads(member_text(json_object_get(record, "books"), name), 0, NULL);

	return book ? book : json_object();
}

static int compare_records(const void *left, const void *right, void *by)
{
	json_int_t a = member_number(*(json_t *const *)left, by);
	json_int_t b = member_number(*(json_t *const *)right, by);

	return (a > b) - (a < b);
}

void records_sort(json_t *records, const char *by)
{
	size_t count = json_array_size(records);
	json_t **sorted = must_allocate(count + 1, sizeof(void *));

	for (size_t i = 0; i < count; i++)
		sorted[i] = json_incref(json_array_get(records, i));
	qsort_r(sorted, count, sizeof(void *), compare_records, (void *)by);
	for (size_t i = 0; i < count; i++)
		json_array_set_new(records, i, sorted[i]);
	free(sorted);
}

/* As text, a book takes a tenth of the memory. */
static json_t *packed(json_t *books)
{
	json_t *texts = json_object();
	const char *name;
	json_t *book;

	json_object_foreach(books, name, book) {
		char *text = must_succeed(json_dumps(book, JSON_COMPACT));

		set_text(texts, name, text);
		free(text);
	}
	return texts;
}

static json_t *unpacked(const json_t *record)
{
	json_t *books = json_object();
	const char *name;
	json_t *text;

	json_object_foreach(json_object_get(record, "books"), name, text)
		json_object_set_new(books, name, record_book(record, name));
	return books;
}

static size_t size_of(const json_t *record)
{
	size_t bytes = 0;
	const char *name;
	json_t *text;

	json_object_foreach(json_object_get(record, "books"), name, text)
		bytes += json_string_length(text);
	return bytes;
}

static json_t *record_of(struct periods *periods, enum period period, bool running)
{
	const struct series *series = &periods->series[period];

	return json_pack("{sI sI sI sI so* so}", "length", (json_int_t)period_seconds[period],
			 "start", (json_int_t)series->start, "milliseconds", series->milliseconds,
			 "serial", ++periods->serial, "running", running ? json_true() : NULL,
			 "books", packed(series->books));
}

static void remove_record(struct series *series, size_t index)
{
	series->bytes -= size_of(json_array_get(series->ended, index));
	json_array_remove(series->ended, index);
}

static void sum_up(struct series *series, size_t index)
{
	json_t *record = json_copy(json_array_get(series->ended, index));
	json_t *books = unpacked(record);
	json_t *sums = json_object();

	books_add(sums, books, 0);
	series->bytes -= size_of(record);
	json_object_set_new(record, "books", packed(sums));
	json_object_set_new(record, "summed", json_true());
	series->bytes += size_of(record);
	json_array_set_new(series->ended, index, record);
	json_decref(sums);
	json_decref(books);
}

/* Takes over the record. */
static void add_ended(struct periods *periods, json_t *record)
{
	enum period period = record_period(record);
	struct series *series = &periods->series[period];

	if (!series->ended)
		series->ended = json_array();
	series->bytes += size_of(record);
	json_array_append_new(series->ended, record);
	for (size_t i = 0; series->bytes > SERIES_BYTES && i + 1 < json_array_size(series->ended);
	     i++)
		if (!member_is_true(json_array_get(series->ended, i), "summed"))
			sum_up(series, i);
	/* One more is kept, since after a restart the last may be the one that goes on. */
	while (json_array_size(series->ended) >
	       (series->bytes > SERIES_BYTES ? 1 : periods_kept[period] + 1))
		remove_record(series, 0);
}

void periods_restore(struct periods *periods, json_t *record)
{
	json_t *ended = json_copy(record);

	json_object_del(ended, "running");
	periods->serial = member_number(record, "serial");
	add_ended(periods, ended);
}

void periods_free(struct periods *periods)
{
	for (enum period period = 0; period < PERIOD_COUNT; period++) {
		json_decref(periods->series[period].ended);
		json_decref(periods->series[period].books);
	}
}

static void begin(struct series *series, time_t start)
{
	json_t *earlier = NULL;
	size_t index = 0;

	while ((earlier = json_array_get(series->ended, index)) &&
	       member_number(earlier, "start") != start)
		index++;
	series->start = start;
	series->milliseconds = member_number(earlier, "milliseconds");
	series->books = unpacked(earlier);
	if (earlier)
		remove_record(series, index);
}

void periods_turn(struct periods *periods, time_t now)
{
	for (enum period period = 0; period < PERIOD_COUNT; period++) {
		struct series *series = &periods->series[period];
		time_t start = now - now % period_seconds[period];
		json_t *ended;

		if (series->books && series->start == start)
			continue;
		ended = series->books ? record_of(periods, period, false) : NULL;
		json_decref(series->books);
		begin(series, start);
		if (ended)
			add_ended(periods, ended);
	}
}

void periods_add(struct periods *periods, json_int_t milliseconds, json_t *books, size_t most)
{
	for (enum period period = 0; period < PERIOD_COUNT; period++) {
		periods->series[period].milliseconds += milliseconds;
		books_add(periods->series[period].books, books, period == PERIOD_MINUTE ? 0 : most);
	}
}

json_t *periods_between(struct periods *periods, enum period period, time_t since, time_t until)
{
	const struct series *series = &periods->series[period];
	time_t after = since - period_seconds[period];
	json_t *records = json_array();

	JSON_EACH(record, series->ended)
		if (member_number(record, "start") > after &&
		    member_number(record, "start") < until)
			json_array_append(records, record);
	if (series->start > after && series->start < until)
		json_array_append_new(records, record_of(periods, period, true));
	records_sort(records, "start");
	return records;
}

json_t *periods_all(struct periods *periods)
{
	json_t *records = json_array();

	for (enum period period = 0; period < PERIOD_COUNT; period++) {
		json_array_extend(records, periods->series[period].ended);
		json_array_append_new(records, record_of(periods, period, true));
	}
	return records;
}
