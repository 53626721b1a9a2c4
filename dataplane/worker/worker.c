/* A worker's loop, and the wiring of its layers to each other. */
#include "dataplane/engine/engine.h"
#include "dataplane/links/m2pa/m2pa_link.h"
#include "dataplane/links/m3ua/m3ua_link.h"
#include "dataplane/worker/egress.h"
#include "dataplane/worker/handoff.h"
#include "dataplane/worker/ledgers.h"
#include "lookup/memory.h"

#include <rte_rcu_qsbr.h>
#include <stdlib.h>
#include <unistd.h>

#define TICK MILLISECONDS(1)
/* A worker that polls its ports asks the kernel about idle sockets only this often. */
#define SOCKET_INTERVAL 25
#define MANY_LINKS 64
#define EVENT_RING_BYTES (1UL << 20)

/* Then their state does not stay in the cache, and a burst asks for it ahead, so that the misses
 * overlap. */
static bool has_many_links(const struct worker *worker)
{
	return UNLIKELY(worker->links.connected > MANY_LINKS);
}

static void send_one(struct worker *worker, uint16_t linkset, const struct msu *msu, bool rerouting)
{
	if (!(UNLIKELY(rerouting) && egress_keep_back(worker, msu)))
		egress_send(worker, linkset, msu);
}

static OUT_OF_LINE void send_later_segments(struct worker *worker, const struct message *message,
					    bool rerouting)
{
	struct bytes rest = message->later_segments;

	for (struct msu msu = message->msu; next_segment(&rest, &msu);) {
		send_one(worker, message->egress, &msu, rerouting);
		if (message->translation)
			tally_add(&message->translation->tallies[OUTBOUND], &msu, 1);
	}
}

/* One that was reassembled counts as the segments that came. */
static void account_translation(const struct message *message)
{
	struct tally *tallies = message->translation->tallies;

	tally_add(&tallies[OUTBOUND], &message->msu, 1);
	if (UNLIKELY(message->joined != NULL))
		for (unsigned i = 0; i < message->joined->count; i++)
			tally_add(&tallies[INBOUND], &segment_at(message->joined, i)->msu, 1);
	else
		tally_add(&tallies[INBOUND], &message->received, 1);
}

static void send_message(struct worker *worker, const struct message *message, bool rerouting)
{
	if (!message_leaves(message))
		return;
	if (message->translation)
		account_translation(message);
	send_one(worker, message->egress, &message->msu, rerouting);
	if (UNLIKELY(message->later_segments.len))
		send_later_segments(worker, message, rerouting);
}

static OUT_OF_LINE void send_copies(struct worker *worker, const struct message *message,
				    bool rerouting)
{
	for (const struct message *copy = message->copy; copy; copy = copy->copy)
		send_message(worker, copy, rerouting);
}

static void send_result(struct worker *worker, const struct message *message, bool rerouting)
{
	send_message(worker, message, rerouting);
	if (UNLIKELY(message->copy))
		send_copies(worker, message, rerouting);
}

/* Sends on the segments whose reassembly is given up, which with `all` is every one. */
static void release_segments(struct worker *worker, bool all)
{
	struct message message;

	engine_expire(&worker->engine, all);
	message.trace = NULL;
	while (!segment_store_is_empty(worker->engine.held) && (all || handoff_has_room(worker)) &&
	       (worker->tap ? tap_release(worker->tap, &worker->engine, &message)
			    : engine_release(&worker->engine, &message))) {
		recorder_offer(&worker->recorder, &worker->engine, &message, 1);
		send_result(worker, &message, egress_is_rerouting(worker));
	}
}

static FAST_PATH void process(void *context, struct message *messages, unsigned count)
{
	struct worker *worker = context;
	bool rerouting;

	if (UNLIKELY(worker->process)) {
		worker->process(worker->process_context, messages, count);
		return;
	}
	sampler_offer(&worker->sampler, messages, count, worker->links.now);
	if (UNLIKELY(worker->tap))
		tap_process(worker->tap, &worker->engine, messages, count);
	else
		engine_process(&worker->engine, messages, count);
	recorder_offer(&worker->recorder, &worker->engine, messages, count);
	if (has_many_links(worker))
		link_prefetch_for_sending(&worker->links, messages, count);
	rerouting = egress_is_rerouting(worker);
	for (const struct message *message = messages; message < messages + count; message++) {
		send_result(worker, message, rerouting);
		if (UNLIKELY(message->reason == REASON_SUBSYSTEM_OFFLINE))
			subsystems_answer_offline(&worker->subsystems, &message->received,
						  worker->links.now);
	}
}

static struct transport *connect_link(void *context, const struct linkset_config *linkset,
				      const struct link_config *link)
{
	struct worker *worker = context;

	if (link->transport != TRANSPORT_DPDK)
		return socket_transport_create(&worker->sockets, link, &linkset->sctp);
	worker->spins = true;
	return sctp_transport_create(&worker->sctp, &worker->dataplane->config->dataplane, link,
				     &linkset->sctp);
}

