#include "codecs/tcap/map_identity.h"

#define UNWRAP(...) __VA_ARGS__
#define AS_LAYOUT(id, name, opcode, context, first, last, imsi, msisdn)                            \
	{ context, first, last, { UNWRAP imsi }, { UNWRAP msisdn } },
#define AS_CASE(id, name, opcode, ...)                                                             \
	case opcode:                                                                               \
		return HLR_##id;

static const struct layout {
	uint8_t context;
	uint8_t first_version;
	uint8_t last_version;
	uint8_t imsi[2];
	uint8_t msisdn[2];
} layouts[] = { HLR_OPERATIONS(AS_LAYOUT) BASIC_HLR_OPERATIONS(AS_LAYOUT) };

enum hlr_operation hlr_operation_of(int64_t opcode)
{
	switch (opcode) {
		HLR_OPERATIONS(AS_CASE)
		BASIC_HLR_OPERATIONS(AS_CASE)
	default:
		return HLR_OTHER;
	}
}

/* An argument that is an octet string is the identity, as in SendAuthenticationInfo version 2. */
static bool follow(const struct ber *argument, const uint8_t path[2], struct ber *field)
{
	struct bytes fields = argument->value;

	*field = *argument;
	if (!path[0] || argument->tag == BER_OCTET_STRING)
		return path[0];
	if (path[0] == FIRST_FIELD)
		return ber_read(&fields, field) && field->tag == BER_OCTET_STRING;
	return path[0] != WHOLE_ARGUMENT && ber_find(fields, path[0], field) &&
	       (!path[1] || ber_find(field->value, path[1], field));
}

static enum identity_result check_imsi(const struct party_number *identity, bool parsed)
{
	return parsed && identity->digits.len >= IMSI_MIN_DIGITS &&
			       identity->digits.len <= IMSI_MAX_DIGITS
		       ? IDENTITY_IS_IMSI
		       : IDENTITY_BAD_IMSI;
}

static enum identity_result read_msisdn(struct party_number *identity, struct bytes in)
{
	return party_number_parse(identity, PARTY_BCD, in) && identity->digits.len &&
			       identity->digits.len <= MSISDN_MAX_DIGITS
		       ? IDENTITY_IS_MSISDN
		       : IDENTITY_BAD_MSISDN;
}

static enum identity_result absence(const struct layout *layout)
{
	return !layout->msisdn[0] ? IDENTITY_NO_IMSI
	       : !layout->imsi[0] ? IDENTITY_NO_MSISDN
				  : IDENTITY_NEITHER;
}

static enum identity_result read_reference(struct bytes information, const struct layout *layout,
					   struct party_number *identity)
{
	struct ber field;
	unsigned plan;

	if (!ber_find(information, BER_EXTERNAL, &field) ||
	    !ber_find(field.value, DIALOGUE_ENCODING, &field) ||
	    !ber_find(field.value, MAP_OPEN, &field) ||
	    !ber_find(field.value, DESTINATION_REFERENCE, &field))
		return absence(layout);
	plan = field.value.len ? field.value.data[0] & BCD_PLAN : 0;
	if (plan == PLAN_E212)
		return check_imsi(identity, party_number_parse(identity, PARTY_BCD, field.value));
	if (plan != PLAN_E164)
		return IDENTITY_BAD_REFERENCE;
	return layout->msisdn[0] ? read_msisdn(identity, field.value) : IDENTITY_NO_IMSI;
}

enum identity_result map_find_identity(const struct tcap_query *query, enum hlr_operation operation,
				       struct party_number *identity)
{
	const struct layout *layout = &layouts[operation];
	const struct ber *argument = &query->invoke.parameter;
	struct dialogue_request request = { NO_BYTES, NO_BYTES };
	enum tcap_result dialogue = tcap_dialogue_request(&query->tcap, &request);
	struct map_context context = dialogue == TCAP_FOUND
					     ? map_context_of(request.context)
					     : (struct map_context){ layout->context, 1 };
	struct ber field;

	if (dialogue == TCAP_MALFORMED)
		return IDENTITY_MALFORMED;
	if (context.name != layout->context || context.version < layout->first_version ||
	    context.version > layout->last_version)
		return IDENTITY_OTHER_CONTEXT;
	if (layout->imsi[0] == IN_DIALOGUE)
		return read_reference(request.user_information, layout, identity);
	if (follow(argument, layout->imsi, &field))
		return check_imsi(identity, tbcd_parse(&identity->digits, field.value));
	if (follow(argument, layout->msisdn, &field))
		return read_msisdn(identity, field.value);
	return ber_well_formed(argument->value) ? absence(layout) : IDENTITY_MALFORMED;
}
