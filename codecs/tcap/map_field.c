#include "codecs/tcap/map_field.h"

#include "codecs/tcap/map_identity.h"
#include "codecs/tcap/map_layout.h"

enum {
	CONSTRUCTED = 0x20,
	LONG_TAG = 0x1f,
	TAG_PADDING = 0x80,
	TAGGED_ARGUMENT = 0xa3,
	SM_IMSI = 0x80,
	SM_LMSI = 0x81,
	SM_ROAMING_NUMBER = 0x83,
	SM_SERVICE_CENTRE = 0x84,
	SM_NO_ADDRESS = 0x85,
	TIME_SIZE = 4,
	FIRST_CAP_CONTEXT = 50, /* TS 09.78: CAP versions 1 and 2 number theirs among MAP's */
	SHORTEST_NUMBER = 5,	/* in octets: seven digits after the nature of address */
};

/* X.690 8.1.2: a tag has one right form, but many decoders take the others too. */
static bool read_element(struct bytes *in, struct ber *element)
{
	const uint8_t *at = in->data;

	if (in->len < 2 || !at[0] ||
	    ((at[0] & LONG_TAG) == LONG_TAG && (at[1] < LONG_TAG || at[1] == TAG_PADDING)))
		return false;
	return ber_read(in, element);
}

static bool is_either_form(uint32_t tag, uint32_t of)
{
	return (tag | CONSTRUCTED) == (of | CONSTRUCTED);
}

/* The one element at the place. All of `in` is read, since a second might follow. */
static enum tcap_result find_at(struct bytes in, struct map_place place, struct bytes *value)
{
	bool is_required = place.tag == BER_OCTET_STRING && place.first == place.last;
	enum tcap_result result = TCAP_ABSENT;
	struct ber element;

	for (unsigned at = 0; in.len; at++) {
		if (!read_element(&in, &element))
			return TCAP_MALFORMED;
		if (at < place.first || (at > place.last && place.last != ANY_POSITION) ||
		    (!is_required && !is_either_form(element.tag, place.tag)))
			continue;
		if (element.tag != place.tag || result == TCAP_FOUND)
			return TCAP_MALFORMED;
		*value = element.value;
		result = TCAP_FOUND;
	}
	return result;
}

/* Narrows `in` to the value of its one element with this tag. */
static enum tcap_result enter(struct bytes *in, uint8_t tag)
{
	return find_at(*in, (struct map_place){ .tag = tag, .last = ANY_POSITION }, in);
}

static bool has_more_strings(struct bytes in, unsigned most)
{
	struct ber element;
	unsigned count = 0;

	while (read_element(&in, &element))
		count += is_either_form(element.tag, BER_OCTET_STRING);
	return in.len || count > most;
}

/* A filler before the end would let a receiver see a shorter number. */
static enum tcap_result read_digits(struct bytes in, bool is_imsi, struct digits *digits)
{
	const nibbles_t ones = ~(nibbles_t)0 / 15;
	nibbles_t all;

	if (!tbcd_parse(digits, in) || !digits->len)
		return TCAP_MALFORMED;
	all = digits->nibbles;
	if (!is_imsi)
		return all & all >> 1 & all >> 2 & all >> 3 & ones ? TCAP_MALFORMED : TCAP_FOUND;
	if (all >> 3 & (all >> 2 | all >> 1) & ones) /* a digit over 9 */
		return TCAP_MALFORMED;
	return digits->len >= IMSI_MIN_DIGITS && digits->len <= IMSI_MAX_DIGITS ? TCAP_FOUND
										: TCAP_MALFORMED;
}

static enum tcap_result read_address(struct bytes in, struct digits *digits)
{
	return in.len ? read_digits(bytes_skip(in, 1), false, digits) : TCAP_MALFORMED;
}

/* Adds what another place gave to what is known. The two must agree. */
static enum tcap_result merge(enum tcap_result known, struct digits *digits, enum tcap_result next,
			      const struct digits *other)
{
	if (known == TCAP_MALFORMED || next == TCAP_ABSENT)
		return known;
	if (next == TCAP_MALFORMED || (known == TCAP_FOUND && !digits_equal(*digits, *other)))
		return TCAP_MALFORMED;
	*digits = *other;
	return TCAP_FOUND;
}

