/* Link headers, and the tags and labels between them and IP. */
#include "control/diagnosis/capture/dissection.h"

#include <pcap/dlt.h>

/* Where a file's number is not the DLT_ of this system. */
enum {
	LINKTYPE_RAW_OF_OPENBSD = 14,
	LINKTYPE_RAW = 101,
};

enum {
	LONGEST_802_3_FRAME = 1500,
	ETHERTYPE_BRIDGED = 0x6558,
	ETHERTYPE_MPLS = 0x8847,
	ETHERTYPE_MPLS_MULTICAST = 0x8848,
	ETHERTYPE_PPPOE = 0x8864,
	ETHERTYPE_BACKBONE_TAG = 0x88e7,
	ETHERTYPE_VN_TAG = 0x8926,
	ETHERTYPE_OLD_SERVICE_TAG = 0x9100,

	PPP_IP4 = 0x21,
	PPP_IP6 = 0x57,
	PPP_MPLS = 0x281,

	ETHERNET_CHECK_BITS = 4,
	MPLS_LABEL = 4,
	MPLS_CONTROL_WORD = 4,
	NFLOG_HEADER = 4,
	NFLOG_PAYLOAD = 9,
};

/* For a header that has an EtherType at `type_at`. */
static void dissect_typed(struct dissection *dissection, struct bytes in, size_t header,
			  size_t type_at)
{
	if (dissection_has(dissection, in, header))
		dissect_ethertype(dissection, load_be16(in.data + type_at), bytes_skip(in, header));
}

void dissect_ethernet(struct dissection *dissection, struct bytes in)
{
	dissect_typed(dissection, in, ETHERNET_HEADER, 12);
}

static void dissect_vlan(struct dissection *dissection, struct bytes in)
{
	dissect_typed(dissection, in, VLAN_HEADER, 2);
}

static void dissect_cooked(struct dissection *dissection, struct bytes in)
{
	dissect_typed(dissection, in, 16, 14);
}

static void dissect_cooked_2(struct dissection *dissection, struct bytes in)
{
	dissect_typed(dissection, in, 20, 0);
}

/* RFC 1661 2. The address and control fields may be left out, and so may the protocol's first byte.
 */
static void dissect_ppp(struct dissection *dissection, struct bytes in)
{
	uint16_t protocol;
	size_t size;

	if (in.len >= 2 && load_be16(in.data) == 0xff03)
		in = bytes_skip(in, 2);
	if (!dissection_has(dissection, in, 2))
		return;
	size = in.data[0] & 1 ? 1 : 2;
	protocol = size == 1 ? in.data[0] : load_be16(in.data);
	if (protocol == PPP_IP4 || protocol == PPP_IP6)
		dissect_ip(dissection, bytes_skip(in, size));
	else if (protocol == PPP_MPLS)
		dissect_mpls(dissection, bytes_skip(in, size));
	else
		dissection_pass_over(dissection, OTHER_ETHERTYPE, 0);
}

/* Attributes of a length and a type, in the byte order of the capturing host. */
static void dissect_nflog(struct dissection *dissection, struct bytes in)
{
	while (dissection_has(dissection, in, NFLOG_HEADER)) {
		bool big_endian = !in.data[2];
		size_t len = big_endian ? load_be16(in.data) : load_le(in.data, 2);

		if (in.data[big_endian ? 3 : 2] == NFLOG_PAYLOAD) {
			dissect_ip(dissection, bytes_skip(in, NFLOG_HEADER));
			return;
		}
		in = bytes_skip(in, MIN_OF(round_up_4(MAX_OF(len, NFLOG_HEADER)), in.len));
	}
}

struct next_layer {
	uint32_t type;
	unsigned header; /* to pass over first */
	layer_fn *dissect;
};

static const struct next_layer ethertypes[] = {
	{ ETHERTYPE_IP4, 0, dissect_ip },
	{ ETHERTYPE_VLAN_TAG, 0, dissect_vlan },
	{ ETHERTYPE_IP6, 0, dissect_ip },
	{ ETHERTYPE_SERVICE_TAG, 0, dissect_vlan },
	{ ETHERTYPE_OLD_SERVICE_TAG, 0, dissect_vlan },
	{ ETHERTYPE_VN_TAG, 2, dissect_vlan },
	{ ETHERTYPE_MPLS, 0, dissect_mpls },
	{ ETHERTYPE_MPLS_MULTICAST, 0, dissect_mpls },
	{ ETHERTYPE_BRIDGED, 0, dissect_ethernet },
	{ ETHERTYPE_BACKBONE_TAG, 4, dissect_ethernet },
	{ ETHERTYPE_PPPOE, 6, dissect_ppp },
	{ 0 },
};

