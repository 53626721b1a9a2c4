#include "codecs/tcap/tcap.h"

#include "codecs/ss7/mtp3.h"

static bool transaction_id_valid(struct bytes id, bool expected)
{
	return expected ? id.len >= 1 && id.len <= 4 : id.len == 0;
}

bool tcap_has_its_ids(const struct tcap *tcap)
{
	uint32_t type = tcap->message.tag;

	return transaction_id_valid(tcap->otid, type == TCAP_BEGIN || type == TCAP_CONTINUE) &&
	       transaction_id_valid(tcap->dtid, type != TCAP_BEGIN && type != TCAP_UNIDIRECTIONAL);
}

enum tcap_result tcap_parse(struct tcap *tcap, struct bytes in)
{
	struct bytes fields;
	struct ber field;
	uint32_t type;

	if (tcap_is_ansi(in))
		return TCAP_ABSENT;
	if (!ber_read(&in, &tcap->message))
		return TCAP_MALFORMED;
	type = tcap->message.tag;
	if (type != TCAP_BEGIN && type != TCAP_CONTINUE && type != TCAP_END && type != TCAP_ABORT &&
	    type != TCAP_UNIDIRECTIONAL)
		return TCAP_MALFORMED;

	tcap->components = (struct ber){ 0 };
	tcap->otid = NO_BYTES;
	tcap->dtid = NO_BYTES;
	tcap->dialogue = NO_BYTES;
	for (fields = tcap->message.value; fields.len;) {
		if (!ber_read(&fields, &field))
			return TCAP_MALFORMED;
		if (field.tag == TCAP_OTID)
			tcap->otid = field.value;
		else if (field.tag == TCAP_DTID)
			tcap->dtid = field.value;
		else if (field.tag == TCAP_DIALOGUE)
			tcap->dialogue = field.value;
		else if (field.tag == TCAP_COMPONENTS)
			tcap->components = field;
	}
	return tcap_has_its_ids(tcap) ? TCAP_FOUND : TCAP_MALFORMED;
}

static bool parse_invoke(struct tcap_invoke *invoke)
{
	struct bytes fields = invoke->component.value;
	struct ber field;

	if (!ber_read(&fields, &field) || field.tag != BER_INTEGER ||
	    !ber_integer(field.value, &invoke->id) || !ber_read(&fields, &field))
		return false;
	if (field.tag == TCAP_LINKED_ID && !ber_read(&fields, &field))
		return false;
	if (field.tag == BER_OID)
		invoke->opcode = TCAP_GLOBAL_OPCODE;
	else if (field.tag != BER_INTEGER || !ber_integer(field.value, &invoke->opcode))
		return false;
	invoke->parameter = (struct ber){ 0 };
	return fields.len == 0 || ber_read(&fields, &invoke->parameter);
}

enum tcap_result tcap_first_invoke(const struct tcap *tcap, struct tcap_invoke *invoke)
{
	for (struct bytes rest = tcap->components.value; rest.len;) {
		if (!ber_read(&rest, &invoke->component))
			return TCAP_MALFORMED;
		if (invoke->component.tag == TCAP_INVOKE)
			return parse_invoke(invoke) ? TCAP_FOUND : TCAP_MALFORMED;
	}
	return TCAP_ABSENT;
}

enum tcap_result tcap_parse_query(struct tcap_query *query, struct bytes in)
{
	enum tcap_result result = tcap_parse(&query->tcap, in);

	if (result != TCAP_FOUND)
		return result;
	if (query->tcap.message.tag != TCAP_BEGIN)
		return TCAP_ABSENT;
	return tcap_first_invoke(&query->tcap, &query->invoke);
}

enum tcap_result tcap_dialogue_request(const struct tcap *tcap, struct dialogue_request *request)
{
	struct ber outer;
	struct ber field;

	if (!tcap->dialogue.len)
		return TCAP_ABSENT;
	if (!ber_find(tcap->dialogue, BER_EXTERNAL, &outer) ||
	    !ber_find(outer.value, DIALOGUE_ENCODING, &outer) ||
	    !ber_find(outer.value, DIALOGUE_REQUEST, &outer) ||
	    !ber_find(outer.value, DIALOGUE_CONTEXT, &field) ||
	    !ber_find(field.value, BER_OID, &field) || !field.value.len)
		return TCAP_MALFORMED;
	request->context = field.value;
	request->user_information =
		ber_find(outer.value, DIALOGUE_USER_INFORMATION, &field) ? field.value : NO_BYTES;
	return TCAP_FOUND;
}

struct bytes tcap_salvage_otid(struct bytes in)
{
	size_t header = in.len < 2 ? SIZE_MAX : 2U + (in.data[1] & 0x80 ? in.data[1] & 0x7f : 0);
	struct ber otid;

	if (header > in.len || tcap_is_ansi(in))
		return NO_BYTES;
	in = bytes_skip(in, header);
	if (!ber_read(&in, &otid) || otid.tag != TCAP_OTID ||
	    !transaction_id_valid(otid.value, true))
		return NO_BYTES;
	return otid.value;
}

void tcap_replace_fields(struct writer *out, struct bytes whole, const struct tcap_query *query,
			 const struct ber_edit *edits, unsigned count)
{
	const struct ber *const path[] = { &query->tcap.message, &query->tcap.components,
					   &query->invoke.component, &query->invoke.parameter,
					   edits->field };
	uint8_t buffer[MSU_MAX_DATA];
	struct writer parameter = WRITER(buffer);

	if (count == 1) {
		ber_replace(out, whole, path, ARRAY_SIZE(path), edits->value);
		return;
	}
	ber_replace_each(&parameter, query->invoke.parameter.value, edits, count);
	ber_replace(out, whole, path, ARRAY_SIZE(path) - 1, written(&parameter));
	out->failed |= parameter.failed;
}
