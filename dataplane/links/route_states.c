/*
 * What adjacent nodes have said of destinations (Q.704 section 13, RFC 4666 4.5), and asking them
 * again. An M2PA neighbour speaks for its whole linkset. An M3UA association speaks for itself, and
 * the route is as good as the best active association says.
 *
 * A part of a cluster or network that is worse off than the whole is noted as an *exception*, under
 * its own point code.
 */
#include "dataplane/links/link.h"

/* A route's own key holds the links that prohibit it. With this bit, those that restrict it. */
#define RESTRICTIONS (1ULL << 39)
#define AUDITS_PER_TICK 256
#define LOOKS_PER_TICK 4096
/* Past this many keys, what is left of the map is for the destinations that have routes. */
#define KEYS_FOR_EXCEPTIONS (STATUS_MAP_SLOTS / 8)

struct told {
	enum route_state state; /* as routing sees it */
	bool changing;
	uint16_t prohibited_on;
	uint16_t restricted_on;
};

unsigned route_bit(const struct destination *destination, const struct linkset *linkset)
{
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (destination->routes[i].linkset == linkset->config->index)
			return 1U << i;
	return 0;
}

void link_report_about(const struct link *link, enum reason reason, uint32_t pc)
{
	report(link->linkset->layer->reporter,
	       &(struct worker_event){ .reason = reason,
				       .where = link->id,
				       .has_about = true,
				       .about = { pc, link->linkset->config->domain } });
}

static struct told load(const struct linkset *linkset, struct point_code pc)
{
	const struct status_map *map = &linkset->layer->status->routes;
	uint64_t key = route_key(linkset->config->index, pc);
	uint32_t value = status_map_get(map, key);

	return (struct told){ value & ROUTE_STATE_MASK, value & ROUTE_CHANGING,
			      (uint16_t)(value >> ROUTE_SHARED_BITS),
			      (uint16_t)status_map_get(map, key | RESTRICTIONS) };
}

static void store(struct linkset *linkset, struct point_code pc, struct told told)
{
	struct status_map *map = &linkset->layer->status->routes;
	uint64_t key = route_key(linkset->config->index, pc);

	status_map_set(map, key | RESTRICTIONS, told.restricted_on);
	status_map_set(map, key,
		       (uint32_t)told.prohibited_on << ROUTE_SHARED_BITS |
			       (told.changing ? ROUTE_CHANGING : 0) | told.state);
	linkset->has_marked_routes |= told.changing;
	if (told.state != ROUTE_ALLOWED || told.prohibited_on || told.restricted_on)
		linkset->has_route_states = linkset->careful = true;
}

/* Gives the point code of a key. False if the walk meets that route under its other key too. */
static bool is_route_once(const struct status_map *map, uint64_t key, struct point_code *pc)
{
	*pc = point_code_of_key((uint32_t)((key & ~RESTRICTIONS) / MAX_LINKSETS));
	return !(key & RESTRICTIONS) || !status_map_get(map, key & ~RESTRICTIONS);
}

/* Steps through the linkset's routes of which anything is noted, from `*cursor` = 0. */
static bool next_route(const struct linkset *linkset, uint32_t *cursor, struct point_code *pc)
{
	const struct status_map *map = &linkset->layer->status->routes;

	for (uint64_t key; (key = status_map_next(map, cursor));)
		if (key % MAX_LINKSETS == linkset->config->index && is_route_once(map, key, pc))
			return true;
	return false;
}

static uint16_t active_links(const struct linkset *linkset)
{
	unsigned active = 0;

	LINKS_OF(link, linkset)
		active |= (unsigned)link->active << link->id.link;
	return (uint16_t)active;
}

static enum route_state state_by(struct told told, unsigned links)
{
	if (!(links & ~told.prohibited_on))
		return ROUTE_PROHIBITED;
	return links & ~(told.prohibited_on | told.restricted_on) ? ROUTE_ALLOWED
								  : ROUTE_RESTRICTED;
}

