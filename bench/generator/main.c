/* sigport-gen: paces the traffic and reports on it. */
#include "bench/generator/number_plan.h"
#include "bench/generator/number_sample.h"
#include "bench/generator/traffic.h"
#include "config/load.h"
#include "control/cli/command_line.h"
#include "control/diagnosis/describe.h"
#include "control/node/eal.h"
#include "control/node/tables.h"
#include "lookup/memory.h"

#include <inttypes.h>
#include <rte_cycles.h>
#include <signal.h>
#include <stdlib.h>

#define SEND_BURST 32
#define CONNECT_LIMIT SECONDS(30)
/* After the last link is up, its peer may still be holding traffic until that is acknowledged. */
#define SETTLE MILLISECONDS(100)
/* What has not come after this long without any progress is not waited for. */
#define PATIENCE SECONDS(3)
/* A linkset that has been down for this long is not coming back. */
#define DOWN_LIMIT SECONDS(10)
#define LINK_CHECK MILLISECONDS(100)

struct settings {
	const char *path;
	const char *device;
	double rate;
	double seconds;
	double ported_percent;
	int64_t type;
	int64_t count;
	int64_t window;
	int64_t shown;
	int64_t write_numbers;
	int64_t planned;
	bool answers;
	bool json;
};

struct run {
	const struct settings *settings;
	struct traffic traffic;
	struct histogram whole; /* `traffic.latency` holds only the present second */
	uint64_t started_cycles;
	usec_t started;
	usec_t progress_at;
	usec_t report_due;
	uint64_t progress;
	uint64_t right_at_report;
	uint64_t given_up;
	usec_t idle;	  /* in which it could neither send nor check */
	usec_t linked_at; /* when all linksets were last seen up */
	usec_t links_due;
	bool links_died;
};

static volatile sig_atomic_t interrupted;

static void on_signal(int number)
{
	interrupted = number;
}

static usec_t poll_once(struct run *run)
{
	struct worker *worker = run->traffic.worker;
	uint64_t progress;
	usec_t now = clock_now();

	if (!worker_poll(worker, now))
		worker_rest(worker);
	progress = run->traffic.totals.right + run->traffic.totals.wrong +
		   run->traffic.totals.answered;
	if (progress != run->progress)
		run->progress_at = now;
	run->progress = progress;
	return now;
}

static bool wait_for_links(struct run *run)
{
	usec_t deadline = clock_now() + CONNECT_LIMIT;

	while (!all_linksets_up(run->traffic.worker->dataplane))
		if (poll_once(run) > deadline || interrupted)
			return false;
	for (deadline = clock_now() + SETTLE; poll_once(run) < deadline;)
		continue;
	return true;
}

static double microseconds(uint64_t cycles)
{
	return (double)cycles * 1e6 / (double)rte_get_tsc_hz();
}

static double percentile(const struct histogram *histogram, double percent)
{
	return microseconds(histogram_percentile(histogram, percent));
}

static void end_second(struct run *run)
{
	histogram_merge(&run->whole, &run->traffic.latency);
	run->traffic.latency = (struct histogram){ 0 };
	run->right_at_report = run->traffic.totals.right;
}

static void report_second(struct run *run)
{
	const struct traffic *traffic = &run->traffic;

	fprintf(stderr,
		"%4" PRIu64 " s %10" PRIu64 " messages/s   wrong %" PRIu64 "   under way %" PRIu64
		"   latency p50 %.0f us, p99 %.0f us\n",
		(run->report_due - run->started) / SECONDS(1),
		traffic->totals.right - run->right_at_report, traffic->totals.wrong,
		traffic_under_way(traffic), percentile(&traffic->latency, 50),
		percentile(&traffic->latency, 99));
	end_second(run);
	run->report_due += SECONDS(1);
}

