/*
 * Tells whether the captured node received a message or sent it. The label tells, unless the
 * message only passes through. Then the IP addresses tell, once they are known; and until then, of
 * two messages that are alike the first came in and the second went out.
 */
#pragma once

#include "config/model/config.h"
#include "control/diagnosis/capture/capture_reader.h"
#include "control/diagnosis/verify/traits.h"
#include "dataplane/support/clock.h"

enum direction {
	DIRECTION_IN,
	DIRECTION_GUESSED_IN, /* nothing tells, and it is the first of its kind */
	DIRECTION_OUT,
	DIRECTION_PAST, /* it is between other nodes */
};

struct compass;

/* `node` has the captured node's addresses, each with a port or 0. If it is empty they are learnt.
 */
struct compass *compass_create(const struct config *config, endpoint_list node, usec_t window);
void compass_free(struct compass *compass);

/* Only the node puts an alias there, as it sends a message into another domain. */
static inline bool comes_from_alias(const struct config *config, const struct msu *msu)
{
	const struct destination *origin = config_destination(config, msu_opc(msu));

	return origin && origin->alias_of;
}

/* Call it for each message, in order. `now` never goes back. */
enum direction compass_read(struct compass *compass, const struct captured *captured,
			    const struct msu *msu, const struct traits *traits, usec_t now);
