/* One worker's counters, and its ring of events for the control core to log. */
#pragma once

#include "codecs/sigtran/ip.h"
#include "codecs/ss7/mtp3.h"
#include "config/model/network/subsystems.h"
#include "dataplane/message/reasons.h"
#include "dataplane/support/record_ring.h"

#define NO_LINKSET UINT16_MAX
#define NO_LINK UINT8_MAX

struct counters {
	uint64_t reasons[REASON_COUNT];
	uint64_t outcomes[SERVICE_COUNT + 1][OUTCOME_COUNT]; /* the last is for no service */
	uint64_t measurements[MEASURE_COUNT];
};

/* Point codes past this many share one row. */
#define MAX_ORIGINS 3072

struct origin_counters {
	struct origin_row {
		uint64_t key; /* point_code_key(), or 0 */
		uint64_t measurements[ORIGIN_MEASURE_COUNT];
	} rows[4096], others;
	size_t count;
};

/* Which link something happened on. Either part may be unknown. */
struct link_id {
	uint16_t linkset;
	uint8_t link;
};

#define NOWHERE ((struct link_id){ NO_LINKSET, NO_LINK })

struct byte_span {
	uint16_t offset;
	uint16_t len;
};

struct worker_event {
	enum reason reason;
	struct link_id where;
	struct ip_endpoint peer; /* if the address is set */
	const char *detail_name; /* a string constant that names `detail`, or NULL */
	uint32_t detail;
	const char *action; /* its name in the configuration, or NULL */
	bool has_about;
	struct point_code about;
	bool has_msu;
	struct msu msu;
	struct byte_span hidden; /* of its data, which the copy holds as zeros */
};

struct reporter {
	struct counters counters;   /* the worker writes them and any thread may read */
	struct record_ring *events; /* NULL if nobody listens */
	struct ledger *ledger;	    /* NULL unless it is a worker's */
	struct origin_counters origins;
};

/* There is one writer, so this needs no locked instruction. */
static inline void counter_add(uint64_t *counter, uint64_t amount)
{
	__atomic_store_n(counter, *counter + amount, __ATOMIC_RELAXED);
}

static inline void count(struct reporter *reporter, enum reason reason)
{
	counter_add(&reporter->counters.reasons[reason], 1);
}

static inline void measure(struct reporter *reporter, enum measurement measurement, uint64_t amount)
{
	counter_add(&reporter->counters.measurements[measurement], amount);
}

void measure_origin(struct reporter *reporter, struct point_code origin,
		    enum measurement measurement);

/* Counts the event's reason and, if that is one to log, posts it with a copy of its message. */
void report(struct reporter *reporter, const struct worker_event *event);

/* For the control core. The event's message lasts until the next call. */
bool event_take(struct record_ring *events, struct worker_event *event);

/* Sums the outcomes over the services. */
struct outcome_totals {
	uint64_t of[OUTCOME_COUNT];
};

struct outcome_totals counters_outcomes(const struct counters *counters);

/* Adds a live worker's counters to `sum`. */
void counters_add(struct counters *sum, const struct counters *counters);
void counters_add_array(uint64_t *sum, const uint64_t *counters, size_t size);
