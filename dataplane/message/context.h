/* What each step of the engine is given beside its message: the tables, counters and scratch
 * memory. */
#pragma once

#include "config/model/config.h"
#include "dataplane/message/message.h"
#include "dataplane/status/network_status.h"
#include "lookup/rtdb.h"

#define ENGINE_BURST 64
#define MAX_COPIES 6 /* of one message */

/* What the control core publishes, and swaps as one. */
struct tables {
	struct config *config;
	struct rtdb *rtdb;
};

/* One for each thread. The owner may change `config`, `rtdb` and `now` between bursts. */
struct engine {
	const struct config *config;
	const struct rtdb *rtdb;
	struct network_status *status; /* NULL: every route is available */
	struct reporter *reporter;
	unsigned thread; /* below config_threads() */
	usec_t now;
	bool ignores_rates; /* its messages are not the traffic that a throttle is to count */

	uint32_t turns[64]; /* of the mated sets, for messages that may go to any member */
	uint8_t *scratch;
	size_t scratch_used;
	bool has_long_messages; /* in this burst: one was held or joined, or outgrew its type */
	struct message *copies; /* room for those of a burst */
	unsigned copy_count;
	uint32_t segmentations;
	struct segment_store *held;
	struct lookups {
		unsigned count;
		number_key_t keys[ENGINE_BURST * MESSAGE_MAX_KEYS];
		const struct subscriber *subscribers[ENGINE_BURST * MESSAGE_MAX_KEYS];
	} numbers, imsis;
};

void engine_init(struct engine *engine, struct tables tables, struct reporter *reporter,
		 unsigned thread);
void engine_free(struct engine *engine);

void engine_report(struct engine *engine, const struct message *message, enum reason reason);

/* Counts, logs and traces a reason, and makes it the message's. */
static inline void engine_note(struct engine *engine, struct message *message, enum reason reason)
{
	message->reason = reason;
	if (UNLIKELY(reason_info[reason].logged) || IS_TRACED(message))
		engine_report(engine, message, reason);
	else
		count(engine->reporter, reason);
}

static inline void engine_discard(struct engine *engine, struct message *message,
				  enum reason reason)
{
	engine_note(engine, message, reason);
	message->outcome = OUTCOME_DISCARDED;
}

/* Counts the message in a measurement. */
static inline void engine_peg(struct engine *engine, const struct message *message,
			      enum measurement measurement)
{
	measure(engine->reporter, measurement, 1);
	if (measurement < ORIGIN_MEASURE_COUNT)
		measure_origin(engine->reporter, msu_opc(&message->received), measurement);
}

/* Scratch memory for a new version of the message, as large as that may be. */
struct writer engine_room(struct engine *engine, const struct message *message);

/* The same, of a given size. */
struct writer engine_room_of(struct engine *engine, size_t size);

/* Makes what was written in the room the message's data. */
void engine_keep(struct engine *engine, struct message *message, const struct writer *room);

/* Replaces one part of an SCCP message. False, and nothing changed, if it does not fit. */
bool engine_replace(struct engine *engine, struct message *message, enum sccp_part part,
		    struct bytes value);

/*
 * Makes the message of `fields`, which do not fit their type, an LUDT for sccp_fit() to segment.
 * False, and nothing changed, if the message may not be segmented.
 */
bool engine_stretch(struct engine *engine, struct message *message, struct sccp_fields fields);

/* Undoes every change to an SCCP message, but for that of its linkset's translation type map. */
void engine_restore(struct message *message);
