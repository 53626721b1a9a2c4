/* The messages that wait to be paired, and the tables in which they are found. */
#pragma once

#include "control/diagnosis/verify/traits.h"
#include "dataplane/message/message.h"

enum index_kind {
	BY_BYTES, /* the label and all the data */
	BY_KIN,
	INDEX_KINDS,
};

struct frame_place {
	const char *path; /* may be NULL */
	size_t number;	  /* 0 for none */
};

/* A message that was captured, or one that sigport would send. */
struct sighting {
	struct msu msu;
	struct bytes later_segments; /* for next_segment() */
	struct traits traits;
	struct frame_place frame; /* of one of sigport's: that of its partner */
	usec_t at;
	struct exchange *exchange; /* NULL for what the captured node sent */
	struct index_link {
		struct sighting *next; /* in a ring; NULL if it is not in the index */
		struct sighting *previous;
		uint64_t hash;
	} links[INDEX_KINDS];
	TAILQ_ENTRY(sighting) by_age;
	size_t size; /* of the allocation that it begins */
};

/* A message that came in, with what sigport makes of it. */
struct exchange {
	struct sighting received;
	enum outcome outcome;
	enum reason reason;
	bool guessed; /* it may as well be one that went out */
	unsigned count;
	struct sighting ours[]; /* the message, if it leaves, and then its copies */
};

/* Both copy the data, and are released with free(). The data of `like` may be anywhere. */
struct sighting *sighting_copy(const struct sighting *like);
struct exchange *exchange_create(const struct message *message, struct frame_place frame,
				 usec_t at);

static inline bool sighting_is_lone_segment(const struct sighting *sighting)
{
	return sighting->traits.partial && !sighting->later_segments.len;
}

/* Sightings by a hash. Those with one hash keep the order in which they were added. */
struct sighting_index {
	struct sighting **buckets;
	size_t count;
	enum index_kind kind;
};

struct sighting_index index_create(enum index_kind kind, size_t buckets);
void index_add(struct sighting_index *index, struct sighting *sighting, uint64_t hash);
/* It does nothing to one that is not there. */
void index_remove(struct sighting_index *index, struct sighting *sighting);

#define MOST_CANDIDATES 32

struct candidates {
	unsigned count;
	struct sighting *items[MOST_CANDIDATES];
};

/* The oldest with this hash that are no further than `window` from `at`. */
void index_find(const struct sighting_index *index, uint64_t hash, usec_t at, usec_t window,
		struct candidates *found);

static inline usec_t time_between(usec_t a, usec_t b)
{
	return a > b ? a - b : b - a;
}
