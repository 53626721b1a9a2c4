#include "dataplane/message/context.h"

#include "lookup/memory.h"

#include <stdlib.h>

/* A service's edits, a translation's, and those of a return and its own translation; and segments.
 * A copy has its own translation and segments.
 */
#define MAX_VERSIONS (20UL + 6UL * MAX_COPIES)
#define SCRATCH_SIZE (ENGINE_BURST * MAX_VERSIONS * MSU_MAX_DATA)

void engine_init(struct engine *engine, struct tables tables, struct reporter *reporter,
		 unsigned thread)
{
	*engine = (struct engine){
		.config = tables.config,
		.rtdb = tables.rtdb,
		.reporter = reporter,
		.thread = thread,
		.scratch = must_allocate(SCRATCH_SIZE, 1),
		.copies = must_succeed(
			aligned_alloc(64, sizeof(struct message) * ENGINE_BURST * MAX_COPIES)),
		.held = segment_store_create(ENGINE_BURST),
	};
}

void engine_free(struct engine *engine)
{
	segment_store_free(engine->held);
	free(engine->copies);
	free(engine->scratch);
}

SELDOM void engine_report(struct engine *engine, const struct message *message, enum reason reason)
{
	report(engine->reporter, &(struct worker_event){ .reason = reason,
							 .where = message->ingress,
							 .action = message->acting,
							 .has_msu = true,
							 .msu = message->received,
							 .hidden = message->hidden });
	if (message->trace)
		message->trace->reasons[reason] = true;
	if (reason_info[reason].uim)
		TRACE(message, "reason", "{} (UIM {})", reason_info[reason].sentence,
		      reason_info[reason].uim);
	else
		TRACE(message, "reason", "{}", reason_info[reason].sentence);
}

struct writer engine_room_of(struct engine *engine, size_t size)
{
	return (struct writer){ .data = engine->scratch + engine->scratch_used,
				.capacity = MIN_OF(size, SCRATCH_SIZE - engine->scratch_used) };
}

struct writer engine_room(struct engine *engine, const struct message *message)
{
	size_t limit = engine->config->sccpopts.max_sif - mtp3_label_size(message->msu.domain);

	return engine_room_of(engine,
			      MIN_OF(MAX_OF(limit, message->received.data.len), MSU_MAX_DATA));
}

void engine_keep(struct engine *engine, struct message *message, const struct writer *room)
{
	engine->scratch_used += room->len;
	message->msu.data = written(room);
	message->edited = true;
}

/* The decoded addresses stay, since they are the caller's to keep true. */
static bool keep_rebuilt(struct engine *engine, struct message *message, const struct writer *room)
{
	struct sccp rebuilt;

	if (room->failed || sccp_parse(&rebuilt, message->msu.domain, written(room)) != SCCP_PARSED)
		return false;
	rebuilt.called = message->sccp.called;
	rebuilt.calling = message->sccp.calling;
	message->sccp = rebuilt;
	engine_keep(engine, message, room);
	return true;
}

SELDOM bool engine_stretch(struct engine *engine, struct message *message,
			   struct sccp_fields fields)
{
	struct writer room = engine_room_of(engine, MSU_MAX_DATA);

	if (!message->joined &&
	    (!engine->config->sccpopts.segmentation || sccp_is_service(fields.type) ||
	     message->sccp.segmented || message->received.data.data[0] == SCCP_LUDT))
		return false;
	if (!sccp_has_hop_counter(fields.type))
		fields.hops = SCCP_MAX_HOPS;
	fields.type = SCCP_LUDT;
	sccp_put(&room, &fields);
	engine->has_long_messages = true;
	return keep_rebuilt(engine, message, &room);
}

static SELDOM bool replace_by_rebuilding(struct engine *engine, struct message *message,
					 enum sccp_part part, struct bytes value)
{
	struct sccp_fields fields = sccp_fields_of(&message->sccp);
	struct writer room = engine_room(engine, message);

	fields.parts[part] = value;
	if (engine_stretch(engine, message, fields))
		return true;
	/* A service can fail open, so only an address is worth an unusual layout. */
	if (part == SCCP_DATA || !fields.parts[SCCP_OPTIONAL].len)
		return false;
	sccp_put_tightly(&room, &fields);
	return keep_rebuilt(engine, message, &room);
}

bool engine_replace(struct engine *engine, struct message *message, enum sccp_part part,
		    struct bytes value)
{
	struct writer room = engine_room(engine, message);

	if (UNLIKELY(!sccp_replace(&message->sccp, &room, part, value)))
		return replace_by_rebuilding(engine, message, part, value);
	engine_keep(engine, message, &room);
	return true;
}

SELDOM void engine_restore(struct message *message)
{
	message->msu = message->received;
	/* Segments are held with their type mapped, so a joined message has it already. */
	if (message->mapping && !message->joined)
		message->msu.data.data = message->mapped_data;
	message->edited = message->goes_back = false;
	sccp_parse(&message->sccp, message->msu.domain, message->msu.data);
}
