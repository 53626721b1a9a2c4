/*
 * Gateway screening. EAGLE's screens form a tree, and sigport has a list of rules of which the
 * first that matches decides. Each way through the tree becomes a rule.
 */
#include "control/migrate/sections/conversion.h"
#include "control/migrate/sections/screen_values.h"

#include <stdlib.h>

#define MAX_DEPTH 12
#define MAX_STEPS 20000 /* for one screen set */

enum dimension {
	BY_OPC,
	BY_DPC,
	BY_SI,
	BY_ISUP_TYPE,
	BY_SCCP_TYPE,
	BY_TT,
	DIMENSION_COUNT
};

static const char *const rule_keys[] = { "opc", "dpc", "si", "isup_types", "sccp_types", "tt" };

static const struct screen_kind {
	const char *name;
	enum dimension dimension; /* DIMENSION_COUNT if sigport can test none of its fields */
	const char *key;	  /* NULL for a point code */
	int64_t most;
	const char *untested; /* the fields that sigport has no rule for */
} kinds[] = {
	{ "opc", BY_OPC, NULL, 0, "" },
	{ "blkopc", BY_OPC, NULL, 0, "" },
	{ "dpc", BY_DPC, NULL, 0, "" },
	{ "blkdpc", BY_DPC, NULL, 0, "" },
	{ "sio", BY_SI, "si", 15, "pri h0 h1" },
	{ "isup", BY_ISUP_TYPE, "isupmt", 255, "" },
	{ "tt", BY_TT, "type", 255, "" },
	{ "cgpa", BY_SCCP_TYPE, "sccpmt", 255,
	  "ni nc ncm zone area id npc msa ssa sp un sna mna ssn ri" },
	{ "cdpa aftpc destfld", DIMENSION_COUNT, NULL, 0,
	  "ni nc ncm zone area id npc msa ssa sp un sna mna ssn scmgfid" },
};

/* What a message must have to come as far as a screen. NULL stands for any value. */
struct way {
	const struct value_ranges *values[DIMENSION_COUNT];
	int depth;
};

struct walk {
	const struct conversion *conversion;
	enum domain domain;
	struct part *rules;
	struct part *last_passing; /* the rules after it do what the default does */
	size_t steps;
};

static void put_point_codes(struct part *list, struct integer_range range, enum domain domain)
{
	struct point_code ends[] = { { (uint32_t)range.from, domain },
				     { (uint32_t)range.to, domain } };
	struct part *pair = range.from == range.to ? NULL : part_add(list, PART_MAP, NULL, 0);

	part_text(pair ?: list, pair ? "from" : NULL, point_code_stored_text(ends[0]).text, 0);
	if (pair)
		part_text(pair, "to", point_code_stored_text(ends[1]).text, 0);
}

static void add_rule(struct walk *walk, const struct way *way, const char *action, uint32_t line)
{
	struct part *rule = part_add(walk->rules, PART_MAP, NULL, line);

	for (enum dimension i = 0; i < DIMENSION_COUNT; i++) {
		if (!way->values[i])
			continue;
		walk->steps += way->values[i]->count / 16;
		LIST_EACH(range, *way->values[i]) {
			if (i <= BY_DPC)
				put_point_codes(part_list(rule, rule_keys[i]), *range,
						walk->domain);
			for (int64_t value = range->from; i > BY_DPC && value <= range->to; value++)
				part_number(part_list(rule, rule_keys[i]), NULL, value, 0);
		}
	}
	part_text(rule, "action", action, 0);
	if (strcmp(action, "discard") != 0)
		walk->last_passing = rule;
}

static const char *stop_action(const struct model *model, const struct table_row *row)
{
	struct field *name = row_given(row, "actname");
	struct table_row *set = name ? MODEL_FIND(model, EAGLE_STOP_ACTIONS, name) : NULL;
	const char *action = "allow";

	if (!set) {
		field_drop(model, name, FATE_LOST, "no chg-gws-actset has entered it");
		return action;
	}
	set->made = set;
	FIELDS_EACH(field, set) {
		if (strncmp(field->key, "act", 3) == 0 && strcmp(field->value, "sccp") == 0) {
			field->is_read = true;
			action = "sccp";
		}
	}
	return action;
}

