/* The first step: selects the message, and conditions its numbers. */
#include "dataplane/services/idpr/idpr.h"

#include "codecs/tcap/cap.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/common/portability.h"
#include "dataplane/services/idpr/state.h"

/* A shorter calling number is not worth a lookup, unless it is of a short message. */
#define MIN_CALLING_DIGITS 5

static enum reason screen_address(const struct engine *engine, struct message *message)
{
	const struct idpr_lists *lists = &engine->config->csl.idpr;
	struct digits title = message->sccp.called.digits;
	const struct origin *entry;

	if (UNLIKELY(!message->sccp.called.gti)) {
		entry = digit_matcher_match(
			&lists->opcdpc_matcher, engine->thread,
			point_code_pair_digits(msu_dpc(&message->msu), message->msu.opc));
		if (!entry)
			return REASON_IDP_OPCDPC_NOT_LISTED;
		TRACE(message, "idpr", "its point codes are in the OPCDPC list ({})", *entry);
		return REASON_NONE;
	}
	entry = digit_matcher_match(&lists->gt.matcher, engine->thread, title);
	if (!entry)
		return REASON_IDP_GT_NOT_LISTED;
	TRACE(message, "idpr", "{} is in the GT list ({})", title, *entry);
	return REASON_NONE;
}

static enum reason decode(struct message *message, struct tcap_query *query, struct initial_dp *idp)
{
	enum tcap_result result = message_query(message, query);

	if (result == TCAP_MALFORMED)
		return REASON_TCAP_MALFORMED;
	if (result == TCAP_ABSENT ||
	    (query->invoke.opcode != CAP_INITIAL_DP && query->invoke.opcode != CAP_INITIAL_DP_SMS))
		return REASON_IDP_OTHER_OPERATION;
	return initial_dp_parse(idp, &query->invoke) ? REASON_NONE : REASON_IDP_MALFORMED;
}

static const struct skbcsm_entry *find_service_key(const struct engine *engine,
						   const struct initial_dp *idp)
{
	const struct digit_matcher *list = &engine->config->csl.idpr.skbcsm_matcher;
	uint32_t key = (uint32_t)idp->service_key;
	const struct skbcsm_entry *entry = NULL;

	if (key != idp->service_key)
		return NULL;
	if (idp->event_type >= 0 && idp->event_type < BCSM_ANY)
		entry = digit_matcher_match(list, engine->thread,
					    service_key_digits((unsigned)idp->event_type, key));
	return entry ? entry
		     : digit_matcher_match(list, engine->thread, service_key_digits(BCSM_ANY, key));
}

static enum reason read_called_number(struct party *called, const struct initial_dp *idp)
{
	enum party_encoding encoding;
	const struct ber *field = initial_dp_called(idp, &encoding);

	if (!field->tag)
		return REASON_IDP_NO_CALLED_NUMBER;
	if (!party_read(called, field, field->value, encoding))
		return REASON_IDP_MALFORMED;
	return called->number.digits.len && !party_number_is_text(&called->number)
		       ? REASON_NONE
		       : REASON_IDP_NO_CALLED_NUMBER;
}

/* False if there is none that can be used. */
static bool read_calling_number(struct parties *parties, const struct initial_dp *idp)
{
	bool sms = parties->query.invoke.opcode == CAP_INITIAL_DP_SMS;

	return party_read(&parties->calling, &idp->calling, idp->calling.value,
			  sms ? PARTY_BCD : PARTY_ISUP) &&
	       !party_number_is_text(&parties->calling.number);
}

/* An escape code says what a number of unknown nature is. One with none, and no rule, is national.
 */
static OUT_OF_LINE enum fnai classify_unknown(const struct engine *engine, struct message *message,
					      struct party *called,
					      const struct npp_service *service)
{
	const struct delete_prefix *escape = digit_matcher_match(
		&engine->config->csl.idpr.delpfx_matcher, engine->thread, called->number.digits);

	if (!escape)
		return npp_find_rule(engine, service, FNAI_UNKN, called->number.digits) ? FNAI_UNKN
											: FNAI_NATL;
	TRACE(message, "idpr", "{} is an escape code ({})", escape->entry.prefix,
	      escape->entry.origin);
	called->lead = escape->entry.prefix.len;
	return escape->fnai;
}

static OUT_OF_LINE bool has_exit_code(const struct engine *engine, const struct party *called,
				      const struct npp_service *service, enum fnai fnai)
{
	const struct npp_rule *rule =
		fnai == FNAI_NATL ? NULL
				  : npp_find_rule(engine, service, fnai, party_digits(called));

	return rule && rule->actions->after_exit_code;
}

