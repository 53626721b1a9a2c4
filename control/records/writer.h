/*
 * Appends lines to the newest file of query records. Each piece is a gzip member of its own, so the
 * file can be read whole while it grows, and a write that fails spoils none of what went before.
 */
#pragma once

#include "control/records/folder.h"
#include "lookup/text.h"

#include <zlib.h>

struct record_limits {
	char folder[PATH_MAX];
	time_t file_seconds;
	uint64_t file_bytes;
	time_t keep_seconds; /* 0 if nothing is to be deleted */
	uint64_t keep_bytes;
};

struct record_writer {
	struct record_limits limits;
	int fd; /* -1 between two files */
	struct record_file file;
	z_stream stream;
	struct text packed;
};

void record_writer_init(struct record_writer *writer);
void record_writer_free(struct record_writer *writer);

void record_writer_limit(struct record_writer *writer, const struct record_limits *limits);

/* All of the lines or, with `why`, none. `unix_usec` is the time of the first. */
bool record_writer_add(struct record_writer *writer, const struct text *lines, uint64_t unix_usec,
		       struct sentence *why);

/* Closes the file if its time is up, and deletes what is past the limits. */
bool record_writer_tidy(struct record_writer *writer, time_t now, struct sentence *why);