/* The rule of a blocking screen for all that it does not block. */
static bool is_continue(const struct table_row *row)
{
	FIELDS_EACH(field, row) {
		if (strcmp(field->value, "c") == 0 &&
		    word_list_has("ni zone npc msa un", field->key))
			return true;
	}
	return false;
}

static bool lead_alike(const struct table_row *a, const struct table_row *b)
{
	WORD_LIST_EACH(key, "nsfi nsr actname") {
		if (!fields_equal(row_given(a, key.text), row_given(b, key.text)))
			return false;
	}
	return !is_continue(a) && !is_continue(b);
}

static void add_values(const struct walk *walk, const struct screen_kind *kind,
		       struct table_row *row, struct value_ranges *values)
{
	const struct model *model = walk->conversion->model;
	struct field *network = row_field(row, "nic");
	bool is_sound;

	WORD_LIST_EACH(key, kind->untested) {
		if (row_value(row, key.text) && !row_says(row, key.text, "* 0&&3"))
			field_drop(model, row_field(row, key.text), FATE_LOST,
				   "sigport cannot screen by it, and lets any value pass");
	}
	if (field_number(network, -1) >= 0 &&
	    field_number(network, -1) != domain_network_indicator(walk->domain))
		return;
	if (kind->key || kind->dimension == DIMENSION_COUNT)
		is_sound = screen_add_values(values, kind->key ? row_field(row, kind->key) : NULL,
					     kind->most);
	else
		is_sound = screen_add_point_codes(values, row, walk->domain);
	if (!is_sound)
		row_drop(model, row, FATE_LOST, "its values are malformed, or too many");
}

static void follow(struct walk *walk, struct way way, struct table_row *from);

/* Follows one rule, together with the later ones of its screen that lead to the same place. */
static void follow_alike(struct walk *walk, struct way way, const struct screen_kind *kind,
			 struct table_rows rules)
{
	int64_t most = kind->key ? kind->most : domain_max_point_code(walk->domain);
	struct value_ranges values = { 0 };
	struct value_ranges common;

	ROWS_EACH(row, rules) {
		if (lead_alike(rules.items[0], row))
			add_values(walk, kind, row, &values);
	}
	common = screen_common_values(
		values, kind->dimension == DIMENSION_COUNT ? NULL : way.values[kind->dimension]);
	if (common.count && kind->dimension != DIMENSION_COUNT &&
	    (common.items[0].from || common.items[0].to < most))
		way.values[kind->dimension] = &common;
	if (common.count)
		follow(walk, way, rules.items[0]);
	free(values.items);
	free(common.items);
}

static void walk_screen(struct walk *walk, struct way way, const struct screen_kind *kind,
			struct table_rows rules)
{
	struct table_row *rest = NULL;

	for (size_t i = 0; i < rules.count && walk->steps <= MAX_STEPS; i++) {
		size_t earlier = 0;

		rules.items[i]->made = walk->conversion->root;
		while (earlier < i && !lead_alike(rules.items[earlier], rules.items[i]))
			earlier++;
		if (is_continue(rules.items[i]))
			rest = rules.items[i];
		else if (earlier == i)
			follow_alike(walk, way, kind,
				     (struct table_rows){ rules.items + i, rules.count - i });
	}
	if (rest)
		follow(walk, way, rest);
	else
		add_rule(walk, &way, "discard", 0);
}

