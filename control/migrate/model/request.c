#include "control/migrate/model/request.h"

void request_start(struct request *request, enum table_id table, enum verb verb, uint32_t line)
{
	request->form = &table_forms[table];
	request->table = table;
	request->verb = verb;
	request->noun = "";
	request->row = (struct table_row){ .fields = request->fields, .line = line };
}

void request_put(struct request *request, const char *key, const struct field *field)
{
	struct field *place = row_peek(&request->row, key);

	if (!field || (!place && request->row.count == ROW_MAX_FIELDS))
		return;
	place = place ?: &request->fields[request->row.count++];
	*place = *field;
	place->key = key;
	place->line = request->row.line;
}

struct field *request_take(struct model *model, struct request *request, const char *key)
{
	struct field *field = row_peek(&request->row, key);
	struct field *copy;

	if (!field)
		return NULL;
	copy = arena_allocate(&model->arena, 1, sizeof(*copy));
	*copy = *field;
	request->row.count--;
	memmove(field, field + 1,
		(size_t)(request->fields + request->row.count - field) * sizeof(*field));
	return copy;
}

void request_move(struct model *model, struct request *to, struct request *from, const char *keys)
{
	WORD_LIST_EACH(pair, keys) {
		char *other = pair.text;
		const char *key = strsep(&other, "=");

		request_put(to, model_word(model, other ?: key), request_take(model, from, key));
	}
}

/* Gives a row new values, and moves it if they change its key. */
static const char *rewrite(struct model *model, enum table_id table, struct table_row *row,
			   const struct table_row *values)
{
	struct request changed;

	request_start(&changed, table, VERB_SET, row->line);
	changed.row = *row;
	changed.row.fields = memcpy(changed.fields, row->fields, row->count * sizeof(*row->fields));
	FIELDS_EACH(field, values) {
		if (!model_set_field(model, &changed.row, *field))
			return "the entry has too many parameters";
	}
	model_set_key(model, table, &changed.row);
	if (changed.row.key == row->key) {
		FIELDS_EACH(field, values)
			model_set_field(model, row, *row_peek(&changed.row, field->key));
	} else if (model_find_like(model, table, &changed.row)) {
		return "another entry has that name already";
	} else {
		model_remove(model, table, row);
		model_add(model, table, &changed.row);
	}
	return NULL;
}

static void rename_everywhere(struct model *model, const char *keys, const char *old,
			      const char *new)
{
	for (enum table_id table = 0; table < EAGLE_TABLE_COUNT; table++) {
		for (size_t i = 0; i < model_rows(model, table).count; i++) {
			struct table_row *row = model_rows(model, table).items[i];
			struct request names;

			request_start(&names, table, VERB_SET, row->line);
			FIELDS_EACH(field, row) {
				if (strcmp(field->value, old) == 0 &&
				    word_list_has(keys, field->key))
					request_put(&names, field->key, PLAIN(new));
			}
			if (names.row.count && !row->is_gone)
				rewrite(model, table, row, &names.row);
		}
	}
}

static const char *change(struct model *model, struct request *request, struct table_row *row)
{
	const struct table_form *form = request->form;
	const char *old_name = NULL;
	const char *new_name = NULL;
	const char *fault;

	WORD_LIST_EACH(key, form->keys)
		request_take(model, request, key.text);
	FIELDS_EACH(field, &request->row) {
		if (field->key[0] != 'n' || !word_list_has(form->changed, field->key + 1))
			continue;
		field->key++;
		if (form->named_by && strcmp(field->key, form->keys) == 0) {
			old_name = row_peek(row, field->key)->value;
			new_name = field->value;
		}
	}
	fault = rewrite(model, request->table, row, &request->row);
	if (!fault && old_name && strcmp(old_name, new_name) != 0)
		rename_everywhere(model, form->named_by, old_name, new_name);
	return fault;
}

static bool agrees_with(const struct table_row *row, const struct table_row *values)
{
	FIELDS_EACH(field, values) {
		if (!fields_equal(field, row_peek(row, field->key)))
			return false;
	}
	return true;
}

static const char *delete_all(struct model *model, const struct request *request)
{
	ROWS_EACH(row, model_rows(model, request->table)) {
		if (agrees_with(row, &request->row))
			model_remove(model, request->table, row);
	}
	return NULL;
}

static bool lacks_key(const struct request *request)
{
	const struct table_form *form = request->form;

	WORD_LIST_EACH(key, form->needed ?: form->keys) {
		if (!row_peek(&request->row, key.text))
			return true;
		if (!form->needed)
			break;
	}
	return false;
}

const char *request_apply(struct model *model, struct request *request)
{
	const struct field *all =
		request->verb == VERB_DELETE ? request_take(model, request, "all") : NULL;
	struct table_row *row;

	request_take(model, request, "force");
	if (all && strcmp(all->value, "yes") == 0)
		return delete_all(model, request);
	if (lacks_key(request))
		return "a parameter that says which entry is meant is missing";
	model_set_key(model, request->table, &request->row);
	row = model_find_like(model, request->table, &request->row);
	if (!row && request->verb == VERB_DELETE && !model_rows(model, request->table).count)
		line_ledger_revise(model->ledger, request->row.line, FATE_NOT_NEEDED,
				   "there is nothing to delete");
	else if (!row && (request->verb == VERB_DELETE ||
			  (request->verb == VERB_CHANGE && !request->form->is_settable)))
		return "no earlier command has entered what this one names";
	else if (!row && request->verb == VERB_CHANGE)
		return change(model, request, model_add(model, request->table, &request->row));
	else if (!row)
		model_add(model, request->table, &request->row);
	else if (request->verb == VERB_DELETE)
		model_remove(model, request->table, row);
	else if (request->verb != VERB_ENTER)
		return change(model, request, row);
	else if (agrees_with(row, &request->row))
		line_ledger_revise(model->ledger, request->row.line, FATE_NOT_NEEDED,
				   "it repeats an earlier command");
	else
		return "an earlier command has entered this with other values, and that one holds";
	return NULL;
}
