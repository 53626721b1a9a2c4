#include "control/diagnosis/capture/capture_reader.h"

#include "codecs/sigtran/m2pa.h"
#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/chunk_stream.h"
#include "dataplane/net/reassembly.h"
#include "lookup/hash.h"
#include "lookup/memory.h"

#include <pcap/pcap.h>
#include <stdlib.h>
#include <sys/stat.h>

/* RFC 3331 3.3.1.1 */
enum {
	M2UA_DATA = 0x0601,
	M2UA_PROTOCOL_DATA_1 = 0x0300,
	M2UA_PROTOCOL_DATA_2 = 0x0301, /* begins with a priority octet */
};

/* Q.703 2.2 */
enum {
	MTP2_HEADER = 3,
	MTP2_LENGTH_MASK = 0x3f,
	MTP2_SHORTEST_MSU = 3,
};

struct reader {
	captured_fn *take;
	void *context;
	struct capture_totals *totals;
	struct captured captured;
	struct chunk_stream chunks;
	struct reassembly reassembly;
};

static void skip(struct reader *reader, enum skip why)
{
	reader->totals->skipped[why]++;
}

static void found(struct reader *reader, bool m3ua, struct bytes bytes)
{
	reader->captured.m3ua = m3ua;
	reader->captured.bytes = bytes;
	reader->take(reader->context, &reader->captured);
}

/* Some senders leave the identifier 0 or swap its bytes, so the message class has the last word. */
static bool may_be_sigtran(uint32_t ppid)
{
	ppid = ppid > UINT8_MAX ? __builtin_bswap32(ppid) : ppid;
	return ppid == 0 || ppid == PPID_M2UA || ppid == PPID_M3UA || ppid == PPID_M2PA;
}

static void read_adaptation_layer(struct reader *reader, uint32_t ppid, struct bytes in)
{
	struct sigtran message;
	struct m2pa m2pa;
	struct tlv data;

	if (!sigtran_parse(&message, in) || message.version != SIGTRAN_VERSION)
		skip(reader, ppid ? SKIP_MALFORMED : SKIP_OTHER);
	else if (message.kind == M3UA_DATA)
		found(reader, true, message.body);
	else if (message.kind == M2PA_USER_DATA && m2pa_parse(&m2pa, &message) && m2pa.mtp3.len)
		found(reader, false, m2pa.mtp3);
	else if (message.kind != M2UA_DATA)
		skip(reader, SKIP_OTHER);
	else if (tlv_find(message.body, M2UA_PROTOCOL_DATA_1, &data))
		found(reader, false, data.value);
	else if (tlv_find(message.body, M2UA_PROTOCOL_DATA_2, &data) && data.value.len)
		found(reader, false, bytes_skip(data.value, 1));
	else
		skip(reader, SKIP_MALFORMED);
}

static void read_data(struct reader *reader, uint64_t flow, const struct tlv *chunk)
{
	struct sctp_data data;
	struct bytes message;

	if (!sctp_parse_data(&data, chunk) || !data.payload.len) {
		skip(reader, SKIP_MALFORMED);
		return;
	}
	if (!may_be_sigtran(data.ppid)) {
		skip(reader, SKIP_OTHER);
		return;
	}
	switch (chunk_stream_add(&reader->chunks, flow, &data, &message)) {
	case CHUNK_COMPLETES:
		read_adaptation_layer(reader, data.ppid, message);
		break;
	case CHUNK_REPEATS:
		skip(reader, SKIP_REPEATED);
		break;
	case CHUNK_TOO_LONG:
		skip(reader, SKIP_MALFORMED);
		break;
	case CHUNK_WAITS:
		break;
	}
}

/* The tag names the association on all of its paths. Made-up packets have none, and go by address.
 */
