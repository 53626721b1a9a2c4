#include "control/monitoring/measurements/accounting.h"

#include "control/monitoring/measurements/books.h"
#include "control/monitoring/measurements/periods.h"
#include "control/support/json.h"
#include "lookup/memory.h"

#include <stdlib.h>

const char *const breakdown_names[] = {
	"linkset", "opc", "dpc", "si", "flow", "translation", NULL
};
const char *const tally_names[] = { "messages_in", "octets_in", "messages_out", "octets_out",
				    NULL };

static const struct {
	const char *columns[BREAKDOWN_MOST_COLUMNS + 1];
	uint8_t parts[BREAKDOWN_MOST_COLUMNS]; /* of the book's key, for each column */
} breakdowns[] = {
	[BY_LINKSET] = { { "linkset" }, { 0 } },
	[BY_OPC] = { { "domain", "opc" }, { 1, 2 } },
	[BY_DPC] = { { "domain", "dpc" }, { 1, 3 } },
	[BY_SI] = { { "si" }, { 4 } },
	[BY_FLOW] = { { "linkset", "domain", "opc", "dpc", "si" }, { 0, 1, 2, 3, 4 } },
	[BY_TRANSLATION] = { { "set", "entry" }, { 0, 1 } },
};

const char *const *breakdown_columns(enum breakdown by)
{
	return breakdowns[by].columns;
}

/* What the operator wrote may hold a tab, or be cut in the middle of a character. */
static struct sentence as_part(const char *text)
{
	struct sentence part = { { 0 } };

	sentence_add(&part, "%.280s", text);
	make_printable(part.text);
	return part;
}

static struct sentence flow_key(const struct ledger_item *item,
				const struct linkset_config *linkset)
{
	struct sentence key = as_part(linkset->name);

	sentence_add(&key, "\t%s", domain_names[linkset->domain]);
	if (item->kind == LEDGER_OTHER_FLOWS)
		sentence_add(&key, OTHER_FLOWS);
	else
		sentence_add(
			&key, "\t%s\t%s\t%u",
			point_code_text((struct point_code){ item->opc, linkset->domain }).text,
			point_code_text((struct point_code){ item->dpc, linkset->domain }).text,
			item->si);
	return key;
}

/* For a set that has no name. */
static struct sentence name_by_match(const struct gtt_set *set)
{
	static const char *const names[] = { "gti", "tt", "np", "nai", "ssn" };
	const struct gt_match *match = set->matches.items;
	const int16_t fields[] = { match->gti, match->tt, match->np, match->nai, match->ssn };
	struct sentence name = as_part(domain_names[match->domain]);

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (fields[i] >= 0)
			sentence_add(&name, " %s=%d", names[i], fields[i]);
	if (match->linksets.count)
		sentence_add(&name, " linkset=%.60s", as_part(match->linksets.items[0]).text);
	return name;
}

static void add_digits(struct sentence *key, struct digits from, struct digits to)
{
	sentence_add(key, "\t%s", from.len ? digits_text(from).text : "*");
	if (from.nibbles != to.nibbles)
		sentence_add(key, "-%s", digits_text(to).text);
}

static void add_range(struct sentence *key, const struct digit_matcher *matcher,
		      const struct range *range)
{
	const struct digit_level *level = matcher->levels;

	while ((uintptr_t)range - (uintptr_t)level->map.ranges >= level->map.count * sizeof(*range))
		level++;
	add_digits(key, (struct digits){ range->from, (uint8_t)level->length },
		   digits_first((struct digits){ range->to, DIGITS_MAX }, level->length));
}

/* Entries that differ only in their package or context share a row. */
static void add_operation(struct sentence *key, const struct operation_match *match)
{
	static const char *const words[] = { "none", "global", "undecodable" };

	sentence_add(key, "\t");
	if (match->family >= 0)
		sentence_add(key, "%d/", match->family);
	if (match->code == OPERATION_ANY || match->code >= OPERATION_OF_FAMILY)
		sentence_add(key, "*");
	else if (match->code >= OPERATION_NONE && match->code <= OPERATION_UNDECODABLE)
		sentence_add(key, "%s", words[match->code - OPERATION_NONE]);
	else
		sentence_add(key, "%u", (uint8_t)match->code);
}

static struct sentence translation_key(const struct ledger_item *item)
{
	struct sentence key = !item->set	? as_part(OTHER)
			      : item->set->name ? as_part(item->set->name)
						: name_by_match(item->set);

