/* The status and the counters, as Prometheus reads them. */
#include "control/notify/notify.h"
#include "control/reports/status.h"
#include "control/support/json.h"

#include <rte_mempool.h>

#include <inttypes.h>

struct exposition {
	FILE *out;
	const char *name; /* of the family that is being written */
};

static void begin(struct exposition *to, const char *name, const char *type, const char *help)
{
	to->name = name;
	fprintf(to->out, "# HELP sigport_%s %s\n# TYPE sigport_%s %s\n", name, help, name, type);
}

/* `labels` are pairs of name and value, and end with NULL. */
static void put_sample(const struct exposition *to, double value, const char *const *labels)
{
	fprintf(to->out, "sigport_%s", to->name);
	for (const char *const *label = labels; *label; label += 2) {
		fprintf(to->out, "%s%s=\"", label == labels ? "{" : ",", label[0]);
		for (const char *at = label[1]; *at; at++)
			fprintf(to->out, strchr("\"\\\n", *at) ? "\\%c" : "%c",
				*at == '\n' ? 'n' : *at);
		fputc('"', to->out);
	}
	fprintf(to->out, "%s %.16g\n", *labels ? "}" : "", value);
}

#define SAMPLE(to, value, ...)                                                                     \
	put_sample(to, (double)(value), (const char *const[]){ __VA_ARGS__ __VA_OPT__(, ) NULL })

static void put_members(const struct exposition *to, json_t *object, const char *label)
{
	const char *name;
	json_t *value;

	json_object_foreach(object, name, value)
		if (json_is_integer(value))
			SAMPLE(to, json_integer_value(value), label, name);
}

static void put_counters(struct exposition *to, const struct node *node, json_t *services)
{
	struct counters counters = dataplane_counters(node->dataplane);
	json_t *report = node_counters(node);
	const char *origin;
	const char *name;
	json_t *group;
	json_t *value;

	begin(to, "messages_total", "counter",
	      "Messages by their service and what became of them.");
	json_object_foreach(services, name, group)
		for (size_t i = 0; i < OUTCOME_COUNT; i++)
			SAMPLE(to,
			       member_number(json_object_get(group, "outcomes"),
					     outcome_info[i].name),
			       "service", name, "outcome", outcome_info[i].name);
	begin(to, "reasons_total", "counter", "How often each reason has occurred.");
	for (size_t i = 1; i < REASON_COUNT; i++)
		SAMPLE(to, counters.reasons[i], "reason", reason_info[i].name);
	begin(to, "measurements_total", "counter", "The measurement registers.");
	put_members(to, json_object_get(report, "measurements"), "register");
	begin(to, "gtt_actions_total", "counter",
	      "How often each action of GTT has acted, or would have.");
	put_members(to, json_object_get(report, "gtt_actions"), "action");
	begin(to, "gtt_counters_total", "counter",
	      "Matches of the translations that name each counter.");
	put_members(to, json_object_get(report, "gtt_counters"), "counter");
	begin(to, "origin_measurements_total", "counter", "Registers by originating point code.");
	json_object_foreach(json_object_get(report, "origins"), origin, group)
		json_object_foreach(group, name, value)
			SAMPLE(to, json_integer_value(value), "origin", origin, "register", name);
	json_decref(report);
}

static struct sentence decimal(double value)
{
	struct sentence text = { { 0 } };

	sentence_add(&text, "%g", value);
	return text;
}

