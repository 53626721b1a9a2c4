#include "codecs/tcap/tcap_reply.h"

/* Q.773 4.2.1 and 4.2.3 */
enum {
	ABORT_SOURCE = 0x80,
	RESPONSE_RESULT = 0xa2,
	RESPONSE_DIAGNOSTIC = 0xa3,
	DIAGNOSTIC_OF_USER = 0xa1,
	RESULT_ACCEPTED = 0,
	RESULT_REJECTED = 1,
	DIAGNOSTIC_NONE = 0,
	DIAGNOSTIC_CONTEXT_NOT_SUPPORTED = 2,
};

void tcap_open_dialogue(struct writer *out, size_t *opened, enum dialogue_tag kind)
{
	opened[0] = ber_open(out, TCAP_DIALOGUE);
	opened[1] = ber_open(out, BER_EXTERNAL);
	ber_put(out, BER_OID, DIALOGUE_SYNTAX);
	opened[2] = ber_open(out, DIALOGUE_ENCODING);
	opened[3] = ber_open(out, kind);
}

static void put_response(struct writer *out, struct bytes context, uint8_t result,
			 uint8_t diagnostic)
{
	size_t opened[DIALOGUE_DEPTH];
	size_t name;

	tcap_open_dialogue(out, opened, DIALOGUE_RESPONSE);
	ber_put(out, DIALOGUE_VERSION, DIALOGUE_VERSION_1);
	name = ber_open(out, DIALOGUE_CONTEXT);
	ber_put(out, BER_OID, context);
	ber_close(out, name);
	ber_put(out, RESPONSE_RESULT, BYTES(BER_INTEGER, 1, result));
	ber_put(out, RESPONSE_DIAGNOSTIC, BYTES(DIAGNOSTIC_OF_USER, 3, BER_INTEGER, 1, diagnostic));
	ber_close_all(out, opened, DIALOGUE_DEPTH);
}

static void put_component(struct writer *out, const struct tcap_component *component)
{
	size_t opened[3] = { ber_open(out, TCAP_COMPONENTS) };
	unsigned depth = 1;

	opened[depth++] = ber_open(out, component->type);
	if (component->id == TCAP_NO_INVOKE_ID)
		ber_put(out, BER_NULL, NO_BYTES);
	else
		ber_put_integer(out, BER_INTEGER, component->id);
	if (component->type == TCAP_RETURN_RESULT)
		opened[depth++] = ber_open(out, BER_SEQUENCE);
	if (component->type == TCAP_REJECT)
		ber_put_integer(out, (uint32_t)component->code >> 8, component->code & 0xff);
	else
		ber_put_integer(out, BER_INTEGER, component->code);
	put_bytes(out, component->parameter);
	ber_close_all(out, opened, depth);
}

static size_t open_answer(struct writer *out, enum tcap_tag type, struct bytes otid)
{
	size_t opened = ber_open(out, type);

	ber_put(out, TCAP_DTID, otid);
	return opened;
}

void tcap_put_end(struct writer *out, const struct tcap *query,
		  const struct tcap_component *component)
{
	size_t opened = open_answer(out, TCAP_END, query->otid);
	struct dialogue_request request;

	if (tcap_dialogue_request(query, &request) == TCAP_FOUND)
		put_response(out, request.context, RESULT_ACCEPTED, DIAGNOSTIC_NONE);
	put_component(out, component);
	ber_close(out, opened);
}

void tcap_put_abort(struct writer *out, struct bytes otid, enum abort_cause cause)
{
	size_t opened = open_answer(out, TCAP_ABORT, otid);

	ber_put_integer(out, TCAP_P_ABORT_CAUSE, cause);
	ber_close(out, opened);
}

void tcap_put_user_abort(struct writer *out, const struct tcap *query, bool by_provider)
{
	size_t opened[1 + DIALOGUE_DEPTH] = { open_answer(out, TCAP_ABORT, query->otid) };

	if (query->dialogue.len) {
		tcap_open_dialogue(out, opened + 1, DIALOGUE_ABORT);
		ber_put_integer(out, ABORT_SOURCE, by_provider);
	}
	ber_close_all(out, opened, query->dialogue.len ? ARRAY_SIZE(opened) : 1);
}

void tcap_put_refusal(struct writer *out, const struct tcap *query, struct bytes context)
{
	size_t opened = open_answer(out, TCAP_ABORT, query->otid);

	put_response(out, context, RESULT_REJECTED, DIAGNOSTIC_CONTEXT_NOT_SUPPORTED);
	ber_close(out, opened);
}
