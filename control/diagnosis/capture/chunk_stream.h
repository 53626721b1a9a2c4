/* Recovers messages from the DATA chunks of a capture: each once, and whole. */
#pragma once

#include "codecs/sigtran/sctp.h"
#include "dataplane/transport/transport.h"
#include "lookup/hash.h"

static inline uint64_t hash_bytes(uint64_t hash, struct bytes bytes)
{
	hash = hash_u64(hash);
	for (size_t at = 0; at < bytes.len; at += 8)
		hash = hash_u64(hash + load_le(bytes.data + at, MIN_OF(bytes.len - at, 8)));
	return hash;
}

struct chunk_stream {
	uint64_t *seen;
	struct fragment *fragments;
	size_t next_fragment;
	size_t held;
	size_t abandoned;
	uint8_t message[TRANSPORT_MAX_MESSAGE];
};

enum chunk_result {
	CHUNK_COMPLETES,
	CHUNK_REPEATS,
	CHUNK_WAITS,
	CHUNK_TOO_LONG,
};

void chunk_stream_init(struct chunk_stream *stream);
/* Returns the number of fragments that never became part of a message. */
size_t chunk_stream_finish(struct chunk_stream *stream);

/* `flow` tells one direction of one association. The message lasts until the next call. */
enum chunk_result chunk_stream_add(struct chunk_stream *stream, uint64_t flow,
				   const struct sctp_data *data, struct bytes *message);
