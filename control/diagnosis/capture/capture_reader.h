/* Finds the signalling messages in pcap and pcapng files. */
#pragma once

#include "codecs/sigtran/ip.h"
#include "codecs/ss7/mtp3.h"
#include "config/text/problems.h"
#include "control/diagnosis/capture/other_traffic.h"

#include <sys/time.h>

/* A message whose label has not been read yet, because that depends on its domain. */
struct captured {
	size_t frame; /* from 1, as Wireshark counts; of several files, as if they were merged */
	const char *path;
	size_t frame_in_file;
	struct timeval time;
	/* Of the innermost packet. All zeros if the capture does not tell. */
	struct ip_endpoint source;
	struct ip_endpoint destination;
	bool m3ua; /* `bytes` is the body of an M3UA DATA; otherwise an MTP3 message */
	struct bytes bytes;
};

/* Why something in a capture is not run through the engine: X(id, counter, sentence). */
/* clang-format off */
#define SKIPS(X) \
	X(OWN, "sent_by_this_node", "messages that the captured node sent") \
	X(REPEATED, "retransmitted", "retransmissions, and copies that a mirror made") \
	X(OTHER, "not_signalling", "frames and chunks with no MTP3 message") \
	X(INCOMPLETE, "incomplete", "fragments of messages that are not all there") \
	X(MALFORMED, "malformed", "frames, chunks and labels that are malformed or cut short") \
	X(NO_DOMAIN, "unknown_domain", "messages from a point code in no known domain") \
	X(JAPANESE, "japanese", "messages with 16-bit Japanese point codes, outside the domain itun16")
#define AS_SKIP(id, ...) SKIP_##id,
enum skip { SKIPS(AS_SKIP) SKIP_COUNT };
/* clang-format on */

struct capture_totals {
	size_t frames;
	uint64_t bytes_read;  /* so far, of the files as they are stored */
	uint64_t bytes_total; /* 0 if it is not known, as of a pipe */
	uint64_t messages;
	uint64_t skipped[SKIP_COUNT];
	uint64_t snapped;   /* of the malformed frames, those that the capture itself cut */
	size_t snap_length; /* the longest of them */
	struct other_traffic others; /* until the first message */
};

typedef void captured_fn(void *context, const struct captured *captured);

enum capture_result {
	CAPTURE_READ,
	CAPTURE_DAMAGED, /* a part of it could not be read, and the rest has been */
	CAPTURE_UNREADABLE,
};

struct capture_paths {
	const char *const *items;
	size_t count;
};

/* Reads the files in the order of their frames' times. "-" is standard input. `why` starts empty.
 */
enum capture_result capture_read(struct capture_paths paths, captured_fn *take, void *context,
				 struct capture_totals *totals, struct sentence *why);

bool captured_parse(const struct captured *captured, enum domain domain, struct msu *msu);
