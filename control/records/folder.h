/* The files of query records in a folder. Each is named after the time of its first record. */
#pragma once

#include "config/text/problems.h"

#include <limits.h>
#include <time.h>

#define RECORD_NAME_SIZE sizeof("queries-20000101-000000.000.csv.gz")

struct record_file {
	char name[RECORD_NAME_SIZE];
	time_t begun;
	time_t written;
	uint64_t size;
};

struct record_file_list {
	struct record_file *items; /* oldest first; the caller frees them */
	size_t count;
};

struct record_path {
	char text[PATH_MAX + RECORD_NAME_SIZE];
};

struct record_path record_file_path(const char *folder, const struct record_file *file);

/* Files of other names are left out. A folder that is missing has none. False and errno. */
bool record_files_list(const char *folder, struct record_file_list *files);

/* Makes the folder if need be, and a new file in it. -1, and `why`, on failure. */
int record_file_create(const char *folder, uint64_t unix_usec, struct record_file *file,
		       struct sentence *why);

/* Deletes those begun before `oldest`, and then the oldest until the rest fit in `bytes`. */
bool record_files_prune(const char *folder, time_t oldest, uint64_t bytes, const char *spared,
			struct sentence *why);
