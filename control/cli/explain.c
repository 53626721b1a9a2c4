/* sigport explain */
#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/diagnosis/capture/capture_advice.h"
#include "control/diagnosis/capture/pcapng.h"
#include "control/diagnosis/describe.h"
#include "control/diagnosis/explanation.h"
#include "control/diagnosis/queries/question.h"
#include "control/node/tables.h"
#include "control/support/json.h"

#include <limits.h>

#define JSON_OPENING "{\"messages\": ["

enum {
	NAI,
	CALLING,
	SERVICE_KEY,
	EVENT_TYPE,
	TELESERVICE,
	FROM,
	CALLED_GT,
	CALLING_GT,
	DETAILS
};

struct explain_command {
	struct node_access access;
	bool live;
	int64_t domain;
	int64_t frame;
	const char *numbers[QUERY_KINDS];
	const char *details[DETAILS];

	const struct config *config;
	size_t count;
	enum exit_status refusal; /* of the node */
};

/* JSON too is written a message at a time, since a capture may be longer than memory. */
static void tell(struct explain_command *command, const struct captured *captured, json_t *message)
{
	bool names_file = command->access.line.operand_count > 1 && captured->path;
	struct sentence file = { { 0 } };

	set_number(message, "frame", (json_int_t)captured->frame);
	if (names_file) {
		sentence_add(&file, "%s", captured->path);
		make_printable(file.text);
		set_text(message, "file", file.text);
		set_number(message, "frame_in_file", (json_int_t)captured->frame_in_file);
	}
	if (command->access.json) {
		fputs(command->count ? ", " : JSON_OPENING, stdout);
		json_dumpf(message, stdout, 0);
	} else {
		printf("%sframe %zu", command->count ? "\n" : "", captured->frame);
		if (names_file)
			printf(" (frame %zu of %s)", captured->frame_in_file, file.text);
		putchar('\n');
		explanation_print_steps(stdout, message);
	}
	json_decref(message);
	command->count++;
}

static void explain_message(void *context, const struct captured *captured,
			    const struct message *message)
{
	struct explain_command *command = context;
	struct api_response response;

	if (!command->live || message_is_held(message)) {
		tell(command, captured, explanation_of(command->config, message));
	} else if (!command->refusal) {
		response = node_post(
			&command->access, "/v1/explain",
			json_pack("{so}", "message", capture_json_of(&message->received)));
		if (response.status == STATUS_OK)
			tell(command, captured, response.json);
		else
			command->refusal =
				report_answer(&command->access.line, false, response, NULL);
	}
}

static void explain_skip(void *context, const struct captured *captured, enum skip why)
{
	tell(context, captured,
	     json_pack("{ss ss s[{ss ss+}]}", "outcome", "skipped", "reason", skip_info[why].name,
		       "steps", "stage", "outcome", "text", "skipped, like all ",
		       skip_info[why].sentence));
}

enum exit_status play_capture(const struct command_line *line, struct playback *playback)
{
	struct capture_paths paths = { (const char *const *)line->operands,
				       (size_t)line->operand_count };
	struct sentence why = { { 0 } };
	struct capture_advice advice;
	enum capture_result result;

	if (playback->domain >= 0 && !config_has_domain(playback->tables.config, playback->domain))
		return complain(line, EXIT_USAGE, "--domain: the node has no point code in %s",
				domain_names[playback->domain]);
	result = playback_run(playback, paths, &why);
	if (result == CAPTURE_UNREADABLE)
		return complain(line, EXIT_USAGE, "%s", why.text);
	capture_advise(&advice, playback);
	if (result == CAPTURE_DAMAGED)
		complain(line, EXIT_FAILED, "%s", why.text);
	/* What broke off before its first frame needs no other explanation. */
	for (size_t i = 0; i < advice.count && (result == CAPTURE_READ || playback->totals.frames);
	     i++)
		complain(line, EXIT_FAILED, "%s", advice.items[i].text);
	return result == CAPTURE_DAMAGED || advice.is_failure ? EXIT_FAILED : EXIT_OK;
}

static enum exit_status explain_capture(struct explain_command *command, struct tables tables)
{
	const struct command_line *line = &command->access.line;
	struct playback playback = {
		tables,		 (int)command->domain, (size_t)command->frame, true,
		explain_message, explain_skip,	       .context = command
	};
	enum exit_status status;

	command->config = tables.config;
	status = play_capture(line, &playback);
	status = command->refusal ? command->refusal : status;
	if (command->access.json && (status != EXIT_USAGE || command->count))
		printf("%s]}\n", command->count ? "" : JSON_OPENING);
	if (status != EXIT_OK || command->count)
		return status;
	if (!playback.frame && !playback.totals.messages)
		return EXIT_FAILED; /* The advice has said why. */
	if (playback.frame > playback.totals.frames)
		return complain(line, EXIT_FAILED, "the capture has only %zu frames",
				playback.totals.frames);
	return complain(line, EXIT_FAILED, "frame %zu completes no new MTP3 message",
			playback.frame);
}

/* Adds to `count` how many queries the options name. */
static json_t *question_of(const struct explain_command *command, int *count)
{
	static const char *const names[DETAILS] = { "nai",	  "calling",	 "service_key",
						    "event_type", "teleservice", "from",
						    "called_gt",  "calling_gt" };
	json_t *question = json_object();

	for (size_t kind = 0; kind < QUERY_KINDS; kind++) {
		if (!command->numbers[kind])
			continue;
		set_text(question, "query", query_kind_names[kind]);
		set_text(question, "number", command->numbers[kind]);
		++*count;
	}
	for (size_t i = 0; i < DETAILS; i++)
		if (command->details[i])
			set_text(question, names[i], command->details[i]);
	return question;
}

