/* Sends something back to the sender of an SCCP message: an answer, or the message itself. */
#pragma once

#include "dataplane/message/verdict.h"

/* An address that is NULL is that of the query, swapped. */
struct reply_addresses {
	const struct sccp_address *called;
	const struct sccp_address *calling;
};

#define SWAPPED ((struct reply_addresses){ NULL, NULL })

/* Answers with what `data` holds. If that cannot be sent, the verdict returns or discards the
 * query. */
struct verdict sccp_respond(struct engine *engine, struct message *message,
			    const struct writer *data, struct reply_addresses addresses,
			    enum reason reason);

/* Routes the message, whose data is now a whole answer. */
struct verdict sccp_send_reply(struct engine *engine, struct message *message, enum reason reason);

/* Message return (Q.714 4.2). It settles the message's outcome. */
void sccp_return_or_discard(struct engine *engine, struct message *message, enum reason reason);

/* Makes it a service message and routes that, whether or not it asks. False if that cannot be done.
 */
bool sccp_refuse(struct engine *engine, struct message *message, enum sccp_cause cause);
