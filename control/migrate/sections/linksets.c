/* Linksets, with their links, associations and hosts, and their maps of translation types. */
#include "control/migrate/sections/conversion.h"

#include <arpa/inet.h>

#define FIRST_SPARE_PORT 20000

static const struct field *address_of(const struct model *model, const struct field *host)
{
	struct in_addr address;

	if (!host || inet_pton(AF_INET, host->value, &address) == 1)
		return host;
	return row_given(MODEL_FIND(model, EAGLE_HOSTS, host), "ipaddr");
}

/* `keys` are those of the host, of its alternate and of the port. */
static void put_end(const struct model *model, struct part *link, const char *key,
		    const struct table_row *association, const char *const keys[3])
{
	struct field *other = row_given(association, keys[1]);
	const struct field *addresses[] = { address_of(model, row_given(association, keys[0])),
					    address_of(model, other) };
	long port = field_number(row_field(association, keys[2]), 0);
	struct part *list = addresses[1] ? part_list(link, key) : NULL;

	if (!addresses[1])
		field_drop(model, other, FATE_LOST,
			   "no ent-ip-host gives the address of this host");
	for (size_t i = 0; i < ARRAY_SIZE(addresses) && addresses[i]; i++) {
		struct sentence text = { "" };

		sentence_add(&text, "%s", addresses[i]->value);
		if (port)
			sentence_add(&text, ":%ld", port);
		part_text(list ?: link, list ? NULL : key, text.text, association->line);
	}
}

static struct table_row *association_of(const struct model *model, struct table_row *link)
{
	struct table_row *association =
		MODEL_FIND(model, EAGLE_ASSOCIATIONS, row_given(link, "aname"));

	if (!row_given(link, "aname"))
		row_drop(model, link, FATE_LOST,
			 "sigport has no TDM or ATM links; give the linkset a SIGTRAN link");
	else if (!association)
		row_drop(model, link, FATE_LOST, "no ent-assoc has entered its association");
	else if (!address_of(model, row_given(association, "lhost")) ||
		 !address_of(model, row_given(association, "rhost")))
		row_drop(
			model, link, FATE_LOST,
			"a host of its association is missing, or no ent-ip-host gives its address");
	else if (row_says(association, "adapter", "sua diam"))
		row_drop(model, link, FATE_LOST, "sigport has only M3UA and M2PA links");
	else
		return association;
	return NULL;
}

/* An EAGLE waits for its M3UA peers. In M2PA it connects too, if it knows the peer's port. */
static void put_link(const struct model *model, struct part *linkset, const struct table_row *row,
		     const struct table_row *association)
{
	static const char *const near[] = { "lhost", "alhost", "lport" };
	static const char *const far[] = { "rhost", "arhost", "rport" };
	bool is_m2pa = strcmp(part_child(linkset, "protocol")->text, "m2pa") == 0;
	bool connects = is_m2pa && field_number(row_field(association, "rport"), 0);
	bool is_closed = row_says(association, "open", "no");
	struct part *link = add_entry(linkset, "links", row);

	part_text(link, "transport", "sctp", 0);
	put_end(model, link, connects ? "local" : "listen", association, near);
	put_end(model, link, connects ? "connect" : "peer", association, far);
	if (is_m2pa)
		carry(link, row, "slc");
	else
		field_drop(model, row_field(row, "slc"), FATE_NOT_NEEDED, "M3UA has no link codes");
	if (row_says(row, "status", "offline") || is_closed)
		part_text(link, "status", "offline", 0);
}

/* The routes over a linkset can be checked and replayed only if it has some link. */
static void put_spare_link(const struct conversion *conversion, struct part *linkset,
			   const struct table_row *row, long number)
{
	struct part *link = add_entry(linkset, "links", row);
	struct word address;

	snprintf(address.text, sizeof(address.text), "127.0.0.1:%ld", FIRST_SPARE_PORT + number);
	part_text(link, "transport", "sctp", 0);
	part_text(link, "listen", address.text, 0);
	part_text(link, "peer", "127.0.0.1", 0);
	part_text(link, "status", "offline", 0);
	line_ledger_note(
		conversion->model->ledger, row->line, FATE_LOST, "lsn",
		"the linkset has no SIGTRAN link, so it has got an offline one for you to fill in");
}

