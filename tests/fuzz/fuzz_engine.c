/*
 * SCCP, and both TCAPs with every service. An input begins with the choice of a configuration from
 * the list in the file SIGPORT_FUZZ_NODES, and with its domain, OPC and DPC.
 */
#include "bench/generator/calls.h"
#include "codecs/tcap/tcap.h"
#include "control/diagnosis/explanation.h"
#include "control/node/tables.h"
#include "dataplane/engine/engine.h"
#include "lookup/memory.h"
#include "tests/fuzz/fuzz.h"

#define LABEL_BYTES 9

static struct node_under_test {
	char *path;
	struct tables *tables;
} * nodes;
static size_t node_count;

static struct tables tables_for(uint32_t choice)
{
	struct problems problems = { 0 };
	struct node_under_test *node;

	if (!nodes) {
		FILE *list = fopen(getenv("SIGPORT_FUZZ_NODES") ?: "", "re");
		char path[4096];

		REQUIRE(list);
		while (fscanf(list, " %4095[^\n]", path) == 1)
			ARRAY_APPEND(nodes, node_count,
				     (struct node_under_test){ must_copy_text(path), NULL });
		fclose(list);
	}
	REQUIRE(nodes);
	node = &nodes[choice % node_count];
	if (!node->tables)
		node->tables = tables_load(node->path, &problems);
	problems_free(&problems);
	REQUIRE(node->tables);
	return *node->tables;
}

static uint64_t outcomes_counted(const struct reporter *reporter)
{
	struct outcome_totals totals = counters_outcomes(&reporter->counters);
	uint64_t sum = 0;

	for (unsigned i = 0; i < OUTCOME_COUNT; i++)
		sum += totals.of[i];
	return sum;
}

/* The data of all that leaves, whose segments must be sound and count down. */
static struct bytes gather_data(struct writer *out, const struct message *message)
{
	struct bytes rest = message->later_segments;
	struct msu msu = message->msu;
	struct sccp_segment segment;
	struct sccp sccp;
	int remaining = -1;

	do {
		REQUIRE(sccp_parse(&sccp, msu.domain, msu.data) == SCCP_PARSED);
		put_bytes(out, sccp_part(&sccp, SCCP_DATA));
		if (!message->later_segments.len)
			break;
		REQUIRE(sccp.type == SCCP_XUDT && sccp_segment_read(&sccp, &segment));
		REQUIRE(segment.first ? remaining < 0 : segment.remaining == remaining - 1);
		remaining = segment.remaining;
		REQUIRE(!remaining == !rest.len);
	} while (next_segment(&rest, &msu));
	REQUIRE(!out->failed);
	return written(out);
}

static void check_what_leaves(const struct message *message)
{
	uint8_t buffer[MSU_MAX_DATA];
	struct writer all = WRITER(buffer);
	struct sccp before;
	struct sccp after;
	struct bytes data;

	if (sccp_parse(&before, message->received.domain, message->received.data) != SCCP_PARSED) {
		REQUIRE(bytes_equal(message->msu.data, message->received.data));
		return;
	}
	REQUIRE(sccp_parse(&after, message->msu.domain, message->msu.data) == SCCP_PARSED);
	REQUIRE(after.type != SCCP_LUDT || (before.type == SCCP_LUDT && !message->joined));
	data = gather_data(&all, message);
	if (message->outcome == OUTCOME_TRANSLATED || message->outcome == OUTCOME_ROUTED)
		REQUIRE(bytes_equal(data, sccp_part(&before, SCCP_DATA)));
	if (message->outcome == OUTCOME_RETURNED)
		REQUIRE(!sccp_is_service(before.type) && sccp_is_service(after.type));
	if (message->service != SERVICE_COUNT && message->outcome != OUTCOME_RETURNED &&
	    (message->outcome == OUTCOME_REPLIED || ber_sound(sccp_part(&before, SCCP_DATA))))
		REQUIRE(ber_sound(data));
}

/* A copy has the data that came, whatever has been done to the message since. */
static void check_with_copies(const struct message *message)
{
	unsigned copies = 0;

	if (message_leaves(message))
		check_what_leaves(message);
	for (const struct message *copy = message->copy; copy; copy = copy->copy) {
		REQUIRE(++copies <= MAX_COPIES && message_leaves(copy));
		check_what_leaves(copy);
	}
}

