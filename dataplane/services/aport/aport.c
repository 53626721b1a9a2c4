#include "dataplane/services/aport/aport.h"

#include "dataplane/message/message_tcap.h"
#include "dataplane/services/aport/answers.h"
#include "dataplane/services/common/entity_relay.h"
#include "dataplane/services/common/mt_sms.h"

#define DENIED_FOR_MIGRATION 5

static void count_locreq(struct engine *engine, const struct message *message,
			 struct verdict verdict, bool error)
{
	engine_peg(engine, message, MEASURE_IS41LRMRCV);
	if (verdict.action == VERDICT_REPLIED) {
		engine_peg(engine, message, MEASURE_IS41LRRTRN);
		engine_peg(engine, message, MEASURE_APLRACK);
	} else if (was_relayed(verdict)) {
		engine_peg(engine, message, MEASURE_APLRRLY);
	} else if (error) {
		engine_peg(engine, message, MEASURE_IS41LRERR);
	}
}

static void count_smsreq(struct engine *engine, const struct message *message,
			 struct verdict verdict, bool error)
{
	engine_peg(engine, message, MEASURE_APSMSRCV);
	if (verdict.action == VERDICT_REPLIED)
		engine_peg(engine, message, MEASURE_APSMRQREP);
	else if (was_relayed(verdict))
		engine_peg(engine, message, MEASURE_APSMSREL);
	else if (error && engine->config->is41smsopts.mt.np)
		engine_peg(engine, message, MEASURE_APSMRQERR);
}

static struct verdict conclude(struct engine *engine, const struct message *message,
			       const struct aport_state *state, struct verdict verdict)
{
	bool error = verdict_failed(verdict) || (reason_info[verdict.reason].logged &&
						 verdict.reason != REASON_CIRCULAR_ROUTE);

	if (state->kind == APORT_LOCREQ) {
		count_locreq(engine, message, verdict, error);
		return verdict;
	}
	if (state->kind == APORT_SMSREQ)
		count_smsreq(engine, message, verdict, error);
	if (verdict.action == VERDICT_FALL_THROUGH || was_relayed(verdict))
		engine_peg(engine, message,
			   was_relayed(verdict) ? MEASURE_APNOCL : MEASURE_APNOCLGT);
	return verdict;
}

static struct verdict relay(struct engine *engine, struct message *message,
			    const struct aport_state *state, const struct subscriber *subscriber)
{
	const struct address_options *options = &engine->config->is41opts.calling;
	struct title_change change = { .tt = options->tt, .np = options->np, .nai = options->nai };

	return relay_to_entity(engine, message, subscriber, &state->number,
			       state->kind == APORT_OTHER ? NO_TITLE_CHANGE : change);
}

/* The escape code stays. */
static void remove_home_rn(struct engine *engine, struct message *message,
			   const struct aport_state *state)
{
	struct party_number dialled = state->dialled;
	uint8_t field_buffer[PARTY_NUMBER_MAX];
	uint8_t tcap_buffer[MSU_MAX_DATA];
	struct writer field = WRITER(field_buffer);
	struct writer tcap = WRITER(tcap_buffer);

	dialled.digits = without_home_rn(&state->number, dialled.digits);
	party_number_put(&field, &dialled);
	tcap_replace_fields(&tcap, message_data(message), &state->query,
			    &(struct ber_edit){ &state->field, written(&field) }, 1);
	if (engine_replace(engine, message, SCCP_DATA, written(&tcap)))
		TRACE(message, "aport", "the digits {} become {}", state->dialled.digits,
		      dialled.digits);
}

static struct verdict decide_locreq(struct engine *engine, struct message *message,
				    const struct aport_state *state,
				    const struct subscriber *subscriber)
{
	const struct config *config = engine->config;

	if (config->sccpopts.igm && is_migrated(subscriber)) {
		if (config->gsmopts.is412gsm.len)
			return aport_answer_locreq(engine, message, state, subscriber,
						   config->gsmopts.is412gsm);
		engine_note(engine, message, REASON_IS41_NO_MIGRATION_PREFIX);
	}
	if (is_other_operators(config, subscriber))
		return aport_answer_locreq(engine, message, state, subscriber,
					   entity_digits(subscriber->entity));
	if (subscriber && subscriber->entity && config->is41opts.locreqrmhrn &&
	    state->number.home_rn.len && !state->number.from_title)
		remove_home_rn(engine, message, state);
	return relay(engine, message, state, subscriber);
}

static struct verdict decide_smsreq(struct engine *engine, struct message *message,
				    const struct aport_state *state,
				    const struct subscriber *subscriber)
{
	const struct config *config = engine->config;

	if (config->sccpopts.igm && is_migrated(subscriber) && !config->is41opts.smsreqbypass)
		return aport_deny_smsreq(engine, message, state, DENIED_FOR_MIGRATION,
					 REASON_SMSREQ_MIGRATED);
	if (subscriber && mt_sms_applies(engine, message, &config->is41smsopts.mt, subscriber))
		return aport_answer_smsreq(engine, message, state, subscriber);
	if (config->is41opts.smsreqbypass)
		return fall_through(REASON_SMSREQ_BYPASSED);
	return relay(engine, message, state, subscriber);
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	struct aport_state *state = STATE_OF(struct aport_state, message);
	const struct subscriber *subscriber = subscriber_of(message, &state->number);
	struct verdict verdict;

	if (is_circular(engine, message, subscriber,
			engine->config->is41opts.mnpcrp && state->number.home_rn.len))
		verdict = fall_through(REASON_CIRCULAR_ROUTE);
	else if (state->kind == APORT_LOCREQ)
		verdict = decide_locreq(engine, message, state, subscriber);
	else if (state->kind == APORT_SMSREQ)
		verdict = decide_smsreq(engine, message, state, subscriber);
	else
		verdict = relay(engine, message, state, subscriber);
	return conclude(engine, message, state, verdict);
}

