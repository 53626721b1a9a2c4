/* Replaces the translation type of the called title, as the map of a message's linkset says. */
#pragma once

#include "dataplane/message/context.h"

/* Both are only for a configuration that has maps. This one comes before all else reads `msu`. */
void tt_map_incoming(struct engine *engine, struct message *message);

/* For a message that has its outcome and has been fitted. It maps every segment and copy. */
void tt_map_outgoing(struct engine *engine, struct message *message);
