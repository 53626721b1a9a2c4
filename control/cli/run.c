/* sigport run */
#include "config/load.h"
#include "control/cli/commands.h"
#include "control/diagnosis/describe.h"
#include "control/diagnosis/gtt_counts.h"
#include "control/host/checks/doctor.h"
#include "control/host/placement.h"
#include "control/management/management.h"
#include "control/management/reloader.h"
#include "control/node/configurations.h"
#include "control/node/eal.h"
#include "control/node/node.h"
#include "control/node/tables.h"
#include "control/notify/notify.h"
#include "control/reports/status.h"
#include "control/support/outlet.h"
#include "lookup/memory.h"
#include "lookup/text.h"

#include <event2/event.h>
#include <rte_log.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#define POLL_INTERVAL_US 5000
#define SMALL_FOR_EVENTS (128UL << 10)
#define LAST_WORDS_SECONDS 2

static const int signals[] = { SIGTERM, SIGINT, SIGHUP, SIGUSR1 };

struct running {
	struct node node;
	struct event_base *base;
	bool json;
	struct outlet *totals;
	struct reloader *reloader;
	struct sources sources; /* of the first configuration, until it is kept */
};

static void print_totals(struct running *running, FILE *out)
{
	struct counters counters = dataplane_counters(running->node.dataplane);
	json_t *report = node_counters(&running->node);

	if (running->json) {
		print_json(out, report);
		return;
	}
	print_counters(out, &counters);
	print_origins(out, report);
	print_gtt_counts(out, report);
	json_decref(report);
}

/* The loop must not wait for the reader of standard output. */
static void queue_totals(struct running *running)
{
	struct text text = { 0 };
	FILE *out = text_open(&text);

	print_totals(running, out);
	fclose(out);
	if (!running->totals)
		running->totals = outlet_open(STDOUT_FILENO);
	if (!running->totals || !outlet_put(running->totals, text.data, text.len))
		log_line("the counters were not printed, since standard output is not read");
	free(text.data);
}

static void stop_reloading(struct running *running)
{
	pthread_mutex_lock(&running->node.lock);
	__atomic_store_n(&running->node.stopping, true, __ATOMIC_RELAXED);
	pthread_mutex_unlock(&running->node.lock);
	reloader_stop(running->reloader);
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
	struct running *running = context;

	(void)what;
	if (number == SIGHUP)
		reloader_ask(running->reloader);
	else if (number == SIGUSR1)
		queue_totals(running);
	else
		event_base_loopbreak(running->base);
}

static void on_timer(evutil_socket_t unused, short what, void *node)
{
	(void)unused;
	(void)what;
	node_poll(node);
}

static void announce(const struct running *running, const struct rtdb_usage *usage)
{
	const struct tables *tables = running->node.first;

	if (running->json)
		print_json(stdout, json_pack("{ss ss}", "node", tables->config->node.name, "state",
					     "ready"));
	else
		printf("%s is ready: workers %u, linksets %zu, numbers %zu, blocks %zu\n",
		       tables->config->node.name, tables->config->dataplane.workers,
		       tables->config->linksets.count, usage->keys[RTDB_NUMBERS], usage->blocks);
	fflush(stdout);
	sd_notify(false, "READY=1");
}

static bool serve(struct running *running)
{
	struct management *management;
	struct rtdb_usage usage;
	struct event *handlers[ARRAY_SIZE(signals) + 1];

	running->base = must_succeed(event_base_new());
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		handlers[i] =
			must_succeed(evsignal_new(running->base, signals[i], on_signal, running));
		event_add(handlers[i], NULL);
	}
	handlers[ARRAY_SIZE(signals)] =
		must_succeed(event_new(running->base, -1, EV_PERSIST, on_timer, &running->node));
	event_add(handlers[ARRAY_SIZE(signals)], &(struct timeval){ .tv_usec = POLL_INTERVAL_US });
	/* Its usage is read before any other thread can write to the RTDB. */
	usage = rtdb_usage(running->node.tables->rtdb);
	configurations_start(&running->node, &running->sources);
	sources_free(&running->sources);
	running->reloader = reloader_start(&running->node);
	management = management_start(running->base, &running->node);
	if (management) {
		memory_guard();
		telemetry_offer(running->node.dataplane);
		log_flush(LAST_WORDS_SECONDS);
		announce(running, &usage);
		event_base_dispatch(running->base);
		log_line("stopping");
		sd_notify(false, "STOPPING=1");
		telemetry_offer(NULL);
	}
	stop_reloading(running);
	if (management)
		management_stop(management);
	node_stop(&running->node);
	notify_stop_log();
	if (running->totals)
		outlet_flush(running->totals, LAST_WORDS_SECONDS);
	print_totals(running, stdout);
	for (size_t i = 0; i < ARRAY_SIZE(handlers); i++)
		event_free(handlers[i]);
	event_base_free(running->base);
	return management != NULL;
}

