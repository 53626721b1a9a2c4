/*
 * The TCAP of a message, decoded once for all who ask. Where only a service reads it, as in most
 * configurations, that service decodes just what it needs, into its own state.
 */
#pragma once

#include "codecs/tcap/ansi_tcap.h"
#include "dataplane/message/message.h"

void message_decode_tcap(struct message *message);

/*
 * It stays that of the message as it came, whatever a service does to the data afterwards. SCCP's
 * own messages name no operation, and a segment is undecodable.
 */
static inline const struct tcap_outline *message_tcap(struct message *message)
{
	if (message->tcap_state != TCAP_DECODED)
		message_decode_tcap(message);
	return &message->outline;
}

/* The outline, if it is shared and can stand in for a decoding of the present data; or NULL. */
const struct tcap_outline *message_shared_tcap(struct message *message, bool ansi);

/* The next three stand for tcap_parse(), tcap_parse_query() and ansi_tcap_parse_query(). */
static inline enum tcap_result message_transaction(struct message *message, struct tcap *tcap)
{
	if (!UNLIKELY(message->tcap_state && message_shared_tcap(message, false)))
		return tcap_parse(tcap, message_data(message));
	*tcap = message->outline.tcap;
	return TCAP_FOUND;
}

static inline enum tcap_result message_query(struct message *message, struct tcap_query *query)
{
	return UNLIKELY(message->tcap_state && message_shared_tcap(message, false))
		       ? tcap_outline_query(&message->outline, query)
		       : tcap_parse_query(query, message_data(message));
}

static inline enum tcap_result message_ansi_query(struct message *message, struct tcap_query *query)
{
	query->invoke.opcode = ANSI_NONE;
	return UNLIKELY(message->tcap_state && message_shared_tcap(message, true))
		       ? tcap_outline_query(&message->outline, query)
		       : ansi_tcap_parse_query(query, message_data(message));
}
