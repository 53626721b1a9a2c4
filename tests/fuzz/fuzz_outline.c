/* The strict reading of TCAP and MAP must agree with the lenient one that the services use. */
#include "codecs/tcap/ansi_tcap.h"
#include "codecs/tcap/map_field.h"
#include "codecs/tcap/map_identity.h"
#include "tests/fuzz/fuzz.h"

static bool is_same_view(struct bytes a, struct bytes b)
{
	return a.len == b.len && (!a.len || a.data == b.data);
}

static bool is_same_element(const struct ber *a, const struct ber *b)
{
	return a->tag == b->tag && is_same_view(a->value, b->value) &&
	       a->length_size == b->length_size && a->indefinite == b->indefinite;
}

/* If a service and a rule both find the subscriber, it is the same one. */
static void compare_identity(const struct tcap_outline *outline, const struct tcap_query *query)
{
	enum hlr_operation operation = hlr_operation_of(query->invoke.opcode);
	struct party_number identity;
	enum identity_result kind;
	enum tcap_result result;
	struct digits digits;
	unsigned first = 0;

	if (operation == HLR_OTHER)
		return;
	kind = map_find_identity(query, operation, &identity);
	if (kind != IDENTITY_IS_IMSI && kind != IDENTITY_IS_MSISDN)
		return;
	while (!component_is_invoke(&outline->components[first]))
		first++;
	result = map_field_find(outline, first,
				kind == IDENTITY_IS_IMSI ? MAP_FIELD_IMSI : MAP_FIELD_MSISDN,
				&digits);
	REQUIRE(result == TCAP_MALFORMED ||
		(result == TCAP_FOUND && digits_equal(digits, identity.digits)));
}

static void compare_query(const struct tcap_outline *outline)
{
	bool ansi = tcap_is_ansi(outline->whole);
	struct tcap_query lenient = { 0 };
	struct tcap_query strict;
	enum tcap_result result = tcap_outline_query(outline, &strict);

	REQUIRE(result ==
		(ansi ? ansi_tcap_parse_query : tcap_parse_query)(&lenient, outline->whole));
	if (result != TCAP_FOUND)
		return;
	REQUIRE(is_same_element(&strict.tcap.message, &lenient.tcap.message));
	REQUIRE(is_same_element(&strict.tcap.components, &lenient.tcap.components));
	REQUIRE(is_same_view(strict.tcap.otid, lenient.tcap.otid));
	REQUIRE(is_same_element(&strict.invoke.component, &lenient.invoke.component));
	REQUIRE(is_same_element(&strict.invoke.parameter, &lenient.invoke.parameter));
	REQUIRE(strict.invoke.id == lenient.invoke.id);
	REQUIRE(strict.invoke.opcode == lenient.invoke.opcode);
	if (ansi)
		return;
	REQUIRE(is_same_view(strict.tcap.dialogue, lenient.tcap.dialogue));
	compare_identity(outline, &lenient);
}

static void read_fields(const struct tcap_outline *outline, unsigned component)
{
	for (enum map_field field = 0; field < MAP_FIELD_COUNT; field++) {
		struct digits digits;
		enum tcap_result result = map_field_find(outline, component, field, &digits);

		REQUIRE(outline->is_sound || result == TCAP_MALFORMED);
		if (result != TCAP_FOUND)
			continue;
		REQUIRE(digits.len && digits.len <= DIGITS_MAX);
		for (unsigned i = 0; i < digits.len; i++)
			REQUIRE(digits_at(digits, i) < (field == MAP_FIELD_IMSI ? 10 : DIGIT_STOP));
	}
}

void check_outline(struct bytes data)
{
	struct bytes in = exact_bytes(data);
	struct tcap_outline outline;
	struct bytes context;

	memset(&outline, 0xff, sizeof(outline));
	tcap_outline(&outline, in);
	REQUIRE(outline.count >= 1 && outline.count <= OUTLINE_MAX_COMPONENTS);
	REQUIRE(outline.is_sound == (outline.components[0].code != OPERATION_UNDECODABLE));
	REQUIRE(tcap_outline_context(&outline, &context) != TCAP_FOUND || context.len);
	for (unsigned i = 0; i < outline.count; i++)
		read_fields(&outline, i);
	if (outline.is_sound)
		compare_query(&outline);
	free((void *)in.data);
}
