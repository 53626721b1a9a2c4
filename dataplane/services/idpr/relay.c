/* The second step: rewrites the numbers of a message that is not answered, and chooses its SCP. */
#include "dataplane/routing/sccp_route.h"
#include "dataplane/routing/target.h"
#include "dataplane/services/common/portability.h"
#include "dataplane/services/idpr/state.h"

/* SKGTARTG */
static OUT_OF_LINE struct verdict give_new_title(struct engine *engine, struct message *message,
						 const struct idpr_state *state)
{
	struct sccp_address called = message->sccp.called;

	if (called.gti)
		called.digits = state->key->scpgta;
	else
		sccp_address_set_e164(&called, state->key->scpgta);
	called.route_on_ssn = false;
	if (!gtt_set_address(engine, message, SCCP_CALLED, &called)) {
		engine_restore(message);
		return idpr_error(engine, REASON_IDP_NO_ROOM);
	}
	message->in_transit = false;
	measure(engine->reporter, idpr_own(state, MEASURE_IDPSKGTART), 1);
	return idpr_conclude(engine, MEASURE_IDPRMSSUCC, fall_through(REASON_IDP_NEW_TITLE));
}

static struct verdict send_to_server(struct engine *engine, struct message *message,
				     const struct prepaid_server *server, enum measurement how)
{
	TRACE(message, "idpr", "it has a prepaid server ({})", server->origin);
	return idpr_sent(engine, how,
			 sccp_redirect(engine, message, &server->target,
				       how == MEASURE_IDPAPTYRTD ? REASON_IDP_CALLER_ROUTED
								 : REASON_IDP_KEY_ROUTED));
}

/* By the caller's prepaid type, else by the service key's, else by GTT. */
static OUT_OF_LINE struct verdict choose_server(struct engine *engine, struct message *message,
						const struct idpr_state *state, enum reason reason)
{
	const struct config *config = engine->config;
	const struct npp_number *calling = &state->parties.calling.npp;
	bool by_caller = calling->does & SA(CGPNRTG);
	const struct prepaid_server *server =
		by_caller ? prepaid_server_of(config, npp_subscriber(message, calling)) : NULL;

	if (server)
		return send_to_server(engine, message, server, MEASURE_IDPAPTYRTD);
	if (!by_caller || config->ttropts.cgpnskrtg)
		server = config->ppsopts.by_type[MAX_OF(state->key->ppt, 0)];
	if (server)
		return send_to_server(engine, message, server,
				      by_caller ? MEASURE_IDPAPTYSKR : MEASURE_IDPSKRTD);
	measure(engine->reporter, by_caller ? MEASURE_IDPAPTYGTT : MEASURE_IDPSKGTT, 1);
	return idpr_no_match(engine, reason);
}

FAST_PATH struct verdict idpr_decide(struct engine *engine, struct message *message)
{
	static const enum reason reasons[] = { [REWRITE_DONE] = REASON_IDP_REWRITTEN,
					       [REWRITE_NOT_NEEDED] = REASON_IDP_UNCHANGED,
					       [REWRITE_BAD_CALLED] = REASON_IDP_TOO_MANY_DIGITS,
					       [REWRITE_BAD_CALLING] = REASON_IDP_CALLING_DIGITS,
					       [REWRITE_NO_ROOM] = REASON_IDP_NO_ROOM };
	const struct ttropts *options = &engine->config->ttropts;
	struct idpr_state *state = STATE_OF(struct idpr_state, message);
	struct parties *parties = &state->parties;
	uint32_t does = parties->called.npp.does | parties->calling.npp.does;
	enum rewrite_result result;
	struct verdict verdict;
	enum reason miss;

	if ((does & (SA(INPRTG) | SA_BLACKLIST)) && idpr_answer(engine, message, state, &verdict))
		return verdict;
	if (state->too_long)
		return idpr_error(engine, REASON_NPP_CONDITIONING_FAILED);
	if (state->called_unlisted)
		return idpr_no_match(engine, REASON_IDP_CCNC_NOT_LISTED);
	if (!parties_serve(engine, message, parties, &options->called.portability,
			   &options->calling.portability))
		return idpr_error(engine, REASON_NUMBER_TOO_SHORT);
	result = parties_rewrite(engine, message, parties, &options->natures);
	if (result > REWRITE_NOT_NEEDED)
		return idpr_error(engine, reasons[result]);

	miss = result == REWRITE_DONE ? REASON_NONE : parties_miss(parties);
	if ((does & SA(SKGTARTG)) && state->key->scpgta.len)
		return give_new_title(engine, message, state);
	if ((does & SA(CGPNRTG)) || engine->config->csl.idpr.routes_by_service_key)
		return choose_server(engine, message, state, miss ? miss : reasons[result]);
	return miss ? idpr_no_match(engine, miss)
		    : idpr_conclude(engine, MEASURE_IDPRMSSUCC, fall_through(reasons[result]));
}
