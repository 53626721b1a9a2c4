#include "config/network/point_codes.h"

#include "config/yaml/words.h"

static bool leave_unread(const char *text, void *value, struct sentence *why)
{
	(void)text;
	(void)value;
	(void)why;
	return true;
}

const struct value_type point_code_read_later = { "point code", leave_unread };

/* clang-format off */
#define OWNER struct point_codes_config
#define CODES_IN(key, domain, most, text) \
	.name = (key), MEMBER_LIST(OWNER, in[domain]), .min = (domain), \
	.flags = OPTION_LIST | OPTION_IN_DOMAIN, .max_count = (most), .help = (text)
#define FIXED(...) { CODES_IN(__VA_ARGS__), .type = OPTION_POINT_CODE }
/* The node's are bound before `stpopts`, which says how they are written. */
#define NATIONAL(...) { CODES_IN(__VA_ARGS__), CUSTOM(point_code_read_later) }
#define ITU_POINT_CODES(most) \
	FIXED("itui", DOMAIN_ITUI, most, \
		"Point codes in the ITU international domain: 14 bits, written as 3-8-3."), \
	NATIONAL("itun", DOMAIN_ITUN, most, "Point codes in the ITU national domain of 14 bits."), \
	FIXED("itun24", DOMAIN_ITUN24, most, \
		"Point codes in the ITU national domain of 24 bits, written as 8-8-8."), \
	FIXED("itun16", DOMAIN_ITUN16, most, \
		"Point codes in the Japanese national domain of 16 bits, written as 7-4-5."), \
	FIXED("itui_s", DOMAIN_ITUI_S, most, "Point codes in the spare ITU international domain: 14 bits."), \
	NATIONAL("itun_s", DOMAIN_ITUN_S, most, "Point codes in the spare ITU national domain: 14 bits.")
#define ALL_POINT_CODES(most) (const struct setting[]){ ITU_POINT_CODES(most), \
	FIXED("ansi", DOMAIN_ANSI, most, "Point codes in the ANSI domain: 24 bits, written as 8-8-8."), { 0 } }
const struct section true_point_codes = { .options = ALL_POINT_CODES(1) };
const struct section further_point_codes = { .title = "point codes by domain", .options = ALL_POINT_CODES(96) };
const struct section alias_section = { .title = "aliases by domain",
	.options = (const struct setting[]){ ITU_POINT_CODES(1), { 0 } } };
#undef OWNER
/* clang-format on */

static void read_national(struct loader *loader, struct point_codes_config *codes)
{
	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++) {
		const struct yaml_node *item = yaml_child(codes->origin.node, domain_names[domain]);
		struct sentence why;

		if (!item || !domain_has_national_format(domain))
			continue;
		if (item->kind == YAML_KIND_LIST)
			item = item->children;
		LIST_EACH(pc, codes->in[domain]) {
			if (item->kind == YAML_KIND_SCALAR &&
			    !word_point_code(item->text, domain, pc, &why))
				loader_error(loader, &codes->origin, domain_names[domain], "%s",
					     why.text);
			item = item->next;
		}
	}
}

/* A format that is wrong is reported when `stpopts` is bound. */
void read_national_point_codes(struct loader *loader)
{
	const struct yaml_node *given = yaml_child(yaml_child(loader->root, "stpopts"), "npcfmti");
	struct node_config *node = &loader->config->node;
	struct point_code_format format;

	if (!given || given->kind != YAML_KIND_SCALAR ||
	    !point_code_format_parse(&format, given->text))
		format = (struct point_code_format){ { (uint8_t)domain_bits(DOMAIN_ITUN) } };
	national_format_read(format);
	read_national(loader, &node->point_codes);
	read_national(loader, &node->secondary_point_codes);
	read_national(loader, &node->capability_point_codes);
}

static void link_alias(struct loader *loader, struct destination *itself, struct point_code pc)
{
	struct destination *alias = arena_allocate(loader->arena, 1, sizeof(*alias));

	*alias = (struct destination){ .point_code = pc,
				       .home_scp = itself->home_scp,
				       .indirect = true,
				       .among_aliases = true,
				       .alias_of = itself,
				       .next_alias = itself->next_alias };
	key_map_add(&loader->config->destination_map, point_code_key(pc), alias);
	if (!itself->among_aliases)
		LIST_EACH(destination, loader->config->destinations)
			destination->indirect = destination->among_aliases = true;
	itself->next_alias = alias;
}

static void add_alias(struct loader *loader, const struct origin *origin,
		      struct destination *itself, struct point_code pc)
{
	const struct config *config = loader->config;
	const struct destination *taken = config_exact_destination(config, pc);
	const char *key = domain_names[pc.domain];
	struct point_code known = itself->point_code;

	if (taken && taken->alias_of == itself)
		return; /* another route to the destination has said the same */
	if (known.domain == DOMAIN_ANSI)
		loader_error(loader, origin, key,
			     "an ANSI node has no alias, since messages are not converted to ITU");
	else if (!config_has_domain(config, pc.domain))
		loader_error(loader, origin, key, "node.point_codes has none in %s", key);
	else if (config_code_in(config, pc.domain, &known))
		loader_error(loader, origin, key, "in %s, this destination is already %s", key,
			     point_code_text(known).text);
	else if (taken && taken->alias_of)
		loader_error(loader, origin, key, "%s is already the alias of %s",
			     point_code_text(pc).text,
			     point_code_text(taken->alias_of->point_code).text);
	else if (taken)
		loader_error(loader, origin, key, "%s is already the point code of %s",
			     point_code_text(pc).text,
			     taken->kind == DESTINATION_REMOTE ? "another destination"
							       : "this node");
	else
		link_alias(loader, itself, pc);
}

void add_aliases(struct loader *loader, struct point_code pc, struct point_codes_config *aliases)
{
	const struct destination *destination = config_exact_destination(loader->config, pc);

	if (!aliases->origin.node || !destination || destination->kind != DESTINATION_REMOTE)
		return;
	read_national(loader, aliases);
	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++)
		LIST_EACH(alias, aliases->in[domain])
			if (origin_has_sound(&aliases->origin, domain_names[domain]))
				add_alias(loader, &aliases->origin,
					  (struct destination *)destination, *alias);
}