static const struct next_layer link_types[] = {
	{ DLT_EN10MB, 0, dissect_ethernet },
	{ DLT_LINUX_SLL, 0, dissect_cooked },
	{ DLT_LINUX_SLL2, 0, dissect_cooked_2 },
	{ LINKTYPE_RAW, 0, dissect_ip },
	{ LINKTYPE_RAW_OF_OPENBSD, 0, dissect_ip },
	{ DLT_RAW, 0, dissect_ip },
	{ DLT_IPV4, 0, dissect_ip },
	{ DLT_IPV6, 0, dissect_ip },
	{ DLT_NULL, 4, dissect_ip },
	{ DLT_LOOP, 4, dissect_ip },
	{ DLT_PPP, 0, dissect_ppp },
	{ DLT_PPP_SERIAL, 0, dissect_ppp },
	{ DLT_C_HDLC, 0, dissect_vlan }, /* also two bytes and an EtherType */
	{ DLT_MPLS, 0, dissect_mpls },
	{ DLT_NFLOG, 4, dissect_nflog },
	{ DLT_SCTP, 0, dissect_sctp },
	{ DLT_MTP2, 0, dissect_mtp2 },
	{ DLT_MTP2_WITH_PHDR, 0, dissect_mtp2_with_header },
	{ DLT_MTP3, 0, dissect_mtp3 },
	{ DLT_WIRESHARK_UPPER_PDU, 0, dissect_exported_pdu },
	{ 0 },
};

static const struct next_layer *find(const struct next_layer *table, uint32_t type)
{
	while (table->dissect && table->type != type)
		table++;
	return table->dissect ? table : NULL;
}

bool looks_like_ethernet(struct bytes in)
{
	return in.len >= ETHERNET_HEADER && find(ethertypes, load_be16(in.data + 12));
}

void dissect_ethertype(struct dissection *dissection, uint16_t type, struct bytes in)
{
	const struct next_layer *next = find(ethertypes, type);
	struct bytes snap = BYTES(0xaa, 0xaa, 3, 0, 0, 0); /* RFC 1042 */

	if (!dissection_descend(dissection))
		return;
	if (next)
		dissect_after(dissection, in, next->header, next->dissect);
	else if (type > LONGEST_802_3_FRAME)
		dissection_pass_over(dissection, OTHER_ETHERTYPE, type);
	else if (in.len >= snap.len && bytes_equal(bytes_slice(in, 0, snap.len), snap))
		dissect_typed(dissection, in, snap.len + 2, snap.len);
	else
		dissection_pass_over(dissection, OTHER_ETHERTYPE, 0);
}

/* A MAC address may begin as IP does, but then the supposed packet has the wrong length. */
static bool is_filled_by_ip(struct bytes in)
{
	struct ip_packet packet;

	return ip_parse(&packet, in) &&
	       in.data + in.len - (packet.payload.data + packet.payload.len) <= ETHERNET_CHECK_BITS;
}

/* Nothing names what follows the last label: IP, or Ethernet with or without a control word (RFC
 * 4448). */
void dissect_mpls(struct dissection *dissection, struct bytes in)
{
	bool is_last = false;

	for (; !is_last; in = bytes_skip(in, MPLS_LABEL)) {
		if (!dissection_has(dissection, in, MPLS_LABEL + MPLS_CONTROL_WORD))
			return;
		is_last = in.data[2] & 1;
	}
	if (in.data[0] >> 4 == 0 && looks_like_ethernet(bytes_skip(in, MPLS_CONTROL_WORD)))
		dissect_ethernet(dissection, bytes_skip(in, MPLS_CONTROL_WORD));
	else if (looks_like_ethernet(in) && !is_filled_by_ip(in))
		dissect_ethernet(dissection, in);
	else if (in.data[0] >> 4 == 4 || in.data[0] >> 4 == 6)
		dissect_ip(dissection, in);
	else
		dissection_pass_over(dissection, OTHER_ETHERTYPE, ETHERTYPE_MPLS);
}

bool link_type_is_known(uint32_t link_type, struct sentence *why)
{
	if (find(link_types, link_type))
		return true;
	sentence_add(why, "its link type (%s) is not one that sigport reads; ",
		     link_type_name(link_type).text);
	if (link_type == DLT_SCCP)
		sentence_add(why, "it has no point codes, so capture at MTP3 or below");
	else
		sentence_add(
			why,
			"if its frames are Ethernet or MTP, say so with editcap -T ether, mtp2 or mtp3; if Wireshark shows M3UA in it, export that with tshark -U 'OSI layer 3' -w FILE");
	return false;
}

void dissect_frame(struct dissection *dissection)
{
	const struct frame *frame = dissection->frame;
	const struct next_layer *next = find(link_types, frame->link_type);

	if (next)
		dissect_after(dissection, frame->bytes, next->header, next->dissect);
	else if (frame->link_type == NO_PACKET)
		dissection_pass_over(dissection, OTHER_NO_PACKET, 0);
	else
		dissection_pass_over(dissection, OTHER_LINK_TYPE, frame->link_type);
}
