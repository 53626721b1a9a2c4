/* What a translation, or a service in its place, does to a message (Q.714 2.4.5). */
#pragma once

#include "dataplane/message/context.h"

/* Changes the addresses and the label as the target says, and routes the message. */
enum reason gtt_apply(struct engine *engine, struct message *message, const struct target *target);

/* Replaces the called or the calling address. False, and nothing changed, if it does not fit. */
bool gtt_set_address(struct engine *engine, struct message *message, enum sccp_part part,
		     const struct sccp_address *address);

/* The same for a change to the called global title. */
bool gtt_change_title(struct engine *engine, struct message *message,
		      const struct title_change *change);
