/* The translation types that a linkset's network uses in place of this one's. */
#pragma once

#include "config/yaml/option.h"

struct tt_mapping {
	struct origin origin;
	uint8_t from;
	uint8_t to;
};

/* One direction of a map. */
struct tt_mappings {
	struct tt_mapping *items;
	size_t count;
	const struct tt_mapping *of[UINT8_MAX + 1]; /* compiled: NULL for a type that stays */
};

struct tt_map {
	struct origin origin;
	LIST(const char *) linksets;
	struct tt_mappings incoming;
	struct tt_mappings outgoing;
};