static FAST_PATH void receive_packets(void *context, const struct net_packet *packets,
				      unsigned count)
{
	struct worker *worker = context;
	const struct binding *bindings[NET_BURST];

	for (unsigned i = 0; i < count; i++)
		bindings[i] = sctp_directory_find(&worker->dataplane->directory, &packets[i]);
	if (has_many_links(worker))
		for (unsigned i = 0; i < count; i++)
			if (bindings[i] && bindings[i]->worker == worker->id)
				link_prefetch_for_receiving(sctp_prefetch(bindings[i]));
	for (unsigned i = 0; i < count; i++)
		if (bindings[i] && bindings[i]->worker != worker->id)
			hand_packet(worker, bindings[i], &packets[i]);
		else
			sctp_input(&worker->sctp, bindings[i], &packets[i]);
}

static void follow_device(void *context, const struct device *device)
{
	struct worker *worker = context;

	sctp_follow_device(&worker->sctp, device);
}

void worker_init(struct worker *worker)
{
	static const struct net_owner net_owner = { receive_packets, hand_frames, follow_device };
	static const struct link_owner link_owner = {
		process,
		egress_reroute,
		egress_send,
		connect_link,
		{ [PROTOCOL_M3UA] = &m3ua_adaptation, [PROTOCOL_M2PA] = &m2pa_adaptation },
	};
	struct dataplane *dataplane = worker->dataplane;
	const struct config *config = dataplane->config;

	worker->reporter.events = record_ring_create(EVENT_RING_BYTES);
	ledgers_init(worker);
	worker->sampler.ring = record_ring_create(SAMPLER_RING_BYTES);
	for (unsigned from = 0; from < dataplane->worker_count; from++)
		if (from != worker->id)
			worker->from[from] = record_ring_create(HANDOFF_RING_BYTES);
	block_pool_init(&worker->pool, (size_t)config->dataplane.queue_memory_mb << 20);
	worker->rerouting.waiting.pool = &worker->pool;
	engine_init(&worker->engine, *dataplane->tables, &worker->reporter, worker->id);
	worker->engine.status = &dataplane->status;

	worker->net.network = &dataplane->network;
	worker->net.reporter = &worker->reporter;
	worker->net.owner = &net_owner;
	worker->net.context = worker;
	worker->net.worker = worker->id;
	sctp_stack_init(&worker->sctp, &worker->net, &worker->pool, &dataplane->directory);
	for (unsigned i = 0; i < dataplane->network.device_count; i++)
		worker->spins |= worker->id < dataplane->network.devices[i].queues;
	socket_stack_init(&worker->sockets, &worker->reporter, &worker->pool,
			  &dataplane->listeners);
	worker->subsystems = (struct subsystem_manager){
		&worker->engine, egress_send, worker,
		.announced = worker->id ? NULL : must_allocate(1, sizeof(struct status_map))
	};

	worker->links.owner = &link_owner;
	worker->links.context = worker;
	worker->links.reporter = &worker->reporter;
	worker->links.status = &dataplane->status;
	worker->links.pool = &worker->pool;
	worker->links.config = config;
	link_layer_start(&worker->links, worker->id);
}

void worker_free(struct worker *worker)
{
	link_layer_free(&worker->links);
	sctp_stack_free(&worker->sctp);
	socket_stack_free(&worker->sockets);
	free(worker->subsystems.announced);
	engine_free(&worker->engine);
	block_pool_free(&worker->pool);
	for (unsigned from = 0; from < MAX_WORKERS; from++)
		free(worker->from[from]);
	free(worker->reporter.events);
	free(worker->sampler.ring);
	ledgers_free(worker);
}

static void follow_phase(struct worker *worker)
{
	enum phase phase = __atomic_load_n(&worker->dataplane->phase, __ATOMIC_ACQUIRE);
	bool done;

	release_segments(worker, phase != PHASE_RUNNING);
	if (phase == PHASE_RUNNING)
		return;
	while (worker->phase < phase) {
		static void (*const steps[])(
			struct link_layer *) = { [PHASE_DRAINING] = link_layer_refuse,
						 [PHASE_CLOSING] = link_layer_close,
						 [PHASE_STOPPED] = link_layer_abort };

		egress_let_go(worker, worker->phase >= PHASE_DRAINING);
		steps[++worker->phase](&worker->links);
	}
	done = phase == PHASE_DRAINING
		       ? link_layer_drained(&worker->links) && !worker->rerouting.waiting.front
		       : !worker->links.connected;
	__atomic_store_n(&worker->phase_done, done && handoff_drained(worker) ? phase : phase - 1,
			 __ATOMIC_RELEASE);
}

