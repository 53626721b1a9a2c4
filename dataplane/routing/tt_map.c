#include "dataplane/routing/tt_map.h"

/* Where the translation type of an address stands in the data, or 0 if it has none. */
static size_t find_tt(const struct msu *msu, enum sccp_part part)
{
	uint8_t buffer[SCCP_ADDRESS_MAX];
	struct writer before_title = WRITER(buffer);
	struct sccp_address *address;
	struct sccp sccp;

	if (msu->si != SI_SCCP || sccp_parse(&sccp, msu->domain, msu->data) != SCCP_PARSED)
		return 0;
	address = part == SCCP_CALLED ? &sccp.called : &sccp.calling;
	if (!(sccp_gt_fields(address->gti, address->ansi_layout) & GT_HAS_TT))
		return 0;
	address->gti = 0;
	sccp_address_put(&before_title, address, msu->domain);
	return sccp.parts[part].offset + before_title.len;
}

/* This is no edit of the message: it keeps its length, and its outcome does not tell of it. */
static void set_tt_in_copy(struct engine *engine, struct msu *msu, size_t at, uint8_t tt)
{
	struct writer room = engine_room_of(engine, msu->data.len);

	put_bytes(&room, msu->data);
	if (room.failed)
		return;
	room.data[at] = tt;
	engine->scratch_used += room.len;
	msu->data = written(&room);
}

FAST_PATH OUT_OF_LINE void tt_map_incoming(struct engine *engine, struct message *message)
{
	uint16_t linkset = message->ingress.linkset;
	const struct tt_map *map =
		linkset == NO_LINKSET ? NULL : engine->config->tt_map_of[linkset];
	size_t at = map && map->incoming.count ? find_tt(&message->msu, SCCP_CALLED) : 0;
	const struct tt_mapping *mapping = at ? map->incoming.of[message->msu.data.data[at]] : NULL;

	if (!mapping)
		return;
	set_tt_in_copy(engine, &message->msu, at, mapping->to);
	message->mapping = mapping;
	message->mapped_data = message->msu.data.data;
	TRACE(message, "ttmap", "translation type {} from linkset {} becomes {} ({})",
	      mapping->from, engine->config->linksets.items[linkset].name, mapping->to,
	      mapping->origin);
}

/* In every segment. `at` is its place in the first. */
static void replace_tt(struct engine *engine, struct message *message, enum sccp_part part,
		       size_t at, uint8_t tt)
{
	struct bytes rest = message->later_segments;

	set_tt_in_copy(engine, &message->msu, at, tt);
	/* The later segments lie in scratch memory that nothing else reads. */
	for (struct msu segment = message->msu; next_segment(&rest, &segment);) {
		at = find_tt(&segment, part);
		if (at)
			((uint8_t *)segment.data.data)[at] = tt;
	}
}

/* A return or an answer comes from the address that the sender called, as the sender wrote it. */
static void undo_in_calling_address(struct engine *engine, struct message *message)
{
	const struct tt_mapping *mapping = message->mapping;
	size_t at = find_tt(&message->msu, SCCP_CALLING);

	if (!at || message->msu.data.data[at] != mapping->to)
		return;
	replace_tt(engine, message, SCCP_CALLING, at, mapping->from);
	TRACE(message, "ttmap", "the calling address gets translation type {} back ({})",
	      mapping->from, mapping->origin);
}

static void map_for_egress(struct engine *engine, struct message *message)
{
	const struct tt_mapping *mapping;
	const struct tt_map *map;
	size_t at;

	if (!message_leaves(message))
		return;
	if (message->mapping &&
	    (message->outcome == OUTCOME_RETURNED || message->outcome == OUTCOME_REPLIED))
		undo_in_calling_address(engine, message);
	map = engine->config->tt_map_of[message->egress];
	at = map && map->outgoing.count ? find_tt(&message->msu, SCCP_CALLED) : 0;
	mapping = at ? map->outgoing.of[message->msu.data.data[at]] : NULL;
	if (!mapping)
		return;
	replace_tt(engine, message, SCCP_CALLED, at, mapping->to);
	TRACE(message, "ttmap", "translation type {} becomes {} on linkset {} ({})", mapping->from,
	      mapping->to, engine->config->linksets.items[message->egress].name, mapping->origin);
}

FAST_PATH OUT_OF_LINE void tt_map_outgoing(struct engine *engine, struct message *message)
{
	for (; message; message = message->copy)
		map_for_egress(engine, message);
}
