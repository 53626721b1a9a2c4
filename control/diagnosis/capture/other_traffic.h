/* What a capture holds in place of signalling, and what to try about it. */
#pragma once

#include "config/text/problems.h"

enum other_kind {
	OTHER_NO_LABEL,
	OTHER_SIGTRAN_CLASS,
	OTHER_MTP2_IDLE,
	OTHER_PPID,
	OTHER_SCTP_CONTROL,
	OTHER_EXPORTED,
	OTHER_LINK_TYPE,
	OTHER_IP_PROTOCOL,
	OTHER_UDP_PORT,
	OTHER_TCP_PORT,
	OTHER_ETHERTYPE,
	OTHER_NO_PACKET,
};

/* Starts as all zeros. When it is full, the rarest kind makes way. */
struct other_traffic {
	struct other_count {
		enum other_kind kind;
		uint32_t number; /* the port, protocol or the like */
		uint64_t count;
	} items[32];
};

void other_traffic_add(struct other_traffic *traffic, enum other_kind kind, uint32_t number);

/* "UDP port 53 (12), ARP (1)", the commonest first. */
struct sentence other_traffic_list(const struct other_traffic *traffic);
const char *other_traffic_advice(const struct other_traffic *traffic);

/* "105, 802.11" */
struct sentence link_type_name(uint32_t link_type);
