/*
 * The books of each period, in UTC. What is handed out are records, which never change, so that any
 * thread may read them:
 *
 *   {"length", "start", "milliseconds", "serial", "running"?, "summed"?, "books": {name: JSON
 * text}}
 *
 * Of two records of one period, that with the higher record_version() is the newer.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <time.h>

enum period {
	PERIOD_FIVE_MINUTES,
	PERIOD_QUARTER,
	PERIOD_HALF_HOUR,
	PERIOD_HOUR,
	PERIOD_DAY,
	PERIOD_MINUTE, /* only for the charts, so it has no name */
	PERIOD_COUNT,
};

extern const char *const period_names[];
extern const time_t period_seconds[];

/* Past this, the oldest periods of one length keep only their "other" rows, and then go. */
#define SERIES_BYTES (32UL << 20)

/* Starts as all zeros. */
struct periods {
	struct series {
		json_t *ended; /* records, in the order in which they ended */
		size_t bytes;
		json_t *books; /* of the running period, or NULL */
		time_t start;
		json_int_t milliseconds;
	} series[PERIOD_COUNT];
	json_int_t serial;
};

/* Takes a record of an earlier run. They must come in the order of their serials. */
void periods_restore(struct periods *periods, json_t *record);
void periods_free(struct periods *periods);

/*
 * Ends the periods that `now` is not in, and begins those that it is in. One that has been before,
 * since the node has restarted or the clock has gone back, goes on with what it had.
 */
void periods_turn(struct periods *periods, time_t now);
/* Adds to the running periods. */
void periods_add(struct periods *periods, json_int_t milliseconds, json_t *books, size_t most);

/* The records of those that end after `since` and start before `until`, oldest first. */
json_t *periods_between(struct periods *periods, enum period period, time_t since, time_t until);
json_t *periods_all(struct periods *periods);

/* PERIOD_COUNT if it is no record. */
enum period record_period(const json_t *record);
json_int_t record_version(const json_t *record);
json_int_t record_seconds(const json_t *record);
/* For the caller to release. */
json_t *record_book(const json_t *record, const char *name);
/* Sorts an array of records by one of their numbers. */
void records_sort(json_t *records, const char *by);