/* Stores what the links have told, with the state that follows. True if that state is new. */
static bool settle_route(struct linkset *linkset, struct point_code pc, struct told told)
{
	const struct destination *destination = config_destination(linkset->layer->config, pc);
	uint16_t links = speaks_m2pa(linkset) ? ALL_LINKS : active_links(linkset);
	enum route_state before = told.state;

	if (links)
		told.state = state_by(told, links);
	if (told.state != before && destination && destination->route_count > 1) {
		told.changing = true;
		if (told.state < before)
			change_gain(linkset, destination, linkset->rank);
		else
			change_loss(linkset, destination, told.state == ROUTE_RESTRICTED);
	}
	store(linkset, pc, told);
	return told.state != before && status_changed(linkset->layer->status);
}

static bool is_exception(const struct config *config, struct point_code pc)
{
	return !config_exact_destination(config, pc) && config_group_of(config, pc);
}

bool routes_next_exception(const struct link_layer *layer, uint32_t *cursor, struct point_code *pc)
{
	const struct status_map *map = &layer->status->routes;

	for (uint64_t key; (key = status_map_next(map, cursor));)
		if (is_route_once(map, key, pc) && is_exception(layer->config, *pc))
			return true;
	return false;
}

static void learn_one(struct link *link, struct point_code pc, enum route_state state)
{
	static const enum reason reasons[] = { [ROUTE_ALLOWED] = REASON_ROUTE_ALLOWED,
					       [ROUTE_RESTRICTED] = REASON_ROUTE_RESTRICTED,
					       [ROUTE_PROHIBITED] = REASON_ROUTE_PROHIBITED };
	struct linkset *linkset = link->linkset;
	const struct destination *destination = config_destination(linkset->layer->config, pc);
	unsigned by = speaks_m2pa(linkset) ? ALL_LINKS : 1U << link->id.link;
	struct told told;
	bool is_news;

	if (!destination || !route_bit(destination, linkset))
		return;
	told = load(linkset, pc);
	if (!point_code_equal(pc, destination->point_code) && !told.prohibited_on &&
	    !told.restricted_on && told.state == ROUTE_ALLOWED &&
	    (state == ROUTE_ALLOWED || __atomic_load_n(&linkset->layer->status->routes.keys,
						       __ATOMIC_RELAXED) >= KEYS_FOR_EXCEPTIONS))
		return;
	is_news = state_by(told, by) != state;
	told.prohibited_on =
		(uint16_t)((told.prohibited_on & ~by) | (state == ROUTE_PROHIBITED ? by : 0));
	told.restricted_on =
		(uint16_t)((told.restricted_on & ~by) | (state == ROUTE_RESTRICTED ? by : 0));
	if (settle_route(linkset, pc, told) || is_news)
		link_report_about(link, reasons[state], pc.value);
	/* The destination's traffic may move between the associations. */
	if (is_news && !speaks_m2pa(linkset) && linkset->active_count > 1 && !linkset->holding)
		linkset_share_anew(linkset);
}

/* News of a block holds for the exceptions in it. If it is part of a group, it makes new ones. */
static void learn_exceptions(struct link *link, struct point_code_block block,
			     enum route_state state)
{
	const struct config *config = link->linkset->layer->config;
	unsigned step = block.open_bits < CLUSTER_BITS ? 0 : CLUSTER_BITS;
	uint32_t first = block.base.value >> block.open_bits << block.open_bits;
	struct point_code pc;

	for (uint32_t cursor = 0;
	     link->linkset->has_route_states && next_route(link->linkset, &cursor, &pc);)
		if (block_holds(block, pc) && is_exception(config, pc) &&
		    (point_code_open_bits(pc) < step || block.open_bits >= NETWORK_BITS))
			learn_one(link, pc, state);
	for (uint32_t at = 0; block.open_bits < NETWORK_BITS && at < 1U << block.open_bits;
	     at += 1U << step) {
		pc = point_code_group((struct point_code){ first + at, DOMAIN_ANSI }, step);
		if (is_exception(config, pc))
			learn_one(link, pc, state);
	}
}

void routes_learn(struct link *link, struct point_code_block block, enum route_state state)
{
	const struct config *config = link->linkset->layer->config;

	if (!block.open_bits) {
		learn_one(link, block.base, state);
		return;
	}
	LIST_EACH(destination, config->destinations)
		if (block_holds(block, destination->point_code))
			learn_one(link, destination->point_code, state);
	if (block.base.domain == DOMAIN_ANSI)
		learn_exceptions(link, block, state);
}

