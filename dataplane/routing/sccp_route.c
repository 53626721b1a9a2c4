#include "dataplane/routing/sccp_route.h"

#include "dataplane/routing/gtt.h"
#include "dataplane/routing/mtp_route.h"
#include "dataplane/routing/sccp_reply.h"
#include "dataplane/routing/target.h"

bool sccp_receive(struct engine *engine, struct message *message)
{
	static const enum reason reasons[] = { [SCCP_OTHER_TYPE] = REASON_SCCP_UNSUPPORTED_TYPE,
					       [SCCP_BAD_LAYOUT] = REASON_SCCP_MALFORMED,
					       [SCCP_BAD_ADDRESS] = REASON_SCCP_BAD_ADDRESS };
	struct sccp *sccp = &message->sccp;
	enum sccp_result result = sccp_parse(sccp, message->msu.domain, message->msu.data);

	if (result == SCCP_PARSED) {
		TRACE(message, "sccp", "{} to {}", sccp_type_name(sccp->type), sccp->called);
		TRACE(message, "sccp", "from {}", sccp->calling);
	} else if (message->in_transit) {
		engine_note(engine, message, REASON_MTP_ROUTED);
		mtp_transfer(engine, message, OUTCOME_ROUTED);
	} else {
		engine_discard(engine, message, reasons[result]);
	}
	return result == SCCP_PARSED;
}

/* Q.714 2.7.5.1: the OPC is about to become ours, so an address routed on SSN must keep the old. */
static OUT_OF_LINE bool preserve_origin(struct engine *engine, struct message *message)
{
	struct sccp_address calling = message->sccp.calling;

	calling.has_point_code = true;
	calling.point_code = message->received.opc;
	return gtt_set_address(engine, message, SCCP_CALLING, &calling);
}

static void count_hop(struct engine *engine, struct message *message)
{
	if (!message->edited) {
		struct writer room = engine_room(engine, message);

		put_bytes(&room, message->msu.data);
		engine_keep(engine, message, &room);
		message->sccp.whole = message->msu.data;
	}
	((uint8_t *)message->msu.data.data)[SCCP_HOP_COUNTER_OFFSET] = --message->sccp.hops;
}

static bool hops_used_up(const struct sccp *sccp)
{
	return sccp_has_hop_counter(sccp->type) && (sccp->hops <= 1 || sccp->hops > SCCP_MAX_HOPS);
}

static inline enum reason send_to(struct engine *engine, struct message *message,
				  const struct target *target)
{
	const struct sccp *sccp = &message->sccp;

	if (sccp->calling.route_on_ssn && !sccp->calling.has_point_code &&
	    !preserve_origin(engine, message))
		return REASON_SCCP_TOO_LONG;
	if (sccp_has_hop_counter(sccp->type))
		count_hop(engine, message);
	return gtt_apply(engine, message, target);
}

static enum reason translate(struct engine *engine, struct message *message)
{
	const struct translation *translation;
	enum reason problem;

	if (UNLIKELY(message->sccp.called.route_on_ssn) && !message->sccp.called.gti)
		return REASON_SCCP_UNEQUIPPED_USER;
	if (hops_used_up(&message->sccp))
		return REASON_SCCP_HOP_VIOLATION;
	problem = gtt_find(engine, message, message->ingress.linkset, &translation);
	return problem ? problem : send_to(engine, message, &translation->target);
}

struct verdict sccp_redirect(struct engine *engine, struct message *message,
			     const struct target *target, enum reason reason)
{
	enum reason problem = hops_used_up(&message->sccp) ? REASON_SCCP_HOP_VIOLATION
							   : send_to(engine, message, target);

	if (!problem)
		return (struct verdict){ VERDICT_REDIRECTED, reason };
	engine_restore(message);
	return send_back(problem);
}

static void forward(struct engine *engine, struct message *message)
{
	bool changed = message->edited;
	enum reason problem;

	if (UNLIKELY(message->in_transit)) {
		mtp_transfer(engine, message, changed ? OUTCOME_RELAYED : OUTCOME_ROUTED);
		return;
	}
	message->outcome = changed ? OUTCOME_RELAYED : OUTCOME_TRANSLATED;
	problem = translate(engine, message);
	/* What a service added may have taken the room that the new addresses need. */
	if (UNLIKELY(problem == REASON_SCCP_TOO_LONG && changed)) {
		engine_restore(message);
		engine_note(engine, message, REASON_SERVICE_UNDONE);
		forward(engine, message);
	} else if (UNLIKELY(problem)) {
		sccp_return_or_discard(engine, message, problem);
	}
}

void sccp_carry_out(struct engine *engine, struct message *message, struct verdict verdict)
{
	static const enum outcome outcomes[] = { [VERDICT_REDIRECTED] = OUTCOME_RELAYED,
						 [VERDICT_REPLIED] = OUTCOME_REPLIED,
						 [VERDICT_RETURNED] = OUTCOME_RETURNED,
						 [VERDICT_DISCARD] = OUTCOME_DISCARDED,
						 [VERDICT_HANDLED] = OUTCOME_HANDLED };

	if (verdict.action == VERDICT_RETURN) {
		sccp_return_or_discard(engine, message, verdict.reason);
		return;
	}
	engine_note(engine, message, verdict.reason);
	if (verdict.action == VERDICT_FALL_THROUGH)
		forward(engine, message);
	else
		message->outcome = outcomes[verdict.action];
}
