/* Finds query records in their files. It needs no running node. */
#pragma once

#include "codecs/digits.h"
#include "config/text/problems.h"

#include <jansson.h>
#include <time.h>

#define RECORDS_MOST_FOUND 100000

struct record_search {
	struct digits number; /* with which a number of the record ends; none for every record */
	time_t since;
	time_t until; /* 0 for no end */
	size_t limit;
};

/*
 * {"records": the last `limit` that match, oldest first; "is_cut": whether more do; "damaged": the
 * files that could not be read to their end}. NULL, and `why`, if the folder cannot be read. The
 * caller sees whether its budget has ended the search.
 */
json_t *records_search(const char *folder, const struct record_search *search,
		       struct sentence *why);
