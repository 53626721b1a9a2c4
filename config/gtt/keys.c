/* The tables in which a set's key finds a translation. */
#include "config/gtt/sections.h"
#include "config/yaml/words.h"

#include <stdlib.h>

#define RANGE_MARK ".."

static bool is_by_value(enum gtt_key key)
{
	return key >= KEY_OPC && key <= KEY_CALLING_SSN;
}

/* The keys by which a translation of such a set says what it matches, each between spaces. */
static struct sentence own_keys(enum gtt_key key)
{
	struct sentence keys = { { 0 } };

	sentence_add(&keys, " %s ",
		     is_by_value(key)	 ? gtt_key_names[key]
		     : key == KEY_OPCODE ? "opcode family package context"
					 : "prefix from to regex");
	return keys;
}

/* False if it has none of its own. */
static bool check_keys(struct loader *loader, const struct gtt_set *set,
		       const struct origin *origin)
{
	static const char *const all[] = { "prefix",	 "from",   "to",	 "regex",
					   "opcode",	 "family", "package",	 "context",
					   "opc",	 "dpc",	   "calling_pc", "called_ssn",
					   "calling_ssn" };
	struct sentence own = own_keys(set->key);
	bool has_own = false;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++) {
		struct sentence word;

		if (!origin_has(origin, all[i]))
			continue;
		snprintf(word.text, sizeof(word.text), " %s ", all[i]);
		if (strstr(own.text, word.text))
			has_own = true;
		else
			loader_error(loader, origin, all[i],
				     "the set has key: %s, so its translations match by:%.*s",
				     gtt_key_names[set->key], (int)strlen(own.text) - 1, own.text);
	}
	return has_own;
}

static bool read_value(const struct gtt_set *set, const char *text, uint32_t *value,
		       struct sentence *why)
{
	struct point_code pc = { 0 };
	int64_t ssn = 0;
	bool valid = set->key >= KEY_CALLED_SSN ? word_integer(text, 0, UINT8_MAX, &ssn, why)
						: word_point_code(text, (int)set->domain, &pc, why);

	*value = set->key >= KEY_CALLED_SSN ? (uint32_t)ssn : point_code_key(pc);
	return valid;
}

static void add_values(struct loader *loader, struct gtt_set *set,
		       const struct translation *translation)
{
	const char *text = translation->key_text;
	const char *mark = strstr(text, RANGE_MARK);
	unsigned width = set->key >= KEY_CALLED_SSN ? SSN_KEY_DIGITS : POINT_CODE_KEY_DIGITS;
	struct sentence first = { { 0 } };
	struct sentence why = { { 0 } };
	uint32_t from;
	uint32_t to;

	if (strcmp(text, "*") == 0) {
		digit_matcher_add_range(&set->matcher, NO_DIGITS, NO_DIGITS, translation);
		return;
	}
	sentence_add(&first, "%.*s", (int)(mark ? (size_t)(mark - text) : strlen(text)), text);
	if (read_value(set, first.text, &from, &why) &&
	    read_value(set, mark ? mark + strlen(RANGE_MARK) : text, &to, &why)) {
		if (from <= to)
			digit_matcher_add_range(&set->matcher, value_as_digits(from, width, !mark),
						value_as_digits(to, width, !mark), translation);
		else
			sentence_add(&why, "the range ends below its start");
	}
	if (why.text[0])
		loader_error(loader, &translation->entry.origin, gtt_key_names[set->key], "%s",
			     why.text);
}

/* An exact package wins over any, then an exact opcode, then an exact context. */
static int exactness(const struct operation_match *match)
{
	int of_code = match->code == OPERATION_ANY ? 0 : match->code >= OPERATION_OF_FAMILY ? 1 : 2;

	return 8 * (match->package != 0) + 2 * of_code + (match->context.kind != CONTEXT_ANY);
}

static int compare_matches(const struct operation_match *a, const struct operation_match *b)
{
	int order = exactness(b) - exactness(a);

	return order ? order : memcmp(a, b, sizeof(*a)); /* NOLINT: the arena zeroes the padding */
}

