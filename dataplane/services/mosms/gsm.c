#include "codecs/tcap/map.h"
#include "codecs/tcap/sms_tpdu.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/routing/gtt.h"
#include "dataplane/routing/sccp_route.h"
#include "dataplane/routing/target.h"
#include "dataplane/services/common/answer.h"
#include "dataplane/services/mosms/mosms.h"
#include "dataplane/services/mosms/numbers.h"

struct gsm_state {
	struct parties parties;
	int8_t unpadded_key; /* of the sender without a last 0; negative if there is none */
};

static struct verdict conclude(struct engine *engine, const struct tcap *tcap,
			       struct verdict verdict)
{
	bool error = mosms_is_error(verdict.reason) || verdict_failed(verdict);

	measure(engine->reporter, MEASURE_SMSMOGRCV, 1);
	measure(engine->reporter, MEASURE_SMSMOGERR, error);
	if (tcap->message.tag == TCAP_CONTINUE)
		measure(engine->reporter, error ? MEASURE_SMSSEGERR : MEASURE_SMSSEGOK, 1);
	return verdict;
}

/* FRAUDCHK: a number that has left the network still uses its SMSC. */
static bool is_fraud(const struct engine *engine, const struct message *message,
		     const struct npp_number *calling)
{
	const struct subscriber *sender = npp_subscriber(message, calling);

	return (calling->does & SA(FRAUDCHK)) && is_other_operators(engine->config, sender) &&
	       sender->portability_type != NOT_SET && is_foreign_type(sender->portability_type) &&
	       is_home_smsc(engine, &message->sccp.called, engine->config->gsmsmsopts.mo.digmat);
}

static struct verdict refuse(struct engine *engine, struct message *message,
			     const struct tcap_query *query)
{
	struct tcap_component error = tcap_error_for(&query->invoke, MAP_SM_DELIVERY_FAILURE);
	uint8_t buffer[PARAMETER_MAX];
	struct writer cause = WRITER(buffer);

	/* A dialogue that has come to a Continue is not of version 1. */
	map_put_not_a_subscriber(
		&cause, map_version(&query->tcap, query->tcap.message.tag == TCAP_CONTINUE
							  ? 2
							  : engine->config->gsmopts.defmapvr));
	error.parameter = written(&cause);
	return answer_query(engine, message, &query->tcap, error, NULL, REASON_SMS_FRAUD);
}

/* PPRELAY. The rest of a dialogue that began with the SMSC cannot go elsewhere. */
static const struct prepaid_server *find_prepaid_server(const struct config *config,
							const struct message *message,
							const struct gsm_state *state)
{
	const struct parties *parties = &state->parties;
	const struct subscriber *sender = npp_subscriber(message, &parties->calling.npp);
	const struct prepaid_server *server = NULL;

	if (parties->query.tcap.message.tag != TCAP_BEGIN)
		return NULL;
	if (!sender && state->unpadded_key >= 0)
		sender = message->subscribers[state->unpadded_key];
	if (parties->calling.npp.does & SA(PPRELAY))
		server = prepaid_server_of(config, sender);
	if (!server && (parties->called.npp.does & SA(PPRELAY)) &&
	    config->gsmsmsopts.mosmsbpartychk)
		server = prepaid_server_of(config, npp_subscriber(message, &parties->called.npp));
	return server;
}

static struct verdict send_on(struct engine *engine, struct message *message,
			      const struct party *called, enum reason reason)
{
	const struct gsmsmsopts *options = &engine->config->gsmsmsopts;
	struct title_change change = NO_TITLE_CHANGE;
	const struct translation *translation = NULL;

	if (reason == REASON_SMS_REWRITTEN && options->mosmsfwd) {
		change.strip = DIGITS_MAX;
		change.prepend = options->mosmsgta;
		if (!gtt_change_title(engine, message, &change)) {
			engine_restore(message);
			return fall_through(REASON_SMS_NO_ROOM);
		}
		message->in_transit = false;
		return fall_through(reason);
	}
	if (options->destination_set && options->destination_set->domain == message->msu.domain &&
	    !party_number_is_text(&called->number))
		translation = digit_matcher_match(&options->destination_set->matcher,
						  engine->thread, called->number.digits);
	if (!translation)
		return fall_through(reason);
	gtt_account(engine, message, options->destination_set, translation, &called->number.digits);
	TRACE(message, "gtt", "the destination {} has a translation ({})", called->number.digits,
	      digit_entry_origin(&options->destination_set->matcher, &translation->entry,
				 called->number.digits));
	return sccp_redirect(engine, message, &translation->target, reason);
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	const struct config *config = engine->config;
	struct gsm_state *state = STATE_OF(struct gsm_state, message);
	struct parties *parties = &state->parties;
	const struct sccp_address *from = &message->sccp.calling;
	bool checked =
		from->gti && digit_list_match(&config->ppsopts.gta, engine->thread, from->digits);
	const struct prepaid_server *server =
		checked ? NULL : find_prepaid_server(config, message, state);
	struct verdict verdict;

	if (!checked && is_fraud(engine, message, &parties->calling.npp))
		verdict = refuse(engine, message, &parties->query);
	else if (server)
		verdict = sccp_redirect(engine, message, &server->target, REASON_SMS_PREPAID);
	else
		verdict = send_on(engine, message, &parties->called,
				  mosms_rewrite(engine, message, parties, &config->gsmsmsopts.mo));
	return conclude(engine, &parties->query.tcap, verdict);
}

