/* A query record as a line of CSV. No field needs quotes. */
#pragma once

#include "dataplane/worker/recorder.h"
#include "lookup/text.h"

#include <time.h>

#define RECORD_COLUMNS                                                                             \
	"time,origin,calling_gt,service,digits,number,found,routing_number,portability_type,"      \
	"second_number,second_routing_number,result,reason,destination"
#define RECORD_LINE_MAX 320
#define RECORD_TIME_SIZE sizeof("2000-01-01T00:00:00.000Z")

/* Keeps the text of what the last line had, which the next mostly has too. Starts as all zeros. */
struct line_maker {
	time_t second;
	char stamp[RECORD_TIME_SIZE];
	struct known_point_code {
		uint32_t key;
		struct point_code_text text;
	} point_codes[64];
};

/* `unix_usec` is the record's time by the wall clock. */
void record_add_line(struct line_maker *maker, struct text *lines,
		     const struct query_record *record, uint64_t unix_usec);
