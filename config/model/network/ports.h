/* The configuration of the workers, and of their DPDK ports. */
#pragma once

#include "codecs/sigtran/ip.h"
#include "config/yaml/option.h"

#define MAX_WORKERS 32
#define MAX_PORTS 32
#define MAX_PORT_ADDRESSES 8
#define MAX_BOND_MEMBERS 8

enum bond_mode {
	BOND_ACTIVE_BACKUP,
	BOND_LACP,
};

typedef LIST(const char *) device_list;

struct bond_config {
	struct origin origin;
	const char *name;
	enum bond_mode mode;
	device_list members;
	const char *primary;
	/* Of one that a port's `device` spells out in DPDK's own terms; then only `members` is set.
	 */
	const char *arguments;
};

/* A set of the first two. */
enum checksum_offload {
	OFFLOAD_RECEIVE = 1,
	OFFLOAD_SEND = 2,
};

/* An IP interface on a DPDK device. Several, on different VLANs, may share the device. */
struct port_config {
	struct origin origin;
	const char *name;
	const char *device;
	LIST(struct ip_subnet) address;
	LIST(struct ip_address) gateway;
	mac_t mac; /* 0 for the device's own */
	uint16_t vlan;
	uint16_t mtu;
	int16_t queues;		 /* -1 for as many as serve */
	int8_t checksum_offload; /* -1 for all that the device offers */
	bool offline;

	const struct bond_config *bond; /* compiled: NULL unless `device` is one */
};

struct dataplane_config {
	struct origin origin;
	LIST(struct bond_config) bonds;
	LIST(struct port_config) ports;
	LIST(int32_t) cores;
	uint32_t workers;
	uint32_t idle_sleep_us;
	uint32_t queue_memory_mb;
	bool telemetry;
};

/* The devices that carry a port's frames: its own, or the members of its bond. */
static inline device_list port_nics(const struct port_config *port)
{
	return port->bond ? port->bond->members : (device_list){ (const char **)&port->device, 1 };
}

/* The first of the ports that share this one's device. */
static inline const struct port_config *
port_first_on_device(const struct dataplane_config *dataplane, const struct port_config *port)
{
	const struct port_config *first = dataplane->ports.items;

	while (strcmp(first->device, port->device) != 0)
		first++;
	return first;
}

/* The port that has this address, and its subnet there; NULL if none has. */
const struct port_config *port_with_address(const struct dataplane_config *dataplane,
					    const struct ip_address *address,
					    const struct ip_subnet **subnet);

/* Where a port sends a packet for `peer`: to the peer itself or to its gateway; NULL if nowhere. */
const struct ip_address *port_next_hop(const struct port_config *port,
				       const struct ip_address *peer);
