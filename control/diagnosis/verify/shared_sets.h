/* Finds out from a trace whether sigport could as well have chosen another member of a set. */
#pragma once

#include "control/diagnosis/verify/fields.h"

/* A trace holds the very pointer of a name in the configuration, and they are sorted by that. */
struct shared_sets {
	size_t count;
	struct named_set {
		const char *name; /* the set's own, or that of an action that sends it copies */
		const struct mated_set *set;
		bool of_copies;
	} * items;
};

/* Release `items` with free(). */
struct shared_sets shared_sets_of(const struct config *config);

/* The member of the same cost that the captured node chose, in a set that the trace names. */
struct other_member shared_sets_explain(const struct shared_sets *sets, const struct trace *trace,
					const struct sighting *const sent[SIDES], bool is_copy);

/* Whether the step tells which member a set chose. */
bool shared_sets_chose(const struct shared_sets *sets, const struct trace_step *step);
