/* Taking a message from one ITU domain into another, where each node goes by its alias. */
#pragma once

#include "dataplane/message/context.h"

/*
 * Addresses the message to `to`, which is no alias, and gives each point code in it the value that
 * it has in that domain. The OPC is left to the caller unless the message is `transferred`.
 * Nothing changes if that fails.
 */
enum reason cross_domains(struct engine *engine, struct message *message,
			  const struct destination *to, bool transferred);
