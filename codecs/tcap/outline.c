#include "codecs/tcap/outline.h"

#include "codecs/tcap/ansi_tcap.h"

#define ARC_GOES_ON 0x80
#define REPLY_REQUIRED 0x8000 /* in a national operation's family */

/* One octet counts as unsigned, as the vendors that use negative opcodes write them. */
static bool read_itu_opcode(const struct ber *field, struct outline_component *component)
{
	int64_t *opcode = &component->invoke.opcode;

	*opcode = TCAP_GLOBAL_OPCODE;
	if (field->tag != BER_OID &&
	    (field->tag != BER_INTEGER || !ber_integer(field->value, opcode)))
		return false;
	component->code =
		*opcode >= INT8_MIN && *opcode <= UINT8_MAX ? (uint8_t)*opcode : OPERATION_GLOBAL;
	return true;
}

/* The parameter, if there is one, is the last of the fields. */
static bool read_parameter(struct bytes fields, struct tcap_invoke *invoke)
{
	return !fields.len || (ber_read(&fields, &invoke->parameter) && !fields.len);
}

static bool read_itu_component(struct outline_component *component)
{
	struct tcap_invoke *invoke = &component->invoke;
	struct bytes fields = invoke->component.value;
	uint32_t type = invoke->component.tag;
	struct ber field;

	if (type == TCAP_RETURN_ERROR || type == TCAP_REJECT)
		return ber_well_formed(fields);
	if ((type != TCAP_INVOKE && type != TCAP_RETURN_RESULT &&
	     type != TCAP_RETURN_RESULT_NOT_LAST) ||
	    !ber_read(&fields, &field) || field.tag != BER_INTEGER ||
	    !ber_integer(field.value, &invoke->id))
		return false;
	if (type != TCAP_INVOKE) {
		if (!fields.len)
			return true;
		if (!ber_read(&fields, &field) || field.tag != BER_SEQUENCE || fields.len)
			return false;
		fields = field.value;
	}
	if (!ber_read(&fields, &field) ||
	    (type == TCAP_INVOKE && field.tag == TCAP_LINKED_ID && !ber_read(&fields, &field)))
		return false;
	return read_itu_opcode(&field, component) && read_parameter(fields, invoke);
}

static bool read_ansi_component(struct outline_component *component)
{
	struct tcap_invoke *invoke = &component->invoke;
	struct bytes fields = invoke->component.value;
	uint32_t type = invoke->component.tag;
	struct ber field;
	uint16_t opcode;

	invoke->id = invoke->opcode = ANSI_NONE;
	if (!component_is_invoke(component))
		return type >= ANSI_RETURN_RESULT_LAST && type <= ANSI_RETURN_RESULT_NOT_LAST &&
		       ber_well_formed(fields);
	if (!ber_read(&fields, &field))
		return false;
	if (field.tag == ANSI_COMPONENT_IDS) {
		invoke->id = field.value.len ? field.value.data[0] : ANSI_NONE;
		if (!ber_read(&fields, &field))
			return false;
	}
	if ((field.tag != ANSI_PRIVATE_OPCODE && field.tag != ANSI_NATIONAL_OPCODE) ||
	    field.value.len != sizeof(opcode))
		return false;
	opcode = load_be16(field.value.data);
	if (field.tag == ANSI_PRIVATE_OPCODE)
		invoke->opcode = opcode;
	else
		opcode &= ~REPLY_REQUIRED;
	component->code = OPERATION_ANSI | opcode;
	return read_parameter(fields, invoke);
}

/* Takes the next field if it has this tag. */
static struct ber take_field(struct bytes *fields, uint32_t tag)
{
	struct bytes rest = *fields;
	struct ber field;

	if (!rest.len || rest.data[0] != tag || !ber_read(&rest, &field))
		return (struct ber){ .value = NO_BYTES };
	*fields = rest;
	return field;
}

/* Q.773 4.2.1 gives the order of the fields. */
static bool read_itu_transaction(struct tcap *tcap)
{
	struct bytes fields = tcap->message.value;
	uint32_t type = tcap->message.tag;

	tcap->otid = take_field(&fields, TCAP_OTID).value;
	tcap->dtid = take_field(&fields, TCAP_DTID).value;
	tcap->dialogue = take_field(&fields, TCAP_DIALOGUE).value;
	tcap->components = take_field(&fields, TCAP_COMPONENTS);
	if (type == TCAP_ABORT)
		take_field(&fields, TCAP_P_ABORT_CAUSE);
	return (type == TCAP_BEGIN || type == TCAP_CONTINUE || type == TCAP_END ||
		type == TCAP_ABORT || type == TCAP_UNIDIRECTIONAL) &&
	       !fields.len && tcap_has_its_ids(tcap);
}

/* One field holds the originating ID and then the responding one, as far as there are any. */
static bool read_ansi_transaction(struct tcap *tcap)
{
	struct bytes fields = tcap->message.value;
	uint32_t type = tcap->message.tag;
	struct ber ids = take_field(&fields, ANSI_TRANSACTION_ID);
	bool is_query = type == ANSI_QUERY_WITH_PERMISSION || type == ANSI_QUERY_WITHOUT_PERMISSION;
	bool converses = type == ANSI_CONVERSATION_WITH_PERMISSION ||
			 type == ANSI_CONVERSATION_WITHOUT_PERMISSION;
	size_t own = is_query || converses ? ANSI_ID_SIZE : 0;
	size_t other = converses || type == ANSI_RESPONSE || type == ANSI_ABORT ? ANSI_ID_SIZE : 0;

	if (!ids.tag || ids.value.len != own + other ||
	    (!own && !other && type != ANSI_UNIDIRECTIONAL))
		return false;
	tcap->otid = bytes_slice(ids.value, 0, own);
	tcap->dtid = bytes_skip(ids.value, own);
	tcap->dialogue = take_field(&fields, ANSI_DIALOGUE).value;
	tcap->components = take_field(&fields, ANSI_COMPONENTS);
	if (type == ANSI_ABORT && fields.len && !ber_read(&fields, &ids))
		return false;
	return !fields.len;
}