static void set_subaddress_aside(struct party *called)
{
	struct digits digits = called->number.digits;

	for (unsigned at = digits.len; at-- > 0;)
		if (digits_at(digits, at) == SMS_SUBADDRESS_MARK)
			called->trail = (uint8_t)(digits.len - at);
}

/* One that cannot be read has no digits, and says why. */
static enum reason read_destination(const struct gsmsmsopts *options, struct message *message,
				    const struct ber *tpdu, struct party *called)
{
	struct bytes address;
	enum tpdu_result result = tpdu_find_destination(tpdu->value, &address);

	message_hide(message, tpdu->value);
	if (result != TPDU_HAS_DESTINATION || !party_read(called, tpdu, address, PARTY_SMS)) {
		called->number = (struct party_number){ .encoding = PARTY_SMS };
		return result == TPDU_OTHER_TYPE ? REASON_OTHER_OPERATION
						 : REASON_SMS_DESTINATION_INVALID;
	}
	message_hide(message, bytes_skip(tpdu->value,
					 (size_t)(address.data - tpdu->value.data) + address.len));
	if (options->mosmssa)
		set_subaddress_aside(called);
	return REASON_NONE;
}

/* Some switches fill the last octet of an odd MSISDN with 0. */
static int8_t look_up_unpadded(struct message *message, const struct party *calling)
{
	struct digits digits = calling->number.digits;
	struct digits shorter;

	if (!(calling->npp.does & SA(PPRELAY)) || digits.len % 2 || !digits_end_with(digits, 0))
		return -1;
	shorter = digits_first(calling->npp.conditioned, calling->npp.conditioned.len - 1U);
	if (!number_length_valid(shorter))
		return -1;
	message_look_up(message, shorter);
	return (int8_t)(message->key_count - 1);
}

static enum reason decode(const struct gsmsmsopts *options, struct message *message,
			  struct tcap_query *query)
{
	enum tcap_result result = message_transaction(message, &query->tcap);
	uint32_t type = query->tcap.message.tag;

	if (result == TCAP_FOUND && type != TCAP_BEGIN &&
	    (type != TCAP_CONTINUE || !options->mosmstcapseg))
		return REASON_OTHER_OPERATION;
	if (result == TCAP_FOUND)
		result = tcap_first_invoke(&query->tcap, &query->invoke);
	if (result == TCAP_MALFORMED)
		return REASON_TCAP_MALFORMED;
	return result == TCAP_FOUND && query->invoke.opcode == MAP_FORWARD_SM
		       ? REASON_NONE
		       : REASON_OTHER_OPERATION;
}

FAST_PATH struct verdict mosms_prepare_gsm(struct engine *engine, struct message *message)
{
	const struct gsmsmsopts *options = &engine->config->gsmsmsopts;
	struct gsm_state *state = STATE_OF(struct gsm_state, message);
	struct parties *parties = &state->parties;
	enum reason problem = decode(options, message, &parties->query);
	enum reason unreadable;
	struct forward_sm sm;

	if (problem)
		return fall_through(problem);
	if (!forward_sm_parse(&sm, &parties->query.invoke.parameter))
		return conclude(engine, &parties->query.tcap,
				fall_through(REASON_SMS_PARAMETER_MISSING));
	if (!sm.msisdn.tag)
		return fall_through(REASON_OTHER_OPERATION);
	unreadable = read_destination(options, message, &sm.tpdu, &parties->called);
	if (unreadable == REASON_OTHER_OPERATION)
		return conclude(engine, &parties->query.tcap, fall_through(unreadable));
	if (!party_read(&parties->calling, &sm.msisdn, sm.msisdn.value, PARTY_BCD))
		return conclude(engine, &parties->query.tcap,
				fall_through(REASON_SMS_SENDER_INVALID));
	mosms_condition(engine, message, parties, &options->mo, NPP_MOSMSGCDPN, NPP_MOSMSGCGPN);
	if (unreadable)
		parties->called.npp.miss = unreadable;
	state->unpadded_key = look_up_unpadded(message, &parties->calling);
	return look_up(message, decide);
}
