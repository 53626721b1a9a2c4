/*
 * SIGTRAN messages in TCP connections, on any port. Unlike a receiver, a capture may begin in the
 * middle of a message and may miss segments for good, so messages are also found by their headers.
 */
#include "codecs/sigtran/m2pa.h"
#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/dissection.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define STREAM_SETS 512
#define STREAMS_PER_SET 8
#define MOST_HELD_SEGMENTS 256 /* of one stream */
#define MOST_HELD_BYTES (32UL << 20)
#define GAP_WAIT_NS (5ULL * NANOSECONDS_PER_SECOND)
#define SWEEP_NS (NANOSECONDS_PER_SECOND / 4)
/* How far before the first segment seen an overtaken one may lie. */
#define LOOK_BACK (64 << 10)
/* A sequence number farther off than this is of a new connection. */
#define FARTHEST (16 << 20)

enum {
	TCP_HEADER = 20,
	TCP_SYN = 0x02,
	TCP_ACK = 0x10,
	LAST_CLASS = 11,
	LAST_TYPE = 18,
};

struct segment {
	uint32_t sequence;
	struct bytes bytes;
	size_t missing; /* from its end */
};

struct held_segment {
	struct held_segment *next;
	struct segment segment;
	struct captured origin;
	uint64_t time_ns;
	uint8_t data[];
};

struct remainder {
	size_t len;
	uint8_t data[TRANSPORT_MAX_MESSAGE];
};

/* One direction of a connection. A run is what has come since its start, or since a gap. */
struct stream {
	uint64_t flow;
	size_t last_frame;
	bool is_signalling;
	uint64_t unexplained; /* its segments until that was known */
	int64_t syn;	      /* or -1 */

	uint32_t first; /* of the run */
	uint32_t next;
	uint32_t hole; /* the length of what has not been seen before `first` */
	bool run_has_message;
	struct held_segment *held; /* those that do not touch the run, oldest first */
	unsigned held_count;
	struct remainder head; /* what the run has before its first message */
	struct remainder tail; /* the start of a message */
};

struct tcp_streams {
	struct stream *sets[STREAM_SETS][STREAMS_PER_SET];
	size_t held_bytes;
	uint64_t swept_at_ns;
	uint8_t joined[UINT16_MAX + 2 * TRANSPORT_MAX_MESSAGE];
};

static int32_t distance(uint32_t from, uint32_t to)
{
	return (int32_t)(to - from);
}

static bool carries_mtp3(uint16_t kind)
{
	return kind == M3UA_DATA || kind == M2PA_USER_DATA || kind == M2UA_DATA;
}

static bool is_parameters(struct bytes body)
{
	struct tlv parameter;

	while (tlv_read(&body, &parameter))
		continue;
	return !body.len;
}

/* Whether a message may begin here, as far as there are bytes. Where none is due, only data counts.
 */
static bool may_begin_message(struct bytes in, bool is_due)
{
	size_t len;

	if (in.data[0] != SIGTRAN_VERSION || (in.len > 1 && in.data[1]))
		return false;
	if (in.len < SIGTRAN_HEADER)
		return true;
	len = load_be32(in.data + 4);
	if (len < SIGTRAN_HEADER || len > TRANSPORT_MAX_MESSAGE)
		return false;
	if (is_due ? in.data[2] > LAST_CLASS || in.data[3] > LAST_TYPE
		   : !carries_mtp3(load_be16(in.data + 2)))
		return false;
	return len > in.len || in.data[2] == M2PA_USER_DATA >> 8 ||
	       is_parameters(bytes_slice(in, SIGTRAN_HEADER, len - SIGTRAN_HEADER));
}

/* Counts bytes that belong to no whole message, unless they are only padding. */
static void lose(struct dissection *dissection, const struct stream *stream, struct bytes lost)
{
	if (stream->is_signalling && lost.len && (lost.len >= 4 || load_le(lost.data, lost.len)))
		dissection_skip(dissection, SKIP_INCOMPLETE);
}

struct scan {
	struct bytes head; /* before the first message, or before the tail */
	struct bytes tail;
	bool has_message;
};

static struct scan scan_for_messages(struct dissection *dissection, struct stream *stream,
				     struct bytes in)
{
	struct scan scan = { 0 };
	size_t due = 0;

