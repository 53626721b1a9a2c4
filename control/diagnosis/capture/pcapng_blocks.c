#include "control/diagnosis/capture/pcapng_blocks.h"

/* Sections 3 and 4 of the draft. */
enum {
	LINK_ETHERNET = 1,

	OPTION_COMMENT = 1,
	INTERFACE_NAME = 2,
	PACKET_FLAGS = 2,
	PACKET_DROP_COUNT = 4,
	STATISTICS_DROPPED = 5, /* isb_ifdrop, which is the one that Wireshark shows */
};

static void put_be64(struct writer *out, uint64_t value)
{
	put_be32(out, (uint32_t)(value >> 32));
	put_be32(out, (uint32_t)value);
}

static void put_padded(struct writer *out, struct bytes bytes)
{
	put_bytes(out, bytes);
	put_zeros(out, round_up_4(bytes.len) - bytes.len);
}

static void start_option(struct writer *out, uint16_t code, size_t len)
{
	put_be16(out, code);
	put_be16(out, (uint16_t)len);
}

static void put_text_option(struct writer *out, uint16_t code, const char *text)
{
	struct bytes bytes = { (const uint8_t *)text, MIN_OF(strlen(text), UINT16_MAX) };

	start_option(out, code, bytes.len);
	put_padded(out, bytes);
}

static size_t start_block(struct writer *out, uint32_t type)
{
	size_t start = out->len;

	put_be32(out, type);
	put_be32(out, 0);
	return start;
}

/* `options_at` is where its options begin, if it has any. */
static void end_block(struct writer *out, size_t start, size_t options_at)
{
	if (out->len > options_at)
		put_be32(out, 0);
	put_be32(out, (uint32_t)(out->len + 4 - start));
	if (!out->failed)
		store_be32(out->data + start + 4, (uint32_t)(out->len - start));
}

void pcapng_put_section(struct writer *out)
{
	size_t start = start_block(out, BLOCK_SECTION);

	put_be32(out, BYTE_ORDER_MAGIC);
	put_bytes(out, BYTES(0, 1, 0, 0)); /* version 1.0 */
	put_be64(out, UINT64_MAX);	   /* its length is not known */
	end_block(out, start, out->len);
}

void pcapng_put_interface(struct writer *out, const char *name, uint32_t snap_length)
{
	size_t start = start_block(out, BLOCK_INTERFACE);
	size_t options_at;

	put_be16(out, LINK_ETHERNET);
	put_be16(out, 0);
	put_be32(out, snap_length);
	options_at = out->len;
	if (name)
		put_text_option(out, INTERFACE_NAME, name);
	end_block(out, start, options_at);
}

void pcapng_put_comment(struct writer *comments, const char *text)
{
	put_text_option(comments, OPTION_COMMENT, text);
}

void pcapng_put_packet(struct writer *out, const struct pcapng_packet *packet)
{
	size_t start = start_block(out, BLOCK_PACKET);
	size_t options_at;

	put_be32(out, packet->interface);
	put_be64(out, packet->time_us);
	put_be32(out, (uint32_t)packet->data.len);
	put_be32(out, packet->length);
	put_padded(out, packet->data);
	options_at = out->len;
	if (packet->direction) {
		start_option(out, PACKET_FLAGS, sizeof(uint32_t));
		put_be32(out, packet->direction);
	}
	if (packet->dropped) {
		start_option(out, PACKET_DROP_COUNT, sizeof(uint64_t));
		put_be64(out, packet->dropped);
	}
	if (packet->comments.len)
		put_bytes(out, packet->comments);
	end_block(out, start, options_at);
}

void pcapng_put_statistics(struct writer *out, uint32_t interface, uint64_t time_us,
			   uint64_t dropped)
{
	size_t start = start_block(out, BLOCK_STATISTICS);
	size_t options_at;

	put_be32(out, interface);
	put_be64(out, time_us);
	options_at = out->len;
	start_option(out, STATISTICS_DROPPED, sizeof(uint64_t));
	put_be64(out, dropped);
	end_block(out, start, options_at);
}

size_t pcapng_whole_blocks(struct bytes bytes, uint64_t *packets)
{
	size_t at = 0;

	while (bytes.len - at >= SMALLEST_BLOCK) {
		size_t len = load_be32(bytes.data + at + 4);

		if (len < SMALLEST_BLOCK || len > bytes.len - at)
			break;
		*packets += load_be32(bytes.data + at) == BLOCK_PACKET;
		at += len;
	}
	return at;
}
