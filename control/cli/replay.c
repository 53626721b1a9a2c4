/* sigport replay */
#include "control/cli/commands.h"
#include "control/diagnosis/capture/capture_writer.h"
#include "control/diagnosis/comparison.h"
#include "control/diagnosis/describe.h"
#include "control/diagnosis/gtt_counts.h"
#include "control/diagnosis/verify/report_page.h"
#include "control/diagnosis/verify/report_text.h"
#include "control/diagnosis/verify/verify.h"
#include "control/monitoring/event_log.h"
#include "control/node/tables.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "control/support/progress.h"
#include "lookup/memory.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#define EVENT_RING_BYTES (1UL << 20)
#define DEFAULT_WINDOW_MS 2000
#define DEFAULT_MEMORY_MB 256
#define MOST_NODE_ADDRESSES 64

/* The flags of --verify. A number is 0 if it is not given. */
struct verify_flags {
	bool wanted;
	const char *html;
	const char *node;
	int64_t window_ms;
	int64_t memory_mb;
};

struct replay {
	struct playback playback;
	struct event_log log;
	const char *output;
	struct capture_writer
		*writer; /* made at the first message, so a bad input spoils no old output */
	int open_error;
	uint64_t messages;
	uint64_t sent;
	uint64_t results[OUTCOME_COUNT][REASON_COUNT];
};

static bool open_output(struct replay *replay)
{
	if (!replay->writer && !replay->open_error) {
		replay->writer = capture_writer_open(replay->output);
		replay->open_error = replay->writer ? 0 : errno;
	}
	return replay->writer;
}

static void write_message(struct replay *replay, struct timeval time, const struct message *message)
{
	const struct config *config = replay->playback.tables.config;
	struct bytes rest = message->later_segments;
	struct msu msu = message->msu;

	if (!message_leaves(message) || !open_output(replay))
		return;
	do {
		capture_write(replay->writer, time, &msu,
			      config->linksets.items[message->egress].address);
		replay->sent++;
	} while (next_segment(&rest, &msu));
}

static void take_result(void *context, const struct captured *captured,
			const struct message *message)
{
	struct replay *replay = context;
	const struct config *config = replay->playback.tables.config;

	replay->messages += !replay->playback.released;
	replay->results[message->outcome][message->reason] += !message_is_held(message);
	if (message->joined)
		replay->results[OUTCOME_HANDLED][REASON_SEGMENT_HELD] +=
			message->joined->count - 1U;
	event_log_drain(&replay->log, replay->playback.reporter.events, config);
	for (; message; message = message->copy)
		write_message(replay, captured->time, message);
}

static json_t *describe_summary(const struct replay *replay)
{
	const struct playback *playback = &replay->playback;
	json_t *summary = json_pack(
		"{sI sI sI so}", "frames", (json_int_t)playback->totals.frames, "messages",
		(json_int_t)replay->messages, "sent", (json_int_t)replay->sent, "skipped",
		describe_counter_group(playback->totals.skipped, skip_info, SKIP_COUNT, false));
	json_t *results = json_object();

	for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++)
		if (counters_outcomes(&playback->reporter.counters).of[outcome])
			json_object_set_new(results, outcome_info[outcome].name,
					    describe_counter_group(replay->results[outcome],
								   reason_info, REASON_COUNT,
								   false));
	json_object_set_new(summary, "results", results);
	json_object_update_new(summary, describe_counters(&playback->reporter.counters));
	describe_origins(summary, &playback->reporter.origins);
	describe_gtt_counts(summary, playback->tables.config);
	return summary;
}

static void print_summary(const struct replay *replay)
{
	const struct playback *playback = &replay->playback;
	const struct counters *counters = &playback->reporter.counters;
	struct outcome_totals outcomes = counters_outcomes(counters);
	json_t *summary = describe_summary(replay);

	printf("frames %zu, messages %" PRIu64 ", written to %s %" PRIu64 "\n",
	       playback->totals.frames, replay->messages, replay->output, replay->sent);
	for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
		if (outcomes.of[outcome])
			printf("%s: %" PRIu64 "\n", outcome_info[outcome].name,
			       outcomes.of[outcome]);
		print_counter_group(stdout, replay->results[outcome], reason_info, REASON_COUNT);
	}
	if (memcmp(playback->totals.skipped, (uint64_t[SKIP_COUNT]){ 0 },
		   sizeof(playback->totals.skipped)) != 0)
		puts("skipped:");
	print_counter_group(stdout, playback->totals.skipped, skip_info, SKIP_COUNT);
	if (memcmp(counters->measurements, (uint64_t[MEASURE_COUNT]){ 0 },
		   sizeof(counters->measurements)) != 0)
		puts("measurements:");
	print_counter_group(stdout, counters->measurements, measurement_info, MEASURE_COUNT);
	print_origins(stdout, summary);
	print_gtt_counts(stdout, summary);
	json_decref(summary);
}

