/* Makes a configuration of an EAGLE's commands and tables, and says what became of each line. */
#pragma once

#include "config/text/input_file.h"
#include "control/migrate/model/model.h"
#include "control/migrate/output/made_files.h"

struct migration {
	struct line_ledger ledger;
	struct model model;
	struct made_files files;
	struct problems
		problems; /* of the result, each at the input line behind it if there is one */
};

void migration_start(struct migration *migration);
void migration_free(struct migration *migration);

/* False, and `why`, if the file cannot be read to its end. */
bool migration_read(struct migration *migration, const struct input_file *file,
		    struct sentence *why);

/* Ends the reading, and gives the files of the configuration. */
void migration_convert(struct migration *migration, const char *folder, struct sources *sources);

/* Takes over what loading those files has found. */
void migration_add_problems(struct migration *migration, struct problems *found);

/* Whether something was dropped that may change routing. */
bool migration_changes_routing(const struct migration *migration);
