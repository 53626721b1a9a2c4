/* Runs the benchmarks in rounds, and gathers their samples as JSON. */
#pragma once

#include "bench/measures/benchmarks.h"
#include "control/cli/command_line.h"
#include "control/support/json.h"

struct bench {
	const struct command_line *line;
	const char *config_path;
	const char *samples;	/* the folder of those of the services */
	const char *large_path; /* the folder of those that spread traffic fits */
	struct number_plan plan;
	struct rtdb *rtdb;
	int64_t rounds;
	double seconds;
	int64_t type; /* these four are for sample_once(), as in struct relay_setup */
	int64_t counted;
	bool spread;
	bool unported;
	struct message_set messages;
	cpu_set_t cpus; /* that the process had before the EAL bound it to one */
	json_t *results;
};

/* Fills `messages`, and gives their SCCP parts in hex, for the peer that run.py measures. */
json_t *make_queries(struct bench *bench, const struct config *config);

/* NULL if there is not enough memory. */
struct rtdb *make_database(const struct number_plan *plan, bool with_many_blocks);

/* These need `rtdb`. */
enum exit_status sample_relay(struct bench *bench);
enum exit_status sample_once(struct bench *bench);
enum exit_status sample_services(struct bench *bench);
enum exit_status sample_lookups(struct bench *bench);
enum exit_status sample_scale(struct bench *bench);

enum exit_status sample_transport(struct bench *bench);
/* The configuration's store must hold the plan. */
enum exit_status sample_provisioning(struct bench *bench, const struct config *config);
enum exit_status sample_capacity(struct bench *bench);
