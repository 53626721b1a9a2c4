/* What to ask of a driver: from what it says that it can do, and from what it is known to do. */
#pragma once

#include "config/model/network/ports.h"

#include <rte_ethdev.h>

/* The queue pairs, up to `wanted`, that the driver really serves. */
uint16_t driver_queues(const struct rte_eth_dev_info *info, unsigned wanted);

/* The RSS types that spread SCTP over its queues, or 0. */
uint64_t driver_hash_types(const struct rte_eth_dev_info *info);

/* The directions, as enum checksum_offload, in which it computes SCTP's checksum. */
unsigned driver_checksums(const struct rte_eth_dev_info *info);

/* Whether it is a virtual function that may be reset by its PF with no event to tell of that. */
bool driver_resets_unseen(const char *driver);

/* Lets a VLAN's frames through. Returns 0 or a negative errno. */
int driver_add_vlan(const char *driver, uint16_t port_id, uint16_t vlan);
