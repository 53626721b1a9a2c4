/* The words of a line of terminal output, and where each stands on the screen. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define MAX_TOKENS 64
#define MAX_SCREEN_LINE 1024

struct token {
	const char *text;
	size_t start;
	size_t end; /* the position after its last letter */
};

struct tokens {
	struct token items[MAX_TOKENS];
	size_t count;
	bool has_equals;
	char texts[MAX_SCREEN_LINE + MAX_TOKENS];
};

/*
 * `=` is a word of its own, and so is `:` if `has_colons`, where it reads as `=`. A list with
 * commas is one word, and so is `- - -`. What stands in brackets is left out. False if the line is
 * too long.
 */
bool tokens_split(struct tokens *tokens, const char *line, bool has_colons);

/* `count` words from `first` on, with a space between them. The end is lost if there is no room. */
void tokens_join(const struct tokens *tokens, size_t first, size_t count, char *text, size_t size);

/* How far apart two words are. Less than 0 if one stands above the other. */
long token_distance(const struct token *a, const struct token *b);

/* Dashes, or nothing at all. */
bool is_empty_cell(const char *text);
