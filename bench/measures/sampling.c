#include "bench/measures/sampling.h"

#include "bench/measures/churn.h"
#include "codecs/sigtran/m3ua.h"
#include "control/api/api.h"
#include "lookup/memory.h"

#define FEW_BLOCKS 1000
#define MANY_BLOCKS 1000000
#define CHURN_RATE 50000
#define SAMPLE_SMSC 9995550300

static void add_sample(struct bench *bench, const char *name, double value)
{
	if (!json_object_get(bench->results, name))
		json_object_set_new(bench->results, name, json_array());
	json_array_append_new(json_object_get(bench->results, name), json_real(value));
}

/*
 * A few number blocks lie beside the plan. Many lie within it and cover a quarter of it, which
 * leaves the relayed numbers as they are, since they have no entity.
 */
struct rtdb *make_database(const struct number_plan *plan, bool with_many_blocks)
{
	uint64_t count = with_many_blocks ? MIN_OF(MANY_BLOCKS, plan->ported / 100) : FEW_BLOCKS;
	uint64_t step = with_many_blocks ? plan->size / count : 100000;
	uint64_t first = with_many_blocks ? 0 : 4ULL * PLAN_MAX_NUMBERS;
	struct subscriber record = { .portability_type = 2 };
	struct rtdb *rtdb = must_succeed(rtdb_create());

	for (uint64_t at = first; at < first + count * step; at += step)
		rtdb_set_block(rtdb,
			       (struct number_block){ plan_key_at(plan, at),
						      plan_key_at(plan, at + step / 4 - 1) },
			       &record);
	rtdb_entity(rtdb, ENTITY_HOME_SMSC, digits_from_decimal(SAMPLE_SMSC, 0));
	rtdb_publish(rtdb);
	if (plan_load(plan, rtdb, RTDB_NUMBERS) == RTDB_OK)
		return rtdb;
	rtdb_free(rtdb);
	return NULL;
}

/* The kinds take turns, so that a change in the machine's speed touches all alike. */
enum exit_status sample_relay(struct bench *bench)
{
	static const struct {
		const char *name;
		bool bundling;
		uint32_t peer_sack_every;
	} kinds[] = { { "relay", false, 0 },
		      { "relay_eager_sacks", false, 2 },
		      { "relay_bundled", true, 0 } };
	struct sentence why = { { 0 } };
	struct relay_result result;

	for (int64_t round = 0; round < bench->rounds; round++) {
		for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
			struct relay_setup setup = { bench->config_path, bench->rtdb, &bench->plan,
						     .bundling = kinds[i].bundling,
						     .peer_sack_every = kinds[i].peer_sack_every };

			if (!bench_relay(&setup, bench->seconds, &result, &why))
				return complain(bench->line, EXIT_FAILED, "%s: %s", kinds[i].name,
						why.text);
			add_sample(bench, kinds[i].name, result.per_second);
		}
		add_sample(bench, "message_bytes", (double)result.message_bytes);
		add_sample(bench, "floor",
			   bench_floor(result.message_bytes, rtdb_usage(bench->rtdb).bytes,
				       bench->seconds));
	}
	return EXIT_OK;
}

enum exit_status sample_once(struct bench *bench)
{
	struct relay_setup setup = { bench->config_path,
				     bench->rtdb,
				     &bench->plan,
				     .spread = bench->spread,
				     .unported = bench->unported,
				     .type = (enum traffic_id)bench->type,
				     .counted = (uint64_t)bench->counted };
	struct relay_result result = { 0 };
	struct sentence why = { { 0 } };

	if (!bench_relay(&setup, bench->seconds, &result, &why))
		return complain(bench->line, EXIT_FAILED, "%s", why.text);
	add_sample(bench, "once", bench->counted ? (double)result.messages : result.per_second);
	return EXIT_OK;
}

/* Each type of traffic on its own sample, in turn with the plain relay. */
static enum exit_status sample_each_service(struct bench *bench, struct rtdb *hlrs)
{
	struct sentence why = { { 0 } };
	struct relay_result result;

