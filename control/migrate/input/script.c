#include "control/migrate/input/script.h"

#include "control/migrate/input/line_kind.h"
#include "control/migrate/input/terminal.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define ANSWER "a prompt, an echo or an answer of the terminal"

struct script {
	const char *file;
	const struct command_sink *sink;
	const struct dump_reader *dumps;
	size_t lines;

	/* The last command waits, since the lines below it may go on with it or reject it. */
	struct {
		struct line_span span; /* begins at 0 if there is none */
		bool has_prompt;
		bool is_answered;
		bool is_echoed;
		bool is_completed;
		char text[COMMAND_MAX_TEXT];
	} last;
	struct eagle_command command;

	/* A banner waits too, since only the next line shows whether a table follows. */
	size_t banner_number;
	char banner[TERMINAL_MAX_LINE + 1];
	bool in_answer;
	void *dump;
};

static void remark(const struct script *script, size_t number, enum remark remark,
		   const char *reason)
{
	script->sink->remark(script->sink->context,
			     (struct line_span){ script->file, number, number }, remark, reason);
}

static bool awaits_table(const struct script *script)
{
	return script->last.span.first && strncasecmp(script->last.text, "rtrv-", 5) == 0;
}

static void drop_banner(struct script *script)
{
	if (script->banner_number)
		remark(script, script->banner_number, REMARK_NOISE, ANSWER);
	script->banner_number = 0;
}

static void finish_command(struct script *script, bool is_rejected)
{
	const struct command_sink *sink = script->sink;
	struct line_span span = script->last.span;
	const char *fault;

	if (script->dump)
		script->dumps->end(script->dump);
	script->dump = NULL;
	if (!span.first)
		return;
	if (is_rejected)
		sink->remark(sink->context, span, REMARK_REJECTED,
			     "the EAGLE rejected this command");
	else if (awaits_table(script))
		sink->remark(sink->context, span, REMARK_NOISE,
			     "a command that only shows a table");
	else if ((fault = eagle_command_parse(&script->command, span, script->last.text)))
		sink->remark(sink->context, span, REMARK_NOT_UNDERSTOOD, fault);
	else
		sink->command(sink->context, &script->command);
	script->last.span.first = 0;
}

static void add_to_command(struct script *script, const char *text, size_t number)
{
	size_t used = strlen(script->last.text);
	size_t len = strlen(text);

	len -= text[len - 1] == ';';
	if (used + len >= sizeof(script->last.text)) {
		remark(script, number, REMARK_NOT_UNDERSTOOD, "the command is too long");
		return;
	}
	*(char *)mempcpy(script->last.text + used, text, len) = '\0';
	script->last.span.last = number;
}

static bool is_echo(const struct script *script, struct sorted_line line)
{
	return script->last.span.first && !line.has_prompt && !script->last.is_echoed &&
	       !script->last.is_completed && !script->dump &&
	       (script->last.is_answered || script->banner_number) &&
	       strcasecmp(script->last.text, line.text) == 0;
}

static void take_command(struct script *script, struct sorted_line line, size_t number)
{
	if (is_echo(script, line)) {
		script->last.is_echoed = true;
		remark(script, number, REMARK_NOISE, ANSWER);
	} else {
		finish_command(script, false);
		script->last.span = (struct line_span){ script->file, number, number };
		script->last.is_answered = script->last.is_echoed = script->last.is_completed =
			false;
		script->last.has_prompt = line.has_prompt;
		script->last.text[0] = '\0';
		add_to_command(script, line.text, number);
	}
	script->in_answer = script->banner_number;
	if (!awaits_table(script))
		drop_banner(script);
}

/* A long command may be broken before or after a colon. */
static bool continues_command(const struct script *script, struct sorted_line line, size_t number)
{
	return script->last.span.first && script->last.span.last + 1 == number && !script->dump &&
	       line.kind == LINE_DATA &&
	       (line.text[0] == ':' || script->last.text[strlen(script->last.text) - 1] == ':');
}

static void give_to_dump(struct script *script, const char *text, size_t number)
{
	if (!script->dump) {
		if (awaits_table(script))
			eagle_command_parse(&script->command, script->last.span, script->last.text);
		else
			finish_command(script, false);
		script->dump = script->dumps->begin(script->sink, script->file,
						    awaits_table(script) ? &script->command : NULL);
	}
	if (script->banner_number)
		script->dumps->line(script->dump, script->banner, script->banner_number);
	script->banner_number = 0;
	script->dumps->line(script->dump, text, number);
}