static void read_sctp(struct reader *reader, struct bytes in, uint64_t addresses)
{
	struct sctp_header header;
	bool had_data = false;
	struct tlv chunk;
	uint64_t flow;

	if (!sctp_parse_header(&header, in)) {
		skip(reader, SKIP_MALFORMED);
		return;
	}
	reader->captured.source.port = load_be16(in.data);
	reader->captured.destination.port = load_be16(in.data + 2);
	flow = hash_u64(load_le(in.data, SCTP_CHECKSUM_OFFSET) + (header.tag ? 0 : addresses));
	while (tlv_read(&header.chunks, &chunk)) {
		if (chunk_type(&chunk) == CHUNK_DATA) {
			had_data = true;
			read_data(reader, flow, &chunk);
		}
	}
	if (header.chunks.len || !had_data)
		skip(reader, header.chunks.len ? SKIP_MALFORMED : SKIP_OTHER);
}

static void read_ip(struct reader *reader, struct bytes in)
{
	usec_t now =
		1 + SECONDS(reader->captured.time.tv_sec) + (usec_t)reader->captured.time.tv_usec;
	struct ip_packet packet;

	if (!ip_parse(&packet, in)) {
		skip(reader, SKIP_MALFORMED);
		return;
	}
	reader->captured.source.address = packet.source;
	reader->captured.destination.address = packet.destination;
	if (packet.protocol != IP_PROTOCOL_SCTP)
		skip(reader, SKIP_OTHER);
	else if (!ip_is_fragment(&packet) ||
		 reassembly_add(&reader->reassembly, &packet, now,
				&reader->totals->skipped[SKIP_INCOMPLETE]))
		read_sctp(reader, packet.payload,
			  hash_u64(hash_u64(load_le(packet.source.bytes + 8, 8)) +
				   load_le(packet.destination.bytes + 8, 8)));
}

static void read_typed(struct reader *reader, uint16_t type, struct bytes in)
{
	if (type == ETHERTYPE_VLAN_TAG && in.len >= VLAN_HEADER)
		read_typed(reader,
			   load_be16(in.data + 2) == ETHERTYPE_VLAN_TAG ? 0
									: load_be16(in.data + 2),
			   bytes_skip(in, VLAN_HEADER));
	else if (type == ETHERTYPE_IP4 || type == ETHERTYPE_IP6)
		read_ip(reader, in);
	else
		skip(reader, SKIP_OTHER);
}

static void read_ethernet(struct reader *reader, struct bytes in)
{
	struct ethernet frame;

	if (ethernet_parse(&frame, in))
		read_typed(reader, frame.type, frame.payload);
	else
		skip(reader, SKIP_MALFORMED);
}

/* The readers below are given what follows their link type's header. */
static void read_cooked(struct reader *reader, struct bytes in)
{
	read_typed(reader, load_be16(in.data - 2), in);
}

static void read_cooked_2(struct reader *reader, struct bytes in)
{
	read_typed(reader, load_be16(in.data - 20), in);
}

static void read_bare_sctp(struct reader *reader, struct bytes in)
{
	read_sctp(reader, in, 0);
}

static void read_mtp3(struct reader *reader, struct bytes in)
{
	found(reader, false, in);
}

/* A length below its maximum is exact, and leaves out check bits that the capture may hold. */
static void read_mtp2(struct reader *reader, struct bytes in)
{
	size_t len = in.data[-1] & MTP2_LENGTH_MASK;

	if (len < MTP2_SHORTEST_MSU)
		skip(reader, SKIP_OTHER);
	else if (len > in.len)
		skip(reader, SKIP_MALFORMED);
	else
		read_mtp3(reader, len < MTP2_LENGTH_MASK ? bytes_slice(in, 0, len) : in);
}

static const struct link_type {
	int type;
	unsigned header;
	void (*read)(struct reader *reader, struct bytes in);
} link_types[] = {
	{ DLT_EN10MB, 0, read_ethernet },
	{ DLT_LINUX_SLL, 16, read_cooked },
	{ DLT_LINUX_SLL2, 20, read_cooked_2 },
	{ DLT_RAW, 0, read_ip },
	{ DLT_IPV4, 0, read_ip },
	{ DLT_IPV6, 0, read_ip },
	{ DLT_NULL, 4, read_ip },
	{ DLT_SCTP, 0, read_bare_sctp },
	{ DLT_MTP2, MTP2_HEADER, read_mtp2 },
	{ DLT_MTP2_WITH_PHDR, 4 + MTP2_HEADER, read_mtp2 },
	{ DLT_MTP3, 0, read_mtp3 },
};

