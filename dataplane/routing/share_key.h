/* What of a message decides which member of a mated set gets it. */
#pragma once

#include "dataplane/message/context.h"

struct share_key {
	uint64_t value;
	const struct set_member *owner; /* the member whose transaction it continues, or NULL */
};

/* For a set that does not share by turn. Both nodes of a mated pair get the same key. */
struct share_key share_key_of(struct message *message, const struct mated_set *set);
