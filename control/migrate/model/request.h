/* A command in the model's own spelling, and what it does to a table that has no rules of its own.
 */
#pragma once

#include "control/migrate/model/model.h"

enum verb {
	VERB_ENTER,
	VERB_CHANGE,
	VERB_DELETE,
	VERB_SET, /* enter or change */
};

struct request;

/* These functions give NULL, or the reason why the command could not be carried out. */
typedef const char *request_fn(struct model *model, struct request *request);

/* How the commands of one table are read. Each text is a word list. */
struct table_form {
	const char *nouns;
	const char *keys;
	const char *needed;   /* the keys that must be given; if NULL, the first */
	const char *coded;    /* the keys that take the suffix of a domain */
	const char *renamed;  /* other spellings of keys */
	const char *blank;    /* key=value that says no more than leaving it out */
	const char *changed;  /* the keys whose new value chg- gives with an n before them */
	const char *named_by; /* the keys by which rows of other tables name a row of this */
	const char *idle;     /* parameters that are not needed */
	const char *minor;    /* parameters that are unsupported, but leave routing as it is */
	const char *usual;    /* key=value that says what sigport does anyway */
	bool is_settable;     /* chg- may name what no ent- has made */
	request_fn *apply;    /* in place of request_apply() */
};

struct request {
	const struct table_form *form;
	enum table_id table;
	enum verb verb;
	const char *noun;
	struct table_row row;
	struct field fields[ROW_MAX_FIELDS];
};

/* The catalogue of all tables, by enum table_id. */
extern const struct table_form table_forms[];

void request_start(struct request *request, enum table_id table, enum verb verb, uint32_t line);
const char *request_read(struct model *model, struct request *request,
			 const struct eagle_command *command);

/* Adds a copy of a field, which may be NULL, under another key. */
void request_put(struct request *request, const char *key, const struct field *field);
/* Takes a field out, and gives a copy that lasts as long as the model; or NULL. */
struct field *request_take(struct model *model, struct request *request, const char *key);
/* Moves to another request those of `keys` that are there. With key=other, under that key. */
void request_move(struct model *model, struct request *to, struct request *from, const char *keys);

request_fn request_apply;

/* The tables that have rules of their own. */
request_fn apply_sid, apply_association, apply_screen, apply_list, apply_loop_set;
request_fn apply_map, apply_mrn, apply_service;
request_fn apply_translation, apply_type, apply_older_translation;
request_fn apply_options;

/* The section of sigport's that holds an option table of EAGLE's; NULL if there is none. */
const struct setting *option_table_named(const char *noun);