/* Gives up what is held. Each segment must then get its outcome. */
static void release_all(struct probe *probe)
{
	engine_expire(&probe->engine, true);
	while (engine_release(&probe->engine, &probe->message))
		check_with_copies(&probe->message);
	engine_expire(&probe->engine, true);
}

static void feed(struct probe *probe, const struct msu *msu)
{
	struct message *message = &probe->message;

	message->received = *msu;
	message->ingress = (struct link_id){ 0, 0 };
	engine_process(&probe->engine, message, 1);
	check_with_copies(message);
}

/*
 * Plays the message again in segments, under other options. All is chosen by a hash of it: the
 * size of the segments, and which of them come out of turn, twice, late or never.
 */
static void play_in_segments(struct probe *probe, struct msu msu)
{
	struct config *config = (struct config *)probe->engine.config;
	const struct sccpopts options = config->sccpopts;
	struct sccp_fields fields;
	struct sccp sccp;
	uint64_t seed = 0;
	uint64_t fed = 1;
	size_t count;
	size_t size;

	if (sccp_parse(&sccp, msu.domain, msu.data) != SCCP_PARSED || !sccp.parts[SCCP_DATA].len)
		return;
	for (size_t i = 0; i < msu.data.len; i++)
		seed = hash_u64(seed ^ msu.data.data[i]);
	config->sccpopts.segmentation = random_at(seed++) % 2;
	config->sccpopts.refuses_unreassembled = random_at(seed++) % 4 == 0;
	config->sccpopts.max_sif = random_at(seed++) % 2 ? 4096 : 64 + seed % 256;
	config->converts_sccp = true;
	LIST_EACH(destination, config->destinations)
		destination->conversion = random_at(seed++) % 3;
	count = 1 + random_at(seed++) % SCCP_MAX_SEGMENTS;
	size = (sccp.parts[SCCP_DATA].len + count - 1) / count;
	count = (sccp.parts[SCCP_DATA].len + size - 1) / size;
	probe->reporter.counters = (struct counters){ 0 };
	probe->message.trace = NULL;
	feed(probe, &msu);

	fields = sccp_fields_of(&sccp);
	fields.type = SCCP_XUDT;
	fields.hops = SCCP_MAX_HOPS;
	for (size_t turn = 0; turn < count; turn++) {
		size_t at = random_at(seed++) % 16 ? turn : seed % count;
		struct bytes rest = bytes_skip(sccp_part(&sccp, SCCP_DATA), at * size);
		uint8_t buffers[2][2 * SEGMENT_MAX_SIZE];
		struct writer optional = WRITER(buffers[0]);
		struct writer out = WRITER(buffers[1]);

		fields.parts[SCCP_DATA] = bytes_slice(rest, 0, MIN_OF(size, rest.len));
		fields.parts[SCCP_OPTIONAL] = sccp_put_options(
			&optional, &sccp,
			&(struct sccp_segment){ 1, (uint8_t)(count - 1 - at), !at, true });
		sccp_put_tightly(&out, &fields);
		if (optional.failed || out.failed)
			continue;
		if (random_at(seed++) % 32 == 0)
			engine_expire(&probe->engine, true);
		msu.data = written(&out);
		feed(probe, &msu);
		fed++;
	}
	release_all(probe);
	REQUIRE(outcomes_counted(&probe->reporter) == fed);
	config->sccpopts = options;
	LIST_EACH(destination, config->destinations)
		destination->conversion = CONVERT_NOTHING;
}

