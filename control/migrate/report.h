/* What a migration did with each line of its input. */
#pragma once

#include "control/migrate/migration.h"

#include <jansson.h>

json_t *migration_report(const struct migration *migration);
void migration_print_report(FILE *out, json_t *report);
