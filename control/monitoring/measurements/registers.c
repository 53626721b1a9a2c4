#include "control/monitoring/measurements/registers.h"

#include "control/monitoring/measurements/books.h"
#include "control/monitoring/measurements/periods.h"
#include "control/support/json.h"
#include "dataplane/message/reasons.h"

json_t *registers_books(json_t *counters)
{
	json_t *whole = json_object_get(counters, "measurements");
	json_t *books;

	json_object_update(whole, json_object_get(counters, "outcomes"));
	books = json_pack("{s{sO} sO}", BOOK_NODE, "", whole, BOOK_ORIGINS,
			  json_object_get(counters, "origins"));
	json_decref(counters);
	return books;
}

static json_t *row_of(const json_t *record, const char *origin, json_t *counts)
{
	json_t *row = json_pack("{so sI ss*}", "start", json_time(member_number(record, "start")),
				"seconds", record_seconds(record), "origin", origin);

	json_object_update(row, counts);
	return row;
}

void registers_add_rows(json_t *rows, const json_t *record, bool by_origin)
{
	json_t *book = record_book(record, by_origin ? BOOK_ORIGINS : BOOK_NODE);
	const char *origin;
	json_t *counts;

	if (by_origin)
		json_object_foreach(book, origin, counts)
			json_array_append_new(rows, row_of(record, origin, counts));
	else
		json_array_append_new(rows, row_of(record, NULL, json_object_get(book, "")));
	json_decref(book);
}

static const char *column_name(size_t column)
{
	return column < MEASURE_COUNT ? measurement_info[column].name
				      : outcome_info[column - MEASURE_COUNT].name;
}

void registers_print_csv(FILE *out, json_t *rows, bool by_origin)
{
	size_t columns = by_origin ? ORIGIN_MEASURE_COUNT : MEASURE_COUNT + OUTCOME_COUNT;

	fputs(by_origin ? "start,seconds,origin" : "start,seconds", out);
	for (size_t i = 0; i < columns; i++)
		fprintf(out, ",%s", column_name(i));
	JSON_EACH(row, rows) {
		fprintf(out, "\n%s,%lld%s%s", member_text(row, "start"),
			member_number(row, "seconds"), by_origin ? "," : "",
			member_text(row, "origin"));
		for (size_t i = 0; i < columns; i++)
			fprintf(out, ",%lld", member_number(row, column_name(i)));
	}
	fputc('\n', out);
}
