#include "control/node/node.h"

#include "control/diagnosis/describe.h"
#include "control/diagnosis/gtt_counts.h"
#include "control/node/conditions.h"
#include "control/node/tables.h"
#include "control/numbers/upstream/upstream.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "dataplane/worker/ledgers.h"
#include "lookup/memory.h"

#include <rte_launch.h>
#include <rte_lcore.h>
#include <rte_rcu_qsbr.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#define DRAIN_LIMIT SECONDS(3)
#define DATABASE_WAIT_SECONDS 3
/* For the adjacent nodes to move the traffic of the capability point codes to the mate. */
#define HANDOVER MILLISECONDS(500)
#define CLOSE_LIMIT SECONDS(1)
/* A message may be on its way between two workers while both look idle, so they are asked again. */
#define QUIET_ROUNDS 5
#define WATCH_SECONDS 1.0
#define ALARM_SECONDS 0.2
#define LEDGER_SECONDS 0.25
/* What a slower worker has counted goes into the next booking. */
#define LEDGER_WAIT_SECONDS 0.1

bool node_open_database(struct node *node)
{
	const struct database_config *config = &node->first->config->database;
	struct sentence why = { { 0 } };
	bool busy = config->path;

	/* A `sigport db` command that found no node may be in the middle of its work. */
	for (double end = clock_seconds() + DATABASE_WAIT_SECONDS; busy && clock_seconds() < end;) {
		why.text[0] = '\0';
		node->database = with_upstream(database_open(config, true, &busy, &why));
		if (busy)
			usleep(MILLISECONDS(50));
	}
	if (node->database)
		node->level_at_start = database_level(node->database);
	if (!config->path ||
	    (node->database && database_serve(node->database, node->tables->rtdb, &why)))
		return true;
	log_line("%s", why.text);
	return false;
}

static void watch_upstream(struct node *node)
{
	static const char *const news[] = {
		[STANDING_SERVING] = "the numbers are current; the services are back",
		[STANDING_STALE] = "the numbers are too old; the services go offline",
		[STANDING_EMPTY] =
			"there are no numbers from the upstream yet; the services take no traffic",
	};
	struct network_status *status = &node->dataplane->status;
	struct upstream_view view =
		node->database ? upstream_view(node->database) : (struct upstream_view){ 0 };
	enum standing standing = view.awaits_first ? STANDING_EMPTY
				 : view.past_limit ? STANDING_STALE
						   : STANDING_SERVING;

	if (standing != node_standing(status))
		log_line("%s", news[standing]);
	set_node_standing(status, standing);
}

static bool open_access(struct node *node)
{
	const struct management_config *config = &node->first->config->management;
	struct problems problems = { 0 };
	struct credentials *credentials = credentials_read(config, node->path, &problems);

	log_problems(&problems);
	problems_free(&problems);
	node->access = credentials ? access_create(credentials) : NULL;
	node->audit_log = audit_log_open(config->history, config->audit_mb);
	return credentials;
}

static struct instant this_instant(void)
{
	return (struct instant){ time(NULL), clock_seconds() };
}

static void start_measuring(struct node *node)
{
	const struct config *config = node->tables->config;

	measurements_start(&node->measurements, config->management.history, &config->measurements,
			   this_instant());
	node->dataplane->read_ledger = measurements_read_ledger;
	node->dataplane->ledger_context = &node->measurements;
}

bool node_start(struct node *node)
{
	struct sentence why = { { 0 } };
	unsigned lcore = UINT32_MAX;

	node->log.never_waits = true;
	if (!open_access(node) ||
	    !event_log_keep_copies(&node->log, node->tables->config->events.capture))
		return false;
	node->dataplane = dataplane_create(node->tables, &why);
	if (!node->dataplane) {
		log_line("%s", why.text);
		return false;
	}
	node->linked = node->tables;
	node->started = time(NULL);
	node->watched_at = node->pulse.taken_at = clock_seconds();
	node->log.failed = json_array();
	start_measuring(node);
	rtdb_share(node->tables->rtdb, node->dataplane->readers);
	record_keeper_follow(&node->records, node->dataplane, &node->tables->config->records);
	watch_upstream(node);
	node->ports = port_watch_start(node->dataplane);
	for (unsigned id = 0; id < node->dataplane->worker_count; id++) {
		lcore = rte_get_next_lcore(lcore, true, false);
		rte_eal_remote_launch(worker_main, node->dataplane->workers[id], lcore);
	}
	return true;
}

