/* Short forms for Jansson. A member that is missing reads as 0, "" or false. */
#pragma once

#include "config/text/problems.h"
#include "lookup/text.h"

#include <jansson.h>
#include <stdbool.h>
#include <sys/time.h>
#include <time.h>

#define JSON_EACH(item, array)                                                                     \
	for (size_t item##_index = 0, item##_once = 1; item##_once; item##_once = 0)               \
		for (json_t * (item); ((item) = json_array_get((array), item##_index));            \
		     item##_index++)

static inline long long member_number(const json_t *object, const char *name)
{
	return json_integer_value(json_object_get(object, name));
}

static inline const char *member_text(const json_t *object, const char *name)
{
	const char *value = json_string_value(json_object_get(object, name));

	return value ? value : "";
}

static inline bool member_is_true(const json_t *object, const char *name)
{
	return json_is_true(json_object_get(object, name));
}

static inline void set_number(json_t *object, const char *name, long long value)
{
	json_object_set_new(object, name, json_integer(value));
}

static inline void set_text(json_t *object, const char *name, const char *text)
{
	json_object_set_new(object, name, json_string(text));
}

/* Takes over `item`, and drops the oldest past `most`. */
static inline void append_bounded(json_t *array, json_t *item, size_t most)
{
	json_array_append_new(array, item);
	if (json_array_size(array) > most)
		json_array_remove(array, 0);
}

/* Of text from outside, which is cut to a sentence and made printable. */
json_t *json_printable(const char *text);

/* "2000-01-01T00:00:00Z", and the same with milliseconds. */
json_t *json_time(time_t when);
json_t *json_fine_time(struct timeval when);

typedef bool field_reader(void *context, const char *name, const char *text, struct sentence *why);

/* Gives each member, a string or an integer, as text to `read`. `why` names one that is refused. */
bool json_read_fields(json_t *object, field_reader *read, void *context, struct sentence *why);

void json_add_to_text(struct text *text, const json_t *value);
