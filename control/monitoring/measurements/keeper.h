/*
 * The thread that writes the archive and the report files, so that no other waits for the disk. It
 * is given all records each time, and writes what the disk lacks. So nothing piles up while the
 * disk fails, and it catches up afterwards.
 */
#pragma once

#include "control/monitoring/measurements/periods.h"
#include "control/monitoring/measurements/retention.h"

struct keeper;

struct keeping {
	json_t *records;
	struct sentence folder; /* of the report files; empty if there are to be none */
	struct retention retention;
	time_t now;
	bool is_last;
};

/* Restores what an earlier run has kept below `parent`. */
struct keeper *keeper_start(const char *parent, struct periods *periods);

/* Takes over the records. They replace any that the thread has not begun with. */
void keeper_give(struct keeper *keeper, const struct keeping *keeping);

/* Whether the last writing has failed, or the present one is taking too long. */
bool keeper_has_failed(struct keeper *keeper, struct sentence *why);

/* Waits a few seconds for what it was given, and logs a failure. */
void keeper_stop(struct keeper *keeper);
