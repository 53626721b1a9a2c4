/* The sets of translations, each with the selectors that lead to it. */
#include "control/migrate/sections/conversion.h"

static void put_match(const struct conversion *conversion, struct part *set, struct table_row *row)
{
	struct part *match;

	row->made = set;
	if (row_value(row, "selid"))
		return; /* a translation leads to its set */
	if (row_says(row, "gti", "0") || row_value(row, "cgssn") || row_value(row, "msgtype") ||
	    row_value(row, "eaglegen")) {
		row_drop(conversion->model, row, FATE_LOST,
			 "sigport does not select a set by gti 0, cgssn, msgtype or eaglegen");
		return;
	}
	match = add_entry(set, "match", row);
	put_domain(conversion, match, row_field(row, "gti"));
	carry(match, row, "gti tt np nai");
	if (row_value(row, "lsn"))
		put_field(part_list(match, "linksets"), NULL, row_field(row, "lsn"));
}

static struct part *start_set(struct conversion *conversion, struct table_row *row)
{
	const struct setting *key = option_at("gtt key");
	struct part *set;

	if (!option_takes(key, row_value(row, "settype"))) {
		row_drop(conversion->model, row, FATE_LOST, "sigport has no such type of set");
		return NULL;
	}
	set = add_entry(conversion->root, "gtt", row);
	carry(set, row, "gttsn=name");
	if (!row_says(row, "settype", "cdgta"))
		carry(set, row, "settype");
	carry(set, row, "npsn");
	return set;
}

static void drop_unused(const struct model *model, enum table_id table, enum fate fate,
			const char *reason)
{
	ROWS_EACH(row, model_rows(model, table)) {
		if (!row->made)
			row_drop(model, row, fate, reason);
	}
}

void write_gtt(struct conversion *conversion)
{
	const struct model *model = conversion->model;

	ROWS_EACH(row, model_rows(model, EAGLE_GTT_SETS))
		row->made = start_set(conversion, row);
	ROWS_EACH(row, model_rows(model, EAGLE_GTT_SELECTORS)) {
		const struct table_row *set =
			MODEL_FIND(model, EAGLE_GTT_SETS, row_given(row, "cdgttsn"));

		if (set && set->made)
			put_match(conversion, set->made, row);
		if (!row_given(row, "cdgttsn"))
			row_drop(model, row, FATE_LOST,
				 "sigport selects a set by the called address alone");
		else
			field_drop(model, row_given(row, "cggttsn"), FATE_LOST,
				   "sigport selects a set by the called address alone");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_GTT_SETS)) {
		if (row->made)
			put_translations(conversion, row->made, row);
	}
	drop_unused(model, EAGLE_GTT_SELECTORS, FATE_LOST,
		    "its set was not entered, or not carried over");
	drop_unused(model, EAGLE_TRANSLATIONS, FATE_LOST,
		    "its set was not entered, or not carried over");
	drop_unused(model, EAGLE_ACTION_SETS, FATE_NOT_NEEDED, "no translation runs it");
	ROWS_EACH(row, model_rows(model, EAGLE_MODIFICATIONS)) {
		bool is_used = false;

		FIELDS_EACH(field, row)
			is_used |= field->is_read && strcmp(field->key, "gtmodid") != 0;
		if (!is_used)
			row_drop(model, row, FATE_NOT_NEEDED, "no translation or action uses it");
	}
}