static void put_workers(struct exposition *to, const struct node *node)
{
	const struct network *network = &node->dataplane->network;
	struct vitals sum = { 0 };
	uint64_t buffers = 0;
	uint64_t count = 0;

	begin(to, "frame_buffers_in_use", "gauge", "The mbufs that ports and workers hold.");
	for (unsigned i = 0; i < network->device_count; i++)
		buffers += rte_mempool_in_use_count(network->devices[i].pool);
	if (network->device_count)
		SAMPLE(to, buffers);
	begin(to, "worker_busy_seconds_total", "counter", "The time that a worker has had work.");
	for (unsigned id = 0; id < node->dataplane->worker_count; id++) {
		struct vitals vitals = worker_vitals(node->dataplane->workers[id]);

		SAMPLE(to, (double)vitals.busy_us / 1e6, "worker", decimal(id).text);
		counters_add_array(sum.latencies, vitals.latencies, LATENCY_BUCKETS);
		sum.latency_us += vitals.latency_us;
	}
	begin(to, "latency_seconds", "histogram",
	      "For each message, the length of the poll that took it in and sent it on.");
	to->name = "latency_seconds_bucket";
	for (unsigned i = 0; i < LATENCY_BUCKETS; i++)
		SAMPLE(to, count += sum.latencies[i], "le",
		       i + 1 < LATENCY_BUCKETS ? decimal((1 << i) / 1e6).text : "+Inf");
	to->name = "latency_seconds_sum";
	SAMPLE(to, (double)sum.latency_us / 1e6);
	to->name = "latency_seconds_count";
	SAMPLE(to, count);
}

static void put_ports(struct exposition *to, json_t *ports)
{
	static const char *const numbers[][4] = {
		{ "queues", "port_queues", "gauge", "The queue pairs that a port's device has." },
		{ "flow_rules", "port_flow_rules", "gauge", "The flow rules in a port's device." },
		{ "resets", "port_resets_total", "counter",
		  "How often a port's device was reset." },
	};
	const char *cause;
	json_t *count;

	begin(to, "port_info", "gauge", "A port's device, its driver and its NUMA node.");
	JSON_EACH(port, ports)
		SAMPLE(to, 1, "port", member_text(port, "name"), "device",
		       member_text(port, "device"), "driver", member_text(port, "driver"),
		       "numa_node",
		       json_is_integer(json_object_get(port, "numa_node"))
			       ? decimal((double)member_number(port, "numa_node")).text
			       : "");
	begin(to, "port_up", "gauge", "Whether a port has its link.");
	JSON_EACH(port, ports)
		SAMPLE(to, strcmp(member_text(port, "state"), "up") == 0, "port",
		       member_text(port, "name"));
	begin(to, "port_speed_bytes", "gauge",
	      "A port's speed in bytes a second, or 0 if unknown.");
	JSON_EACH(port, ports)
		SAMPLE(to, member_number(port, "speed_mbps") * 125000, "port",
		       member_text(port, "name"));
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		begin(to, numbers[i][1], numbers[i][2], numbers[i][3]);
		JSON_EACH(port, ports)
			SAMPLE(to, member_number(port, numbers[i][0]), "port",
			       member_text(port, "name"));
	}
	begin(to, "port_drops_total", "counter",
	      "Frames that a port's NIC has dropped, by its own count.");
	JSON_EACH(port, ports)
		json_object_foreach(json_object_get(port, "drops"), cause, count)
			SAMPLE(to, json_integer_value(count), "port", member_text(port, "name"),
			       "cause", cause);
	begin(to, "bond_member", "gauge", "The state of each member of a port's bond.");
	JSON_EACH(port, ports)
		JSON_EACH(member, json_object_get(port, "members"))
			SAMPLE(to, 1, "port", member_text(port, "name"), "device",
			       member_text(member, "device"), "state",
			       member_text(member, "state"));
}

static void put_network(struct exposition *to, json_t *status)
{
	const char *name;
	json_t *service;

	begin(to, "link_active", "gauge", "Whether a link carries traffic.");
	JSON_EACH(linkset, json_object_get(status, "linksets"))
		JSON_EACH(link, json_object_get(linkset, "links"))
			SAMPLE(to, strcmp(member_text(link, "state"), "active") == 0, "linkset",
			       member_text(linkset, "name"), "link",
			       decimal((double)link_index).text);
	begin(to, "destinations", "gauge", "Destinations by the state of their routes.");
	put_members(to, json_object_get(status, "routes"), "state");
	begin(to, "service_online", "gauge", "Whether a service is in use.");
	json_object_foreach(json_object_get(status, "services"), name, service)
		SAMPLE(to, strcmp(member_text(service, "state"), "online") == 0, "service", name);
}

