/* The heading of a table: which table it is, and which word of a row stands in which column. */
#pragma once

#include "control/migrate/dumps/layout.h"

struct heading {
	const struct layout *layout;
	struct heading_cell cells[MAX_TOKENS];
	struct token places[MAX_TOKENS]; /* without their text */
	size_t count;
	size_t known;	/* how many of the cells are known columns */
	bool is_marked; /* its rows are entries, and not details of the entry above */
};

/* The line that may be a heading. */
struct heading_line {
	const struct tokens *tokens;
	const struct tokens *overline; /* the line above it; NULL in CSV, where a word is a cell */
};

enum heading_match {
	NO_HEADING,
	ONE_HEADING,
	SEVERAL_HEADINGS, /* it fits several tables equally well */
};

/*
 * Finds the layout that knows the most columns, among those that may stand in one output with
 * `current`, and among all if `is_any`.
 */
enum heading_match heading_read(struct heading *heading, struct heading_line line,
				const struct layout *current, bool is_any);

/* Whether both are one layout, or one of them stands above the other. */
bool layouts_are_related(const struct layout *a, const struct layout *b);

/* Reads the longest name of a column at word `first`. Returns how many words that took. */
size_t heading_read_cell(struct heading_cell *cell, const struct layout *layout,
			 const struct tokens *tokens, size_t first);

/* Gives each column its word of the row, or "". False if it is not clear which. */
bool heading_align(const struct heading *heading, const struct tokens *row,
		   const char *values[MAX_TOKENS]);
