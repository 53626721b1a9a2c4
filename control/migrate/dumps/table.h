/* Gathers the cells of a table into entries, and hands each over as a command. */
#pragma once

#include "control/migrate/dumps/fields.h"
#include "control/migrate/dumps/layout.h"
#include "control/migrate/input/command.h"

struct table {
	const struct command_sink *sink;
	const char *file;
	size_t line; /* that is being read */

	const struct layout *layout; /* of the entry */
	struct fields entry;
	struct line_span span; /* of the entry; `first` is 0 if there is none */
	struct fields kept;
	struct fields leader; /* what a layout remembers, such as the first member of a set */
	size_t members;	      /* that have followed the leader */

	/* To compare with the count that the dump gives. */
	const struct layout *subject;
	size_t rows;
	size_t continuations; /* the rows that only add to the entry above them */
};

/* Finishes the entry before it. */
void table_start_entry(struct table *table, const struct layout *layout);
void table_finish_entry(struct table *table);
bool table_has_entry(const struct table *table);

/* Adds a cell of this line to the entry. */
void table_set(struct table *table, const struct heading_cell *cell, const char *value);
/* The same for a value that stands above the entries that it holds for. */
void table_keep(struct table *table, const struct heading_cell *cell, const char *value);

/* Reports it if the rows since the last call do not fit the count that `source` gives. */
void table_check_count(struct table *table, size_t count, const char *source);

/* A command for the entry's lines, or else for this line. */
void table_emit(struct table *table, const char *verb, const char *noun,
		const struct fields *fields);
void table_emit_option(struct table *table, const char *noun, const char *name, const char *value);
/* The line goes on as the rtrv- command itself, for the sink to say why it has no use. */
void table_emit_unneeded(struct table *table, const char *noun);

/* These speak of this line, and table_refuse() of the entry's lines if there is an entry. */
void table_pass_over(struct table *table, const char *reason);
void table_remark(struct table *table, enum remark remark, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
void table_refuse(struct table *table, const char *reason);
