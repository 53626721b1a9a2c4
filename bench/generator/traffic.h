/* Plays a node's peers on a worker of its own: sends queries and checks all that comes back. */
#pragma once

#include "bench/generator/histogram.h"
#include "bench/generator/scenario.h"
#include "dataplane/worker/dataplane.h"

/* A message that has been overtaken by this many counts as lost. */
#define TRAFFIC_MEMORY (1U << 18)

struct traffic_totals {
	uint64_t sent;
	uint64_t sent_bytes;
	uint64_t right;
	uint64_t ported; /* among those that are right */
	uint64_t wrong;
	uint64_t duplicated;
	uint64_t misordered; /* within an SLS */
	uint64_t answered;
	/* All that crosses the links, to be compared with the node's accounting. */
	struct carried {
		uint64_t messages;
		uint64_t octets;
	} to_node, from_node;
};

struct traffic {
	struct scenario scenario;
	struct call_source source;
	double ported_share;
	bool answers;	/* the SCP answers each query, through the node */
	uint64_t shown; /* how many of the first messages to print, before and after */

	struct traffic_totals totals;
	struct histogram latency; /* from sending to arrival, in cycles of the time stamp counter */

	struct worker *worker;
	struct pending *pending;
	uint32_t memory_mask;
	uint64_t (*next_of_sls)[16]; /* for each linkset */
};

/* The members down to `shown` are the caller's. `memory`, a power of two, bounds what is under way.
 */
void traffic_start(struct traffic *traffic, struct worker *worker, uint32_t memory);
void traffic_free(struct traffic *traffic);

/* Queues the next query, timed from `cycles`. False if the node is not taking any now. */
bool traffic_send(struct traffic *traffic, uint64_t cycles);

static inline uint64_t traffic_under_way(const struct traffic *traffic)
{
	const struct traffic_totals *totals = &traffic->totals;

	return totals->sent - MIN_OF(totals->right + totals->wrong, totals->sent);
}
