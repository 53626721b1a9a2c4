/*
 * A capture of raw frames. While the network has a sniffer, the workers copy the frames that match
 * its filter to the control core.
 */
#pragma once

#include "config/model/network/links.h"
#include "dataplane/support/record_ring.h"

#define ANY_PORT (-1)
/* More than any port takes or sends. */
#define SNIFFED_MAX 10240

struct net;
struct rte_mbuf;

/* A copy of a link's addresses, which outlasts a reload. A port of 0 is any. */
struct link_ends {
	struct ip_endpoint near[MAX_PATHS];
	struct ip_endpoint far[MAX_PATHS];
	size_t near_count;
	size_t far_count;
};

/* A frame must match every part that is given. */
struct frame_filter {
	int port; /* its index, or ANY_PORT */
	mac_t mac;
	struct ip_subnet subnet;
	bool has_subnet;
	size_t link_count; /* it may be of any of these */
	struct link_ends links[MAX_LINKS_PER_LINKSET];
};

/* The head of a record. The frame follows, up to the snap length. */
struct sniffed {
	uint64_t time_us; /* since the epoch */
	uint64_t missed;  /* its lane's count for its port, so far */
	uint32_t length;
	uint16_t port;
	bool sent;
};

/* One worker's part. */
struct sniffer_lane {
	_Alignas(64) struct record_ring *ring;
	uint64_t missed[MAX_PORTS]; /* matches that found the ring full */
};

struct sniffer {
	struct frame_filter filter;
	size_t snap_length; /* at most SNIFFED_MAX */
	struct sniffer_lane lanes[MAX_WORKERS];
};

/* For a worker: frames that a device has just given to it, or taken from it. */
void sniff(struct sniffer *sniffer, const struct net *net, unsigned device,
	   struct rte_mbuf *const *frames, unsigned count, bool sent);
