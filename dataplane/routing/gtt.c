#include "dataplane/routing/gtt.h"

#include "lookup/memory.h"

enum reason gtt_find(struct engine *engine, struct message *message,
		     const struct translation **translation)
{
	const struct sccp_address *called = &message->sccp.called;
	const struct gtt_set *set =
		selector_find(&engine->config->gtt_table, message->msu.domain, called);

	if (!set)
		return REASON_GTT_NO_SELECTOR;
	*translation = digit_matcher_match(&set->matcher, engine->thread, called->digits);
	if (!*translation)
		return REASON_GTT_NO_TRANSLATION;
	gtt_account(engine, message, set, *translation, &called->digits);
	TRACE(message, "gtt", "{} has a translation ({})", called->digits,
	      digit_entry_origin(&set->matcher, &(*translation)->entry, called->digits));
	return REASON_NONE;
}

OUT_OF_LINE void gtt_prefetch(const struct engine *engine, struct message *const *messages,
			      unsigned count)
{
	struct range_probe probes[4 * ENGINE_BURST];
	unsigned used = 0;

	for (unsigned i = 0; i < count; i++) {
		const struct sccp_address *called = &messages[i]->sccp.called;
		const struct gtt_set *set =
			selector_find(&engine->config->gtt_table, messages[i]->msu.domain, called);

		for (size_t k = 0; set && k < set->matcher.level_count && used < ARRAY_SIZE(probes);
		     k++) {
			const struct digit_level *level = &set->matcher.levels[k];

			if (level->map.count >= RANGE_MAP_LARGE &&
			    level->length <= called->digits.len)
				probes[used++] =
					(struct range_probe){ .key = called->digits.nibbles,
							      .map = &level->map };
		}
	}
	range_map_prefetch(probes, used, offsetof(struct translation, target),
			   offsetof(struct translation, target.change));
	for (unsigned i = 0; i < used; i++) {
		const struct translation *translation = probes[i].value;
		const struct destination *destination =
			translation ? translation->target.only.destination : NULL;

		if (destination)
			prefetch(&engine->config->linksets.items[destination->routes->linkset]
					  .local_point_code);
	}
}
