#include "codecs/tcap/ansi_tcap.h"

#include <string.h>

static bool parse_invoke(struct tcap_invoke *invoke)
{
	struct bytes fields = invoke->component.value;
	struct ber field;

	invoke->id = ANSI_NONE;
	if (!ber_read(&fields, &field))
		return false;
	if (field.tag == ANSI_COMPONENT_IDS) {
		invoke->id = field.value.len ? field.value.data[0] : ANSI_NONE;
		if (!ber_read(&fields, &field))
			return false;
	}
	if (field.tag != ANSI_PRIVATE_OPCODE && field.tag != ANSI_NATIONAL_OPCODE)
		return false;
	invoke->opcode = field.tag == ANSI_PRIVATE_OPCODE && field.value.len == 2
				 ? load_be16(field.value.data)
				 : ANSI_NONE;
	invoke->parameter = (struct ber){ 0 };
	return fields.len == 0 || ber_read(&fields, &invoke->parameter);
}

enum tcap_result ansi_tcap_parse_query(struct tcap_query *query, struct bytes in)
{
	struct tcap *tcap = &query->tcap;
	struct ber id;

	query->invoke.opcode = ANSI_NONE;
	if (!tcap_is_ansi(in))
		return TCAP_ABSENT;
	if (!ber_read(&in, &tcap->message))
		return TCAP_MALFORMED;
	if (tcap->message.tag != ANSI_QUERY_WITH_PERMISSION)
		return TCAP_ABSENT;
	in = tcap->message.value;
	if (!ber_read(&in, &id) || id.tag != ANSI_TRANSACTION_ID || id.value.len != ANSI_ID_SIZE)
		return TCAP_MALFORMED;
	tcap->otid = id.value;
	if (!ber_find(in, ANSI_COMPONENTS, &tcap->components))
		return ber_well_formed(in) ? TCAP_ABSENT : TCAP_MALFORMED;
	if (!ber_find(tcap->components.value, ANSI_INVOKE_LAST, &query->invoke.component))
		return ber_well_formed(tcap->components.value) ? TCAP_ABSENT : TCAP_MALFORMED;
	return parse_invoke(&query->invoke) ? TCAP_FOUND : TCAP_MALFORMED;
}

bool ansi_tcap_parameters_sound(const struct tcap_query *query)
{
	const struct ber *parameters = &query->invoke.parameter;

	return (parameters->tag == ANSI_PARAMETER_SET || parameters->tag == BER_SEQUENCE) &&
	       ber_well_formed(parameters->value) && ber_well_formed(query->invoke.component.value);
}

bool ansi_tcap_names_operation(struct bytes in, uint16_t opcode)
{
	const uint8_t element[] = { ANSI_PRIVATE_OPCODE, 2, opcode >> 8, (uint8_t)opcode };

	return in.len && in.data[0] == ANSI_QUERY_WITH_PERMISSION &&
	       memmem(in.data, in.len, element, sizeof(element));
}

static void put_response(struct writer *out, const struct tcap_query *query, int opcode,
			 struct bytes parameters)
{
	bool invokes = opcode != ANSI_NONE;
	uint8_t theirs = (uint8_t)query->invoke.id;
	size_t opened[4] = { ber_open(out, ANSI_RESPONSE) };

	ber_put(out, ANSI_TRANSACTION_ID, query->tcap.otid);
	opened[1] = ber_open(out, ANSI_COMPONENTS);
	opened[2] = ber_open(out, invokes ? ANSI_INVOKE_LAST : ANSI_RETURN_RESULT_LAST);
	opened[3] = ber_open(out, ANSI_COMPONENT_IDS);
	if (invokes)
		put_u8(out, theirs + 1);
	if (query->invoke.id != ANSI_NONE)
		put_u8(out, theirs);
	ber_close(out, opened[3]);
	if (invokes)
		ber_put(out, ANSI_PRIVATE_OPCODE, BYTES(opcode >> 8, (uint8_t)opcode));
	ber_put(out, invokes ? BER_SEQUENCE : ANSI_PARAMETER_SET, parameters);
	ber_close_all(out, opened, 3);
}

void ansi_tcap_put_result(struct writer *out, const struct tcap_query *query,
			  struct bytes parameters)
{
	put_response(out, query, ANSI_NONE, parameters);
}

void ansi_tcap_put_invoke(struct writer *out, const struct tcap_query *query, uint16_t opcode,
			  struct bytes parameters)
{
	put_response(out, query, opcode, parameters);
}

void ansi_tcap_put_error(struct writer *out, const struct tcap_query *query, uint8_t error)
{
	uint8_t theirs = (uint8_t)query->invoke.id;
	size_t opened[3] = { ber_open(out, ANSI_RESPONSE) };

	ber_put(out, ANSI_TRANSACTION_ID, query->tcap.otid);
	opened[1] = ber_open(out, ANSI_COMPONENTS);
	opened[2] = ber_open(out, ANSI_RETURN_ERROR);
	ber_put(out, ANSI_COMPONENT_IDS, (struct bytes){ &theirs, query->invoke.id != ANSI_NONE });
	ber_put(out, ANSI_PRIVATE_ERROR, BYTES(error));
	ber_put(out, ANSI_PARAMETER_SET, NO_BYTES);
	ber_close_all(out, opened, ARRAY_SIZE(opened));
}
