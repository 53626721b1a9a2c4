/* Reads a table that FTRA has exported as CSV. */
#pragma once

#include "config/text/csv_row.h"
#include "control/migrate/dumps/heading.h"
#include "control/migrate/dumps/table.h"

enum ftra_part {
	FTRA_SYSTEM_HEADER,
	FTRA_SYSTEM_VALUES,
	FTRA_HEADER,
	FTRA_ROWS,
	FTRA_OPTIONS,
	FTRA_UNNEEDED,
	FTRA_UNKNOWN,
};

struct ftra {
	struct table *table;
	enum ftra_part part;
	char separator;
	char noun[COLUMN_NAME_SIZE]; /* as the name of the file has it */
	struct csv_row header;	     /* the system's, and then the table's */
	struct heading heading;
	bool has_count;
	size_t count;
	size_t count_line;
};

/* Whether this is the first line of an export. */
bool ftra_begins(const char *line);

void ftra_start(struct ftra *ftra, struct table *table, const char *line);
void ftra_read_line(struct ftra *ftra, const char *line);
void ftra_finish(struct ftra *ftra);
