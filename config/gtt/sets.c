/* The `gtt` section. */
#include "config/gtt/sections.h"
#include "config/yaml/words.h"

#include <stdlib.h>

const char *const gtt_key_names[] = { "called",	    "calling",	   "opc",      "dpc",  "calling_pc",
				      "called_ssn", "calling_ssn", "opcode",   "imsi", "msisdn",
				      "vlr",	    "sm_rp_oa",	   "sm_rp_da", NULL };

/* clang-format off */
#define VALUE_KEY(key, what) \
	{ .name = #key, MEMBER(struct translation, key_text), \
	  .help = "In a set with `key: " #key "`: " what ", a range such as `6..9`, or `*` for all the rest. A single value wins over a range." }

#define OWNER struct translation
static const struct section translation_section = { .table = TABLE_OF_DIGITS, .options = (const struct setting[]){
	DIGIT_ENTRY_OPTIONS,
	OPERATION_OPTIONS,
	VALUE_KEY(opc, "the originating point code"),
	VALUE_KEY(dpc, "the destination point code"),
	VALUE_KEY(calling_pc, "the point code in the calling address"),
	VALUE_KEY(called_ssn, "the called subsystem number"),
	VALUE_KEY(calling_ssn, "the calling subsystem number"),
	{ .name = "next", MEMBER(OWNER, next_name),
	  .help = "The name of a set that is searched next. What is found there decides, but this translation's "
		  "destination is used if no later one has a destination." },
	{ ONE(fallback), SWITCH,
	  .help = "When on, this translation decides if the `next` set has none for the message. When off, the "
		  "message then has no translation." },
	{ .name = "actions", MEMBER_LIST(OWNER, action_names), .flags = OPTION_LIST,
	  .help = "The names of up to six entries in `gtt_actions`, which are carried out in order. In a CSV file, "
		  "put spaces between them." },
	{ ONE(log_only), SWITCH, ALIASES("testmode"),
	  .help = "When on, this translation's actions only count and log what they would have done." },
	{ .name = "counter", MEMBER(OWNER, counter_name),
	  .help = "The name of a counter of the messages that match this translation. Several may name the same one." },
	TARGET_OPTIONS,
	TITLE_CHANGE_OPTIONS,
	{ 0 },
} };
#undef OWNER

#define OWNER struct gtt_set
const struct section gtt_section = { .options = (const struct setting[]){
	{ ONE(name), .help = "The name by which other entries refer to this set, and by which it is reported." },
	{ ONE(domain), .type = OPTION_DOMAIN, .flags = OPTION_LEADS,
	  .help = "The domain of the point codes in this set. If left out, it is that of the first `match`, or the "
		  "node's only domain." },
	{ .name = "match", MEMBER_LIST(OWNER, matches), .flags = OPTION_LIST | OPTION_LEADS, SECTION(match_section),
	  .help = "The kinds of called global title whose translation begins with this set. If several sets match a "
		  "message, the most specific one is used. A set with no `match` is reached only by its name." },
	{ ONE(key), CHOICE(gtt_key_names), .fallback = "called", ALIASES("settype"),
	  SYNONYMS({ "cdgta", "called" }, { "cggta", "calling" }, { "cgpc", "calling_pc" }, { "ssn", "called_ssn" },
		   { "cdssn", "called_ssn" }, { "cgssn", "calling_ssn" }, { "vlrnb", "vlr" },
		   { "smrpoa", "sm_rp_oa" }, { "smrpda", "sm_rp_da" }),
	  .help = "What the set is searched by: a global title, a point code, a subsystem number, the TCAP "
		  "operation, or a field of MAP." },
	{ .name = "absent", MEMBER(OWNER, absent_name), ALIASES("npsn"),
	  .help = "The name of the set that is searched instead if the message lacks this set's key. If left out, "
		  "such a message matches only the translation for `*`." },
	{ MANY(translations, 0), SECTION(translation_section),
	  .help = "The translations of the set. Each matches some values of the key, and says where the message goes, "
		  "how its addresses change, what is done to it, or which set is searched next." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

/* Sets with no name come first, in the order of the file. */
static int by_name(const void *left, const void *right)
{
	const struct gtt_set *a = *(struct gtt_set *const *)left;
	const struct gtt_set *b = *(struct gtt_set *const *)right;
	int order = strcmp(a->name ? a->name : "", b->name ? b->name : "");

	return order ? order : (a > b) - (a < b);
}

static int compare_with_name(const void *name, const void *entry)
{
	const struct gtt_set *set = *(struct gtt_set *const *)entry;

	return strcmp(name, set->name ? set->name : "");
}

static void sort_names(struct loader *loader)
{
	struct config *config = loader->config;

	config->gtt_by_name = arena_allocate(loader->arena, config->gtt.count + 1, sizeof(void *));
	for (size_t i = 0; i < config->gtt.count; i++)
		config->gtt_by_name[i] = &config->gtt.items[i];
	qsort(config->gtt_by_name, config->gtt.count, sizeof(void *), by_name);
}

/* Two sets may have one name, so long as nothing refers to it. */
struct gtt_set *resolve_gtt_set(struct loader *loader, const struct origin *origin, const char *key,
				const char *name)
{
	const struct config *config = loader->config;
	struct gtt_set **sets = config->gtt_by_name;
	struct guess guess = { .given = name };
	struct gtt_set **found;

	if (!name || !name[0])
		return NULL;
	found = bsearch(name, sets, config->gtt.count, sizeof(void *), compare_with_name);
	if (!found) {
		LIST_EACH(set, config->gtt)
			if (set->name)
				guess_offer(&guess, set->name);
		refuse_name(loader, origin, key, "gtt set", &guess);
		return NULL;
	}
	while (found > sets && compare_with_name(name, found - 1) == 0)
		found--;
	if (found[1] && compare_with_name(name, found + 1) == 0)
		loader_error(loader, origin, key, "the sets on lines %u and %u both have this name",
			     found[0]->origin.line, found[1]->origin.line);
	return *found;
}

static void check_way(struct loader *loader, const struct gtt_set *set,
		      const struct translation *translation)
{
	const struct origin *origin = &translation->entry.origin;
	size_t count = translation->actions.count;
	bool ends = count && action_ends(translation->actions.items[count - 1]->kind);

	if (!origin_sound(origin))
		return;
	if (translation->fallback && !translation->next)
		loader_error(loader, origin, "fallback", "it needs \"next\"");
	else if (set->matches.count && !translation->has_target && !translation->next && !count &&
		 !translation->counter_name)
		loader_error(
			loader, origin, NULL,
			"give either \"point_code\" or \"set\", or else \"next\" or \"actions\"");
	else if (ends && translation->next && !translation->fallback)
		loader_warn(
			loader, origin, "actions",
			"\"%s\" is never carried out, since the next set decides; set fallback: on, or leave out \"next\"",
			translation->actions.items[count - 1]->name);
	if (!translation->has_target && target_changes_address(&translation->target))
		loader_error(
			loader, origin, NULL,
			"a change to an address needs \"point_code\" or \"set\" in the same translation");
}

static void compile_translation(struct loader *loader, struct gtt_set *set,
				struct translation *translation)
{
	const struct origin *origin = &translation->entry.origin;

	translation->has_target = origin_has(origin, "point_code") || origin_has(origin, "set");
	if (translation->has_target)
		compile_translated_target(loader, origin, &translation->target);
	translation->next = resolve_gtt_set(loader, origin, "next", translation->next_name);
	resolve_actions(loader, translation);
	check_way(loader, set, translation);
	set->is_plain &= translation->has_target && !translation->next &&
			 !translation->actions.count && !translation->counter_name;
}

static void compile_set(struct loader *loader, struct gtt_set *set)
{
	struct config *config = loader->config;

	if (set->matches.count && !origin_has(&set->origin, "domain"))
		set->domain = set->matches.items->domain;
	if (!set->matches.count && !set->name && origin_sound(&set->origin))
		loader_error(
			loader, &set->origin, NULL,
			"\"match\" is missing, and the set has no \"name\" by which another could lead to it");
	LIST_EACH(match, set->matches)
		add_selector(loader, &config->gtt_table, match, set);
	set->absent = resolve_gtt_set(loader, &set->origin, "absent", set->absent_name);
	set->is_plain = set->key == KEY_CALLED && !set->absent;
	LIST_EACH(translation, set->translations)
		compile_translation(loader, set, translation);
	compile_keys(loader, set);
	prefer_huge_pages(set->translations.items,
			  set->translations.count * sizeof(struct translation));
	config->has_large_gtt |= set->matcher.count >= RANGE_MAP_LARGE;
	config->has_chains |= !set->is_plain;
}

void compile_gtt(struct loader *loader)
{
	struct config *config = loader->config;
	size_t keys = 0;

	LIST_EACH(set, config->gtt)
		LIST_EACH(match, set->matches)
			keys += keys_of_match(match);
	key_map_init(&config->gtt_table.map, keys);
	sort_names(loader);
	LIST_EACH(set, config->gtt)
		compile_set(loader, set);
	compile_chains(loader);
	compile_gtt_counts(loader);
}