	for (size_t at = 0;;) {
		struct bytes rest = bytes_skip(in, at);
		size_t len = rest.len < SIGTRAN_HEADER ? SIZE_MAX : load_be32(rest.data + 4);

		if (rest.len && !may_begin_message(rest, at == due)) {
			const uint8_t *version =
				memchr(rest.data + 1, SIGTRAN_VERSION, rest.len - 1);

			at = version ? (size_t)(version - in.data) : in.len;
			continue;
		}
		if (scan.has_message)
			lose(dissection, stream, bytes_slice(in, due, at - due));
		else
			scan.head = bytes_slice(in, 0, at);
		if (len > rest.len) {
			scan.tail = rest;
			return scan;
		}
		scan.has_message = true;
		stream->is_signalling |= carries_mtp3(load_be16(rest.data + 2));
		dissect_sigtran(dissection, bytes_slice(rest, 0, len));
		due = at += len;
	}
}

static struct bytes bytes_of(const struct remainder *remainder)
{
	return (struct bytes){ remainder->data, remainder->len };
}

static void keep(struct remainder *remainder, struct bytes bytes)
{
	memcpy(remainder->data + remainder->len, bytes.data, bytes.len);
	remainder->len += bytes.len;
}

/* The end of one message is all that a late segment could make use of. */
static void keep_head(struct stream *stream, struct bytes bytes)
{
	keep(&stream->head,
	     bytes_slice(bytes, 0,
			 MIN_OF(bytes.len, sizeof(stream->head.data) - stream->head.len)));
}

static void append(struct dissection *dissection, struct stream *stream, struct bytes bytes)
{
	struct writer joined = WRITER(dissection->tcp->joined);
	struct scan scan;

	stream->next += (uint32_t)bytes.len;
	if (stream->tail.len) {
		put_bytes(&joined, bytes_of(&stream->tail));
		put_bytes(&joined, bytes);
		bytes = written(&joined);
	}
	scan = scan_for_messages(dissection, stream, bytes);
	if (stream->run_has_message)
		lose(dissection, stream, scan.head);
	else
		keep_head(stream, scan.head);
	stream->run_has_message |= scan.has_message;
	stream->tail.len = 0;
	keep(&stream->tail, scan.tail);
}

static void prepend(struct dissection *dissection, struct stream *stream, struct bytes bytes)
{
	bool reaches_tail =
		!stream->run_has_message && stream->head.len < sizeof(stream->head.data);
	struct writer joined = WRITER(dissection->tcp->joined);
	struct scan scan;

	stream->first -= (uint32_t)bytes.len;
	stream->hole -= (uint32_t)bytes.len;
	put_bytes(&joined, bytes);
	put_bytes(&joined, bytes_of(&stream->head));
	if (reaches_tail)
		put_bytes(&joined, bytes_of(&stream->tail));
	scan = scan_for_messages(dissection, stream, written(&joined));
	stream->head.len = 0;
	keep_head(stream, scan.head);
	stream->run_has_message = !reaches_tail || scan.has_message;
	if (reaches_tail) {
		stream->tail.len = 0;
		keep(&stream->tail, scan.tail);
	} else if (scan.has_message) {
		lose(dissection, stream, scan.tail);
	} else {
		keep_head(stream, scan.tail);
	}
}

static void start_run(struct dissection *dissection, struct stream *stream, uint32_t sequence,
		      uint32_t hole)
{
	lose(dissection, stream, bytes_of(&stream->head));
	lose(dissection, stream, bytes_of(&stream->tail));
	stream->head.len = stream->tail.len = 0;
	stream->first = stream->next = sequence;
	stream->hole = hole;
	stream->run_has_message = false;
}

/* Whether it lies beyond a gap, on either side of the run. */
static bool is_apart(const struct stream *stream, const struct segment *segment)
{
	int32_t short_by =
		distance(segment->sequence + (uint32_t)segment->bytes.len, stream->first);

	return distance(stream->next, segment->sequence) > 0 ||
	       (short_by > 0 && (uint32_t)short_by < stream->hole);
}

static void add_to_run(struct dissection *dissection, struct stream *stream,
		       const struct segment *segment)
{
	size_t before = (uint32_t)(stream->first - segment->sequence);
	size_t seen = (uint32_t)(stream->next - segment->sequence);
	size_t early = before <= segment->bytes.len ? MIN_OF(before, stream->hole) : 0;

	if (early)
		prepend(dissection, stream, bytes_slice(segment->bytes, before - early, early));
	if (seen < segment->bytes.len)
		append(dissection, stream, bytes_skip(segment->bytes, seen));
	if (seen >= segment->bytes.len + segment->missing) {
		dissection->totals->skipped[SKIP_REPEATED] += !early && stream->is_signalling;
	} else if (segment->missing) {
		if (stream->is_signalling || stream->tail.len >= SIGTRAN_HEADER)
			dissection_cut_short(dissection);
		stream->tail.len = 0;
		start_run(dissection, stream,
			  segment->sequence + (uint32_t)(segment->bytes.len + segment->missing), 0);
	}
	/* Long before the sequence numbers come round to it. */
	if (distance(stream->first, stream->next) > FARTHEST)
		stream->hole = 0;
}

