/* The EAGLE's tables, as the commands so far have left them. */
#pragma once

#include "codecs/ss7/point_code.h"
#include "control/migrate/input/word_list.h"
#include "control/migrate/model/ledger.h"

#define ROW_MAX_FIELDS 160

enum table_id {
	EAGLE_SID,
	EAGLE_TRUE_CODES,
	EAGLE_CAPABILITY_CODES,
	EAGLE_SECONDARY_CODES,
	EAGLE_DESTINATIONS,
	EAGLE_HOSTS,
	EAGLE_ASSOCIATIONS,
	EAGLE_LINKSETS,
	EAGLE_LINKS,
	EAGLE_ROUTES,
	EAGLE_TT_MAPS,
	EAGLE_SCREEN_SETS,
	EAGLE_SCREENS,
	EAGLE_STOP_ACTIONS,
	EAGLE_MAP,
	EAGLE_MRN,
	EAGLE_CONCERNED,
	EAGLE_GTT_SETS,
	EAGLE_GTT_SELECTORS,
	EAGLE_TRANSLATIONS,
	EAGLE_TYPES,
	EAGLE_OLDER_TRANSLATIONS,
	EAGLE_MODIFICATIONS,
	EAGLE_ACTIONS,
	EAGLE_ACTION_SETS,
	EAGLE_LOOP_SETS,
	EAGLE_SERVICE_SELECTORS,
	EAGLE_SUBSYSTEMS,
	EAGLE_SERVICES,
	EAGLE_ALTERNATES,
	EAGLE_LISTS,
	EAGLE_PREPAID_QUERIES,
	EAGLE_HOME_RNS,
	EAGLE_HOME_SMSCS,
	EAGLE_NPP_ACTION_SETS,
	EAGLE_NPP_RULES,
	EAGLE_NPP_SERVICES,
	EAGLE_OPTIONS,
	EAGLE_OPTION_ITEMS,
	EAGLE_FEATURES,
	EAGLE_TABLE_COUNT,
};

/* A parameter. Its key has lost the suffix that gave its domain. */
struct field {
	const char *key;
	const char *value;
	uint32_t line; /* of the command that set it last */
	bool is_read;  /* what is still unread at the end has not been carried over */
	bool has_domain;
	uint8_t domain;
};

#define PLAIN(text) (&(const struct field){ .value = (text) })

struct table_row {
	const char *key;  /* the values that tell it from the others */
	const char *from; /* with `to`, the digits that it covers; or NULL */
	const char *to;
	struct field *fields;
	void *made; /* for the writer of its section */
	uint32_t line;
	uint32_t group; /* of mates */
	uint8_t count;
	bool is_gone;
};

struct table_rows {
	struct table_row **items;
	size_t count;
};

#define ROWS_EACH(row, rows)                                                                       \
	for (struct table_rows row##_left = (rows); row##_left.count;                              \
	     row##_left.count--, row##_left.items++)                                               \
		for (struct table_row * (row) = *row##_left.items; (row) && !(row)->is_gone;       \
		     (row) = NULL)

#define FIELDS_EACH(field_, row)                                                                   \
	for (struct field * (field_) = (row)->fields; (field_) < (row)->fields + (row)->count;     \
	     (field_)++)

struct eagle_table {
	const char *keys;	  /* the parameters that tell its rows apart */
	struct table_rows rows;	  /* in the order of entry */
	struct table_rows sorted; /* once model_select() has needed them */
	void *index;
};

struct model {
	struct line_ledger *ledger;
	struct eagle_table tables[EAGLE_TABLE_COUNT];
	uint32_t groups;
	void *words;
	struct arena arena;
};

void model_free(struct model *model);

/* A copy that lasts as long as the model, and is shared by all who ask for the same text. */
const char *model_word(struct model *model, const char *text);

/* Sets the key of a row from its fields. */
void model_set_key(struct model *model, enum table_id table, struct table_row *row);
/* The row that has the key of `like`, and some of its digits if it covers any. NULL if none. */
struct table_row *model_find_like(const struct model *model, enum table_id table,
				  const struct table_row *like);
/* Adds a copy. No row may be like it. */
struct table_row *model_add(struct model *model, enum table_id table, const struct table_row *row);
void model_remove(struct model *model, enum table_id table, struct table_row *row);
/* Replaces the field that has this key, or adds one. False if the row is full. */
bool model_set_field(struct model *model, struct table_row *row, struct field field);

/* By the values of the table's keys, in their order. One that is NULL or left out is absent. */
#define MODEL_FIND(model, table, ...)                                                              \
	model_find(model, table, (const struct field *[]){ __VA_ARGS__ },                          \
		   ARRAY_SIZE(((const struct field *[]){ __VA_ARGS__ })))
struct table_row *model_find(const struct model *model, enum table_id table,
			     const struct field *const *values, size_t count);

static inline struct table_rows model_rows(const struct model *model, enum table_id table)
{
	return model->tables[table].rows;
}

/* The rows whose first key has this value, in order. The table must not change any more. */
struct table_rows model_select(struct model *model, enum table_id table, const struct field *first);

/* These give NULL for a row that is NULL. Only the first leaves the field unread. */
struct field *row_peek(const struct table_row *row, const char *key);
struct field *row_field(const struct table_row *row, const char *key);
/* To these two, a field that says `none` is absent. */
struct field *row_given(const struct table_row *row, const char *key);
const char *row_value(const struct table_row *row, const char *key);

bool row_says(const struct table_row *row, const char *key, const char *one_of);

static inline bool fields_equal(const struct field *a, const struct field *b)
{
	return a && b ? a->domain == b->domain && strcmp(a->value, b->value) == 0 : a == b;
}

/* Gives a fate to all the lines that have made the row. */
void row_drop(const struct model *model, struct table_row *row, enum fate fate, const char *reason);
/* The same for one field, which may be NULL. */
void field_drop(const struct model *model, struct field *field, enum fate fate, const char *reason);
