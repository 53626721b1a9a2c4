#include "control/migrate/dumps/tokens.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#define TAB_WIDTH 8

static bool continues(const struct token *last, const char *word, size_t start)
{
	if (*word == ',' || last->text[strlen(last->text) - 1] == ',')
		return true;
	return word[0] == '-' && strchr(" \t", word[1]) && start == last->end + 1 &&
	       is_empty_cell(last->text);
}

bool tokens_split(struct tokens *tokens, const char *line, bool has_colons)
{
	const char *breaks = has_colons ? " \t(=:" : " \t(=";
	char *next = tokens->texts;
	size_t position = 0;

	tokens->count = 0;
	tokens->has_equals = false;
	if (strlen(line) > MAX_SCREEN_LINE)
		return false;

	for (size_t len; *line; line += len, position += len) {
		bool is_equals = *line == '=' || (has_colons && *line == ':');

		len = *line == '(' ? strcspn(line, ")") : MAX(strcspn(line, breaks), 1);
		if (*line == '\t')
			position += TAB_WIDTH - 1 - position % TAB_WIDTH;
		if (*line == '(' && line[len])
			len++;
		if (strchr(" \t(", *line))
			continue;

		if (tokens->count && continues(&tokens->items[tokens->count - 1], line, position))
			next--;
		else if (tokens->count < MAX_TOKENS)
			tokens->items[tokens->count++] = (struct token){ next, position, 0 };
		else
			return false;
		next = mempcpy(next, is_equals ? "=" : line, len);
		*next++ = '\0';
		tokens->items[tokens->count - 1].end = position + len;
		tokens->has_equals |= is_equals;
	}
	return true;
}

void tokens_join(const struct tokens *tokens, size_t first, size_t count, char *text, size_t size)
{
	size_t used = 0;

	for (size_t i = first; i < first + count; i++) {
		size_t len;

		if (i > first && used + 1 < size)
			text[used++] = ' ';
		len = strnlen(tokens->items[i].text, size - 1 - used);
		memcpy(text + used, tokens->items[i].text, len);
		used += len;
	}
	text[used] = '\0';
}

long token_distance(const struct token *a, const struct token *b)
{
	return (long)MAX(a->start, b->start) - (long)MIN(a->end, b->end);
}

bool is_empty_cell(const char *text)
{
	return text[strspn(text, "- ")] == '\0';
}