static void allow_many_sockets(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) == 0)
		setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files.rlim_max, files.rlim_max });
}

static void *allocate_for_json(size_t size)
{
	return must_resize(NULL, size, 1);
}

/* The loop must not wait for much, and libevent can do without: it then closes that connection. */
static void *resize_for_events(void *memory, size_t size)
{
	return size <= SMALL_FOR_EVENTS ? must_resize(memory, size, 1) : realloc(memory, size);
}

static void *allocate_for_events(size_t size)
{
	return resize_for_events(NULL, size);
}

/* Neither library copes everywhere with an allocation that fails. */
static void lend_allocator(void)
{
	json_set_alloc_funcs(allocate_for_json, free);
	event_set_mem_functions(allocate_for_events, resize_for_events, free);
}

static bool can_be_read_again(const char *path)
{
	struct stat file;

	return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

/*
 * Memory stays where it was first touched, so the NUMA node must be known before the tables and the
 * numbers are loaded. That takes a reading of the file of its own. Gives the node, or NO_NODE.
 */
static int prefer_memory_near_nics(const char *path)
{
	struct problems problems = { 0 };
	struct nics nics = { .node = NO_NODE };
	struct config *config;

	if (!memory_is_unplaced() || !can_be_read_again(path))
		return NO_NODE;
	config = config_load_without_tables(path, &problems);
	if (config && !problems.errors)
		nics_find(&nics, &this_host, &config->dataplane);
	config_free(config);
	problems_free(&problems);
	return nics.node != NO_NODE && prefer_memory_of(nics.node) ? nics.node : NO_NODE;
}

enum exit_status command_run(int argc, char **argv)
{
	struct running running = { .node = NODE_INITIALISER };
	struct node *node = &running.node;
	struct command_line line = {
		"sigport run",
		"-c FILE [--json] [-- EAL OPTIONS]",
		"Runs the node. SIGHUP reloads, SIGUSR1 prints the counters, SIGTERM drains and stops.",
		.flags = (const struct flag[]){ CONFIG_FLAG(&node->path),
						JSON_FLAG(&running.json),
						{ 0 } },
		.takes_eal_options = true,
	};
	struct sentence summary = { { 0 } };
	enum exit_status status;
	int numa_node;
	bool started;
	bool opened;

	if (!command_line_parse(&line, argc, argv, &status))
		return status;
	/* Neither a log reader that goes away nor a request that comes early may end the node. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	signal(SIGUSR1, SIG_IGN);
	allow_many_sockets();
	lend_allocator();
	numa_node = prefer_memory_near_nics(node->path);
	node->first = node->tables = tables_load_for_node(node->path, &running.sources);
	if (!node->tables) {
		sources_free(&running.sources);
		return EXIT_USAGE;
	}
	log_as_json(node->tables->config->events.as_json);
	if (!node_open_database(node)) {
		sources_free(&running.sources);
		node_free(node);
		return EXIT_FAILED;
	}
	started = eal_start(&(struct eal_plan){ .dataplane = &node->tables->config->dataplane,
						.options = line.eal_options,
						.option_count = line.eal_option_count },
			    &summary);
	log_line("%s", summary.text);
	if (numa_node != NO_NODE)
		log_line("memory comes from NUMA node %d, which has the NIC", numa_node);
	log_in_background();
	rte_openlog_stream(log_stream());
	opened = started && node_start(node);
	status = opened && serve(&running) ? EXIT_OK : EXIT_FAILED;
	sources_free(&running.sources);
	node_free(node);
	if (started)
		eal_stop();
	/* Only now are the hugepages that the EAL took free again. */
	if (!opened && can_be_read_again(node->path))
		doctor_log_problems(node->path);
	log_flush(LAST_WORDS_SECONDS);
	return status;
}
