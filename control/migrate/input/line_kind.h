/* What one line of a script or of a terminal's log is, as far as the line alone shows. */
#pragma once

#include <stdbool.h>

enum line_kind {
	LINE_BLANK,
	LINE_PROMPT,
	LINE_COMMENT,
	LINE_COMMAND,
	LINE_BANNER,   /* CLLI, date, time, zone and release, above each piece of output */
	LINE_EXPORT,   /* the first of a CSV export */
	LINE_ACCEPTED, /* the EAGLE has taken a command */
	LINE_ENTERED,  /* it follows the echo of a command */
	LINE_COMPLETED,
	LINE_REJECTED,
	LINE_END,  /* of a piece of output */
	LINE_DATA, /* none of those, but it looks like a parameter or a row */
	LINE_WORDS,
};

struct sorted_line {
	enum line_kind kind;
	const char *text; /* after the indentation and the prompt */
	bool has_prompt;
};

struct sorted_line line_sort(const char *text);
