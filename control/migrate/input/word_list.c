#include "control/migrate/input/word_list.h"

#include <stdio.h>
#include <string.h>

#define SEPARATORS " ,"

static struct word word_of(const char *text, size_t len)
{
	struct word word = { "" };

	memcpy(word.text, text, len < sizeof(word.text) ? len : sizeof(word.text) - 1);
	return word;
}

bool word_list_next(const char **list, struct word *word)
{
	size_t len;

	if (!*list)
		return false;
	*list += strspn(*list, SEPARATORS);
	len = strcspn(*list, SEPARATORS);
	*word = word_of(*list, len);
	*list += len;
	return len > 0;
}

/* What follows the word where it stands before one of `endings` or the end of the list. */
static const char *find(const char *list, const char *word, const char *endings)
{
	size_t len = strlen(word);

	for (const char *at = list; at && len && (at = strstr(at, word)); at++) {
		if ((at == list || strchr(SEPARATORS, at[-1])) && strchr(endings, at[len]))
			return at + len;
	}
	return NULL;
}

bool word_list_has(const char *list, const char *word)
{
	return find(list, word, SEPARATORS);
}

struct word word_list_map(const char *list, const char *word)
{
	const char *after = find(list, word, "=");

	return after && *after ? word_of(after + 1, strcspn(after + 1, SEPARATORS))
			       : word_of(word, strlen(word));
}

bool word_list_has_pair(const char *list, const char *key, const char *value)
{
	char pair[2 * sizeof(struct word)];

	if (!find(list, key, "="))
		return false;
	snprintf(pair, sizeof(pair), "%s=%s", key, value);
	return word_list_has(list, pair);
}
