/* The `node` and `routes` sections, compiled into one table of destinations. */
#include "config/network/point_codes.h"
#include "config/yaml/words.h"

const char *const sccp_conversion_names[] = { "none", "udt2xudt", "xudt2udt", NULL };

/* The node comes first in the table; if it has one domain, that is the default. */
static void on_node_bound(struct loader *loader)
{
	read_national_point_codes(loader);
	loader->domain = config_only_domain(loader->config);
	loader->domains = &loader->config->node.origin;
}

/* clang-format off */
#define OWNER struct node_config
const struct section node_section = { .bound = on_node_bound, .options = (const struct setting[]){
	{ ONE(name), .fallback = "sigport",
	  .help = "The name of this node in logs and reports. Nodes that share a `database.upstream` must each "
		  "have a different name." },
	{ ONE(point_codes), SECTION(true_point_codes), REQUIRED,
	  .help = "The node's true point code in each domain that it serves." },
	{ ONE(secondary_point_codes), SECTION(further_point_codes),
	  .help = "Further point codes of this node, by domain. An adjacent node knows this node by one of them "
		  "if its linkset names it as `local_point_code`." },
	{ ONE(capability_point_codes), SECTION(further_point_codes),
	  .help = "Point codes that this node shares with its mates, by domain. SCCP messages that are addressed "
		  "to one of them are handled like those for the true point code." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct route_config
const struct section route_section = { .options = (const struct setting[]){
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the destination. It may be left out if the node has point codes in "
		  "only one domain." },
	{ ONE(point_code), CUSTOM(point_code_read_later), REQUIRED,
	  .help = "The point code of the destination that this route leads to. In `ansi` it may be a cluster, "
		  "such as `20-2-*`, or a network, such as `21-*-*`. The most specific route wins." },
	{ ONE(aliases), SECTION(alias_section),
	  .help = "The point code by which the nodes of each other ITU domain know the destination. A message "
		  "that is sent to an alias crosses into the destination's domain." },
	{ ONE(via), REQUIRED, .help = "The name of the linkset over which messages for the destination are sent." },
	{ ONE(cost), INTEGER(0, 999), .fallback = "10",
	  .help = "The relative cost of the route. Of the available routes to a destination, those with the "
		  "lowest cost carry the traffic, and share it by SLS." },
	{ ONE(homescp), SWITCH,
	  .help = "Marks the destination as a home SCP. Info Analyzed Relay serves a message that has no called "
		  "global title only if its DPC is a home SCP." },
	{ ONE(sccpmsgcnv), CHOICE(sccp_conversion_names), .fallback = "none",
	  .help = "Converts the SCCP messages for the destination, by whichever route they leave. `udt2xudt` "
		  "makes XUDT of UDT, in segments past 272 octets. `xudt2udt` makes UDT of an XUDT that is not "
		  "a segment, and drops its optional part." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static struct destination *destination_for(struct loader *loader, struct point_code pc)
{
	struct config *config = loader->config;
	struct destination *destination =
		(struct destination *)config_exact_destination(config, pc);

	if (!destination) {
		destination = &config->destinations.items[config->destinations.count++];
		destination->point_code = pc;
		destination->indirect = point_code_open_bits(pc);
		key_map_add(&config->destination_map, point_code_key(pc), destination);
	}
	return destination;
}

static bool has_route(const struct destination *destination, uint16_t linkset)
{
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (destination->routes[i].linkset == linkset)
			return true;
	return false;
}

static void add_route(struct loader *loader, const struct origin *origin, struct point_code pc,
		      struct route route)
{
	struct destination *destination = destination_for(loader, pc);
	uint32_t at = destination->route_count;

	if (destination->kind != DESTINATION_REMOTE) {
		loader_error(loader, origin, "point_code", "%s is this node's own point code",
			     point_code_text(pc).text);
	} else if (has_route(destination, route.linkset)) {
		loader_error(loader, origin, "via",
			     "the route to %s by this linkset is given twice",
			     point_code_text(pc).text);
	} else if (at == MAX_ROUTES_PER_DESTINATION) {
		loader_error(loader, origin, "point_code", "%s has more than %d routes",
			     point_code_text(pc).text, MAX_ROUTES_PER_DESTINATION);
	} else {
		for (; at > 0 && destination->routes[at - 1].cost > route.cost; at--)
			destination->routes[at] = destination->routes[at - 1];
		destination->routes[at] = route;
		destination->route_count++;
	}
}

static void set_conversion(struct loader *loader, const struct origin *origin, struct point_code pc,
			   enum sccp_conversion conversion)
{
	struct destination *destination = destination_for(loader, pc);

	if (!conversion)
		return;
	if (destination->conversion && destination->conversion != conversion)
		loader_error(loader, origin, "sccpmsgcnv", "a route to %s has %s; give only one",
			     point_code_text(pc).text,
			     sccp_conversion_names[destination->conversion]);
	destination->conversion = (uint8_t)conversion;
	loader->config->converts_sccp = true;
}

/* False if it is wrong, or cannot be read for want of a domain; either has been reported. */
static bool read_destination(struct loader *loader, struct route_config *route)
{
	const struct origin *origin = &route->origin;
	struct sentence why;
	const char *text;

	if (!origin_has_sound(origin, "point_code"))
		return false;
	text = yaml_child(origin->node, "point_code")->text;
	if (origin_has(origin, "domain") ? !origin_has_sound(origin, "domain")
					 : config_only_domain(loader->config) < 0)
		yaml_child(origin->node, "point_code")->tainted = true;
	else if (!strchr(text, '*') &&
		 !word_point_code(text, route->domain, &route->point_code, &why))
		loader_error(loader, origin, "point_code", "%s", why.text);
	else if (strchr(text, '*') && (route->domain != DOMAIN_ANSI ||
				       !point_code_parse_group(&route->point_code, text)))
		loader_error(
			loader, origin, "point_code",
			"\"%.60s\" is neither a cluster, such as 20-2-*, nor a network, such as 21-*-*, in ansi",
			text);
	else if (route->homescp && point_code_open_bits(route->point_code))
		loader_error(loader, origin, "homescp", "it needs the point code of one node");
	return origin_has_sound(origin, "point_code");
}

static void compile_route(struct loader *loader, struct route_config *route)
{
	const struct linkset_config *via =
		resolve_linkset(loader, &route->origin, "via", route->via);

	if (!read_destination(loader, route))
		return;
	/* Known even if its route is faulty, so that what refers to it gets no error of its own. */
	destination_for(loader, route->point_code)->home_scp |= route->homescp;
	set_conversion(loader, &route->origin, route->point_code, route->sccpmsgcnv);
	if (!via || !origin_has_sound(&via->origin, "point_code"))
		return;
	if (via->domain != route->domain)
		loader_error(loader, &route->origin, "via", "linkset \"%s\" is in %s, not in %s",
			     via->name, domain_names[via->domain], domain_names[route->domain]);
	else
		add_route(loader, &route->origin, route->point_code,
			  (struct route){ via->index, route->cost });
}

static void add_own_point_code(struct loader *loader, const struct origin *origin, const char *key,
			       struct point_code pc, enum destination_kind kind)
{
	if (!origin_has_sound(origin, key))
		return;
	if (config_exact_destination(loader->config, pc))
		loader_error(loader, origin, key, "%s is given twice", point_code_text(pc).text);
	else if (!config_has_domain(loader->config, pc.domain))
		loader_error(loader, origin, key, "node.point_codes has none in %s",
			     domain_names[pc.domain]);
	else
		destination_for(loader, pc)->kind = kind;
}

static void add_own_point_codes(struct loader *loader, const struct point_codes_config *codes,
				enum destination_kind kind)
{
	for (unsigned domain = 0; domain < DOMAIN_COUNT; domain++)
		LIST_EACH(pc, codes->in[domain])
			add_own_point_code(loader, &codes->origin, domain_names[domain], *pc, kind);
}

static void add_service_point_codes(struct loader *loader, const struct origin *origin,
				    point_code_list codes, bool offline)
{
	LIST_EACH(pc, codes) {
		add_own_point_code(loader, origin, "capability_point_codes", *pc,
				   DESTINATION_SERVICE_POINT_CODE);
		destination_for(loader, *pc)->withdrawn = offline;
	}
}

static void settle_local_point_code(struct loader *loader, struct linkset_config *linkset)
{
	const struct config *config = loader->config;
	const struct destination *own = config_destination(config, linkset->local_point_code);

	if (!origin_has(&linkset->origin, "local_point_code") &&
	    config_has_domain(config, linkset->domain))
		linkset->local_point_code =
			(struct point_code){ config_true_point_code(config, linkset->domain),
					     linkset->domain };
	else if (origin_has_sound(&linkset->origin, "local_point_code") &&
		 (!own || (own->kind != DESTINATION_TRUE_POINT_CODE &&
			   own->kind != DESTINATION_SECONDARY_POINT_CODE)))
		loader_error(loader, &linkset->origin, "local_point_code",
			     "it is not among node.point_codes or node.secondary_point_codes");
}

static void add_implied_route(struct loader *loader, const struct linkset_config *linkset)
{
	struct destination *adjacent;

	if (!origin_has_sound(&linkset->origin, "point_code"))
		return;
	adjacent = destination_for(loader, linkset->point_code);
	adjacent->home_scp |= linkset->homescp;
	set_conversion(loader, &linkset->origin, linkset->point_code, linkset->sccpmsgcnv);
	if (!has_route(adjacent, linkset->index))
		add_route(loader, &linkset->origin, linkset->point_code,
			  (struct route){ linkset->index, 0 });
}

static size_t count_point_codes(const struct point_codes_config *codes)
{
	size_t count = 0;

	for (unsigned domain = 0; domain < DOMAIN_COUNT; domain++)
		count += codes->in[domain].count;
	return count;
}

void compile_routes(struct loader *loader)
{
	struct config *config = loader->config;
	const struct node_config *node = &config->node;
	size_t own = count_point_codes(&node->point_codes);
	size_t most = own + count_point_codes(&node->secondary_point_codes) +
		      count_point_codes(&node->capability_point_codes) + config->linksets.count +
		      config->routes.count;
	size_t aliases = 0;

	LIST_EACH(subsystem, config->subsystems)
		most += subsystem->capability_point_codes.count;
	LIST_EACH(state, config->sccp_serv)
		most += state->capability_point_codes.count;
	LIST_EACH(linkset, config->linksets)
		aliases += count_point_codes(&linkset->aliases);
	LIST_EACH(route, config->routes)
		aliases += count_point_codes(&route->aliases);
	if (!own && origin_has_sound(&node->origin, "point_codes"))
		loader_error(loader, &node->origin, "point_codes",
			     "the node needs a point code, as in {itun: 304}");
	key_map_init(&config->destination_map, most + aliases);
	config->destinations.items =
		arena_allocate(&config->arena, most, sizeof(struct destination));
	add_own_point_codes(loader, &node->point_codes, DESTINATION_TRUE_POINT_CODE);
	add_own_point_codes(loader, &node->secondary_point_codes, DESTINATION_SECONDARY_POINT_CODE);
	add_own_point_codes(loader, &node->capability_point_codes,
			    DESTINATION_CAPABILITY_POINT_CODE);
	LIST_EACH(subsystem, config->subsystems)
		add_service_point_codes(loader, &subsystem->origin,
					subsystem->capability_point_codes, subsystem->offline);
	LIST_EACH(state, config->sccp_serv)
		add_service_point_codes(loader, &state->origin, state->capability_point_codes,
					state->offline);
	LIST_EACH(linkset, config->linksets)
		settle_local_point_code(loader, linkset);
	LIST_EACH(route, config->routes)
		compile_route(loader, route);
	LIST_EACH(linkset, config->linksets)
		add_implied_route(loader, linkset);
	LIST_EACH(linkset, config->linksets)
		if (origin_has_sound(&linkset->origin, "point_code"))
			add_aliases(loader, linkset->point_code, &linkset->aliases);
	LIST_EACH(route, config->routes)
		if (origin_has_sound(&route->origin, "point_code"))
			add_aliases(loader, route->point_code, &route->aliases);
}

const struct destination *resolve_destination(struct loader *loader, const struct origin *origin,
					      const char *key, struct point_code pc)
{
	const struct destination *destination = config_destination(loader->config, pc);

	if (key ? !origin_has_sound(origin, key) : !origin_sound(origin))
		return NULL;
	if (!destination)
		loader_error(loader, origin, key,
			     "there is no route to %s in %s; add one to \"routes\"",
			     point_code_text(pc).text, domain_names[pc.domain]);
	else if (point_code_open_bits(destination->point_code))
		return destination_of_member(
			destination, pc, arena_allocate(loader->arena, 1, sizeof(*destination)));
	return destination;
}

void require_domain(struct loader *loader, const struct origin *origin, enum domain domain)
{
	if (origin_has_sound(origin, "domain") && origin_sound(&loader->config->node.origin) &&
	    !config_has_domain(loader->config, domain))
		loader_error(loader, origin, "domain", "node.point_codes has none in %s",
			     domain_names[domain]);
}
