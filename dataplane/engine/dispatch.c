#include "dataplane/engine/dispatch.h"

#include "codecs/ss7/mtp3_management.h"
#include "dataplane/engine/judge.h"
#include "dataplane/engine/service.h"
#include "dataplane/routing/gtt.h"
#include "dataplane/routing/sccp_route.h"
#include "dataplane/routing/screening.h"
#include "dataplane/routing/subsystems.h"
#include "dataplane/services/aport/aport.h"

static OUT_OF_LINE struct verdict enter_subsystem(struct engine *engine, struct message *message,
						  const struct local_subsystem *subsystem)
{
	struct target mate;

	TRACE(message, "sccp", "SSN {} is the subsystem of {} ({})", subsystem->ssn,
	      service_names[subsystem->service], subsystem->origin);
	if (!subsystem_is_offline(engine->status, subsystem))
		return service_start(engine, message, subsystem->service);
	note_withdrawn_dpc(engine, message);
	if (message->sccp.called.route_on_ssn || !subsystem->mate.destination)
		return send_back(REASON_SUBSYSTEM_OFFLINE);
	mate = (struct target){ .route_on_ssn = true,
				.only = subsystem->mate,
				.change = NO_TITLE_CHANGE };
	return sccp_redirect(engine, message, &mate, REASON_MATE_REROUTED);
}

static OUT_OF_LINE struct verdict deliver_locally(struct engine *engine, struct message *message)
{
	uint8_t ssn = message->sccp.called.ssn;
	const struct local_subsystem *subsystem =
		config_subsystem(engine->config, message->msu.domain, ssn);

	if (ssn == SSN_MANAGEMENT)
		return scmg_receive(engine, message);
	if (is_locreq_query(engine->config, message))
		return locreq_prepare_response(engine, message);
	return subsystem ? enter_subsystem(engine, message, subsystem)
			 : service_without_subsystem(engine, message);
}

static OUT_OF_LINE struct verdict reroute(struct engine *engine, struct message *message,
					  const struct service_state *state)
{
	struct target alternates = { .set = &state->alternates, .change = NO_TITLE_CHANGE };
	bool defined = state->alternates.members.count;
	struct verdict verdict;

	TRACE(message, "selector", "it is offline ({})", state->origin);
	if (message->in_transit)
		return fall_through(REASON_SERVICE_OFFLINE);
	note_withdrawn_dpc(engine, message);
	if (defined) {
		verdict = sccp_redirect(engine, message, &alternates, REASON_SERVICE_REROUTED);
		if (verdict.action == VERDICT_REDIRECTED)
			return verdict;
	}
	return (state->gtt ? fall_through : send_back)(defined ? REASON_NO_ALTERNATE
							       : REASON_SERVICE_OFFLINE);
}

static struct verdict enter_service(struct engine *engine, struct message *message,
				    enum service_id service)
{
	const struct config *config = engine->config;
	const struct service_state *state = config->service_states[message->msu.domain][service];

	if (UNLIKELY(service_is_offline(engine->status, state)))
		return reroute(engine, message, state);
	if (!service_is_subsystem(service))
		return service_start(engine, message, service);
	/* A subsystem ends every dialogue that it gets, so it must not get another node's. */
	if (message->in_transit)
		return fall_through(REASON_MTP_ROUTED);
	LIST_EACH(subsystem, config->subsystems)
		if (subsystem->service == service && subsystem->domain == message->msu.domain)
			return enter_subsystem(engine, message, subsystem);
	return service_start(engine, message, service);
}

/* The subsystem of this node that a translation leads to, or NULL. */
static const struct local_subsystem *subsystem_of(const struct config *config,
						  const struct translation *translation)
{
	const struct target *target = translation ? &translation->target : NULL;

	if (!target || target->set || target->only.destination->kind == DESTINATION_REMOTE)
		return NULL;
	return config_subsystem(config, target->domain, (uint8_t)target->only.ssn);
}

static struct verdict enter_by_action(struct engine *engine, struct message *message,
				      const struct gtt_action *action)
{
	message->selector = &action->selector;
	return enter_service(engine, message, action->selector.service);
}

/* A translation that can lead to a service is found before the lookups, and any other after them.
 */
static OUT_OF_LINE struct verdict translate_early(struct engine *engine, struct message *message)
{
	struct judgement judgement = { gtt_select(engine, message, message->ingress.linkset),
				       .routes = true };
	const struct gtt_set *set = judgement.first;
	const struct local_subsystem *subsystem;
	const struct translation *translation;

	if (!set || !set->serves)
		return fall_through(REASON_NO_SERVICE);
	if (set->is_plain) {
		translation = digit_matcher_match(&set->matcher, engine->thread,
						  message->sccp.called.digits);
	} else {
		judge(engine, message, &judgement);
		if (judgement.verdict.action != VERDICT_FALL_THROUGH)
			return judgement.verdict;
		if (judgement.service)
			return enter_by_action(engine, message, judgement.service);
		translation = message->way.problem ? NULL : message->way.translation;
	}
	subsystem = subsystem_of(engine->config, translation);
	return subsystem ? enter_subsystem(engine, message, subsystem)
			 : fall_through(REASON_NO_SERVICE);
}

/* False if the screen has settled the message, as `verdict` then says. */
static OUT_OF_LINE bool passes_screen(struct engine *engine, struct message *message,
				      struct verdict *verdict)
{
	const struct screen *screen = message->screen;
	struct judgement judgement = { screen->gtt, .log_only = screen->log_only,
				       .verdict = fall_through(REASON_NONE) };