static int best_first(const void *left, const void *right)
{
	const struct translation *a = *(const struct translation *const *)left;
	const struct translation *b = *(const struct translation *const *)right;
	int order = compare_matches(&a->operation, &b->operation);

	return order ? order : (a > b) - (a < b);
}

static bool is_in_bucket(const struct translation *translation, unsigned bucket)
{
	uint32_t code = translation->operation.code;

	return code == OPERATION_ANY || code >= OPERATION_OF_FAMILY ||
	       code % OPCODE_BUCKETS == bucket;
}

static void fill_buckets(struct loader *loader, struct gtt_set *set,
			 const struct translation **sorted, size_t count)
{
	set->by_opcode = arena_allocate(loader->arena, OPCODE_BUCKETS, sizeof(void *));
	for (unsigned bucket = 0; bucket < OPCODE_BUCKETS; bucket++) {
		const struct translation **place;
		size_t members = 0;

		for (size_t i = 0; i < count; i++)
			members += is_in_bucket(sorted[i], bucket);
		place = set->by_opcode[bucket] =
			arena_allocate(loader->arena, members + 1, sizeof(void *));
		for (size_t i = 0; i < count; i++)
			if (is_in_bucket(sorted[i], bucket))
				*place++ = sorted[i];
	}
}

static void index_operations(struct loader *loader, struct gtt_set *set)
{
	const struct translation **sorted =
		must_allocate(set->translations.count + 1, sizeof(void *));
	size_t count = 0;

	LIST_EACH(translation, set->translations)
		if (origin_sound(&translation->entry.origin))
			sorted[count++] = translation;
	qsort(sorted, count, sizeof(void *), best_first);
	for (size_t i = 1; i < count; i++)
		if (compare_matches(&sorted[i - 1]->operation, &sorted[i]->operation) == 0)
			loader_error(loader, &sorted[i]->entry.origin, NULL,
				     "the entry on line %u matches the same operations",
				     sorted[i - 1]->entry.origin.line);
	if (count && !exactness(&sorted[count - 1]->operation))
		set->star = sorted[count - 1];
	if (count <= MAX_OPERATIONS)
		fill_buckets(loader, set, sorted, count);
	else
		loader_error(loader, &set->origin, "translations",
			     "a set by opcode has %d translations at most", MAX_OPERATIONS);
	free(sorted);
}

static void add_translation(struct loader *loader, struct gtt_set *set,
			    struct translation *translation)
{
	const struct origin *origin = &translation->entry.origin;
	bool has_key = check_keys(loader, set, origin);

	if (set->key != KEY_OPCODE && !is_by_value(set->key))
		compile_digit_entry(loader, &set->matcher, &translation->entry);
	else if (!origin_sound(origin))
		return;
	else if (!has_key)
		loader_error(loader, origin, NULL,
			     "\"%s\" is missing, by which this set is searched",
			     gtt_key_names[set->key]);
	else if (set->key == KEY_OPCODE)
		compile_operation(loader, origin, &translation->operation);
	else
		add_values(loader, set, translation);
}

void compile_keys(struct loader *loader, struct gtt_set *set)
{
	const struct digit_matcher *matcher = &set->matcher;

	if (!origin_has_sound(&set->origin, "key") && origin_has(&set->origin, "key"))
		return;
	if (set->key >= KEY_OPC && set->key <= KEY_CALLING_PC && !set->matches.count &&
	    !origin_has(&set->origin, "domain") && config_only_domain(loader->config) < 0)
		loader_error(loader, &set->origin, NULL,
			     "\"domain\" is missing, and the node has point codes in several");
	LIST_EACH(translation, set->translations)
		add_translation(loader, set, translation);
	compile_digit_matcher(loader, &set->matcher);
	if (set->key == KEY_OPCODE)
		index_operations(loader, set);
	else if (matcher->level_count && !matcher->levels[matcher->level_count - 1].length)
		set->star = matcher->levels[matcher->level_count - 1].map.ranges->value;
	if (set->star && !set->star->has_target && !set->star->next)
		set->star = NULL;
}