static enum exit_status run_replay(const struct command_line *line, struct replay *replay,
				   bool json)
{
	enum exit_status status;

	replay->playback.reporter.events = record_ring_create(EVENT_RING_BYTES);
	status = play_capture(line, &replay->playback);
	event_log_close(&replay->log, replay->playback.tables.config);
	free(replay->playback.reporter.events);
	if (status == EXIT_USAGE)
		return status;
	if (!open_output(replay) || !capture_writer_close(replay->writer))
		return complain(line, EXIT_FAILED, "%s: %s", replay->output,
				strerror(replay->open_error ? replay->open_error : errno));
	if (json)
		print_json(stdout, describe_summary(replay));
	else
		print_summary(replay);
	return status;
}

static void compare_result(void *comparison, const struct captured *captured,
			   const struct message *message)
{
	comparison_add(comparison, captured->frame, message);
}

static enum exit_status compare(const struct command_line *line, struct playback *playback,
				const char *other_path, bool json)
{
	struct tables *other = tables_load_or_complain(other_path);
	struct comparison comparison = { .config = playback->tables.config };
	enum exit_status status;
	json_t *report;

	if (!other)
		return EXIT_USAGE;
	comparison.other = probe_create(*other, NULL);
	playback->traced = true;
	playback->result = compare_result;
	playback->context = &comparison;
	status = play_capture(line, playback);
	playback->context = NULL;
	report = comparison_finish(&comparison);
	if (status != EXIT_USAGE && json)
		print_json(stdout, json_incref(report));
	else if (status != EXIT_USAGE)
		comparison_print(report);
	json_decref(report);
	probe_free(comparison.other);
	tables_free(other);
	return status;
}

/* `list` has room for MOST_NODE_ADDRESSES. */
static bool read_addresses(endpoint_list *list, const char *text)
{
	char *copy = must_copy_text(text);
	char *rest = copy;
	bool good = true;

	while (good && rest)
		good = list->count < MOST_NODE_ADDRESSES &&
		       ip_parse_endpoint(&list->items[list->count++], strsep(&rest, ","));
	free(copy);
	return good;
}

static void draw_progress(const struct capture_totals *totals)
{
	if (totals->bytes_total)
		progress_draw("verifying", totals->bytes_read, totals->bytes_total);
	else
		fprintf(stderr, "\rverifying  %zu frames", totals->frames);
}

static enum exit_status write_page(const struct command_line *line, const struct config *config,
				   json_t *report, const char *path)
{
	struct sentence subject = { { 0 } };
	struct sentence why = { { 0 } };
	struct text page = { 0 };
	FILE *out = text_open(&page);
	bool written;

	sentence_add(&subject, "%s, against what the node sent in %s", config->files.items[0],
		     line->operands[0]);
	if (line->operand_count > 1)
		sentence_add(&subject, " and %d more", line->operand_count - 1);
	verify_print_page(out, report, subject.text);
	fclose(out);
	written =
		file_write(path, (struct file_content){ page.data, page.len, .mode = 0640 }, &why);
	free(page.data);
	return written ? EXIT_OK : complain(line, EXIT_FAILED, "%s", why.text);
}

/* A capture that proves nothing must not pass for one that agrees. */
static enum exit_status judge(const struct command_line *line, json_t *report)
{
	if (!member_number(report, "sent"))
		return complain(
			line, EXIT_FAILED,
			"the capture has nothing that the node sent; capture both directions, and check node.point_codes and --node");
	if (!member_number(report, "compared"))
		return complain(
			line, EXIT_FAILED,
			"no message that the node received could be compared; capture both directions, and check node.point_codes and --node");
	return member_number(report, "differ") ? EXIT_FAILED : EXIT_OK;
}