void routes_disown(struct linkset *linkset, uint16_t links)
{
	struct point_code pc;

	for (uint32_t cursor = 0; linkset->has_route_states && next_route(linkset, &cursor, &pc);) {
		struct told told = load(linkset, pc);

		told.prohibited_on &= (uint16_t)~links;
		told.restricted_on &= (uint16_t)~links;
		store(linkset, pc, told);
	}
}

void routes_reckon(struct linkset *linkset)
{
	struct point_code pc;

	if (!linkset->has_route_states)
		return;
	linkset->has_route_states = false;
	for (uint32_t cursor = 0; next_route(linkset, &cursor, &pc);)
		settle_route(linkset, pc, load(linkset, pc));
}

void routes_unmark(struct linkset *linkset)
{
	struct point_code pc;

	linkset->has_marked_routes = linkset->has_route_states = false;
	for (uint32_t cursor = 0; next_route(linkset, &cursor, &pc);) {
		struct told told = load(linkset, pc);

		told.changing = false;
		store(linkset, pc, told);
	}
}

/* With what has been told of the cluster or network whose routes the point code has. */
static struct told load_with_group(const struct linkset *linkset, struct point_code pc)
{
	const struct destination *destination =
		pc.domain == DOMAIN_ANSI ? config_destination(linkset->layer->config, pc) : NULL;
	struct told told = load(linkset, pc);

	while (destination && !point_code_equal(pc, destination->point_code)) {
		struct told above;

		pc = point_code_parent(pc);
		above = load(linkset, pc);
		told.state = MAX_OF(told.state, above.state);
		told.prohibited_on |= above.prohibited_on;
		told.restricted_on |= above.restricted_on;
	}
	return told;
}

uint16_t routes_links_to(const struct linkset *linkset, struct point_code pc)
{
	unsigned links = active_links(linkset);
	struct told told =
		linkset->has_route_states ? load_with_group(linkset, pc) : (struct told){ 0 };

	if (told.state == ROUTE_PROHIBITED)
		return 0;
	links &= ~told.prohibited_on;
	return (uint16_t)(links & ~told.restricted_on ? links & ~told.restricted_on : links);
}

static void ask_again(struct linkset *linkset, struct point_code pc)
{
	const struct destination *destination = config_destination(linkset->layer->config, pc);
	struct told told = load(linkset, pc);
	uint16_t links = told.prohibited_on | told.restricted_on;

	if (!destination ||
	    !route_bit(destination, linkset)) /* a reload has taken the route away */
		store(linkset, pc, (struct told){ .state = ROUTE_ALLOWED });
	else if (told.state != ROUTE_ALLOWED || links)
		linkset->adaptation->tell(linkset,
					  &(struct route_news){ pc, told.state, true, links });
}

void routes_ask_again(struct linkset *linkset)
{
	struct point_code pc;

	for (uint32_t cursor = 0; linkset->has_route_states && next_route(linkset, &cursor, &pc);)
		ask_again(linkset, pc);
}

void routes_test_all(struct link_layer *layer)
{
	struct point_code pc;
	uint32_t cursor = 0;

	for (uint64_t key; (key = status_map_next(&layer->status->routes, &cursor));)
		if (layer->linksets[key % MAX_LINKSETS] &&
		    is_route_once(&layer->status->routes, key, &pc))
			ask_again(layer->linksets[key % MAX_LINKSETS], pc);
}

/* RFC 4666 4.5.3. It is paced, so that neither end's queue fills with a large table. */
void routes_audit(struct link *link)
{
	struct linkset *linkset = link->linkset;
	const struct config *config = linkset->layer->config;
	size_t end = MIN_OF(link->audit_next + LOOKS_PER_TICK, config->destinations.count + 1);
	struct route_news question = { .is_question = true, .on = (uint16_t)(1U << link->id.link) };

	for (unsigned asked = 0; link->audit_next < end && asked < AUDITS_PER_TICK;
	     link->audit_next++) {
		const struct destination *destination =
			&config->destinations.items[link->audit_next - 1];

		question.about = destination->point_code;
		if (route_bit(destination, linkset) &&
		    !point_code_equal(question.about, linkset->config->point_code)) {
			linkset->adaptation->tell(linkset, &question);
			asked++;
		}
	}
	if (link->audit_next > config->destinations.count)
		link->audit_next = 0;
}