/* Once plainly and once traced, which must make no difference. */
static void play(struct bytes label, struct bytes sccp)
{
	static struct probe *probe;
	struct tables tables = tables_for(take_number(&label, 2));
	struct msu msu = { exact_bytes(sccp), .domain = take_number(&label, 1) % DOMAIN_COUNT,
			   .si = SI_SCCP };
	struct message *message;
	struct bytes first = NO_BYTES;
	json_t *explanation;

	if (!probe)
		probe = probe_create(tables, NULL);
	msu.opc = take_number(&label, 3) & domain_max_point_code(msu.domain);
	msu.dpc = take_number(&label, 3) & domain_max_point_code(msu.domain);
	probe->engine.config = tables.config;
	probe->engine.rtdb = tables.rtdb;
	message = &probe->message;
	for (int traced = 0; traced < 2 && config_has_domain(tables.config, msu.domain); traced++) {
		probe->reporter.counters = (struct counters){ 0 };
		memset(probe->engine.turns, 0, sizeof(probe->engine.turns));
		memset(message->service_state, traced ? 0xff : 0, sizeof(message->service_state));
		probe->engine.segmentations = 0;
		message->trace = traced ? trace_start(&probe->trace) : NULL;
		feed(probe, &msu);
		release_all(probe);
		REQUIRE(outcomes_counted(&probe->reporter) == 1);
		if (!traced) {
			first = exact_bytes(message_leaves(message) ? message->msu.data : NO_BYTES);
			continue;
		}
		REQUIRE(bytes_equal(first, message_leaves(message) ? message->msu.data : NO_BYTES));
		free((void *)first.data);
		if (hash_u64(sccp.len + load_le(sccp.data, MIN_OF(sccp.len, 8))) >> 60)
			continue; /* putting it into words is slow */
		explanation = explanation_of(tables.config, message);
		REQUIRE(explanation);
		json_decref(explanation);
	}
	if (config_has_domain(tables.config, msu.domain))
		play_in_segments(probe, msu);
	REQUIRE(bytes_equal(msu.data, sccp));
	free((void *)msu.data.data);
}

void fuzz_sccp(struct bytes in)
{
	struct bytes label = take_bytes(&in, LABEL_BYTES);

	play(label, take_bytes(&in, MSU_MAX_DATA));
}

/* After the label come the two addresses, each after its length, and then TCAP. */
static struct sccp_fields fields_of(struct bytes in)
{
	struct sccp_fields fields = { .class_or_cause = SCCP_RETURN_ON_ERROR, .hops = 15 };

	take_bytes(&in, LABEL_BYTES);
	fields.parts[SCCP_CALLED] = take_bytes(&in, take_number(&in, 1));
	fields.parts[SCCP_CALLING] = take_bytes(&in, take_number(&in, 1));
	fields.parts[SCCP_DATA] = in;
	fields.parts[SCCP_OPTIONAL] = NO_BYTES;
	fields.type = in.len > UINT8_MAX ? SCCP_LUDT : SCCP_UDT;
	return fields;
}

void fuzz_tcap(struct bytes in)
{
	struct sccp_fields fields = fields_of(in);
	uint8_t buffer[MSU_MAX_DATA];
	struct writer out = WRITER(buffer);

	check_outline(fields.parts[SCCP_DATA]);
	sccp_put(&out, &fields);
	if (!out.failed)
		play(take_bytes(&in, LABEL_BYTES), written(&out));
}

static bool pick_element(struct bytes run, struct ber *element, uint64_t *seed)
{
	unsigned count = 0;

	for (struct ber next; ber_read(&run, &next);)
		if (random_at((*seed)++) % ++count == 0 || (next.value.len > 30 && *seed % 2))
			*element = next;
	return count;
}

size_t mutate_tcap(uint8_t *data, size_t size, size_t most, uint64_t seed)
{
	struct bytes whole = { data, size };
	struct bytes run = fields_of(whole).parts[SCCP_DATA];
	uint8_t buffers[2][2 * MSU_MAX_DATA];
	struct writer out = { buffers[0], .capacity = MIN_OF(most, sizeof(buffers[0])) };
	const struct ber *path[12];
	struct ber elements[12] = { 0 };
	unsigned depth = 0;

	seed = random_at(seed);
	while (depth < ARRAY_SIZE(path) && pick_element(run, &elements[depth], &seed)) {
		path[depth] = &elements[depth];
		run = elements[depth++].value;
		if (random_at(seed++) % 8 == 0)
			break;
	}
	if (!depth || !run.data || run.len > MSU_MAX_DATA)
		return 0;
	memcpy(buffers[1], run.data, run.len);
	run = (struct bytes){ buffers[1], LLVMFuzzerMutate(buffers[1], run.len, run.len + 40) };
	ber_replace(&out, whole, path, depth, run);
	if (out.failed)
		return 0;
	memcpy(data, out.data, out.len);
	return out.len;
}
