#include "dataplane/worker/dataplane.h"

#include "dataplane/worker/ledgers.h"
#include "lookup/memory.h"
#include "lookup/reclaim.h"

#include <math.h>
#include <rte_rcu_qsbr.h>
#include <stdlib.h>
#include <unistd.h>

size_t count_links(const struct config *config)
{
	size_t links = 0;

	LIST_EACH(linkset, config->linksets)
		links += linkset->links.count;
	return links;
}

struct dataplane *dataplane_create(struct tables *tables, struct sentence *why)
{
	struct dataplane *dataplane = must_allocate_aligned(sizeof(*dataplane));
	const struct config *config = tables->config;

	why->text[0] = '\0';
	dataplane->config = config;
	dataplane->tables = tables;
	dataplane->readers = readers_create(config_threads(config));
	sctp_directory_init(&dataplane->directory, count_links(config));
	if (!network_open(&dataplane->network, &config->dataplane, why)) {
		dataplane_free(dataplane);
		return NULL;
	}
	dataplane->worker_count = config->dataplane.workers;
	for (unsigned id = 0; id < dataplane->worker_count; id++) {
		struct worker *worker = must_allocate_aligned(sizeof(*worker));

		worker->dataplane = dataplane;
		worker->id = id;
		worker_init(worker);
		dataplane->workers[id] = worker;
		if (!why->text[0])
			*why = worker->sockets.failure;
	}
	if (!why->text[0])
		return dataplane;
	dataplane_free(dataplane);
	return NULL;
}

void dataplane_free(struct dataplane *dataplane)
{
	for (unsigned id = 0; id < dataplane->worker_count; id++) {
		worker_free(dataplane->workers[id]);
		free(dataplane->workers[id]);
	}
	network_close(&dataplane->network);
	sctp_directory_free(&dataplane->directory);
	free(dataplane->readers);
	free(dataplane);
}

void dataplane_publish(struct dataplane *dataplane, struct tables *tables)
{
	__atomic_store_n(&dataplane->tables, tables, __ATOMIC_RELEASE);
	rte_rcu_qsbr_synchronize(dataplane->readers, RTE_QSBR_THRID_INVALID);
	status_changed(&dataplane->status);
	/* Their rows point into the old tables. */
	if (dataplane->read_ledger)
		ledgers_settle(dataplane, INFINITY);
}

void dataplane_set_tap(struct dataplane *dataplane, struct tap *tap)
{
	__atomic_store_n(&dataplane->tap, tap, __ATOMIC_RELEASE);
	rte_rcu_qsbr_synchronize(dataplane->readers, RTE_QSBR_THRID_INVALID);
}

void dataplane_set_sniffer(struct dataplane *dataplane, struct sniffer *sniffer)
{
	__atomic_store_n(&dataplane->network.sniffer, sniffer, __ATOMIC_RELEASE);
	rte_rcu_qsbr_synchronize(dataplane->readers, RTE_QSBR_THRID_INVALID);
}

static void wait_for_paused(const struct dataplane *dataplane, unsigned count)
{
	while (__atomic_load_n(&dataplane->paused, __ATOMIC_ACQUIRE) != count)
		usleep(PAUSE_POLL_US);
}

void dataplane_pause(struct dataplane *dataplane)
{
	__atomic_store_n(&dataplane->pausing, true, __ATOMIC_RELEASE);
	for (unsigned id = 0; id < dataplane->worker_count; id++)
		sockets_ring(&dataplane->workers[id]->sockets);
	wait_for_paused(dataplane, dataplane->worker_count);
}

void dataplane_resume(struct dataplane *dataplane)
{
	__atomic_store_n(&dataplane->pausing, false, __ATOMIC_RELEASE);
	wait_for_paused(dataplane, 0);
}

void dataplane_enter(struct dataplane *dataplane, enum phase phase)
{
	__atomic_store_n(&dataplane->phase, phase, __ATOMIC_RELEASE);
}

bool dataplane_phase_done(const struct dataplane *dataplane)
{
	for (unsigned id = 0; id < dataplane->worker_count; id++)
		if (__atomic_load_n(&dataplane->workers[id]->phase_done, __ATOMIC_ACQUIRE) !=
		    dataplane->phase)
			return false;
	return true;
}

struct counters dataplane_counters(const struct dataplane *dataplane)
{
	struct counters sum = { 0 };

	for (unsigned id = 0; id < dataplane->worker_count; id++)
		counters_add(&sum, &dataplane->workers[id]->reporter.counters);
	counters_add_array(&sum.measurements[MEASURE_RECORDS_LOST], &dataplane->records_unwritten,
			   1);
	return sum;
}

struct vitals worker_vitals(const struct worker *worker)
{
	struct vitals copy = { 0 };

	counters_add_array((uint64_t *)&copy, (const uint64_t *)&worker->vitals,
			   sizeof(copy) / sizeof(uint64_t));
	return copy;
}
