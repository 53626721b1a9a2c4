#include "dataplane/worker/ledgers.h"

#include "lookup/memory.h"

#include <stdlib.h>
#include <unistd.h>

#define SETTLE_POLL_US 100

void ledgers_init(struct worker *worker)
{
	worker->reporter.ledger = must_allocate_aligned(sizeof(struct ledger));
	worker->exchange.spare = must_allocate_aligned(sizeof(struct ledger));
}

void ledgers_free(struct worker *worker)
{
	free(worker->reporter.ledger);
	free(worker->exchange.spare);
}

void ledgers_turn(struct worker *worker)
{
	struct ledger *filled = worker->reporter.ledger;

	worker->reporter.ledger = worker->exchange.spare;
	worker->exchange.spare = filled;
	__atomic_store_n(&worker->exchange.asked, false, __ATOMIC_RELEASE);
}

/* False if it is not the control core's just now. */
static bool read_spare(struct worker *worker)
{
	const struct dataplane *dataplane = worker->dataplane;

	if (__atomic_load_n(&worker->exchange.asked, __ATOMIC_ACQUIRE))
		return false;
	if (dataplane->read_ledger)
		dataplane->read_ledger(dataplane->ledger_context, worker->exchange.spare,
				       dataplane->config);
	ledger_clear(worker->exchange.spare);
	return true;
}

bool ledgers_read(struct dataplane *dataplane)
{
	bool all = true;

	for (unsigned id = 0; id < dataplane->worker_count; id++)
		all &= read_spare(dataplane->workers[id]);
	return all;
}

void ledgers_ask(struct dataplane *dataplane)
{
	for (unsigned id = 0; id < dataplane->worker_count; id++)
		if (read_spare(dataplane->workers[id]))
			__atomic_store_n(&dataplane->workers[id]->exchange.asked, true,
					 __ATOMIC_RELEASE);
}

static void await_ledgers(struct dataplane *dataplane, double end)
{
	for (unsigned id = 0; id < dataplane->worker_count; id++) {
		if (!read_spare(dataplane->workers[id]))
			sockets_ring(&dataplane->workers[id]->sockets);
	}
	while (!ledgers_read(dataplane) && clock_seconds() < end)
		usleep(SETTLE_POLL_US);
}

/* A swap that is under way may have been made before this call, so it is finished first. */
void ledgers_settle(struct dataplane *dataplane, double seconds)
{
	double end = clock_seconds() + seconds;

	await_ledgers(dataplane, end);
	ledgers_ask(dataplane);
	await_ledgers(dataplane, end);
}

void ledgers_seize(struct dataplane *dataplane)
{
	ledgers_read(dataplane);
	for (unsigned id = 0; id < dataplane->worker_count; id++)
		ledgers_turn(dataplane->workers[id]);
	ledgers_read(dataplane);
}
