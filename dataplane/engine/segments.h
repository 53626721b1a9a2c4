/* Decides which segments are reassembled, and what becomes of those that cannot be. */
#pragma once

#include "dataplane/message/verdict.h"

/*
 * sccp_dispatch() for a segment. The segment that completes a message becomes that whole message.
 * One that is to wait gets a verdict with REASON_SEGMENT_HELD.
 */
struct verdict segment_dispatch(struct engine *engine, struct message *message);

/* The same for a segment whose reassembly has been given up. */
struct verdict segment_dispatch_alone(struct engine *engine, struct message *message,
				      enum reason why);

/* The linkset that a segment came by, unless a reload has removed it. */
struct link_id segment_ingress(const struct config *config, const struct held_segment *held);
