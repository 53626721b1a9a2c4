/* From IP down to a device's queue. */
#include "dataplane/net/crc32c.h"
#include "dataplane/net/net.h"
#include "dataplane/net/sniffer.h"

#include <rte_ethdev.h>

#define FRAGMENT_HEADER_V6 8
/* A device that takes nothing for this long is down, and must not hold up the others. */
#define STUCK_LIMIT MILLISECONDS(10)
/* After this long, with its link up, it needs a reset. */
#define HUNG_LIMIT SECONDS(5)

static SELDOM void drop(struct net *net, struct rte_mbuf *mbuf, enum reason reason)
{
	count(net->reporter, reason);
	rte_pktmbuf_free(mbuf);
}

/* Returns how many frames are gone, from the first on. */
static unsigned transmit(struct net *net, const struct device *device, struct outgoing *outgoing)
{
	uint16_t queue = (uint16_t)net->worker;
	uint16_t ready = (uint16_t)outgoing->count;
	uint16_t sent;

	if (device->sums_crc)
		ready = rte_eth_tx_prepare(device->port_id, queue, outgoing->frames, ready);
	sent = rte_eth_tx_burst(device->port_id, queue, outgoing->frames, ready);
	measure(net->reporter, MEASURE_FRAMES_OUT, sent);
	if (UNLIKELY(sent == ready && ready < outgoing->count))
		drop(net, outgoing->frames[sent++],
		     REASON_FRAME_NOT_SENT); /* the driver refuses it */
	return sent;
}

/*
 * A driver may free a frame as soon as it has it, so each is held meanwhile. A bond sends them out
 * of order, so those that are gone are found from those that are left.
 */
static SELDOM unsigned transmit_sniffed(struct net *net, struct sniffer *sniffer, unsigned index)
{
	struct outgoing *outgoing = &net->outgoing[index];
	struct rte_mbuf *offered[ARRAY_SIZE(outgoing->frames)];
	struct rte_mbuf *gone[ARRAY_SIZE(outgoing->frames)];
	unsigned gone_count = 0;
	unsigned sent;

	for (unsigned i = 0; i < outgoing->count; i++) {
		offered[i] = outgoing->frames[i];
		rte_mbuf_refcnt_update(offered[i], 1);
	}
	sent = transmit(net, &net->network->devices[index], outgoing);
	for (unsigned i = 0; i < outgoing->count; i++) {
		unsigned left = sent;

		while (left < outgoing->count && outgoing->frames[left] != offered[i])
			left++;
		if (left == outgoing->count)
			gone[gone_count++] = offered[i];
	}
	sniff(sniffer, net, index, gone, gone_count, true);
	rte_pktmbuf_free_bulk(offered, outgoing->count);
	return sent;
}

static OUT_OF_LINE void seal_all(struct net *net)
{
	for (struct unsealed *packet = net->unsealed; packet < net->unsealed + net->unsealed_count;
	     packet++)
		sctp_seal(&(struct writer){ .data = packet->data, .len = packet->len });
	net->unsealed_count = 0;
}

static void seal_later(struct net *net, const struct writer *packet)
{
	if (UNLIKELY(net->unsealed_count == NET_BURST))
		seal_all(net);
	net->unsealed[net->unsealed_count++] = (struct unsealed){ packet->data, packet->len };
}

/* For frames of which the device has taken none. Returns how many were dropped. */
static SELDOM unsigned give_up(struct net *net, struct device *device, struct outgoing *outgoing)
{
	if (outgoing->stuck_since == NEVER)
		outgoing->stuck_since = net->now;
	if (net->now <= outgoing->stuck_since + STUCK_LIMIT && !device_is_down(device))
		return 0;
	if (net->now > outgoing->stuck_since + HUNG_LIMIT && net->worker < device->queues) {
		outgoing->stuck_since = net->now - STUCK_LIMIT;
		__atomic_store_n(&device->hung, !device_is_down(device), __ATOMIC_RELAXED);
	}
	for (unsigned i = 0; i < outgoing->count; i++)
		drop(net, outgoing->frames[i], REASON_FRAME_NOT_SENT);
	return outgoing->count;
}

static OUT_OF_LINE void flush_device(struct net *net, unsigned index)
{
	struct device *device = &net->network->devices[index];
	struct outgoing *outgoing = &net->outgoing[index];
	struct sniffer *sniffer = network_sniffer(net->network);
	unsigned queues = device_serving(device);
	unsigned sent = 0;

	seal_all(net);
	if (net->worker < queues)
		sent = UNLIKELY(sniffer) ? transmit_sniffed(net, sniffer, index)
					 : transmit(net, device, outgoing);
	else if (queues && net->owner->forward(net->context, net->worker % queues, index,
					       outgoing->frames, outgoing->count))
		sent = outgoing->count;
	outgoing->fed |= sent > 0;
	if (sent)
		outgoing->stuck_since = NEVER;
	else
		sent = give_up(net, device, outgoing);
	outgoing->count -= sent;
	memmove(outgoing->frames, outgoing->frames + sent, outgoing->count * sizeof(void *));
	net->backed_up += (outgoing->count > 0) - outgoing->backed_up;
	outgoing->backed_up = outgoing->count;
}

void net_flush(struct net *net)
{
	for (unsigned i = 0; i < net->network->device_count; i++)
		if (net->outgoing[i].count)
			flush_device(net, i);
}

void net_queue(struct net *net, unsigned device, struct rte_mbuf *mbuf)
{
	struct outgoing *outgoing = &net->outgoing[device];

	if (UNLIKELY(outgoing->count == ARRAY_SIZE(outgoing->frames))) {
		seal_all(net);
		drop(net, mbuf, REASON_FRAME_NOT_SENT);
		return;
	}
	outgoing->frames[outgoing->count++] = mbuf;
	if (outgoing->count >= NET_BURST)
		flush_device(net, device);
}

