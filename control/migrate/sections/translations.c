/* The translations of one set. */
#include "control/migrate/sections/conversion.h"

static const struct {
	const char *first;
	const char *last;
	const char *key;
} value_keys[] = { { "opc", "eopc", "opc" },
		   { "dpc", "edpc", "dpc" },
		   { "cgpc", "ecgpc", "calling_pc" },
		   { "cdssn", "ecdssn", "called_ssn" },
		   { "cgssn", "ecgssn", "calling_ssn" } };

static const char packages[] =
	"bgn=begin cnt=continue ituabort=abort ituuni=unidirectional qwp=query_with_permission "
	"qwop=query_without_permission resp=response cwp=conversation_with_permission "
	"cwop=conversation_without_permission ansiabort=ansi_abort ansiuni=ansi_unidirectional";

/* An ANSI cluster or network is the range of its members. */
static void add_bound(struct sentence *text, const char *value, const char *open)
{
	for (; *value; value++) {
		if (*value == '*')
			sentence_add(text, "%s", open);
		else
			sentence_add(text, "%c", *value);
	}
}

static void put_values(struct part *entry, const char *key, const struct field *first,
		       const struct field *last)
{
	struct sentence text = { "" };

	add_bound(&text, first->value, "0");
	if (strchr(first->value, '*') || (last && !fields_equal(first, last))) {
		sentence_add(&text, "..");
		add_bound(&text, (last ?: first)->value, "255");
	}
	part_text(entry, key, text.text, first->line);
}

static void put_operation(struct part *entry, const struct table_row *row, const char *opcode)
{
	const struct field *package = row_field(row, "pkgtype");
	const struct field *context = row_field(row, "acn");

	part_text(entry, "opcode", opcode ?: row_field(row, "opcode")->value, 0);
	if (!row_says(row, "family", "*") && !opcode)
		carry(entry, row, "family");
	if (package && !row_says(row, "pkgtype", "any *"))
		part_text(entry, "package", word_list_map(packages, package->value).text,
			  package->line);
	if (!row_says(row, "acn", "*") && !opcode)
		put_field(entry, "context", context);
}

static void put_key(struct part *entry, const struct table_row *row, const char *opcode)
{
	if (row->from && strcmp(row->from, row->to) == 0) {
		part_text(entry, "prefix", row->from, 0);
	} else if (row->from) {
		part_text(entry, "from", row->from, 0);
		part_text(entry, "to", row->to, 0);
	} else if (row_field(row, "opcode")) {
		put_operation(entry, row, opcode);
	}
	for (size_t i = 0; i < ARRAY_SIZE(value_keys) && !entry->first; i++) {
		if (row_given(row, value_keys[i].first))
			put_values(entry, value_keys[i].key, row_given(row, value_keys[i].first),
				   row_given(row, value_keys[i].last));
	}
}

/* A selector ID sends the message through the selectors again. It can stand for a set if all of
 * them name the same. */
static struct field *set_by_selector(const struct model *model, struct field *id)
{
	struct field *set = NULL;

	ROWS_EACH(selector, model_rows(model, EAGLE_GTT_SELECTORS)) {
		if (!fields_equal(row_peek(selector, "selid"), id))
			continue;
		if (set && !fields_equal(set, row_given(selector, "cdgttsn"))) {
			set = NULL;
			break;
		}
		set = row_given(selector, "cdgttsn");
	}
	if (!set)
		field_drop(model, id, FATE_LOST,
			   "the selectors with this ID must all name one set");
	return set;
}

static void put_next(const struct model *model, struct part *entry, const struct table_row *row)
{
	const struct field *next = row_given(row, "optsn") ?: row_given(row, "opcsn");
	const struct table_row *options;

	if (!next && row_given(row, "cdselid"))
		next = set_by_selector(model, row_given(row, "cdselid"));
	row_field(row, "fallback");
	if (!put_field(entry, "next", next))
		return;
	options = MODEL_FIND(model, EAGLE_OPTIONS, PLAIN("sccpopts"));
	if (row_says(row, "fallback", "yes on") ||
	    (!row_says(row, "fallback", "no off") && row_says(options, "dfltfallback", "yes on")))
		part_text(entry, "fallback", "on", 0);
}

static void add_translation(const struct conversion *conversion, struct listing *listing,
			    struct table_row *row, const char *opcode)
{
	struct part *entry = part_add(NULL, PART_MAP, NULL, row->line);

	put_key(entry, row, opcode);
	put_target(conversion, entry, row);
	if (part_child(entry, "point_code") || part_child(entry, "set")) {
		if (row_given(row, "gtmodid"))
			put_modification(conversion, entry, row_given(row, "gtmodid"), "");
		else
			carry(entry, row, TITLE_CHANGES);
		if (row_says(row, "ccgt", "yes"))
			part_text(entry, "cancel_gt", "on", 0);
		carry(entry, row, "loopset=loop_set");
	}
	if (row_says(row, "testmode", "on yes") &&
	    (row_value(row, "pc") || row_value(row, "optsn")))
		field_drop(conversion->model, row_field(row, "testmode"), FATE_LOST,
			   "sigport only logs the actions of this translation, but routes by it");
	put_next(conversion->model, entry, row);
	put_actions(conversion, entry, row);
	listing_add(listing, entry);
}

static bool is_for_any_package(const struct table_row *row, const char *opcode,
			       const char *contexts)
{
	return row_says(row, "opcode", opcode) &&
	       (!row_field(row, "pkgtype") || row_says(row, "pkgtype", "any *")) &&
	       (!row_field(row, "acn") || row_says(row, "acn", contexts)) &&
	       (!row_field(row, "family") || row_says(row, "family", contexts));
}

/* EAGLE's `none` and `*` also take what sigport keeps apart as undecodable or global. */
static void add_unreadable(const struct conversion *conversion, struct listing *listing,
			   struct table_rows rows)
{
	struct table_row *none = NULL;
	struct table_row *any = NULL;

	ROWS_EACH(row, rows) {
		none = is_for_any_package(row, "none", "* none") ? row : none;
		any = is_for_any_package(row, "*", "*") ? row : any;
	}
	if (none || any)
		add_translation(conversion, listing, none ?: any, "undecodable");
	if (any)
		add_translation(conversion, listing, any, "global");
}

/* The point codes by which a set is searched have the set's domain, which is that of the first. */
static const struct field *point_code_key_of(const struct table_row *row)
{
	return row_peek(row, "opc") ?: row_peek(row, "dpc") ?: row_peek(row, "cgpc");
}

void put_translations(const struct conversion *conversion, struct part *entry,
		      const struct table_row *set)
{
	struct table_rows rows =
		model_select(conversion->model, EAGLE_TRANSLATIONS, row_field(set, "gttsn"));
	const struct field *first_code = rows.count ? point_code_key_of(rows.items[0]) : NULL;
	struct sentence stem = { "" };
	struct listing *listing;

	put_domain(conversion, entry, first_code);
	sentence_add(&stem, "gtt-%s", row_field(set, "gttsn")->value);
	listing = listing_begin(
		conversion->files, part_list(entry, "translations"), stem.text,
		"prefix from to opcode family package context opc dpc calling_pc called_ssn domain point_code set ri ssn");
	ROWS_EACH(row, rows) {
		const struct field *code = point_code_key_of(row);

		row->made = entry;
		if (code && first_code && code->domain != first_code->domain)
			row_drop(
				conversion->model, row, FATE_LOST,
				"the point codes by which a set is searched must be in one domain");
		else
			add_translation(conversion, listing, row, NULL);
	}
	add_unreadable(conversion, listing, rows);
	listing_end(listing);
}
