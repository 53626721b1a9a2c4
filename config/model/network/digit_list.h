/* Entries that match digits by prefix, range or regular expression, wherever they are used. */
#pragma once

#include "config/yaml/option.h"
#include "lookup/digit_matcher.h"

/* It may stand for further rows of a table, whose digits only the matcher has. */
struct digit_entry {
	struct origin origin;
	struct digits prefix;
	struct digits from;
	struct digits to;
	const char *regex;
};

struct digit_list {
	struct digit_entry *items;
	size_t count;
	struct digit_matcher matcher;
};

/* clang-format off */
/* For a struct that begins with a struct digit_entry. */
#define DIGIT_ENTRY_OPTIONS \
	{ .name = "prefix", MEMBER(struct digit_entry, prefix), DIGITS(1, DIGITS_MAX), \
	  .flags = OPTION_STAR, \
	  .help = "The entry matches any digits that begin with this prefix, and `*` matches what no other entry " \
		  "does. Where several prefixes or ranges match, the one with the most digits wins." }, \
	{ .name = "from", MEMBER(struct digit_entry, from), DIGITS(1, DIGITS_MAX), \
	  .help = "The first value of a range that ends at `to`. The entry matches any digits that begin with a " \
		  "value in the range." }, \
	{ .name = "to", MEMBER(struct digit_entry, to), DIGITS(1, DIGITS_MAX), \
	  .help = "The last value of the range that begins at `from`. Both must have the same number of digits." }, \
	{ .name = "regex", MEMBER(struct digit_entry, regex), \
	  .help = "A regular expression that the digits must match; it is not anchored unless it says so. " \
		  "Expressions are tried in file order, when no prefix or range matches." }
/* clang-format on */

static inline const struct digit_entry *digit_list_match(const struct digit_list *list,
							 unsigned thread, struct digits digits)
{
	return digit_matcher_match(&list->matcher, thread, digits);
}

/* Where the row stands by which `entry` has matched the digits. */
static inline struct origin digit_entry_origin(const struct digit_matcher *matcher,
					       const struct digit_entry *entry,
					       struct digits digits)
{
	const struct range *range = digit_matcher_range(matcher, digits);
	struct origin origin = entry->origin;

	if (range && range->value == entry && range->line)
		origin.line = range->line;
	return origin;
}
