/* What a worker does for its ports by the clock, and when one of them changes. */
#include "dataplane/net/net.h"

#include <rte_ethdev.h>

#define SCAN_INTERVAL MILLISECONDS(50)
/* A switch may forward nothing at first. These are the limits of RFC 4861 7.2.6. */
#define ANNOUNCEMENTS 3
#define ANNOUNCE_INTERVAL SECONDS(1)

static void start_announcing(struct net *net, const struct device *device)
{
	const struct network *network = net->network;

	for (unsigned i = 0; i < network->interface_count; i++) {
		if (network->interfaces[i].device != device)
			continue;
		net->heralds[i].announcements = device_is_down(device) ? 0 : ANNOUNCEMENTS;
		net->heralds[i].due = net->now;
	}
	for (struct neighbour *neighbour = network->neighbours; neighbour;
	     neighbour = neighbour->next)
		if (neighbour->interface->device == device)
			neighbour->asked_at = NEVER;
	net->neighbours_due = net->now;
}

static void herald_tick(struct net *net, struct interface *interface, struct herald *herald)
{
	if (herald->announcements && net->now >= herald->due) {
		herald->announcements--;
		herald->due = net->now + ANNOUNCE_INTERVAL;
		mld_report(net, interface, false);
		LIST_EACH(own, interface->config->address)
			announce_address(net, interface, &own->address);
	}
	/* Any worker may have heard the query, and a flood of them gets one answer a second. */
	if (net->now >= herald->answer_due &&
	    __atomic_exchange_n(&interface->queried, false, __ATOMIC_RELAXED)) {
		herald->answer_due = net->now + ANNOUNCE_INTERVAL;
		mld_report(net, interface, true);
	}
}

static void follow_device(struct net *net, unsigned index, bool first_tick)
{
	struct device *device = &net->network->devices[index];
	uint32_t changes = __atomic_load_n(&device->changes, __ATOMIC_ACQUIRE) +
			   __atomic_load_n(&device->switches, __ATOMIC_ACQUIRE);
	bool changed = changes != net->changes_seen[index];

	if (net->worker == 0 && (changed || first_tick))
		start_announcing(net, device);
	/* DPDK sends a bond's LACP frames only within a call to transmit. */
	if (net->worker == 0 && device->speaks_lacp && device_serving(device))
		rte_eth_tx_burst(device->port_id, 0, net->outgoing[index].frames, 0);
	if (net->outgoing[index].fed && !__atomic_load_n(&device->fed, __ATOMIC_RELAXED))
		__atomic_store_n(&device->fed, true, __ATOMIC_RELAXED);
	net->outgoing[index].fed = false;
	if (!changed)
		return;
	net->changes_seen[index] = changes;
	net->outgoing[index].stuck_since = NEVER;
	net->owner->device_changed(net->context, device);
}

void net_tick(struct net *net)
{
	struct network *network = net->network;
	bool first_tick = net->neighbours_due == NEVER;

	for (unsigned i = 0; i < network->device_count; i++)
		follow_device(net, i, first_tick);
	/* The first worker does the rest for all. */
	if (net->worker != 0 || net->now < net->neighbours_due)
		return;
	net->neighbours_due = net->now + SCAN_INTERVAL;
	for (unsigned i = 0; i < network->interface_count; i++)
		herald_tick(net, &network->interfaces[i], &net->heralds[i]);
	neighbours_ask(net);
}
