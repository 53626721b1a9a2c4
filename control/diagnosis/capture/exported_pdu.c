/* What Wireshark's "Export PDUs" writes: options that name a protocol, and then a message of it. */
#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/dissection.h"

enum {
	OPTION_HEADER = 4,
	OPTION_END = 0,
	OPTION_DISSECTOR = 12,
	OPTION_HEURISTIC = 13,
	OPTION_TABLE = 14,
	OPTION_IP4_SOURCE = 20,
	OPTION_IP4_DESTINATION = 21,
	OPTION_IP6_SOURCE = 22,
	OPTION_IP6_DESTINATION = 23,
	OPTION_SOURCE_PORT = 25,
	OPTION_DESTINATION_PORT = 26,
	OPTION_OPC = 28,
	OPTION_DPC = 29,
	POINT_CODE_OPTION = 7, /* the point code, its standard and the network indicator */
};

struct pdu {
	struct bytes protocol;
	struct msu label;
	bool has_opc;
	bool has_dpc;
};

static void take_option(struct captured *captured, struct pdu *pdu, uint16_t tag,
			struct bytes value)
{
	if (tag == OPTION_DISSECTOR || tag == OPTION_HEURISTIC || tag == OPTION_TABLE) {
		pdu->protocol = bytes_slice(value, 0, strnlen((const char *)value.data, value.len));
	} else if ((tag == OPTION_IP4_SOURCE || tag == OPTION_IP4_DESTINATION) && value.len == 4) {
		(tag == OPTION_IP4_SOURCE ? &captured->source : &captured->destination)->address =
			ip_from_v4(value.data);
	} else if ((tag == OPTION_IP6_SOURCE || tag == OPTION_IP6_DESTINATION) && value.len == 16) {
		(tag == OPTION_IP6_SOURCE ? &captured->source : &captured->destination)->address =
			ip_from_v6(value.data);
	} else if ((tag == OPTION_SOURCE_PORT || tag == OPTION_DESTINATION_PORT) &&
		   value.len == 4) {
		(tag == OPTION_SOURCE_PORT ? &captured->source : &captured->destination)->port =
			load_be16(value.data + 2);
	} else if (tag == OPTION_OPC && value.len >= POINT_CODE_OPTION) {
		pdu->label.opc = load_be32(value.data);
		pdu->label.ni = value.data[6];
		pdu->has_opc = true;
	} else if (tag == OPTION_DPC && value.len >= POINT_CODE_OPTION) {
		pdu->label.dpc = load_be32(value.data);
		pdu->has_dpc = true;
	}
}

/* Only the point codes are left of its label, so its SLS is taken as 0. */
static void dissect_sccp(struct dissection *dissection, struct pdu *pdu, struct bytes in)
{
	struct writer out = WRITER(dissection->packet);

	if (!pdu->has_opc || !pdu->has_dpc) {
		dissection_pass_over(dissection, OTHER_NO_LABEL, 0);
		return;
	}
	if (dissection->frame->snapped || in.len > MSU_MAX_DATA) {
		dissection_cut_short(dissection);
		return;
	}
	pdu->label.si = SI_SCCP;
	pdu->label.data = in;
	m3ua_put_data_header(&out, &pdu->label, (struct m3ua_address){ M3UA_ABSENT, M3UA_ABSENT });
	put_bytes(&out, in);
	dissect_sigtran(dissection, written(&out));
}

static bool is_of(const struct pdu *pdu, const char *protocol)
{
	return bytes_equal(pdu->protocol,
			   (struct bytes){ (const uint8_t *)protocol, strlen(protocol) });
}

static void dissect_content(struct dissection *dissection, struct pdu *pdu, struct bytes in)
{
	static const struct {
		const char *name;
		layer_fn *dissect;
	} protocols[] = {
		{ "m3ua", dissect_sigtran },
		{ "m2pa", dissect_sigtran },
		{ "m2ua", dissect_sigtran },
		{ "mtp3", dissect_mtp3 },
		{ "mtp2", dissect_mtp2 },
		{ "mtp2_with_crc", dissect_mtp2 },
		{ "sctp", dissect_sctp },
		{ "ip", dissect_ip },
		{ "ipv6", dissect_ip },
		{ "eth", dissect_ethernet },
		{ "eth_withfcs", dissect_ethernet },
		{ "eth_withoutfcs", dissect_ethernet },
		{ "eth_maybefcs", dissect_ethernet },
	};
	struct sigtran message;

	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		if (is_of(pdu, protocols[i].name)) {
			protocols[i].dissect(dissection, in);
			return;
		}
	}
	if (is_of(pdu, "sccp"))
		dissect_sccp(dissection, pdu, in);
	else if (sigtran_parse(&message, in)) /* named by a port or a PPID */
		dissect_sigtran(dissection, in);
	else
		dissection_pass_over(dissection, OTHER_EXPORTED, 0);
}

void dissect_exported_pdu(struct dissection *dissection, struct bytes in)
{
	struct pdu pdu = { .protocol = NO_BYTES };
	uint16_t tag;

	do {
		size_t len = in.len < OPTION_HEADER ? 0 : load_be16(in.data + 2);

		if (!dissection_has(dissection, in, OPTION_HEADER + len))
			return;
		tag = load_be16(in.data);
		take_option(&dissection->captured, &pdu, tag, bytes_slice(in, OPTION_HEADER, len));
		in = bytes_skip(in, OPTION_HEADER + len);
	} while (tag != OPTION_END);
	dissect_content(dissection, &pdu, in);
}
