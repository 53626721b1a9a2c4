#include "dataplane/services/gport/gport.h"

#include "codecs/tcap/map.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/routing/target.h"
#include "dataplane/services/common/entity_relay.h"
#include "dataplane/services/gport/answers.h"

static struct verdict conclude(struct engine *engine, const struct message *message,
			       const struct gport_state *state, struct verdict verdict)
{
	bool relayed = was_relayed(verdict);

	if (state->kind != GPORT_SRI)
		return pegged(engine, message,
			      verdict.action == VERDICT_REPLIED ? MEASURE_GPSRSMREP
			      : relayed				? MEASURE_GPNOCL
								: MEASURE_GPNOCLGT,
			      verdict);
	engine_peg(engine, message, MEASURE_GPSRRCV);
	return pegged(engine, message,
		      verdict.reason == REASON_SRI_ANSWERED    ? MEASURE_GPSRACK
		      : relayed				       ? MEASURE_GPSRRLY
		      : verdict.action == VERDICT_FALL_THROUGH ? MEASURE_GPSRGTT
							       : MEASURE_GPSRERR,
		      verdict);
}

static bool is_from_prepaid_scp(const struct engine *engine, const struct message *message)
{
	const struct gserv *gserv = &engine->config->gsmopts.gserv;
	const struct sccp *sccp = &message->sccp;

	if (!engine->config->gsmopts.sriprepaid)
		return false;
	LIST_EACH(tt, gserv->tt)
		if (*tt == sccp->called.tt)
			return true;
	LIST_EACH(opc, gserv->opc)
		if (point_code_equal(*opc, msu_opc(&message->received)))
			return true;
	return sccp->calling.gti &&
	       digit_list_match(&gserv->gta, engine->thread, sccp->calling.digits);
}

/* The prefix that takes an SRI-SM to another network's gateway by GTT, or none. */
static struct digits gateway_prefix(const struct engine *engine,
				    const struct subscriber *subscriber)
{
	const struct entity *home;

	if (!subscriber->entity || subscriber->entity->type == ENTITY_RN)
		return entity_digits(subscriber->entity);
	home = subscriber->grn ? rtdb_lookup_home(engine->rtdb, ENTITY_HOME_RN, subscriber->grn->id)
			       : NULL;
	return home && digits_equal(home->id, subscriber->grn->id) ? NO_DIGITS
								   : entity_digits(subscriber->grn);
}

static struct verdict retitle(struct engine *engine, struct message *message,
			      const struct conditioned_number *number, struct digits prefix)
{
	struct title_change change = NO_TITLE_CHANGE;
	struct digits cc = country_code_of(engine->config, number);
	struct digits title = unpadded_title(&message->sccp.called);

	change.strip = DIGITS_MAX;
	change.nai = SCCP_NAI_INTERNATIONAL;
	change.prepend = cc;
	digits_append(&change.prepend, prefix);
	digits_append(&change.prepend, digits_skip(number->international, cc.len));
	if (change.prepend.len > TITLE_MAX_DIGITS)
		return fall_through(REASON_TITLE_TOO_LONG);
	digits_append(&change.prepend, digits_skip(title, without_stop_digit(title).len));
	if (!gtt_change_title(engine, message, &change))
		return fall_through(REASON_SCCP_TOO_LONG);
	message->in_transit = false;
	return fall_through(REASON_SRI_SM_RETITLED);
}

static struct verdict decide_sri(struct engine *engine, struct message *message,
				 const struct gport_state *state,
				 const struct subscriber *subscriber)
{
	if (!subscriber && engine->config->gsmopts.sri_nack)
		return gport_refuse(engine, message, state, MAP_UNKNOWN_SUBSCRIBER,
				    REASON_SRI_UNKNOWN);
	if (subscriber && (subscriber->entity ? subscriber->entity->type == ENTITY_RN
					      : is_foreign_type(subscriber->portability_type)))
		return gport_answer_sri(engine, message, state, subscriber, false);
	return relay_to_entity(engine, message, subscriber, &state->number, NO_TITLE_CHANGE);
}

static struct verdict decide_other(struct engine *engine, struct message *message,
				   const struct gport_state *state,
				   const struct subscriber *subscriber)
{
	struct verdict verdict;
	struct digits prefix;

	if (state->kind == GPORT_SRI_SM && subscriber &&
	    gport_answer_sri_sm(engine, message, state, subscriber, &verdict))
		return verdict;
	if (state->kind != GPORT_OTHER && subscriber && engine->config->gsmopts.srismgttrtg) {
		prefix = gateway_prefix(engine, subscriber);
		if (prefix.len)
			return retitle(engine, message, &state->number, prefix);
	}
	return relay_to_entity(engine, message, subscriber, &state->number, NO_TITLE_CHANGE);
}

