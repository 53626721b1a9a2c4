#include "control/diagnosis/verify/sighting.h"

#include "lookup/hash.h"
#include "lookup/memory.h"

static struct bytes keep(struct writer *room, struct bytes bytes)
{
	size_t start = room->len;

	put_bytes(room, bytes);
	return bytes_skip(written(room), start);
}

struct sighting *sighting_copy(const struct sighting *like)
{
	size_t data = like->msu.data.len + like->later_segments.len;
	struct sighting *sighting = must_resize(NULL, 1, sizeof(*sighting) + data);
	struct writer room = { (uint8_t *)(sighting + 1), .capacity = data };

	*sighting = (struct sighting){ .msu = like->msu,
				       .traits = like->traits,
				       .frame = like->frame,
				       .at = like->at,
				       .size = sizeof(*sighting) + data };
	sighting->msu.data = keep(&room, like->msu.data);
	sighting->later_segments = keep(&room, like->later_segments);
	return sighting;
}

static const struct msu *first_received(const struct message *message)
{
	return message->joined ? &segment_at(message->joined, 0)->msu : &message->received;
}

static bool is_unchanged(const struct message *result, const struct message *message)
{
	return bytes_equal(result->msu.data, first_received(message)->data);
}

static void keep_received(struct sighting *received, struct writer *room,
			  const struct message *message)
{
	size_t start;

	received->msu = *first_received(message);
	received->msu.data = keep(room, received->msu.data);
	received->traits = traits_of(&received->msu);
	start = room->len;
	for (unsigned i = 1; message->joined && i < message->joined->count; i++) {
		struct bytes data = segment_at(message->joined, i)->msu.data;

		put_le(room, data.len, SEGMENT_LENGTH_SIZE);
		put_bytes(room, data);
	}
	received->later_segments = bytes_skip(written(room), start);
}

struct exchange *exchange_create(const struct message *message, struct frame_place frame, usec_t at)
{
	size_t data = first_received(message)->data.len;
	size_t head = sizeof(struct exchange);
	struct exchange *exchange;
	struct writer room;

	for (unsigned i = 1; message->joined && i < message->joined->count; i++)
		data += SEGMENT_LENGTH_SIZE + segment_at(message->joined, i)->msu.data.len;
	for (const struct message *result = message; result; result = result->copy) {
		if (!message_leaves(result))
			continue;
		head += sizeof(struct sighting);
		data += result->later_segments.len +
			(is_unchanged(result, message) ? 0 : result->msu.data.len);
	}
	exchange = must_resize(NULL, 1, head + data);
	room = (struct writer){ (uint8_t *)exchange + head, .capacity = data };
	*exchange = (struct exchange){
		{ .frame = frame, .at = at, .exchange = exchange, .size = head + data },
		.outcome = message->outcome,
		.reason = message->reason,
	};
	keep_received(&exchange->received, &room, message);
	for (const struct message *result = message; result; result = result->copy) {
		struct sighting *ours = &exchange->ours[exchange->count];

		if (!message_leaves(result))
			continue;
		exchange->count++;
		*ours = (struct sighting){ .msu = result->msu, .at = at, .exchange = exchange };
		ours->msu.data = is_unchanged(result, message) ? exchange->received.msu.data
							       : keep(&room, result->msu.data);
		ours->later_segments = keep(&room, result->later_segments);
	}
	return exchange;
}

struct sighting_index index_create(enum index_kind kind, size_t buckets)
{
	return (struct sighting_index){ must_allocate(buckets, sizeof(struct sighting *)), buckets,
					kind };
}

static struct sighting **bucket_of(const struct sighting_index *index, uint64_t hash)
{
	return &index->buckets[hash_to_range(hash, index->count)];
}

void index_add(struct sighting_index *index, struct sighting *sighting, uint64_t hash)
{
	struct sighting **first = bucket_of(index, hash);
	struct sighting *last = *first ? (*first)->links[index->kind].previous : sighting;

	*first = *first ?: sighting;
	sighting->links[index->kind] = (struct index_link){ *first, last, hash };
	last->links[index->kind].next = sighting;
	(*first)->links[index->kind].previous = sighting;
}

void index_remove(struct sighting_index *index, struct sighting *sighting)
{
	struct index_link *link = &sighting->links[index->kind];
	struct sighting **first = bucket_of(index, link->hash);

	if (!link->next)
		return;
	if (*first == sighting)
		*first = link->next == sighting ? NULL : link->next;
	link->next->links[index->kind].previous = link->previous;
	link->previous->links[index->kind].next = link->next;
	link->next = NULL;
}

void index_find(const struct sighting_index *index, uint64_t hash, usec_t at, usec_t window,
		struct candidates *found)
{
	struct sighting *first = *bucket_of(index, hash);

	found->count = 0;
	for (struct sighting *sighting = first; sighting && found->count < MOST_CANDIDATES;) {
		const struct index_link *link = &sighting->links[index->kind];

		if (link->hash == hash && time_between(sighting->at, at) <= window)
			found->items[found->count++] = sighting;
		sighting = link->next == first ? NULL : link->next;
	}
}