static size_t count_links(const struct part *linkset)
{
	const struct part *links = part_child(linkset, "links");
	size_t count = 0;

	for (const struct part *link = links ? links->first : NULL; link; link = link->next)
		count++;
	return count;
}

/* An association belongs to the first linkset that uses it. Others may share all of that one's. */
static void put_links(const struct model *model, struct part *linkset, const struct table_row *row)
{
	const struct part *owner = NULL;
	size_t shared = 0;

	ROWS_EACH(link, model_rows(model, EAGLE_LINKS)) {
		struct table_row *association;

		if (!fields_equal(row_field(link, "lsn"), row_field(row, "lsn")))
			continue;
		link->made = linkset;
		association = association_of(model, link);
		if (!association)
			continue;
		if (!part_child(linkset, "protocol"))
			part_text(linkset, "protocol", row_value(association, "adapter") ?: "m2pa",
				  association->line);
		if (!association->made && !owner) {
			association->made = linkset;
			put_link(model, linkset, link, association);
		} else if (association->made && !count_links(linkset) &&
			   (!owner || owner == association->made)) {
			owner = association->made;
			shared++;
			row_field(link, "slc");
			row_field(link, "status");
		} else {
			row_drop(model, link, FATE_LOST,
				 "linksets can share all of their associations, or none");
		}
	}
	if (owner)
		part_text(linkset, "links_of", part_child(owner, "name")->text, 0);
	if (owner && shared != count_links(owner))
		line_ledger_note(model->ledger, row->line, FATE_LOST, "lsn",
				 "linksets can share all of their associations, or none");
}

static void drop_unused(const struct model *model)
{
	ROWS_EACH(link, model_rows(model, EAGLE_LINKS)) {
		if (!link->made)
			row_drop(model, link, FATE_LOST, "no ent-ls has entered its linkset");
	}
	ROWS_EACH(association, model_rows(model, EAGLE_ASSOCIATIONS)) {
		if (!association->made)
			row_drop(model, association, FATE_NOT_NEEDED,
				 "no link that was carried over uses it");
	}
	ROWS_EACH(host, model_rows(model, EAGLE_HOSTS)) {
		const struct field *address = row_peek(host, "ipaddr");

		if (!address || !address->is_read)
			row_drop(model, host, FATE_NOT_NEEDED,
				 "no link that was carried over uses it");
	}
}

void write_linksets(struct conversion *conversion)
{
	const struct model *model = conversion->model;
	long spares = 0;

	ROWS_EACH(row, model_rows(model, EAGLE_LINKSETS)) {
		const struct field *adjacent = row_given(row, "apc");
		struct part *linkset;

		if (!adjacent) {
			row_drop(model, row, FATE_LOST, "apc is missing");
			continue;
		}
		row->made = linkset = add_entry(conversion->root, "linksets", row);
		carry(linkset, row, "lsn=name");
		put_domain(conversion, linkset, adjacent);
		carry(linkset, row,
		      "apc=point_code spc=local_point_code adapter=protocol rcontext=routing_context");
		put_destination(conversion, linkset, adjacent);
		if (row_peek(row, "randsls") &&
		    strcmp(row_peek(row, "randsls")->value, "class0") == 0)
			carry(part_map(linkset, "mtp"), row, "randsls");
		put_links(model, linkset, row);
		if (!count_links(linkset) && !part_child(linkset, "links_of"))
			put_spare_link(conversion, linkset, row, spares++);
	}
	drop_unused(model);
}

void write_tt_maps(struct conversion *conversion)
{
	ROWS_EACH(linkset, model_rows(conversion->model, EAGLE_LINKSETS)) {
		struct part *map = NULL;

		ROWS_EACH(row, model_select(conversion->model, EAGLE_TT_MAPS,
					    row_field(linkset, "lsn"))) {
			if (!row_says(row, "io", "i o"))
				continue;
			if (!map) {
				map = add_entry(conversion->root, "tt_maps", row);
				put_field(part_list(map, "linksets"), NULL, row_field(row, "lsn"));
			}
			row->made = add_entry(
				map, row_says(row, "io", "i") ? "incoming" : "outgoing", row);
			carry(row->made, row, "ett=from mtt=to");
		}
	}
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_TT_MAPS)) {
		if (!row->made)
			row_drop(conversion->model, row, FATE_LOST,
				 "no ent-ls has entered its linkset, or io is neither i nor o");
	}
}