static enum exit_status verify(const struct command_line *line, struct playback *playback,
			       const struct verify_flags *flags, bool json)
{
	struct ip_endpoint addresses[MOST_NODE_ADDRESSES];
	struct verify_options options = { MILLISECONDS(flags->window_ms ?: DEFAULT_WINDOW_MS),
					  (size_t)(flags->memory_mb ?: DEFAULT_MEMORY_MB) << 20,
					  { addresses, 0 },
					  isatty(STDERR_FILENO) ? draw_progress : NULL };
	struct verifier *verifier;
	enum exit_status status;
	json_t *report;

	if (flags->node && !read_addresses(&options.node, flags->node))
		return complain(
			line, EXIT_USAGE,
			"--node: give up to %d addresses with commas between them, such as 192.0.2.1,192.0.2.2:2905",
			MOST_NODE_ADDRESSES);
	verifier = verifier_create(playback, options);
	status = play_capture(line, playback);
	report = verifier_finish(verifier);
	progress_draw(NULL, 0, 0);
	if (status != EXIT_USAGE) {
		if (json)
			print_json(stdout, json_incref(report));
		else
			verify_print_text(stdout, report);
		fflush(stdout);
		if (flags->html && write_page(line, playback->tables.config, report, flags->html))
			status = EXIT_FAILED;
		status = status ?: judge(line, report);
	}
	json_decref(report);
	return status;
}

static bool is_operand(const struct command_line *line, const char *path)
{
	for (int i = 0; i < line->operand_count; i++)
		if (same_file(strcmp(line->operands[i], "-") == 0 ? "/dev/stdin"
								  : line->operands[i],
			      path))
			return true;
	return false;
}

enum exit_status command_replay(int argc, char **argv)
{
	struct replay replay = { 0 };
	struct verify_flags verifying = { 0 };
	const char *path = NULL;
	const char *output;
	const char *other = NULL;
	int64_t domain = -1;
	bool json = false;
	struct command_line line = {
		"sigport replay",
		"-c FILE CAPTURE... (-o OUTPUT | --compare OTHER | --verify) [--domain NAME] [--json]",
		"Runs a capture through the engine and writes what the node would have sent.",
		.flags =
			(const struct flag[]){
				CONFIG_FLAG(&path),
				{ "output", 'o', "OUTPUT", "The pcap file to write.",
				  .text = &replay.output },
				{ "compare", 0, "OTHER",
				  "In its place, tell what this configuration would do differently.",
				  .text = &other },
				{ "verify", 0, NULL,
				  "In its place, compare that with what the captured node sent.",
				  .is_set = &verifying.wanted },
				{ "html", 0, "PAGE",
				  "With --verify: also write the report as a page of HTML.",
				  .text = &verifying.html },
				{ "node", 0, "ADDRESS,...",
				  "With --verify: the captured node's IP addresses. Otherwise they are learnt.",
				  .text = &verifying.node },
				{ "window-ms", 0, "N",
				  "With --verify: how long a message waits for its partner (2000).",
				  .integer = &verifying.window_ms, .min = 1, .max = 600000 },
				{ "memory-mb", 0, "N",
				  "With --verify: the memory for the messages that wait (256).",
				  .integer = &verifying.memory_mb, .min = 1, .max = 65536 },
				DOMAIN_FLAG(&domain),
				JSON_FLAG(&json),
				{ 0 } },
		.min_operands = 1,
		.max_operands = INT_MAX,
	};
	enum exit_status status;
	struct tables *tables;

	if (!command_line_parse(&line, argc, argv, &status))
		return status;
	if (!!replay.output + !!other + verifying.wanted != 1)
		return complain(&line, EXIT_USAGE,
				"give either --output OUTPUT or --compare OTHER or --verify");
	if (!verifying.wanted &&
	    (verifying.html || verifying.node || verifying.window_ms || verifying.memory_mb))
		return complain(&line, EXIT_USAGE,
				"--html, --node, --window-ms and --memory-mb need --verify");
	output = replay.output ?: verifying.html;
	if (output && (is_operand(&line, output) || same_file(path, output)))
		return complain(&line, EXIT_USAGE, "%s is an input too, and would be overwritten",
				output);
	tables = tables_load_or_complain(path);
	if (!tables)
		return EXIT_USAGE;
	replay.playback = (struct playback){
		.tables = *tables, .domain = (int)domain, .result = take_result, .context = &replay
	};
	if (verifying.wanted)
		status = verify(&line, &replay.playback, &verifying, json);
	else if (other)
		status = compare(&line, &replay.playback, other, json);
	else
		status = run_replay(&line, &replay, json);
	tables_free(tables);
	return status;
}
