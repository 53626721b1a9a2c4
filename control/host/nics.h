/* The devices that a configuration's ports stand on, and what the host says of each. */
#pragma once

#include "config/model/network/ports.h"
#include "control/host/host.h"

#define PCI_DEVICES "/sys/bus/pci/devices/"
#define NO_NODE (-1)

/* How the process reaches a device. */
enum nic_access {
	ACCESS_VFIO,
	ACCESS_UIO,   /* with no IOMMU */
	ACCESS_VERBS, /* the NIC stays with its kernel driver */
	ACCESS_AF_PACKET,
	ACCESS_TAP,
	ACCESS_PLAIN,  /* a virtual device that needs nothing of the host */
	ACCESS_ABSENT, /* a PCI address with no device */
	ACCESS_COUNT,
};

struct host_nic {
	const struct port_config *port; /* the first that uses it */
	const char *arguments;
	char name[64]; /* without the arguments; a PCI address is in full, as /sys has it */
	bool is_pci;
	enum nic_access access; /* for a NIC that is not bound yet, the way that suits the host */
	bool uses_physical_addresses;
	int node;
	int iommu_group; /* or -1 */
	int vendor;
	int model;
};

struct nics {
	struct host_nic items[MAX_PORTS * MAX_BOND_MEMBERS];
	size_t count;
	int node; /* the NUMA node of the first NIC that has one; workers and memory belong there */
};

#define NIC_EACH(nic, nics)                                                                        \
	for (const struct host_nic *(nic) = (nics).items; (nic) < (nics).items + (nics).count;     \
	     (nic)++)

/* Each device once, with the members of a bond in its place. */
void nics_find(struct nics *nics, const struct host *host,
	       const struct dataplane_config *dataplane);

/* The one that a device's arguments name, however its PCI address is spelt; or NULL. */
const struct host_nic *nics_named(const struct nics *nics, const char *arguments);

/* The kernel driver that a PCI device is bound to, or "". */
struct sentence pci_driver(const struct host *host, const char *address);

/* Whether the NIC moves frames to and from the process's own memory, which is then locked. */
static inline bool nic_is_hardware(const struct host_nic *nic)
{
	return nic->access <= ACCESS_VERBS;
}
