/* Reads the lines that make up a table on a terminal: headings, rows and KEY=value. */
#pragma once

#include "control/migrate/dumps/heading.h"
#include "control/migrate/dumps/table.h"

struct screen {
	struct table *table;
	const struct eagle_command *request; /* or NULL */
	const struct layout *layout;	     /* NULL until it is known */
	char options[COLUMN_NAME_SIZE];	     /* or else the table of options; "" if none */
	struct heading heading;		     /* with no cells if there is none */
	struct tokens overline;
	bool is_counted;      /* its footer has come, so what follows is another table */
	bool has_own_heading; /* that of the table which was asked for has been seen */
};

void screen_start(struct screen *screen, struct table *table, const struct eagle_command *request);

/* At a closing `;`. Without the command, nothing says that the same table goes on below. */
void screen_end_output(struct screen *screen);

/* True if the line is a heading or one that its layout claims, and has been dealt with. */
bool screen_read_heading(struct screen *screen, const struct tokens *tokens, const char *line);
void screen_read_values(struct screen *screen, const struct tokens *tokens);
