#include "dataplane/message/message_tcap.h"

static SELDOM void trace_component(struct message *message, unsigned number, uint32_t code)
{
	if (code >= OPERATION_ANSI)
		TRACE(message, "tcap", "component {} has family {} and opcode {}", number,
		      code >> 8 & 0xff, code & 0xff);
	else if (code < OPERATION_NONE)
		TRACE(message, "tcap", "component {} has opcode {}", number, code);
	else if (code == OPERATION_GLOBAL)
		TRACE(message, "tcap", "component {} has a global opcode", number);
	else if (number == 1)
		TRACE(message, "tcap", "{}",
		      code == OPERATION_NONE ? "it begins with no operation"
					     : "it cannot be decoded");
}

OUT_OF_LINE void message_decode_tcap(struct message *message)
{
	struct tcap_outline *outline = &message->outline;
	const struct sccp *sccp = &message->sccp;

	if (sccp_is_service(sccp->type) ||
	    (sccp->called.ssn == SSN_MANAGEMENT && sccp->called.route_on_ssn))
		tcap_outline_blank(outline, message_data(message), OPERATION_NONE);
	else if (sccp->segmented)
		tcap_outline_blank(outline, message_data(message), OPERATION_UNDECODABLE);
	else
		tcap_outline(outline, message_data(message));
	message->tcap_state = TCAP_DECODED;
	for (unsigned i = 0; IS_TRACED(message) && i < outline->count; i++)
		trace_component(message, i + 1, outline->components[i].code);
}

/* A service is less strict, and says itself what is wrong with a message that is not sound. */
OUT_OF_LINE const struct tcap_outline *message_shared_tcap(struct message *message, bool ansi)
{
	const struct tcap_outline *outline = message_tcap(message);

	return outline->is_sound && outline->whole.data == message_data(message).data &&
			       tcap_is_ansi(outline->whole) == ansi
		       ? outline
		       : NULL;
}
