#include "control/migrate/dumps/screen.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define HEADING "a heading"

/* rtrv-gta:gttsn=a need not repeat the name of the set. */
static void keep_request(struct screen *screen)
{
	for (size_t i = 0; i < screen->request->count; i++) {
		const struct parameter *parameter = &screen->request->parameters[i];
		struct heading_cell cell;

		snprintf(cell.name, sizeof(cell.name), "%s", parameter->key);
		if (layout_find_column(screen->layout, &cell) && cell.column->is_kept)
			table_keep(screen->table, &cell, parameter->value);
	}
}

void screen_start(struct screen *screen, struct table *table, const struct eagle_command *request)
{
	screen->table = table;
	screen->request = request;
	if (!request)
		return;

	screen->layout = table->subject = layout_find(request->noun);
	if (screen->layout)
		keep_request(screen);
	else if (is_option_table(request->noun))
		snprintf(screen->options, sizeof(screen->options), "%s", request->noun);
}

/* Only in a log without its commands, where one table may follow another. */
static void change_table(struct screen *screen, const struct layout *layout)
{
	struct table *table = screen->table;

	table_finish_entry(table);
	table->subject = screen->layout = layout;
	table->rows = table->continuations = 0;
	table->kept.count = table->leader.count = 0;
	screen->heading.count = 0;
	screen->is_counted = false;
	screen->options[0] = '\0';
}

void screen_end_output(struct screen *screen)
{
	if (screen->request)
		return;
	if (screen->is_counted)
		change_table(screen, NULL);
	table_finish_entry(screen->table);
	screen->heading.count = 0;
	screen->options[0] = '\0';
}

/* IS41 SMS OPTIONS is the title of is41smsopts. */
static bool read_option_title(struct screen *screen, const struct tokens *tokens)
{
	size_t last = tokens->count - 1;
	char noun[COLUMN_NAME_SIZE] = "";

	if (!last || tokens->has_equals || strcasecmp(tokens->items[last].text, "options") != 0)
		return false;

	for (size_t i = 0; i < last; i++)
		strncat(noun, tokens->items[i].text, sizeof(noun) - sizeof("opts") - strlen(noun));
	if (!screen->request) {
		change_table(screen, NULL);
		stpcpy(stpcpy(screen->options, noun), "opts");
	}
	return true;
}

static bool is_overline(const struct screen *screen, const struct tokens *tokens)
{
	const struct layout *layout;

	for (size_t i = 0; (layout = layout_at(i)); i++) {
		size_t words = 0;

		if (screen->request && !layouts_are_related(layout, screen->layout))
			continue;
		while (words < tokens->count &&
		       list_has(layout->overlines, tokens->items[words].text))
			words++;
		if (words == tokens->count)
			return true;
	}
	return false;
}

static void take_heading(struct screen *screen, const struct heading *heading)
{
	const struct layout *layout = heading->layout;

	/* A heading of the entry's own layout may be one that a new page repeats. */
	if (!screen->request &&
	    (screen->is_counted || !layouts_are_related(layout, screen->layout)))
		change_table(screen, layout);
	else if (heading->is_marked && layout != screen->table->layout)
		table_finish_entry(screen->table);
	if (!screen->request && layout->counting == COUNTS_ALL_SETS &&
	    screen->table->subject != layout) {
		screen->table->subject = layout;
		screen->table->rows = 0;
	}
	screen->has_own_heading |= layout == screen->table->subject;
	screen->heading = *heading;
}

static bool read_column_names(struct screen *screen, const struct tokens *tokens)
{
	struct heading_line line = { tokens, &screen->overline };
	struct heading heading;

	switch (heading_read(&heading, line, screen->layout, !screen->request)) {
	case NO_HEADING:
		return false;
	case ONE_HEADING:
		take_heading(screen, &heading);
		table_pass_over(screen->table, HEADING);
		break;
	case SEVERAL_HEADINGS:
		change_table(screen, NULL);
		table_remark(
			screen->table, REMARK_NOT_UNDERSTOOD,
			"several tables have this heading, and the log lacks the rtrv- command");
		break;
	}
	screen->overline.count = 0;
	return true;
}

static bool read_names(struct screen *screen, const struct tokens *tokens, const char *line)
{
	if (tokens->has_equals || !isalpha((uint8_t)tokens->items[0].text[0]))
		return false;

	if (is_overline(screen, tokens))
		tokens_split(&screen->overline, line, false);
	else if (!read_option_title(screen, tokens))
		return read_column_names(screen, tokens);
	table_pass_over(screen->table, HEADING);
	return true;
}

bool screen_read_heading(struct screen *screen, const struct tokens *tokens, const char *line)
{
	const struct layout *layout = screen->layout;

	return read_names(screen, tokens, line) ||
	       (layout && layout->claim && layout->claim(screen->table, tokens, line));
}

