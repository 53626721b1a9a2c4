/* Gives an SCCP message to the management, subsystem or service that it is for. */
#pragma once

#include "dataplane/message/verdict.h"

/* Runs the first step of that service. One that is offline has its messages rerouted. */
struct verdict sccp_dispatch(struct engine *engine, struct message *message);

/*
 * For a configuration with chains, after the service's last step: carries out the actions of the
 * translation that the verdict lets the message fall through to.
 */
struct verdict sccp_judge(struct engine *engine, struct message *message, struct verdict verdict);

/* Whether its screen or its translation can make nothing of a single segment. */
bool sccp_must_be_whole(const struct engine *engine, const struct message *message);
