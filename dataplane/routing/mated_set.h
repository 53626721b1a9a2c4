/* Chooses where a translation leads, among the nodes and subsystems that are available. */
#pragma once

#include "dataplane/message/context.h"

/* Sets `member`, or says why none can take the message. */
enum reason choose_member(struct engine *engine, struct message *message,
			  const struct target *target, const struct set_member **member);
