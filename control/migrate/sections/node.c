/* chg-sid and ent-spc. */
#include "control/migrate/sections/conversion.h"

static void add_code(struct part *node, const char *kind, const struct field *code)
{
	put_field(part_list(part_map(node, kind), domain_names[code->domain]), NULL, code);
}

void write_node(struct conversion *conversion)
{
	const struct model *model = conversion->model;
	struct part *node = part_map(conversion->root, "node");

	ROWS_EACH(row, model_rows(model, EAGLE_SID))
		carry(node, row, "clli=name");
	ROWS_EACH(row, model_rows(model, EAGLE_TRUE_CODES))
		put_field(part_map(node, "point_codes"), row_value(row, "domain"),
			  row_field(row, "pc"));
	ROWS_EACH(row, model_rows(model, EAGLE_SECONDARY_CODES))
		add_code(node, "secondary_point_codes", row_field(row, "spc"));
	/* Those of a service are written with it. */
	ROWS_EACH(row, model_rows(model, EAGLE_CAPABILITY_CODES)) {
		if (!row_value(row, "cpctype") || row_says(row, "cpctype", "stp"))
			add_code(node, "capability_point_codes", row_field(row, "cpc"));
		else if (!service_named(row_value(row, "cpctype")))
			field_drop(model, row_field(row, "cpctype"), FATE_LOST,
				   "sigport has no such service");
	}
}
