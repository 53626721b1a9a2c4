#include "control/diagnosis/capture/frame_file.h"

#include "control/diagnosis/capture/pcapng_blocks.h"
#include "lookup/memory.h"

#include <errno.h>
#include <stdlib.h>

#define LONGEST_RECORD (1UL << 20)
#define MOST_INTERFACES 65536

#define PCAP_MICROSECONDS 0xa1b2c3d4
#define PCAP_NANOSECONDS 0xa1b23c4d
#define PCAP_MODIFIED 0xa1b2cd34 /* of old Linux systems; its records have eight more bytes */

enum {
	PCAP_VERSION = 2,
	PCAP_HEADER = 24,
	PCAP_RECORD = 16,
	PCAP_MODIFIED_RECORD = 24,

	BLOCK_HEADER = 8,
	INTERFACE_FIELDS = 8,
	PACKET_FIELDS = 20,
	SIMPLE_PACKET_FIELDS = 4,
	OPTION_HEADER = 4,
	INTERFACE_RESOLUTION = 9,
	INTERFACE_TIME_OFFSET = 14,
	BINARY_RESOLUTION = 0x80,
};

struct capture_interface {
	uint64_t ticks_per_second;
	uint64_t time_offset; /* in seconds; one below 0 wraps round */
	uint32_t link_type;
	uint32_t snap_length;
};

static uint16_t u16_at(const struct frame_file *file, const uint8_t *at)
{
	return file->big_endian ? load_be16(at) : (uint16_t)load_le(at, 2);
}

static uint32_t u32_at(const struct frame_file *file, const uint8_t *at)
{
	return file->big_endian ? load_be32(at) : (uint32_t)load_le(at, 4);
}

static uint64_t u64_at(const struct frame_file *file, const uint8_t *at)
{
	return file->big_endian ? __builtin_bswap64(load_le(at, 8)) : load_le(at, 8);
}

/* What went wrong below explains what is wrong here. */
static bool fail(struct frame_file *file, const char *text)
{
	const char *cause = capture_input_error(file->input);

	sentence_add(&file->error, "%s", cause[0] ? cause : text);
	return false;
}

static bool need(struct frame_file *file, size_t count, struct bytes *bytes)
{
	*bytes = capture_input_peek(file->input, count);
	return bytes->len == count || fail(file, "the file is cut short");
}

static bool is_pcap_magic(uint32_t magic)
{
	return magic == PCAP_MICROSECONDS || magic == PCAP_NANOSECONDS || magic == PCAP_MODIFIED;
}

/* Headers are looked for between frames too, since `cat` leaves them there. */
static bool is_pcap_header(struct bytes in)
{
	return (is_pcap_magic(load_be32(in.data)) && load_be16(in.data + 4) == PCAP_VERSION) ||
	       (is_pcap_magic((uint32_t)load_le(in.data, 4)) &&
		load_le(in.data + 4, 2) == PCAP_VERSION);
}

static bool is_section_header(struct bytes in)
{
	return load_be32(in.data) == BLOCK_SECTION &&
	       (load_be32(in.data + BLOCK_HEADER) == BYTE_ORDER_MAGIC ||
		load_le(in.data + BLOCK_HEADER, 4) == BYTE_ORDER_MAGIC);
}

static bool read_pcap_header(struct frame_file *file)
{
	struct capture_interface interface = { 0 };
	struct bytes header;
	uint32_t magic;

	if (!need(file, PCAP_HEADER, &header))
		return false;
	file->is_pcapng = false;
	file->big_endian = is_pcap_magic(load_be32(header.data));
	magic = u32_at(file, header.data);
	file->record_header = magic == PCAP_MODIFIED ? PCAP_MODIFIED_RECORD : PCAP_RECORD;
	interface.ticks_per_second = magic == PCAP_NANOSECONDS ? NANOSECONDS_PER_SECOND : 1000000;
	/* The upper half tells of check bits. */
	interface.link_type = u32_at(file, header.data + 20) & UINT16_MAX;
	file->frame.link_type = interface.link_type;
	file->interface_count = 0;
	ARRAY_APPEND(file->interfaces, file->interface_count, interface);
	capture_input_take(file->input, PCAP_HEADER);
	return true;
}

