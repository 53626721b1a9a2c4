#include "dataplane/engine/segments.h"

#include "dataplane/engine/dispatch.h"

/* The most that most translations add: a point code to the calling address, and a whole called one.
 */
#define MOST_GROWTH (3 + SCCP_ADDRESS_MAX)

/* The verdicts of service_start() for a service that can do nothing with a segment. */
static bool wants_whole(struct verdict verdict)
{
	return verdict.reason == REASON_SEGMENTED || verdict.reason == REASON_QUERY_NOT_WHOLE;
}

/*
 * Segments are numbered, so one cannot be cut without the others. The first is the longest, and
 * tells whether any might outgrow max_sif.
 */
static bool may_need_cutting(const struct engine *engine, const struct message *message)
{
	const struct sccpopts *options = &engine->config->sccpopts;
	size_t growth = MOST_GROWTH + (engine->config->changes_calling ? SCCP_ADDRESS_MAX : 0);

	return options->segmentation && !message->in_transit && !message->sccp.later_segment &&
	       !message->sccp.called.route_on_ssn &&
	       mtp3_label_size(message->msu.domain) + message->msu.data.len + growth >
		       options->max_sif;
}

/* The LUDT has the class that the sender asked for, and the reference for cutting it again. */
static void put_joined(struct writer *out, const struct segment_set *set)
{
	uint8_t buffer[(SCCP_MAX_SEGMENTS + 1) * SEGMENT_MAX_SIZE];
	struct writer parts = WRITER(buffer);
	struct sccp_segment segment = { 0 };
	struct sccp_fields fields;
	struct sccp first;
	struct sccp sccp;

	for (unsigned i = 0; i < set->count; i++) {
		sccp_parse(&sccp, segment_at(set, i)->msu.domain, segment_at(set, i)->msu.data);
		put_bytes(&parts, sccp_part(&sccp, SCCP_DATA));
	}
	sccp_parse(&first, segment_at(set, 0)->msu.domain, segment_at(set, 0)->msu.data);
	sccp_segment_read(&first, &segment);
	segment.remaining = 0;
	fields = sccp_fields_of(&first);
	fields.type = SCCP_LUDT;
	fields.class_or_cause = (first.class_or_cause & SCCP_RETURN_ON_ERROR) | segment.in_sequence;
	fields.parts[SCCP_DATA] = written(&parts);
	fields.parts[SCCP_OPTIONAL] = sccp_put_options(&parts, &first, &segment);
	sccp_put(out, &fields);
}

static struct verdict dispatch_joined(struct engine *engine, struct message *message,
				      const struct segment_set *set)
{
	struct writer room = engine_room_of(engine, MSU_MAX_DATA);

	put_joined(&room, set);
	engine_keep(engine, message, &room);
	message->received = segment_at(set, 0)->msu;
	message->received.data = written(&room);
	message->joined = set;
	message->service = SERVICE_COUNT;
	message->tcap_state = engine->config->reads_tcap;
	message->hidden = (struct byte_span){ 0, 0 };
	engine_restore(message);
	measure(engine->reporter, MEASURE_MESSAGES_REASSEMBLED, 1);
	TRACE(message, "sccp", "it completes a message of {} segments and {} octets", set->count,
	      message_data(message).len);
	return sccp_dispatch(engine, message);
}

SELDOM struct verdict segment_dispatch_alone(struct engine *engine, struct message *message,
					     enum reason why)
{
	struct verdict verdict;

	message_hide(message, message_data(message));
	verdict = sccp_dispatch(engine, message);
	if (wants_whole(verdict) && engine->config->sccpopts.refuses_unreassembled)
		return message->in_transit ? discard(why) : send_back(why);
	engine_note(engine, message, why);
	return verdict;
}

/* A reload may renumber the linksets while a segment waits, so it keeps a hash of the name. */
static uint64_t linkset_mark(const struct config *config, uint16_t linkset)
{
	return linkset == NO_LINKSET ? 0 : hash_text(0, config->linksets.items[linkset].name);
}

struct link_id segment_ingress(const struct config *config, const struct held_segment *held)
{
	for (uint16_t linkset = 0; linkset < config->linksets.count; linkset++)
		if (linkset_mark(config, linkset) == held->linkset)
			return (struct link_id){ linkset, NO_LINK };
	return NOWHERE;
}

static struct verdict reassemble(struct engine *engine, struct message *message)
{
	const struct segment_set *complete;
	enum reason result = segment_store_add(
		engine->held, &message->received, &message->sccp,
		(struct segment_source){ message->frame,
					 linkset_mark(engine->config, message->ingress.linkset) },
		engine->now, &complete);

	engine->has_long_messages = true;
	if (!result)
		return dispatch_joined(engine, message, complete);
	/* It may be part of a short message, and nothing says yet where the text lies. */
	message_hide(message, message_data(message));
	if (result == REASON_SEGMENT_HELD)
		return handled(result);
	return result == REASON_SEGMENT_REPEATED ? discard(result)
						 : segment_dispatch_alone(engine, message, result);
}

OUT_OF_LINE struct verdict segment_dispatch(struct engine *engine, struct message *message)
{
	unsigned steps = message->trace ? message->trace->count : 0;
	struct verdict verdict;

	if (sccp_is_service(message->sccp.type))
		return sccp_dispatch(engine, message);
	/* Once one segment waits, the others join it, whatever a reload has changed since. */
	if (segment_store_awaits(engine->held, &message->received, &message->sccp) ||
	    may_need_cutting(engine, message) ||
	    (engine->config->sccpopts.reassembly && sccp_must_be_whole(engine, message)))
		return reassemble(engine, message);
	verdict = sccp_dispatch(engine, message);
	if (!wants_whole(verdict) || !engine->config->sccpopts.reassembly)
		return verdict;
	if (message->trace)
		message->trace->count = steps;
	return reassemble(engine, message);
}
