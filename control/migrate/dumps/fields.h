/* The values of one entry of a table, by the parameters that they will be. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define MAX_FIELDS 48
#define FIELD_SIZE 256

struct field {
	const char *key;    /* in either case; a `*` in it stands for the domain */
	const char *domain; /* a suffix such as "n24", or "itu" or "national"; NULL if not said */
	bool is_inherited;  /* from a row above, or from the request */
	char value[FIELD_SIZE];
};

struct fields {
	struct field items[MAX_FIELDS];
	size_t count;
};

/* NULL if there is none. */
const struct field *fields_find(const struct fields *fields, const char *key);
const char *fields_value(const struct fields *fields, const char *key);

/* It replaces the value of that key and domain. NULL if there is no room. */
struct field *fields_set(struct fields *fields, const char *key, const char *domain,
			 const char *value);
void fields_remove(struct fields *fields, const char *key);

/* These take every field of that key, if there is any. */
void fields_rename(struct fields *fields, const char *key, const char *new_key);
void fields_copy(struct fields *to, const struct fields *from, const char *key);
void fields_move(struct fields *to, struct fields *from, const char *key);

/* Whether both have the key, with the same value. */
bool fields_agree(const struct fields *a, const struct fields *b, const char *key);
