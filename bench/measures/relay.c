#include "bench/generator/traffic.h"
#include "bench/measures/benchmarks.h"
#include "bench/measures/churn.h"
#include "bench/measures/pair.h"
#include "lookup/memory.h"

#include <rte_cycles.h>
#include <rte_rcu_qsbr.h>
#include <stdlib.h>

#define PEER_MEMORY 1024
#define WARM_UP MILLISECONDS(200)
#define MOST_WAITS 100
#define ROUND_TIME 100

/* Returns the cycles that it took, its poll that found nothing included. */
static OUT_OF_LINE uint64_t poll_node(struct worker *node)
{
	uint64_t start = rte_rdtsc_precise();

	while (worker_poll(node, clock_now()))
		rte_rcu_qsbr_quiescent(node->dataplane->readers, node->id);
	return rte_rdtsc_precise() - start;
}

/* That is the control core's work, so it is not timed. */
static void drop_records(struct worker *node)
{
	struct bytes record;

	while (record_ring_take(node->recorder.ring, &record))
		continue;
	record_ring_release(node->recorder.ring);
}

static void fill_round(struct traffic *traffic)
{
	while (traffic_under_way(traffic) < MESSAGES_PER_ROUND && traffic_send(traffic, 0))
		continue;
}

static uint64_t run_for(struct worker *node, struct traffic *traffic, usec_t duration, bool sending)
{
	usec_t end = clock_now() + duration;
	uint64_t cycles = 0;

	for (usec_t now = 0; now < end; now = clock_now()) {
		if (sending)
			fill_round(traffic);
		poll_until_idle(traffic->worker);
		cycles += poll_node(node);
		drop_records(node);
		poll_until_idle(traffic->worker);
	}
	return cycles;
}

static bool measure_relay(struct worker *node, struct traffic *traffic, double seconds,
			  struct relay_result *result)
{
	const struct traffic_totals *totals = &traffic->totals;
	uint64_t before;
	uint64_t cycles;

	run_for(node, traffic, MIN_OF(WARM_UP, (usec_t)(seconds * 1e6)), true);
	before = totals->right;
	cycles = run_for(node, traffic, (usec_t)(seconds * 1e6), true);
	result->per_second =
		(double)(totals->right - before) * (double)rte_get_tsc_hz() / (double)cycles;
	result->message_bytes = totals->sent_bytes / MAX_OF(totals->sent, 1);
	/* On a busy machine, one short wait may pass without the turns that the last messages need.
	 */
	for (unsigned waits = 0; waits < MOST_WAITS && (!waits || traffic_under_way(traffic));
	     waits++)
		run_for(node, traffic, WARM_UP / 10, false);
	return totals->right > before && totals->right == totals->sent && !totals->misordered &&
	       !totals->duplicated;
}

static void poll_at(struct worker *worker, usec_t now)
{
	while (worker_poll(worker, now))
		continue;
}

/* callgrind is told to count within the function of this name. */
static __attribute__((noipa)) void counted_poll(struct worker *node, usec_t now)
{
	poll_at(node, now);
}

/* callgrind is slow, so time is made to pass as it would at full speed. */
static bool count_relay(struct worker *node, struct traffic *traffic, uint64_t messages,
			struct relay_result *result)
{
	const struct traffic_totals *totals = &traffic->totals;
	usec_t now = clock_now();
	uint64_t before = 0;

	for (uint64_t round = 0; round < 2 * messages / MESSAGES_PER_ROUND; round++) {
		bool warming = round < messages / MESSAGES_PER_ROUND;

		now += ROUND_TIME;
		fill_round(traffic);
		poll_at(traffic->worker, now);
		(warming ? poll_at : counted_poll)(node, now);
		drop_records(node);
		poll_at(traffic->worker, now);
		before = warming ? totals->right : before;
	}
	result->messages = totals->right - before;
	return result->messages && totals->right + traffic_under_way(traffic) == totals->sent;
}

static bool measure_as_reader(const struct relay_setup *setup, struct dataplane *node,
			      struct traffic *traffic, double seconds, struct relay_result *result)
{
	bool measured;

	rte_rcu_qsbr_thread_register(node->readers, 0);
	rte_rcu_qsbr_thread_online(node->readers, 0);
	rtdb_share(setup->rtdb, node->readers);
	if (setup->churn)
		churn_start(setup->churn);
	node->workers[0]->recorder.ring = record_ring_create(RECORDER_RING_BYTES);
	measured = setup->counted ? count_relay(node->workers[0], traffic, setup->counted, result)
				  : measure_relay(node->workers[0], traffic, seconds, result);
	free(node->workers[0]->recorder.ring);
	rte_rcu_qsbr_thread_offline(node->readers, 0);
	if (setup->churn)
		churn_stop(setup->churn);
	rtdb_share(setup->rtdb, NULL);
	return measured;
}

static bool start_pair(struct pair *pair, const struct relay_setup *setup,
		       struct scenario *scenario, struct sentence *why)
{
	if (!pair_load(pair, setup->config_path, setup->rtdb) ||
	    !scenario_from(scenario, pair->peers.tables.config, &traffic_types[setup->type], why))
		return false;
	scenario->spread = setup->spread;
	LIST_EACH(linkset, pair->node.tables.config->linksets)
		linkset->sctp.bundling = setup->bundling;
	LIST_EACH(linkset, pair->peers.tables.config->linksets) {
		linkset->sctp.bundling = setup->bundling;
		if (setup->peer_sack_every)
			linkset->sctp.sack_every = setup->peer_sack_every;
	}
	return pair_start(pair, why);
}

bool bench_relay(const struct relay_setup *setup, double seconds, struct relay_result *result,
		 struct sentence *why)
{
	struct traffic *traffic = must_allocate(1, sizeof(*traffic));
	struct pair pair;
	bool measured =
		start_pair(&pair, setup, &traffic->scenario, why) && pair_connect(&pair, why);

	if (measured) {
		traffic->source = plan_source(setup->plan);
		traffic->ported_share = setup->unported ? 0 : BENCH_PORTED_SHARE;
		traffic_start(traffic, pair.peers.worker, PEER_MEMORY);
		measured = measure_as_reader(setup, pair.node.dataplane, traffic, seconds, result);
		if (!measured)
			sentence_add(
				why,
				"of %lu messages, %lu came back right, %lu twice and %lu out of order",
				traffic->totals.sent, traffic->totals.right,
				traffic->totals.duplicated, traffic->totals.misordered);
		traffic_free(traffic);
	}
	pair_free(&pair);
	free(traffic);
	return measured;
}
