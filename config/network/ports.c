/* The `dataplane` section: workers and DPDK ports. */
#include "config/network/sections.h"

static bool parse_subnet(const char *text, void *value, struct sentence *why)
{
	sentence_add(why, "\"%.60s\" is not an address with a prefix length, such as 192.0.2.1/24",
		     text);
	return ip_parse_subnet(value, text);
}

static bool parse_address(const char *text, void *value, struct sentence *why)
{
	sentence_add(why, "\"%.60s\" is not an IPv4 or IPv6 address", text);
	return ip_parse_address(value, text);
}

static bool parse_mac(const char *text, void *value, struct sentence *why)
{
	sentence_add(why, "\"%.60s\" is not a unicast MAC address, such as 02:00:00:00:00:01",
		     text);
	return mac_parse(value, text) && !MAC_IS_GROUP(*(mac_t *)value);
}

static const struct value_type subnet_type = { "`ADDRESS/LENGTH`", parse_subnet };
static const struct value_type address_type = { "IP address", parse_address };
static const struct value_type mac_type = { "MAC address", parse_mac };
static const char *const offload_names[] = { "none", "receive", "send", "both", NULL };

/* clang-format off */
#define OWNER struct port_config
static const struct section port_section = { .options = (const struct setting[]){
	{ ONE(name), REQUIRED, .help = "The name of the port in logs and reports." },
	{ ONE(device), REQUIRED,
	  .help = "The network device of the port: a PCI address, the name of one of `bonds`, or the arguments of a "
		  "virtual DPDK device." },
	{ MANY(address, OPTION_REQUIRED), CUSTOM(subnet_type), .max_count = MAX_PORT_ADDRESSES,
	  .help = "The port's own IPv4 and IPv6 addresses, each with the prefix length of its subnet." },
	{ MANY(gateway, 0), CUSTOM(address_type), .max_count = 2,
	  .help = "The address of the router through which peers outside the port's subnets are reached. Give at "
		  "most one for IPv4 and one for IPv6." },
	{ ONE(vlan), INTEGER(0, 4094), .fallback = "0",
	  .help = "The 802.1Q VLAN ID of the port's frames, or 0 for untagged frames. Ports on different VLANs "
		  "may share a device." },
	{ ONE(mtu), INTEGER(576, 9000), .fallback = "1500",
	  .help = "The size in bytes of the largest IP packet on the port. IPv6 needs 1280 or more." },
	{ ONE(mac), CUSTOM(mac_type), .help = "The MAC address that the port uses. By default, the device's own." },
	{ ONE(queues), INTEGER(1, MAX_WORKERS),
	  .help = "The most queue pairs to use on the device. By default each worker gets one, as far as the "
		  "driver serves them." },
	{ ONE(checksum_offload), CHOICE(offload_names),
	  .help = "In which directions the NIC computes SCTP's checksum. By default it does all that it offers. "
		  "On ixgbe and i40e, `receive` keeps the driver's faster transmit code." },
	{ STATUS_OPTION("status"),
	  .help = "The administrative state of the port. An `offline` port takes and sends no frame, and the links "
		  "that have no path on another port are offline with it. This key needs no restart." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct dataplane_config
const struct section dataplane_section = { .options = (const struct setting[]){
	{ ONE(workers), INTEGER(1, MAX_WORKERS), .fallback = "1",
	  .help = "The number of worker threads that carry traffic. Each linkset is served by one worker." },
	{ MANY(cores, 0), INTEGER(0, 1023), .max_count = MAX_WORKERS,
	  .help = "The CPUs that the workers are pinned to, one for each worker in order. By default, a node "
		  "with DPDK ports takes the highest CPUs that the process may use, first those on the "
		  "NIC's NUMA node. A node without ports does not pin its workers." },
	{ MANY(bonds, 0), SECTION(bond_section), .max_count = MAX_PORTS,
	  .help = "Groups of NICs that act as one device. A port uses a bond by giving its name as `device`." },
	{ MANY(ports, 0), SECTION(port_section), .max_count = MAX_PORTS,
	  .help = "The network ports that DPDK drives, for the links that have `transport: dpdk`." },
	{ ONE(idle_sleep_us), INTEGER(0, 10000), .fallback = "0",
	  .help = "Microseconds that a worker with no traffic sleeps between polls of its DPDK ports. Sleeping "
		  "saves CPU time and adds latency. With 0 the worker polls without pause." },
	{ ONE(queue_memory_mb), INTEGER(4, 65536), .fallback = "256",
	  .help = "Megabytes that the link queues of one worker may hold together. A message that finds this "
		  "memory used up is lost, and counted as `lost_no_memory`." },
	{ ONE(telemetry), SWITCH,
	  .help = "When on, the counters can be read from DPDK's telemetry socket, under `/sigport/`." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

const struct port_config *port_with_address(const struct dataplane_config *dataplane,
					    const struct ip_address *address,
					    const struct ip_subnet **subnet)
{
	LIST_EACH(port, dataplane->ports) {
		LIST_EACH(own, port->address) {
			if (ip_equal(&own->address, address)) {
				*subnet = own;
				return port;
			}
		}
	}
	return NULL;
}

static bool on_link(const struct port_config *port, const struct ip_address *address)
{
	static const struct ip_subnet link_local = { { { 0xfe, 0x80 } }, 10 };

	LIST_EACH(own, port->address)
		if (ip_is_v4(address) == ip_is_v4(&own->address) &&
		    (ip_in_subnet(address, own) || ip_in_subnet(address, &link_local)))
			return true;
	return false;
}

const struct ip_address *port_next_hop(const struct port_config *port,
				       const struct ip_address *peer)
{
	if (on_link(port, peer))
		return peer;
	LIST_EACH(gateway, port->gateway)
		if (ip_is_v4(gateway) == ip_is_v4(peer))
			return gateway;
	return NULL;
}

static void check_port(struct loader *loader, const struct port_config *port)
{
	const struct dataplane_config *dataplane = &loader->config->dataplane;
	const struct ip_subnet *first;

	for (const struct port_config *other = dataplane->ports.items; other < port; other++) {
		if (!origin_sound(&other->origin))
			continue;
		if (strcmp(other->name, port->name) == 0)
			loader_error(loader, &port->origin, "name",
				     "the port on line %u has this name too", other->origin.line);
		if (strcmp(other->device, port->device) == 0 && other->vlan == port->vlan)
			loader_error(loader, &port->origin, "device",
				     "port \"%s\" has this device too; give each its own vlan",
				     other->name);
		if (strcmp(other->device, port->device) == 0 &&
		    (other->queues != port->queues ||
		     other->checksum_offload != port->checksum_offload))
			loader_error(
				loader, &port->origin,
				other->queues != port->queues ? "queues" : "checksum_offload",
				"port \"%s\" has this device too; give both the same queues and checksum_offload",
				other->name);
	}
	LIST_EACH(own, port->address) {
		if (port_with_address(dataplane, &own->address, &first) && first != own)
			loader_error(loader, &port->origin, "address", "%s is given twice",
				     ip_text(&own->address, 0).text);
		if (!ip_is_v4(&own->address) && port->mtu < 1280)
			loader_error(loader, &port->origin, "mtu", "IPv6 needs 1280 or more");
	}
	LIST_EACH(gateway, port->gateway)
		if (!on_link(port, gateway))
			loader_error(loader, &port->origin, "gateway",
				     "%s is in none of the port's subnets",
				     ip_text(gateway, 0).text);
}

void compile_ports(struct loader *loader)
{
	struct dataplane_config *dataplane = &loader->config->dataplane;

	dataplane->workers = MAX_OF(dataplane->workers, 1);
	if (dataplane->cores.count && dataplane->cores.count != dataplane->workers)
		loader_error(loader, &dataplane->origin, "cores",
			     "it needs one CPU for each of the %u workers", dataplane->workers);
	LIST_EACH(port, dataplane->ports)
		if (origin_sound(&port->origin))
			check_port(loader, port);
	compile_bonds(loader);
}
