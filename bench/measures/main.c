/* sigport-bench: takes the samples for one size of database, and writes them as JSON for run.py. */
#include "bench/measures/sampling.h"
#include "config/load.h"
#include "control/diagnosis/describe.h"
#include "control/node/eal.h"

enum subject {
	SUBJECT_ALL,
	SUBJECT_RELAY,
	SUBJECT_PROVISIONING,
	SUBJECT_CAPACITY,
	SUBJECT_SCALE,
	SUBJECT_TRANSPORT,
	SUBJECT_ONCE,
};

static const char *const subject_names[] = { "all",   "relay",	   "provisioning", "capacity",
					     "scale", "transport", "once",	   NULL };

static enum exit_status take_samples(struct bench *bench, const struct config *config,
				     enum subject subject)
{
	struct eal_plan plan = { &config->dataplane, true, 64UL << 20, bench->line->eal_options,
				 bench->line->eal_option_count };
	struct sentence why = { { 0 } };
	enum exit_status status;

	sched_getaffinity(0, sizeof(bench->cpus), &bench->cpus);
	if (!eal_start(&plan, &why))
		return complain(bench->line, EXIT_FAILED, "%s", why.text);
	json_object_set_new(bench->results, "queries", make_queries(bench, config));
	if (subject == SUBJECT_PROVISIONING)
		status = sample_provisioning(bench, config);
	else if (subject == SUBJECT_TRANSPORT)
		status = sample_transport(bench);
	else if (subject == SUBJECT_SCALE && !bench->large_path)
		status = complain(bench->line, EXIT_USAGE, "--only=scale needs --large");
	else if (!(bench->rtdb = make_database(&bench->plan, false)))
		status = complain(bench->line, EXIT_FAILED, "out of memory");
	else if (subject == SUBJECT_ONCE)
		status = sample_once(bench);
	else
		status = (subject == SUBJECT_SCALE ? sample_scale : sample_relay)(bench);
	if (status == EXIT_OK && bench->samples)
		status = sample_services(bench);
	if (status == EXIT_OK && subject == SUBJECT_ALL)
		status = sample_lookups(bench);
	rtdb_free(bench->rtdb);
	eal_stop();
	return status;
}

int main(int argc, char **argv)
{
	struct bench bench = { .rounds = 5, .seconds = 1 };
	int64_t numbers = 10000000;
	int64_t subject = SUBJECT_ALL;
	/* clang-format off */
	const struct flag flags[] = {
		{ "config", 'c', "FILE", "The node to measure.", .required = true, .text = &bench.config_path },
		{ "samples", 0, "FOLDER", "Measure each service too, on its sample there.", .text = &bench.samples },
		{ "large", 0, "FOLDER", "For scale: the large configurations.", .text = &bench.large_path },
		{ "numbers", 0, "N", "Ported numbers.", .integer = &numbers, .min = 1000, .max = PLAN_MAX_NUMBERS },
		{ "rounds", 0, "N", "Samples of each figure.", .integer = &bench.rounds, .min = 1, .max = 100 },
		{ "seconds", 0, "N", "The length of a sample.", .real = &bench.seconds, .max = 600 },
		{ "only", 0, "NAME", "relay, provisioning, capacity, scale, transport, or once for one sample.", .integer = &subject, .choices = subject_names },
		{ "traffic", 0, "TYPE", "For once: the type of traffic.", .integer = &bench.type, .choices = traffic_names },
		{ "spread", 0, NULL, "For once: use all the linksets and translations.", .is_set = &bench.spread },
		{ "unported", 0, NULL, "For once: call no ported number.", .is_set = &bench.unported },
		{ "count", 0, "N", "For once: send N messages for callgrind, untimed.", .integer = &bench.counted, .min = 1000, .max = 100000000 },
		{ 0 },
	};
	/* clang-format on */
	struct command_line line = { "sigport-bench", "-c FILE [OPTIONS]",
				     "Takes the samples that scripts/bench reports on.", flags,
				     .takes_eal_options = true };
	struct problems problems = { 0 };
	enum exit_status status;
	struct config *config;

	if (!command_line_parse(&line, argc, argv, &status))
		return status;
	bench.line = &line;
	config = config_load(bench.config_path, &problems);
	problems_print(&problems, stderr);
	status = problems.errors ? EXIT_USAGE : EXIT_OK;
	if (status == EXIT_OK) {
		bench.results = json_object();
		bench.plan = number_plan(config->stpopts.defcc, (uint64_t)numbers);
		if (subject == SUBJECT_CAPACITY)
			status = sample_capacity(&bench);
		else
			status = take_samples(&bench, config, subject);
		print_json(stdout, bench.results);
	}
	problems_free(&problems);
	config_free(config);
	return status;
}
