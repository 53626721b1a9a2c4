/* The blocks of a pcapng file (draft-ietf-opsawg-pcapng), which libpcap reads but does not write.
 */
#pragma once

#include "codecs/bytes.h"

#define PCAPNG_MEDIA_TYPE "application/x-pcapng"
#define PCAPNG_STATISTICS_SIZE 40

enum {
	BLOCK_SECTION = 0x0a0d0d0a,
	BLOCK_INTERFACE = 1,
	BLOCK_OLD_PACKET = 2,
	BLOCK_SIMPLE_PACKET = 3,
	BLOCK_STATISTICS = 5,
	BLOCK_PACKET = 6,
	BLOCK_JOURNAL = 9,
	BLOCK_CUSTOM = 0xbad,
	BLOCK_CUSTOM_UNCOPIED = 0x40000bad,
	SMALLEST_BLOCK = 12,
	BYTE_ORDER_MAGIC = 0x1a2b3c4d,
};

/* Their values in epb_flags. */
enum pcapng_direction {
	PCAPNG_NO_DIRECTION,
	PCAPNG_INBOUND,
	PCAPNG_OUTBOUND,
};

struct pcapng_packet {
	uint32_t interface; /* its place among those of the file */
	uint64_t time_us;
	struct bytes data;
	uint32_t length; /* before it was cut to the snap length */
	enum pcapng_direction direction;
	uint64_t dropped;      /* on its interface, since the packet before */
	struct bytes comments; /* from pcapng_put_comment() */
};

void pcapng_put_section(struct writer *out);
/* An Ethernet interface. `name` may be NULL, and a `snap_length` of 0 is no limit. */
void pcapng_put_interface(struct writer *out, const char *name, uint32_t snap_length);
void pcapng_put_comment(struct writer *comments, const char *text);
void pcapng_put_packet(struct writer *out, const struct pcapng_packet *packet);
void pcapng_put_statistics(struct writer *out, uint32_t interface, uint64_t time_us,
			   uint64_t dropped);

/* Of bytes that begin with a block from here: the length of the whole blocks, and their packets. */
size_t pcapng_whole_blocks(struct bytes bytes, uint64_t *packets);
