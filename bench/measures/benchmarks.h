/* The benchmarks that run inside one process. Each call measures once, for about `seconds`. */
#pragma once

#include "bench/generator/number_plan.h"
#include "bench/generator/traffic_types.h"

#include <sched.h>

#define BENCH_PORTED_SHARE 0.3
#define BENCH_STREAMS 16

struct relay_setup {
	const char *config_path;
	struct rtdb *rtdb;
	const struct number_plan *plan;
	bool bundling;
	bool spread;   /* as in struct scenario */
	bool unported; /* no call is to a ported number, so every message is to come back as it went
			*/
	uint32_t peer_sack_every; /* or 0 for what the configuration says */
	enum traffic_id type;
	uint64_t counted; /* if not 0, so many messages are sent for callgrind, and none is timed */
	struct churn *churn; /* provisions beside the relay, if given */
};

struct relay_result {
	double per_second;
	uint64_t messages;    /* that callgrind has counted */
	size_t message_bytes; /* of SCCP, on average */
};

/* The node's whole path, timed on its own while its peers run between its polls on the same core.
 */
bool bench_relay(const struct relay_setup *setup, double seconds, struct relay_result *result,
		 struct sentence *why);

/* The least that any relay must do to frames that hold messages of this size. */
double bench_floor(size_t message_bytes, size_t table_bytes, double seconds);

/* The variants of the InitialDP, each in M3UA. */
struct message_set {
	struct bytes messages[IDP_VARIANTS];
	uint8_t memory[IDP_VARIANTS][2 * QUERY_MAX_SIZE];
};

static inline struct bytes message_of(const struct message_set *set, uint64_t serial)
{
	return set->messages[serial % IDP_VARIANTS];
}

/* Messages a second one way, one a packet, with both ends on this thread. 0 on failure. */
double bench_our_sctp(const char *config_path, const struct message_set *messages, double seconds);
double bench_usrsctp(const struct message_set *messages, double seconds);

/* The nanoseconds that the giver and the taker, on another of `cpus`, together spend on each. */
double bench_handoff(const struct message_set *messages, const cpu_set_t *cpus, double seconds);

struct lookup_bench;

/* Builds an rte_hash of the plan's numbers, and the queries for both tables. NULL: no memory. */
struct lookup_bench *lookup_bench_create(const struct number_plan *plan, const struct rtdb *rtdb);
void lookup_bench_free(struct lookup_bench *bench);
/* Lookups a second; 0 if the table did not find exactly the ported numbers. */
double bench_rtdb_lookups(const struct lookup_bench *bench, double seconds);
double bench_rte_hash_lookups(const struct lookup_bench *bench, double seconds);
size_t rte_hash_bytes(const struct lookup_bench *bench);

/* The most bytes a number that an RTDB takes while its second half of random numbers is entered. */
double bench_random_numbers(uint64_t count);

struct capacity_result {
	size_t bytes;
	double number_lookups;
	double imsi_lookups;
};

/* An RTDB of this many entries, half numbers and half IMSIs. False if it does not fit. */
bool bench_capacity(struct digits country_code, uint64_t entries, struct capacity_result *result);