/* At a set rate, latency counts from when a message was due, so a stall cannot hide itself. */
static void send_due(struct run *run, usec_t now)
{
	const struct settings *settings = run->settings;
	struct traffic *traffic = &run->traffic;
	uint64_t window = settings->rate > 0 ? TRAFFIC_MEMORY / 2 : (uint64_t)settings->window;
	uint64_t cycles = rte_rdtsc();

	if (now > run->progress_at + PATIENCE) {
		run->given_up = traffic_under_way(traffic);
		run->progress_at = now;
	}
	for (unsigned i = 0; i < SEND_BURST && traffic->totals.sent < (uint64_t)settings->count;
	     i++) {
		uint64_t due = cycles;

		if (settings->rate > 0)
			due = run->started_cycles +
			      (uint64_t)((double)traffic->totals.sent / settings->rate *
					 (double)rte_get_tsc_hz());
		if (due > cycles || traffic_under_way(traffic) >= window + run->given_up ||
		    !traffic_send(traffic, due))
			return;
	}
}

static void watch_links(struct run *run, usec_t now)
{
	if (now < run->links_due)
		return;
	run->links_due = now + LINK_CHECK;
	if (all_linksets_up(run->traffic.worker->dataplane))
		run->linked_at = now;
	run->links_died = now > run->linked_at + DOWN_LIMIT;
}

static bool all_back(const struct traffic *traffic)
{
	return !traffic_under_way(traffic) &&
	       (!traffic->answers || traffic->totals.answered >= traffic->totals.right);
}

/* Returns the seconds from the first message sent to the last that came back. */
static double generate(struct run *run)
{
	const struct settings *settings = run->settings;
	usec_t now = clock_now();
	usec_t end = now + (usec_t)(settings->seconds * 1e6);

	run->started_cycles = rte_rdtsc();
	run->started = run->progress_at = run->linked_at = now;
	run->report_due = now + SECONDS(1);
	while (!interrupted && !run->links_died && now < end &&
	       run->traffic.totals.sent < (uint64_t)settings->count) {
		uint64_t done = run->traffic.totals.sent + run->progress;
		usec_t before = now;

		send_due(run, now);
		poll_once(run);
		now = clock_now();
		if (done == run->traffic.totals.sent + run->progress)
			run->idle += now - before;
		watch_links(run, now);
		if (now >= run->report_due)
			report_second(run);
	}
	for (end = now; !all_back(&run->traffic) && now < MAX_OF(end, run->progress_at) + PATIENCE;)
		now = poll_once(run);
	end_second(run);
	return (double)(MAX_OF(run->progress_at, end) - run->started) / 1e6;
}

static void shut_down(struct run *run)
{
	struct dataplane *dataplane = run->traffic.worker->dataplane;

	for (enum phase phase = PHASE_DRAINING; phase <= PHASE_STOPPED; phase++) {
		usec_t deadline = clock_now() + SECONDS(1);

		dataplane_enter(dataplane, phase);
		while (poll_once(run) < deadline && !dataplane_phase_done(dataplane))
			continue;
	}
}

static json_t *describe_carried(struct carried carried)
{
	return json_pack("{sI sI}", "messages", carried.messages, "octets", carried.octets);
}

static enum exit_status report_run(const struct run *run, double seconds)
{
	const struct traffic_totals *totals = &run->traffic.totals;
	uint64_t lost = traffic_under_way(&run->traffic) +
			(run->traffic.answers ? totals->right - totals->answered : 0);
	uint64_t retransmitted =
		run->traffic.worker->reporter.counters.reasons[REASON_SCTP_RETRANSMITTED];
	double rate = (double)totals->right / MAX_OF(seconds, 1e-6);
	const struct histogram *latency = &run->whole;