/* Later fields reuse the tags of the addresses, but for a flag, a time or a sequence. */
static bool has_sm_addresses(struct bytes in)
{
	struct ber to;
	struct ber from;
	struct ber next;

	if (!ber_read(&in, &to) || !ber_read(&in, &from) || !ber_read(&in, &next) ||
	    (to.tag != SM_IMSI && to.tag != SM_LMSI &&
	     (to.tag < SM_ROAMING_NUMBER || to.tag > SM_NO_ADDRESS)) ||
	    (from.tag != SM_ORIGINATING_MSISDN && from.tag != SM_SERVICE_CENTRE &&
	     from.tag != SM_NO_ADDRESS) ||
	    !is_either_form(next.tag, BER_OCTET_STRING))
		return false;
	while (ber_read(&in, &next))
		if ((next.tag == SM_IMSI && next.value.len) || next.tag == SM_SERVICE_CENTRE ||
		    (next.tag == SM_ORIGINATING_MSISDN && next.value.len > TIME_SIZE))
			return false;
	return true;
}

static enum tcap_result read_place(struct bytes in, struct map_place place, enum map_field field,
				   struct digits *digits)
{
	enum tcap_result result = place.within ? enter(&in, place.within) : TCAP_FOUND;

	if (result == TCAP_FOUND)
		result = find_at(in, place, &in);
	if (result != TCAP_FOUND)
		return result;
	if (field == MAP_FIELD_IMSI || (field == MAP_FIELD_SM_RP_DA && place.tag == SM_IMSI))
		return read_digits(in, true, digits);
	return read_address(in, digits);
}

static enum tcap_result read_sequence(struct bytes in, const struct map_layout *layout,
				      enum map_field field, struct digits *digits)
{
	const struct map_place *places = layout->places[field];
	enum tcap_result result = TCAP_ABSENT;
	unsigned strings = layout->strings;
	struct bytes rest = in;
	struct digits other;
	struct ber first;

	if (layout->traits & HAS_SM_ADDRESSES && !has_sm_addresses(in))
		return TCAP_MALFORMED;
	if (layout->traits & HAS_IDENTITY && ber_read(&rest, &first) && first.tag == BER_SEQUENCE) {
		if (has_more_strings(rest, 0))
			return TCAP_MALFORMED;
		in = first.value;
		strings++;
	}
	if (strings && has_more_strings(in, strings))
		return TCAP_MALFORMED;
	for (unsigned i = 0; i < MAP_MAX_PLACES && places[i].tag; i++)
		result = merge(result, digits, read_place(in, places[i], field, &other), &other);
	return result;
}

/* The first of the operation's forms that has the field in its argument. */
static const struct map_place *any_places(const struct map_layout *forms, enum map_field field)
{
	for (unsigned form = 0; form < FORM_COUNT; form++)
		if (forms[form].places[field][0].tag)
			return forms[form].places[field];
	return NULL;
}

static enum tcap_result read_argument(const struct ber *argument, const struct map_layout *forms,
				      enum map_field field, struct digits *digits)
{
	enum argument_form form = argument->tag == BER_SEQUENCE	     ? FORM_SEQUENCE
				  : argument->tag == TAGGED_ARGUMENT ? FORM_TAGGED
								     : FORM_STRING;
	const struct map_layout *layout = &forms[form];

	if ((!argument->tag && !argument->value.len) || layout->traits & HAS_NO_FIELDS)
		return TCAP_ABSENT;
	if (!layout->places[field][0].tag)
		return TCAP_MALFORMED;
	if (form != FORM_STRING)
		return read_sequence(argument->value, layout, field, digits);
	if (argument->tag != BER_OCTET_STRING)
		return TCAP_MALFORMED;
	return field == MAP_FIELD_IMSI ? read_digits(argument->value, true, digits)
				       : read_address(argument->value, digits);
}

/* Q.773 4.2.3 and TS 29.002 17.4. An EXTERNAL has other encodings, which a receiver may know. */
static enum tcap_result find_reference(struct bytes *in)
{
	static const uint8_t path[] = {
		BER_EXTERNAL, DIALOGUE_ENCODING, DIALOGUE_REQUEST, DIALOGUE_USER_INFORMATION,
		BER_EXTERNAL, DIALOGUE_ENCODING, MAP_OPEN,	   DESTINATION_REFERENCE,
	};

