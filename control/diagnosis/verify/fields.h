/* Compares a message of the captured node with sigport's, field by field. */
#pragma once

#include "config/model/config.h"
#include "control/diagnosis/verify/differences.h"
#include "control/diagnosis/verify/sighting.h"

/* What sigport might as well have done: sent it to `theirs`, where it has chosen `ours`. */
struct other_member {
	const struct set_member *theirs; /* NULL if it could not */
	const struct set_member *ours;
};

/* Either may be NULL, for a node that sent nothing. `ours` belongs to the exchange. */
void compare_messages(struct differences *differences, const struct config *config,
		      const struct exchange *exchange, const struct sighting *const sent[SIDES],
		      struct other_member member);
