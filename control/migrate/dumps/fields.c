#include "control/migrate/dumps/fields.h"

#include <string.h>

static bool has_key(const struct field *field, const char *key)
{
	return strcasecmp(field->key, key) == 0;
}

const struct field *fields_find(const struct fields *fields, const char *key)
{
	for (size_t i = 0; i < fields->count; i++) {
		if (has_key(&fields->items[i], key))
			return &fields->items[i];
	}
	return NULL;
}

const char *fields_value(const struct fields *fields, const char *key)
{
	const struct field *field = fields_find(fields, key);

	return field ? field->value : NULL;
}

struct field *fields_set(struct fields *fields, const char *key, const char *domain,
			 const char *value)
{
	struct field *field = fields->items, *end = field + fields->count;
	size_t size = strlen(value) + 1;

	while (field < end &&
	       !(has_key(field, key) && strcmp(field->domain ?: "", domain ?: "") == 0))
		field++;
	if (size > FIELD_SIZE || field == fields->items + MAX_FIELDS)
		return NULL;

	fields->count += field == end;
	field->key = key;
	field->domain = domain;
	field->is_inherited = false;
	memmove(field->value, value, size);
	return field;
}

void fields_remove(struct fields *fields, const char *key)
{
	size_t kept = 0;

	for (size_t i = 0; i < fields->count; i++) {
		if (has_key(&fields->items[i], key))
			continue;
		if (kept != i)
			fields->items[kept] = fields->items[i];
		kept++;
	}
	fields->count = kept;
}

void fields_rename(struct fields *fields, const char *key, const char *new_key)
{
	for (size_t i = 0; i < fields->count; i++) {
		if (has_key(&fields->items[i], key))
			fields->items[i].key = new_key;
	}
}

void fields_copy(struct fields *to, const struct fields *from, const char *key)
{
	for (const struct field *field = from->items; field < from->items + from->count; field++) {
		if (has_key(field, key))
			fields_set(to, field->key, field->domain, field->value);
	}
}

void fields_move(struct fields *to, struct fields *from, const char *key)
{
	fields_copy(to, from, key);
	fields_remove(from, key);
}

bool fields_agree(const struct fields *a, const struct fields *b, const char *key)
{
	const char *one = fields_value(a, key), *other = fields_value(b, key);

	return one && other && strcasecmp(one, other) == 0;
}