static void follow(struct walk *walk, struct way way, struct table_row *from)
{
	struct model *model = walk->conversion->model;
	const char *next = row_value(from, "nsfi") ?: "";
	const struct screen_kind *kind = kinds;
	struct sentence name = { "" };
	struct table_rows rules;

	walk->steps++;
	sentence_add(&name, "%s %s", next, row_value(from, "nsr") ?: "");
	if (word_list_has("stop fail", next)) {
		add_rule(walk, &way, next[0] == 's' ? stop_action(model, from) : "discard",
			 from->line);
		return;
	}
	while (kind < kinds + ARRAY_SIZE(kinds) && !word_list_has(kind->name, next))
		kind++;
	rules = model_select(model, EAGLE_SCREENS, PLAIN(name.text));
	if (kind < kinds + ARRAY_SIZE(kinds) && rules.count && way.depth++ < MAX_DEPTH) {
		walk_screen(walk, way, kind, rules);
		return;
	}
	row_drop(model, from, FATE_LOST,
		 "its next screen was not entered, or the screens form a loop");
	add_rule(walk, &way, "discard", from->line);
}

static void put_rules(const struct conversion *conversion, struct part *entry,
		      struct table_row *set, enum domain domain)
{
	struct walk walk = { conversion, domain,
			     .rules = part_add(NULL, PART_LIST, NULL, set->line) };
	struct part *list = part_list(entry, "rules");

	set->made = entry;
	follow(&walk, (struct way){ .depth = 0 }, set);
	if (walk.steps > MAX_STEPS)
		row_drop(conversion->model, set, FATE_LOST,
			 "its screens make too many rules, so the rest is discarded");
	if (walk.last_passing) {
		list->first = walk.rules->first;
		list->last = walk.last_passing;
		walk.rules->first = list->last->next;
		list->last->next = NULL;
	}
	part_free(walk.rules);
	part_text(entry, "default", "discard", 0);
}

/* With gwsa off and gwsm on, EAGLE only reports. */
static bool only_logs(const struct table_row *linkset)
{
	return row_says(linkset, "gwsa", "off");
}

static bool is_screened(const struct table_row *linkset)
{
	return linkset->made && row_value(linkset, "scrn") &&
	       (!only_logs(linkset) || row_says(linkset, "gwsm", "on"));
}

static bool screened_alike(const struct table_row *a, const struct table_row *b)
{
	return is_screened(b) && only_logs(a) == only_logs(b) &&
	       fields_equal(row_field(a, "scrn"), row_field(b, "scrn")) &&
	       row_field(a, "apc")->domain == row_field(b, "apc")->domain;
}

static void write_entry(struct conversion *conversion, struct table_row *linkset)
{
	const struct model *model = conversion->model;
	struct table_row *set = MODEL_FIND(model, EAGLE_SCREEN_SETS, row_field(linkset, "scrn"));
	struct part *entry = NULL;

	if (!set) {
		field_drop(model, row_field(linkset, "scrn"), FATE_LOST,
			   "no ent-scrset has entered it");
		return;
	}
	ROWS_EACH(other, model_rows(model, EAGLE_LINKSETS)) {
		if (!screened_alike(linkset, other))
			continue;
		if (!entry && other != linkset)
			return; /* it is in that one's entry */
		entry = entry ?: add_entry(conversion->root, "screening", set);
		put_field(part_list(entry, "linksets"), NULL, row_field(other, "lsn"));
	}
	put_domain(conversion, entry, row_field(linkset, "apc"));
	if (only_logs(linkset))
		part_text(entry, "log_only", "on", 0);
	put_rules(conversion, entry, set, row_field(linkset, "apc")->domain);
}

void write_screening(struct conversion *conversion)
{
	static const enum table_id tables[] = { EAGLE_SCREEN_SETS, EAGLE_SCREENS,
						EAGLE_STOP_ACTIONS };

	ROWS_EACH(linkset, model_rows(conversion->model, EAGLE_LINKSETS)) {
		if (is_screened(linkset))
			write_entry(conversion, linkset);
	}
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		ROWS_EACH(row, model_rows(conversion->model, tables[i])) {
			if (!row->made)
				row_drop(conversion->model, row, FATE_NOT_NEEDED,
					 "no linkset is screened by it");
		}
	}
}
