/* The commands that name several members of a group at once. Each member becomes a row. */
#include "control/migrate/model/request.h"

#include <stdlib.h>

#define MAX_MATES 4 /* in one command */
#define MAX_SET_NUMBER 36000

struct members {
	struct request items[1 + MAX_MATES];
	size_t count;
};

/* EAGLE gives a new set the lowest number that is free. */
static const struct field *set_named(struct model *model, struct request *request, const char *key)
{
	struct field *set = request_take(model, request, key);
	bool is_used[MAX_SET_NUMBER + 1] = { true };
	struct word number;

	if (!set || strcmp(set->value, "new") != 0)
		return set;
	ROWS_EACH(row, model_rows(model, request->table)) {
		const struct field *other = row_peek(row, "set");

		is_used[other ? MIN_OF(strtoul(other->value, NULL, 10), MAX_SET_NUMBER) : 0] = true;
	}
	is_used[MAX_SET_NUMBER] = false;
	snprintf(number.text, sizeof(number.text), "%td",
		 (bool *)memchr(is_used, false, sizeof(is_used)) - is_used);
	set->value = model_word(model, number.text);
	return set;
}

static struct table_row *row_of(struct model *model, struct request *member)
{
	model_set_key(model, member->table, &member->row);
	return model_find_like(model, member->table, &member->row);
}

/* A numbered set is one group. The default set has many, each known by any of its members. */
static uint32_t group_of(struct model *model, struct members *members, const struct field *set)
{
	for (size_t i = 0; i < members->count; i++) {
		const struct table_row *row = row_of(model, &members->items[i]);

		if (row)
			return row->group;
	}
	if (!set)
		return 0;
	ROWS_EACH(row, model_rows(model, members->items[0].table)) {
		if (fields_equal(set, row_peek(row, "set")))
			return row->group;
	}
	return 0;
}

/* What the command says of all the members of the group, or of all that have one cost. */
static void change_group(struct model *model, struct request *request,
			 const struct table_row *first)
{
	const struct field *weight = request_take(model, request, "eswt");
	const struct field *weight_of_cost = request_take(model, request, "grpwt");

	if (!weight && !weight_of_cost)
		return;
	ROWS_EACH(row, model_rows(model, request->table)) {
		const struct field *new =
			weight_of_cost &&fields_equal(row_peek(row, "rc"), row_peek(first, "rc"))
				? weight_of_cost
				: weight;

		if (new && row->group == first->group)
			model_set_field(model, row,
					(struct field){ "wt", new->value, .line = new->line });
	}
}

static const char *apply_members(struct model *model, struct request *request,
				 struct members *members, const char *set_key)
{
	const struct field *set = set_named(model, request, set_key);
	const struct field *all = request_take(model, request, "all");
	struct request *first = &members->items[0];
	const char *fault = NULL;
	uint32_t group;

	FIELDS_EACH(field, &request->row) {
		if (!word_list_has("eswt grpwt", field->key))
			request_put(first, field->key, field);
	}
	for (size_t i = 0; i < members->count; i++)
		request_put(&members->items[i], "set", set);
	group = group_of(model, members, set);
	if (!group && request->verb == VERB_CHANGE)
		return "no earlier command has entered what this one names";
	if (request->verb == VERB_DELETE && all && strcmp(all->value, "yes") == 0) {
		ROWS_EACH(row, model_rows(model, request->table)) {
			if (row->group == group ||
			    (!group &&
			     fields_equal(row_peek(row, "pc"), row_peek(&first->row, "pc")) &&
			     fields_equal(row_peek(row, "set"), set)))
				model_remove(model, request->table, row);
		}
		return NULL;
	}
	group = group ?: ++model->groups;
	for (size_t i = 0; i < members->count && !fault; i++) {
		members->items[i].row.group = group;
		fault = request_apply(model, &members->items[i]);
	}
	if (!fault && request->verb != VERB_DELETE)
		change_group(model, request, model_find_like(model, request->table, &first->row));
	return fault;
}

static struct request *add_member(struct members *members, const struct request *request,
				  enum table_id table)
{
	struct request *member = &members->items[members->count++];

	request_start(member, table, request->verb == VERB_DELETE ? VERB_DELETE : VERB_SET,
		      request->row.line);
	return member;
}

static void add_numbered(struct model *model, struct members *members, struct request *request,
			 enum table_id table)
{
	for (int n = 1; n <= MAX_MATES; n++) {
		struct word keys;

		snprintf(keys.text, sizeof(keys.text), "pc%d", n);
		if (!row_peek(&request->row, keys.text))
			continue;
		snprintf(keys.text, sizeof(keys.text), "pc%d=pc rc%d=rc wt%d=wt", n, n, n);
		request_move(model, add_member(members, request, table), request, keys.text);
	}
}

const char *apply_map(struct model *model, struct request *request)
{
	struct members members = { .count = 0 };

	add_member(&members, request, EAGLE_MAP);
	if (row_peek(&request->row, "mpc")) {
		struct request *mate = add_member(&members, request, EAGLE_MAP);

		request_put(mate, "ssn", row_peek(&request->row, "ssn"));
		request_move(model, mate, request, "mpc=pc mssn=ssn materc=rc mwt=wt");
	}
	return apply_members(model, request, &members, "mapset");
}

const char *apply_mrn(struct model *model, struct request *request)
{
	struct members members = { .count = 0 };

	add_member(&members, request, EAGLE_MRN);
	add_numbered(model, &members, request, EAGLE_MRN);
	return apply_members(model, request, &members, "mrnset");
}

const char *apply_service(struct model *model, struct request *request)
{
	struct members members = { .count = 0 };
	const char *fault = NULL;

	if (request->verb == VERB_DELETE && row_peek(&request->row, "all"))
		request_move(model, add_member(&members, request, EAGLE_ALTERNATES), request,
			     "all");
	add_numbered(model, &members, request, EAGLE_ALTERNATES);
	for (size_t i = 0; i < members.count && !fault; i++) {
		request_put(&members.items[i], "serv", row_peek(&request->row, "serv"));
		fault = request_apply(model, &members.items[i]);
	}
	return fault || request->verb == VERB_DELETE ? fault : request_apply(model, request);
}