void node_drain(struct node *node)
{
	for (unsigned id = 0; id < node->dataplane->worker_count; id++)
		event_log_drain(&node->log, node->dataplane->workers[id]->reporter.events,
				node->tables->config);
	recent_drain(&node->recent, node->dataplane, node->tables->config);
	tracing_poll(&node->tracing, node->dataplane);
}

json_t *node_counters(const struct node *node)
{
	struct counters counters = dataplane_counters(node->dataplane);
	json_t *report = describe_counters(&counters);

	for (unsigned id = 0; id < node->dataplane->worker_count; id++)
		describe_origins(report, &node->dataplane->workers[id]->reporter.origins);
	describe_gtt_counts(report, node->tables->config);
	return report;
}

void node_measure(struct node *node)
{
	if (node->dataplane->phase == PHASE_STOPPED)
		ledgers_seize(node->dataplane);
	else
		ledgers_settle(node->dataplane, LEDGER_WAIT_SECONDS);
	measurements_book(&node->measurements, this_instant(), node_counters(node));
}

static void save_measurements(struct node *node, bool is_last)
{
	node_measure(node);
	measurements_save(&node->measurements, &node->tables->config->measurements, is_last);
	node->reloads_at_save = node->reloads.done;
}

/* A reload may have named another folder, or other limits. */
static void keep_measuring(struct node *node, double now)
{
	if (now >= node->ledgers_due) {
		node->ledgers_due = now + LEDGER_SECONDS;
		ledgers_ask(node->dataplane);
	}
	if (measurements_due(&node->measurements, this_instant()) ||
	    node->reloads_at_save != node->reloads.done)
		save_measurements(node, false);
}

bool node_is_healthy(const struct node *node)
{
	return !__atomic_load_n(&node->pulse.has_stopped, __ATOMIC_RELAXED);
}

struct budget node_budget(const struct node *node, bool on_database)
{
	const struct management_config *config = &node->first->config->management;

	return (struct budget){ (size_t)config->memory_mb << 20,
				.seconds = on_database ? config->import_seconds
						       : config->request_seconds };
}

static void take_pulse(struct node *node, double now)
{
	struct pulse *pulse = &node->pulse;
	bool has_stopped = false;

	for (unsigned id = 0; id < node->dataplane->worker_count; id++) {
		uint64_t polls = worker_vitals(node->dataplane->workers[id]).polls;

		has_stopped |= polls == pulse->polls[id];
		pulse->polls[id] = polls;
	}
	pulse->taken_at = now;
	__atomic_store_n(&pulse->has_stopped, has_stopped, __ATOMIC_RELAXED);
	if (!has_stopped)
		sd_notify(false, "WATCHDOG=1");
	__atomic_store_n(&pulse->short_of_memory,
			 !memory_renew_reserve() || !memory_has_room_for(0), __ATOMIC_RELAXED);
}

static void watch_workers(struct node *node, double now)
{
	for (unsigned id = 0; id < node->dataplane->worker_count; id++) {
		struct vitals vitals = worker_vitals(node->dataplane->workers[id]);
		struct worker_watch *watch = &node->workers[id];
		double busy = (double)(vitals.busy_us - watch->last.busy_us) / 1e6;

		*watch = (struct worker_watch){ vitals, MIN_OF(busy / (now - node->watched_at), 1),
						vitals.polls == watch->last.polls };
	}
	node->watched_at = now;
}

