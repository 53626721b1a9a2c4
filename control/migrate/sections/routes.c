/* Destinations and their routes. */
#include "control/migrate/sections/conversion.h"

#define USUAL_COST 10

void put_destination(const struct conversion *conversion, struct part *entry,
		     const struct field *code)
{
	struct table_row *row = MODEL_FIND(conversion->model, EAGLE_DESTINATIONS, code);

	if (!row || row->made)
		return;
	row->made = entry;
	FIELDS_EACH(field, row) {
		if (strncmp(field->key, "alias_", strlen("alias_")) != 0 ||
		    !row_given(row, field->key))
			continue;
		if (domains_compatible(field->domain, code->domain))
			put_field(part_map(entry, "aliases"), domain_names[field->domain], field);
		else
			field_drop(conversion->model, field, FATE_LOST,
				   "sigport converts messages only between the 14-bit ITU domains");
	}
	if (row_says(row, "homescp", "yes on"))
		part_text(entry, "homescp", "on", row_field(row, "homescp")->line);
	if (option_takes(option_at("routes sccpmsgcnv"), row_value(row, "sccpmsgcnv")))
		carry(entry, row, "sccpmsgcnv");
	else
		field_drop(conversion->model, row_field(row, "sccpmsgcnv"), FATE_LOST,
			   "sigport has no such conversion");
}

static const struct table_row *linkset_of(const struct model *model, const struct table_row *route)
{
	const struct table_row *linkset =
		MODEL_FIND(model, EAGLE_LINKSETS, row_field(route, "lsn"));

	return linkset && linkset->made ? linkset : NULL;
}

static bool is_direct(const struct model *model, const struct table_row *route)
{
	return fields_equal(row_peek(linkset_of(model, route), "apc"), row_field(route, "dpc"));
}

/* sigport gives a linkset's route to its adjacent node the cost 0, so the others count from there.
 */
static long direct_cost(struct model *model, const struct field *destination)
{
	long lowest = -1;

	ROWS_EACH(route, model_select(model, EAGLE_ROUTES, destination)) {
		long cost = field_number(row_field(route, "rc"), USUAL_COST);

		if (is_direct(model, route) && (lowest < 0 || cost < lowest))
			lowest = cost;
	}
	return MAX_OF(lowest, 0);
}

static void write_route(struct conversion *conversion, struct table_row *row)
{
	struct model *model = conversion->model;
	const struct field *destination = row_field(row, "dpc");
	struct field *given = row_field(row, "rc");
	long cost = field_number(given, -1) - direct_cost(model, destination);
	struct part *route;

	if (field_number(given, -1) < 0) {
		row_drop(model, row, FATE_LOST, "rc is missing, or is not a number");
		return;
	}
	if (cost < 0 || (cost && is_direct(model, row)))
		field_drop(
			model, given, FATE_LOST,
			"sigport always prefers the linksets that lead straight to a destination");
	if (is_direct(model, row))
		return;
	route = add_entry(conversion->root, "routes", row);
	put_domain(conversion, route, destination);
	carry(route, row, "dpc=point_code lsn=via");
	part_number(route, "cost", MAX_OF(cost, 0), given->line);
	put_destination(conversion, route, destination);
}

void write_routes(struct conversion *conversion)
{
	const struct model *model = conversion->model;

	ROWS_EACH(row, model_rows(model, EAGLE_ROUTES)) {
		if (linkset_of(model, row))
			write_route(conversion, row);
		else
			row_drop(model, row, FATE_LOST, "no ent-ls has entered its linkset");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_DESTINATIONS)) {
		if (!row->made)
			row_drop(model, row, FATE_NOT_NEEDED, "no route leads to it");
	}
}
