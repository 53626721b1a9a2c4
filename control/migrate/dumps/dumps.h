/* Turns the tables that an EAGLE prints or exports into the commands that would build them. */
#pragma once

#include "control/migrate/input/command.h"

extern const struct dump_reader dump_reader;
