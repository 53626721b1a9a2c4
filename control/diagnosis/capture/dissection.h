/* What the layers of a captured frame share on the way from its link header to its messages. */
#pragma once

#include "control/diagnosis/capture/capture_reader.h"
#include "control/diagnosis/capture/chunk_stream.h"
#include "control/diagnosis/capture/frame_file.h"
#include "dataplane/net/reassembly.h"

/* Of tags, labels and tunnels in one frame. */
#define MOST_LAYERS 32

#define M2UA_DATA 0x0601 /* RFC 3331 3.1.4 */

struct dissection {
	captured_fn *take;
	void *context;
	struct capture_totals *totals;

	const struct frame *frame;
	struct captured captured;
	unsigned layers;
	size_t missing; /* from the end of the innermost IP packet */

	struct chunk_stream chunks;
	struct reassembly reassembly;
	struct tcp_streams *tcp;
	struct mtp2_links *mtp2;
	uint8_t packet[IPV6_HEADER + UINT16_MAX]; /* one that had to be rebuilt */
};

struct dissection *dissection_create(captured_fn *take, void *context,
				     struct capture_totals *totals);
void dissection_add(struct dissection *dissection, const struct frame *frame, const char *path);
/* Gives the messages that still wait behind a gap, counts what stays incomplete, and frees it. */
void dissection_finish(struct dissection *dissection);

/* A layer counts what it cannot use, and hands the rest to the next. */
typedef void layer_fn(struct dissection *dissection, struct bytes in);

static inline void dissection_skip(struct dissection *dissection, enum skip why)
{
	dissection->totals->skipped[why]++;
}

/* For what is shorter than its headers say. */
static inline void dissection_cut_short(struct dissection *dissection)
{
	struct capture_totals *totals = dissection->totals;

	dissection_skip(dissection, SKIP_MALFORMED);
	if (dissection->frame->snapped || dissection->missing) {
		totals->snapped++;
		totals->snap_length = MAX_OF(totals->snap_length, dissection->frame->bytes.len);
	}
}

/* For what is no signalling. */
static inline void dissection_pass_over(struct dissection *dissection, enum other_kind kind,
					uint32_t number)
{
	dissection_skip(dissection, SKIP_OTHER);
	if (!dissection->totals->messages)
		other_traffic_add(&dissection->totals->others, kind, number);
}

static inline bool dissection_has(struct dissection *dissection, struct bytes in, size_t count)
{
	if (UNLIKELY(in.len < count))
		dissection_cut_short(dissection);
	return in.len >= count;
}

/* Gives `next` what follows a header. */
static inline void dissect_after(struct dissection *dissection, struct bytes in, size_t header,
				 layer_fn *next)
{
	if (dissection_has(dissection, in, header))
		next(dissection, bytes_skip(in, header));
}

/* False if the frame has too many layers to go into one more. */
static inline bool dissection_descend(struct dissection *dissection)
{
	if (UNLIKELY(++dissection->layers > MOST_LAYERS))
		dissection_skip(dissection, SKIP_MALFORMED);
	return dissection->layers <= MOST_LAYERS;
}

static inline void dissection_found(struct dissection *dissection, bool m3ua, struct bytes bytes)
{
	dissection->totals->messages++;
	dissection->captured.m3ua = m3ua;
	dissection->captured.bytes = bytes;
	dissection->take(dissection->context, &dissection->captured);
}

static inline uint64_t flow_between(const struct ip_endpoint *from, const struct ip_endpoint *to)
{
	uint64_t hash = (uint64_t)from->port << 16 | to->port;

	hash = hash_bytes(hash, (struct bytes){ from->address.bytes, sizeof(from->address) });
	return hash_bytes(hash, (struct bytes){ to->address.bytes, sizeof(to->address) });
}

/* link_layers.c */
bool link_type_is_known(uint32_t link_type, struct sentence *why);
void dissect_frame(struct dissection *dissection);
void dissect_ethertype(struct dissection *dissection, uint16_t type, struct bytes in);
bool looks_like_ethernet(struct bytes in);
layer_fn dissect_ethernet, dissect_mpls;

/* ip_layers.c */
layer_fn dissect_ip;

/* sigtran_layers.c */
bool looks_like_sctp(struct bytes in);
layer_fn dissect_sctp, dissect_sigtran, dissect_mtp3;

/* exported_pdu.c */
layer_fn dissect_exported_pdu;

/* mtp2_links.c. Free `mtp2` at the end. */
layer_fn dissect_mtp2, dissect_mtp2_with_header;

/* tcp_streams.c */
layer_fn dissect_tcp;
/* Stops waiting for segments that the capture has missed. Call it before each frame. */
void tcp_streams_expire(struct dissection *dissection);
void tcp_streams_finish(struct dissection *dissection);
