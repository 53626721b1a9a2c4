/* Lists that are written as one text, with spaces or commas between their words. */
#pragma once

#include <stdbool.h>

struct word {
	char text[64];
};

/* Takes the next word from the front of a list, which may be NULL. False at the end. */
bool word_list_next(const char **list, struct word *word);

#define WORD_LIST_EACH(item, list)                                                                 \
	for (const char *item##_rest = (list), *item##_once = ""; item##_once; item##_once = NULL) \
		for (struct word item; word_list_next(&item##_rest, &(item));)

bool word_list_has(const char *list, const char *word);

/* In a list such as "port=link npv=np", what stands after `word`; else `word` itself. */
struct word word_list_map(const char *list, const char *word);

bool word_list_has_pair(const char *list, const char *key, const char *value);