bool net_start_frame(struct net *net, const struct interface *interface, struct frame *frame)
{
	frame->mbuf = rte_pktmbuf_alloc(interface->pool);
	if (UNLIKELY(!frame->mbuf)) {
		count(net->reporter, REASON_FRAME_NOT_SENT);
		return false;
	}
	frame->payload = (struct writer){ .data = rte_pktmbuf_mtod(frame->mbuf, uint8_t *),
					  .capacity = rte_pktmbuf_tailroom(frame->mbuf) };
	return true;
}

/* Headers go in the mbuf's headroom, in front of what is there. */
static struct writer prepend(struct frame *frame, size_t len)
{
	frame->mbuf->data_off -= len;
	frame->payload.data -= len;
	frame->payload.len += len;
	return (struct writer){ .data = frame->payload.data, .capacity = len };
}

static size_t ethernet_header_size(const struct interface *interface)
{
	return ETHERNET_HEADER + (interface->config->vlan ? VLAN_HEADER : 0);
}

/* Nothing is counted: a port that is disabled is meant to be silent. */
static SELDOM void withhold(struct net *net, struct frame *frame)
{
	seal_all(net);
	rte_pktmbuf_free(frame->mbuf);
}

void net_send_ethernet(struct net *net, const struct interface *interface, mac_t destination,
		       uint16_t type, struct frame *frame)
{
	struct writer header = prepend(frame, ethernet_header_size(interface));

	if (UNLIKELY(interface_is_disabled(interface))) {
		withhold(net, frame);
		return;
	}
	ethernet_put_header(&header, &(struct ethernet){ .destination = destination,
							 .source = interface->mac,
							 .type = type,
							 .vlan = interface->config->vlan });
	frame->mbuf->pkt_len = frame->mbuf->data_len = (uint16_t)frame->payload.len;
	net_queue(net, (unsigned)(interface->device - net->network->devices), frame->mbuf);
}

/* The part of a packet that a frame holds. It is all 0 for a whole one. */
struct piece {
	uint32_t id;
	uint16_t offset;
	bool is_fragment;
	bool more;
};

static ALWAYS_INLINE void send_ip(struct net *net, const struct net_route *route, mac_t mac,
				  uint8_t protocol, struct piece piece, struct frame *frame)
{
	struct ip_packet ip = { .payload = written(&frame->payload),
				.source = route->source,
				.destination = route->destination,
				.id = piece.id,
				.fragment_offset = piece.offset,
				.protocol = protocol,
				.hop_limit = HOP_LIMIT,
				.dscp = route->dscp,
				.more_fragments = piece.more,
				.may_fragment = piece.is_fragment };
	bool v4 = ip_is_v4(&route->source);
	struct writer header =
		prepend(frame, v4 ? IPV4_HEADER
				  : IPV6_HEADER + (ip_is_fragment(&ip) ? FRAGMENT_HEADER_V6 : 0));

	ip_put_header(&header, &ip);
	net_send_ethernet(net, route->interface, mac, v4 ? ETHERTYPE_IP4 : ETHERTYPE_IP6, frame);
}

/* For a chunk that was sized for a path's old MTU, and for a long echo. */
static SELDOM void send_fragments(struct net *net, const struct net_route *route, mac_t mac,
				  uint8_t protocol, struct bytes whole)
{
	size_t step = (route->mtu - ip_header_size(&route->source) - FRAGMENT_HEADER_V6) & ~7UL;
	uint32_t id = net->ip_id++ * MAX_WORKERS + net->worker;
	struct frame frame;

	for (size_t at = 0; at < whole.len && net_start_frame(net, route->interface, &frame);
	     at += step) {
		put_bytes(&frame.payload, bytes_slice(whole, at, MIN_OF(step, whole.len - at)));
		send_ip(net, route, mac, protocol,
			(struct piece){ id, (uint16_t)at, true, at + step < whole.len }, &frame);
	}
}

static void ask_device_for_crc(const struct net_route *route, struct rte_mbuf *mbuf)
{
	mbuf->ol_flags |= RTE_MBUF_F_TX_SCTP_CKSUM |
			  (ip_is_v4(&route->source) ? RTE_MBUF_F_TX_IPV4 : RTE_MBUF_F_TX_IPV6);
	mbuf->l2_len = ethernet_header_size(route->interface);
	mbuf->l3_len = ip_header_size(&route->source);
	mbuf->l4_len = SCTP_HEADER;
}

void net_send(struct net *net, const struct net_route *route, uint8_t protocol, struct frame *frame)
{
	bool fits = frame->payload.len + ip_header_size(&route->source) <= route->mtu;
	mac_t mac = net_route_mac(route);

	if (UNLIKELY(!mac || frame->payload.failed)) {
		drop(net, frame->mbuf, mac ? REASON_FRAME_NOT_SENT : REASON_NEIGHBOUR_UNKNOWN);
		return;
	}
	if (protocol == IP_PROTOCOL_SCTP && fits && route->interface->device->sums_crc)
		ask_device_for_crc(route, frame->mbuf);
	else if (protocol == IP_PROTOCOL_SCTP && fits)
		seal_later(net, &frame->payload);
	else if (protocol == IP_PROTOCOL_SCTP)
		sctp_seal(&frame->payload);
	if (fits) {
		send_ip(net, route, mac, protocol, (struct piece){ 0 }, frame);
		return;
	}
	send_fragments(net, route, mac, protocol, written(&frame->payload));
	rte_pktmbuf_free(frame->mbuf);
}
