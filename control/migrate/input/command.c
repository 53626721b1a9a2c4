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

const char *eagle_command_value(const struct eagle_command *command, const char *key)
{
	for (size_t i = 0; i < command->count; i++) {
		if (strcmp(command->parameters[i].key, key) == 0)
			return command->parameters[i].value;
	}
	return NULL;
}
