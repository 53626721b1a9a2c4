/* Entries that match a component of a TCAP message, in translation and in screening. */
#pragma once

#include "codecs/tcap/outline.h"
#include "config/yaml/option.h"

#define CONTEXT_MAX_SIZE 23
/* Beside enum operation_code: any operation; and any of the ANSI family in the second octet. */
#define OPERATION_ANY 0x200
#define OPERATION_OF_FAMILY 0x20000

struct context_match {
	enum {
		CONTEXT_ANY,
		CONTEXT_NONE,
		CONTEXT_GIVEN
	} kind : 8;
	uint8_t len;
	uint8_t identifier[CONTEXT_MAX_SIZE];
};

struct operation_match {
	uint32_t code; /* compiled: with the family */
	int16_t family;
	int16_t package; /* compiled: the tag of the message type, or 0 for any */
	struct context_match context;
};

extern const struct value_type opcode_type;
extern const struct value_type context_type;
extern const char *const package_names[];

/* clang-format off */
/* For a struct with a member `operation`. */
#define OPERATION_OPTIONS \
	{ .name = "opcode", MEMBER(OWNER, operation.code), CUSTOM(opcode_type), ALIASES("specifier"), \
	  .help = "The local opcode of ITU TCAP or, with `family`, the specifier of ANSI TCAP. `none` matches a " \
		  "message or component that names no operation, `global` an opcode that is an object identifier, " \
		  "and `undecodable` data that is not sound TCAP. If left out or `*`, any matches." }, \
	{ INNER("", operation, family), INTEGER(0, 255), \
	  .help = "The family of an ANSI TCAP operation, such as 9 for ANSI-41, without the bit that asks for a reply." }, \
	{ INNER("", operation, package), CHOICE(package_names), .flags = OPTION_STAR, ALIASES("pkgtype"), \
	  .help = "The type of the TCAP message. The first five are ITU's, and the others ANSI's. If left out or " \
		  "`*`, any matches." }, \
	{ INNER("", operation, context), CUSTOM(context_type), .flags = OPTION_STAR, ALIASES("acn"), \
	  .help = "The application context that the message itself names, such as `0.4.0.0.1.0.20.3`, or `none`. " \
		  "Only the first message in each direction of a dialogue names one. If left out or `*`, any matches." }
/* clang-format on */

/* Nothing can be said of what such a component does. */
static inline bool operation_is_unreadable(uint32_t code)
{
	return code == OPERATION_GLOBAL || code == OPERATION_UNDECODABLE;
}

bool operation_context_matches(const struct context_match *match,
			       const struct tcap_outline *outline);

static inline bool operation_matches(const struct operation_match *match,
				     const struct tcap_outline *outline, uint32_t code)
{
	return (match->code == code || match->code == OPERATION_ANY ||
		(code >= OPERATION_ANSI &&
		 match->code == (OPERATION_OF_FAMILY | (code & 0xff00)))) &&
	       (!match->package || (uint32_t)match->package == outline->tcap.message.tag) &&
	       (match->context.kind == CONTEXT_ANY ||
		operation_context_matches(&match->context, outline));
}
