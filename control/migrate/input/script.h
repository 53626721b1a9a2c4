/* Reads a file of EAGLE's commands, bare or as the log of a terminal with the EAGLE's answers. */
#pragma once

#include "config/text/input_file.h"
#include "control/migrate/input/command.h"

/* Gives the number of lines; or -1, and `why`, if the file cannot be read to its end. */
long script_read(const struct input_file *input, const struct command_sink *sink,
		 const struct dump_reader *dumps, struct sentence *why);