/*
 * A national number that a roamer dials is a number of the visited country. Only an international
 * calling global title can show that; any other comes from within the country.
 */
static bool is_dialled_abroad(const struct engine *engine, const struct sccp_address *calling,
			      const struct party *called, const struct npp_service *service,
			      enum fnai fnai)
{
	enum cgpa_check check = engine->config->ttropts.cgpaccck;

	if (check == CGPA_CHECK_OFF || (check == CGPA_CHECK_NONINTL && fnai == FNAI_INTL))
		return false;
	if (calling->nai != SCCP_NAI_INTERNATIONAL ||
	    home_country_code(engine->config, calling->digits).len)
		return false;
	return check != CGPA_CHECK_NONINTL || !has_exit_code(engine, called, service, fnai);
}

static OUT_OF_LINE struct npp_caller
read_caller(const struct ttropts *options, struct parties *parties, const struct initial_dp *idp)
{
	static const uint8_t natures[] = { [FNAI_INTL] = ISUP_NAI_INTERNATIONAL,
					   [FNAI_NATL] = ISUP_NAI_NATIONAL,
					   [FNAI_UNKN] = ISUP_NAI_UNKNOWN };
	struct npp_caller caller = read_calling_number(parties, idp)
					   ? party_as_caller(&parties->calling, &options->natures)
					   : NO_CALLER;

	if (caller.digits.len && options->calling.snai != FNAI_INCOMING)
		caller.nai = natures[options->calling.snai];
	caller.location_area = initial_dp_location_area(idp);
	return caller;
}

static bool condition(const struct engine *engine, struct message *message, struct party *party,
		      const struct initial_dp *idp, const struct npp_service *service,
		      enum fnai fnai)
{
	struct parties *parties = &STATE_OF(struct idpr_state, message)->parties;
	struct npp_caller caller;

	if (service->reads_caller)
		caller = read_caller(&engine->config->ttropts, parties, idp);
	return party_condition(engine, message, party, service, fnai, &caller);
}

/* To INPRTG, a number that conditioning has made too long is one that is not found. */
static SELDOM void give_up_on(struct idpr_state *state, struct npp_number *number)
{
	uint32_t does = number->does & (SA(INPRTG) | SA_CALLING_NEEDED);

	npp_leave_out(number, REASON_NPP_CONDITIONING_FAILED);
	number->does = does;
	number->conditioned = NO_DIGITS;
	state->too_long = true;
}

/* With CGPNRTG, it is a caller for whom no server is known. */
static SELDOM void do_without_caller(struct engine *engine, struct message *message,
				     struct idpr_state *state)
{
	struct party *calling = &state->parties.calling;
	uint32_t does = calling->npp.does & SA(CGPNRTG);

	if (calling->npp.too_long) {
		give_up_on(state, &calling->npp);
		return;
	}
	party_leave_out_caller(engine, message, calling);
	calling->npp.does = does;
}

/* True also if none of the number's actions asks. */
static bool passes_ccnc(const struct engine *engine, struct message *message,
			const struct npp_number *number)
{
	const struct digit_entry *listed;

	if (!(number->does & (SA(CCNCCHK) | SA_PORTING)))
		return true;
	listed = digit_list_match(&engine->config->csl.idpr.ccnc, engine->thread,
				  number->conditioned);
	if (listed)
		TRACE(message, "idpr", "{} is in the CCNC list ({})", number->conditioned,
		      digit_entry_origin(&engine->config->csl.idpr.ccnc.matcher, listed,
					 number->conditioned));
	return listed;
}