	message->screen = NULL;
	if (message->screened == SCREEN_LATER)
		message->screened = screen_again(engine, message, screen);
	if (message->screened == SCREEN_DISCARD)
		judgement.verdict = discard(REASON_SCREENED);
	else if (screen->gtt)
		judge(engine, message, &judgement);

	if (judgement.verdict.action != VERDICT_FALL_THROUGH)
		*verdict = judgement.verdict;
	else if (judgement.service)
		*verdict = enter_by_action(engine, message, judgement.service);
	else if (message->in_transit && message->screened != SCREEN_SCCP &&
		 !engine->config->stpopts.mtp_routed_sccp)
		*verdict = fall_through(REASON_MTP_ROUTED);
	else
		return true;
	return false;
}

static inline struct verdict dispatch(struct engine *engine, struct message *message)
{
	const struct sccp_address *called = &message->sccp.called;
	enum service_id service;
	struct verdict verdict;

	message->selector = NULL;
	if (UNLIKELY(message->screen) && !passes_screen(engine, message, &verdict))
		return verdict;
	if (UNLIKELY(called->route_on_ssn) && !message->in_transit)
		return deliver_locally(engine, message);
	/* Screening does not read the data of SCCP management, so no service may. */
	if (UNLIKELY(called->route_on_ssn) && called->ssn == SSN_MANAGEMENT)
		return fall_through(REASON_NO_SERVICE);
	if (UNLIKELY(!called->gti) && message->in_transit) {
		service = service_for_untitled(engine, message);
		return service == SERVICE_COUNT ? fall_through(REASON_NO_SERVICE)
						: enter_service(engine, message, service);
	}
	message->selector = selector_find(&engine->config->selector_table, message->msu.domain,
					  message->ingress.linkset, called);
	if (message->selector) {
		TRACE(message, "selector", "service {} ({})",
		      service_names[message->selector->service], message->selector->match.origin);
		return enter_service(engine, message, message->selector->service);
	}
	if (UNLIKELY(engine->config->translates_to_services) && !message->in_transit)
		return translate_early(engine, message);
	return fall_through(REASON_NO_SERVICE);
}

/* An alternate that has sent a message here has no numbers either, and would send it back. */
static bool has_alternates_for(const struct service_state *state, const struct message *message)
{
	if (!state || message->in_transit)
		return false;
	LIST_EACH(member, state->alternates.members)
		if (point_code_equal(member->point_code, msu_opc(&message->received)))
			return false;
	return state->alternates.members.count;
}

/*
 * Tells the sender to use the mate: a capability point code is prohibited, and at the node's own
 * point code SCCP is inaccessible (Q.714 5.2.2) until the node answers a test of SSN 1.
 */
static void turn_sender_away(const struct engine *engine, struct message *message)
{
	if (message->in_transit)
		return;
	message->warning = WARNING_NO_USER_PART;
	message->warning_detail = CAUSE_INACCESSIBLE;
	note_withdrawn_dpc(engine, message);
}

/* Without the database a number would pass for not ported, and one with a home RN for too long. */
static SELDOM struct verdict dispatch_without_numbers(struct engine *engine,
						      struct message *message)
{
	struct verdict verdict = dispatch(engine, message);
	const struct service_state *state;

	if (verdict.reason == REASON_SUBSYSTEM_OFFLINE && !message->sccp.called.route_on_ssn)
		turn_sender_away(engine, message);
	if (verdict.action != VERDICT_LOOK_UP && verdict.reason != REASON_NUMBER_LENGTH)
		return verdict;
	state = engine->config->service_states[message->msu.domain]
					      [message->selector ? message->selector->service
								 : message->service];
	TRACE(message, "database", "this node has {} from its upstream yet", "no numbers");
	message->key_count = 0;
	engine_restore(message);
	if (has_alternates_for(state, message) && !message->sccp.called.route_on_ssn) {
		verdict = reroute(engine, message, state);
		if (verdict.action == VERDICT_REDIRECTED)
			return verdict;
	}
	turn_sender_away(engine, message);
	return send_back(REASON_NO_NUMBERS);
}

struct verdict sccp_dispatch(struct engine *engine, struct message *message)
{
	return UNLIKELY(node_is_empty(engine->status)) ? dispatch_without_numbers(engine, message)
						       : dispatch(engine, message);
}

OUT_OF_LINE struct verdict sccp_judge(struct engine *engine, struct message *message,
				      struct verdict verdict)
{
	struct judgement judgement;

	if (verdict.action != VERDICT_FALL_THROUGH || message->in_transit)
		return verdict;
	judgement.first = gtt_select(engine, message, message->ingress.linkset);
	if (!judgement.first || judgement.first->is_plain || judgement.first == message->followed)
		return verdict;
	judgement.routes = true;
	judgement.log_only = false;
	judge(engine, message, &judgement);
	if (judgement.verdict.action == VERDICT_FALL_THROUGH)
		return verdict;
	count(engine->reporter, verdict.reason);
	return judgement.verdict;
}

/* An action must meet a message once, and treat all its segments alike. */
static bool wants_whole(const struct gtt_set *set)
{
	return set && (set->reads_tcap || (!set->is_plain && (set->guard || set->serves)));
}

bool sccp_must_be_whole(const struct engine *engine, const struct message *message)
{
	if (message->screen &&
	    (message->screened == SCREEN_LATER || wants_whole(message->screen->gtt)))
		return true;
	return !message->in_transit && !message->sccp.called.route_on_ssn &&
	       wants_whole(gtt_select(engine, message, message->ingress.linkset));
}