/* While another worker is behind with what it was handed, frames wait in the NIC. */
static unsigned receive(struct worker *worker)
{
	unsigned work = handoff_take(worker);

	for (unsigned device = 0;
	     device < worker->dataplane->network.device_count && handoff_has_room(worker);
	     device++) {
		work += net_receive(&worker->net, device);
		link_layer_flush(&worker->links);
		net_release(&worker->net);
	}
	if (!handoff_has_room(worker))
		return work + 1;
	sctp_resume(&worker->sctp);
	if (!worker->spins ||
	    (worker->sockets.connections && worker->sockets.now >= worker->sockets_due)) {
		unsigned ready = sockets_receive(&worker->sockets);

		worker->sockets_due = worker->sockets.now + (ready ? 0 : SOCKET_INTERVAL);
		link_layer_flush(&worker->links);
		work += ready;
	}
	return work;
}

bool worker_poll(struct worker *worker, usec_t now)
{
	const struct tables *tables = __atomic_load_n(&worker->dataplane->tables, __ATOMIC_ACQUIRE);
	unsigned work;

	worker->engine.config = worker->links.config = tables->config;
	worker->engine.rtdb = tables->rtdb;
	worker->tap = __atomic_load_n(&worker->dataplane->tap, __ATOMIC_ACQUIRE);
	worker->engine.now = worker->net.now = worker->links.now = worker->sockets.now = now;

	ledgers_turn_if_asked(worker);
	work = receive(worker);
	if (now >= worker->tick_due) {
		worker->tick_due = now + TICK;
		net_tick(&worker->net);
		sctp_tick(&worker->sctp);
		sockets_tick(&worker->sockets);
		subsystems_tick(&worker->subsystems, now);
		follow_phase(worker);
	}
	link_layer_flush(&worker->links);
	link_layer_poll(&worker->links);
	if (UNLIKELY(worker->rerouting.waiting.front != NULL))
		egress_let_go(worker, false);
	link_layer_flush(&worker->links);
	if (has_many_links(worker))
		sctp_prefetch_for_flush(&worker->sctp);
	sctp_flush(&worker->sctp);
	net_flush(&worker->net);
	sockets_flush(&worker->sockets);
	handoff_wake(worker);
	return work || worker->sctp.awake || worker->net.backed_up;
}

/*
 * With no association up anywhere, there is nothing to hurry for. Staying out of the driver then
 * matters too: memif unmaps its rings under a polling thread when its peer disconnects.
 */
void worker_rest(struct worker *worker)
{
	const struct dataplane *dataplane = worker->dataplane;
	usec_t pause = dataplane->config->dataplane.idle_sleep_us;
	size_t connected = 0;

	if (!worker->spins) {
		handoff_sleep(worker, worker->links.paused || worker->links.unsettled ? 1 : 5);
		return;
	}
	for (unsigned id = 0; id < dataplane->worker_count && !connected; id++)
		connected =
			__atomic_load_n(&dataplane->workers[id]->links.connected, __ATOMIC_RELAXED);
	if (pause || !connected)
		usleep((useconds_t)(connected ? pause : MAX_OF(pause, TICK)));
}

static void note_busy_poll(struct vitals *vitals, usec_t took, uint64_t messages)
{
	unsigned bucket = took > 1 ? 64 - (unsigned)__builtin_clzll(took - 1) : 0;

	counter_add(&vitals->busy_us, took);
	counter_add(&vitals->latency_us, took * messages);
	counter_add(&vitals->latencies[MIN_OF(bucket, LATENCY_BUCKETS - 1)], messages);
}

static void stand_still(struct worker *worker)
{
	struct dataplane *dataplane = worker->dataplane;

	__atomic_fetch_add(&dataplane->paused, 1, __ATOMIC_RELEASE);
	while (__atomic_load_n(&dataplane->pausing, __ATOMIC_ACQUIRE))
		usleep(PAUSE_POLL_US);
	__atomic_fetch_sub(&dataplane->paused, 1, __ATOMIC_RELEASE);
}

int worker_main(void *argument)
{
	struct worker *worker = argument;
	struct rte_rcu_qsbr *readers = worker->dataplane->readers;
	const uint64_t *messages = &worker->reporter.counters.measurements[MEASURE_MESSAGES_IN];

	rte_rcu_qsbr_thread_register(readers, worker->id);
	rte_rcu_qsbr_thread_online(readers, worker->id);
	while (worker->phase != PHASE_STOPPED) {
		uint64_t before = *messages;
		usec_t start = clock_now();
		bool busy = worker_poll(worker, start);

		rte_rcu_qsbr_quiescent(readers, worker->id);
		counter_add(&worker->vitals.polls, 1);
		if (busy)
			note_busy_poll(&worker->vitals, clock_now() - start, *messages - before);
		else
			worker_rest(worker);
		if (UNLIKELY(__atomic_load_n(&worker->dataplane->pausing, __ATOMIC_RELAXED)))
			stand_still(worker);
	}
	rte_rcu_qsbr_thread_offline(readers, worker->id);
	rte_rcu_qsbr_thread_unregister(readers, worker->id);
	return 0;
}
