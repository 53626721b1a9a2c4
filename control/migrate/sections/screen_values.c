#include "control/migrate/sections/screen_values.h"

#include "config/yaml/words.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define FIELDS 3

static const struct code_form {
	enum domain domain;
	enum domain spare;
	const char *keys[FIELDS];
	unsigned bits[FIELDS];
} code_forms[] = {
	{ DOMAIN_ANSI, DOMAIN_ANSI, { "ni", "nc", "ncm" }, { 8, 8, 8 } },
	{ DOMAIN_ITUI, DOMAIN_ITUI_S, { "zone", "area", "id" }, { 3, 8, 3 } },
	{ DOMAIN_ITUN, DOMAIN_ITUN_S, { "npc", "", "" }, { 14, 0, 0 } },
	{ DOMAIN_ITUN24, DOMAIN_ITUN24, { "msa", "ssa", "sp" }, { 8, 8, 8 } },
	{ DOMAIN_ITUN16, DOMAIN_ITUN16, { "un", "sna", "mna" }, { 7, 4, 5 } },
};

static bool read_range(const struct field *field, int64_t most, struct integer_range *range)
{
	struct sentence why = { "" };
	struct word first = { "" };
	const char *mark;

	*range = (struct integer_range){ 0, most };
	if (!field || strcmp(field->value, "*") == 0)
		return true;
	mark = strstr(field->value, "&&");
	snprintf(first.text, sizeof(first.text), "%.*s", (int)strcspn(field->value, "&"),
		 field->value);
	return word_integer(first.text, 0, most, &range->from, &why) &&
	       word_integer(mark ? mark + 2 : field->value, range->from, most, &range->to, &why);
}

static bool add(struct value_ranges *ranges, int64_t from, int64_t to)
{
	struct integer_range *last = ranges->count ? &ranges->items[ranges->count - 1] : NULL;

	if (last && from >= last->from && from <= last->to + 1)
		last->to = MAX_OF(last->to, to);
	else if (ranges->count == SCREEN_MAX_RANGES)
		return false;
	else
		ARRAY_APPEND(ranges->items, ranges->count, (struct integer_range){ from, to });
	return true;
}

bool screen_add_values(struct value_ranges *ranges, const struct field *field, int64_t most)
{
	struct integer_range range;

	return read_range(field, most, &range) && add(ranges, range.from, range.to);
}

static bool add_codes(struct value_ranges *ranges, const struct table_row *rule,
		      const struct code_form *form)
{
	struct integer_range parts[FIELDS];

	for (size_t i = 0; i < FIELDS; i++) {
		if (!read_range(row_field(rule, form->keys[i]), (1 << form->bits[i]) - 1,
				&parts[i]))
			return false;
	}
	for (int64_t high = parts[0].from; high <= parts[0].to; high++) {
		for (int64_t middle = parts[1].from; middle <= parts[1].to; middle++) {
			int64_t base = (high << form->bits[1] | middle) << form->bits[2];

			if (!add(ranges, base + parts[2].from, base + parts[2].to))
				return false;
		}
	}
	return true;
}

bool screen_add_point_codes(struct value_ranges *ranges, const struct table_row *rule,
			    enum domain domain)
{
	for (const struct code_form *form = code_forms; form < code_forms + ARRAY_SIZE(code_forms);
	     form++) {
		if (row_field(rule, form->keys[0]))
			return domain !=
				       (row_says(rule, "pcst", "s") ? form->spare : form->domain) ||
			       add_codes(ranges, rule, form);
	}
	return false;
}

static int compare_ranges(const void *left, const void *right)
{
	const struct integer_range *a = left;
	const struct integer_range *b = right;

	return (a->from > b->from) - (a->from < b->from);
}

struct value_ranges screen_common_values(struct value_ranges ranges,
					 const struct value_ranges *within)
{
	struct value_ranges all = { &(struct integer_range){ 0, INT32_MAX }, 1 };
	struct value_ranges common = { 0 };
	size_t first = 0;

	within = within ?: &all;
	if (ranges.count)
		qsort(ranges.items, ranges.count, sizeof(*ranges.items), compare_ranges);
	LIST_EACH(range, ranges) {
		while (first < within->count && within->items[first].to < range->from)
			first++;
		for (size_t i = first; i < within->count && within->items[i].from <= range->to; i++)
			add(&common, MAX_OF(range->from, within->items[i].from),
			    MIN_OF(range->to, within->items[i].to));
	}
	return common;
}
