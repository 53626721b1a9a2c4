/* SCTP, and the adaptation layers that carry MTP3 messages. */
#include "codecs/sigtran/m2pa.h"
#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/dissection.h"
#include "lookup/hash.h"

/* RFC 3331 3.3.1.1 */
enum {
	M2UA_PROTOCOL_DATA_1 = 0x0300,
	M2UA_PROTOCOL_DATA_2 = 0x0301, /* begins with a priority octet */
};

/* RFC 8260 2.1 */
enum {
	CHUNK_INTERLEAVED_DATA = 64,
	INTERLEAVED_FIELDS = 16,
};

/* It has no length of its own that would show a cut. */
void dissect_mtp3(struct dissection *dissection, struct bytes in)
{
	if (dissection->frame->snapped)
		dissection_cut_short(dissection);
	else
		dissection_found(dissection, false, in);
}

static bool parse_message(struct sigtran *message, struct bytes in)
{
	return sigtran_parse(message, in) && message->version == SIGTRAN_VERSION;
}

void dissect_sigtran(struct dissection *dissection, struct bytes in)
{
	struct sigtran message;
	struct m2pa m2pa;
	struct tlv data;

	if (!parse_message(&message, in))
		dissection_cut_short(dissection);
	else if (message.kind == M3UA_DATA)
		dissection_found(dissection, true, message.body);
	else if (message.kind == M2PA_USER_DATA && m2pa_parse(&m2pa, &message) && m2pa.mtp3.len)
		dissection_found(dissection, false, m2pa.mtp3);
	else if (message.kind != M2UA_DATA)
		dissection_pass_over(dissection, OTHER_SIGTRAN_CLASS, message.kind >> 8);
	else if (tlv_find(message.body, M2UA_PROTOCOL_DATA_1, &data))
		dissection_found(dissection, false, data.value);
	else if (tlv_find(message.body, M2UA_PROTOCOL_DATA_2, &data) && data.value.len)
		dissection_found(dissection, false, bytes_skip(data.value, 1));
	else
		dissection_skip(dissection, SKIP_MALFORMED);
}

static bool names_sigtran(uint32_t ppid)
{
	ppid = ppid > UINT8_MAX ? __builtin_bswap32(ppid) : ppid;
	return ppid == PPID_M2UA || ppid == PPID_M3UA || ppid == PPID_M2PA;
}

/* Senders leave the identifier 0, swap its bytes or make one up, so the message has the last word.
 */
static bool may_be_sigtran(uint32_t ppid, struct bytes in)
{
	struct sigtran message;

	return names_sigtran(ppid) || parse_message(&message, in);
}

static void dissect_data(struct dissection *dissection, uint64_t flow, const struct sctp_data *data)
{
	struct bytes message;

	if (data->ppid && !may_be_sigtran(data->ppid, data->payload)) {
		dissection_pass_over(dissection, OTHER_PPID, data->ppid);
		return;
	}
	switch (chunk_stream_add(&dissection->chunks, flow, data, &message)) {
	case CHUNK_COMPLETES:
		if (may_be_sigtran(data->ppid, message))
			dissect_sigtran(dissection, message);
		else
			dissection_pass_over(dissection, OTHER_PPID, data->ppid);
		break;
	case CHUNK_REPEATS:
		dissection_skip(dissection, SKIP_REPEATED);
		break;
	case CHUNK_TOO_LONG:
		dissection_skip(dissection, SKIP_MALFORMED);
		break;
	case CHUNK_WAITS:
		break;
	}
}

/* Its fragments are numbered within their message, so each message is taken as a flow of its own.
 */
static bool parse_interleaved(struct sctp_data *data, uint64_t *flow, const struct tlv *chunk)
{
	if (chunk->value.len < INTERLEAVED_FIELDS || !sctp_parse_data(data, chunk))
		return false;
	*flow = hash_u64(*flow + load_le(chunk->value.data + 4, 8)) +
		(data->flags & DATA_UNORDERED);
	data->tsn = data->flags & DATA_BEGIN ? 0 : load_be32(chunk->value.data + 12);
	data->ppid = data->flags & DATA_BEGIN ? load_be32(chunk->value.data + 12) : 0;
	data->payload = bytes_skip(chunk->value, INTERLEAVED_FIELDS);
	return true;
}

static bool is_data(const struct tlv *chunk)
{
	return chunk_type(chunk) == CHUNK_DATA || chunk->tag >> 8 == CHUNK_INTERLEAVED_DATA;
}

static void dissect_chunk(struct dissection *dissection, uint64_t flow, const struct tlv *chunk)
{
	struct sctp_data data;
	bool parsed = chunk_type(chunk) == CHUNK_DATA ? sctp_parse_data(&data, chunk)
						      : parse_interleaved(&data, &flow, chunk);

	if (parsed && data.payload.len)
		dissect_data(dissection, flow, &data);
	else
		dissection_skip(dissection, SKIP_MALFORMED);
}

bool looks_like_sctp(struct bytes in)
{
	struct sctp_header header;
	bool has_data = false;
	struct tlv chunk;

	if (!sctp_parse_header(&header, in))
		return false;
	while (tlv_read(&header.chunks, &chunk))
		has_data |= is_data(&chunk) && chunk.value.len > SCTP_DATA_HEADER - TLV_HEADER;
	return has_data && !header.chunks.len;
}

/* The tag names the association on all of its paths. Made-up packets have none, and go by address.
 */
void dissect_sctp(struct dissection *dissection, struct bytes in)
{
	struct captured *captured = &dissection->captured;
	struct sctp_header header;
	bool had_data = false;
	struct tlv chunk;
	uint64_t flow;

	if (!sctp_parse_header(&header, in)) {
		dissection_cut_short(dissection);
		return;
	}
	captured->source.port = header.source_port;
	captured->destination.port = header.destination_port;
	flow = header.tag ? hash_u64(load_le(in.data, SCTP_CHECKSUM_OFFSET))
			  : flow_between(&captured->source, &captured->destination);
	while (tlv_read(&header.chunks, &chunk)) {
		if (is_data(&chunk)) {
			had_data = true;
			dissect_chunk(dissection, flow, &chunk);
		}
	}
	if (header.chunks.len || dissection->missing)
		dissection_cut_short(dissection);
	else if (!had_data)
		dissection_pass_over(dissection, OTHER_SCTP_CONTROL, 0);
}