static void set_time(struct frame_file *file, uint64_t ticks)
{
	const struct capture_interface *interface = &file->interfaces[file->frame.interface];
	uint64_t rate = interface->ticks_per_second;
	uint64_t seconds = (uint32_t)(ticks / rate + interface->time_offset);

	file->frame.time_ns =
		seconds * NANOSECONDS_PER_SECOND +
		(uint64_t)((unsigned __int128)(ticks % rate) * NANOSECONDS_PER_SECOND / rate);
}

static bool set_frame(struct frame_file *file, uint32_t interface, struct bytes bytes,
		      uint32_t length)
{
	if (interface >= file->interface_count)
		return fail(file, "a packet is from an interface that the file does not describe");
	file->frame.bytes = bytes;
	file->frame.snapped = bytes.len < length;
	file->frame.interface = interface;
	file->frame.link_type = file->interfaces[interface].link_type;
	file->frame.number++;
	return true;
}

static bool read_record(struct frame_file *file)
{
	struct bytes record;
	size_t len;

	if (!need(file, file->record_header, &record))
		return false;
	len = u32_at(file, record.data + 8);
	if (len > LONGEST_RECORD)
		return fail(file, "the length of the next frame is impossible");
	if (!need(file, file->record_header + len, &record) ||
	    !set_frame(file, 0, bytes_skip(record, file->record_header),
		       u32_at(file, record.data + 12)))
		return false;
	set_time(file, u32_at(file, record.data) * file->interfaces[0].ticks_per_second +
			       u32_at(file, record.data + 4));
	capture_input_take(file->input, record.len);
	return true;
}

/* 0 if it is too fine to count. */
static uint64_t ticks_per_second(uint8_t resolution)
{
	uint64_t ticks = 1;

	for (int i = 0; i < (resolution & ~BINARY_RESOLUTION); i++)
		if (__builtin_mul_overflow(ticks, resolution & BINARY_RESOLUTION ? 2 : 10, &ticks))
			return 0;
	return ticks;
}

static bool read_interface(struct frame_file *file, struct bytes body)
{
	struct capture_interface interface = { .ticks_per_second = 1000000 };

	if (body.len < INTERFACE_FIELDS)
		return fail(file, "the description of an interface is damaged");
	if (file->interface_count == MOST_INTERFACES)
		return fail(file, "it has too many interfaces");
	interface.link_type = u16_at(file, body.data);
	interface.snap_length = u32_at(file, body.data + 4);
	for (body = bytes_skip(body, INTERFACE_FIELDS); body.len >= OPTION_HEADER;) {
		uint16_t code = u16_at(file, body.data);
		size_t len = u16_at(file, body.data + 2);

		if (!code || OPTION_HEADER + round_up_4(len) > body.len)
			break;
		if (code == INTERFACE_RESOLUTION && len == 1)
			interface.ticks_per_second = ticks_per_second(body.data[OPTION_HEADER]);
		else if (code == INTERFACE_TIME_OFFSET && len == 8)
			interface.time_offset = u64_at(file, body.data + OPTION_HEADER);
		body = bytes_skip(body, OPTION_HEADER + round_up_4(len));
	}
	if (!interface.ticks_per_second)
		return fail(file, "the time resolution of an interface is impossible");
	ARRAY_APPEND(file->interfaces, file->interface_count, interface);
	return true;
}

static bool read_packet(struct frame_file *file, uint32_t type, struct bytes body)
{
	if (body.len < PACKET_FIELDS || u32_at(file, body.data + 12) > body.len - PACKET_FIELDS)
		return fail(file, "a packet is longer than its block");
	if (!set_frame(file,
		       type == BLOCK_PACKET ? u32_at(file, body.data) : u16_at(file, body.data),
		       bytes_slice(body, PACKET_FIELDS, u32_at(file, body.data + 12)),
		       u32_at(file, body.data + 16)))
		return false;
	set_time(file, (uint64_t)u32_at(file, body.data + 4) << 32 | u32_at(file, body.data + 8));
	return true;
}

/* It has no time, and keeps that of the frame before. */
static bool read_simple_packet(struct frame_file *file, struct bytes body)
{
	uint32_t length;
	size_t len;

	if (body.len < SIMPLE_PACKET_FIELDS)
		return fail(file, "a packet is longer than its block");
	length = u32_at(file, body.data);
	len = MIN_OF(length, body.len - SIMPLE_PACKET_FIELDS);
	if (file->interface_count && file->interfaces[0].snap_length)
		len = MIN_OF(len, file->interfaces[0].snap_length);
	return set_frame(file, 0, bytes_slice(body, SIMPLE_PACKET_FIELDS, len), length);
}

