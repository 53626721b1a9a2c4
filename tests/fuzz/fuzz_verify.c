/*
 * The pairing and comparison of `replay --verify`. An input is the window and the memory, and then
 * messages: each is a step in time, a choice of point codes and addresses, a length and the data.
 */
#include "control/diagnosis/explanation.h"
#include "control/diagnosis/verify/report_page.h"
#include "control/diagnosis/verify/report_text.h"
#include "control/diagnosis/verify/tcap_fields.h"
#include "control/diagnosis/verify/traits.h"
#include "control/diagnosis/verify/verify.h"
#include "control/node/tables.h"
#include "control/support/json.h"
#include "dataplane/engine/engine.h"
#include "tests/fuzz/fuzz.h"

#define OWN_POINT_CODE 100

static struct ip_endpoint endpoint_of(unsigned choice)
{
	if (!choice)
		return (struct ip_endpoint){ 0 };
	return (struct ip_endpoint){ ip_from_v4((uint8_t[]){ 192, 0, 2, (uint8_t)choice }), 2905 };
}

static struct msu take_message(struct bytes *in, struct captured *captured)
{
	static const uint32_t point_codes[] = { OWN_POINT_CODE, 200, 300, 301 };
	uint32_t step = take_number(in, 1);
	uint32_t label = take_number(in, 1);
	uint32_t way = take_number(in, 1);

	captured->frame++;
	captured->time.tv_usec = step == UINT8_MAX ? 0 : captured->time.tv_usec + 100L * step;
	captured->source = endpoint_of(way & 3);
	captured->destination = endpoint_of(way >> 2 & 3);
	return (struct msu){ exact_bytes(take_bytes(in, take_number(in, 2) % MSU_MAX_DATA)),
			     .opc = point_codes[label & 3],
			     .dpc = point_codes[label >> 2 & 3],
			     .domain = DOMAIN_ITUN,
			     .si = label & 0x10 ? SI_ISUP : SI_SCCP,
			     .ni = 2,
			     .sls = label >> 5 };
}

static bool tcap_differs(struct bytes theirs, struct bytes ours)
{
	struct differences differences = { .described = json_array() };

	compare_tcap(&differences, theirs, ours, (struct tcap_rules){ .is_map = true });
	REQUIRE(json_array_size(differences.described) ==
		MIN_OF(differences.count, MOST_DIFFERENCES));
	json_decref(differences.described);
	return differences.count;
}

static void check_symmetry(const struct msu *first, const struct msu *second)
{
	struct sccp a;
	struct sccp b;

	if (msu_parse_sccp(first, &a) && msu_parse_sccp(second, &b))
		REQUIRE(tcap_differs(sccp_part(&a, SCCP_DATA), sccp_part(&b, SCCP_DATA)) ==
			tcap_differs(sccp_part(&b, SCCP_DATA), sccp_part(&a, SCCP_DATA)));
}

/* As a playback would. Returns how many results were not of a segment that waits. */
static long long play(struct playback *playback, struct probe *probe, struct bytes in)
{
	struct message *message = &probe->message;
	struct msu last = { .data = exact_bytes(NO_BYTES) };
	struct captured captured = { 0 };
	long long results = 0;

	while (in.len) {
		struct msu msu = take_message(&in, &captured);

		check_symmetry(&last, &msu);
		free((void *)last.data.data);
		last = msu;
		if (!playback->preview(playback->context, &captured, &msu,
				       msu.opc == OWN_POINT_CODE))
			continue;
		message->received = msu;
		message->frame = captured.frame;
		message->ingress = likely_ingress(playback->tables.config, &msu);
		engine_process(&probe->engine, message, 1);
		playback->result(playback->context, &captured, message);
		results += !message_is_held(message);
	}
	free((void *)last.data.data);
	engine_expire(&probe->engine, true);
	playback->released = true;
	for (; engine_release(&probe->engine, message); results++)
		playback->result(playback->context, &captured, message);
	engine_expire(&probe->engine, true);
	return results;
}

static long long unpaired(json_t *report, const char *kind)
{
	return member_number(json_object_get(json_object_get(report, "no_partner"), kind), "count");
}

/* Each message that came in is judged or excused, and each that differs has one cause. */
static void check_report(json_t *report, long long results)
{
	long long compared = member_number(report, "compared");
	long long grouped = member_number(report, "ungrouped");
	struct text text = { 0 };
	FILE *out = text_open(&text);

	REQUIRE(compared <= results);
	REQUIRE(compared + unpaired(report, "at_edge") + unpaired(report, "overflowed") >= results);
	JSON_EACH(cause, json_object_get(report, "causes")) {
		REQUIRE(json_array_size(json_object_get(cause, "fields")));
		grouped += member_number(cause, "count");
	}
	REQUIRE(grouped == member_number(report, "differ"));
	verify_print_text(out, report);
	verify_print_page(out, report, "");
	fclose(out);
	REQUIRE(strlen(text.data) == text.len && !strchr(text.data, '\033'));
	free(text.data);
}

void fuzz_verify(struct bytes in)
{
	static struct playback playback;
	static struct tables *tables;
	static struct probe *probe;
	struct verify_options options = { .window = MILLISECONDS(1 + take_number(&in, 1)) };
	struct verifier *verifier;
	long long results;
	json_t *report;

	if (!tables) {
		tables = tables_load_or_complain(SOURCE_ROOT "/tests/fuzz/verify.yaml");
		REQUIRE(tables);
		probe = probe_create(*tables, NULL);
	}
	options.memory = 256UL * take_number(&in, 1);
	playback.tables = *tables;
	playback.released = false;
	verifier = verifier_create(&playback, options);
	results = play(&playback, probe, in);
	report = verifier_finish(verifier);
	check_report(report, results);
	json_decref(report);
}
