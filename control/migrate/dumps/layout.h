/* What the columns of EAGLE's tables mean. docs/reference/eagle-dumps.md says how sure that is. */
#pragma once

#include "control/migrate/dumps/tokens.h"

#define COLUMN_NAME_SIZE 40

struct table;

struct column {
	const char *name;   /* a `*` at its end stands for a domain's suffix, or for none */
	const char *key;    /* the parameter, if it is not the name; "" if it has no use here */
	const char *domain; /* if the name says it in another way */
	const char *usual;  /* the value that a script would leave out */
	bool is_kept;	    /* it also holds for the rows below, until another is given */
	bool is_list;	    /* the rows below may add to it */
};

/* clang-format off */
#define PLAIN(NAME) { .name = (NAME) }
#define RENAMED(NAME, KEY) { .name = (NAME), .key = (KEY) }
#define USUALLY(NAME, VALUE) { .name = (NAME), .usual = (VALUE) }
#define COLUMNS(...) (const struct column[]){ __VA_ARGS__, { 0 } }
/* clang-format on */

/* What the N in "table is (N of M) full" counts. */
enum counting {
	COUNTS_ENTRIES,
	COUNTS_ALL_SETS, /* also those of the sets that were not asked for */
	COUNTS_UNKNOWN,
};

struct layout {
	const char *noun; /* of rtrv- and of ent- */
	const char *verb; /* if not "ent" */
	const struct column *columns;
	/* These are lists with commas. */
	const char *marks;     /* the keys of a heading whose rows are entries, and not details */
	const char *unneeded;  /* the columns that have no use here */
	const char *overlines; /* the words in the upper line of a heading of two lines */

	const char *above; /* the table whose entries stand above these in one output */
	enum counting counting;
	bool has_colons;  /* KEY: value, as well as KEY=value */
	bool has_listing; /* an entry may be lines of KEY value, with no heading */

	/* If set, it is offered each line but the headings, and says whether that was its own. */
	bool (*claim)(struct table *table, const struct tokens *tokens, const char *line);
	/* If set, it makes the commands of `table->entry`, where one row is not one command. */
	void (*emit)(struct table *table);
};

/* A column as a heading has it. */
struct heading_cell {
	const struct column *column; /* NULL if it is not known */
	const char *domain;
	char name[COLUMN_NAME_SIZE];
};

/* Each ends with a layout that has no noun. */
extern const struct layout network_layouts[], gtt_layouts[], screening_layouts[], service_layouts[];

/* NULL at the end, and for a table that is not known. */
const struct layout *layout_at(size_t index);
const struct layout *layout_find(const char *noun);

/* Tables of cards, terminals, timers, users and the like, whose rows are not read. */
bool is_unneeded_table(const char *noun);
bool is_option_table(const char *noun);

/* Looks up `cell->name`, which may also be the name of the parameter. False if it is unknown. */
bool layout_find_column(const struct layout *layout, struct heading_cell *cell);

/* Whether the rows under this heading are entries of the layout. */
bool layout_is_marked(const struct layout *layout, const struct heading_cell *cells, size_t count);

const char *column_key(const struct column *column);
bool list_has(const char *list, const char *word);
