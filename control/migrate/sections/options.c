/* The option tables. Their keys are those of sigport's own, so none is listed here. */
#include "config/yaml/spelling.h"
#include "control/migrate/sections/conversion.h"

/* The features that sigport turns on with an option. */
static const struct {
	const char *part_number;
	const char *table;
	const char *key;
} switches[] = {
	{ "893007001", "gsmopts", "mnpcrp" },
	{ "893007001", "is41opts", "mnpcrp" },
	{ "893017301", "sccpopts", "igm" },
	{ "893017401", "stpopts", "mtp_routed_sccp" },
	{ "893019901", "is41smsopts", "mtsmsnp" },
	{ "893020001", "gsmsmsopts", "mtsmsnp" },
	{ "893034301", "sccpopts", "service_portability" },
};

/* The keys of an entry in each list of an option table. */
static const struct {
	const char *list;
	const char *keys;
} item_keys[] = {
	{ "mgt2imsi", "item=ccnc mccmnc" },  { "cdpnpfx", "item=prefix dltpfx" },
	{ "dialpfx", "item=prefix dltpfx" }, { "inpsnai", "item=nai snai" },
	{ "ainpsnai", "item=nai snai" },     { "nai2ton", "item=nai ton" },
	{ "ton2nai", "item=ton nai" },	     { "servers", "item=ppt pc=point_code ri ssn" },
};

static void put_option(const struct model *model, struct part *table, const struct setting *option,
		       struct field *field)
{
	field->is_read = true;
	/* For a choice, none may be one of the values. Elsewhere it takes an option back. */
	if (strcmp(field->value, "none") == 0 &&
	    (!option->choices || option->type == OPTION_NAMED_INTEGER ||
	     !option_takes(option, "none")))
		return;
	if (!option_takes(option, field->value)) {
		field_drop(model, field, FATE_LOST, "sigport has this option, but not this value");
	} else if (option->flags & OPTION_LIST) {
		WORD_LIST_EACH(item, field->value)
			part_text(part_list(table, option->name), NULL, item.text, field->line);
	} else {
		put_field(table, option->name, field);
	}
}

static void write_table(struct conversion *conversion, const struct table_row *row)
{
	const struct setting *table = option_at(row_value(row, "table"));

	FIELDS_EACH(field, row) {
		const struct setting *option = section_option(table->section, field->key);

		if (option && option->type != OPTION_SECTION)
			put_option(conversion->model, part_map(conversion->root, table->name),
				   option, field);
	}
}

static void write_item(struct conversion *conversion, const struct table_row *row)
{
	const char *place = row_value(row, "place");
	struct word table;
	struct word list;
	struct part *map;

	word_list_next(&place, &table);
	word_list_next(&place, &list);
	map = part_map(conversion->root, table.text);
	for (size_t i = 0; i < ARRAY_SIZE(item_keys); i++) {
		if (strcmp(item_keys[i].list, list.text) == 0) {
			struct part *entry = add_entry(map, list.text, row);

			put_domain(conversion, entry, row_given(row, "pc"));
			carry(entry, row, item_keys[i].keys);
			return;
		}
	}
	put_field(part_list(map, list.text), NULL, row_field(row, "item"));
}

static void write_feature(struct conversion *conversion, struct table_row *row)
{
	bool is_on = row_says(row, "status", "on");

	for (size_t i = 0; i < ARRAY_SIZE(switches) && is_on; i++) {
		struct part *table = part_map(conversion->root, switches[i].table);

		if (row_says(row, "partnum", switches[i].part_number))
			row->made = part_child(table, switches[i].key)
					    ?: part_text(table, switches[i].key, "on", row->line);
	}
	if (!row->made)
		row_drop(conversion->model, row, FATE_NOT_NEEDED, "sigport has no feature keys");
}

static void write_prepaid_query(struct conversion *conversion, const struct table_row *row)
{
	struct part *marks = part_map(part_map(conversion->root, "gsmopts"), "gserv");

	if (!part_child(marks, "domain"))
		put_domain(conversion, marks, row_given(row, "opc"));
	WORD_LIST_EACH(key, "tt opc gta")
		put_field(part_list(marks, key.text), NULL, row_given(row, key.text));
	if (!part_child(part_map(conversion->root, "gsmopts"), "sriprepaid"))
		part_text(part_map(conversion->root, "gsmopts"), "sriprepaid", "on", row->line);
}

void write_options(struct conversion *conversion)
{
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_OPTIONS))
		write_table(conversion, row);
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_OPTION_ITEMS))
		write_item(conversion, row);
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_FEATURES))
		write_feature(conversion, row);
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_PREPAID_QUERIES))
		write_prepaid_query(conversion, row);
}
