#include "dataplane/net/network.h"

#include "lookup/memory.h"

#include <stdlib.h>

size_t network_memory(const struct dataplane_config *config)
{
	size_t bytes = 0;

	LIST_EACH(port, config->ports)
		if (port_first_on_device(config, port) == port)
			bytes += device_memory(config, port);
	return bytes;
}

bool network_open(struct network *network, const struct dataplane_config *config,
		  struct sentence *why)
{
	*network = (struct network){ 0 };
	LIST_EACH(port, config->ports) {
		const struct port_config *first = port_first_on_device(config, port);
		struct device *device =
			first == port ? &network->devices[network->device_count++]
				      : network->interfaces[first - config->ports.items].device;
		struct sentence cause = { { 0 } };

		if (first == port && !device_open(device, config, port, &cause)) {
			sentence_add(why, "port %s: %s", port->name, cause.text);
			return false;
		}
		network->interfaces[network->interface_count++] =
			(struct interface){ .config = port,
					    .device = device,
					    .pool = device->pool,
					    .mac = device_mac_for(device, port),
					    .disabled = port->offline };
	}
	return true;
}

void network_close(struct network *network)
{
	for (unsigned i = 0; i < network->device_count; i++)
		device_close(&network->devices[i]);
	while (network->neighbours) {
		struct neighbour *neighbour = network->neighbours;

		network->neighbours = neighbour->next;
		free(neighbour);
	}
}

bool network_switch_ports(struct network *network, const struct dataplane_config *config)
{
	bool changed = false;

	for (unsigned i = 0; i < network->interface_count; i++) {
		struct interface *interface = &network->interfaces[i];

		if (interface->disabled == config->ports.items[i].offline)
			continue;
		__atomic_store_n(&interface->disabled, !interface->disabled, __ATOMIC_RELAXED);
		__atomic_add_fetch(&interface->device->switches, 1, __ATOMIC_RELEASE);
		changed = true;
	}
	return changed;
}

struct net_route network_route(struct network *network, const struct ip_address *source,
			       const struct ip_address *destination)
{
	const struct interface *interface = network_interface_of(network, source);
	struct neighbour *neighbour = network->neighbours;
	const struct ip_address *hop = port_next_hop(interface->config, destination);

	while (neighbour &&
	       (neighbour->interface != interface || !ip_equal(&neighbour->address, hop)))
		neighbour = neighbour->next;
	if (!neighbour) {
		neighbour = must_allocate_aligned(sizeof(*neighbour));
		*neighbour = (struct neighbour){ .next = network->neighbours,
						 .interface = interface,
						 .address = *hop,
						 .asker = *source };
		network->neighbours = neighbour;
	}
	return (struct net_route){ .interface = interface,
				   .next_hop = neighbour,
				   .source = *source,
				   .destination = *destination,
				   .mtu = interface->config->mtu };
}
