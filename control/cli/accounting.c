/* sigport accounting */
#include "control/monitoring/measurements/accounting.h"

#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/monitoring/measurements/periods.h"
#include "control/support/json.h"

static enum breakdown breakdown_of(const json_t *answer)
{
	enum breakdown by = BY_LINKSET;

	while (by < BY_TRANSLATION && strcmp(breakdown_names[by], member_text(answer, "by")) != 0)
		by++;
	return by;
}

static void print_csv(json_t *answer)
{
	accounting_print_csv(stdout, json_object_get(answer, "rows"), breakdown_of(answer));
}

static int width_of(const json_t *rows, const char *column)
{
	size_t width = strlen(column);

	JSON_EACH(row, rows)
		width = MAX_OF(width, strlen(member_text(row, column)));
	return (int)width;
}

static void print_table(json_t *answer)
{
	const char *const *columns = breakdown_columns(breakdown_of(answer));
	json_t *rows = json_object_get(answer, "rows");
	int widths[BREAKDOWN_MOST_COLUMNS];

	printf("%-20s  seconds", "start");
	for (size_t i = 0; columns[i]; i++) {
		widths[i] = width_of(rows, columns[i]);
		printf("  %-*s", widths[i], columns[i]);
	}
	for (const char *const *name = tally_names; *name; name++)
		printf(" %14s", *name);
	JSON_EACH(row, rows) {
		printf("\n%-20s  %7lld", member_text(row, "start"), member_number(row, "seconds"));
		for (size_t i = 0; columns[i]; i++)
			printf("  %-*s", widths[i], member_text(row, columns[i]));
		for (const char *const *name = tally_names; *name; name++)
			printf(" %14lld", member_number(row, *name));
	}
	putchar('\n');
}

enum exit_status command_accounting(int argc, char **argv)
{
	int64_t period = PERIOD_QUARTER;
	int64_t by = BY_LINKSET;
	const char *since = NULL;
	const char *until = NULL;
	bool csv = false;
	/* clang-format off */
	struct node_access access = { .line = {
		"sigport accounting", "-c FILE [--by NAME] [--period NAME] [--since TIME] [--until TIME] [--csv | --json]",
		"Shows the messages and octets that came in and went out in each period, the running one last.",
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "by", 0, "NAME", "linkset (the default), opc, dpc, si, flow (all four) or translation.", .integer = &by, .choices = breakdown_names },
			{ "period", 0, "NAME", "5m, 15m (the default), 30m, hour or day.", .integer = &period, .choices = period_names },
			{ "since", 0, "TIME", "Only periods that end after it, such as 2027-01-04T00:00Z.", .text = &since },
			{ "until", 0, "TIME", "Only periods that start before it.", .text = &until },
			{ "csv", 0, NULL, "Report in CSV.", .is_set = &csv },
			{ 0 },
		} } };
	/* clang-format on */
	struct sentence target = { { 0 } };
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	if (csv && access.json)
		return complain(&access.line, EXIT_USAGE, "give either --csv or --json");
	sentence_add(&target, "/v1/accounting?period=%s&by=%s", period_names[period],
		     breakdown_names[by]);
	target_add_parameter(&target, "since", since);
	target_add_parameter(&target, "until", until);
	return report_answer(&access.line, access.json,
			     node_call(&access, "GET", target.text, NULL),
			     csv ? print_csv : print_table);
}