static int read_frames(struct reader *reader, pcap_t *pcap, const struct link_type *link)
{
	struct pcap_pkthdr *header;
	const uint8_t *data;
	int status;

	chunk_stream_init(&reader->chunks);
	while ((status = pcap_next_ex(pcap, &header, &data)) == 1) {
		bool has_no_length = link->read == read_mtp2 || link->read == read_mtp3;

		reader->captured.frame = ++reader->totals->frames;
		reader->captured.frame_in_file++;
		reader->captured.time = header->ts;
		reader->totals->bytes_read += header->caplen;
		if (header->caplen < link->header ||
		    (has_no_length && header->caplen < header->len))
			skip(reader, SKIP_MALFORMED);
		else
			link->read(reader, bytes_skip((struct bytes){ data, header->caplen },
						      link->header));
	}
	reader->totals->skipped[SKIP_INCOMPLETE] += chunk_stream_finish(&reader->chunks);
	for (size_t i = 0; i < REASSEMBLY_SLOTS; i++)
		reader->totals->skipped[SKIP_INCOMPLETE] +=
			reader->reassembly.slots[i].started_at != NEVER;
	return status;
}

static enum capture_result read_file(const char *path, captured_fn *take, void *context,
				     struct capture_totals *totals, struct sentence *why)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_open_offline(path, error);
	const struct link_type *link = link_types;
	enum capture_result result = CAPTURE_READ;
	struct reader *reader;

	if (!pcap) {
		sentence_add(why,
			     strstr(error, path) == error ? "%.0s%s"
							  : "%s: not a pcap or pcapng file: %s",
			     path, error);
		return CAPTURE_UNREADABLE;
	}
	while (link < link_types + ARRAY_SIZE(link_types) && link->type != pcap_datalink(pcap))
		link++;
	reader = must_allocate(1, sizeof(*reader));
	reader->captured.path = path;
	reader->take = take;
	reader->context = context;
	reader->totals = totals;
	if (link == link_types + ARRAY_SIZE(link_types)) {
		sentence_add(
			why,
			"%s: its link type is %s, not Ethernet, Linux cooked, IP, SCTP, MTP2 or MTP3",
			path, pcap_datalink_val_to_description_or_dlt(pcap_datalink(pcap)));
		result = CAPTURE_UNREADABLE;
	} else if (read_frames(reader, pcap, link) == PCAP_ERROR) {
		sentence_add(why, "%s: it breaks off after frame %zu: %s", path,
			     reader->captured.frame_in_file, pcap_geterr(pcap));
		result = CAPTURE_DAMAGED;
	}
	free(reader);
	pcap_close(pcap);
	return result;
}

static uint64_t total_size(struct capture_paths paths)
{
	uint64_t total = 0;
	struct stat status;

	for (size_t i = 0; i < paths.count; i++) {
		if (stat(paths.items[i], &status) != 0 || !S_ISREG(status.st_mode))
			return 0;
		total += (uint64_t)status.st_size;
	}
	return total;
}

enum capture_result capture_read(struct capture_paths paths, captured_fn *take, void *context,
				 struct capture_totals *totals, struct sentence *why)
{
	enum capture_result result = CAPTURE_READ;

	totals->bytes_total = total_size(paths);
	for (size_t i = 0; i < paths.count && result == CAPTURE_READ; i++)
		result = read_file(paths.items[i], take, context, totals, why);
	return result;
}

bool captured_parse(const struct captured *captured, enum domain domain, struct msu *msu)
{
	struct m3ua_address address;

	if (captured->m3ua)
		return m3ua_parse_data(msu, &address, domain, captured->bytes) == M3UA_OK;
	return mtp3_parse(msu, domain, captured->bytes);
}
