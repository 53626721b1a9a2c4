/* AINPQ: the portability queries in ANSI TCAP. */
#include "codecs/tcap/ansi41.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/inp/inp.h"
#include "dataplane/services/inp/query.h"

/* A NumberPortabilityRequest gets a result, with or without routing digits. */
static FAST_PATH struct verdict decide_request(struct engine *engine, struct message *message)
{
	const struct ainpopts *options = &engine->config->ainpopts;
	struct inp_state *state = STATE_OF(struct inp_state, message);
	const struct subscriber *subscriber = subscriber_of(message, &state->number);
	enum finding finding = finding_of(subscriber, options->portability.own_is41);
	uint8_t buffer[PARAMETER_MAX];
	struct writer out = WRITER(buffer);

	if (finding == FOUND_RN || (finding == FOUND_SP && options->answers_own_with_digits)) {
		struct number_parts parts = inp_parts(engine, message, state, &options->number,
						      &options->portability, subscriber);
		struct long_digits digits =
			format_digits(engine->config, &options->ainprfmt, &parts);

		if (!digits.head.len || digits.tail.len)
			return inp_conclude(engine, MEASURE_INPQERR,
					    send_back(REASON_ANSWER_DIGITS));
		TRACE(message, "answer", "routing digits {}", digits.head);
		ber_put_number(
			&out, ANSI41_ROUTING_DIGITS,
			&(struct party_number){
				.digits = digits.head,
				.encoding = PARTY_ANSI41,
				.type = ANSI41_ROUTING_NUMBER,
				.nature = options->ainprnai == AINP_FROM_MESSAGE
						  ? state->called.nature & ANSI41_INTERNATIONAL
						  : options->ainprnai,
				.plan = (uint8_t)(options->ainprnp << 4 | ANSI41_BCD) });
	}
	return inp_conclude(engine, out.len ? MEASURE_INPQCONN : MEASURE_INPQCONT,
			    answer_ansi_query(engine, message, &state->query, &out, SWAPPED,
					      REASON_INP_ANSWERED));
}

static uint8_t nature_of(const struct ainpopts *options, uint8_t option,
			 const struct party_number *number)
{
	if (option != AIN_BY_LENGTH)
		return option == AIN_AS_IT_CAME ? number->nature : option;
	return number->digits.len <= options->lnpsubdiglen    ? ISUP_NAI_SUBSCRIBER
	       : number->digits.len <= options->lnpnatldiglen ? ISUP_NAI_NATIONAL
							      : ISUP_NAI_INTERNATIONAL;
}

/* None if the call is to go to the number as it was dialled. */
static struct digits location_routing_number(const struct ainpopts *options,
					     const struct subscriber *subscriber)
{
	enum finding finding = finding_of(subscriber, options->portability.own_is41);

	if (finding == FOUND_NOTHING)
		return NO_DIGITS;
	if (options->lnpentpref == LRN_GRN && subscriber->grn)
		return subscriber->grn->id;
	if (options->lnpentpref == LRN_ASD && subscriber->asd.len)
		return subscriber->asd;
	if (finding != FOUND_NO_ENTITY)
		return finding == FOUND_RN ? subscriber->entity->id : options->portability.dfltrn;
	return subscriber->grn ? subscriber->grn->id : subscriber->asd;
}

static void repeat_parameter(struct writer *out, const struct tcap_query *query, uint32_t tag)
{
	struct ber field;

	if (ansi_find(query, tag, &field))
		ber_put(out, tag, field.value);
}

/* Info_Analyzed always gets Analyze_Route. */
static FAST_PATH struct verdict decide_route(struct engine *engine, struct message *message)
{
	const struct ainpopts *options = &engine->config->ainpopts;
	struct inp_state *state = STATE_OF(struct inp_state, message);
	struct digits lrn =
		location_routing_number(options, subscriber_of(message, &state->number));
	struct party_number called = state->called;
	uint8_t buffers[2][ANSWER_MAX];
	struct writer parameters = WRITER(buffers[0]);
	struct writer out = WRITER(buffers[1]);

	if (lrn.len) {
		called.digits = lrn;
		called.stop = false;
	}
	called.nature =
		nature_of(options, lrn.len ? options->lnpoglrnnai : options->lnpogdnnai, &called);
	if (options->ccp) {
		repeat_parameter(&parameters, &state->query, AIN_CHARGE_NUMBER);
		repeat_parameter(&parameters, &state->query, AIN_CHARGE_PARTY_STATION_TYPE);
	}
	ber_put_number(&parameters, AIN_CALLED_PARTY_ID, &called);
	TRACE(message, "answer", "Analyze_Route to {}", called.digits);
	ansi_tcap_put_invoke(&out, &state->query, AIN_ANALYZE_ROUTE, written(&parameters));
	out.failed |= parameters.failed;
	return inp_conclude(engine, lrn.len ? MEASURE_INPQCONN : MEASURE_INPQCONT,
			    sccp_respond(engine, message, &out, SWAPPED, REASON_INP_ANSWERED));
}

static enum reason decode(struct message *message, struct inp_state *state)
{
	enum tcap_result result = message_ansi_query(message, &state->query);
	const struct tcap_query *query = &state->query;
	struct ber field;

	if (result != TCAP_FOUND)
		return result == TCAP_MALFORMED ? REASON_TCAP_MALFORMED
						: REASON_QUERY_OTHER_OPERATION;
	if (query->invoke.opcode == ANSI41_PORTABILITY_REQUEST)
		return ansi41_dialled_digits(query, &field, &state->called)
			       ? REASON_NONE
			       : REASON_IS41_BAD_DIGITS;
	if (query->invoke.opcode != AIN_INFO_ANALYZED)
		return REASON_QUERY_OTHER_OPERATION;
	return ansi_find(query, AIN_CALLED_PARTY_ID, &field) &&
			       party_number_parse(&state->called, PARTY_ISUP, field.value) &&
			       state->called.digits.len
		       ? REASON_NONE
		       : REASON_IS41_BAD_DIGITS;
}

FAST_PATH struct verdict ainpq_prepare(struct engine *engine, struct message *message)
{
	const struct ainpopts *options = &engine->config->ainpopts;
	struct inp_state *state = STATE_OF(struct inp_state, message);
	enum reason problem = decode(message, state);
	struct party_number *called = &state->called;

	if (problem)
		return inp_conclude(engine, MEASURE_INPQERR, send_back(problem));
	if (called->encoding == PARTY_ISUP) {
		/* The entries of ainpsnai for 0 and 1 speak of ANSI-41's nature of number. */
		bool mapped =
			options->lnpsnai == AIN_AS_IT_CAME && called->nature > ANSI41_INTERNATIONAL;

		problem = inp_condition(engine, message, state, &options->number,
					nature_of(options, options->lnpsnai, called),
					mapped ? called->nature : NOT_SET);
	} else {
		problem = inp_condition(engine, message, state, &options->number,
					party_number_nai(called, &standard_natures),
					called->nature & ANSI41_INTERNATIONAL);
	}
	if (problem)
		engine_note(engine, message, problem);
	return look_up(message, called->encoding == PARTY_ISUP ? decide_route : decide_request);
}
