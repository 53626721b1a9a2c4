#include "dataplane/routing/sccp_reply.h"

#include "dataplane/routing/gtt.h"
#include "dataplane/routing/mtp_route.h"
#include "dataplane/routing/target.h"

static enum sccp_cause cause_of(enum reason reason)
{
	switch (reason) {
	case REASON_GTT_NO_SELECTOR:
		return SCCP_NO_TRANSLATION_FOR_NATURE;
	case REASON_GTT_NO_TRANSLATION:
	case REASON_SERVICE_OFFLINE:
		return SCCP_NO_TRANSLATION_FOR_ADDRESS;
	case REASON_SCCP_UNEQUIPPED_USER:
	case REASON_ROUTING_KEY_UNMATCHED:
		return SCCP_UNEQUIPPED_USER;
	case REASON_SUBSYSTEM_OFFLINE:
	case REASON_NO_NUMBERS:
	case REASON_SUBSYSTEM_PROHIBITED:
	case REASON_ROUTING_KEY_UNAVAILABLE:
		return SCCP_SUBSYSTEM_FAILURE;
	case REASON_ROUTE_UNAVAILABLE:
	case REASON_UNKNOWN_DPC:
	case REASON_NO_ALTERNATE:
		return SCCP_MTP_FAILURE;
	case REASON_SCCP_UNAVAILABLE:
		return SCCP_FAILURE;
	case REASON_ROUTE_CONGESTED:
		return SCCP_NETWORK_CONGESTION;
	case REASON_SCCP_HOP_VIOLATION:
	case REASON_GTT_LOOP:
		return SCCP_HOP_COUNTER_VIOLATION;
	case REASON_SEGMENT_LATE:
	case REASON_REASSEMBLY_INCOMPLETE:
	case REASON_REASSEMBLY_CONFLICT:
	case REASON_REASSEMBLY_NO_ROOM:
	case REASON_REASSEMBLY_UNSUPPORTED:
		return SCCP_SEGMENTATION_FAILURE;
	case REASON_GTT_UNREADABLE:
	case REASON_TCAP_MALFORMED:
	case REASON_IS41_BAD_DIGITS:
	case REASON_NO_DEFAULT_CC:
	case REASON_NO_DEFAULT_NC:
	case REASON_NUMBER_LENGTH:
		return SCCP_UNQUALIFIED;
	default:
		return SCCP_ERROR_IN_LOCAL_PROCESSING;
	}
}

/*
 * Routes a message that answers the one received, from the point code that was addressed. Where
 * its global title has no translation it goes to the node that sent the original, which may know.
 */
static enum reason route_back(struct engine *engine, struct message *message)
{
	const struct sccp_address *called = &message->sccp.called;
	const struct translation *translation;
	struct msu *msu = &message->msu;
	enum reason problem;

	message->translation = NULL;
	message->followed = NULL;
	message->goes_back = true;
	message->tcap_state = engine->config->reads_tcap;
	if (!called->route_on_ssn && !gtt_find(engine, message, ANY_LINKSET, &translation)) {
		problem = gtt_apply(engine, message, &translation->target);
	} else {
		msu->dpc = called->route_on_ssn && called->has_point_code ? called->point_code
									  : message->received.opc;
		problem = mtp_route(engine, message,
				    config_destination(engine->config, msu_dpc(msu)));
	}
	if (!problem && msu->domain == message->received.domain)
		msu->opc =
			mtp_origin_on(engine->config, msu_dpc(&message->received), message->egress);
	return problem;
}

/* The service message carries the data as it came, whatever a service has done to it since. */
static bool build_return(struct engine *engine, struct message *message, enum sccp_cause cause)
{
	struct sccp *sccp = &message->sccp;
	struct writer room;

	engine_restore(message);
	/* Q.714 4.1.1.2: of a segmented message, the first segment is returned. */
	if (message->joined)
		sccp_parse(sccp, message->msu.domain, segment_at(message->joined, 0)->msu.data);
	room = engine_room(engine, message);
	sccp_put_tightly(&room,
			 &(struct sccp_fields){
				 .type = sccp->type + 1,
				 .class_or_cause = cause,
				 .hops = SCCP_MAX_HOPS,
				 .parts = { [SCCP_CALLED] = sccp_part(sccp, SCCP_CALLING),
					    [SCCP_CALLING] = sccp_part(sccp, SCCP_CALLED),
					    [SCCP_DATA] = sccp_part(sccp, SCCP_DATA),
					    [SCCP_OPTIONAL] = sccp_part(sccp, SCCP_OPTIONAL) },
			 });
	if (room.failed)
		return false;
	engine_keep(engine, message, &room);
	return sccp_parse(sccp, message->msu.domain, message->msu.data) == SCCP_PARSED;
}

