/* Message discrimination and routing by point code (Q.704 2.3 and 2.4). */
#pragma once

#include "dataplane/message/context.h"

/* How a destination can be reached now. */
struct reach {
	enum route_state state;
	uint16_t routes; /* bit i: its route i takes traffic */
};

enum rank mtp_rank(const struct network_status *status, const struct destination *destination,
		   uint32_t route);
struct reach mtp_reach(const struct network_status *status, const struct destination *destination);

/* Chooses the linkset to a destination that is no alias, or says why there is none. */
enum reason mtp_choose_linkset(const struct network_status *status,
			       const struct destination *destination, uint8_t sls,
			       uint16_t *linkset);

/* Whether a message sent now could overtake an earlier one with its SLS on another route. */
bool mtp_must_wait(const struct network_status *status, const struct destination *destination,
		   uint8_t sls, usec_t now);

/* The OPC for a message on a linkset: one of the node's own becomes the one that is known there. */
uint32_t mtp_origin_on(const struct config *config, struct point_code origin, uint16_t linkset);

static inline bool mtp_is_own(const struct config *config, struct point_code pc)
{
	const struct destination *destination = config_destination(config, pc);

	return destination && destination->kind != DESTINATION_REMOTE;
}

/*
 * Sets the message's egress, or says why there is none. `destination` is that of its DPC, or NULL.
 * A message for an alias crosses into the true destination's domain.
 */
enum reason mtp_route(struct engine *engine, struct message *message,
		      const struct destination *destination);

/* Sends on a message that is for another node, with its label as it came, and sets its outcome. */
void mtp_transfer(struct engine *engine, struct message *message, enum outcome outcome);

/* True if the message is to be decoded as SCCP. Any other is screened, routed or discarded here. */
bool mtp_receive(struct engine *engine, struct message *message);
