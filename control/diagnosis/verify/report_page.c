#include "control/diagnosis/verify/report_page.h"

#include "control/diagnosis/verify/wording.h"
#include "control/support/json.h"

#include <stdarg.h>

#define CAUSES_OPEN 3

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	"  content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<title>sigport: verification</title>\n<style>\n"
	":root { color-scheme: light dark; --good: #2e8b57; --bad: #d0453a; --rule: #8885 }\n"
	"body { font: 15px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 2rem auto;\n"
	"  padding: 0 1rem }\n"
	"h1 { margin-bottom: .2rem } h2 { margin-top: 2rem } h3 { font-size: 1rem; margin: 1rem 0 .3rem }\n"
	".quiet { opacity: .7 }\n"
	".bar { height: .8rem; background: var(--bad); border-radius: .4rem; overflow: hidden }\n"
	".bar div { height: 100%; background: var(--good) }\n"
	"table { border-collapse: collapse; width: 100% }\n"
	"th, td { text-align: left; vertical-align: top; padding: .2rem .8rem .2rem 0;\n"
	"  border-top: 1px solid var(--rule); overflow-wrap: anywhere }\n"
	"th { white-space: nowrap } tbody th { width: 6rem }\n"
	"td.count { text-align: right; width: 6rem; font-variant-numeric: tabular-nums }\n"
	"code { font: 13px ui-monospace, monospace }\n"
	"details { border: 1px solid var(--rule); border-radius: .4rem; padding: .6rem 1rem;\n"
	"  margin: .6rem 0 }\n"
	"summary { cursor: pointer; overflow-wrap: anywhere }\n"
	"</style>\n";

static void put_escaped(FILE *out, const char *text)
{
	struct sentence copy = { { 0 } };

	sentence_add(&copy, "%s", text);
	make_printable(copy.text);
	for (const char *at = copy.text; *at; at++)
		if (strchr("<>&\"'", *at))
			fprintf(out, "&#%d;", *at);
		else
			fputc(*at, out);
}

/* Writes markup, with each `$` replaced by the next text, escaped. No text gets in otherwise. */
static void put(FILE *out, const char *markup, ...)
{
	va_list texts;

	va_start(texts, markup);
	for (; *markup; markup++)
		if (*markup == '$')
			put_escaped(out, va_arg(texts, const char *));
		else
			fputc(*markup, out);
	va_end(texts);
}

static void put_tallies(FILE *out, const char *heading, struct tallies tallies)
{
	if (!tallies.count)
		return;
	put(out, "<h2>$</h2>\n<table>\n", heading);
	for (unsigned i = 0; i < tallies.count; i++) {
		fprintf(out, "<tr><td class=\"count\">%lld<td>", tallies.items[i].count);
		put(out, "$\n", tallies.items[i].meaning);
		JSON_EACH(example, tallies.items[i].examples)
			put(out, "<div class=\"quiet\">$</div>\n", sighting_text(example).text);
	}
	put(out, "</table>\n");
}

static void put_example(FILE *out, json_t *example)
{
	put(out, "<h3>An example</h3>\n<table>\n<tr><th>Received<td>$\n",
	    sighting_text(json_object_get(example, "received")).text);
	JSON_EACH(sent, json_object_get(example, "sent"))
		put(out, "<tr><th>Sent<td>$\n", sighting_text(sent).text);
	put(out, "</table>\n<h3>What differs</h3>\n<table>\n"
		 "<thead><tr><th>Field<th>The captured node<th>sigport</thead>\n");
	JSON_EACH(difference, json_object_get(example, "differences"))
		put(out, "<tr><td><code>$</code><td><code>$</code><td><code>$</code>\n",
		    member_text(difference, "field"), member_text(difference, "captured"),
		    member_text(difference, "sigport"));
	if (member_number(example, "more_differences"))
		fprintf(out, "<tr><td colspan=\"3\">and %lld more fields\n",
			member_number(example, "more_differences"));
	put(out, "</table>\n<h3>sigport's steps</h3>\n<table>\n");
	JSON_EACH(step, json_object_get(example, "steps"))
		put(out, "<tr><th>$<td>$\n", member_text(step, "stage"), member_text(step, "text"));
	put(out, "</table>\n");
}

static void put_cause(FILE *out, json_t *cause, bool open)
{
	json_t *frames = json_object_get(cause, "frames");
	long long count = member_number(cause, "count");

	fprintf(out, "<details%s>\n<summary><b>%lld</b> ", open ? " open" : "", count);
	put(out, "in <code>$</code> <span class=\"quiet\">&middot; $$$</span></summary>\n",
	    cause_fields(cause).text, cause_outcome(cause).text,
	    member_number(cause, "line") ? " after " : "", cause_line(cause).text);
	put_example(out, json_object_get(cause, "example"));
	put(out, "<p class=\"quiet\">Frames:");
	JSON_EACH(frame, frames)
		fprintf(out, " %lld", json_integer_value(frame));
	put(out, "$</p>\n</details>\n",
	    count > (long long)json_array_size(frames) ? " and more" : "");
}

void verify_print_page(FILE *out, json_t *report, const char *subject)
{
	json_t *causes = json_object_get(report, "causes");

	fputs(head, out);
	put(out, "<h1>$</h1>\n<p class=\"quiet\">$</p>\n", verify_headline(report).text, subject);
	fprintf(out, "<div class=\"bar\"><div style=\"width: %.2f%%\"></div></div>\n",
		100 * json_number_value(json_object_get(report, "share")));
	put_tallies(out, "The capture", verify_capture_tallies(report));
	if (json_array_size(causes))
		put(out, "<h2>Messages that differ, by cause</h2>\n");
	JSON_EACH(cause, causes)
		put_cause(out, cause, cause_index < CAUSES_OPEN);
	put_tallies(out, "Messages with no partner", verify_unpaired_tallies(report));
	put(out, "</html>\n");
}