	if (run->settings->json)
		print_json(
			stdout,
			json_pack("{sf sf sf sI sI sI sI sI sI sI sI sI so so s{sf sf sf sf sf}}",
				  "seconds", seconds, "rate", rate, "idle_seconds",
				  (double)run->idle / 1e6, "sent", totals->sent, "right",
				  totals->right, "ported", totals->ported, "answered",
				  totals->answered, "lost", lost, "wrong", totals->wrong,
				  "duplicated", totals->duplicated, "misordered",
				  totals->misordered, "retransmitted", retransmitted, "to_node",
				  describe_carried(totals->to_node), "from_node",
				  describe_carried(totals->from_node), "latency_us", "p50",
				  percentile(latency, 50), "p90", percentile(latency, 90), "p99",
				  percentile(latency, 99), "p99.9", percentile(latency, 99.9),
				  "max", microseconds(latency->max)));
	else
		printf("%.0f messages/s over %.1f s\nsent %" PRIu64 ", right %" PRIu64
		       " (ported %" PRIu64 "), lost %" PRIu64 ", wrong %" PRIu64
		       ", duplicated %" PRIu64 ", out of order %" PRIu64
		       "\nlatency p50 %.1f us, p90 %.1f us, p99 %.1f us, p99.9 %.1f us, max %.1f us\n",
		       rate, seconds, totals->sent, totals->right, totals->ported, lost,
		       totals->wrong, totals->duplicated, totals->misordered,
		       percentile(latency, 50), percentile(latency, 90), percentile(latency, 99),
		       percentile(latency, 99.9), microseconds(latency->max));
	return lost || totals->wrong || totals->duplicated || totals->misordered || !totals->right
		       ? EXIT_FAILED
		       : EXIT_OK;
}

static enum exit_status send_and_report(const struct command_line *line, struct run *run)
{
	double seconds = generate(run);

	run->links_died |= !all_linksets_up(run->traffic.worker->dataplane);
	if (run->links_died)
		complain(line, EXIT_FAILED, "a linkset went down and did not come back");
	return report_run(run, seconds) == EXIT_OK && !run->links_died ? EXIT_OK : EXIT_FAILED;
}

static enum exit_status play(const struct command_line *line, struct run *run, struct tables *peers)
{
	struct eal_plan plan = { &peers->config->dataplane, true, 0, line->eal_options,
				 line->eal_option_count };
	struct sentence why = { { 0 } };
	struct dataplane *dataplane;
	enum exit_status status;

	if (!eal_start(&plan, &why))
		return complain(line, EXIT_FAILED, "%s", why.text);
	dataplane = dataplane_create(peers, &why);
	if (!dataplane) {
		eal_stop();
		return complain(line, EXIT_FAILED, "%s", why.text);
	}
	signal(SIGPIPE, SIG_IGN);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	traffic_start(&run->traffic, dataplane->workers[0], TRAFFIC_MEMORY);
	if (wait_for_links(run))
		status = send_and_report(line, run);
	else
		status = complain(
			line, EXIT_FAILED,
			"the linksets did not all come up; is the node running, and is --device wired to it?");
	shut_down(run);
	traffic_free(&run->traffic);
	dataplane_free(dataplane);
	eal_stop();
	return status;
}

static enum exit_status prepare_and_play(const struct command_line *line,
					 const struct settings *settings, struct tables *tables)
{
	const struct traffic_type *type = &traffic_types[settings->type];
	struct run *run = must_allocate(1, sizeof(*run));
	struct sentence why = { { 0 } };
	struct number_plan plan =
		number_plan(tables->config->stpopts.defcc, (uint64_t)settings->planned);
	struct number_sample sample = { 0 };
	enum exit_status status;

	if (!plan.ported)
		number_sample_take(&sample, tables, type);
	run->settings = settings;
	run->traffic = (struct traffic){ .source = plan.ported ? plan_source(&plan)
							       : sample_source(&sample),
					 .ported_share = settings->ported_percent / 100,
					 .answers = settings->answers,
					 .shown = (uint64_t)settings->shown };
	if (!scenario_from(&run->traffic.scenario, tables->config, type, &why) ||
	    !config_mirror(tables->config, settings->device, &why))
		status = complain(line, EXIT_USAGE, "%s", why.text);
	else if (settings->ported_percent > 0 && !sample.ported.count && !plan.ported)
		status = complain(
			line, EXIT_USAGE,
			"the database has no ported number that the service would look up; add some, or use --ported 0");
	else if (settings->answers && (type->kind != QUERY_IDP || type->ported != REWRITTEN))
		status = complain(line, EXIT_USAGE, "--answer is for --traffic idp and idp-both");
	else if (settings->answers && !run->traffic.scenario.sender_reachable)
		status = complain(line, EXIT_USAGE,
				  "--answer needs a translation that leads to the MSC");
	else
		status = play(line, run, tables);
	number_sample_free(&sample);
	free(run);
	return status;
}

