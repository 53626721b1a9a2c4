#include "control/monitoring/port_report.h"

#include "control/support/json.h"
#include "control/support/log.h"

#include <rte_errno.h>
#include <rte_ether.h>
#include <rte_mempool.h>

static json_t *describe_drops(const uint64_t drops[DROP_KINDS])
{
	static const char *const names[DROP_KINDS] = { "missed", "no_buffer", "receive_errors",
						       "send_errors" };
	json_t *report = json_object();

	for (enum drop kind = 0; kind < DROP_KINDS; kind++)
		set_number(report, names[kind], (json_int_t)drops[kind]);
	return report;
}

static json_t *describe_nic(const struct nic *nic)
{
	static const char *const states[] = { "down", "standby", "active", "resetting" };

	return json_pack("{ss ss ss sI sI ss* ss* so}", "device", nic->name, "driver", nic->driver,
			 "state", states[nic->state], "speed_mbps", (json_int_t)nic->speed_mbps,
			 "resets", (json_int_t)nic->resets, "last_reset", nic->reset_cause,
			 "failure",
			 nic->halted && nic->failure ? rte_strerror(-nic->failure) : NULL, "drops",
			 describe_drops(nic->drops));
}

static json_t *describe_bond(const struct device *device)
{
	const struct bond_config *bond = device->port->bond;
	struct nic sum = { .name = device->port->device, .driver = "net_bonding" };
	json_t *members = json_array();
	json_t *report;

	NICS_OF(nic, device) {
		json_array_append_new(members, describe_nic(nic));
		sum.speed_mbps += nic->state == NIC_ACTIVE ? nic->speed_mbps : 0;
		sum.resets += nic->resets;
		for (enum drop kind = 0; kind < DROP_KINDS; kind++)
			sum.drops[kind] += nic->drops[kind];
	}
	report = describe_nic(&sum);
	set_text(report, "mode",
		 device->speaks_lacp ? "lacp"
		 : bond->arguments   ? "dpdk"
				     : "active-backup");
	json_object_set_new(report, "members", members);
	return report;
}

static json_t *numa_node(int node)
{
	return node < 0 ? json_null() : json_integer(node);
}

static json_t *describe_settings(const struct interface *interface)
{
	static const char *const offloads[] = { "none", "receive", "send", "both" };
	const struct device *device = interface->device;
	json_t *refused = json_array();
	char mac[RTE_ETHER_ADDR_FMT_SIZE];
	struct rte_ether_addr address;
	bool impaired = false;

	store_le(address.addr_bytes, interface->mac, sizeof(address.addr_bytes));
	rte_ether_format_addr(mac, sizeof(mac), &address);
	for (enum driver_request request = 0; request < REQUEST_COUNT; request++) {
		if (!device->refusals[request])
			continue;
		json_array_append_new(refused, json_string(device->refusals[request]));
		impaired |= request < VITAL_REQUESTS;
	}
	return json_pack(
		"{ss si si sb ss so si so sI so sb}", "mac", mac, "vlan", interface->config->vlan,
		"queues", device->queues, "rss", device->hashes, "checksum_offload",
		offloads[device->checks_crc * OFFLOAD_RECEIVE + device->sums_crc * OFFLOAD_SEND],
		"numa_node", numa_node(device->numa_node), "buffers", device->pool->size,
		"buffers_numa_node", numa_node(device->pool->socket_id), "flow_rules",
		(json_int_t)device->steering.rules.count, "refused", refused, "impaired", impaired);
}

json_t *describe_port(const struct interface *interface)
{
	const struct device *device = interface->device;
	bool resetting = !device->port->bond && device->nics[0].state == NIC_RESETTING;
	json_t *port = json_pack("{ss}", "name", interface->config->name);

	json_object_update_new(port, device->port->bond ? describe_bond(device)
							: describe_nic(device->nics));
	set_text(port, "state", resetting ? "resetting" : device->down ? "down" : "up");
	set_text(port, "link", member_text(port, "state"));
	if (interface_is_disabled(interface))
		set_text(port, "state", "offline");
	json_object_update_new(port, describe_settings(interface));
	return port;
}

json_int_t port_drops(json_t *port)
{
	json_int_t sum = 0;
	const char *name;
	json_t *count;

	json_object_foreach(json_object_get(port, "drops"), name, count)
		sum += json_integer_value(count);
	return sum;
}

static bool differs(json_t *before, json_t *now, const char *name)
{
	return json_object_get(now, name) &&
	       !json_equal(json_object_get(before, name), json_object_get(now, name));
}

static void log_nic_changes(const char *who, json_t *before, json_t *nic)
{
	const char *key = json_object_get(nic, "link") ? "link" : "state";
	const char *state = member_text(nic, key);
	struct sentence speed = { { 0 } };

	if (differs(before, nic, "resets") && json_object_get(nic, "last_reset"))
		log_line("%s: resetting the device, as %s", who, member_text(nic, "last_reset"));
	if (differs(before, nic, "failure"))
		log_line("%s: the device does not start again (%s); it is tried every few seconds",
			 who, member_text(nic, "failure"));
	if (!differs(before, nic, key) || strcmp(state, "resetting") == 0)
		return;
	if (member_number(nic, "speed_mbps"))
		sentence_add(&speed, ", %lld Mb/s", member_number(nic, "speed_mbps"));
	if (strcmp(state, "up") == 0 || strcmp(state, "down") == 0)
		log_line("%s: link %s%s", who, state, speed.text);
	else
		log_line("%s: link up%s, %s", who, speed.text, state);
}

static void log_refusals(const char *who, json_t *before, json_t *port)
{
	JSON_EACH(refusal, json_object_get(port, "refused")) {
		bool known = false;

		JSON_EACH(earlier, json_object_get(before, "refused"))
			known |= json_equal(earlier, refusal);
		if (!known)
			log_line("%s: %s", who, json_string_value(refusal));
	}
}

void log_port_changes(json_t *before, json_t *port)
{
	struct sentence who = { { 0 } };

	sentence_add(&who, "port %s", member_text(port, "name"));
	if (!before)
		log_line("%s: driver %s, MAC %s, queues %lld, checksum offload %s", who.text,
			 member_text(port, "driver"), member_text(port, "mac"),
			 member_number(port, "queues"), member_text(port, "checksum_offload"));
	log_refusals(who.text, before, port);
	JSON_EACH(member, json_object_get(port, "members")) {
		struct sentence which = who;

		sentence_add(&which, ", member %s", member_text(member, "device"));
		log_nic_changes(which.text,
				json_array_get(json_object_get(before, "members"), member_index),
				member);
	}
	log_nic_changes(who.text, before, port);
}
