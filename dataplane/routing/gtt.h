/* Global title translation (Q.714 2.4). */
#pragma once

#include "dataplane/message/context.h"

/* Finds the translation of the called address, or says why there is none. */
enum reason gtt_find(struct engine *engine, struct message *message,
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
