/* The `tt_maps` section. */
#include "config/network/sections.h"

/* clang-format off */
#define OWNER struct tt_mapping
static const struct section mapping_section = { .options = (const struct setting[]){
	{ ONE(from), INTEGER(0, 255), REQUIRED,
	  .help = "The translation type of the called global title that is replaced." },
	{ ONE(to), INTEGER(0, 255), REQUIRED,
	  .help = "The translation type that the called global title gets in its place." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct tt_map
const struct section tt_map_section = { .options = (const struct setting[]){
	{ MANY(linksets, OPTION_REQUIRED),
	  .help = "The names of the linksets whose messages are mapped. A linkset may be in only one map." },
	{ MANY(incoming, 0), SECTION(mapping_section),
	  .help = "The translation types that are replaced in messages from these linksets, before screening, "
		  "the selectors and global title translation see them." },
	{ MANY(outgoing, 0), SECTION(mapping_section),
	  .help = "The translation types that are replaced in messages that leave on these linksets, after every "
		  "other change." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void compile_mappings(struct loader *loader, struct tt_mappings *mappings)
{
	LIST_EACH(mapping, *mappings) {
		const struct tt_mapping **place = &mappings->of[mapping->from];

		if (!origin_sound(&mapping->origin))
			continue;
		if (*place)
			loader_error(loader, &mapping->origin, "from",
				     "the entry on line %u maps this type too",
				     (*place)->origin.line);
		else
			*place = mapping;
	}
}

static void attach(struct loader *loader, const struct tt_map *map, const char *name)
{
	const struct linkset_config *linkset =
		resolve_linkset(loader, &map->origin, "linksets", name);
	const struct tt_map **place;

	if (!linkset)
		return;
	place = &loader->config->tt_map_of[linkset - loader->config->linksets.items];
	if (*place && *place != map)
		loader_error(loader, &map->origin, "linksets", "%s is in the map on line %u too",
			     name, (*place)->origin.line);
	else
		*place = map;
}

void compile_tt_maps(struct loader *loader)
{
	struct config *config = loader->config;

	if (config->tt_maps.count)
		config->tt_map_of =
			arena_allocate(loader->arena, config->linksets.count, sizeof(void *));
	LIST_EACH(map, config->tt_maps) {
		if (!map->incoming.count && !map->outgoing.count && origin_sound(&map->origin))
			loader_error(loader, &map->origin, NULL,
				     "give \"incoming\" or \"outgoing\"");
		compile_mappings(loader, &map->incoming);
		compile_mappings(loader, &map->outgoing);
		LIST_EACH(name, map->linksets)
			attach(loader, map, *name);
	}
}