static struct held_segment *unhold(struct tcp_streams *streams, struct stream *stream,
				   struct held_segment **at)
{
	struct held_segment *held = *at;

	*at = held->next;
	stream->held_count--;
	streams->held_bytes -= sizeof(*held) + held->segment.bytes.len;
	return held;
}

/* A message belongs to the last of the frames that it had to wait for. */
static void add_held_segments(struct dissection *dissection, struct stream *stream)
{
	for (struct held_segment **at = &stream->held; *at;) {
		struct held_segment *held;

		if (is_apart(stream, &(*at)->segment)) {
			at = &(*at)->next;
			continue;
		}
		held = unhold(dissection->tcp, stream, at);
		if (held->origin.frame > dissection->captured.frame)
			dissection->captured = held->origin;
		add_to_run(dissection, stream, &held->segment);
		free(held);
		at = &stream->held;
	}
}

static struct held_segment **lowest_held(struct stream *stream)
{
	struct held_segment **lowest = &stream->held;

	for (struct held_segment **at = lowest; *at; at = &(*at)->next)
		if (distance((*lowest)->segment.sequence, (*at)->segment.sequence) < 0)
			lowest = at;
	return lowest;
}

/* Goes on without what is missing next to the lowest of the held segments. */
static void give_up_gap(struct dissection *dissection, struct stream *stream)
{
	struct held_segment *held = unhold(dissection->tcp, stream, lowest_held(stream));
	struct captured current = dissection->captured;
	int32_t gap = distance(stream->next, held->segment.sequence);

	dissection->captured = held->origin;
	if (gap > 0) {
		bool is_counted = stream->tail.len;

		start_run(dissection, stream, held->segment.sequence, (uint32_t)gap);
		add_to_run(dissection, stream, &held->segment);
		dissection->totals->skipped[SKIP_INCOMPLETE] +=
			stream->is_signalling && !is_counted && !stream->head.len;
	} else {
		struct scan scan = scan_for_messages(dissection, stream, held->segment.bytes);
		int32_t hole = distance(held->segment.sequence + (uint32_t)held->segment.bytes.len,
					stream->first);

		stream->hole = MIN_OF(stream->hole, (uint32_t)hole);
		lose(dissection, stream, scan.head);
		lose(dissection, stream, scan.tail);
	}
	free(held);
	add_held_segments(dissection, stream);
	dissection->captured = current;
}

static void hold(struct dissection *dissection, struct stream *stream,
		 const struct segment *segment)
{
	struct held_segment *held = must_allocate(1, sizeof(*held) + segment->bytes.len);
	struct held_segment **end = &stream->held;

	held->segment = *segment;
	held->segment.bytes.data = memcpy(held->data, segment->bytes.data, segment->bytes.len);
	held->origin = dissection->captured;
	held->time_ns = dissection->frame->time_ns;
	while (*end)
		end = &(*end)->next;
	*end = held;
	stream->held_count++;
	dissection->tcp->held_bytes += sizeof(*held) + segment->bytes.len;
	while (stream->held && (stream->held_count > MOST_HELD_SEGMENTS ||
				dissection->tcp->held_bytes > MOST_HELD_BYTES))
		give_up_gap(dissection, stream);
}

static void end_connection(struct dissection *dissection, struct stream *stream)
{
	while (stream->held)
		give_up_gap(dissection, stream);
	start_run(dissection, stream, 0, 0);
	dissection->totals->skipped[SKIP_OTHER] += stream->is_signalling ? 0 : stream->unexplained;
	stream->unexplained = 0;
	stream->is_signalling = false;
	stream->syn = -1;
}

static struct stream *find_stream(const struct tcp_streams *streams, uint64_t flow)
{
	struct stream *const *set = streams->sets[hash_to_range(flow, STREAM_SETS)];

	for (size_t i = 0; i < STREAMS_PER_SET && set[i]; i++)
		if (set[i]->flow == flow)
			return set[i];
	return NULL;
}

