#include "control/numbers/provisioning/row_json.h"

#include <stdlib.h>

json_t *row_to_json(const struct row *row)
{
	json_t *object = json_object();
	struct row_texts texts;

	row_format_to_show(row, &texts);
	for (int field = 0; row_field_name(row->kind, field); field++) {
		enum field_type type = row_field_type(row->kind, field);
		const char *text = texts.fields[field].text;

		if (text[0])
			json_object_set_new(object, row_field_name(row->kind, field),
					    type == FIELD_INTEGER
						    ? json_integer(strtol(text, NULL, 10))
					    : type == FIELD_BOOLEAN ? json_boolean(text[0] == 'y')
								    : json_string(text));
	}
	return object;
}

static bool repeats_key(const char *name, const char *text, const struct named_value *keys,
			size_t count)
{
	for (size_t i = 0; text && i < count; i++)
		if (strcmp(keys[i].name, name) == 0 && strcasecmp(keys[i].value, text) == 0)
			return true;
	return false;
}

bool row_from_json(struct row *row, enum row_use use, json_t *object,
		   const struct named_value *keys, size_t key_count, struct sentence *why)
{
	struct named_value values[2 * ROW_MAX_FIELDS];
	struct digits_text numbers[ARRAY_SIZE(values)];
	size_t count = 0;
	const char *name;
	json_t *value;

	for (; count < key_count; count++)
		values[count] = keys[count];
	json_object_foreach(object, name, value) {
		const char *text = json_string_value(value);

		if (count == ARRAY_SIZE(values)) {
			sentence_add(why, "there are more fields than any row has");
			return false;
		}
		if (json_is_integer(value)) {
			snprintf(numbers[count].text, sizeof(numbers->text), "%lld",
				 json_integer_value(value));
			text = numbers[count].text;
		} else if (json_is_boolean(value)) {
			text = json_is_true(value) ? "true" : "false";
		} else if (!text && !json_is_null(value)) {
			sentence_add(why,
				     "%.60s: it must be text, a whole number, true, false or null",
				     name);
			return false;
		}
		if (!repeats_key(name, text, keys, key_count))
			values[count++] = (struct named_value){ name, text };
	}
	return row_parse_named(row, use, values, count, why);
}

json_t *row_change_to_json(const struct row_change *change)
{
	json_t *object = json_object();

	if (change->before_is_known)
		json_object_set_new(object, "before",
				    change->before.deletes ? json_null()
							   : row_to_json(&change->before));
	json_object_set_new(object, "after",
			    change->after.deletes ? json_null() : row_to_json(&change->after));
	return object;
}

void describe_changed_since(json_t *answer, const struct changed_rows *rows)
{
	json_t *examples = json_array();

	for (size_t i = 0; i < MIN_OF(rows->count, ARRAY_SIZE(rows->examples)); i++)
		json_array_append_new(examples, row_to_json(&rows->examples[i]));
	json_object_update_new(answer,
			       json_pack("{sI so}", "changed_since", (json_int_t)rows->count,
					 "changed_since_examples", examples));
}
