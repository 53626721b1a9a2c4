/* ANSI TCAP (T1.114). An operation's family and specifier make its opcode, as in 0x090f. */
#pragma once

#include "codecs/tcap/tcap.h"

enum ansi_tcap_tag {
	ANSI_UNIDIRECTIONAL = 0xe1,
	ANSI_QUERY_WITH_PERMISSION = 0xe2,
	ANSI_QUERY_WITHOUT_PERMISSION = 0xe3,
	ANSI_RESPONSE = 0xe4,
	ANSI_CONVERSATION_WITH_PERMISSION = 0xe5,
	ANSI_CONVERSATION_WITHOUT_PERMISSION = 0xe6,
	ANSI_ABORT = 0xf6,
	ANSI_TRANSACTION_ID = 0xc7,
	ANSI_DIALOGUE = 0xf9,
	ANSI_COMPONENTS = 0xe8,
	ANSI_INVOKE_LAST = 0xe9,
	ANSI_RETURN_RESULT_LAST = 0xea,
	ANSI_RETURN_ERROR = 0xeb,
	ANSI_REJECT = 0xec,
	ANSI_INVOKE_NOT_LAST = 0xed,
	ANSI_RETURN_RESULT_NOT_LAST = 0xee,
	ANSI_COMPONENT_IDS = 0xcf,
	ANSI_NATIONAL_OPCODE = 0xd0,
	ANSI_PRIVATE_OPCODE = 0xd1,
	ANSI_PRIVATE_ERROR = 0xd4,
	ANSI_PARAMETER_SET = 0xf2,
};

#define ANSI_ID_SIZE 4

/* Of an Invoke that has no ID, or whose operation is a national one. */
#define ANSI_NONE (-1)

/* TCAP_ABSENT for all but a Query With Permission that has an Invoke (Last). The opcode is set if
 * it has been reached. */
enum tcap_result ansi_tcap_parse_query(struct tcap_query *query, struct bytes in);

/* Whether a query's parameters are a set or a sequence, and all its lengths add up. */
bool ansi_tcap_parameters_sound(const struct tcap_query *query);

/* For a query whose tags or lengths cannot be trusted: whether the operation is named anywhere. */
bool ansi_tcap_names_operation(struct bytes in, uint16_t opcode);

/* A Response with a Return Result (Last), whose parameter set holds `parameters`. */
void ansi_tcap_put_result(struct writer *out, const struct tcap_query *query,
			  struct bytes parameters);

/* A Response with a Return Error that has a private code. */
void ansi_tcap_put_error(struct writer *out, const struct tcap_query *query, uint8_t error);

/* A Response with an Invoke (Last) that answers the query's, and a sequence of `parameters`. */
void ansi_tcap_put_invoke(struct writer *out, const struct tcap_query *query, uint16_t opcode,
			  struct bytes parameters);
