/* Deletes the oldest report files, and no other file. */
#pragma once

#include "config/text/problems.h"

#include <time.h>

/* A limit that is 0 does not apply. */
struct retention {
	uint32_t days;
	uint32_t megabytes;
};

/*
 * A file is too old only if there are also files of as many later days, so a clock that jumps ahead
 * costs a day's files and not all. Those of the periods that ended last always stay.
 */
bool retention_apply(const char *folder, struct retention retention, time_t now,
		     struct sentence *why);
