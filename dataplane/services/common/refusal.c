/* What a subsystem of this node does with a query that is faulty (Q.774 3.2.2.2 and 3.3.4). */
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/common/answer.h"

SELDOM struct verdict reject_query(struct engine *engine, struct message *message,
				   const struct tcap_query *query, enum reject_problem problem,
				   enum reason reason)
{
	bool has_id = problem >= REJECT_UNRECOGNIZED_OPERATION;
	struct tcap_component reject = { TCAP_REJECT, has_id ? query->invoke.id : TCAP_NO_INVOKE_ID,
					 problem, NO_BYTES };

	TRACE(message, "answer", "{}", "Reject");
	return blaming(reason, answer_query(engine, message, &query->tcap, reject, NULL, reason));
}

/* With no transaction ID, there is nobody to abort to. */
static struct verdict abort_transaction(struct engine *engine, struct message *message,
					enum tcap_result parsed)
{
	struct bytes data = message_data(message);
	struct bytes otid = tcap_salvage_otid(data);
	uint8_t buffer[ANSWER_MAX];
	struct writer out = WRITER(buffer);

	if (!otid.len)
		return send_back(REASON_QUERY_BAD_TRANSACTION);
	tcap_put_abort(&out, otid,
		       parsed == TCAP_FOUND ? ABORT_UNRECOGNIZED_TRANSACTION
		       : data.data[0] == TCAP_BEGIN || data.data[0] == TCAP_CONTINUE
			       ? ABORT_BADLY_FORMATTED
			       : ABORT_UNRECOGNIZED_MESSAGE_TYPE);
	TRACE(message, "answer", "{}", "P-Abort");
	return blaming(REASON_QUERY_BAD_TRANSACTION,
		       sccp_respond(engine, message, &out, SWAPPED, REASON_QUERY_BAD_TRANSACTION));
}

/* Writes a U-Abort, and says why; or says that none is due. */
static enum reason check_dialogue(struct writer *out, const struct tcap *tcap, struct bytes context)
{
	struct dialogue_request request;
	enum tcap_result result = tcap_dialogue_request(tcap, &request);

	if (result == TCAP_MALFORMED) {
		tcap_put_user_abort(out, tcap, true);
		return REASON_QUERY_BAD_DIALOGUE;
	}
	if (result == TCAP_FOUND && context.len && !bytes_equal(request.context, context)) {
		tcap_put_refusal(out, tcap, context);
		return REASON_QUERY_BAD_DIALOGUE;
	}
	if (!tcap->components.value.len) {
		tcap_put_user_abort(out, tcap, false);
		return REASON_QUERY_BAD_COMPONENT;
	}
	return REASON_NONE;
}

bool accept_query(struct engine *engine, struct message *message, struct tcap_query *query,
		  int64_t opcode, struct bytes context, struct verdict *refusal)
{
	enum tcap_result result = message_transaction(message, &query->tcap);
	const struct ber *argument = &query->invoke.parameter;
	uint8_t buffer[ANSWER_MAX];
	struct writer user_abort = WRITER(buffer);
	enum reason problem;

	query->invoke.opcode = TCAP_GLOBAL_OPCODE;
	if (result != TCAP_FOUND || query->tcap.message.tag != TCAP_BEGIN) {
		*refusal = abort_transaction(engine, message, result);
		return false;
	}
	problem = check_dialogue(&user_abort, &query->tcap, context);
	if (problem) {
		TRACE(message, "answer", "{}", "U-Abort");
		*refusal = blaming(problem,
				   sccp_respond(engine, message, &user_abort, SWAPPED, problem));
		return false;
	}
	result = tcap_first_invoke(&query->tcap, &query->invoke);
	if (result != TCAP_FOUND)
		*refusal = reject_query(engine, message, query,
					result == TCAP_ABSENT ? REJECT_UNRECOGNIZED_COMPONENT
							      : REJECT_BADLY_STRUCTURED_COMPONENT,
					REASON_QUERY_BAD_COMPONENT);
	else if (query->invoke.opcode != opcode)
		*refusal = reject_query(engine, message, query, REJECT_UNRECOGNIZED_OPERATION,
					REASON_QUERY_OTHER_OPERATION);
	else if (argument->tag != BER_SEQUENCE || !ber_well_formed(argument->value))
		*refusal = reject_query(engine, message, query, REJECT_MISTYPED_PARAMETER,
					REASON_QUERY_BAD_COMPONENT);
	else
		return true;
	return false;
}
