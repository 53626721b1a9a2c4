#include "dataplane/services/idps/idps.h"

#include "codecs/tcap/cap.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/common/answer.h"

static bool is_unlimited(const struct engine *engine, struct message *message,
			 const struct initial_dp *idp)
{
	int32_t teleservice = initial_dp_teleservice(idp);
	uint32_t key = (uint32_t)idp->service_key;

	TRACE(message, "idps", "InitialDP with service key {} and teleservice {}", idp->service_key,
	      teleservice);
	return key == idp->service_key && teleservice != IDP_ABSENT &&
	       digit_matcher_match(&engine->config->csl.idps.skts_matcher, engine->thread,
				   service_key_digits((unsigned)teleservice, key));
}

static bool is_in_network(const struct engine *engine, struct message *message,
			  enum party_encoding encoding, struct bytes field)
{
	const struct digit_entry *listed;
	struct party_number number;

	if (!party_number_parse(&number, encoding, field))
		return false;
	listed = digit_list_match(&engine->config->csl.idps.insl, engine->thread, number.digits);
	if (listed)
		TRACE(message, "idps", "{} is in the INSL list ({})", number.digits,
		      digit_entry_origin(&engine->config->csl.idps.insl.matcher, listed,
					 number.digits));
	return listed;
}

static struct verdict screen(struct engine *engine, struct message *message,
			     const struct tcap_query *query)
{
	struct initial_dp idp;

	if (!initial_dp_parse(&idp, &query->invoke))
		return fall_through(REASON_IDP_MALFORMED);
	if (!is_unlimited(engine, message, &idp))
		return fall_through(REASON_IDPS_SKTS_NOT_LISTED);
	if (!is_in_network(engine, message, PARTY_ISUP, idp.calling.value) ||
	    !is_in_network(engine, message, PARTY_BCD, idp.called_bcd.value))
		return fall_through(REASON_IDPS_OFF_NETWORK);
	return answer_call(engine, message, query,
			   &(struct call_answer){ .response = RESPONSE_CONTINUE },
			   REASON_IDPS_IN_NETWORK);
}

FAST_PATH struct verdict idps_screen(struct engine *engine, struct message *message)
{
	struct tcap_query query;
	enum tcap_result result = message_query(message, &query);
	struct verdict verdict;

	if (result == TCAP_MALFORMED)
		return fall_through(REASON_TCAP_MALFORMED);
	if (result == TCAP_ABSENT || query.invoke.opcode != CAP_INITIAL_DP)
		return fall_through(REASON_IDP_OTHER_OPERATION);
	verdict = screen(engine, message, &query);
	return pegged(engine, message,
		      verdict.action == VERDICT_FALL_THROUGH ? MEASURE_MSIDPNOMCH
							     : MEASURE_MSIDPMATCH,
		      verdict);
}