/* `on_title` is for a LOCREQ that has been routed on GT to this node. */
static enum reason condition_dialled(struct engine *engine, struct message *message,
				     struct aport_state *state, bool on_title, bool with_home_rn)
{
	const struct is41opts *options = &engine->config->is41opts;
	struct number_form form = { .snai = on_title ? options->tcapsnai : options->mtplocreqnai,
				    .last_digits = on_title ? 0 : options->mtplocreqlen,
				    .iec = &options->iec,
				    .nec = &options->nec };

	if (!ansi41_dialled_digits(&state->query, &state->field, &state->dialled))
		return REASON_IS41_BAD_DIGITS;
	/* At its default, the limit must not make a number of one that is too long. */
	if (form.last_digits == NUMBER_MAX_DIGITS)
		form.last_digits = 0;
	if (form.snai == SNAI_FROM_MESSAGE)
		form.snai = snai_of(&state->dialled, with_home_rn);
	return condition_number(engine, message, &state->number, state->dialled.digits, &form);
}

/* Unlike G-Port, A-Port leaves the numbers of other countries alone under `ccrndn`. */
static enum reason condition_called(struct engine *engine, struct message *message,
				    struct aport_state *state)
{
	const struct is41opts *options = &engine->config->is41opts;
	enum reason problem;

	if (message->in_transit && !message->sccp.called.gti)
		return REASON_MTP_ROUTED;
	problem =
		condition_title(engine, message, &state->number,
				(struct number_form){ .iec = &options->iec, .nec = &options->nec });
	if (message->selector && message->selector->snai == SNAI_CCRNDN &&
	    !country_code_of(engine->config, &state->number).len)
		return REASON_APORT_OTHER_COUNTRY;
	return problem;
}

FAST_PATH struct verdict aport_prepare(struct engine *engine, struct message *message)
{
	const struct is41opts *options = &engine->config->is41opts;
	struct aport_state *state = STATE_OF(struct aport_state, message);
	enum tcap_result result = message_goes_by_title(message)
					  ? TCAP_ABSENT
					  : message_ansi_query(message, &state->query);
	int64_t opcode = result == TCAP_FOUND ? state->query.invoke.opcode : ANSI_NONE;
	enum reason problem;

	if (result == TCAP_MALFORMED)
		engine_note(engine, message, REASON_TCAP_MALFORMED);
	state->kind = opcode == ANSI41_LOCATION_REQUEST ? APORT_LOCREQ
		      : opcode == ANSI41_SMS_REQUEST	? APORT_SMSREQ
							: APORT_OTHER;
	TRACE(message, "aport", "it is {}",
	      state->kind == APORT_LOCREQ   ? "a LOCREQ"
	      : state->kind == APORT_SMSREQ ? "an SMSREQ"
					    : "not a routing request");
	if (state->kind == APORT_LOCREQ && (message->in_transit || options->locreqdn == FROM_TCAP))
		problem = condition_dialled(engine, message, state, !message->in_transit,
					    options->mnpcrp);
	else
		problem = condition_called(engine, message, state);
	return problem ? conclude(engine, message, state, fall_through(problem))
		       : look_up(message, decide);
}

static FAST_PATH struct verdict decide_response(struct engine *engine, struct message *message)
{
	struct aport_state *state = STATE_OF(struct aport_state, message);
	const struct subscriber *subscriber = subscriber_of(message, &state->number);
	struct digits rn = routing_number_of(engine, message, &engine->config->is41opts.portability,
					     subscriber);
	struct verdict verdict = aport_answer_locreq(engine, message, state, subscriber, rn);

	/* The query is for this node, so it has nowhere to fall through to. */
	if (verdict.action == VERDICT_FALL_THROUGH)
		verdict = send_back(verdict.reason);
	return conclude(engine, message, state, verdict);
}

bool is_locreq_query(const struct config *config, struct message *message)
{
	const struct sccp *sccp = &message->sccp;
	struct tcap_query query;

	if (!config->is41opts.locreqrspnd || sccp_is_service(sccp->type) || sccp->segmented ||
	    !sccp->calling.route_on_ssn || sccp->called.gti % 2)
		return false;
	if (message_ansi_query(message, &query) == TCAP_FOUND)
		return query.invoke.opcode == ANSI41_LOCATION_REQUEST;
	return ansi_tcap_names_operation(message_data(message), ANSI41_LOCATION_REQUEST);
}

FAST_PATH struct verdict locreq_prepare_response(struct engine *engine, struct message *message)
{
	struct aport_state *state = STATE_OF(struct aport_state, message);
	enum reason problem = REASON_SUBSYSTEM_OFFLINE;

	message->service = SERVICE_APORT;
	state->kind = APORT_LOCREQ;
	TRACE(message, "aport", "it is {}", "a LOCREQ for this node");
	if (service_is_offline(engine->status,
			       engine->config->service_states[message->msu.domain][SERVICE_APORT]))
		note_withdrawn_dpc(engine, message);
	else if (message_ansi_query(message, &state->query) == TCAP_FOUND &&
		 ansi_tcap_parameters_sound(&state->query))
		problem = condition_dialled(engine, message, state, false, true);
	else
		problem = REASON_TCAP_MALFORMED;
	return problem ? conclude(engine, message, state, send_back(problem))
		       : look_up(message, decide_response);
}
