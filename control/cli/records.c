/* sigport records */
#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/records/search.h"
#include "control/support/json.h"

static void print_lookup(json_t *record)
{
	const char *found = member_text(record, "found");

	if (!found[0])
		fputs(" was not looked up", stdout);
	else if (strcmp(member_text(record, "digits"), member_text(record, "number")) != 0)
		printf(" as %s", member_text(record, "number"));
	if (strcmp(found, "no") == 0)
		fputs(" was not found", stdout);
	else if (strcmp(found, "no_entity") == 0)
		fputs(" had neither rn nor sp", stdout);
	else if (found[0])
		printf(" had %s %s", found, member_text(record, "routing_number"));
	if (json_object_get(record, "second_number"))
		printf(", and %s had %s", member_text(record, "second_number"),
		       json_object_get(record, "second_routing_number")
			       ? member_text(record, "second_routing_number")
			       : "no rn or sp");
}

static void print_records(json_t *answer)
{
	JSON_EACH(record, json_object_get(answer, "records")) {
		printf("%s %s from %s", member_text(record, "time"), member_text(record, "service"),
		       member_text(record, "origin"));
		if (json_object_get(record, "calling_gt"))
			printf(" (%s)", member_text(record, "calling_gt"));
		printf(": %s", member_text(record, "digits"));
		print_lookup(record);
		printf("; %s", member_text(record, "result"));
		if (json_object_get(record, "destination"))
			printf(" to %s", member_text(record, "destination"));
		printf(json_object_get(record, "reason") ? " (%s)\n" : "\n",
		       member_text(record, "reason"));
	}
	if (member_is_true(answer, "is_cut"))
		fputs("there are earlier records too; see --limit and --until\n", stderr);
	else if (!json_array_size(json_object_get(answer, "records")))
		fputs("no record matches\n", stderr);
	JSON_EACH(name, json_object_get(answer, "damaged"))
		fprintf(stderr, "%s could not be read to its end\n", json_string_value(name));
}

enum exit_status command_records(int argc, char **argv)
{
	const char *number = NULL;
	const char *since = NULL;
	const char *until = NULL;
	int64_t limit = 100;
	/* clang-format off */
	struct node_access access = { .works_alone = true, .line = {
		"sigport records", "-c FILE [--number N] [--since TIME] [--until TIME] [--limit N] [--json]",
		"Shows what became of the queries that the node has served, from its query records.",
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "number", 0, "N", "Only those with a number that ends in these digits.", .text = &number },
			{ "since", 0, "TIME", "From this time, or from so long ago, as in 90m, 2h or 1d.", .text = &since },
			{ "until", 0, "TIME", "Up to this time, or up to so long ago.", .text = &until },
			{ "limit", 'n', "N", "The last so many; 100 by default.", .integer = &limit, .min = 1, .max = RECORDS_MOST_FOUND },
			{ 0 },
		} } };
	/* clang-format on */
	struct sentence target = { { 0 } };
	struct api_response response;
	enum exit_status status;
	bool found;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	sentence_add(&target, "/v1/records?limit=%ld", limit);
	target_add_parameter(&target, "number", number);
	target_add_parameter(&target, "since", since);
	target_add_parameter(&target, "until", until);
	response = node_call(&access, "GET", target.text, NULL);
	found = json_array_size(json_object_get(response.json, "records"));
	status = report_answer(&access.line, access.json, response, print_records);
	return status == EXIT_OK && !found ? EXIT_FAILED : status;
}