/* The file that is being written may be the one that the configuration loads, so that is not read.
 */
static enum exit_status write_numbers(const struct command_line *line,
				      const struct settings *settings)
{
	struct problems problems = { 0 };
	struct config *config = config_load(settings->path, &problems);
	enum exit_status status = problems.errors ? EXIT_USAGE : EXIT_OK;

	problems_print(&problems, stderr);
	if (status == EXIT_OK) {
		struct number_plan plan =
			number_plan(config->stpopts.defcc, (uint64_t)settings->write_numbers);

		plan_write_csv(&plan, stdout);
		if (fflush(stdout) != 0 || ferror(stdout))
			status = complain(line, EXIT_FAILED, "standard output: %m");
	}
	problems_free(&problems);
	config_free(config);
	return status;
}

int main(int argc, char **argv)
{
	struct settings settings = { .ported_percent = 30, .window = 512 };
	/* clang-format off */
	const struct flag flags[] = {
		{ "config", 'c', "FILE", "The node's configuration. Its peers are played.",
		  .required = true, .text = &settings.path },
		{ "traffic", 't', "TYPE", "idp (the default), idp-both, idp-connect, sri, sri-sm, ati, inp, mo-sms, gflex, locreq, smsreq, smdpp, iar or npreq.",
		  .integer = &settings.type, .choices = traffic_names },
		{ "device", 'd', "DEVICE", "The DPDK device wired to the node; \";\" between several. Memif needs none.",
		  .text = &settings.device },
		{ "rate", 'r', "N", "Messages a second, as in 500k. By default, flat out.",
		  .real = &settings.rate, .max = 1000000000 },
		{ "seconds", 's', "N", "How long to send. By default 10, or until --count.",
		  .real = &settings.seconds, .max = 1000000 },
		{ "count", 'n', "N", "Stop after this many messages.",
		  .integer = &settings.count, .min = 1, .max = 1000000000000 },
		{ "ported", 'p', "PERCENT", "The share of calls to ported numbers (30).",
		  .real = &settings.ported_percent, .max = 100 },
		{ "window", 'w', "N", "Flat out, the most messages under way (512).",
		  .integer = &settings.window, .min = 1, .max = TRAFFIC_MEMORY / 2 },
		{ "answer", 0, NULL, "The SCP answers each InitialDP, through the node.", .is_set = &settings.answers },
		{ "show", 0, "N", "Print the first N called numbers, before and after.",
		  .integer = &settings.shown, .max = 1000 },
		{ "json", 0, NULL, "Report in JSON.", .is_set = &settings.json },
		{ "plan", 0, "N", "The database is that of --write-numbers N. Call all its numbers, not a sample.",
		  .integer = &settings.planned, .min = 1, .max = PLAN_MAX_NUMBERS },
		{ "write-numbers", 0, "N", "Send nothing; write a CSV file of N made-up ported numbers.",
		  .integer = &settings.write_numbers, .min = 1, .max = PLAN_MAX_NUMBERS },
		{ 0 },
	};
	/* clang-format on */
	struct command_line line = {
		"sigport-gen", "-c FILE [OPTIONS] [-- EAL OPTIONS]",
		"Plays the peers of a running node, and checks every message that comes back.",
		flags, .takes_eal_options = true
	};
	enum exit_status status;
	struct tables *tables;

	if (!command_line_parse(&line, argc, argv, &status))
		return status;
	if (settings.write_numbers)
		return write_numbers(&line, &settings);
	/* Even a count has an end: ten minutes past what its rate would take. */
	if (settings.seconds == 0)
		settings.seconds =
			!settings.count
				? 10
				: 600 + (settings.rate > 0 ? (double)settings.count / settings.rate
							   : 0);
	if (!settings.count)
		settings.count = INT64_MAX;
	tables = settings.planned ? tables_load_for_node(settings.path, NULL)
				  : tables_load_or_complain(settings.path);
	if (!tables)
		return EXIT_USAGE;
	status = prepare_and_play(&line, &settings, tables);
	tables_free(tables);
	return status;
}
