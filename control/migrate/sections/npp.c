/* The action sets, rules and services of the Numbering Plan Processor. */
#include "config/yaml/spelling.h"
#include "control/migrate/sections/conversion.h"

#define MOST_ACTIONS 12

/* They come as one list, or numbered one by one. False if sigport lacks one of them. */
static bool put_actions_of_kind(struct part *set, const struct table_row *row, const char *kind)
{
	const struct setting *option = section_option(option_at("npp action_sets")->section, kind);
	struct part *list = part_list(set, kind);

	for (int number = 0; number <= MOST_ACTIONS; number++) {
		struct word key;

		snprintf(key.text, sizeof(key.text), "%s%.0d", kind, number);
		WORD_LIST_EACH(action, row_value(row, key.text)) {
			if (!option_takes(option, action.text))
				return false;
			part_text(list, NULL, action.text, row_field(row, key.text)->line);
		}
	}
	return true;
}

static void write_action_set(const struct conversion *conversion, struct part *sets,
			     struct table_row *row)
{
	struct part *set = part_add(NULL, PART_MAP, row_field(row, "asn")->value, row->line);

	if (put_actions_of_kind(set, row, "ca") && put_actions_of_kind(set, row, "sa") &&
	    put_actions_of_kind(set, row, "fa")) {
		part_text(set, "ofnai", row_value(row, "ofnai") ?: "inc", 0);
		part_attach(sets, set);
		row->made = set;
		return;
	}
	row_drop(conversion->model, row, FATE_LOST, "sigport lacks one of its actions");
	part_free(set);
}

static void put_rules(const struct conversion *conversion, struct part *service,
		      struct table_rows rules)
{
	struct sentence stem = { "" };
	struct listing *listing;

	sentence_add(&stem, "npp-%s", service->key);
	listing = listing_begin(conversion->files, part_list(service, "rules"), stem.text,
				"fnai fpfx fdl");
	ROWS_EACH(row, rules) {
		const struct table_row *set =
			MODEL_FIND(conversion->model, EAGLE_NPP_ACTION_SETS, row_field(row, "asn"));
		struct part *rule;

		row->made = service;
		if (!set || !set->made) {
			row_drop(conversion->model, row, FATE_LOST,
				 "its action set was not entered, or not carried over");
			continue;
		}
		rule = part_add(NULL, PART_MAP, NULL, row->line);
		carry(rule, row, "fnai fpfx fdl asn");
		listing_add(listing, rule);
	}
	listing_end(listing);
}

static void write_service(const struct conversion *conversion, struct part *services,
			  const struct setting *option)
{
	struct table_row *row =
		MODEL_FIND(conversion->model, EAGLE_NPP_SERVICES, PLAIN(option->name));
	struct table_rows rules =
		model_select(conversion->model, EAGLE_NPP_RULES, PLAIN(option->name));
	struct part *service;

	if (!row && !rules.count)
		return;
	service = part_add(services, PART_MAP, option->name, (row ?: rules.items[0])->line);
	/* EAGLE's are off until they are turned on. */
	part_text(service, "status", row_says(row, "status", "on") ? "on" : "off", 0);
	for (const struct setting *key = option->section->options; key->name; key++) {
		if (!word_list_has("status rules", key->name))
			carry(service, row, key->name);
	}
	put_rules(conversion, service, rules);
	if (row)
		row->made = service;
}

void write_npp(struct conversion *conversion)
{
	const struct model *model = conversion->model;
	struct part *npp = part_map(conversion->root, "npp");

	ROWS_EACH(row, model_rows(model, EAGLE_NPP_ACTION_SETS))
		write_action_set(conversion, part_map(npp, "action_sets"), row);
	for (const struct setting *option = option_at("npp services")->section->options;
	     option->name; option++)
		write_service(conversion, part_map(npp, "services"), option);
	ROWS_EACH(row, model_rows(model, EAGLE_NPP_RULES)) {
		if (!row->made)
			row_drop(model, row, FATE_LOST, "sigport has no such NPP service");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_NPP_SERVICES)) {
		if (!row->made)
			row_drop(model, row,
				 row_says(row, "status", "on") ? FATE_LOST : FATE_NOT_NEEDED,
				 "sigport has no such NPP service");
	}
}
