#include "control/diagnosis/verify/report_text.h"

#include "control/diagnosis/verify/wording.h"
#include "control/support/json.h"

#define MOST_CAUSES_SHOWN 20
#define MOST_UNPAIRED_SHOWN 3

static void print_tallies(FILE *out, struct tallies tallies)
{
	for (unsigned i = 0; i < tallies.count; i++) {
		fprintf(out, "%12lld  %s\n", tallies.items[i].count, tallies.items[i].meaning);
		JSON_EACH(example, tallies.items[i].examples)
			if (example_index < MOST_UNPAIRED_SHOWN)
				fprintf(out, "%16s%s\n", "", sighting_text(example).text);
	}
}

static void print_cause(FILE *out, json_t *cause)
{
	json_t *example = json_object_get(cause, "example");
	long long count = member_number(cause, "count");

	fprintf(out, "\n%lld %s in %s", count, count == 1 ? "differs" : "differ",
		cause_fields(cause).text);
	if (member_number(cause, "line"))
		fprintf(out, ", after %s", cause_line(cause).text);
	fprintf(out, "\n  received  %s\n",
		sighting_text(json_object_get(example, "received")).text);
	JSON_EACH(sent, json_object_get(example, "sent"))
		fprintf(out, "  sent      %s\n", sighting_text(sent).text);
	JSON_EACH(difference, json_object_get(example, "differences"))
		fprintf(out, "  %s\n    captured  %s\n    sigport   %s\n",
			member_text(difference, "field"), member_text(difference, "captured"),
			member_text(difference, "sigport"));
	if (member_number(example, "more_differences"))
		fprintf(out, "  and %lld more fields\n",
			member_number(example, "more_differences"));
	fputs("  sigport's steps\n", out);
	JSON_EACH(step, json_object_get(example, "steps"))
		fprintf(out, "    %-9s %s\n", member_text(step, "stage"),
			member_text(step, "text"));
}

void verify_print_text(FILE *out, json_t *report)
{
	struct tallies unpaired = verify_unpaired_tallies(report);
	json_t *causes = json_object_get(report, "causes");

	fprintf(out, "%s\n", verify_headline(report).text);
	print_tallies(out, verify_capture_tallies(report));
	JSON_EACH(cause, causes)
		if (cause_index < MOST_CAUSES_SHOWN)
			print_cause(out, cause);
	if (json_array_size(causes) > MOST_CAUSES_SHOWN)
		fprintf(out, "\n%zu rarer causes are listed by --json and --html\n",
			json_array_size(causes) - MOST_CAUSES_SHOWN);
	if (unpaired.count)
		fputs("\nMessages with no partner\n", out);
	print_tallies(out, unpaired);
}
