#include "control/migrate/input/line_kind.h"

#include "codecs/bytes.h"
#include "control/migrate/input/word_list.h"

#include <ctype.h>
#include <stdio.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NAME_LETTERS LETTERS "0123456789-_"

static const char verbs[] = "ent chg dlt rtrv rept act dact canc alw inh unhb blk ublk enable init "
			    "rmv rst set tst copy aud chk disp format";

static bool is_command(const char *text)
{
	size_t len = strspn(text, NAME_LETTERS);
	const char *rest = text + len + strspn(text + len, " ");
	size_t verb_len = strspn(text, LETTERS);
	struct word verb = { "" };

	if (!verb_len || verb_len >= sizeof(verb.text))
		return false;
	for (size_t i = 0; i < verb_len; i++)
		verb.text[i] = (char)tolower((uint8_t)text[i]);
	if (verb_len == len)
		return *rest == ':' && strchr(rest, '=') && word_list_has("login pass", verb.text);
	if (text[verb_len] != '-')
		return false;
	if (*rest == ':' && strchr(rest, '='))
		return true;
	/* With a space after its colon, it is the EAGLE that speaks. */
	return word_list_has(verbs, verb.text) &&
	       (!*rest || strcmp(rest, ";") == 0 || (*rest == ':' && rest[1] != ' '));
}

static bool is_banner(const char *text)
{
	int end = 0;

	sscanf(text, "%*s %*[0-9]-%*[0-9]-%*[0-9] %*[0-9]:%*[0-9]:%*[0-9] %*[A-Za-z]%n", &end);
	return end > 0;
}

static bool looks_like_data(const char *text)
{
	size_t numbers = isdigit((uint8_t)text[0]) != 0;

	for (const char *at = text + 1; *at; at++) {
		if (*at == '=' && isalnum((uint8_t)at[at[-1] == ' ' && at > text + 1 ? -2 : -1]))
			return true;
		numbers += isdigit((uint8_t)*at) && strchr(" ,", at[-1]);
	}
	if (!strchr(text, ' '))
		return numbers && !text[strspn(text, "0123456789abcdefABCDEF-,:")];
	return numbers >= 2 && strstr(text, "  ");
}

static enum line_kind kind_of(const char *text)
{
	static const struct {
		const char *words;
		enum line_kind kind;
	} phrases[] = {
		{ "Cmd Rej", LINE_REJECTED },
		{ "Command Rejected", LINE_REJECTED },
		{ "Command Aborted", LINE_REJECTED },
		{ "Command Failed", LINE_REJECTED },
		{ "Command Accepted", LINE_ACCEPTED },
		{ "Command Executed", LINE_ACCEPTED },
		{ "Command entered at terminal", LINE_ENTERED },
		{ "- COMPLTD", LINE_COMPLETED },
	};

	if (strcmp(text, ";") == 0)
		return LINE_END;
	if (strchr("#!;", text[0]) || strncmp(text, "//", 2) == 0 || strncmp(text, "/*", 2) == 0)
		return LINE_COMMENT;
	if (is_command(text))
		return LINE_COMMAND;
	if (strncasecmp(text + (*text == '"'), "CLLI", 4) == 0 && strpbrk(text, ",;") &&
	    strcasestr(text, "SWREL"))
		return LINE_EXPORT;
	if (is_banner(text))
		return LINE_BANNER;
	for (size_t i = 0; i < ARRAY_SIZE(phrases); i++) {
		if (strcasestr(text, phrases[i].words))
			return phrases[i].kind;
	}
	return looks_like_data(text) ? LINE_DATA : LINE_WORDS;
}

struct sorted_line line_sort(const char *text)
{
	struct sorted_line line = { LINE_BLANK, text + strspn(text, " "), false };
	const char *mark = line.text + strspn(line.text, NAME_LETTERS);

	if (*mark == '>') {
		line.kind = LINE_PROMPT;
		line.text = mark + strspn(mark, "> ");
		line.has_prompt = true;
	}
	if (*line.text)
		line.kind = kind_of(line.text);
	return line;
}
