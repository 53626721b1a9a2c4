/* IP, and the tunnels in which mirrored traffic travels. */
#include "control/diagnosis/capture/dissection.h"

enum {
	PROTOCOL_IP4 = 4,
	PROTOCOL_TCP = 6,
	PROTOCOL_UDP = 17,
	PROTOCOL_IP6 = 41,
	PROTOCOL_ROUTING = 43,
	PROTOCOL_GRE = 47,
	PROTOCOL_AUTHENTICATION = 51,
	PROTOCOL_OPTIONS = 60,
	PROTOCOL_ETHERIP = 97,
	PROTOCOL_MPLS = 137,
	PROTOCOL_ETHERNET = 143,
};

enum {
	UDP_HEADER = 8,
	PORT_GRE = 4754,
	PORT_VXLAN = 4789,
	PORT_VXLAN_GPE = 4790,
	PORT_GENEVE = 6081,
	PORT_MPLS = 6635,
	PORT_VXLAN_OF_LINUX = 8472,
	PORT_SCTP = 9899,
	PORT_TZSP = 37008,
};

/* RFC 2784, RFC 2890 and draft-foschiano-erspan */
enum {
	GRE_HEADER = 4,
	GRE_CHECKSUM = 0x8000,
	GRE_KEY = 0x2000,
	GRE_SEQUENCE = 0x1000,
	GRE_ROUTING_AND_VERSION = 0x4007,
	GRE_ERSPAN_2 = 0x88be,
	GRE_ERSPAN_3 = 0x22eb,
	ERSPAN_2_HEADER = 8,
	ERSPAN_3_HEADER = 12,
	ERSPAN_3_SUBHEADER = 8,
	ERSPAN_3_IP = 2,
};

/* RFC 7348, draft-ietf-nvo3-vxlan-gpe and RFC 8926 */
enum {
	VXLAN_HEADER = 8,
	VXLAN_HAS_NETWORK = 0x08,
	VXLAN_HAS_PROTOCOL = 0x04,
	VXLAN_IP4 = 1,
	VXLAN_IP6 = 2,
	VXLAN_MPLS = 5,
	GENEVE_HEADER = 8,
};

enum {
	TZSP_HEADER = 4,
	TZSP_LAST_PACKET_TYPE = 1,
	TZSP_ETHERNET = 1,
	TZSP_IP = 7,
	TZSP_PADDING = 0,
	TZSP_END = 1,
};

static void dissect_erspan_3(struct dissection *dissection, struct bytes in)
{
	if (dissection_has(dissection, in, ERSPAN_3_HEADER))
		dissect_after(dissection, in,
			      ERSPAN_3_HEADER + (in.data[11] & 1 ? ERSPAN_3_SUBHEADER : 0),
			      (in.data[10] >> 2 & 0x1f) == ERSPAN_3_IP ? dissect_ip
								       : dissect_ethernet);
}

static void dissect_gre(struct dissection *dissection, struct bytes in)
{
	uint16_t flags;
	uint16_t type;
	size_t header;

	if (!dissection_has(dissection, in, GRE_HEADER))
		return;
	flags = load_be16(in.data);
	type = load_be16(in.data + 2);
	header = GRE_HEADER +
		 4UL * __builtin_popcount(flags & (GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE));
	if (flags & GRE_ROUTING_AND_VERSION)
		dissection_pass_over(dissection, OTHER_IP_PROTOCOL, PROTOCOL_GRE);
	else if (type == GRE_ERSPAN_2) /* type I has no sequence number, and no header of its own */
		dissect_after(dissection, in, header + (flags & GRE_SEQUENCE ? ERSPAN_2_HEADER : 0),
			      dissect_ethernet);
	else if (type == GRE_ERSPAN_3)
		dissect_after(dissection, in, header, dissect_erspan_3);
	else if (dissection_has(dissection, in, header))
		dissect_ethertype(dissection, type, bytes_skip(in, header));
}

static void dissect_vxlan(struct dissection *dissection, struct bytes in)
{
	uint8_t protocol =
		in.len >= VXLAN_HEADER && in.data[0] & VXLAN_HAS_PROTOCOL ? in.data[3] : 0;

	if (protocol == VXLAN_IP4 || protocol == VXLAN_IP6)
		dissect_after(dissection, in, VXLAN_HEADER, dissect_ip);
	else
		dissect_after(dissection, in, VXLAN_HEADER,
			      protocol == VXLAN_MPLS ? dissect_mpls : dissect_ethernet);
}

static bool looks_like_vxlan(struct bytes in)
{
	return in.len > VXLAN_HEADER && load_be32(in.data) == VXLAN_HAS_NETWORK << 24 &&
	       looks_like_ethernet(bytes_skip(in, VXLAN_HEADER));
}

static void dissect_geneve(struct dissection *dissection, struct bytes in)
{
	size_t header = GENEVE_HEADER + (in.len ? 4UL * (in.data[0] & 0x3f) : 0);

	if (dissection_has(dissection, in, header))
		dissect_ethertype(dissection, load_be16(in.data + 2), bytes_skip(in, header));
}

static void dissect_tzsp(struct dissection *dissection, struct bytes in)
{
	size_t at = TZSP_HEADER;
	uint16_t content;

	if (!dissection_has(dissection, in, TZSP_HEADER))
		return;
	content = load_be16(in.data + 2);
	if (in.data[1] > TZSP_LAST_PACKET_TYPE ||
	    (content != TZSP_ETHERNET && content != TZSP_IP)) {
		dissection_pass_over(dissection, OTHER_UDP_PORT, PORT_TZSP);
		return;
	}
	while (at + 1 < in.len && in.data[at] != TZSP_END)
		at += in.data[at] == TZSP_PADDING ? 1 : 2 + in.data[at + 1];
	dissect_after(dissection, in, at + 1, content == TZSP_IP ? dissect_ip : dissect_ethernet);
}

