/* The node's measurements and accounting: what has been counted lately, and when it is booked and
 * saved. */
#pragma once

#include "config/model/config.h"
#include "control/monitoring/measurements/periods.h"
#include "dataplane/message/ledger.h"

/* The calendar says which period it is. The steady clock says how long that was measured. */
struct instant {
	time_t calendar;
	double steady;
};

struct measurements {
	struct periods periods;
	struct keeper *keeper;
	size_t rows;
	struct instant booked;
	json_t *baseline; /* the books of the counters at that time */
	json_t *unbooked; /* what the ledgers have brought since */
	struct instant saved;
};

/* Goes on from what is kept in the folder `history`. */
void measurements_start(struct measurements *measurements, const char *history,
			const struct measurements_config *config, struct instant now);
/* Waits a few seconds for the last measurements_save(). It may be all zeros. */
void measurements_free(struct measurements *measurements);

/* The dataplane's read_ledger(), whose context is the measurements. */
void measurements_read_ledger(void *context, const struct ledger *ledger,
			      const struct config *config);

/* Brings `periods` up to date. `counters` is what node_counters() gives, and is taken over. */
void measurements_book(struct measurements *measurements, struct instant now, json_t *counters);

/* Whether it is time to book and save. */
bool measurements_due(const struct measurements *measurements, struct instant now);
/* Has what is booked written. It does not wait. */
void measurements_save(struct measurements *measurements, const struct measurements_config *config,
		       bool is_last);
bool measurements_have_failed(const struct measurements *measurements, struct sentence *why);
