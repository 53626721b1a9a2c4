#include "control/diagnosis/capture/chunk_stream.h"

#include "lookup/memory.h"

#include <stdlib.h>

/* How far back a retransmission, and a message's other fragments, are looked for. */
#define SEEN_CHUNKS (1UL << 22)
#define KEPT_FRAGMENTS 1024

struct fragment {
	uint64_t flow;
	uint32_t tsn;
	uint8_t flags;
	size_t len;
	bool held;
	uint8_t *data; /* kept until the place is taken again */
};

void chunk_stream_init(struct chunk_stream *stream)
{
	stream->seen = must_succeed(pages_map(SEEN_CHUNKS * sizeof(*stream->seen)));
	stream->fragments = must_allocate(KEPT_FRAGMENTS, sizeof(*stream->fragments));
	stream->next_fragment = 0;
	stream->held = 0;
	stream->abandoned = 0;
}

size_t chunk_stream_finish(struct chunk_stream *stream)
{
	for (size_t i = 0; i < KEPT_FRAGMENTS; i++) {
		stream->abandoned += stream->fragments[i].held;
		free(stream->fragments[i].data);
	}
	free(stream->fragments);
	pages_unmap(stream->seen, SEEN_CHUNKS * sizeof(*stream->seen));
	return stream->abandoned;
}

/* The content counts too, because tools that wrap messages in SCTP may give all the same TSN. */
static bool seen_before(struct chunk_stream *stream, uint64_t flow, const struct sctp_data *data)
{
	uint64_t *slot = &stream->seen[(flow + data->tsn) % SEEN_CHUNKS];
	uint64_t before = *slot;

	*slot = hash_bytes(flow + data->tsn, data->payload) | 1;
	return *slot == before;
}

/* From the newest back, so that it is quick when few are held. */
static struct fragment *find(const struct chunk_stream *stream, uint64_t flow, uint32_t tsn)
{
	for (size_t at = stream->next_fragment, left = stream->held; left;) {
		struct fragment *fragment = &stream->fragments[--at % KEPT_FRAGMENTS];

		if (fragment->held && fragment->flow == flow && fragment->tsn == tsn)
			return fragment;
		left -= fragment->held;
	}
	return NULL;
}

/* Walks from `tsn` in one direction to the fragment that has `flag`. False if there is a gap. */
static bool reach(const struct chunk_stream *stream, uint64_t flow, uint32_t *tsn, int step,
		  uint8_t flag)
{
	for (const struct fragment *fragment; (fragment = find(stream, flow, *tsn)); *tsn += step)
		if (fragment->flags & flag)
			return true;
	return false;
}

enum chunk_result chunk_stream_add(struct chunk_stream *stream, uint64_t flow,
				   const struct sctp_data *data, struct bytes *message)
{
	struct writer out = WRITER(stream->message);
	struct fragment *fragment;
	uint32_t first = data->tsn;
	uint32_t last = data->tsn;

	if (seen_before(stream, flow, data))
		return CHUNK_REPEATS;
	*message = data->payload;
	if ((data->flags & DATA_WHOLE) == DATA_WHOLE)
		return CHUNK_COMPLETES;

	fragment = find(stream, flow, data->tsn);
	if (!fragment)
		fragment = &stream->fragments[stream->next_fragment++ % KEPT_FRAGMENTS];
	stream->abandoned += fragment->held;
	stream->held += !fragment->held;
	*fragment = (struct fragment){
		flow,	     data->tsn,
		data->flags, data->payload.len,
		true,	     must_resize(fragment->data, data->payload.len + 1, 1)
	};
	memcpy(fragment->data, data->payload.data, data->payload.len);
	if (!reach(stream, flow, &last, 1, DATA_END) ||
	    !reach(stream, flow, &first, -1, DATA_BEGIN))
		return CHUNK_WAITS;
	for (uint32_t tsn = first; tsn != last + 1 && (fragment = find(stream, flow, tsn)); tsn++) {
		put_bytes(&out, (struct bytes){ fragment->data, fragment->len });
		fragment->held = false;
		stream->held--;
	}
	*message = written(&out);
	return out.failed ? CHUNK_TOO_LONG : CHUNK_COMPLETES;
}