/* Some stacks pad the data. */
static bool is_all_zeros(struct bytes rest)
{
	while (rest.len && !rest.data[0])
		rest = bytes_skip(rest, 1);
	return !rest.len;
}

static bool read_outline(struct tcap_outline *outline, struct bytes in)
{
	bool ansi = tcap_is_ansi(in);
	unsigned count = 0;

	if (!ber_read(&in, &outline->tcap.message) || !is_all_zeros(in) ||
	    !(ansi ? read_ansi_transaction : read_itu_transaction)(&outline->tcap))
		return false;
	for (struct bytes rest = outline->tcap.components.value; rest.len; count++) {
		struct outline_component *component = &outline->components[count];

		if (count == OUTLINE_MAX_COMPONENTS ||
		    !ber_read(&rest, &component->invoke.component))
			return false;
		component->code = OPERATION_NONE;
		component->invoke.parameter = (struct ber){ 0 };
		if (!(ansi ? read_ansi_component : read_itu_component)(component))
			return false;
	}
	if (!count)
		outline->components[0] = (struct outline_component){ .code = OPERATION_NONE };
	outline->count = (uint8_t)MAX_OF(count, 1);
	return true;
}

void tcap_outline_blank(struct tcap_outline *outline, struct bytes in, enum operation_code code)
{
	outline->whole = in;
	outline->tcap = (struct tcap){ .otid = NO_BYTES, .dtid = NO_BYTES, .dialogue = NO_BYTES };
	outline->is_sound = false;
	outline->count = 1;
	outline->components[0] = (struct outline_component){ .code = code };
}

FAST_PATH OUT_OF_LINE void tcap_outline(struct tcap_outline *outline, struct bytes in)
{
	outline->whole = in;
	outline->is_sound = read_outline(outline, in);
	if (!outline->is_sound)
		tcap_outline_blank(outline, in, OPERATION_UNDECODABLE);
}

/* Narrows `in` to the value of its one element with this tag. No tag of a dialogue has two octets.
 */
static bool enter_only(struct bytes *in, uint32_t tag)
{
	unsigned found = 0;
	struct ber field;

	for (struct bytes rest = *in; rest.len;) {
		if (!ber_read(&rest, &field) || field.tag > UINT8_MAX)
			return false;
		if (field.tag == tag && !found++)
			*in = field.value;
	}
	return found == 1;
}

/* X.690 8.19.2: no arc begins with an empty octet, and the last one ends. */
static bool is_shortest_identifier(struct bytes arcs)
{
	bool begins = true;

	for (size_t i = 0; i < arcs.len; i++) {
		if (begins && arcs.data[i] == ARC_GOES_ON)
			return false;
		begins = !(arcs.data[i] & ARC_GOES_ON);
	}
	return arcs.len && begins;
}

enum tcap_result tcap_outline_context(const struct tcap_outline *outline, struct bytes *context)
{
	uint32_t type = outline->tcap.message.tag;
	struct bytes in = outline->tcap.dialogue;
	struct ber pdu;

	if (!in.len || tcap_is_ansi(outline->whole))
		return TCAP_ABSENT;
	if (!enter_only(&in, BER_EXTERNAL) || !enter_only(&in, DIALOGUE_ENCODING))
		return type == TCAP_ABORT ? TCAP_ABSENT : TCAP_MALFORMED;
	if (!ber_read(&in, &pdu) || in.len || (type == TCAP_BEGIN && pdu.tag != DIALOGUE_REQUEST))
		return TCAP_MALFORMED;
	if (pdu.tag != DIALOGUE_REQUEST && pdu.tag != DIALOGUE_RESPONSE)
		return TCAP_ABSENT;
	in = pdu.value;
	if (!enter_only(&in, DIALOGUE_CONTEXT) || !enter_only(&in, BER_OID) ||
	    !is_shortest_identifier(in))
		return TCAP_MALFORMED;
	*context = in;
	return TCAP_FOUND;
}

bool component_is_invoke(const struct outline_component *component)
{
	uint32_t type = component->invoke.component.tag;

	return type == TCAP_INVOKE || type == ANSI_INVOKE_LAST || type == ANSI_INVOKE_NOT_LAST;
}

OUT_OF_LINE enum tcap_result tcap_outline_query(const struct tcap_outline *outline,
						struct tcap_query *query)
{
	uint32_t type = outline->tcap.message.tag;

	query->tcap = outline->tcap;
	if (type != TCAP_BEGIN && type != ANSI_QUERY_WITH_PERMISSION)
		return TCAP_ABSENT;
	for (unsigned i = 0; i < outline->count; i++) {
		const struct tcap_invoke *invoke = &outline->components[i].invoke;

		if (invoke->component.tag == TCAP_INVOKE ||
		    invoke->component.tag == ANSI_INVOKE_LAST) {
			query->invoke = *invoke;
			return TCAP_FOUND;
		}
	}
	return TCAP_ABSENT;
}