/* Other traffic makes way before signalling does, and then what has been silent longest. */
static struct stream *make_room(struct dissection *dissection, uint64_t flow)
{
	struct stream **set = dissection->tcp->sets[hash_to_range(flow, STREAM_SETS)];
	struct stream *least = set[0];

	for (size_t i = 0; i < STREAMS_PER_SET; i++) {
		if (!set[i])
			return set[i] = must_allocate(1, sizeof(*set[i]));
		if (set[i]->is_signalling == least->is_signalling
			    ? set[i]->last_frame < least->last_frame
			    : least->is_signalling)
			least = set[i];
	}
	return least;
}

static struct stream *stream_for(struct dissection *dissection, const struct segment *segment,
				 bool syn)
{
	uint64_t flow =
		flow_between(&dissection->captured.source, &dissection->captured.destination);
	struct stream *stream = find_stream(dissection->tcp, flow);

	if (!stream || (syn ? stream->syn != segment->sequence
			    : llabs(distance(stream->next, segment->sequence)) > FARTHEST)) {
		stream = stream ? stream : make_room(dissection, flow);
		end_connection(dissection, stream);
		start_run(dissection, stream, segment->sequence, syn ? 0 : LOOK_BACK);
		stream->flow = flow;
		stream->syn = syn ? (int64_t)segment->sequence : -1;
	}
	stream->last_frame = dissection->captured.frame;
	return stream;
}

/* What the receiver has acknowledged will not be sent again. */
static void take_acknowledgement(struct dissection *dissection, uint32_t acknowledged)
{
	struct stream *stream =
		find_stream(dissection->tcp, flow_between(&dissection->captured.destination,
							  &dissection->captured.source));

	while (stream && stream->held &&
	       distance((*lowest_held(stream))->segment.sequence, acknowledged) > 0)
		give_up_gap(dissection, stream);
}

void dissect_tcp(struct dissection *dissection, struct bytes in)
{
	size_t header =
		in.len < TCP_HEADER ? TCP_HEADER : MAX_OF(4UL * (in.data[12] >> 4), TCP_HEADER);
	struct captured *captured = &dissection->captured;
	struct segment segment;
	struct stream *stream;
	bool syn;

	if (!dissection_has(dissection, in, header))
		return;
	if (!dissection->tcp)
		dissection->tcp = must_allocate(1, sizeof(*dissection->tcp));
	captured->source.port = load_be16(in.data);
	captured->destination.port = load_be16(in.data + 2);
	syn = in.data[13] & TCP_SYN;
	segment = (struct segment){ load_be32(in.data + 4) + syn, bytes_skip(in, header),
				    dissection->missing };
	if (!dissection->totals->messages)
		other_traffic_add(&dissection->totals->others, OTHER_TCP_PORT,
				  MIN_OF(captured->source.port, captured->destination.port));
	if (in.data[13] & TCP_ACK && dissection->tcp->held_bytes)
		take_acknowledgement(dissection, load_be32(in.data + 8));
	if (!segment.bytes.len && !segment.missing) {
		if (syn)
			stream_for(dissection, &segment, true);
		dissection_skip(dissection, SKIP_OTHER);
		return;
	}
	stream = stream_for(dissection, &segment, syn);
	stream->unexplained++;
	if (is_apart(stream, &segment)) {
		hold(dissection, stream, &segment);
	} else {
		add_to_run(dissection, stream, &segment);
		add_held_segments(dissection, stream);
	}
}

void tcp_streams_expire(struct dissection *dissection)
{
	struct tcp_streams *streams = dissection->tcp;
	uint64_t now = dissection->frame->time_ns;

	if (!streams || !streams->held_bytes || now < streams->swept_at_ns + SWEEP_NS)
		return;
	streams->swept_at_ns = now;
	for (size_t set = 0; set < STREAM_SETS; set++) {
		for (size_t i = 0; i < STREAMS_PER_SET; i++) {
			struct stream *stream = streams->sets[set][i];

			while (stream && stream->held && stream->held->time_ns + GAP_WAIT_NS < now)
				give_up_gap(dissection, stream);
		}
	}
}

void tcp_streams_finish(struct dissection *dissection)
{
	struct tcp_streams *streams = dissection->tcp;

	for (size_t set = 0; streams && set < STREAM_SETS; set++) {
		for (size_t i = 0; i < STREAMS_PER_SET && streams->sets[set][i]; i++) {
			end_connection(dissection, streams->sets[set][i]);
			free(streams->sets[set][i]);
		}
	}
	free(streams);
}
