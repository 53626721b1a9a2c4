/* What a translation does besides choosing a destination: actions, modifications and loop sets. */
#include "control/migrate/sections/conversion.h"

#define THROTTLE_SECONDS 30 /* EAGLE's threshold counts the messages of so long */
#define ENDING_ACTIONS "disc udts tcaperr fwd"
#define BUILT_IN_ACTIONS "disc udts tcaperr"

void put_modification(const struct conversion *conversion, struct part *entry, struct field *name,
		      const char *prefix)
{
	const struct table_row *row =
		name ? MODEL_FIND(conversion->model, EAGLE_MODIFICATIONS, name) : NULL;

	if (!row) {
		field_drop(conversion->model, name, FATE_LOST, "no ent-gtmod has entered it");
		return;
	}
	WORD_LIST_EACH(pair, TITLE_CHANGES) {
		char *key = pair.text;
		const struct field *field = row_given(row, strsep(&key, "="));
		struct word whole;

		snprintf(whole.text, sizeof(whole.text), "%s%s", prefix, key);
		put_field(entry, whole.text, field);
	}
	if (!part_child(entry, "cgpassn"))
		carry(entry, row, "cgpassn");
	if (row_says(row, "gt0fill", "on yes") && !part_child(entry, "gt0fill"))
		part_text(entry, "gt0fill", "on", 0);
}

/* Every EAGLE has the three that refuse, under the names of their kinds. */
static void need_built_in(const struct conversion *conversion, const struct field *name)
{
	struct part *actions = part_map(conversion->root, "gtt_actions");
	struct part *action;

	if (!word_list_has(BUILT_IN_ACTIONS, name->value) || part_child(actions, name->value) ||
	    MODEL_FIND(conversion->model, EAGLE_ACTIONS, name))
		return;
	action = part_add(actions, PART_MAP, name->value, name->line);
	put_field(action, "do", name);
	if (strcmp(name->value, "tcaperr") == 0)
		part_text(action, "error", "0", 0);
}

static void put_error(const struct model *model, struct part *action, const struct table_row *row)
{
	long itu = field_number(row_field(row, "itcaperr"), 0);
	long ansi = field_number(row_field(row, "atcaperr"), 0);

	part_number(action, "error", itu ?: ansi, 0);
	if (itu && ansi && itu != ansi)
		field_drop(model, row_field(row, "atcaperr"), FATE_UNSUPPORTED,
			   "sigport gives one error code in both kinds of TCAP");
}

static void put_rate(struct part *action, const struct table_row *row)
{
	long threshold = field_number(row_field(row, "threshold"), 1);

	part_number(action, "rate", (threshold + THROTTLE_SECONDS - 1) / THROTTLE_SECONDS, 0);
	part_number(action, "burst", threshold * (field_number(row_field(row, "bursts"), 0) + 1),
		    0);
}

static void put_comparison(struct part *action, const struct table_row *row)
{
	const char *title = row_value(row, "sprm");
	const char *field = row_value(row, "tprm");

	if (title)
		part_text(action, "sccp", word_list_map("cggta=calling cdgta=called", title).text,
			  0);
	if (field)
		part_text(action, "map",
			  word_list_map("smrpoa=sm_rp_oa smrpda=sm_rp_da", field).text, 0);
	if (!row_says(row, "ndgt", "all"))
		carry(action, row, "ndgt=digits");
}

static void put_otherwise(const struct conversion *conversion, struct part *action,
			  const struct table_row *row)
{
	struct field *name = row_given(row, "defactid");
	bool forwards = row_says(row, "act", "fwd");

	if (!name || strcmp(name->value, forwards ? "fallback" : "disc") == 0)
		return;
	if (strcmp(name->value, "fallback") == 0) {
		part_text(action, "log_only", "on", name->line);
		return;
	}
	need_built_in(conversion, name);
	put_field(action, "otherwise", name);
}

