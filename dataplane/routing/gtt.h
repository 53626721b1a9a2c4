/* Global title translation (Q.714 2.4). */
#pragma once

#include "dataplane/message/context.h"

/* The set that the translation of a message that came by `linkset` begins with, or NULL. */
static inline const struct gtt_set *gtt_select(const struct engine *engine,
					       const struct message *message, uint16_t linkset)
{
	return selector_find(&engine->config->gtt_table, message->msu.domain, linkset,
			     &message->sccp.called);
}

/* Finds the translation that gives the destination, or says why there is none. No action runs. */
enum reason gtt_find(struct engine *engine, struct message *message, uint16_t linkset,
		     const struct translation **translation);

/* Warms the cache for the gtt_find() of each message of a burst. It pays only with large sets. */
void gtt_prefetch(const struct engine *engine, struct message *const *messages, unsigned count);

/* Has the message accounted under the translation that its digits have matched, if it leaves. */
static inline void gtt_account(const struct engine *engine, struct message *message,
			       const struct gtt_set *set, const struct translation *translation,
			       const struct digits *digits)
{
	if (engine->config->measurements.by_translation)
		message->translation =
			ledger_translation(engine->reporter->ledger, set, translation, digits);
}
