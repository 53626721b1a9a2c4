#include "control/migrate/dumps/notice.h"

#include "codecs/bytes.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define TWO "[0-9][0-9]"

/* The first that fits is taken. They are matched without what stands in brackets. */
static const struct {
	const char *pattern;
	enum notice_kind kind;
} sentences[] = {
	{ "* " TWO "-" TWO "-" TWO " " TWO ":*", NOTICE_BANNER },
	{ "* " TWO "-" TWO "-" TWO " " TWO " = *", NOTICE_BANNER },
	{ "*cmd rej*", NOTICE_REJECTED },
	{ "command aborted*", NOTICE_ABORTED },
	{ "command cancel*", NOTICE_ABORTED },
	{ "*command was cancel*", NOTICE_ABORTED },
	{ "command retrieved *", NOTICE_RETRIEVED },
	{ "command accepted*", NOTICE_PROGRESS },
	{ "command entered *", NOTICE_PROGRESS },
	{ "command executed*", NOTICE_PROGRESS },
	{ "command completed*", NOTICE_PROGRESS },
	{ "extended processing time *", NOTICE_PROGRESS },
	{ "rtrv-*", NOTICE_PROGRESS },
	{ "no more entries*", NOTICE_TITLE },
	{ "*more entries*", NOTICE_MORE },
	{ "no * found*", NOTICE_EMPTY },
	{ "zero entries found*", NOTICE_EMPTY },
	{ "the following features *", NOTICE_TITLE },
	{ "alias table is *", NOTICE_TITLE },
	{ "* table is *full*", NOTICE_FULLNESS },
	{ "screen = *", NOTICE_TITLE },
	{ "* allocated: *", NOTICE_TITLE },
	{ "* dpc : *", NOTICE_TITLE },
	{ "aliases used: *", NOTICE_TITLE },
	{ "capacity : *", NOTICE_TITLE },
};

/* As `*C 0014.0236 *C SLK 1201,A ...`, where the stars before the numbers may be absent. */
static bool is_alarm(const struct tokens *tokens)
{
	for (size_t i = 0; i < tokens->count && i < 2; i++) {
		const char *word = tokens->items[i].text;

		if (strlen(word) == strlen("0014.0236") && !fnmatch(TWO TWO "." TWO TWO, word, 0))
			return true;
	}
	return false;
}

struct notice notice_read(const struct tokens *tokens, const char *line)
{
	const char *first = tokens->items[0].text;
	struct notice notice = { NOT_A_NOTICE, 0 };
	char sentence[MAX_SCREEN_LINE];

	if (strcmp(first, ";") == 0 && tokens->count == 1)
		return (struct notice){ .kind = NOTICE_END };
	if (is_alarm(tokens))
		return (struct notice){ .kind = NOTICE_ALARM };
	if (line[strspn(line, "-= \t")] == '\0')
		return (struct notice){ .kind = NOTICE_TITLE };
	/* A shortcut for the rows of a large table, and for the KEY=value lines under them. */
	if (!isalpha((uint8_t)*first) || (tokens->count > 1 && *tokens->items[1].text == '=' &&
					  strcasecmp(first, "screen") != 0))
		return notice;

	tokens_join(tokens, 0, tokens->count, sentence, sizeof(sentence));
	for (size_t i = 0; i < ARRAY_SIZE(sentences) && !notice.kind; i++) {
		if (fnmatch(sentences[i].pattern, sentence, FNM_CASEFOLD) == 0)
			notice.kind = sentences[i].kind;
	}

	if (notice.kind == NOTICE_RETRIEVED)
		notice.count = strtoul(tokens->items[2].text, NULL, 10);
	if (notice.kind == NOTICE_FULLNESS && strchr(line, '('))
		notice.count = strtoul(strchr(line, '(') + 1, NULL, 10);
	else if (notice.kind == NOTICE_FULLNESS)
		notice.kind = NOTICE_TITLE;
	return notice;
}
