/* The common screening lists, and the home RNs and SMSCs. */
#include "control/migrate/sections/conversion.h"

#include <stdlib.h>

#define HOME_FILE "home"
#define MOST_HEX_DIGITS 10

/* These give false if the row does not fit its list. */
typedef bool list_entry_fn(const struct conversion *conversion, struct part *entry,
			   const struct table_row *row);

static long long hex_value(const struct table_row *row)
{
	const char *digits = row_value(row, "ds") ?: "";
	size_t len = strspn(digits, "0123456789abcdef");

	return len && len <= MOST_HEX_DIGITS && !digits[len] ? strtoll(digits, NULL, 16) : -1;
}

static bool put_digits(const struct conversion *conversion, struct part *entry,
		       const struct table_row *row)
{
	(void)conversion;
	return put_field(entry, "prefix", row_given(row, "ds"));
}

static bool put_codes(const struct conversion *conversion, struct part *entry,
		      const struct table_row *row)
{
	put_domain(conversion, entry, row_given(row, "dpc"));
	carry(entry, row, "opc dpc");
	return row_given(row, "dpc");
}

/* The last two hex digits are the event type, and those before them the service key. */
static bool put_service_key(const struct conversion *conversion, struct part *entry,
			    const struct table_row *row)
{
	const char *type = row_value(row, "p1");

	(void)conversion;
	part_number(entry, "service_key", hex_value(row) >> 8, 0);
	part_number(entry, "bcsm", hex_value(row) & 0xff, 0);
	carry(entry, row, "p2=npp_service scpgta");
	if (type && strncmp(type, "prepaid", strlen("prepaid")) == 0)
		type += strlen("prepaid");
	if (type && !word_list_has("no 255", type))
		part_text(entry, "ppt", type, row_field(row, "p1")->line);
	return hex_value(row) >= 0;
}

static bool put_teleservice(const struct conversion *conversion, struct part *entry,
			    const struct table_row *row)
{
	(void)conversion;
	part_number(entry, "service_key", hex_value(row) >> 8, 0);
	part_number(entry, "teleservice", hex_value(row) & 0xff, 0);
	return hex_value(row) >= 0;
}

static bool put_escape_code(const struct conversion *conversion, struct part *entry,
			    const struct table_row *row)
{
	part_text(entry, "fnai",
		  word_list_map("1=natl 2=intl national=natl international=intl",
				row_value(row, "p1") ?: "1")
			  .text,
		  0);
	return put_digits(conversion, entry, row);
}

static const struct {
	const char *owner;
	const char *name;
	list_entry_fn *put;
} lists[] = {
	{ "idpr", "gt", put_digits },	       { "idpr", "opcdpc", put_codes },
	{ "idpr", "skbcsm", put_service_key }, { "idpr", "ccnc", put_digits },
	{ "idpr", "delpfx", put_escape_code }, { "idps", "insl", put_digits },
	{ "idps", "skts", put_teleservice },   { "iar", "gt", put_digits },
	{ "iar", "ccnc", put_digits },
};

static void write_list(struct conversion *conversion, const char *owner, const char *name,
		       list_entry_fn *put)
{
	struct part *list = part_list(part_map(part_map(conversion->root, "csl"), owner), name);
	struct sentence path = { "" };
	struct listing *listing;

	sentence_add(&path, "csl %s %s", owner, name);
	/* Only some lists may name a file. */
	listing = option_at(path.text)->section->table == NO_TABLE
			  ? NULL
			  : listing_begin(conversion->files, list, path.text, "");
	ROWS_EACH(row,
		  model_select(conversion->model, EAGLE_LISTS, PLAIN(path.text + strlen("csl ")))) {
		struct part *entry = part_add(NULL, PART_MAP, NULL, row->line);

		row->made = list;
		if (!put(conversion, entry, row)) {
			row_drop(conversion->model, row, FATE_LOST,
				 "its digits or point codes do not fit this list");
			part_free(entry);
		} else if (listing) {
			listing_add(listing, entry);
		} else {
			part_attach(list, entry);
		}
	}
	if (listing)
		listing_end(listing);
}

void write_lists(struct conversion *conversion)
{
	struct part *triggers;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		write_list(conversion, lists[i].owner, lists[i].name, lists[i].put);
	triggers = part_list(part_map(part_map(conversion->root, "csl"), "iar"), "trig");
	ROWS_EACH(row, model_select(conversion->model, EAGLE_LISTS, PLAIN("iar trig")))
		row->made = part_number(triggers, NULL, hex_value(row), row->line);
	ROWS_EACH(row, model_rows(conversion->model, EAGLE_LISTS)) {
		if (!row->made)
			row_drop(conversion->model, row, FATE_LOST, "sigport has no such list");
	}
}

static size_t add_entities(const struct model *model, struct listing *listing, enum table_id table,
			   const char *type, const char *key)
{
	size_t count = 0;

	ROWS_EACH(row, model_rows(model, table)) {
		struct part *entry = part_add(NULL, PART_MAP, NULL, row->line);

		part_text(entry, "type", type, 0);
		put_field(entry, "id", row_field(row, key));
		listing_add(listing, entry);
		count++;
	}
	return count;
}

void write_home_entities(struct conversion *conversion)
{
	struct listing *listing = listing_begin(conversion->files, NULL, HOME_FILE, "");
	size_t count = add_entities(conversion->model, listing, EAGLE_HOME_RNS, "home_rn", "rn");

	count += add_entities(conversion->model, listing, EAGLE_HOME_SMSCS, "home_smsc", "smsc");
	listing_end(listing);
	if (count)
		part_text(part_list(part_map(conversion->root, "database"), "load"), NULL,
			  HOME_FILE ".csv", 0);
}
