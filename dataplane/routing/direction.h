/* Tells what the node sends back from what it sends on. Both are translated by the same tables. */
#pragma once

#include "dataplane/message/message.h"

static inline bool same_party(const struct sccp_address *a, const struct sccp_address *b)
{
	return a->ssn == b->ssn && digits_equal(a->digits, b->digits);
}

/* Whether the message, before its translation, is a return or an answer to the one that came. */
static inline bool message_goes_back(const struct message *message)
{
	struct sccp came;

	if (!message->edited ||
	    sccp_parse(&came, message->received.domain, message->received.data) != SCCP_PARSED)
		return false;
	return sccp_is_service(message->sccp.type) != sccp_is_service(came.type) ||
	       (same_party(&message->sccp.called, &came.calling) &&
		!same_party(&came.called, &came.calling));
}
