/* Reads ITU TCAP (Q.773). Its views, and the edit of a parameter, serve ANSI TCAP too. */
#pragma once

#include "codecs/ber.h"

enum tcap_tag {
	TCAP_UNIDIRECTIONAL = 0x61,
	TCAP_BEGIN = 0x62,
	TCAP_END = 0x64,
	TCAP_CONTINUE = 0x65,
	TCAP_ABORT = 0x67,
	TCAP_OTID = 0x48,
	TCAP_DTID = 0x49,
	TCAP_DIALOGUE = 0x6b,
	TCAP_COMPONENTS = 0x6c,
	TCAP_INVOKE = 0xa1,
	TCAP_RETURN_RESULT = 0xa2,
	TCAP_RETURN_ERROR = 0xa3,
	TCAP_REJECT = 0xa4,
	TCAP_RETURN_RESULT_NOT_LAST = 0xa7,
	TCAP_P_ABORT_CAUSE = 0x4a,
	TCAP_LINKED_ID = 0x80,
};

/* Q.773 4.2.3 */
enum dialogue_tag {
	DIALOGUE_ENCODING = 0xa0,
	DIALOGUE_REQUEST = 0x60,
	DIALOGUE_RESPONSE = 0x61,
	DIALOGUE_ABORT = 0x64,
	DIALOGUE_VERSION = 0x80,
	DIALOGUE_CONTEXT = 0xa1,
	DIALOGUE_USER_INFORMATION = 0xbe,
};

#define DIALOGUE_SYNTAX BYTES(0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01)
#define DIALOGUE_VERSION_1 BYTES(0x07, 0x80)

enum tcap_result {
	TCAP_FOUND,
	TCAP_ABSENT,
	TCAP_MALFORMED,
};

/* Views into the message. What is absent has no bytes. */
struct tcap {
	struct ber message; /* its tag is the message type */
	struct ber components;
	struct bytes otid;
	struct bytes dtid;
	struct bytes dialogue;
};

/* The opcode of an operation that is named by an object identifier. */
#define TCAP_GLOBAL_OPCODE INT64_MIN

struct tcap_invoke {
	struct ber component;
	struct ber parameter; /* tag 0 if absent */
	int64_t id;
	int64_t opcode;
};

/* A message with its first Invoke. */
struct tcap_query {
	struct tcap tcap;
	struct tcap_invoke invoke;
};

struct dialogue_request {
	struct bytes context; /* the value of the object identifier */
	struct bytes user_information;
};

/* The package types of ANSI TCAP are constructed elements of the private class. */
static inline bool tcap_is_ansi(struct bytes in)
{
	return in.len && (in.data[0] & 0xe0) == 0xe0;
}

/* TCAP_ABSENT for ANSI TCAP. */
enum tcap_result tcap_parse(struct tcap *tcap, struct bytes in);

/* Whether it has the transaction IDs that its type needs, and no others. */
bool tcap_has_its_ids(const struct tcap *tcap);

/* Finds the first Invoke component. */
enum tcap_result tcap_first_invoke(const struct tcap *tcap, struct tcap_invoke *invoke);

/* Both steps. TCAP_ABSENT for all but a Begin that has an Invoke. */
enum tcap_result tcap_parse_query(struct tcap_query *query, struct bytes in);

/* TCAP_ABSENT if there is no dialogue portion. */
enum tcap_result tcap_dialogue_request(const struct tcap *tcap, struct dialogue_request *request);

/* The originating transaction ID, if even a faulty message begins with one. */
struct bytes tcap_salvage_otid(struct bytes in);

/* Appends `whole`, the message that `query` views, with fields of its parameter replaced in order.
 */
void tcap_replace_fields(struct writer *out, struct bytes whole, const struct tcap_query *query,
			 const struct ber_edit *edits, unsigned count);
