#include "control/migrate/report.h"

#include "control/diagnosis/describe.h"
#include "control/support/json.h"

#include <stdlib.h>

/* The text names only the first lines of what needs no attention. */
#define SHORT_LIST 60

static const struct {
	const char *name;
	const char *heading;
} fates[] = {
	[FATE_NOT_NEEDED] = { "not_needed", "Not needed" },
	[FATE_CARRIED] = { "carried_over", "Carried over" },
	[FATE_UNSUPPORTED] = { "not_supported", "Not supported, but routing stays as it was" },
	[FATE_LOST] = { "not_supported", "Not supported, and routing may change" },
};

static void add_place(json_t *places, const char *file, struct text *lines)
{
	if (lines->len)
		json_array_append_new(places, json_pack("{so ss}", "file", json_printable(file),
							"lines", lines->data));
	lines->len = 0;
}

/* For each file, its lines as in "3-5,9". */
static json_t *describe_places(const struct line_ledger *ledger, const struct account *account,
			       long long *count)
{
	json_t *places = json_array();
	struct text lines = { 0 };
	const char *file = NULL;

	LIST_EACH(run, account->lines) {
		*count += run->last - run->first + 1;
		for (uint32_t first = run->first, last; first <= run->last; first = last + 1) {
			struct place place = line_ledger_place(ledger, first);
			struct sentence text = { "" };

			for (last = first; last < run->last &&
					   line_ledger_place(ledger, last + 1).file == place.file;)
				last++;
			if (place.file != file)
				add_place(places, file, &lines);
			file = place.file;
			sentence_add(&text, "%s%zu", lines.len ? "," : "", place.line);
			if (last > first)
				sentence_add(&text, "-%zu", place.line + last - first);
			text_add(&lines, text.text, strlen(text.text));
		}
	}
	add_place(places, file, &lines);
	free(lines.data);
	return places;
}

static json_t *text_or_null(const char *text)
{
	return *text ? json_printable(text) : json_null();
}

static void add_account(json_t *report, const struct line_ledger *ledger,
			const struct account *account)
{
	json_t *totals = json_object_get(report, *account->parameter ? "parameters" : "lines");
	const char *fate = fates[account->fate].name;
	long long count = 0;
	json_t *places = describe_places(ledger, account, &count);

	set_number(totals, fate, member_number(totals, fate) + count);
	json_array_append_new(
		json_object_get(report, "entries"),
		json_pack("{ss sb so so so sI so}", "fate", fate, "changes_routing",
			  account->fate == FATE_LOST, "command", text_or_null(account->command),
			  "parameter", text_or_null(account->parameter), "reason",
			  text_or_null(account->reason), "count", count, "places", places));
}

json_t *migration_report(const struct migration *migration)
{
	json_t *report = json_pack("{sb sb s{sI si si si} s{si si} s[] so sI s[]}", "valid",
				   !migration->problems.errors, "changes_routing",
				   migration_changes_routing(migration), "lines", "total",
				   (json_int_t)migration->ledger.lines.count, "carried_over", 0,
				   "not_needed", 0, "not_supported", 0, "parameters", "not_needed",
				   0, "not_supported", 0, "files", "problems",
				   describe_problems(&migration->problems), "problems_left_out",
				   (json_int_t)migration->problems.left_out, "entries");

	LIST_EACH(file, migration->files)
		json_array_append_new(json_object_get(report, "files"), json_string((*file)->name));
	LIST_EACH(account, migration->ledger.accounts) {
		if ((*account)->lines.count)
			add_account(report, &migration->ledger, *account);
	}
	return report;
}

static void print_entry(FILE *out, json_t *entry, bool is_brief)
{
	const char *command = member_text(entry, "command");
	const char *parameter = member_text(entry, "parameter");
	const char *reason = member_text(entry, "reason");
	const char *separator = " (";

	fprintf(out, "  %s%s%s%s%s", command, *parameter ? ":" : "", parameter,
		*command && *reason ? ": " : "", reason);
	JSON_EACH(place, json_object_get(entry, "places")) {
		const char *lines = member_text(place, "lines");
		const char *cut = is_brief && strlen(lines) > SHORT_LIST
					  ? strchr(lines + SHORT_LIST, ',')
					  : NULL;

		fprintf(out, "%s%s:%.*s%s", separator, member_text(place, "file"),
			cut ? (int)(cut - lines) : (int)strlen(lines), lines, cut ? ",..." : "");
		separator = " ";
	}
	fputs(")\n", out);
}

static void print_fate(FILE *out, json_t *report, enum fate fate)
{
	bool has_any = false;

	JSON_EACH(entry, json_object_get(report, "entries")) {
		if (strcmp(member_text(entry, "fate"), fates[fate].name) != 0 ||
		    member_is_true(entry, "changes_routing") != (fate == FATE_LOST))
			continue;
		if (!has_any)
			fprintf(out, "%s:\n", fates[fate].heading);
		has_any = true;
		print_entry(out, entry, fate <= FATE_CARRIED);
	}
	if (has_any)
		fputc('\n', out);
}

static void print_problems(FILE *out, json_t *report)
{
	json_t *problems = json_object_get(report, "problems");

	if (!json_array_size(problems))
		return;
	fputs("Found by checking the result:\n", out);
	JSON_EACH(problem, problems)
		fprintf(out, "  %s:%lld: %s: %s\n", member_text(problem, "file"),
			member_number(problem, "line"), member_text(problem, "severity"),
			member_text(problem, "message"));
	if (member_number(report, "problems_left_out"))
		fprintf(out, "  and %lld more\n", member_number(report, "problems_left_out"));
	fputc('\n', out);
}

/* What needs attention comes last, where a terminal leaves it in view. */
void migration_print_report(FILE *out, json_t *report)
{
	const json_t *lines = json_object_get(report, "lines");
	const json_t *parameters = json_object_get(report, "parameters");

	print_fate(out, report, FATE_CARRIED);
	print_fate(out, report, FATE_NOT_NEEDED);
	print_fate(out, report, FATE_UNSUPPORTED);
	print_fate(out, report, FATE_LOST);
	print_problems(out, report);
	fprintf(out, "Lines: %lld read, %lld carried over, %lld not needed, %lld not supported.\n",
		member_number(lines, "total"), member_number(lines, "carried_over"),
		member_number(lines, "not_needed"), member_number(lines, "not_supported"));
	fprintf(out, "Parameters left out: %lld not needed, %lld not supported.\nWritten:",
		member_number(parameters, "not_needed"),
		member_number(parameters, "not_supported"));
	JSON_EACH(file, json_object_get(report, "files"))
		fprintf(out, " %s", json_string_value(file));
	fprintf(out, "\nThe configuration %s, and %s.\n",
		member_is_true(report, "valid") ? "is valid" : "has errors",
		member_is_true(report, "changes_routing")
			? "lacks something that may change routing"
			: "nothing that was dropped changes routing");
}
