/* The DPDK devices, the IP interfaces on them and their neighbours: what all workers share. */
#pragma once

#include "config/model/network/links.h"
#include "dataplane/ports/device.h"
#include "dataplane/support/clock.h"

struct interface {
	const struct port_config *config;
	struct device *device;
	struct rte_mempool *pool; /* the device's */
	mac_t mac;
	bool disabled; /* it takes and sends no frame. `config` has only the state at the start. */
	/* A router has asked for its multicast groups. Any worker may store these two. */
	bool queried;
	usec_t old_querier_until;
};

/* A next hop. Only those of configured peers exist, so no traffic can grow the table. */
struct neighbour {
	struct neighbour *next;
	const struct interface *interface;
	struct ip_address address;
	struct ip_address asker; /* our address in solicitations */
	mac_t mac;		 /* 0 until known. Any worker may store this and `heard_at`. */
	usec_t heard_at;
	usec_t asked_at;
};

struct network {
	struct device devices[MAX_PORTS];
	struct interface interfaces[MAX_PORTS];
	unsigned device_count;
	unsigned interface_count;
	struct neighbour *neighbours;
	struct sniffer *sniffer; /* NULL unless a capture runs */
};

/* The way from one of our addresses to one of a peer's. */
struct net_route {
	const struct interface *interface;
	struct neighbour *next_hop; /* NULL in a reply, which goes to `reply_mac` */
	mac_t reply_mac;
	struct ip_address source;
	struct ip_address destination;
	uint16_t mtu; /* a longer packet is sent in fragments */
	uint8_t dscp;
};

/* Probes and starts the devices. The EAL must be running. On failure, `why` says what to do. */
bool network_open(struct network *network, const struct dataplane_config *config,
		  struct sentence *why);
void network_close(struct network *network);

/* Disables and enables the ports as a later configuration has them. True if any has changed. */
bool network_switch_ports(struct network *network, const struct dataplane_config *config);

/* The memory that network_open() will take from the EAL. */
size_t network_memory(const struct dataplane_config *config);

/* While no worker runs. The configuration has made sure that there is a way. */
struct net_route network_route(struct network *network, const struct ip_address *source,
			       const struct ip_address *destination);

static inline bool interface_is_disabled(const struct interface *interface)
{
	return __atomic_load_n(&interface->disabled, __ATOMIC_RELAXED);
}

static inline bool interface_has(const struct interface *interface,
				 const struct ip_address *address)
{
	LIST_EACH(own, interface->config->address)
		if (ip_equal(&own->address, address))
			return true;
	return false;
}

/* The address must be one of ours. */
static inline const struct interface *network_interface_of(const struct network *network,
							   const struct ip_address *address)
{
	const struct interface *interface = network->interfaces;

	while (!interface_has(interface, address))
		interface++;
	return interface;
}

/* It lasts until the worker's next quiescent state. */
static inline struct sniffer *network_sniffer(const struct network *network)
{
	return __atomic_load_n(&network->sniffer, __ATOMIC_ACQUIRE);
}

static inline mac_t net_route_mac(const struct net_route *route)
{
	return route->next_hop ? __atomic_load_n(&route->next_hop->mac, __ATOMIC_RELAXED)
			       : route->reply_mac;
}

static inline void neighbour_learn(struct neighbour *neighbour, mac_t mac, usec_t now)
{
	__atomic_store_n(&neighbour->mac, mac, __ATOMIC_RELAXED);
	__atomic_store_n(&neighbour->heard_at, now, __ATOMIC_RELAXED);
}

/* Has the neighbour asked again, because packets through it go unanswered. */
static inline void neighbour_doubt(struct neighbour *neighbour)
{
	__atomic_store_n(&neighbour->heard_at, NEVER, __ATOMIC_RELAXED);
}
