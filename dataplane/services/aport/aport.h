/* A-Port: answers the routing requests for ported IS41 numbers, and relays the rest to their HLR.
 */
#pragma once

#include "dataplane/message/verdict.h"

service_step aport_prepare;

/* Whether a message that is routed on SSN to this node, whatever the SSN, is for the next step. */
bool is_locreq_query(const struct config *config, struct message *message);

/* LOCREQ query response: the LOCREQ is answered whatever the lookup finds, or else returned. */
service_step locreq_prepare_response;