static void write_action(struct conversion *conversion, struct table_row *row)
{
	struct part *action = part_add(part_map(conversion->root, "gtt_actions"), PART_MAP,
				       row_field(row, "actid")->value, row->line);

	row->made = action;
	carry(action, row, "act=do");
	if (row_says(row, "act", "udts"))
		carry(action, row, "udtserr=cause");
	if (row_says(row, "act", "tcaperr"))
		put_error(conversion->model, action, row);
	if (row_says(row, "act", "sfthrot"))
		put_rate(action, row);
	if (row_says(row, "act", "scpval"))
		put_comparison(action, row);
	if (row_says(row, "act", "srvc")) {
		part_text(action, "service", service_named(row_value(row, "srvcname")), 0);
		carry(action, row, "snai snp");
	}
	if (row_says(row, "act", "dup fwd")) {
		put_target(conversion, action, row);
		put_modification(conversion, action, row_given(row, "cdgtmodid"), "");
		put_modification(conversion, action, row_given(row, "cggtmodid"), "calling_");
		carry(action, row, "loopset=loop_set");
	}
	if (row_says(row, "act", "fwd sfthrot scpval"))
		put_otherwise(conversion, action, row);
}

void write_gtt_actions(struct conversion *conversion)
{
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_ACTIONS)) {
		if (row_says(row, "act", ENDING_ACTIONS " dup sfthrot scpval") ||
		    (row_says(row, "act", "srvc") && service_named(row_value(row, "srvcname"))))
			write_action(conversion, row);
		else
			row_drop(conversion->model, row,
				 row_says(row, "act", "sflog") ? FATE_UNSUPPORTED : FATE_LOST,
				 "sigport has no such action");
	}
}

/*
 * EAGLE carries out the actions of the translation that decides, and sigport also those on the way
 * that do not end it. So a translation that leads on keeps only its ending action.
 */
static void add_action(const struct conversion *conversion, struct part *entry, struct field *name,
		       struct field *set_name, bool ends)
{
	const struct table_row *action = MODEL_FIND(conversion->model, EAGLE_ACTIONS, name);

	if (!action && !word_list_has(BUILT_IN_ACTIONS, name->value)) {
		field_drop(conversion->model, name, FATE_LOST, "no ent-gttact has entered it");
		return;
	}
	if ((action && !action->made) ||
	    ends != (!action || row_says(action, "act", ENDING_ACTIONS)))
		return;
	if (!ends && part_child(entry, "next")) {
		field_drop(
			conversion->model, set_name, FATE_LOST,
			"sigport cannot keep an action that copies, throttles, compares or serves for a fallback alone");
		return;
	}
	need_built_in(conversion, name);
	put_field(part_list(entry, "actions"), NULL, name);
}

void put_actions(const struct conversion *conversion, struct part *entry,
		 const struct table_row *translation)
{
	struct field *name = row_given(translation, "actsn");
	struct table_row *set =
		name ? MODEL_FIND(conversion->model, EAGLE_ACTION_SETS, name) : NULL;

	if (!set) {
		field_drop(conversion->model, name, FATE_LOST, "no ent-gttaset has entered it");
		return;
	}
	if (part_child(entry, "next") && !part_child(entry, "fallback")) {
		field_drop(conversion->model, name, FATE_NOT_NEEDED,
			   "the translation never decides, so its actions never run");
		return;
	}
	set->made = conversion->root;
	for (int ends = 0; ends <= 1; ends++) {
		WORD_LIST_EACH(key, "actid1 actid2 actid3 actid4 actid5 actid6") {
			if (row_given(set, key.text))
				add_action(conversion, entry, row_given(set, key.text), name, ends);
		}
	}
	if ((row_says(set, "testmode", "on yes") || row_says(translation, "testmode", "on yes")) &&
	    part_child(entry, "actions"))
		part_text(entry, "log_only", "on", 0);
}

void write_loop_sets(struct conversion *conversion)
{
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_LOOP_SETS)) {
		struct part *set = part_add(part_map(conversion->root, "loop_sets"), PART_MAP,
					    row_field(row, "name")->value, row->line);

		put_domain(conversion, set, row_given(row, "pcl"));
		WORD_LIST_EACH(code, row_value(row, "pcl"))
			part_text(part_list(set, "point_codes"), NULL, code.text,
				  row_field(row, "pcl")->line);
		part_text(set, "action", row_says(row, "mode", "discard") ? "discard" : "log", 0);
	}
}
