/*
 * The frames of one pcap or pcapng file (draft-ietf-opsawg-pcap and -pcapng). libpcap refuses a
 * file whose interfaces differ, which is what merging gives.
 */
#pragma once

#include "control/diagnosis/capture/capture_input.h"

#define NANOSECONDS_PER_SECOND 1000000000U
/* The link type of a block that Wireshark counts as a frame, though it is no packet. */
#define NO_PACKET UINT32_MAX

struct frame {
	struct bytes bytes;
	bool snapped; /* it was longer on the wire */
	uint64_t time_ns;
	uint32_t link_type;
	uint32_t interface;
	size_t number; /* in its file, from 1 */
};

struct frame_file {
	struct capture_input *input;
	struct frame frame; /* the last one read; its bytes last until the next */
	struct sentence error;
	bool is_empty;

	bool is_pcapng;
	bool big_endian;
	size_t record_header; /* of pcap */
	struct capture_interface *interfaces;
	size_t interface_count;
};

/* False, with `error` set, if it is no capture. Close it in either case. */
bool frame_file_open(struct frame_file *file, const char *path);
void frame_file_close(struct frame_file *file);

/* False at the end. `error` is set if that came too early. */
bool frame_file_next(struct frame_file *file);
