/*
 * Where the segments of a message wait for each other (Q.714 4.1.1.2). Each engine has its own. It
 * has no pointer into a configuration, so it lasts through a reload.
 */
#pragma once

#include "codecs/ss7/mtp3.h"
#include "codecs/ss7/sccp_segment.h"
#include "dataplane/message/reasons.h"
#include "dataplane/support/clock.h"

#include <sys/queue.h>

#define MAX_REASSEMBLIES 1024
/* An XUDT's last pointer reaches octet 261, which leaves 59 for its optional part. */
#define SEGMENT_MAX_SIZE 320

/* It is only kept with a segment. */
struct segment_source {
	size_t frame;
	uint64_t linkset;
};

struct held_segment {
	struct msu msu;
	size_t frame;
	uint64_t linkset;
	uint8_t data[SEGMENT_MAX_SIZE];
};

/* The segments of one message. Each has the place of its count of remaining segments. */
struct segment_set {
	TAILQ_ENTRY(segment_set) by_age;
	struct segment_set *next_in_bucket;
	struct held_segment *places;
	uint64_t hash;
	usec_t since;	  /* its last segment came */
	uint16_t present; /* bit i: place i is filled */
	uint16_t unsent;  /* of those, once the set has been given up */
	uint16_t length;  /* of the first segment and the data of the others */
	uint8_t count;	  /* 0 until the first segment has come */
	enum {
		SET_WAITING,
		SET_LEAVING, /* it has been given up, and its segments are being taken out */
		SET_GONE,    /* they have been; it is remembered so that late ones do not wait */
	} state;
	enum reason why; /* it was given up */
};

struct segment_store;

/* `burst` is how many calls of segment_store_add() a complete set must outlast. */
struct segment_store *segment_store_create(unsigned burst);
void segment_store_free(struct segment_store *store);

bool segment_store_is_empty(const struct segment_store *store);

/* Whether other segments of its message are waiting. */
bool segment_store_awaits(struct segment_store *store, const struct msu *msu,
			  const struct sccp *sccp);

/*
 * REASON_SEGMENT_HELD if the segment now waits, REASON_NONE if it has made `complete` so, or why
 * it was not taken. The data that is kept is that of `sccp`, which is as long as that of `msu`
 * and has its translation type mapped.
 */
enum reason segment_store_add(struct segment_store *store, const struct msu *msu,
			      const struct sccp *sccp, struct segment_source source, usec_t now,
			      const struct segment_set **complete);

/* Gives up the messages that have had no segment for that long. With a patience of 0, that is all.
 */
void segment_store_expire(struct segment_store *store, usec_t now, usec_t patience);

/* The next segment of a message that was given up, or NULL. It lasts until one is added. */
const struct held_segment *segment_store_take(struct segment_store *store, enum reason *why);

/* Segment `index` of a complete set, from 0 for the first. */
static inline const struct held_segment *segment_at(const struct segment_set *set, unsigned index)
{
	return &set->places[set->count - 1 - index];
}
