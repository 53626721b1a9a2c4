#include "control/migrate/dumps/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#define MOST_WORDS_IN_A_NAME 3
/* A number is set to the right of its column, and so may stand beside a short heading. */
#define FARTHEST_FROM_HEADING 3

size_t heading_read_cell(struct heading_cell *cell, const struct layout *layout,
			 const struct tokens *tokens, size_t first)
{
	size_t words = MIN(MOST_WORDS_IN_A_NAME, tokens->count - first);

	for (;; words--) {
		tokens_join(tokens, first, words, cell->name, sizeof(cell->name));
		if (layout_find_column(layout, cell) || words == 1)
			return words;
	}
}

/* As GWS above ACT, which is the column GWS ACT. */
static bool read_stacked_cell(struct heading_cell *cell, const struct layout *layout,
			      const struct token *word, const struct tokens *overline)
{
	for (size_t i = 0; i < overline->count; i++) {
		if (token_distance(&overline->items[i], word) >= 0)
			continue;
		snprintf(cell->name, sizeof(cell->name), "%s %s", overline->items[i].text,
			 word->text);
		return layout_find_column(layout, cell);
	}
	return false;
}

static void read_as(struct heading *heading, struct heading_line line, const struct layout *layout)
{
	const struct token *words = line.tokens->items;

	heading->layout = layout;
	heading->count = heading->known = 0;
	for (size_t i = 0, taken; i < line.tokens->count; i += taken) {
		struct heading_cell *cell = &heading->cells[heading->count];

		taken = 1;
		if (!line.overline) {
			tokens_join(line.tokens, i, 1, cell->name, sizeof(cell->name));
			layout_find_column(layout, cell);
		} else if (!read_stacked_cell(cell, layout, &words[i], line.overline)) {
			taken = heading_read_cell(cell, layout, line.tokens, i);
		}
		heading->known += cell->column != NULL;
		heading->places[heading->count++] =
			(struct token){ NULL, words[i].start, words[i + taken - 1].end };
	}
	heading->is_marked = layout_is_marked(layout, heading->cells, heading->count);
}

static bool stands_above(const struct layout *upper, const struct layout *lower)
{
	return lower->above && strcmp(lower->above, upper->noun) == 0;
}

bool layouts_are_related(const struct layout *a, const struct layout *b)
{
	return a && b && (a == b || stands_above(a, b) || stands_above(b, a));
}

static bool has_only_names(const struct tokens *tokens)
{
	for (size_t i = 0; i < tokens->count; i++) {
		char first = tokens->items[i].text[0];

		if (!isalpha((unsigned char)first) && first != '%')
			return false;
	}
	return true;
}

/* 0 if it is no heading. Of two layouts that know as many columns, the related one wins. */
static size_t rate(const struct heading *heading, struct heading_line line, bool is_related)
{
	bool is_sure = heading->is_marked && is_related && (heading->known > 1 || !line.overline);

	if (!is_sure && heading->known * 2 <= heading->count)
		return 0;
	if (!heading->is_marked && (!is_related || heading->known < 2))
		return 0;
	return heading->known * 4 + (heading->is_marked ? 2 : 0) + is_related;
}

enum heading_match heading_read(struct heading *heading, struct heading_line line,
				const struct layout *current, bool is_any)
{
	const struct layout *layout, *best = NULL;
	size_t best_rating = 0;
	bool is_tied = false;

	if (line.overline && !has_only_names(line.tokens))
		return NO_HEADING;

	for (size_t i = 0; (layout = layout_at(i)); i++) {
		bool is_related = layouts_are_related(layout, current);
		struct heading trial;
		size_t rating;

		if (!is_related && !is_any)
			continue;
		read_as(&trial, line, layout);
		rating = rate(&trial, line, is_related);
		if (rating > best_rating ||
		    (rating && rating == best_rating && layout == current)) {
			best = layout;
			best_rating = rating;
			is_tied = false;
		} else if (rating && rating == best_rating && !is_related) {
			is_tied = true;
		}
	}

	if (!best || is_tied)
		return best ? SEVERAL_HEADINGS : NO_HEADING;
	read_as(heading, line, best);
	return ONE_HEADING;
}

bool heading_align(const struct heading *heading, const struct tokens *row,
		   const char *values[MAX_TOKENS])
{
	size_t first_free = 0;

	for (size_t i = 0; i < heading->count; i++)
		values[i] = row->count == heading->count ? row->items[i].text : "";
	if (row->count >= heading->count)
		return row->count == heading->count;

	for (const struct token *word = row->items; word < row->items + row->count; word++) {
		size_t nearest = 0;

		for (size_t i = 1; i < heading->count; i++) {
			if (token_distance(word, &heading->places[i]) <
			    token_distance(word, &heading->places[nearest]))
				nearest = i;
		}
		if (nearest < first_free ||
		    token_distance(word, &heading->places[nearest]) > FARTHEST_FROM_HEADING)
			return false;
		values[nearest] = word->text;
		first_free = nearest + 1;
	}
	return true;
}