	for (size_t i = 0; i < (size_t)bench->rounds * TRAFFIC_TYPE_COUNT; i++) {
		enum traffic_id type = i % TRAFFIC_TYPE_COUNT;
		struct sentence path = { { 0 } };
		struct sentence name = { { 0 } };

		sentence_add(&path, "%s/%s.yaml", bench->samples, traffic_types[type].sample);
		sentence_add(&name, "service %s", traffic_names[type]);
		if (!bench_relay(&(struct relay_setup){ path.text,
							type == TRAFFIC_GFLEX ? hlrs : bench->rtdb,
							&bench->plan, .type = type },
				 bench->seconds / 2, &result, &why))
			return complain(bench->line, EXIT_FAILED, "%s: %s", name.text, why.text);
		add_sample(bench, name.text, result.per_second);
	}
	return EXIT_OK;
}

/* G-Flex relays only to an HLR, so it gets the same numbers with SPs. */
enum exit_status sample_services(struct bench *bench)
{
	struct number_plan at_home = bench->plan;
	enum exit_status status;
	struct rtdb *hlrs;

	at_home.at_home = true;
	hlrs = make_database(&at_home, false);
	if (!hlrs)
		return complain(bench->line, EXIT_FAILED, "out of memory");
	status = sample_each_service(bench, hlrs);
	rtdb_free(hlrs);
	return status;
}

enum exit_status sample_scale(struct bench *bench)
{
	struct number_plan tenfold = number_plan(bench->plan.country_code, 10 * bench->plan.ported);
	struct rtdb *many_numbers = make_database(&tenfold, false);
	struct rtdb *many_blocks = make_database(&bench->plan, true);
	const struct {
		const char *name;
		const char *file; /* NULL for the small configuration */
		struct rtdb *rtdb;
	} kinds[] = { { "relay_small", NULL, bench->rtdb },
		      { "relay_tenfold", NULL, many_numbers },
		      { "relay_blocks", NULL, many_blocks },
		      { "relay_rules", "rules", bench->rtdb },
		      { "relay_translations", "translations", bench->rtdb },
		      { "relay_associations", "associations", bench->rtdb },
		      { "relay_large", "all", many_blocks } };
	struct sentence why = { "out of memory" };
	bool well = many_numbers && many_blocks;
	struct relay_result result;

	for (size_t i = 0; well && i < (size_t)bench->rounds * ARRAY_SIZE(kinds); i++) {
		size_t kind = i % ARRAY_SIZE(kinds);
		struct relay_setup setup = { bench->config_path, kinds[kind].rtdb,
					     kinds[kind].rtdb == many_numbers ? &tenfold
									      : &bench->plan,
					     .spread = kinds[kind].file };
		struct sentence path = { { 0 } };

		if (setup.spread) {
			sentence_add(&path, "%s/%s.yaml", bench->large_path, kinds[kind].file);
			setup.config_path = path.text;
		}
		why.text[0] = '\0';
		well = bench_relay(&setup, bench->seconds, &result, &why);
		if (well)
			add_sample(bench, kinds[kind].name, result.per_second);
	}
	rtdb_free(many_numbers);
	rtdb_free(many_blocks);
	return well ? EXIT_OK : complain(bench->line, EXIT_FAILED, "%s", why.text);
}

enum exit_status sample_transport(struct bench *bench)
{
	for (int64_t round = 0; round < bench->rounds; round++) {
		add_sample(bench, "sctp",
			   bench_our_sctp(bench->config_path, &bench->messages, bench->seconds));
		add_sample(bench, "usrsctp", bench_usrsctp(&bench->messages, bench->seconds));
		add_sample(bench, "handoff_nanoseconds",
			   bench_handoff(&bench->messages, &bench->cpus, bench->seconds));
	}
	return EXIT_OK;
}

static enum exit_status sample_churn(struct bench *bench, struct database *database)
{
	struct churn churn = { .database = database, .plan = &bench->plan };
	struct relay_setup setup = { bench->config_path, bench->rtdb, &bench->plan, .churn = NULL };
	static const struct {
		const char *relay;
		const char *changes;
		unsigned batch;
		double rate;
	} kinds[] = { { "relay_quiet", NULL, 0, 0 },
		      { "relay_paced", "changes_paced", API_MAX_CHANGES, CHURN_RATE },
		      { "relay_flat_out", "changes_flat_out", API_MAX_CHANGES, 0 },
		      { "relay_small_batches", "changes_small_batches", 1000, 0 } };
	struct sentence why = { { 0 } };
	struct relay_result result;

