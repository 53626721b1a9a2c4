/* From a device's queue up to IP. */
#include "dataplane/net/crc32c.h"
#include "dataplane/net/net.h"
#include "dataplane/net/sniffer.h"

#include <rte_ethdev.h>

static const struct interface *interface_for(const struct network *network,
					     const struct device *device,
					     const struct ethernet *frame)
{
	for (unsigned i = 0; i < network->interface_count; i++) {
		const struct interface *interface = &network->interfaces[i];

		if (interface->device == device && interface->config->vlan == frame->vlan &&
		    (frame->destination == interface->mac || MAC_IS_GROUP(frame->destination)))
			return UNLIKELY(interface_is_disabled(interface)) ? NULL : interface;
	}
	return NULL;
}

/* Multicast, broadcast and unspecified addresses cannot be answered. */
static bool is_unicast(const struct ip_address *address, bool v4)
{
	if (v4)
		return address->bytes[12] != 0 && address->bytes[12] < 224;
	return address->bytes[0] != 0xff && ip_is_set(address);
}

static void pass_up(struct net *net)
{
	struct net_packet *end = net->unchecked + net->unchecked_count;
	unsigned sound = 0;

	for (struct net_packet *packet = net->unchecked; packet < end; packet++) {
		if (UNLIKELY(!packet->crc_checked && !sctp_checksum_valid(packet->payload)))
			count(net->reporter, REASON_SCTP_BAD_CHECKSUM);
		else if (UNLIKELY(packet != &net->unchecked[sound++]))
			net->unchecked[sound - 1] = *packet;
	}
	net->unchecked_count = 0;
	if (sound)
		net->owner->receive(net->context, net->unchecked, sound);
}

static ALWAYS_INLINE enum reason take_payload(struct net *net, const struct interface *interface,
					      mac_t source_mac, const struct ip_packet *ip,
					      bool lasting, bool crc_checked)
{
	struct net_packet *packet = &net->unchecked[net->unchecked_count];

	*packet = (struct net_packet){ .payload = ip->payload,
				       .source = ip->source,
				       .destination = ip->destination,
				       .interface = interface,
				       .source_mac = source_mac,
				       .crc_checked = crc_checked,
				       .lasting = lasting };
	if (UNLIKELY(ip->protocol != IP_PROTOCOL_SCTP)) {
		if (ip->protocol != (ip_is_v4(&ip->source) ? IP_PROTOCOL_ICMP : IP_PROTOCOL_ICMP6))
			return REASON_FRAME_NOT_OURS;
		icmp_receive(net, packet, ip->hop_limit);
		return REASON_NONE;
	}
	if (ip->payload.len < SCTP_HEADER)
		return REASON_SCTP_MALFORMED;
	net->unchecked_count++;
	return REASON_NONE;
}

static SELDOM enum reason reassemble(struct net *net, const struct interface *interface,
				     mac_t source_mac, struct bytes fragment)
{
	enum reason problem = REASON_NONE;
	uint64_t dropped = 0;
	struct ip_packet ip;
	bool complete = ip_parse(&ip, fragment) &&
			reassembly_add(&net->reassembly, &ip, net->now, &dropped);

	counter_add(&net->reporter->counters.reasons[REASON_IP_FRAGMENT_DROPPED], dropped);
	if (complete)
		problem = take_payload(net, interface, source_mac, &ip, false, false);
	pass_up(net); /* the next fragment may overwrite it */
	return problem;
}

static ALWAYS_INLINE enum reason receive_ip(struct net *net, const struct interface *interface,
					    const struct ethernet *frame, bool v4, bool crc_checked)
{
	struct ip_packet ip;

	if (!(v4 ? ipv4_parse : ipv6_parse)(&ip, frame->payload))
		return REASON_IP_MALFORMED;
	if (v4 && !ipv4_checksum_valid(frame->payload))
		return REASON_IP_BAD_CHECKSUM;
	if (UNLIKELY(!interface_has(interface, &ip.destination) || !is_unicast(&ip.source, v4)) &&
	    (v4 || ip_is_fragment(&ip) || ip.protocol != IP_PROTOCOL_ICMP6))
		return REASON_FRAME_NOT_OURS;
	return UNLIKELY(ip_is_fragment(&ip))
		       ? reassemble(net, interface, frame->source, frame->payload)
		       : take_payload(net, interface, frame->source, &ip, true, crc_checked);
}

/* Some drivers use only part of a buffer, rounded down to a power of two, and chain the rest. */
static SELDOM bool join_segments(struct rte_mbuf *mbuf)
{
	return rte_pktmbuf_linearize(mbuf) == 0;
}

static struct bytes frame_bytes(const struct rte_mbuf *mbuf)
{
	return (struct bytes){ rte_pktmbuf_mtod(mbuf, uint8_t *), rte_pktmbuf_data_len(mbuf) };
}

static enum reason receive_frame(struct net *net, const struct device *device,
				 struct rte_mbuf *mbuf)
{
	bool crc_checked = device->checks_crc && (mbuf->ol_flags & RTE_MBUF_F_RX_L4_CKSUM_MASK) ==
							 RTE_MBUF_F_RX_L4_CKSUM_GOOD;
	const struct interface *interface;
	struct ethernet frame;

	if (UNLIKELY(mbuf->nb_segs > 1) && !join_segments(mbuf))
		return REASON_FRAME_TOO_LONG;
	if (!ethernet_parse(&frame, frame_bytes(mbuf)) || MAC_IS_GROUP(frame.source))
		return REASON_FRAME_MALFORMED;
	if (mbuf->ol_flags & RTE_MBUF_F_RX_VLAN_STRIPPED)
		frame.vlan = mbuf->vlan_tci & 0xfff;
	interface = interface_for(net->network, device, &frame);
	if (interface && frame.type == ETHERTYPE_IP4)
		return receive_ip(net, interface, &frame, true, crc_checked);
	if (interface && frame.type == ETHERTYPE_IP6)
		return receive_ip(net, interface, &frame, false, crc_checked);
	if (!interface || frame.type != ETHERTYPE_ADDRESS_RESOLUTION)
		return REASON_FRAME_NOT_OURS;
	arp_receive(net, interface, frame.payload);
	return REASON_NONE;
}

FAST_PATH unsigned net_receive(struct net *net, unsigned device_index)
{
	const struct device *device = &net->network->devices[device_index];
	struct sniffer *sniffer;
	unsigned frames;

	if (net->worker >= device_serving(device))
		return 0;
	frames = rte_eth_rx_burst(device->port_id, (uint16_t)net->worker, net->received, NET_BURST);
	net->received_count = frames;
	sniffer = network_sniffer(net->network);
	if (UNLIKELY(sniffer) && frames)
		sniff(sniffer, net, device_index, net->received, frames, false);
	for (unsigned i = 0; i < frames; i++)
		rte_prefetch0(rte_pktmbuf_mtod(net->received[i], void *));
	for (unsigned i = 0; i < frames; i++) {
		enum reason problem = receive_frame(net, device, net->received[i]);

		if (problem)
			count(net->reporter, problem);
	}
	pass_up(net);
	measure(net->reporter, MEASURE_FRAMES_IN, frames);
	return frames;
}

void net_release(struct net *net)
{
	rte_pktmbuf_free_bulk(net->received, net->received_count);
	net->received_count = 0;
}
