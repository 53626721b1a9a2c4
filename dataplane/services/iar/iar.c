#include "dataplane/services/iar/iar.h"

#include "codecs/tcap/ansi41.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/common/portability.h"
#include "dataplane/services/npp/party.h"

/* A failure is what raises one of IAR's own UIMs. */
static enum measurement measurement_of(enum reason reason)
{
	switch (reason) {
	case REASON_IAR_REWRITTEN:
		return MEASURE_IARPASSD;
	case REASON_IAR_CALLED_SERVICE_OFF:
	case REASON_IAR_CALLING_SERVICE_OFF:
	case REASON_IAR_CALLED_INVALID:
	case REASON_IAR_CALLING_INVALID:
	case REASON_IAR_TRIGGER_INVALID:
	case REASON_IAR_CALLED_NOT_ENCODED:
	case REASON_IAR_CALLING_NOT_ENCODED:
		return MEASURE_IARFAILED;
	default:
		return MEASURE_IARNOTAP;
	}
}

static struct verdict conclude(struct engine *engine, enum reason reason)
{
	measure(engine->reporter, MEASURE_IARTOTAL, 1);
	measure(engine->reporter, measurement_of(reason), 1);
	return fall_through(reason);
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	const struct tatropts *options = &engine->config->tatropts;
	struct parties *parties = STATE_OF(struct parties, message);

	parties_serve(engine, message, parties, &options->called, &options->calling);
	switch (parties_rewrite(engine, message, parties, &standard_natures)) {
	case REWRITE_DONE:
		return conclude(engine, REASON_IAR_REWRITTEN);
	case REWRITE_NOT_NEEDED:
		return conclude(engine, parties_miss(parties) ? parties_miss(parties)
							      : REASON_IAR_UNCHANGED);
	case REWRITE_BAD_CALLING:
		return conclude(engine, REASON_IAR_CALLING_NOT_ENCODED);
	default:
		return conclude(engine, REASON_IAR_CALLED_NOT_ENCODED);
	}
}

static bool is_for_home_scp(const struct engine *engine, const struct message *message)
{
	const struct sccp_address *called = &message->sccp.called;
	const struct destination *destination;

	if (called->gti)
		return digit_list_match(&engine->config->csl.iar.gt, engine->thread,
					called->digits);
	destination = config_destination(engine->config, msu_dpc(&message->msu));
	return destination && destination->home_scp;
}

static bool read_party(struct party *party, const struct tcap_query *query, uint32_t tag,
		       uint32_t otherwise)
{
	struct ber field;

	return (ansi_find(query, tag, &field) ||
		(otherwise && ansi_find(query, otherwise, &field))) &&
	       party_read(party, &field, field.value, PARTY_ANSI41) && party->number.digits.len;
}

static enum reason screen_trigger(const struct iar_lists *lists, struct message *message,
				  const struct tcap_query *query)
{
	struct ber field;

	if (!ansi_find(query, ANSI41_TRIGGER_TYPE, &field) || field.value.len != 1)
		return REASON_IAR_TRIGGER_INVALID;
	TRACE(message, "iar", "AnalyzedInformation with trigger type {}", field.value.data[0]);
	LIST_EACH(trigger, lists->trig)
		if (*trigger == field.value.data[0])
			return REASON_NONE;
	return REASON_IAR_TRIGGER_NOT_LISTED;
}

/* A title that does not say its nature is taken to be international. */
static bool caller_is_abroad(const struct config *config, const struct sccp_address *calling,
			     const struct party_number *called)
{
	enum cgpa_check check = config->tatropts.cgpaccck;
	bool has_nature = sccp_gt_fields(calling->gti, calling->ansi_layout) & GT_HAS_NAI;

	if (check == CGPA_CHECK_OFF ||
	    (check == CGPA_CHECK_NONINTL && (called->nature & ANSI41_INTERNATIONAL)))
		return false;
	return calling->gti && (!has_nature || calling->nai == SCCP_NAI_INTERNATIONAL) &&
	       !home_country_code(config, calling->digits).len;
}

static enum reason screen(const struct engine *engine, struct message *message,
			  struct parties *parties)
{
	const struct tcap_query *query = &parties->query;
	enum tcap_result result;
	enum reason problem;

	if (!is_for_home_scp(engine, message))
		return REASON_IAR_NOT_HOME_SCP;
	result = message_ansi_query(message, &parties->query);
	if (result == TCAP_MALFORMED)
		return REASON_TCAP_MALFORMED;
	if (result == TCAP_ABSENT || query->invoke.opcode != ANSI41_ANALYZED_INFORMATION)
		return REASON_OTHER_OPERATION;
	if (!read_party(&parties->called, query, ANSI41_DESTINATION_DIGITS, ANSI41_DIGITS))
		return REASON_IAR_CALLED_INVALID;
	problem = screen_trigger(&engine->config->csl.iar, message, query);
	if (!problem &&
	    caller_is_abroad(engine->config, &message->sccp.calling, &parties->called.number))
		return REASON_IAR_CALLER_ABROAD;
	return problem;
}

static enum reason offer(struct engine *engine, struct message *message, struct party *party,
			 enum npp_service_id id, const struct npp_caller *caller)
{
	const struct npp_service *service = &engine->config->npp.services.by_id[id];
	enum fnai fnai = party_class(party, service, FNAI_INCOMING, &standard_natures);

	if (!service->status)
		return id == NPP_IARCDPN ? REASON_IAR_CALLED_SERVICE_OFF
					 : REASON_IAR_CALLING_SERVICE_OFF;
	TRACE(message, "iar", "{} gets {}, of class {}", service->name, party->number.digits,
	      fnai_names[fnai]);
	if (!party_condition(engine, message, party, service, fnai, caller)) {
		if (id == NPP_IARCDPN)
			return REASON_NPP_CONDITIONING_FAILED;
		party_leave_out_caller(engine, message, party);
	}
	if ((party->npp.does & SA(CCNCCHK)) &&
	    !digit_list_match(&engine->config->csl.iar.ccnc, engine->thread,
			      party->npp.conditioned))
		return REASON_IAR_CCNC_NOT_LISTED;
	npp_look_up(message, &party->npp);
	return REASON_NONE;
}

FAST_PATH struct verdict iar_prepare(struct engine *engine, struct message *message)
{
	struct parties *parties = STATE_OF(struct parties, message);
	enum reason problem = screen(engine, message, parties);
	struct npp_caller caller = NO_CALLER;

	if (!problem && engine->config->npp.services.by_id[NPP_IARCDPN].reads_caller &&
	    read_party(&parties->calling, &parties->query, ANSI41_CALLING_DIGITS, 0))
		caller = party_as_caller(&parties->calling, &standard_natures);
	if (!problem)
		problem = offer(engine, message, &parties->called, NPP_IARCDPN, &caller);
	npp_leave_out(&parties->calling.npp, REASON_NONE);
	if (!problem && (parties->called.npp.does & SA_CALLING_NEEDED))
		problem = read_party(&parties->calling, &parties->query, ANSI41_CALLING_DIGITS, 0)
				  ? offer(engine, message, &parties->calling, NPP_IARCGPN, &caller)
				  : REASON_IAR_CALLING_INVALID;
	return problem ? conclude(engine, problem) : look_up(message, decide);
}
