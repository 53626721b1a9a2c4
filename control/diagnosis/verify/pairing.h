/*
 * Pairs what sigport would send with what the captured node sent, in whichever order they come.
 * Two that are the same to the byte pair at once. The others wait for the window to pass, so that
 * all candidates are there, and then the likeliest pair.
 */
#pragma once

#include "control/diagnosis/verify/sighting.h"
#include "dataplane/message/context.h"

/* Sigport's message and its copies, and as many that only the captured node sent. */
#define MOST_PAIRS (2 * (1 + MAX_COPIES))

/* Why a partner may be missing through no fault of either node. */
enum excuse {
	EXCUSE_NONE,
	EXCUSE_EDGE,	 /* it may lie before the start of the capture, or after its end */
	EXCUSE_OVERFLOW, /* memory was full before the window had passed */
	EXCUSE_COUNT,
};

/* All that is left to compare of an exchange. One side of a pair may be NULL. */
struct settlement {
	const struct exchange *exchange;
	enum excuse excuse;
	unsigned count;
	struct pair {
		const struct sighting *ours;
		struct sighting *theirs;
	} pairs[MOST_PAIRS];
};

struct pairing_options {
	usec_t window;
	size_t memory; /* for the messages that wait */
	/* Called once for each exchange, in order. */
	void (*settled)(void *context, const struct settlement *settlement);
	/* Called for each message of the captured node that no exchange has taken. */
	void (*left_over)(void *context, const struct sighting *theirs, enum excuse excuse);
	void *context;
};

struct pairing;

struct pairing *pairing_create(struct pairing_options options);

/* Takes the exchange over. Times count from the start of the capture, and never go back. */
void pairing_add_exchange(struct pairing *pairing, struct exchange *exchange);
void pairing_add_sent(struct pairing *pairing, const struct sighting *theirs);

/* Says that all before this time has been added. */
void pairing_advance(struct pairing *pairing, usec_t now);

/* Settles all that waits, as the capture has ended, and frees the pairing. */
void pairing_finish(struct pairing *pairing, usec_t end);
