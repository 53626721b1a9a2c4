/* A DPDK device that one or more ports stand on: a single NIC, or a bond of several. */
#pragma once

#include "config/model/network/ports.h"
#include "dataplane/ports/steering.h"

enum nic_state {
	NIC_DOWN,
	NIC_STANDBY, /* its link is up, but its bond sends nothing on it */
	NIC_ACTIVE,
	NIC_RESETTING,
};

/* The driver's own counts of frames that it could not take or send. */
enum drop {
	DROP_MISSED,
	DROP_NO_BUFFER,
	DROP_RECEIVE_ERROR,
	DROP_SEND_ERROR,
	DROP_KINDS,
};

struct nic {
	const char *name;
	const char *driver;
	uint16_t port_id;
	bool is_hardware;
	bool reset_asked; /* by its driver, from any thread */
	bool halted;	  /* a restart has not succeeded yet */
	bool was_down;
	bool settling; /* its link has not come up since it was restarted for that */
	enum nic_state state;
	uint32_t speed_mbps; /* 0 if not known */
	double restart_due;
	uint64_t resets;
	const char *reset_cause; /* of the last */
	int failure;		 /* of the last restart, as a negative errno */
	uint64_t frames_sent;	 /* as the driver last gave them */
	unsigned mute_counts;	 /* in a row, over which it took frames and sent none */
	uint64_t drops[DROP_KINDS];
	uint64_t drops_read[DROP_KINDS]; /* as the driver last gave them; a reset may clear those */
};

/* What a driver may refuse. Without one of the first three, frames for a port do not arrive. */
enum driver_request {
	REQUEST_ADDRESSES,
	REQUEST_VLANS,
	REQUEST_GROUPS,
	REQUEST_OWN_ADDRESS,
	REQUEST_QUEUES,
	REQUEST_CHECKSUMS,
	REQUEST_MEMORY,
	REQUEST_RULES,
	REQUEST_COUNT,
};

#define VITAL_REQUESTS (REQUEST_GROUPS + 1)

struct device {
	/* What the workers read. */
	struct rte_mempool *pool;
	uint16_t port_id;
	uint16_t serving; /* `queues`, or 0 while no worker may call the driver */
	uint16_t queues;  /* worker n polls queue n; the others send through one that does */
	bool checks_crc;
	bool sums_crc;
	bool speaks_lacp;
	bool down;
	uint32_t changes;  /* rises when it goes down or up, and when its frames take another NIC */
	uint32_t switches; /* rises when a port on it is disabled or enabled */
	bool hung;	   /* set by a worker whose frames the driver has refused for seconds */
	bool fed;	   /* set by a worker that has given it frames; cleared at each count */

	/* The rest belongs to the one thread that manages the device. */
	const struct dataplane_config *config;
	const struct port_config *port; /* the first on it */
	bool opened;
	bool moved;  /* a NIC has begun or ceased to carry its frames, and the workers are yet to
			hear */
	bool hashes; /* RSS spreads SCTP over its queues */
	int numa_node;
	mac_t mac;
	unsigned nic_count;
	struct nic nics[MAX_BOND_MEMBERS];
	struct steering steering;
	char *refusals[REQUEST_COUNT]; /* a sentence, or NULL */
	double counted_at;
};

#define NICS_OF(nic, device)                                                                       \
	for (__auto_type(nic) = (device)->nics; (nic) < (device)->nics + (device)->nic_count;      \
	     (nic)++)

#define PORTS_ON(each, on)                                                                         \
	LIST_EACH(each, (on)->config->ports)                                                       \
		if (strcmp((each)->device, (on)->port->device) == 0)

/* Probes and starts the device of a port. Also after a failure, it must be closed. */
bool device_open(struct device *device, const struct dataplane_config *config,
		 const struct port_config *port, struct sentence *why);
void device_close(struct device *device);

/* The most memory that opening it will take from the EAL. */
size_t device_memory(const struct dataplane_config *config, const struct port_config *port);

/* Sets up and starts one that is stopped, as it was before. Returns 0 or a negative errno. */
int device_start_again(struct device *device);

/* Notes what the driver would not do, in place of any earlier note on that request. */
void device_note_refusal(struct device *device, enum driver_request request, const char *format,
			 ...) PRINTF_LIKE(3);
void device_clear_refusal(struct device *device, enum driver_request request);

static inline uint16_t device_serving(const struct device *device)
{
	return __atomic_load_n(&device->serving, __ATOMIC_ACQUIRE);
}

static inline bool device_is_down(const struct device *device)
{
	return __atomic_load_n(&device->down, __ATOMIC_RELAXED);
}

static inline mac_t device_mac_for(const struct device *device, const struct port_config *port)
{
	return port->mac ? port->mac : device->mac;
}