	if (!item->set)
		sentence_add(&key, "\t" OTHER);
	else if (item->set->key == KEY_OPCODE)
		add_operation(&key, &((const struct translation *)item->entry)->operation);
	else if (item->set->key >= KEY_OPC && item->set->key < KEY_OPCODE)
		sentence_add(&key, "\t%s",
			     as_part(((const struct translation *)item->entry)->key_text).text);
	else if (item->range)
		add_range(&key, &item->set->matcher, item->range);
	else if (item->entry->regex)
		sentence_add(&key, "\t/%s/", as_part(item->entry->regex).text);
	else if (item->entry->from.len)
		add_digits(&key, item->entry->from, item->entry->to);
	else
		add_digits(&key, item->entry->prefix, item->entry->prefix);
	return key;
}

static json_t *counts_of(const struct tally *tallies)
{
	json_t *counts = json_object();

	for (size_t direction = INBOUND; direction <= OUTBOUND; direction++) {
		set_number(counts, tally_names[2 * direction], tallies[direction].messages);
		set_number(counts, tally_names[2 * direction + 1], tallies[direction].octets);
	}
	return counts;
}

void accounting_enter(json_t *books, const struct ledger *ledger, const struct config *config,
		      size_t most)
{
	for (unsigned i = 0; i < ledger->count; i++) {
		struct ledger_item item = ledger_item(ledger, i);
		bool is_flow = item.kind <= LEDGER_OTHER_FLOWS;
		const struct linkset_config *linkset =
			is_flow ? &config->linksets.items[item.linkset] : NULL;
		struct sentence key = is_flow ? flow_key(&item, linkset) : translation_key(&item);
		json_t *counts = counts_of(item.tallies);

		books_add_row(books, is_flow ? BOOK_FLOWS : BOOK_TRANSLATIONS, key.text, counts,
			      most);
		json_decref(counts);
	}
}

static struct sentence narrowed(const char *key, enum breakdown by)
{
	struct sentence whole = { { 0 } };
	struct sentence narrow = { { 0 } };
	const char *parts[BREAKDOWN_MOST_COLUMNS];
	char *rest = whole.text;

	sentence_add(&whole, "%s", key);
	for (size_t i = 0; i < BREAKDOWN_MOST_COLUMNS; i++)
		parts[i] = rest ? strsep(&rest, "\t") : "";
	for (size_t i = 0; breakdowns[by].columns[i]; i++)
		sentence_add(&narrow, "%s\t", parts[breakdowns[by].parts[i]]);
	return narrow;
}

static json_t *row_of(const json_t *record, enum breakdown by, const char *key, json_t *counts)
{
	json_t *row = json_pack("{so sI}", "start", json_time(member_number(record, "start")),
				"seconds", record_seconds(record));

	for (const char *const *column = breakdowns[by].columns; *column; column++) {
		size_t len = strcspn(key, "\t");

		json_object_set_new(row, *column, json_stringn(key, len));
		key += len + 1;
	}
	for (const char *const *name = tally_names; *name; name++)
		set_number(row, *name, member_number(counts, *name));
	return row;
}

static int compare_keys(const void *left, const void *right)
{
	return strverscmp(*(const char *const *)left, *(const char *const *)right);
}

void accounting_add_rows(json_t *rows, const json_t *record, enum breakdown by)
{
	json_t *book = record_book(record, by == BY_TRANSLATION ? BOOK_TRANSLATIONS : BOOK_FLOWS);
	const char **keys = must_allocate(json_object_size(book) + 1, sizeof(*keys));
	json_t *sums = json_object();
	size_t count = 0;
	const char *key;
	json_t *counts;

	json_object_foreach(book, key, counts)
		book_add(sums, narrowed(key, by).text, counts, NULL);
	json_object_foreach(sums, key, counts)
		keys[count++] = key;
	qsort(keys, count, sizeof(*keys), compare_keys);
	for (size_t i = 0; i < count; i++)
		json_array_append_new(rows,
				      row_of(record, by, keys[i], json_object_get(sums, keys[i])));
	free(keys);
	json_decref(sums);
	json_decref(book);
}

/* RFC 4180 */
static void print_field(FILE *out, const char *text)
{
	if (!strpbrk(text, ",\"")) {
		fprintf(out, ",%s", text);
		return;
	}
	fputs(",\"", out);
	for (; *text; text++)
		fprintf(out, *text == '"' ? "\"%c" : "%c", *text);
	fputc('"', out);
}

void accounting_print_csv(FILE *out, json_t *rows, enum breakdown by)
{
	fputs("start,seconds", out);
	for (const char *const *column = breakdowns[by].columns; *column; column++)
		print_field(out, *column);
	for (const char *const *name = tally_names; *name; name++)
		print_field(out, *name);
	JSON_EACH(row, rows) {
		fprintf(out, "\n%s,%lld", member_text(row, "start"), member_number(row, "seconds"));
		for (const char *const *column = breakdowns[by].columns; *column; column++)
			print_field(out, member_text(row, *column));
		for (const char *const *name = tally_names; *name; name++)
			fprintf(out, ",%lld", member_number(row, *name));
	}
	fputc('\n', out);
}
