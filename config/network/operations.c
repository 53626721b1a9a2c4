/* The opcode, family, package and context of an entry. */
#include "codecs/tcap/ansi_tcap.h"
#include "config/network/sections.h"
#include "config/yaml/words.h"

#include <stdlib.h>
#include <strings.h>

#define ITU_PACKAGES 5
#define MORE_OCTETS 0x80

const char *const package_names[] = { "begin",
				      "continue",
				      "end",
				      "abort",
				      "unidirectional",
				      "query_with_permission",
				      "query_without_permission",
				      "response",
				      "conversation_with_permission",
				      "conversation_without_permission",
				      "ansi_abort",
				      "ansi_unidirectional",
				      NULL };
static const uint8_t package_tags[] = { TCAP_BEGIN,
					TCAP_CONTINUE,
					TCAP_END,
					TCAP_ABORT,
					TCAP_UNIDIRECTIONAL,
					ANSI_QUERY_WITH_PERMISSION,
					ANSI_QUERY_WITHOUT_PERMISSION,
					ANSI_RESPONSE,
					ANSI_CONVERSATION_WITH_PERMISSION,
					ANSI_CONVERSATION_WITHOUT_PERMISSION,
					ANSI_ABORT,
					ANSI_UNIDIRECTIONAL };

static bool parse_opcode(const char *text, void *value, struct sentence *why)
{
	static const char *const words[] = { "none", "global", "undecodable" };
	int64_t code = strcmp(text, "*") == 0 ? OPERATION_ANY : -1;

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (strcasecmp(text, words[i]) == 0)
			code = OPERATION_NONE + (int64_t)i;
	if (code < 0 && !word_integer(text, 0, UINT8_MAX, &code, &(struct sentence){ "" })) {
		sentence_add(
			why,
			"\"%.60s\" is not a number from 0 to 255, or one of *, none, global, undecodable",
			text);
		return false;
	}
	*(uint32_t *)value = (uint32_t)code;
	return true;
}

/* X.690 8.19.2 */
static void put_arc(struct writer *out, unsigned long arc)
{
	for (int shift = 28; shift > 0; shift -= 7)
		if (arc >> shift)
			put_u8(out, (uint8_t)(MORE_OCTETS | arc >> shift));
	put_u8(out, arc & 0x7f);
}

/* EAGLE writes dashes between the arcs. X.690 8.19.4 makes one of the first two. */
static bool put_identifier(struct writer *out, const char *text)
{
	unsigned long first = 0;

	for (unsigned count = 0; *text >= '0' && *text <= '9'; count++) {
		char *end;
		unsigned long arc = strtoul(text, &end, 10);

		if (arc > UINT32_MAX || (count == 0 && arc > 2) ||
		    (count == 1 && first < 2 && arc > 39))
			return false;
		if (count == 0)
			first = arc;
		else
			put_arc(out, count == 1 ? 40 * first + arc : arc);
		if (*end != '.' && *end != '-')
			return count > 0 && !*end && !out->failed;
		text = end + 1;
	}
	return false;
}

static bool parse_context(const char *text, void *value, struct sentence *why)
{
	struct context_match *match = value;
	struct writer out = WRITER(match->identifier);

	match->kind = strcasecmp(text, "none") == 0 ? CONTEXT_NONE : CONTEXT_GIVEN;
	if (match->kind == CONTEXT_GIVEN && !put_identifier(&out, text)) {
		sentence_add(
			why,
			"\"%.60s\" is not an object identifier such as 0.4.0.0.1.0.20.3, or none",
			text);
		return false;
	}
	match->len = (uint8_t)out.len;
	return true;
}

const struct value_type opcode_type = { "0 to 255, `*`, `none`, `global` or `undecodable`",
					parse_opcode };
const struct value_type context_type = { "an object identifier, or `none`", parse_context };

bool operation_context_matches(const struct context_match *match,
			       const struct tcap_outline *outline)
{
	struct bytes context = NO_BYTES;

	tcap_outline_context(outline, &context);
	return bytes_equal(context, (struct bytes){ match->identifier, match->len });
}

void compile_operation(struct loader *loader, const struct origin *origin,
		       struct operation_match *match)
{
	bool has_family = match->family >= 0;
	bool is_ansi_package = match->package >= ITU_PACKAGES;

	if (!origin_sound(origin))
		return;
	if (origin->node->kind != YAML_KIND_SCALAR && !origin_has(origin, "opcode"))
		match->code = OPERATION_ANY;
	if (has_family && match->code > UINT8_MAX && match->code != OPERATION_ANY)
		loader_error(loader, origin, "family", "it needs an opcode that is a number or *");
	else if (has_family && match->package >= 0 && !is_ansi_package)
		loader_error(loader, origin, "family",
			     "only ANSI TCAP has families, and the package is ITU's");
	else if (!has_family && is_ansi_package && match->code <= UINT8_MAX)
		loader_error(loader, origin, "opcode",
			     "an ANSI operation needs its \"family\" too");
	else if ((has_family || is_ansi_package) && match->context.kind == CONTEXT_GIVEN)
		loader_error(loader, origin, "context", "it is matched only in ITU TCAP");
	else if (match->code == OPERATION_UNDECODABLE &&
		 (match->package >= 0 || match->context.kind))
		loader_error(loader, origin, "opcode",
			     "what is undecodable has no package or context");
	if (has_family)
		match->code = (uint32_t)match->family << 8 |
			      (match->code == OPERATION_ANY ? OPERATION_OF_FAMILY
							    : OPERATION_ANSI | match->code);
	match->package = (int16_t)(match->package < 0 ? 0 : package_tags[match->package]);
}
