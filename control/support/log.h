/* The log on standard error, and its last lines for the API. Any thread may call these. */
#pragma once

#include "config/text/problems.h"

#include <jansson.h>

#define LOG_KEPT 2000

/* With the numbers of RFC 5424 6.2.1. */
enum log_level {
	LEVEL_CRITICAL = 2,
	LEVEL_ERROR,
	LEVEL_WARNING,
	LEVEL_NOTICE,
	LEVEL_INFO,
};

void log_as_json(bool json);

/* From now on no caller waits for the log's reader. Call it before there are other threads that
 * log. */
void log_in_background(void);
/* Gives the reader a little time to get the lines so far. */
void log_flush(double seconds);
/* How many lines have found no room, because the reader was too slow. */
uint64_t log_dropped(void);

/* For a library that logs to a stream. NULL if there is no memory. */
FILE *log_stream(void);

/* A line, after the time in UTC. */
void log_line(const char *format, ...) PRINTF_LIKE(1);

/* The same for one that is more than information. */
void log_at(enum log_level level, const char *format, ...) PRINTF_LIKE(2);

/* A notice with further fields for the JSON form, which it takes over. */
void log_with(json_t *fields, const char *format, ...) PRINTF_LIKE(2);

void log_problems(const struct problems *problems);

/* The last `limit` lines whose "id" is above `after`, oldest first. */
json_t *log_history(int64_t after, size_t limit);

/* It is called with the log's lock held, so it must not log or wait. It may keep the entry,
 * unchanged. */
typedef void log_follower(enum log_level level, json_t *entry);

/* Gives the follower the lines that are kept, and then each new one. NULL ends that. */
void log_follow(log_follower *follower);