/* A block that holds no packet may be of any length. */
static bool pass_over_block(struct frame_file *file, uint32_t type, size_t len)
{
	struct bytes part;

	for (; len; len -= part.len) {
		if (!need(file, MIN_OF(len, LONGEST_RECORD), &part))
			return false;
		capture_input_take(file->input, part.len);
	}
	if (type == BLOCK_JOURNAL || type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_UNCOPIED)
		file->frame =
			(struct frame){ NO_BYTES, .time_ns = file->frame.time_ns,
					.link_type = NO_PACKET, .number = file->frame.number + 1 };
	return true;
}

static bool read_block(struct frame_file *file, struct bytes block)
{
	uint32_t type = u32_at(file, block.data);
	size_t len = u32_at(file, block.data + 4);
	bool is_read = type == BLOCK_PACKET || type == BLOCK_OLD_PACKET ||
		       type == BLOCK_SIMPLE_PACKET || type == BLOCK_INTERFACE;
	struct bytes body;

	if (len < SMALLEST_BLOCK || len % 4 || (is_read && len > LONGEST_RECORD))
		return fail(file, "the length of the next block is impossible");
	if (!is_read)
		return pass_over_block(file, type, len);
	if (!need(file, len, &block))
		return false;
	if (u32_at(file, block.data + len - 4) != len)
		return fail(file, "the two lengths of the next block differ");
	capture_input_take(file->input, len);
	body = bytes_slice(block, BLOCK_HEADER, len - SMALLEST_BLOCK);
	if (type == BLOCK_INTERFACE)
		return read_interface(file, body);
	return type == BLOCK_SIMPLE_PACKET ? read_simple_packet(file, body)
					   : read_packet(file, type, body);
}

static bool read_item(struct frame_file *file)
{
	struct bytes start = capture_input_peek(file->input, SMALLEST_BLOCK);

	if (start.len < SMALLEST_BLOCK)
		return fail(file, start.len ? "the file is cut short" : "");
	if (is_pcap_header(start))
		return read_pcap_header(file);
	if (is_section_header(start)) {
		file->is_pcapng = true;
		file->big_endian = load_be32(start.data + BLOCK_HEADER) == BYTE_ORDER_MAGIC;
		file->interface_count = 0;
	}
	return file->is_pcapng ? read_block(file, start) : read_record(file);
}

bool frame_file_next(struct frame_file *file)
{
	for (size_t last = file->frame.number; file->frame.number == last;)
		if (!read_item(file))
			return false;
	return true;
}

static const char *what_to_try(struct capture_input *input)
{
	enum {
		TAR_MARK = 257,
		ENOUGH = 512
	};
	struct bytes in = capture_input_peek(input, ENOUGH);

	if (in.len == ENOUGH && memcmp(in.data + TAR_MARK, "ustar", strlen("ustar")) == 0)
		return "not a pcap or pcapng file, but a tar archive; unpack it, and name the captures in it";
	if (!memchr(in.data, 0, in.len))
		return "not a pcap or pcapng file, but text; if it is a dump in hex, text2pcap makes a capture of it";
	return "not a pcap or pcapng file; if Wireshark opens it, convert it with editcap -F pcapng";
}

bool frame_file_open(struct frame_file *file, const char *path)
{
	struct bytes start;

	*file = (struct frame_file){ .input = capture_input_open(path) };
	if (!file->input) {
		sentence_add(&file->error, "%s", strerror(errno));
		return false;
	}
	start = capture_input_peek(file->input, SMALLEST_BLOCK);
	file->is_empty = !start.len && !capture_input_error(file->input)[0];
	if (!start.len)
		return fail(file, "it is empty");
	if (start.len < SMALLEST_BLOCK || !(is_pcap_header(start) || is_section_header(start)))
		return fail(file, what_to_try(file->input));
	return read_item(file);
}

void frame_file_close(struct frame_file *file)
{
	capture_input_close(file->input);
	free(file->interfaces);
	file->input = NULL;
	file->interfaces = NULL;
}
