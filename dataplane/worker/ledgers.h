/* The exchange of the workers' ledgers, whose rows go to the dataplane's read_ledger(). */
#pragma once

#include "dataplane/worker/dataplane.h"

/* Reads those that the workers have given up. False while one has been asked for and has not come.
 */
bool ledgers_read(struct dataplane *dataplane);
/* The same, and asks each worker for the one that it is filling. */
void ledgers_ask(struct dataplane *dataplane);
/* Reads all that has been counted until now, unless a worker takes longer than `seconds`. */
void ledgers_settle(struct dataplane *dataplane, double seconds);
/* The same while the workers are paused or have stopped. */
void ledgers_seize(struct dataplane *dataplane);

/* Within this folder. */
void ledgers_init(struct worker *worker);
void ledgers_free(struct worker *worker);
void ledgers_turn(struct worker *worker);

/* Between two bursts, since a message points into the ledger. */
static inline void ledgers_turn_if_asked(struct worker *worker)
{
	if (UNLIKELY(__atomic_load_n(&worker->exchange.asked, __ATOMIC_ACQUIRE)))
		ledgers_turn(worker);
}