static void watch_alarms(struct node *node, double now)
{
	if (now < node->alarms_due)
		return;
	node->alarms_due = now + ALARM_SECONDS;
	alarms_follow(&node->alarms, node_conditions(node));
}

void node_poll(struct node *node)
{
	double now = clock_seconds();

	if (!__atomic_load_n(&node->stopping, __ATOMIC_RELAXED) &&
	    now >= node->pulse.taken_at + WATCH_SECONDS)
		take_pulse(node, now);
	/* A reload that waits for a stalled worker has the lock, and must not stop this loop. */
	if (pthread_mutex_trylock(&node->lock))
		return;
	node_drain(node);
	capturing_poll(&node->capturing, node->dataplane);
	record_keeper_poll(node->records, node->dataplane);
	if (!node->stopping && now >= node->watched_at + WATCH_SECONDS)
		watch_workers(node, now);
	if (!node->stopping) {
		watch_upstream(node);
		watch_alarms(node, now);
	}
	keep_measuring(node, now);
	pthread_mutex_unlock(&node->lock);
}

void node_enter(struct node *node)
{
	pthread_mutex_lock(&node->lock);
	rte_rcu_qsbr_thread_register(node->dataplane->readers, node->dataplane->worker_count);
	rte_rcu_qsbr_thread_online(node->dataplane->readers, node->dataplane->worker_count);
}

void node_leave(struct node *node)
{
	rte_rcu_qsbr_thread_offline(node->dataplane->readers, node->dataplane->worker_count);
	pthread_mutex_unlock(&node->lock);
}

void node_release(struct node *node, struct tables *tables)
{
	if (tables && tables != node->first && tables != node->linked && tables != node->tables)
		tables_free(tables);
}

static void pass_through(struct node *node, enum phase phase, usec_t limit)
{
	usec_t deadline = clock_now() + limit;

	dataplane_enter(node->dataplane, phase);
	for (unsigned quiet = 0; quiet < QUIET_ROUNDS && clock_now() < deadline;) {
		usleep(MILLISECONDS(2));
		node_poll(node);
		quiet = dataplane_phase_done(node->dataplane) ? quiet + 1 : 0;
	}
}

static void hand_over(struct node *node)
{
	struct network_status *status = &node->dataplane->status;
	bool shares = false;

	LIST_EACH(destination, node->tables->config->destinations)
		shares |= destination->kind >= DESTINATION_CAPABILITY_POINT_CODE;
	if (!shares || node_standing(status) != STANDING_SERVING)
		return;
	set_node_standing(status, STANDING_LEAVING);
	usleep(HANDOVER);
}

void node_stop(struct node *node)
{
	tracing_stop(&node->tracing, node->dataplane);
	capturing_stop(&node->capturing, node->dataplane);
	hand_over(node);
	pass_through(node, PHASE_DRAINING, DRAIN_LIMIT);
	pass_through(node, PHASE_CLOSING, CLOSE_LIMIT);
	dataplane_enter(node->dataplane, PHASE_STOPPED);
	rte_eal_mp_wait_lcore();
	node_poll(node);
	save_measurements(node, true);
}

void node_free(struct node *node)
{
	record_keeper_stop(node->records);
	port_watch_stop(node->ports);
	database_close(node->database);
	event_log_close(&node->log, node->tables->config);
	if (node->tables->rtdb)
		rtdb_share(node->tables->rtdb, NULL);
	if (node->dataplane)
		dataplane_free(node->dataplane);
	access_free(node->access);
	audit_log_close(node->audit_log);
	json_decref(node->in_force.record);
	recent_free(&node->recent);
	alarms_free(&node->alarms);
	measurements_free(&node->measurements);
	json_decref(node->tracing.messages);
	capturing_free(&node->capturing);
	if (node->tables != node->first && node->tables != node->linked)
		tables_free(node->tables);
	if (node->linked && node->linked != node->first)
		tables_free(node->linked);
	tables_free(node->first);
}