	for (unsigned i = 0; i < ARRAY_SIZE(path); i++) {
		enum tcap_result result = in->len ? enter(in, path[i]) : TCAP_ABSENT;

		if (result == TCAP_ABSENT && in->len &&
		    (path[i] == BER_EXTERNAL || (i && path[i - 1] == BER_EXTERNAL)))
			return TCAP_MALFORMED;
		if (result != TCAP_FOUND)
			return result;
	}
	return in->len ? TCAP_FOUND : TCAP_MALFORMED;
}

/* Where only an IMSI can stand, a receiver may well not look at the numbering plan. */
static enum tcap_result read_reference(struct bytes in, unsigned traits, enum map_field field,
				       struct digits *digits)
{
	enum tcap_result result = find_reference(&in);
	unsigned plan;

	if (result != TCAP_FOUND)
		return result;
	plan = in.data[0] & BCD_PLAN;
	if (plan == PLAN_E212)
		return field == MAP_FIELD_IMSI ? read_digits(bytes_skip(in, 1), true, digits)
					       : TCAP_ABSENT;
	if (plan == PLAN_E164 && traits & MSISDN_IN_DIALOGUE)
		return field == MAP_FIELD_MSISDN ? read_address(in, digits) : TCAP_ABSENT;
	return traits & IMSI_IN_DIALOGUE && !(traits & HAS_SM_ADDRESSES) ? TCAP_MALFORMED
									 : TCAP_ABSENT;
}

static bool is_maps(struct map_context context)
{
	return context.name && context.name < FIRST_CAP_CONTEXT;
}

/* CAP and INAP give MAP's opcodes and tags other meanings. */
static SELDOM bool is_of_other_protocol(const struct tcap_outline *outline,
					const struct ber *argument, const struct map_place *places)
{
	struct bytes in = argument->value;
	struct bytes context;
	struct ber element;

	if (tcap_outline_context(outline, &context) != TCAP_FOUND ||
	    is_maps(map_context_of(context)))
		return false;
	if (argument->tag != BER_SEQUENCE)
		return in.len < SHORTEST_NUMBER;
	while (read_element(&in, &element)) {
		if (element.value.len < SHORTEST_NUMBER)
			continue;
		if (element.tag == BER_SEQUENCE || is_either_form(element.tag, BER_OCTET_STRING))
			return false;
		for (unsigned i = 0; i < MAP_MAX_PLACES && places[i].tag; i++)
			if (is_either_form(element.tag, places[i].within ?: places[i].tag))
				return false;
	}
	return !in.len;
}

FAST_PATH OUT_OF_LINE enum tcap_result map_field_find(const struct tcap_outline *outline,
						      unsigned component, enum map_field field,
						      struct digits *digits)
{
	const struct outline_component *one = &outline->components[component];
	const struct ber *argument = &one->invoke.parameter;
	enum tcap_result result = TCAP_ABSENT;
	const struct map_place *places;
	struct digits reference;
	unsigned traits;

	if (one->code == OPERATION_UNDECODABLE)
		return TCAP_MALFORMED;
	if (one->invoke.component.tag != TCAP_INVOKE)
		return TCAP_ABSENT;
	if (one->code >= MAP_OPCODE_COUNT)
		return one->code == OPERATION_GLOBAL ? TCAP_MALFORMED : TCAP_ABSENT;

	places = any_places(map_layouts[one->code], field);
	if (places)
		result = read_argument(argument, map_layouts[one->code], field, digits);
	if (UNLIKELY(result == TCAP_MALFORMED ||
		     (result == TCAP_FOUND && digits->len <= 2 * (SHORTEST_NUMBER - 2))) &&
	    is_of_other_protocol(outline, argument, places))
		result = TCAP_ABSENT;

	/* An IMSI in the dialogue of any other operation may only repeat that of the argument. */
	traits = map_layouts[one->code][FORM_SEQUENCE].traits;
	if (field == MAP_FIELD_IMSI ? traits & IMSI_IN_DIALOGUE || result == TCAP_FOUND
				    : field == MAP_FIELD_MSISDN && traits & MSISDN_IN_DIALOGUE)
		return merge(result, digits,
			     read_reference(outline->tcap.dialogue, traits, field, &reference),
			     &reference);
	return result;
}
