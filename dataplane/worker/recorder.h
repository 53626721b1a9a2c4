/* Notes what became of each query that a service has served, for the control core to write down. */
#pragma once

#include "dataplane/message/context.h"
#include "dataplane/support/record_ring.h"

/* It holds nearly two seconds of records at 100,000 a second. */
#define RECORDER_RING_BYTES (16UL << 20)

/* What the database had for a number. */
enum record_finding {
	RECORD_NOT_LOOKED_UP,
	RECORD_NOT_FOUND,
	RECORD_NO_ENTITY,
	RECORD_SP,
	RECORD_RN,
};

/* Digits are cut to the 15 that a key holds, and 0 stands for none. */
struct query_record {
	usec_t time;
	struct digits asked;
	number_key_t calling_title;
	struct recorded_number {
		number_key_t number;
		number_key_t entity;
	} numbers[2];
	uint32_t origin;      /* point_code_key() */
	uint32_t destination; /* likewise; 0 if nothing left */
	uint16_t reason;
	uint8_t service;
	uint8_t outcome;
	uint8_t finding; /* of the first number, as is the next */
	int8_t portability_type;
};

struct recorder {
	/* Set before any configuration turns the records on. Each of its records is an array. */
	struct record_ring *ring;
	uint32_t skipped; /* since the last that sampling took */
};

void recorder_take(struct recorder *recorder, const struct engine *engine,
		   const struct message *messages, unsigned count);

/* Call it straight after the engine, while the results of its lookups last. */
static inline void recorder_offer(struct recorder *recorder, const struct engine *engine,
				  const struct message *messages, unsigned count)
{
	if (UNLIKELY(engine->config->records.enabled))
		recorder_take(recorder, engine, messages, count);
}