SELDOM bool sccp_refuse(struct engine *engine, struct message *message, enum sccp_cause cause)
{
	const struct sccp *sccp = &message->sccp;

	if (sccp_is_service(sccp->type) || sccp->later_segment ||
	    !build_return(engine, message, cause))
		return false;
	TRACE(message, "sccp", "{} with return cause {}", sccp_type_name(sccp->type),
	      sccp->class_or_cause);
	return !route_back(engine, message);
}

SELDOM void sccp_return_or_discard(struct engine *engine, struct message *message,
				   enum reason reason)
{
	engine_discard(engine, message, reason);
	if ((message->sccp.class_or_cause & SCCP_RETURN_ON_ERROR) &&
	    sccp_refuse(engine, message, cause_of(reason)))
		message->outcome = OUTCOME_RETURNED;
}

struct verdict sccp_send_reply(struct engine *engine, struct message *message, enum reason reason)
{
	enum reason problem = REASON_SCCP_MALFORMED;

	if (sccp_parse(&message->sccp, message->msu.domain, message->msu.data) == SCCP_PARSED)
		problem = route_back(engine, message);
	if (!problem)
		return (struct verdict){ VERDICT_REPLIED, reason };
	count(engine->reporter, problem);
	TRACE(message, "route", "{}", reason_info[problem].sentence);
	return discard(REASON_REPLY_NOT_ROUTED);
}

static struct bytes encode(struct writer *out, const struct message *message,
			   const struct sccp_address *address, enum sccp_part otherwise)
{
	size_t start = out->len;

	if (!address)
		return sccp_part(&message->sccp, otherwise);
	sccp_address_put(out, address, message->msu.domain);
	return bytes_skip(written(out), start);
}

/* A subsystem has one node behind it, so its answer does not come from a point code of several. */
static void leave_shared_point_code(const struct config *config, struct message *message)
{
	if (config_destination(config, msu_dpc(&message->received))->kind >=
	    DESTINATION_CAPABILITY_POINT_CODE)
		message->msu.opc = config->linksets.items[message->egress].local_point_code.value;
}

FAST_PATH OUT_OF_LINE struct verdict sccp_respond(struct engine *engine, struct message *message,
						  const struct writer *data,
						  struct reply_addresses addresses,
						  enum reason reason)
{
	uint8_t buffer[2 * SCCP_ADDRESS_MAX];
	struct writer changed = WRITER(buffer);
	struct writer room = engine_room(engine, message);
	struct sccp_fields fields = { .type = message->sccp.type,
				      .class_or_cause =
					      message->sccp.class_or_cause & SCCP_PROTOCOL_CLASS,
				      .hops = SCCP_MAX_HOPS,
				      .parts[SCCP_DATA] = written(data) };
	struct verdict verdict;

	fields.parts[SCCP_CALLED] = encode(&changed, message, addresses.called, SCCP_CALLING);
	fields.parts[SCCP_CALLING] = encode(&changed, message, addresses.calling, SCCP_CALLED);
	sccp_put(&room, &fields);
	if (data->failed || changed.failed ||
	    (room.failed && !engine_stretch(engine, message, fields)))
		return send_back(REASON_REPLY_TOO_LONG);
	if (!room.failed)
		engine_keep(engine, message, &room);
	verdict = sccp_send_reply(engine, message, reason);
	if (verdict.action == VERDICT_REPLIED && service_is_subsystem(message->service) &&
	    !message->in_transit)
		leave_shared_point_code(engine->config, message);
	return verdict;
}
