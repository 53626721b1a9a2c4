/* The values that one rule of an EAGLE's screen matches, as ranges of numbers. */
#pragma once

#include "control/migrate/model/model.h"

#define SCREEN_MAX_RANGES 65536

struct value_ranges {
	struct integer_range *items;
	size_t count;
};

/* Adds those of a field: a number, a&&b or *, up to `most`. An absent field is *. */
bool screen_add_values(struct value_ranges *ranges, const struct field *field, int64_t most);

/* Adds a rule's point codes, if they are in the domain. False if they are malformed. */
bool screen_add_point_codes(struct value_ranges *ranges, const struct table_row *rule,
			    enum domain domain);

/* A new list, in order and with neighbours joined. `within` may be NULL for all values. */
struct value_ranges screen_common_values(struct value_ranges ranges,
					 const struct value_ranges *within);
