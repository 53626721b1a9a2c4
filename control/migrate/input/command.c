#include "control/migrate/input/command.h"

#include <ctype.h>

static const char *keep(struct eagle_command *command, const char *text)
{
	size_t size = strlen(text) + 1;
	char *copy = command->texts + command->used;

	if (size > sizeof(command->texts) - command->used)
		return NULL;
	for (size_t i = 0; i < size; i++)
		copy[i] = (char)tolower((uint8_t)text[i]);
	command->used += size;
	return copy;
}

void eagle_command_start(struct eagle_command *command, struct line_span origin, const char *verb,
			 const char *noun)
{
	command->origin = origin;
	command->is_from_dump = false;
	command->count = command->used = 0;
	command->verb = keep(command, verb) ?: "";
	command->noun = keep(command, noun) ?: "";
}

bool eagle_command_add(struct eagle_command *command, const char *key, const char *value)
{
	struct parameter parameter = { keep(command, key), keep(command, value) };

	if (command->count == COMMAND_MAX_PARAMETERS || !parameter.key || !parameter.value)
		return false;
	command->parameters[command->count++] = parameter;
	return true;
}

/* Cuts off the text up to the next colon outside quotes, without its quotes and its spaces. */
static char *next_piece(char **cursor, bool *is_quoted)
{
	char *start = *cursor;
	char *out = start;
	char *at = start;

	for (; *at && (*is_quoted || *at != ':'); at++) {
		if (*at == '"')
			*is_quoted = !*is_quoted;
		else if (*at != ' ' || *is_quoted ||
			 (out > start && isalnum((uint8_t)out[-1]) && isalnum((uint8_t)at[1])))
			*out++ = *at;
	}
	*cursor = *at ? at + 1 : NULL;
	*out = '\0';
	return start;
}

const char *eagle_command_parse(struct eagle_command *command, struct line_span origin,
				const char *text)
{
	char copy[COMMAND_MAX_TEXT];
	bool is_quoted = false;
	char *cursor = copy;
	char *noun;
	char *verb;

	snprintf(copy, sizeof(copy), "%s", text);
	noun = next_piece(&cursor, &is_quoted);
	verb = strsep(&noun, "-");
	eagle_command_start(command, origin, verb, noun ?: "");
	while (cursor) {
		char *value = next_piece(&cursor, &is_quoted);
		const char *key = strsep(&value, "=");

		if (!*key && !value)
			continue;
		if (!*key || !value || !*value)
			return "a parameter is not of the form key=value";
		if (strcasecmp(key, "cmd") != 0 && strpbrk(value, "=;<>"))
			return "a value has one of = ; < > in it";
		if (!eagle_command_add(command, key, value))
			return "the command is too long, or has more than 64 parameters";
	}
	return is_quoted ? "a quote is not closed" : NULL;
}

const char *eagle_command_value(const struct eagle_command *command, const char *key)
{
	for (size_t i = 0; i < command->count; i++) {
		if (strcmp(command->parameters[i].key, key) == 0)
			return command->parameters[i].value;
	}
	return NULL;
}
