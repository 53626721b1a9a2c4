/* Service selectors, the node's own subsystems, and the states of its relay services. */
#include "config/yaml/spelling.h"
#include "control/migrate/sections/conversion.h"

#define SUBSYSTEM_SERVICES "atinpq inpq"

const char *service_named(const char *name)
{
	const struct setting *option = option_at("selectors service");
	struct word own = word_list_map("inp=inpq", name ? option_own_word(option, name) : "");

	for (const char *const *choice = option->choices; *choice; choice++) {
		if (strcmp(*choice, own.text) == 0)
			return *choice;
	}
	return NULL;
}

void write_selectors(struct conversion *conversion)
{
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_SERVICE_SELECTORS)) {
		const char *service = service_named(row_value(row, "serv"));
		struct part *selector;

		if (!service) {
			row_drop(conversion->model, row, FATE_LOST, "sigport has no such service");
			continue;
		}
		selector = add_entry(conversion->root, "selectors", row);
		put_domain(conversion, selector, row_field(row, "gti"));
		carry(selector, row, "gti tt");
		if (row_says(row, "gti", "2"))
			field_drop(conversion->model, row_field(row, "np") ?: row_field(row, "nai"),
				   FATE_NOT_NEEDED, "a title with gti 2 has no np or nai");
		else
			carry(selector, row, "np nai");
		carry(selector, row, "ssn");
		part_text(selector, "service", service, row_field(row, "serv")->line);
		carry(selector, row, "snai snp");
	}
}

static void put_capability_codes(const struct conversion *conversion, struct part *entry,
				 const char *service, const struct field *own)
{
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_CAPABILITY_CODES)) {
		if (service_named(row_value(row, "cpctype")) != service ||
		    row_field(row, "cpc")->domain != own->domain)
			continue;
		put_field(part_list(entry, "capability_point_codes"), NULL, row_field(row, "cpc"));
		row->made = entry;
	}
}

/* The MAP table has the node's own subsystems too, with their mates. */
static void put_mate(const struct conversion *conversion, struct part *entry,
		     const struct field *own, const struct field *ssn)
{
	ROWS_EACH(local, model_select(conversion->model, EAGLE_MAP, own)) {
		if (!fields_equal(row_peek(local, "ssn"), ssn) || local->made)
			continue;
		local->made = entry;
		row_field(local, "rc");
		ROWS_EACH(row, model_rows(conversion->model, EAGLE_MAP)) {
			if (row->group == local->group && row != local &&
			    !part_child(entry, "mate"))
				carry(part_map(entry, "mate"), row, "pc=point_code ssn");
		}
		put_concerned(conversion, entry, local);
	}
}

static void write_subsystem(struct conversion *conversion, const struct table_row *row,
			    const char *service)
{
	ROWS_EACH(true_code, model_rows(conversion->model, EAGLE_TRUE_CODES)) {
		const struct field *own = row_field(true_code, "pc");
		struct part *entry = add_entry(conversion->root, "subsystems", row);

		part_text(entry, "service", service, 0);
		carry(entry, row, "ssn");
		put_domain(conversion, entry, own);
		if (!row_says(row, "stat", "online"))
			part_text(entry, "status", "offline", 0);
		put_mate(conversion, entry, own, row_field(row, "ssn"));
		put_capability_codes(conversion, entry, service, own);
	}
}

void write_subsystems(struct conversion *conversion)
{
	const struct model *model = conversion->model;

	ROWS_EACH(row, model_rows(model, EAGLE_SUBSYSTEMS)) {
		const char *service = service_named(row_value(row, "appl"));

		if (service)
			write_subsystem(conversion, row, service);
		else
			row_drop(model, row, FATE_LOST, "sigport has no such service");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_MAP)) {
		if (row->made || !is_own_point_code(conversion, row_peek(row, "pc")))
			continue;
		row_field(row, "rc");
		field_drop(model, row_field(row, "ssn"), FATE_NOT_NEEDED,
			   "the node has no such subsystem");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_CONCERNED)) {
		if (!row->made)
			row_drop(model, row, FATE_NOT_NEEDED,
				 "no subsystem has this group of concerned nodes");
	}
}

static void write_state(struct conversion *conversion, const char *service, const struct field *own)
{
	struct model *model = conversion->model;
	const struct table_row *row = MODEL_FIND(model, EAGLE_SERVICES, PLAIN(service));
	struct part *entry = part_add(NULL, PART_MAP, NULL, row ? row->line : 0);
	const struct part *last_of_head;

	part_text(entry, "service", service, 0);
	put_domain(conversion, entry, own);
	last_of_head = entry->last;
	carry(entry, row, "state gtt");
	ROWS_EACH(alternate, model_select(model, EAGLE_ALTERNATES, PLAIN(service))) {
		if (!row_given(alternate, "pc") ||
		    row_field(alternate, "pc")->domain != own->domain)
			continue;
		alternate->made = add_entry(entry, "alternates", alternate);
		carry(alternate->made, alternate, "pc=point_code rc=cost");
	}
	put_capability_codes(conversion, entry, service, own);
	if (entry->last == last_of_head)
		part_free(entry);
	else
		part_attach(part_list(conversion->root, "sccp_serv"), entry);
}

void write_service_states(struct conversion *conversion)
{
	const struct model *model = conversion->model;

	for (const char *const *service = option_at("selectors service")->choices; *service;
	     service++) {
		ROWS_EACH(true_code, model_rows(model, EAGLE_TRUE_CODES)) {
			if (!word_list_has(SUBSYSTEM_SERVICES, *service))
				write_state(conversion, *service, row_field(true_code, "pc"));
		}
	}
	ROWS_EACH(row, model_rows(model, EAGLE_SERVICES)) {
		if (!service_named(row_value(row, "serv")))
			row_drop(model, row, FATE_LOST, "sigport has no such service");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_ALTERNATES)) {
		if (!row->made)
			row_drop(model, row, FATE_LOST,
				 "the node has no such service, or no point code in this domain");
	}
	ROWS_EACH(row, model_rows(model, EAGLE_CAPABILITY_CODES)) {
		if (!row->made && service_named(row_value(row, "cpctype")))
			field_drop(model, row_field(row, "cpctype"), FATE_LOST,
				   "the node has no such subsystem in this domain");
	}
}