/* Only an SRI is excused by the portability type of a number with no entity. */
static bool goes_in_a_circle(struct engine *engine, const struct message *message,
			     const struct gport_state *state, const struct subscriber *subscriber)
{
	const struct gsmopts *options = &engine->config->gsmopts;

	if (!options->mnpcrp ||
	    (!state->number.home_rn.len && message->sccp.called.tt != options->crptt))
		return false;
	if (state->kind == GPORT_SRI || !subscriber || subscriber->entity)
		return is_circular(engine, message, subscriber, true);
	engine_peg(engine, message, MEASURE_MNPCRCD);
	return true;
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	struct gport_state *state = STATE_OF(struct gport_state, message);
	const struct subscriber *subscriber = subscriber_of(message, &state->number);
	struct verdict verdict;

	if (state->kind == GPORT_SRI && is_from_prepaid_scp(engine, message))
		verdict = gport_answer_sri(engine, message, state, subscriber, true);
	else if (goes_in_a_circle(engine, message, state, subscriber))
		verdict = fall_through(REASON_CIRCULAR_ROUTE);
	else
		verdict = (state->kind == GPORT_SRI ? decide_sri : decide_other)(engine, message,
										 state, subscriber);
	return conclude(engine, message, state, verdict);
}

/* An SRI for optimal routing is relayed like any other message; so is one that cannot be decoded.
 */
static void discriminate(struct engine *engine, struct message *message, struct gport_state *state)
{
	enum tcap_result result = message_goes_by_title(message)
					  ? TCAP_ABSENT
					  : message_query(message, &state->query);
	const struct tcap_invoke *invoke = &state->query.invoke;
	struct ber field;

	state->kind = GPORT_OTHER;
	if (result == TCAP_MALFORMED)
		engine_note(engine, message, REASON_TCAP_MALFORMED);
	if (result != TCAP_FOUND)
		return;
	TRACE(message, "gport", "MAP operation {}", invoke->opcode);
	if (invoke->opcode == MAP_SEND_ROUTING_INFO &&
	    !ber_find(invoke->parameter.value, SRI_OR_INTERROGATION, &field))
		state->kind = GPORT_SRI;
	else if (invoke->opcode == MAP_SEND_ROUTING_INFO_FOR_SM)
		state->kind = GPORT_SRI_SM;
	else if (invoke->opcode == MAP_REPORT_SM_DELIVERY_STATUS)
		state->kind = GPORT_DELIVERY_REPORT;
}

/* The MAP error if it has no MSISDN that can be used, else 0. */
static int read_msisdn(const struct tcap_query *query, struct party_number *msisdn)
{
	struct ber field;

	if (!ber_find(query->invoke.parameter.value, SRI_MSISDN, &field))
		return MAP_DATA_MISSING;
	return party_number_parse(msisdn, PARTY_BCD, field.value) && msisdn->digits.len
		       ? 0
		       : MAP_UNEXPECTED_DATA_VALUE;
}

static struct verdict go_on(struct engine *engine, struct message *message,
			    const struct gport_state *state, enum reason problem)
{
	return problem ? conclude(engine, message, state, fall_through(problem))
		       : look_up(message, decide);
}

FAST_PATH struct verdict gport_prepare(struct engine *engine, struct message *message)
{
	const struct gsmopts *options = &engine->config->gsmopts;
	struct gport_state *state = STATE_OF(struct gport_state, message);
	struct party_number msisdn;
	int error;

	discriminate(engine, message, state);
	if ((state->kind == GPORT_SRI && options->sridn == FROM_TCAP) ||
	    (state->kind == GPORT_SRI_SM && options->srismdn == FROM_TCAP)) {
		error = read_msisdn(&state->query, &msisdn);
		if (!error)
			return go_on(engine, message, state,
				     condition_number(
					     engine, message, &state->number, msisdn.digits,
					     &(struct number_form){
						     .snai = snai_of(&msisdn, options->mnpcrp) }));
		if (state->kind == GPORT_SRI)
			return conclude(
				engine, message, state,
				gport_refuse(engine, message, state, error, REASON_MSISDN_INVALID));
		engine_note(engine, message, REASON_MSISDN_INVALID);
		state->kind = GPORT_OTHER;
	}
	return go_on(engine, message, state,
		     condition_title(engine, message, &state->number, (struct number_form){ 0 }));
}

struct verdict gport_prepare_beside_aport(struct engine *engine, struct message *message)
{
	struct gport_state *state = STATE_OF(struct gport_state, message);

	if (!message->in_transit)
		return gport_prepare(engine, message);
	if (!engine->config->sccpopts.igm)
		return fall_through(REASON_MTP_ROUTED);
	state->kind = GPORT_OTHER;
	return go_on(engine, message, state,
		     condition_title(engine, message, &state->number, (struct number_form){ 0 }));
}