static void print_steps(json_t *answer)
{
	explanation_print_steps(stdout, json_array_get(json_object_get(answer, "messages"), 0));
}

/* `tables` is NULL if the node is to be asked. */
static enum exit_status answer_question(struct explain_command *command,
					const struct tables *tables, json_t *question)
{
	struct api_response response = { STATUS_OK, .fd = -1 };
	struct sentence why = { { 0 } };

	if (!tables)
		response = node_post(&command->access, "/v1/explain", json_incref(question));
	else if (!(response.json = explain_question(*tables, NULL, question, &why)))
		response = api_error(STATUS_INVALID, "%s", why.text);
	if (response.status == STATUS_OK)
		response.json = json_pack("{s[o]}", "messages", response.json);
	return report_answer(&command->access.line, command->access.json, response, print_steps);
}

static enum exit_status run(struct explain_command *command, json_t *question, int subjects)
{
	const struct command_line *line = &command->access.line;
	enum exit_status status;
	struct tables *tables;

	if (subjects != 1)
		return complain(
			line, EXIT_USAGE,
			"name one capture, or one query such as --idp 7010001\nUsage: %s %s",
			line->name, line->synopsis);
	if (line->operand_count ? json_object_size(question)
				: command->frame || command->domain >= 0)
		return complain(line, EXIT_USAGE,
				"the options for a capture and for a query do not mix");
	if (command->live && !line->operand_count)
		return answer_question(command, NULL, question);
	tables = command->live ? tables_load_for_node(command->access.path, NULL)
			       : tables_load_or_complain(command->access.path);
	if (!tables)
		return EXIT_USAGE;
	status = line->operand_count ? explain_capture(command, *tables)
				     : answer_question(command, tables, question);
	tables_free(tables);
	return status;
}

enum exit_status command_explain(int argc, char **argv)
{
	struct explain_command command = { .domain = -1 };
	const char **numbers = command.numbers;
	const char **details = command.details;
	/* clang-format off */
#define QUERY(name, kind, what) { name, 0, "NUMBER", what, .text = &numbers[QUERY_##kind] }
	const struct flag flags[] = {
		NODE_FLAGS(&command.access),
		{ "live", 0, NULL, "Ask the running node, with its routes as they are now.", .is_set = &command.live },
		{ "frame", 0, "N", "Only this frame of the capture, from 1.", .integer = &command.frame, .min = 1, .max = UINT32_MAX },
		DOMAIN_FLAG(&command.domain),
		QUERY("idp", IDP, "An InitialDP, for IDP Relay."),
		QUERY("idp-sms", IDP_SMS, "An InitialDPSMS."),
		QUERY("inp", INP, "An InitialDP, for INP."),
		QUERY("sri", SRI, "A SendRoutingInfo."),
		QUERY("sri-sm", SRI_SM, "A SendRoutingInfoForSM."),
		QUERY("ati", ATI, "An AnyTimeInterrogation."),
		QUERY("mo-sms", MO_SMS, "A GSM short message to this number."),
		QUERY("update-location", UPDATE_LOCATION, "An UpdateLocation of this IMSI, for G-Flex."),
		QUERY("locreq", LOCREQ, "A LocationRequest."),
		QUERY("smsreq", SMSREQ, "An SMSRequest."),
		QUERY("smdpp", SMDPP, "An IS41 short message to this number."),
		QUERY("iar", ANALYZED, "An AnalyzedInformation."),
		QUERY("npreq", NPREQ, "A NumberPortabilityRequest."),
		{ "nai", 0, "NAME", "The number's nature: sub, unknown, natl or intl.", .text = &details[NAI] },
		{ "calling", 0, "NUMBER", "The calling number.", .text = &details[CALLING] },
		{ "service-key", 0, "N", "The service key; by default the first listed.", .text = &details[SERVICE_KEY] },
		{ "event-type", 0, "N", "The event or trigger type; likewise.", .text = &details[EVENT_TYPE] },
		{ "teleservice", 0, "N", "The teleservice, for IDP screening; likewise.", .text = &details[TELESERVICE] },
		{ "from", 0, "LINKSET", "The sender.", .text = &details[FROM] },
		{ "called-gt", 0, "DIGITS", "The called global title.", .text = &details[CALLED_GT] },
		{ "calling-gt", 0, "DIGITS", "The calling global title.", .text = &details[CALLING_GT] },
		{ 0 },
	};
	/* clang-format on */
	struct command_line *line = &command.access.line;
	enum exit_status status;
	json_t *question;
	int subjects;

	*line = (struct command_line){
		"sigport explain",
		"-c FILE (CAPTURE... [--frame N] | --idp NUMBER | ...) [--live] [--json]",
		"Tells each step that the node takes for a message. Nothing is sent.\nA NUMBER is national unless it begins with + or the home country code.",
		flags, .max_operands = INT_MAX
	};
	if (!command_line_parse(line, argc, argv, &status))
		return status;
	subjects = line->operand_count > 0;
	question = question_of(&command, &subjects);
	status = run(&command, question, subjects);
	json_decref(question);
	return status;
}
