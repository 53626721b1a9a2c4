/*
 * The records on the disk, for the next start. A period that has ended has a file of its own. All
 * others are in one file, which is replaced at once, so that the periods of all lengths agree after
 * a kill. That file has two copies, which take turns.
 */
#pragma once

#include "config/text/problems.h"

#include <jansson.h>

struct archive {
	struct sentence parent;
	struct sentence folder;
	int lock;
	bool is_taken;	  /* by another node, so it is neither read nor written */
	json_t *versions; /* of the records that have a file, by its name */
	unsigned turn;
};

/*
 * Returns the records that are kept below `parent`, by their serials. A file that is damaged is
 * logged, and renamed out of the way.
 */
json_t *archive_open(struct archive *archive, const char *parent);
void archive_close(struct archive *archive);

/* What tells a period from all others. */
struct sentence record_name(const json_t *record);

bool archive_has(const struct archive *archive, const json_t *record);
/* Writes those of the records that have no file of their own. */
bool archive_save_rest(struct archive *archive, const json_t *records, struct sentence *why);
bool archive_add(struct archive *archive, json_t *record, struct sentence *why);
/* Deletes the files of all other periods. */
void archive_keep_only(struct archive *archive, const json_t *records);
