/* sigport status */
#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/support/json.h"

#define MOST_ROUTES_SHOWN 20

static void print_counts(json_t *counts)
{
	const char *separator = "";
	const char *name;
	json_t *count;

	json_object_foreach(counts, name, count) {
		if (!json_is_integer(count))
			continue;
		printf("%s%s %lld", separator, name, json_integer_value(count));
		separator = ", ";
	}
	putchar('\n');
}

static void print_nic(json_t *nic)
{
	printf(" %-12s %s (%s)", member_text(nic, "state"), member_text(nic, "device"),
	       member_text(nic, "driver"));
	if (strcmp(member_text(nic, "state"), "offline") == 0)
		printf(", link %s", member_text(nic, "link"));
	if (member_number(nic, "speed_mbps"))
		printf(", %lld Mb/s", member_number(nic, "speed_mbps"));
	if (member_number(nic, "resets"))
		printf(", resets %lld", member_number(nic, "resets"));
	if (json_object_get(nic, "failure"))
		printf(", does not start: %s", member_text(nic, "failure"));
	putchar('\n');
}

static void print_ports(json_t *ports)
{
	JSON_EACH(port, ports) {
		printf("%s  %-16s", port_index ? "" : "\nPorts\n", member_text(port, "name"));
		print_nic(port);
		JSON_EACH(member, json_object_get(port, "members")) {
			printf("    member %-7zu", member_index);
			print_nic(member);
		}
		printf("    %s, queues %lld, flow rules %lld, checksum offload %s",
		       member_text(port, "mac"), member_number(port, "queues"),
		       member_number(port, "flow_rules"), member_text(port, "checksum_offload"));
		if (json_is_integer(json_object_get(port, "numa_node")))
			printf(", NUMA node %lld", member_number(port, "numa_node"));
		fputs("\n    dropped: ", stdout);
		print_counts(json_object_get(port, "drops"));
		JSON_EACH(refusal, json_object_get(port, "refused"))
			printf("    refused: %s\n", json_string_value(refusal));
	}
}

static void print_links(json_t *linksets)
{
	puts("\nLinksets");
	JSON_EACH(linkset, linksets) {
		printf("  %-16s %-12s %s %s%s\n", member_text(linkset, "name"),
		       member_text(linkset, "state"), member_text(linkset, "domain"),
		       member_text(linkset, "point_code"),
		       json_is_true(json_object_get(linkset, "restarting")) ? " (restarting)" : "");
		JSON_EACH(link, json_object_get(linkset, "links")) {
			printf("    link %-9zu %-12s %s %s", link_index, member_text(link, "state"),
			       member_text(link, "transport"), member_text(link, "peer"));
			if (json_object_get(link, "why"))
				printf(" (%s)", member_text(link, "why"));
			putchar('\n');
		}
	}
}

static void print_routes(json_t *routes)
{
	fputs("\nRoutes: ", stdout);
	print_counts(routes);
	JSON_EACH(route, json_object_get(routes, "listed")) {
		if (route_index == MOST_ROUTES_SHOWN) {
			puts("  and more; see --json");
			break;
		}
		printf("  %-6s %-9s %-12s", member_text(route, "domain"),
		       member_text(route, "point_code"), member_text(route, "state"));
		JSON_EACH(via, json_object_get(route, "via"))
			printf("%s%s", via_index ? ", " : " by ", json_string_value(via));
		putchar('\n');
	}
}

static void print_services(json_t *status)
{
	const char *name;
	json_t *service;

	puts("\nServices");
	json_object_foreach(json_object_get(status, "services"), name, service) {
		printf("  %-16s %-12s ", name, member_text(service, "state"));
		print_counts(json_object_get(service, "outcomes"));
	}
	JSON_EACH(subsystem, json_object_get(status, "subsystems"))
		printf("%s  ssn %-12lld %-12s %s%s\n", subsystem_index ? "" : "\nSubsystems\n",
		       member_number(subsystem, "ssn"), member_text(subsystem, "state"),
		       member_text(subsystem, "service"), member_text(subsystem, "point_code"));
}

static void print_tables(json_t *database, json_t *configuration)
{
	fputs("\nDatabase: ", stdout);
	if (json_object_get(database, "level"))
		printf("level %lld, ", member_number(database, "level"));
	printf("numbers %lld, blocks %lld, imsis %lld, entities %lld, %.1f MB",
	       member_number(database, "numbers"), member_number(database, "blocks"),
	       member_number(database, "imsis"), member_number(database, "entities"),
	       (double)member_number(database, "memory_bytes") / (1 << 20));
	if (json_object_get(database, "memory_budget_bytes"))
		printf(" of %lld", member_number(database, "memory_budget_bytes") >> 20);
	fputs("\nTables: ", stdout);
	print_counts(json_object_get(configuration, "tables"));
	fputs("  at most: ", stdout);
	print_counts(json_object_get(configuration, "limits"));
	if (member_is_true(configuration, "file_is_newer"))
		puts("The file has changed since it was loaded.");
}

static void print_status(json_t *status)
{
	printf("%s, sigport %s, since %s: %s%s; alarms %lld\n", member_text(status, "node"),
	       member_text(status, "version"), member_text(status, "started"),
	       member_is_true(status, "ready") ? "ready" : "not ready, as ",
	       member_text(status, "unready"), member_number(status, "alarms"));
	JSON_EACH(worker, json_object_get(status, "workers"))
		printf("  worker %zu: load %.0f%%%s\n", worker_index,
		       100 * json_number_value(json_object_get(worker, "load")),
		       member_is_true(worker, "stalled") ? ", stalled" : "");
	print_ports(json_object_get(status, "ports"));
	print_links(json_object_get(status, "linksets"));
	print_routes(json_object_get(status, "routes"));
	print_services(status);
	print_tables(json_object_get(status, "database"), json_object_get(status, "configuration"));
}

enum exit_status command_status(int argc, char **argv)
{
	struct node_access access = {
		.line = { "sigport status", "-c FILE [--json]",
			  "Shows the running node's workers, ports, links, routes, services and tables.",
			  .flags = (const struct flag[]){ NODE_FLAGS(&access), { 0 } } }
	};
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	return report_answer(&access.line, access.json,
			     node_call(&access, "GET", "/v1/status", NULL), print_status);
}
