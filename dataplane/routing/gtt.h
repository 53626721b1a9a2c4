/* Global title translation (Q.714 2.4). */
#pragma once

#include "dataplane/message/context.h"

/* Finds the translation of the called address, or says why there is none. */
enum reason gtt_find(struct engine *engine, struct message *message,
		     const struct translation **translation);

/* Warms the cache for the gtt_find() of each message of a burst. It pays only with large sets. */
void gtt_prefetch(const struct engine *engine, struct message *const *messages, unsigned count);
