#include "control/migrate/dumps/printout.h"

#include "control/migrate/dumps/notice.h"

#include <stdlib.h>
#include <string.h>

/* How many translations EAGLE shows if it is not given num=. */
#define USUAL_NUM 20

#define ALARM "an alarm or other unsolicited message"

void printout_start(struct printout *printout, struct table *table,
		    const struct eagle_command *request)
{
	screen_start(&printout->screen, table, request);
}

static bool is_filtered(const struct eagle_command *request)
{
	for (size_t i = 0; request && i < request->count; i++) {
		if (!list_has("all,display,force,mode,num", request->parameters[i].key))
			return true;
	}
	return false;
}

static void read_fullness(struct printout *printout, size_t count)
{
	struct screen *screen = &printout->screen;
	const struct layout *subject = screen->table->subject;

	printout->has_total = true;
	printout->total = count;
	if (!subject || subject->counting != COUNTS_ENTRIES || is_filtered(screen->request))
		return;
	/* Without the command, the one row of a set may be the top of its translations. */
	if (!screen->request && screen->table->rows == 1 && list_has("gttset,tt", subject->noun))
		return;
	table_check_count(screen->table, count, "the footer");
	screen->is_counted = true;
}

static void read_retrieved(struct printout *printout, size_t count)
{
	struct table *table = printout->screen.table;
	size_t rows = table->rows;

	printout->has_retrieved = true;
	table_check_count(table, count, "this line");
	table->rows = rows;
}

static void note_content(struct printout *printout)
{
	printout->is_started = printout->is_in_output = true;
	printout->has_content = printout->lacks_end = true;
}

static void read_end(struct printout *printout)
{
	/* The `;` of an alarm does not close the table that the alarm broke into. */
	if (!printout->is_in_alarm) {
		printout->lacks_end = false;
		screen_end_output(&printout->screen);
	}
	printout->is_in_output = printout->lacks_end;
	printout->is_in_alarm = false;
}

static void read_failure(struct printout *printout, enum remark remark, const char *reason)
{
	table_remark(printout->screen.table, printout->has_failed ? REMARK_NOISE : remark, "%s",
		     reason);
	printout->has_failed = true;
}

static void read_notice(struct printout *printout, struct notice notice, bool follows_banner)
{
	const char *reason = "a footer";

	switch (notice.kind) {
	case NOTICE_BANNER:
		printout->is_started = printout->is_in_output = printout->follows_banner = true;
		printout->is_in_alarm = false;
		reason = "a banner";
		break;
	case NOTICE_END:
		read_end(printout);
		break;
	case NOTICE_ALARM:
		printout->is_in_alarm |= follows_banner;
		reason = ALARM;
		break;
	case NOTICE_PROGRESS:
		printout->is_started = true;
		reason = "the progress of a command";
		break;
	case NOTICE_EMPTY:
		note_content(printout);
		break;
	case NOTICE_FULLNESS:
		note_content(printout);
		read_fullness(printout, notice.count);
		break;
	case NOTICE_RETRIEVED:
		note_content(printout);
		read_retrieved(printout, notice.count);
		break;
	case NOTICE_MORE:
		read_failure(printout, REMARK_CUT_SHORT,
			     "the EAGLE has more entries than it showed");
		return;
	case NOTICE_ABORTED:
		read_failure(printout, REMARK_CUT_SHORT, "the command was aborted");
		return;
	case NOTICE_REJECTED:
		read_failure(printout, printout->has_content ? REMARK_CUT_SHORT : REMARK_REJECTED,
			     "the EAGLE refused to show the table");
		return;
	default:
		reason = "a heading";
	}
	table_pass_over(printout->screen.table, reason);
}

static void read_text(struct printout *printout, const struct tokens *tokens, const char *line)
{
	struct screen *screen = &printout->screen;

	if (printout->is_in_alarm) {
		table_pass_over(screen->table, ALARM);
	} else if (screen_read_heading(screen, tokens, line)) {
		note_content(printout);
	} else if (!printout->is_in_output && !tokens->has_equals && !strpbrk(line, "0123456789")) {
		table_pass_over(screen->table, "text between commands");
	} else {
		screen_read_values(screen, tokens);
		note_content(printout);
	}
}

void printout_read_line(struct printout *printout, const char *line)
{
	struct screen *screen = &printout->screen;
	bool follows_banner = printout->follows_banner;
	struct tokens tokens;
	struct notice notice;

	if (screen->request && is_unneeded_table(screen->request->noun)) {
		table_emit_unneeded(screen->table, screen->request->noun);
		return;
	}
	if (!tokens_split(&tokens, line, screen->layout && screen->layout->has_colons)) {
		table_finish_entry(screen->table);
		table_remark(screen->table, REMARK_NOT_UNDERSTOOD,
			     "a line of more than %d bytes or %d words", MAX_SCREEN_LINE,
			     MAX_TOKENS);
		return;
	}
	if (!tokens.count) {
		table_pass_over(screen->table, "an empty line");
		return;
	}

	printout->follows_banner = false;
	notice = notice_read(&tokens, line);
	if (notice.kind)
		read_notice(printout, notice, follows_banner);
	else
		read_text(printout, &tokens, line);
}

/* Only the total of all sets can show that a list which reached its limit is whole. */
static void check_limit(struct printout *printout)
{
	const struct eagle_command *request = printout->screen.request;
	struct table *table = printout->screen.table;
	const char *num = request ? eagle_command_value(request, "num") : NULL;
	size_t limit = num ? strtoul(num, NULL, 10) : USUAL_NUM;
	bool has_sets = table->subject && table->subject->counting == COUNTS_ALL_SETS;

	if (printout->has_total && printout->total == table->rows)
		return;
	if ((num || has_sets) && table->rows && table->rows == limit)
		table_remark(
			table, REMARK_CUT_SHORT,
			"the list stops at its limit of %zu entries; repeat it with a larger num=",
			limit);
	else if (has_sets && !printout->screen.has_own_heading && !printout->has_retrieved)
		table_remark(table, REMARK_CUT_SHORT, "the output ends before the translations");
}

void printout_finish(struct printout *printout)
{
	struct table *table = printout->screen.table;

	table_finish_entry(table);
	if (printout->has_failed || !printout->is_started)
		return;
	if (printout->lacks_end)
		table_remark(table, REMARK_CUT_SHORT, "the output does not end with a ;");
	else if (printout->has_content)
		check_limit(printout);
	else if (printout->screen.request)
		table_remark(table, REMARK_CUT_SHORT, "the output ends before its table");
}
