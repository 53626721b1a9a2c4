/* The groups of the MAP and MRN tables, and the translations that lead to their members. */
#include "control/migrate/sections/conversion.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define USUAL_COST 10
#define HIGHEST_COST 99 /* of EAGLE's */

static long cost_of(const struct table_row *member)
{
	return field_number(row_field(member, "rc"), USUAL_COST);
}

static struct table_rows members_of(const struct conversion *conversion, enum table_id table,
				    uint32_t group)
{
	struct table_rows members = { 0 };

	ROWS_EACH(row, model_rows(conversion->model, table)) {
		if (row->group == group && !is_own_point_code(conversion, row_peek(row, "pc")))
			ARRAY_APPEND(members.items, members.count, row);
	}
	return members;
}

static const char *mode_of(struct table_rows members)
{
	const char *mode = members.count == 1 ? "solitary" : "dominant";

	for (size_t i = 0; i < members.count; i++) {
		if (row_value(members.items[i], "wt"))
			return "weighted";
		for (size_t k = 0; k < i; k++)
			mode = cost_of(members.items[i]) == cost_of(members.items[k]) ? "loadshare"
										      : mode;
	}
	return mode;
}

/* EAGLE has one key for the whole node. */
static void put_sharing(const struct model *model, struct part *set)
{
	const struct table_row *options = MODEL_FIND(model, EAGLE_OPTIONS, PLAIN("sccpopts"));
	const struct field *key = row_given(options, "tgttudtkey");

	if (row_given(options, "tgtt0") || row_given(options, "tgtt1"))
		part_text(set, "share_by",
			  word_list_map("enhmtp=mtp sccp=called", key ? key->value : "mtp").text,
			  key ? key->line : 0);
}

void put_concerned(const struct conversion *conversion, struct part *entry,
		   const struct table_row *row)
{
	if (!row_given(row, "grp"))
		return;
	ROWS_EACH(concerned,
		  model_select(conversion->model, EAGLE_CONCERNED, row_given(row, "grp"))) {
		struct field *code = row_given(concerned, "pc");

		concerned->made = entry;
		if (code && code->domain == row_field(row, "pc")->domain)
			put_field(part_list(entry, "concerned"), NULL, code);
		else
			field_drop(conversion->model, code, FATE_UNSUPPORTED,
				   "a concerned node must be in the domain of the subsystem");
	}
}

static void put_member(const struct conversion *conversion, struct part *set, struct table_row *row,
		       const struct table_row *first)
{
	struct part *member;

	if (row_field(row, "pc")->domain != row_field(first, "pc")->domain) {
		row_drop(conversion->model, row, FATE_LOST,
			 "the members of a mated set must be in one domain");
		return;
	}
	member = add_entry(set, "members", row);
	carry(member, row, "pc=point_code ssn");
	part_number(member, "cost",
		    cost_of(row) + (cost_of(row) < cost_of(first) ? HIGHEST_COST + 1 : 0), 0);
	carry(member, row, "wt=weight");
	if (field_number(row_field(row, "thr"), 0) > 1)
		carry(member, row, "thr=threshold");
}

static struct sentence name_of(enum table_id table, struct table_rows members,
			       const struct table_row *first)
{
	const struct table_row *lowest = members.items[0];
	struct sentence name = { "" };

	ROWS_EACH(row, members)
		lowest = cost_of(row) < cost_of(lowest) ? row : lowest;
	sentence_add(&name, "%s", table == EAGLE_MAP ? "map" : "mrn");
	if (row_value(first, "set"))
		sentence_add(&name, "set%s", row_value(first, "set"));
	else
		sentence_add(&name, "%u", first->group);
	if (cost_of(first) != cost_of(lowest))
		sentence_add(&name, "-from-rc%ld", cost_of(first));
	return name;
}

/*
 * The set of a member's group in which that member has the lowest cost. EAGLE prefers the member
 * that a translation names, goes on to higher costs, and then to those below. NULL if the member
 * needs no set.
 */
static const struct part *set_from(const struct conversion *conversion, enum table_id table,
				   struct table_row *first)
{
	static struct part no_set;
	struct table_rows members;
	struct part *set;

