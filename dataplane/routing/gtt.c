#include "dataplane/routing/gtt.h"

#include "dataplane/routing/chain.h"
#include "lookup/memory.h"

/* The chain has mostly been followed for its actions already. A service may have changed the title
 * since. */
static OUT_OF_LINE enum reason find_in_chain(struct engine *engine, struct message *message,
					     const struct gtt_set *first,
					     const struct translation **translation)
{
	const struct chosen_way *way = &message->way;

	if (message->followed != first || !digits_equal(way->called, message->sccp.called.digits)) {
		struct chain chain = { .routes = true, .log_only = true };

		chain_follow(engine, message, first, &chain);
		chain_note_way(message, first, &chain);
	}
	if (way->problem)
		return way->problem;
	*translation = way->translation;
	gtt_account(engine, message, way->set, way->translation, &way->key);
	return REASON_NONE;
}

enum reason gtt_find(struct engine *engine, struct message *message, uint16_t linkset,
		     const struct translation **translation)
{
	const struct sccp_address *called = &message->sccp.called;
	const struct gtt_set *set = gtt_select(engine, message, linkset);

	if (!set)
		return REASON_GTT_NO_SELECTOR;
	if (UNLIKELY(!set->is_plain))
		return find_in_chain(engine, message, set, translation);
	*translation = digit_matcher_match(&set->matcher, engine->thread, called->digits);
	if (!*translation)
		return REASON_GTT_NO_TRANSLATION;
	gtt_account(engine, message, set, *translation, &called->digits);
	TRACE(message, "gtt", "{} has a translation ({})", called->digits,
	      digit_entry_origin(&set->matcher, &(*translation)->entry, called->digits));
	return REASON_NONE;
}

struct probes {
	struct range_probe items[4 * ENGINE_BURST];
	unsigned count;
};

static void add_probes(struct probes *probes, const struct gtt_set *set, struct digits key)
{
	for (size_t i = 0;
	     i < set->matcher.level_count && probes->count < ARRAY_SIZE(probes->items); i++) {
		const struct digit_level *level = &set->matcher.levels[i];

		if (level->map.count >= RANGE_MAP_LARGE && level->length <= key.len)
			probes->items[probes->count++] =
				(struct range_probe){ .key = key.nibbles, .map = &level->map };
	}
}

static void send_probes(const struct config *config, struct probes *probes)
{
	range_map_prefetch(probes->items, probes->count, offsetof(struct translation, next),
			   offsetof(struct translation, target.change));
	for (unsigned i = 0; i < probes->count; i++) {
		const struct translation *translation = probes->items[i].value;
		const struct destination *destination =
			translation ? translation->target.only.destination : NULL;

		if (destination)
			prefetch(&config->linksets.items[destination->routes->linkset]
					  .local_point_code);
	}
}

/* Goes through the chains of the whole burst one set at a time, as far as a large one lies ahead.
 */
FAST_PATH OUT_OF_LINE void gtt_prefetch(const struct engine *engine,
					struct message *const *messages, unsigned count)
{
	const struct gtt_set *sets[ENGINE_BURST];
	struct probes probes;
	bool goes_on = true;

	/* Reading TCAP would add to a trace out of turn. */
	for (unsigned i = 0; i < count; i++)
		sets[i] = IS_TRACED(messages[i])
				  ? NULL
				  : gtt_select(engine, messages[i], messages[i]->ingress.linkset);
	while (goes_on) {
		struct digits key;

		probes.count = 0;
		goes_on = false;
		for (unsigned i = 0; i < count; i++)
			if (sets[i] && sets[i]->matcher.count >= RANGE_MAP_LARGE &&
			    chain_key(messages[i], sets[i], 0, &key) == TCAP_FOUND)
				add_probes(&probes, sets[i], key);
		send_probes(engine->config, &probes);
		for (unsigned i = 0; i < count && engine->config->has_chains; i++) {
			sets[i] = sets[i] && sets[i]->leads_to_large
					  ? chain_peek(engine, messages[i], sets[i])
					  : NULL;
			goes_on |= sets[i] != NULL;
		}
	}
}