/* A command of a bare script gets no answer but how full its table is. */
static bool may_answer(const struct script *script, const char *text)
{
	return script->last.span.first && !script->last.is_completed &&
	       (script->last.has_prompt || script->last.is_answered || script->last.is_echoed ||
		strcasestr(text, "% full") || strncasecmp(script->last.text, "rept-", 5) == 0);
}

/* Whether the text at hand is a table's, and not the answer to a command that changes one. */
static bool is_in_table(const struct script *script, struct sorted_line line)
{
	if (script->dump)
		return true;
	if (line.kind == LINE_END || line.kind == LINE_COMMENT)
		return false;
	if (awaits_table(script))
		return script->banner_number || script->in_answer || script->last.is_answered ||
		       line.kind == LINE_DATA || strstr(line.text, "  ");
	return script->banner_number && !may_answer(script, line.text);
}

static void take_text(struct script *script, struct sorted_line line, const struct screen_line *raw)
{
	if (line.has_prompt)
		finish_command(script, false);
	if (continues_command(script, line, raw->number)) {
		add_to_command(script, line.text, raw->number);
		return;
	}
	if (is_in_table(script, line)) {
		give_to_dump(script, raw->text, raw->number);
		return;
	}
	script->in_answer |= script->banner_number != 0;
	if (script->in_answer || line.kind == LINE_END)
		remark(script, raw->number, REMARK_NOISE, ANSWER);
	else if (line.kind == LINE_DATA)
		remark(script, raw->number, REMARK_NOT_UNDERSTOOD,
		       "it is not a command, and no rtrv- command or banner stands above it");
	else
		remark(script, raw->number, REMARK_NOISE, "a heading or a comment");
	script->in_answer &= line.kind != LINE_END;
	drop_banner(script);
}

static void take_answer(struct script *script, enum line_kind kind, size_t number)
{
	remark(script, number, REMARK_NOISE, ANSWER);
	script->last.is_answered = true;
	script->last.is_echoed |= kind == LINE_ENTERED;
	script->last.is_completed |= kind == LINE_COMPLETED;
	if (kind != LINE_REJECTED && kind != LINE_COMPLETED)
		return;
	drop_banner(script);
	if (kind == LINE_REJECTED)
		finish_command(script, !script->last.is_completed);
}

static void take_line(void *context, const struct screen_line *raw)
{
	struct script *script = context;
	struct sorted_line line = line_sort(raw->text);

	script->lines = raw->number;
	if (raw->is_too_long) {
		remark(script, raw->number, REMARK_NOT_UNDERSTOOD,
		       "the line is longer than 4096 bytes");
		return;
	}
	switch (line.kind) {
	case LINE_BLANK:
		remark(script, raw->number, REMARK_NOISE, "an empty line");
		if (script->dump && !script->banner_number)
			script->dumps->line(script->dump, "", raw->number);
		break;
	case LINE_PROMPT:
		remark(script, raw->number, REMARK_NOISE, ANSWER);
		break;
	case LINE_COMMAND:
		take_command(script, line, raw->number);
		break;
	case LINE_BANNER:
		drop_banner(script);
		script->banner_number = raw->number;
		snprintf(script->banner, sizeof(script->banner), "%s", raw->text);
		break;
	case LINE_EXPORT:
		finish_command(script, false);
		drop_banner(script);
		give_to_dump(script, raw->text, raw->number);
		break;
	case LINE_ACCEPTED:
	case LINE_ENTERED:
	case LINE_COMPLETED:
	case LINE_REJECTED:
		if (script->dump && strcasestr(line.text, "aborted"))
			give_to_dump(script, raw->text, raw->number);
		else
			take_answer(script, line.kind, raw->number);
		break;
	default:
		take_text(script, line, raw);
	}
}

long script_read(const struct input_file *input, const struct command_sink *sink,
		 const struct dump_reader *dumps, struct sentence *why)
{
	struct script *script = must_allocate(1, sizeof(*script));
	long lines;

	script->file = input->name;
	script->sink = sink;
	script->dumps = dumps;
	lines = terminal_read(input, take_line, script, why) ? (long)script->lines : -1;
	if (awaits_table(script) && !script->dump &&
	    (script->banner_number || script->last.is_echoed) && !script->last.is_completed)
		remark(script, script->last.span.first, REMARK_CUT_SHORT,
		       "the file ends before the table that this command asks for");
	finish_command(script, false);
	drop_banner(script);
	free(script);
	return lines;
}
