/* The lines of a terminal's log, as they stood on its screen. */
#pragma once

#include "config/text/input_file.h"

#define TERMINAL_MAX_LINE 4096

struct screen_line {
	const char *text; /* in ASCII, with no spaces at its end */
	size_t number;	  /* two lines have the same if only a CR parts them in a file with LFs */
	bool is_too_long;
};

typedef void screen_line_fn(void *context, const struct screen_line *line);

/*
 * Carries out backspaces, and drops escape sequences, other control characters and the pager's
 * prompts. False, and `why`, if the file cannot be read to its end.
 */
bool terminal_read(const struct input_file *input, screen_line_fn *take, void *context,
		   struct sentence *why);