static OUT_OF_LINE enum reason offer_calling_number(struct engine *engine, struct message *message,
						    struct idpr_state *state,
						    const struct initial_dp *idp)
{
	struct parties *parties = &state->parties;
	const struct ttropts *options = &engine->config->ttropts;
	const struct npp_service *service = &engine->config->npp.services.by_id[NPP_IDPRCGPN];
	struct party *calling = &parties->calling;
	enum fnai fnai;

	if (!read_calling_number(parties, idp) ||
	    calling->number.digits.len <
		    (calling->number.encoding == PARTY_BCD ? 1 : MIN_CALLING_DIGITS))
		return REASON_NONE;
	if (!service->status)
		return REASON_IDP_CALLING_SERVICE_OFF;
	fnai = party_class(calling, service, options->calling.snai, &options->natures);
	TRACE(message, "idpr", "CallingPartyNumber is {}, of class {}", calling->number.digits,
	      fnai_names[fnai]);
	measure(engine->reporter, MEASURE_IDPRCGPN, 1);
	if (!condition(engine, message, calling, idp, service, fnai))
		do_without_caller(engine, message, state);
	if (parties->called.npp.does & SA(INPRTG))
		calling->npp.does &= ~SA(INPRTG);
	if (!calling->npp.filled)
		return REASON_NONE;
	if (!passes_ccnc(engine, message, &calling->npp)) {
		calling->npp.does &= SA(CGPNNP) - 1; /* those that precede it */
		calling->npp.formats = false;
		calling->npp.miss = REASON_IDP_CCNC_NOT_LISTED;
	}
	npp_look_up(message, &calling->npp);
	return REASON_NONE;
}

static struct verdict offer_called_number(struct engine *engine, struct message *message,
					  struct idpr_state *state, const struct initial_dp *idp)
{
	const struct config *config = engine->config;
	const struct npp_service *service = &config->npp.services.by_id[state->key->npp_service];
	struct party *called = &state->parties.called;
	enum fnai fnai =
		party_class(called, service, config->ttropts.called.snai, &config->ttropts.natures);
	enum reason problem = REASON_NONE;

	if (fnai == FNAI_UNKN && config->csl.idpr.delpfx.count)
		fnai = classify_unknown(engine, message, called, service);
	TRACE(message, "idpr", "{} is {}, of class {}",
	      called->number.encoding == PARTY_BCD ? "CalledPartyBCDNumber" : "CalledPartyNumber",
	      called->number.digits, fnai_names[fnai]);
	if (is_dialled_abroad(engine, &message->sccp.calling, called, service, fnai))
		return fall_through(REASON_IDP_CALLER_ABROAD);
	if (!service->status)
		return idpr_error(engine, REASON_IDP_NPP_SERVICE_OFF);
	measure(engine->reporter, idpr_own(state, MEASURE_IDPRCDPN), 1);
	state->too_long = false;
	if (!condition(engine, message, called, idp, service, fnai)) {
		if (!called->npp.too_long ||
		    (called->npp.does & (SA(CCNCCHK) | SA(INPRTG))) != SA(INPRTG))
			return idpr_error(engine, REASON_NPP_CONDITIONING_FAILED);
		give_up_on(state, &called->npp);
	}

	/* Of the actions, only INPRTG stands between CCNCCHK and CDPNNP. */
	state->called_unlisted = !passes_ccnc(engine, message, &called->npp);
	if (state->called_unlisted && (called->npp.does & (SA(CCNCCHK) | SA(INPRTG))) != SA(INPRTG))
		return idpr_no_match(engine, REASON_IDP_CCNC_NOT_LISTED);
	npp_look_up(message, &called->npp);
	npp_leave_out(&state->parties.calling.npp, REASON_NONE);
	if (called->npp.does & SA_CALLING_NEEDED)
		problem = offer_calling_number(engine, message, state, idp);
	return problem ? idpr_error(engine, problem) : look_up(message, idpr_decide);
}

FAST_PATH struct verdict idpr_prepare(struct engine *engine, struct message *message)
{
	struct idpr_state *state = STATE_OF(struct idpr_state, message);
	enum reason problem = screen_address(engine, message);
	struct initial_dp idp;

	if (problem)
		return fall_through(problem);
	problem = decode(message, &state->parties.query, &idp);
	if (problem)
		return problem == REASON_IDP_OTHER_OPERATION ? fall_through(problem)
							     : idpr_error(engine, problem);

	TRACE(message, "idpr", "InitialDP{} with service key {} and event type {}",
	      state->parties.query.invoke.opcode == CAP_INITIAL_DP_SMS ? "SMS" : "",
	      idp.service_key, idp.event_type);
	state->key = find_service_key(engine, &idp);
	if (!state->key)
		return fall_through(REASON_IDP_SKBCSM_NOT_LISTED);
	TRACE(message, "idpr", "the SKBCSM list chooses {} ({})",
	      engine->config->npp.services.by_id[state->key->npp_service].name, state->key->origin);
	problem = read_called_number(&state->parties.called, &idp);
	if (problem)
		return (problem == REASON_IDP_NO_CALLED_NUMBER ? idpr_no_match
							       : idpr_error)(engine, problem);
	return offer_called_number(engine, message, state, &idp);
}