static layer_fn *layer_on_port(uint16_t port)
{
	switch (port) {
	case PORT_GRE:
		return dissect_gre;
	case PORT_VXLAN:
	case PORT_VXLAN_GPE:
	case PORT_VXLAN_OF_LINUX:
		return dissect_vxlan;
	case PORT_GENEVE:
		return dissect_geneve;
	case PORT_MPLS:
		return dissect_mpls;
	case PORT_SCTP:
		return dissect_sctp;
	case PORT_TZSP:
		return dissect_tzsp;
	default:
		return NULL;
	}
}

/* A tunnel's source port is arbitrary, so the content is asked before that is. */
static void dissect_udp(struct dissection *dissection, struct bytes in)
{
	uint16_t destination;
	uint16_t source;
	layer_fn *next;

	if (!dissection_has(dissection, in, UDP_HEADER))
		return;
	source = load_be16(in.data);
	destination = load_be16(in.data + 2);
	in = bytes_skip(in, UDP_HEADER);
	next = layer_on_port(destination);
	if (next)
		next(dissection, in);
	else if (looks_like_vxlan(in))
		dissect_vxlan(dissection, in);
	else if (looks_like_sctp(in) || source == PORT_SCTP)
		dissect_sctp(dissection, in);
	else if (source == PORT_TZSP && in.len && in.data[0] == 1) /* the version */
		dissect_tzsp(dissection, in);
	else
		dissection_pass_over(dissection, OTHER_UDP_PORT, MIN_OF(source, destination));
}

static void dissect_etherip(struct dissection *dissection, struct bytes in)
{
	dissect_after(dissection, in, 2, dissect_ethernet);
}

static layer_fn *const protocols[UINT8_MAX + 1] = {
	[PROTOCOL_IP4] = dissect_ip,
	[PROTOCOL_TCP] = dissect_tcp,
	[PROTOCOL_UDP] = dissect_udp,
	[PROTOCOL_IP6] = dissect_ip,
	[PROTOCOL_GRE] = dissect_gre,
	[PROTOCOL_ETHERIP] = dissect_etherip,
	[IP_PROTOCOL_SCTP] = dissect_sctp,
	[PROTOCOL_MPLS] = dissect_mpls,
	[PROTOCOL_ETHERNET] = dissect_ethernet,
};

static bool is_extension(uint8_t protocol)
{
	return protocol == PROTOCOL_ROUTING || protocol == PROTOCOL_OPTIONS ||
	       protocol == PROTOCOL_AUTHENTICATION;
}

static void dissect_payload(struct dissection *dissection, uint8_t protocol, struct bytes in)
{
	while (is_extension(protocol)) {
		size_t header =
			in.len < 2 ? 2
				   : 8 + in.data[1] * (protocol == PROTOCOL_AUTHENTICATION ? 4UL
											   : 8UL);

		if (!dissection_has(dissection, in, header))
			return;
		protocol = in.data[0];
		in = bytes_skip(in, header);
	}
	if (protocols[protocol])
		protocols[protocol](dissection, in);
	else
		dissection_pass_over(dissection, OTHER_IP_PROTOCOL, protocol);
}

/*
 * A snap length or a mirror may cut a packet, whose first messages are still whole. And a sender
 * that leaves segmentation to its NIC may leave the length 0. This parses a copy with the length it
 * has.
 */
static bool parse_with_true_length(struct dissection *dissection, struct ip_packet *packet,
				   struct bytes in)
{
	bool is_v6 = in.len && in.data[0] >> 4 == 6;
	size_t uncounted = is_v6 ? IPV6_HEADER : 0;
	uint8_t *length = dissection->packet + (is_v6 ? 4 : 2);

	if (in.len < (is_v6 ? IPV6_HEADER : IPV4_HEADER) || in.len - uncounted > UINT16_MAX)
		return false;
	in.data = memmove(dissection->packet, in.data, in.len);
	if (load_be16(length) && load_be16(length) <= in.len - uncounted)
		return false;
	dissection->missing = load_be16(length) ? load_be16(length) - (in.len - uncounted) : 0;
	store_be16(length, (uint16_t)(in.len - uncounted));
	return ip_parse(packet, in) && !ip_is_fragment(packet);
}

static bool complete(struct dissection *dissection, struct ip_packet *packet)
{
	if (!reassembly_add(&dissection->reassembly, packet, 1 + dissection->frame->time_ns / 1000,
			    &dissection->totals->skipped[SKIP_INCOMPLETE]))
		return false;
	/* It may hold a fragment in turn, which could be given the same slot. */
	packet->payload.data =
		memcpy(dissection->packet, packet->payload.data, packet->payload.len);
	return true;
}

void dissect_ip(struct dissection *dissection, struct bytes in)
{
	struct ip_packet packet;

	if (!dissection_descend(dissection))
		return;
	if (ip_parse(&packet, in)) {
		dissection->missing = 0;
	} else if (!parse_with_true_length(dissection, &packet, in)) {
		dissection_cut_short(dissection);
		return;
	}
	dissection->captured.source.address = packet.source;
	dissection->captured.destination.address = packet.destination;
	if (!ip_is_fragment(&packet) ||
	    !(protocols[packet.protocol] || is_extension(packet.protocol)) ||
	    complete(dissection, &packet))
		dissect_payload(dissection, packet.protocol, packet.payload);
}
