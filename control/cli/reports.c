/* sigport alarms, events and measurements */
#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/monitoring/measurements/periods.h"
#include "control/monitoring/measurements/registers.h"
#include "control/support/json.h"
#include "control/support/log.h"

#include <unistd.h>

#define FOLLOW_POLL_US 250000

static void print_acknowledgement(json_t *mark)
{
	struct sentence note = { { 0 } };

	sentence_add(&note, "%s", member_text(mark, "note"));
	make_printable(note.text);
	printf("%-8s acknowledged at %s by %s%s%s\n", "", member_text(mark, "at"),
	       member_text(mark, "by"), note.text[0] ? ": " : "", note.text);
}

static void print_alarm_list(json_t *alarms)
{
	JSON_EACH(alarm, alarms) {
		printf("%-8s %s%s%s  %s %s: %s%s%s\n", member_text(alarm, "severity"),
		       member_text(alarm, "raised"),
		       json_object_get(alarm, "cleared") ? " to " : "",
		       member_text(alarm, "cleared"), member_text(alarm, "name"),
		       member_text(alarm, "object"), member_text(alarm, "text"),
		       json_object_get(alarm, "detail") ? ": " : "", member_text(alarm, "detail"));
		if (json_object_get(alarm, "acknowledged"))
			print_acknowledgement(json_object_get(alarm, "acknowledged"));
	}
}

static void print_active(json_t *answer)
{
	if (!json_array_size(json_object_get(answer, "active")))
		puts("no alarms");
	print_alarm_list(json_object_get(answer, "active"));
}

static void print_all_alarms(json_t *answer)
{
	print_active(answer);
	puts("\nCleared");
	print_alarm_list(json_object_get(answer, "cleared"));
}

static enum exit_status acknowledge(struct node_access *access, const char *note)
{
	const struct command_line *line = &access->line;
	const char *action = line->operands[0];
	struct sentence target = { { 0 } };
	json_t *body;

	if (line->operand_count < 2 ||
	    (strcmp(action, "acknowledge") != 0 && strcmp(action, "unacknowledge") != 0))
		return complain(line, EXIT_USAGE, "Usage: %s %s", line->name, line->synopsis);
	body = json_pack("{ss ss* ss*}", "name", line->operands[1], "object",
			 line->operand_count > 2 ? line->operands[2] : NULL, "note", note);
	if (!body)
		return complain(line, EXIT_USAGE, "an argument is not UTF-8 text");
	sentence_add(&target, "/v1/alarms/%s", action);
	return report_answer(line, access->json, node_post(access, target.text, body),
			     print_active);
}

enum exit_status command_alarms(int argc, char **argv)
{
	const char *note = NULL;
	bool all = false;
	/* clang-format off */
	struct node_access access = { .line = {
		"sigport alarms", "-c FILE [--all] [--json] [(acknowledge | unacknowledge) (NAME [OBJECT] | all)]",
		"Shows the alarms that stand, worst first, or marks some of them as seen.",
		.max_operands = 3,
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "all", 0, NULL, "Also those that were cleared.", .is_set = &all },
			{ "note", 0, "TEXT", "With acknowledge: a word for the next shift.", .text = &note },
			{ 0 },
		} } };
	/* clang-format on */
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	if (access.line.operand_count)
		return acknowledge(&access, note);
	return report_answer(&access.line, access.json,
			     node_call(&access, "GET", "/v1/alarms", NULL),
			     all ? print_all_alarms : print_active);
}

static void print_events(json_t *answer)
{
	JSON_EACH(event, json_object_get(answer, "events"))
		printf("%s %s\n", member_text(event, "time"), member_text(event, "message"));
}

enum exit_status command_events(int argc, char **argv)
{
	int64_t limit = 50;
	bool follow = false;
	/* clang-format off */
	struct node_access access = { .line = {
		"sigport events", "-c FILE [--limit N] [--follow] [--json]",
		"Shows the last lines of the node's log: UIMs, links, alarms and changes.",
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "limit", 'n', "N", "How many; 50 by default.", .integer = &limit, .max = LOG_KEPT },
			{ "follow", 'f', NULL, "Go on showing new ones.", .is_set = &follow },
			{ 0 },
		} } };
	/* clang-format on */
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	for (long long last = 0;; limit = LOG_KEPT) {
		struct sentence target = { { 0 } };
		struct api_response response;
		json_t *events;

		sentence_add(&target, "/v1/events?after=%lld&limit=%lld", last, (long long)limit);
		response = node_call(&access, "GET", target.text, NULL);
		events = json_object_get(response.json, "events");
		JSON_EACH(event, events)
			last = member_number(event, "id");
		status = report_answer(&access.line,
				       access.json && (!follow || json_array_size(events)),
				       response, print_events);
		if (status != EXIT_OK || !follow || fflush(stdout) != 0)
			return status;
		usleep(FOLLOW_POLL_US);
	}
}

static void print_totals(json_t *answer)
{
	registers_print_csv(stdout, json_object_get(answer, "rows"), false);
}

static void print_origins(json_t *answer)
{
	registers_print_csv(stdout, json_object_get(answer, "rows"), true);
}

enum exit_status command_measurements(int argc, char **argv)
{
	int64_t period = PERIOD_QUARTER;
	bool origins = false;
	/* clang-format off */
	struct node_access access = { .line = {
		"sigport measurements", "-c FILE [--period NAME] [--origins] [--json]",
		"Writes the measurement registers of each period as CSV, the running one last.",
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "period", 0, "NAME", "5m, 15m (the default), 30m, hour or day.", .integer = &period, .choices = period_names },
			{ "origins", 0, NULL, "By originating point code.", .is_set = &origins },
			{ 0 },
		} } };
	/* clang-format on */
	struct sentence target = { { 0 } };
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	sentence_add(&target, "/v1/measurements?period=%s&origins=%d", period_names[period],
		     origins);
	return report_answer(&access.line, access.json,
			     node_call(&access, "GET", target.text, NULL),
			     origins ? print_origins : print_totals);
}