static void put_database(struct exposition *to, json_t *database)
{
	static const char *const tables[] = { "numbers", "blocks", "imsis", "entities" };
	static const char *const gauges[][3] = {
		{ "level", "database_level", "The level of the store." },
		{ "memory_bytes", "database_memory_bytes", "What the RTDB takes." },
		{ "memory_budget_bytes", "database_memory_budget_bytes", "What it may take." },
		{ "lag_seconds", "database_lag_seconds",
		  "For how long the upstream has had newer levels." },
	};

	begin(to, "database_entries", "gauge", "Entries of the number database.");
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		SAMPLE(to, member_number(database, tables[i]), "table", tables[i]);
	for (size_t i = 0; i < ARRAY_SIZE(gauges); i++) {
		begin(to, gauges[i][1], "gauge", gauges[i][2]);
		if (json_object_get(database, gauges[i][0]))
			SAMPLE(to, json_number_value(json_object_get(database, gauges[i][0])));
	}
}

static void put_node(struct exposition *to, const struct node *node, json_t *status)
{
	const char *key;
	json_t *alarm;

	begin(to, "build_info", "gauge", "The node's name and version.");
	SAMPLE(to, 1, "node", member_text(status, "node"), "version", SIGPORT_VERSION);
	begin(to, "start_time_seconds", "gauge", "When the node was started.");
	SAMPLE(to, node->started);
	begin(to, "ready", "gauge", "Whether the node should be sent traffic.");
	SAMPLE(to, member_is_true(status, "ready"));
	begin(to, "alarm", "gauge", "The alarms that stand.");
	json_object_foreach(node->alarms.active, key, alarm)
		SAMPLE(to, 1, "name", member_text(alarm, "name"), "severity",
		       member_text(alarm, "severity"), "object", member_text(alarm, "object"));
	begin(to, "reloads_total", "counter", "Reloads of the configuration.");
	SAMPLE(to, node->reloads.done, "result", "done");
	SAMPLE(to, node->reloads.refused, "result", "refused");
	begin(to, "log_dropped_total", "counter",
	      "Log lines that were dropped, as the log was not read in time.");
	SAMPLE(to, log_dropped());
	begin(to, "table_entries", "gauge", "Entries of the configuration.");
	put_members(to, json_object_get(json_object_get(status, "configuration"), "tables"),
		    "table");
}

static void put_notifications(struct exposition *to)
{
	static const char *const numbers[][4] = {
		{ "sent", "notifications_sent_total", "counter",
		  "Traps and syslog messages that were handed to the network." },
		{ "lost", "notifications_lost_total", "counter",
		  "Traps and syslog messages that found no room in their queue, or could not be sent." },
		{ "queued", "notifications_queued", "gauge",
		  "Traps and syslog messages that wait." },
	};
	json_t *report = notify_report();

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		begin(to, numbers[i][1], numbers[i][2], numbers[i][3]);
		JSON_EACH(destination, json_object_get(report, "destinations"))
			SAMPLE(to, member_number(destination, numbers[i][0]), "protocol",
			       member_text(destination, "protocol"), "destination",
			       member_text(destination, "destination"));
	}
	begin(to, "snmp_requests_total", "counter", "SNMP requests by what became of them.");
	put_members(to, json_object_get(report, "requests"), "result");
	json_decref(report);
}

void metrics_print(FILE *out, const struct node *node)
{
	struct exposition to = { .out = out };
	json_t *status = node_status(node);

	put_node(&to, node, status);
	put_counters(&to, node, json_object_get(status, "services"));
	put_workers(&to, node);
	put_notifications(&to);
	put_ports(&to, json_object_get(status, "ports"));
	put_network(&to, status);
	put_database(&to, json_object_get(status, "database"));
	json_decref(status);
}
