/* Numbers and entities as operators give them: in named fields, with entities by their digits. */
#pragma once

#include "config/text/problems.h"
#include "lookup/rtdb.h"

#include <time.h>

struct number_data {
	struct digits rn; /* it has this or the next, or neither */
	struct digits sp;
	struct digits grn;
	struct digits vms;
	struct digits asd;
	int16_t portability_type;
	bool calling_blacklisted;
	bool called_blacklisted;
};

#define MAX_NUMBERS_OF_IMSI 8

/* A number, a block, an IMSI, or a prefix of IMSIs or of numbers. */
struct number_row {
	struct digits dn;
	struct digits end_dn; /* only of a block */
	struct digits imsi;   /* with `dn`, the IMSI that the number belongs to */
	struct digits imsi_prefix;
	struct digits dn_prefix;
	struct number_data data;
	bool no_split;
	bool sub_block;
};

#define NO_DATA ((struct number_data){ .portability_type = NOT_SET })

static inline struct number_block row_range(const struct number_row *row)
{
	return (struct number_block){ number_key(row->dn), number_key(row->end_dn) };
}

/* Of a row that is not a block. */
static inline enum rtdb_table row_table(const struct number_row *row)
{
	return row->dn.len	    ? RTDB_NUMBERS
	       : row->imsi.len	    ? RTDB_IMSIS
	       : row->dn_prefix.len ? RTDB_DN_PREFIXES
				    : RTDB_IMSI_PREFIXES;
}

static inline struct digits *row_key(const struct number_row *row, enum rtdb_table table)
{
	return (struct digits *)(table == RTDB_NUMBERS	     ? &row->dn
				 : table == RTDB_IMSIS	     ? &row->imsi
				 : table == RTDB_DN_PREFIXES ? &row->dn_prefix
							     : &row->imsi_prefix);
}

struct entity_row {
	enum entity_type type;
	struct digits id;
	struct entity_routing routing;
};

enum row_kind {
	ROW_NUMBER,
	ROW_ENTITY,
	ROW_KINDS,
};

struct row {
	enum row_kind kind;
	union {
		struct number_row number;
		struct entity_row entity;
	};
	/* Of a row that asks for a change. */
	bool deletes;
	time_t valid_from; /* 0 for at once */
};

#define ROW_MAX_FIELDS 16

/* The field that a column's name means, in any case and spelling that is known; or -1. */
int row_field_named(enum row_kind kind, const char *name);
/* NULL past the last. */
const char *row_field_name(enum row_kind kind, int field);

/* Whether a set of fields, one bit each, is enough to make a row. */
bool row_fields_suffice(enum row_kind kind, uint32_t fields);

enum row_use {
	ROW_TO_STORE,
	ROW_TO_FIND, /* it need not have the data that its kind requires */
};

/*
 * Reads a row from the text of each field; NULL stands for an empty one. On failure `why` explains
 * and `culprit` is the field at fault.
 */
bool row_parse(struct row *row, enum row_kind kind, enum row_use use, const char *const *texts,
	       int *culprit, struct sentence *why);

struct named_value {
	const char *name;
	const char *value; /* NULL for none */
};

/* The same from pairs, whose names tell the kind. `why` begins with the name at fault. */
bool row_parse_named(struct row *row, enum row_use use, const struct named_value *values,
		     size_t count, struct sentence *why);

enum field_type {
	FIELD_TEXT,
	FIELD_INTEGER,
	FIELD_BOOLEAN, /* "yes" or "no" */
};

enum field_type row_field_type(enum row_kind kind, int field);

/* A field that has its default is empty. None begins with a character that makes a formula. */
struct row_texts {
	struct digits_text fields[ROW_MAX_FIELDS];
};

void row_format(const struct row *row, struct row_texts *texts);
/* The same for people, with a point code in the national format. It is not to be stored. */
void row_format_to_show(const struct row *row, struct row_texts *texts);
/* "dn=9997000001 rn=D101", as `sigport db set` takes it. */
void row_texts_print(enum row_kind kind, const struct row_texts *texts, FILE *out);