	bench->plan.spare = bench->plan.size / 100;
	for (size_t i = 0; i < (size_t)bench->rounds * ARRAY_SIZE(kinds); i++) {
		size_t kind = i % ARRAY_SIZE(kinds);

		setup.churn = kind ? &churn : NULL;
		churn.rate = kinds[kind].rate;
		churn.batch = (unsigned)MIN_OF(kinds[kind].batch, bench->plan.spare);
		if (!bench_relay(&setup, 4 * bench->seconds, &result, &why) || churn.failed)
			return complain(bench->line, EXIT_FAILED, "%s",
					churn.failed ? "a change was refused" : why.text);
		add_sample(bench, kinds[kind].relay, result.per_second);
		if (kind)
			add_sample(bench, kinds[kind].changes, churn.per_second);
	}
	return EXIT_OK;
}

enum exit_status sample_provisioning(struct bench *bench, const struct config *config)
{
	struct sentence why = { { 0 } };
	struct database *database = NULL;
	enum exit_status status;
	bool busy;

	bench->rtdb = must_succeed(rtdb_create());
	if (config->database.path)
		database = database_open(&config->database, true, &busy, &why);
	if (database && database_serve(database, bench->rtdb, &why))
		status = sample_churn(bench, database);
	else
		status = complain(bench->line, EXIT_FAILED, "database.path: %s", why.text);
	database_close(database);
	return status;
}

enum exit_status sample_capacity(struct bench *bench)
{
	struct capacity_result result;

	if (!bench_capacity(bench->plan.country_code, bench->plan.ported, &result))
		return complain(bench->line, EXIT_FAILED, "out of memory");
	add_sample(bench, "capacity_bytes", (double)result.bytes);
	add_sample(bench, "capacity_number_lookups", result.number_lookups);
	add_sample(bench, "capacity_imsi_lookups", result.imsi_lookups);
	return EXIT_OK;
}

enum exit_status sample_lookups(struct bench *bench)
{
	struct lookup_bench *lookups = lookup_bench_create(&bench->plan, bench->rtdb);
	double numbers = (double)bench->plan.ported;

	if (!lookups)
		return complain(bench->line, EXIT_FAILED,
				"there is not enough memory for an rte_hash of this size");
	for (int64_t round = 0; round < bench->rounds; round++) {
		add_sample(bench, "rtdb_lookups", bench_rtdb_lookups(lookups, bench->seconds));
		add_sample(bench, "rte_hash_lookups",
			   bench_rte_hash_lookups(lookups, bench->seconds));
	}
	add_sample(bench, "rtdb_bytes_per_number", (double)rtdb_usage(bench->rtdb).bytes / numbers);
	add_sample(bench, "rte_hash_bytes_per_number", (double)rte_hash_bytes(lookups) / numbers);
	lookup_bench_free(lookups);
	add_sample(bench, "rtdb_bytes_per_random_number", bench_random_numbers(bench->plan.ported));
	return EXIT_OK;
}

json_t *make_queries(struct bench *bench, const struct config *config)
{
	struct sentence why = { { 0 } };
	json_t *queries = json_array();
	struct query_context context;

	if (!query_context_from(&context, config, QUERY_IDP, &why))
		return queries;
	for (unsigned variant = 0; variant < IDP_VARIANTS; variant++) {
		struct attempt attempt = { .called = plan_call(&bench->plan, bench->plan.size - 1),
					   .variant = variant };
		struct query fields = traffic_query(&traffic_types[TRAFFIC_IDP],
						    context.country_code, &attempt, variant, false);
		struct sentence hex = { { 0 } };
		uint8_t buffer[QUERY_MAX_SIZE];
		struct writer query = WRITER(buffer);
		struct writer message = WRITER(bench->messages.memory[variant]);
		struct msu msu;

		query_put(&query, &context, &fields);
		msu = query_msu(context.opc, context.dpc, 0, written(&query));
		m3ua_put_data_header(&message, &msu, (struct m3ua_address){ 1, M3UA_ABSENT });
		put_bytes(&message, msu.data);
		put_zeros(&message, round_up_4(message.len) - message.len);
		bench->messages.messages[variant] = written(&message);
		for (size_t i = 0; i < query.len; i++)
			sentence_add(&hex, "%02x", buffer[i]);
		json_array_append_new(queries, json_string(hex.text));
	}
	return queries;
}