	if (first->made)
		return first->made == &no_set ? NULL : first->made;
	members = members_of(conversion, table, first->group);
	first->made = set = &no_set;
	if (members.count > 1 || (members.count && row_value(first, "grp")))
		set = part_add(part_map(conversion->root, "mated_sets"), PART_MAP,
			       name_of(table, members, first).text, first->line);
	if (set != &no_set) {
		put_domain(conversion, set, row_field(first, "pc"));
		part_text(set, "mode", mode_of(members), 0);
		if (word_list_has("loadshare weighted", mode_of(members)))
			put_sharing(conversion->model, set);
	}
	ROWS_EACH(row, members) {
		if (set != &no_set)
			put_member(conversion, set, row, first);
		if (set != &no_set && !part_child(set, "concerned"))
			put_concerned(conversion, set, row);
		if (cost_of(row) == cost_of(first))
			row->made = set;
		/* A member that is alone needs none of these. */
		WORD_LIST_EACH(key, "grp wt thr")
			row_field(row, key.text);
	}
	free(members.items);
	return set == &no_set ? NULL : set;
}

/* With no SSN in the translation, EAGLE looks for the group by the SSN of each message. */
static void check_groups_by_message(const struct conversion *conversion,
				    const struct table_row *row)
{
	struct field *code = row_field(row, "pc");

	ROWS_EACH(member, model_select(conversion->model, EAGLE_MAP, code)) {
		const struct part *set = set_from(conversion, EAGLE_MAP, member);

		if (set && strcmp(part_child(set, "mode")->text, "solitary") != 0) {
			field_drop(
				conversion->model, code, FATE_LOST,
				"with no ssn in the translation, sigport does not use the mates of this point code");
			return;
		}
	}
}

void put_target(const struct conversion *conversion, struct part *entry,
		const struct table_row *row)
{
	const struct field *code = row_given(row, "pc");
	const struct field *ssn =
		row_says(row, "xlat", "dpc dpcngt") ? NULL : row_given(row, "ssn");
	bool is_final = row_says(row, "ri", "ssn") || (!row_value(row, "ri") && ssn);
	enum table_id table = is_final ? EAGLE_MAP : EAGLE_MRN;
	struct field *number = row_field(row, is_final ? "mapset" : "mrnset");
	bool is_numbered = number && !word_list_has("dflt none", number->value);
	struct table_row *member = NULL;
	const struct part *set = NULL;

	row_field(row, "ssn");
	row_field(row, is_final ? "mrnset" : "mapset");
	if (!code || row_says(row, "xlat", "none"))
		return;
	if (is_final && !ssn)
		check_groups_by_message(conversion, row);
	else if (!number || strcmp(number->value, "none") != 0)
		member = MODEL_FIND(conversion->model, table, code, is_final ? ssn : NULL,
				    is_numbered ? number : NULL);
	if (member && !is_own_point_code(conversion, code))
		set = set_from(conversion, table, member);
	else if (is_numbered && !member && (ssn || !is_final))
		field_drop(conversion->model, number, FATE_LOST,
			   "no set of this number has the point code as a member");
	if (set) {
		part_text(entry, "set", set->key, code->line);
	} else {
		put_domain(conversion, entry, code);
		put_field(entry, "point_code", code);
	}
	if (is_final)
		part_text(entry, "ri", "ssn", 0);
	if (!set || !is_final)
		put_field(entry, "ssn", ssn);
}

/* A group that no translation leads to may still serve the entities of the number database. */
static void write_other_groups(const struct conversion *conversion, enum table_id table)
{
	ROWS_EACH(row, model_rows(conversion->model, table)) {
		struct table_row *lowest = row;
		struct table_rows members;
		bool is_written = false;

		if (row->made || is_own_point_code(conversion, row_peek(row, "pc")))
			continue;
		members = members_of(conversion, table, row->group);
		ROWS_EACH(member, members) {
			lowest = cost_of(member) < cost_of(lowest) ? member : lowest;
			is_written |= member->made != NULL;
		}
		if (!is_written)
			set_from(conversion, table, lowest);
		free(members.items);
	}
}

void write_mated_sets(struct conversion *conversion)
{
	write_other_groups(conversion, EAGLE_MAP);
	write_other_groups(conversion, EAGLE_MRN);
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_MRN)) {
		if (is_own_point_code(conversion, row_peek(row, "pc")))
			row_drop(conversion->model, row, FATE_LOST,
				 "a mated set cannot hold the node's own point code");
	}
}
