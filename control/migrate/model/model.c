#include "control/migrate/model/model.h"

#include "lookup/memory.h"

#include <search.h>
#include <stdlib.h>

#define KEY_END '\1'

static void leave(void *item)
{
	(void)item;
}

void model_free(struct model *model)
{
	for (struct eagle_table *table = model->tables; table < model->tables + EAGLE_TABLE_COUNT;
	     table++) {
		tdestroy(table->index, leave);
		free(table->rows.items);
		free(table->sorted.items);
	}
	tdestroy(model->words, leave);
	arena_free(&model->arena);
}

static int compare_words(const void *left, const void *right)
{
	return strcmp(left, right);
}

const char *model_word(struct model *model, const char *text)
{
	const char **found = tfind(text, &model->words, compare_words);

	if (found)
		return *found;
	text = arena_text(&model->arena, text, strlen(text));
	tree_add(text, &model->words, compare_words);
	return text;
}

static void add_to_key(struct sentence *key, const struct field *field)
{
	sentence_add(key, "%s%s%c", field && field->has_domain ? domain_names[field->domain] : "",
		     field ? field->value : "", KEY_END);
}

/* Absent values at the end leave no trace, so that a search need not name them. */
static void trim_key(struct sentence *key)
{
	size_t len = strlen(key->text);

	while (len > 1 && key->text[len - 2] == KEY_END)
		key->text[--len] = '\0';
}

void model_set_key(struct model *model, enum table_id table, struct table_row *row)
{
	struct sentence key = { "" };

	WORD_LIST_EACH(name, model->tables[table].keys) {
		const struct field *field = row_field(row, name.text);

		if (field || !row->from)
			add_to_key(&key, field);
	}
	trim_key(&key);
	row->key = model_word(model, key.text);
}

/* Ranges that overlap are equal. The rows of a table never do, so they have an order. */
static int compare_rows(const void *left, const void *right)
{
	const struct table_row *a = left;
	const struct table_row *b = right;
	int order = a->key == b->key ? 0 : strcmp(a->key, b->key);

	if (order || !a->from || !b->from)
		return order ?: (a->from != NULL) - (b->from != NULL);
	return (int)strlen(a->from) - (int)strlen(b->from)
		       ?: (strcmp(a->from, b->to) > 0) - (strcmp(a->to, b->from) < 0);
}

struct table_row *model_find_like(const struct model *model, enum table_id table,
				  const struct table_row *like)
{
	struct table_row **found = tfind(like, &model->tables[table].index, compare_rows);

	return found ? *found : NULL;
}

struct table_row *model_find(const struct model *model, enum table_id table,
			     const struct field *const *values, size_t count)
{
	struct sentence key = { "" };

	for (size_t i = 0; i < count; i++)
		add_to_key(&key, values[i]);
	trim_key(&key);
	return model_find_like(model, table, &(struct table_row){ .key = key.text });
}

static void move_fields(struct model *model, struct table_row *row, size_t room)
{
	struct field *fields = arena_allocate(&model->arena, room ?: 1, sizeof(*fields));

	row->fields = memcpy(fields, row->fields, row->count * sizeof(*fields));
}

struct table_row *model_add(struct model *model, enum table_id table, const struct table_row *row)
{
	struct table_row *copy = arena_allocate(&model->arena, 1, sizeof(*copy));
	struct table_rows *rows = &model->tables[table].rows;

	*copy = *row;
	copy->is_gone = false;
	move_fields(model, copy, copy->count);
	ARRAY_APPEND(rows->items, rows->count, copy);
	tree_add(copy, &model->tables[table].index, compare_rows);
	return copy;
}

void model_remove(struct model *model, enum table_id table, struct table_row *row)
{
	tdelete(row, &model->tables[table].index, compare_rows);
	row->is_gone = true;
}

bool model_set_field(struct model *model, struct table_row *row, struct field field)
{
	struct field *place = row_peek(row, field.key);

	if (!place && row->count == ROW_MAX_FIELDS)
		return false;
	if (!place) {
		move_fields(model, row, row->count + 1);
		place = &row->fields[row->count++];
	}
	*place = field;
	return true;
}

static int compare_places(const void *left, const void *right)
{
	return compare_rows(*(struct table_row *const *)left, *(struct table_row *const *)right);
}

/* How many rows stand before those whose key begins with `start`, or with `through` after them. */
static size_t count_before(struct table_rows rows, const char *start, bool through)
{
	size_t low = 0;

	while (low < rows.count) {
		size_t middle = (low + rows.count) / 2;

		if (strncmp(rows.items[middle]->key, start, strlen(start)) < (int)through)
			low = middle + 1;
		else
			rows.count = middle;
	}
	return low;
}

struct table_rows model_select(struct model *model, enum table_id table, const struct field *first)
{
	struct table_rows *sorted = &model->tables[table].sorted;
	struct sentence start = { "" };
	size_t before;

	if (!sorted->items) {
		sorted->items = must_allocate(model_rows(model, table).count + 1, sizeof(void *));
		ROWS_EACH(row, model_rows(model, table))
			sorted->items[sorted->count++] = row;
		qsort(sorted->items, sorted->count, sizeof(void *), compare_places);
	}
	add_to_key(&start, first);
	before = count_before(*sorted, start.text, false);
	return (struct table_rows){ sorted->items + before,
				    count_before(*sorted, start.text, true) - before };
}

struct field *row_peek(const struct table_row *row, const char *key)
{
	for (size_t i = 0; row && i < row->count; i++) {
		if (row->fields[i].key[0] == key[0] && strcmp(row->fields[i].key, key) == 0)
			return &row->fields[i];
	}
	return NULL;
}

struct field *row_field(const struct table_row *row, const char *key)
{
	struct field *field = row_peek(row, key);

	if (field)
		field->is_read = true;
	return field;
}

struct field *row_given(const struct table_row *row, const char *key)
{
	struct field *field = row_field(row, key);

	return field && strcmp(field->value, "none") != 0 ? field : NULL;
}

const char *row_value(const struct table_row *row, const char *key)
{
	const struct field *field = row_given(row, key);

	return field ? field->value : NULL;
}

bool row_says(const struct table_row *row, const char *key, const char *one_of)
{
	const struct field *field = row_field(row, key);

	return field && word_list_has(one_of, field->value);
}

void row_drop(const struct model *model, struct table_row *row, enum fate fate, const char *reason)
{
	line_ledger_revise(model->ledger, row->line, fate, reason);
	FIELDS_EACH(field, row) {
		field->is_read = true;
		line_ledger_revise(model->ledger, field->line, fate, reason);
	}
}

void field_drop(const struct model *model, struct field *field, enum fate fate, const char *reason)
{
	if (!field)
		return;
	field->is_read = true;
	line_ledger_note(model->ledger, field->line, fate, field->key, reason);
}