static bool is_equals(const struct tokens *tokens, size_t index)
{
	return index < tokens->count && tokens->items[index].text[0] == '=';
}

/* Reads `KEY = value` at `*next`, where the key may be of several words and the value absent. */
static const char *read_pair(const struct tokens *tokens, size_t *next, struct heading_cell *cell)
{
	size_t equals = *next;

	while (equals < tokens->count && !is_equals(tokens, equals))
		equals++;
	if (equals == *next || equals == tokens->count)
		return NULL;

	tokens_join(tokens, *next, equals - *next, cell->name, sizeof(cell->name));
	*next = equals + 1;
	if (*next == tokens->count || is_equals(tokens, *next + 1))
		return "";
	return tokens->items[(*next)++].text;
}

static bool read_options(struct screen *screen, const struct tokens *tokens)
{
	struct heading_cell cell;

	if (!tokens->has_equals && tokens->count == 2) {
		table_emit_option(screen->table, screen->options, tokens->items[0].text,
				  tokens->items[1].text);
		return true;
	}
	for (size_t next = 0; next < tokens->count;) {
		const char *value = read_pair(tokens, &next, &cell);

		if (!value)
			return false;
		table_emit_option(screen->table, screen->options, cell.name, value);
	}
	return true;
}

/* A named value begins an entry, adds to the entry above it, or holds for those below. */
static bool take_named_value(struct screen *screen, const struct layout *layout,
			     const struct heading_cell *cell, const char *value)
{
	struct table *table = screen->table;

	if (layout->has_listing && layout_is_marked(layout, cell, 1)) {
		table_start_entry(table, layout);
	} else if (cell->column && cell->column->is_kept) {
		table_finish_entry(table);
		table_keep(table, cell, value);
		table_pass_over(table, HEADING);
		return true;
	}
	if (!table_has_entry(table))
		return false;
	table_set(table, cell, value);
	return true;
}

static bool read_pairs(struct screen *screen, const struct tokens *tokens)
{
	struct heading_cell cell;

	for (size_t next = 0; next < tokens->count;) {
		const char *value = read_pair(tokens, &next, &cell);
		const struct layout *layout =
			table_has_entry(screen->table) ? screen->table->layout : screen->layout;

		if (!value)
			return false;
		if (!layout_find_column(layout, &cell) && layout_find_column(screen->layout, &cell))
			layout = screen->layout;
		if (!take_named_value(screen, layout, &cell, value))
			return false;
	}
	return true;
}

/* KEY value KEY value */
static bool read_listing(struct screen *screen, const struct tokens *tokens)
{
	struct heading_cell cell;

	for (size_t next = 0; next < tokens->count; next++) {
		next += heading_read_cell(&cell, screen->layout, tokens, next);
		if (next == tokens->count ||
		    !take_named_value(screen, screen->layout, &cell, tokens->items[next].text))
			return false;
	}
	return true;
}

static bool only_adds_to_lists(const struct heading *heading, const char *const *values)
{
	for (size_t i = 0; i < heading->count; i++) {
		const struct column *column = heading->cells[i].column;

		if (!is_empty_cell(values[i]) && !(column && column->is_list))
			return false;
	}
	return true;
}

static bool read_row(struct screen *screen, const struct tokens *tokens)
{
	const struct heading *heading = &screen->heading;
	struct table *table = screen->table;
	const char *values[MAX_TOKENS];

	if (!heading_align(heading, tokens, values))
		return false;
	if (heading->is_marked && !only_adds_to_lists(heading, values))
		table_start_entry(table, heading->layout);
	if (!table_has_entry(table))
		return false;

	for (size_t i = 0; i < heading->count; i++)
		table_set(table, &heading->cells[i], values[i]);
	return true;
}

static bool read_values(struct screen *screen, const struct tokens *tokens)
{
	if (screen->options[0])
		return read_options(screen, tokens);
	if (tokens->has_equals)
		return read_pairs(screen, tokens);
	if (screen->heading.count)
		return read_row(screen, tokens);
	return screen->layout->has_listing && read_listing(screen, tokens);
}

void screen_read_values(struct screen *screen, const struct tokens *tokens)
{
	struct table *table = screen->table;

	if (screen->layout || screen->options[0]) {
		if (read_values(screen, tokens))
			return;
		/* What follows may belong to this line, so it must not join the entry above. */
		table_finish_entry(table);
		table_remark(table, REMARK_NOT_UNDERSTOOD, "it does not fit the columns of rtrv-%s",
			     screen->layout ? screen->layout->noun : screen->options);
	} else if (screen->request) {
		table_remark(table, REMARK_NOT_UNDERSTOOD, "the layout of rtrv-%s is not known",
			     screen->request->noun);
	} else {
		table_remark(table, REMARK_NOT_UNDERSTOOD,
			     "output whose layout is not known, with no rtrv- command before it");
	}
}
