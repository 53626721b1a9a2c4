/*
 * All of a TCAP message, ITU or ANSI, down to the operation of each component. It is read strictly,
 * since a node that refuses operations must not read a message otherwise than its receiver might.
 */
#pragma once

#include "codecs/tcap/tcap.h"

#define OUTLINE_MAX_COMPONENTS 16

/* An ITU operation's code is its local opcode, from 0 to 255. These are the others. */
enum operation_code {
	OPERATION_NONE = 0x100, /* the component, or the message, names none */
	OPERATION_GLOBAL,	/* an object identifier, or a local opcode that is no octet */
	OPERATION_UNDECODABLE,
	OPERATION_ANSI = 0x10000, /* with the family and the specifier in the two octets below */
};

struct outline_component {
	struct tcap_invoke invoke; /* of a result too, but then only if it names its operation */
	uint32_t code;
};

/* One that is not sound has a single component, which is OPERATION_UNDECODABLE. */
struct tcap_outline {
	struct bytes whole;
	struct tcap tcap; /* of ANSI TCAP too; its `message.tag` is 0 unless the outline is sound */
	bool is_sound;
	uint8_t count; /* at least 1: a message with no component has an OPERATION_NONE */
	struct outline_component components[OUTLINE_MAX_COMPONENTS];
};

void tcap_outline(struct tcap_outline *outline, struct bytes in);

/* For data that is not to be read: the outline has only one component, with this code. */
void tcap_outline_blank(struct tcap_outline *outline, struct bytes in, enum operation_code code);

/* The value of the application context's object identifier, in an ITU request or response. */
enum tcap_result tcap_outline_context(const struct tcap_outline *outline, struct bytes *context);

/* What tcap_parse_query() and ansi_tcap_parse_query() give for the message of a sound outline. */
enum tcap_result tcap_outline_query(const struct tcap_outline *outline, struct tcap_query *query);

bool component_is_invoke(const struct outline_component *component);
