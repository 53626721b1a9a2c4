#include "control/node/conditions.h"

#include "control/notify/notify.h"
#include "control/numbers/upstream/upstream.h"
#include "control/support/json.h"
#include "dataplane/routing/mtp_route.h"

#define OVERLOAD 0.9
#define LAG_SECONDS 10
/* One failure can cut off thousands of destinations. */
#define MOST_OF_A_KIND 100

/* clang-format off */
static const struct alarm_kind
	port_down = { "port_down", MAJOR, "the port has no link, or its device is being reset" },
	port_offline = { "port_offline", MINOR, "the port has been taken out of use" },
	member_down = { "bond_member_down", MINOR, "the member cannot carry its bond's frames" },
	port_drops = { "port_drops", MINOR, "the NIC has dropped frames in the last ten seconds" },
	port_refused = { "port_refused", MAJOR, "the driver has refused a filter that the port needs; see the status" },
	link_down = { "link_down", MINOR, "the link carries no traffic" },
	link_offline = { "link_offline", MINOR, "the link has been taken out of use" },
	linkset_down = { "linkset_down", MAJOR, "no link of the linkset carries traffic" },
	congestion = { "congestion", MAJOR, "the linkset is congested, and messages for it are discarded" },
	unreachable = { "destination_unreachable", CRITICAL, "no route to the destination is available" },
	remote_subsystem = { "remote_subsystem_out", MAJOR, "the subsystem is reported out of service" },
	subsystem_offline = { "subsystem_out_of_use", MAJOR, "this node's subsystem is offline" },
	service_offline = { "service_out_of_use", MAJOR, "the service is offline" },
	worker_stalled = { "worker_stalled", CRITICAL, "the worker has not polled for a second" },
	worker_overloaded = { "worker_overloaded", MAJOR, "the worker is busy for over 90% of the time" },
	upstream_lagging = { "upstream_lagging", MAJOR, "the upstream has had newer levels for over ten seconds" },
	no_numbers = { "upstream_awaited", MAJOR, "the node has no numbers from its upstream yet, so its services take no traffic" },
	memory_short = { "memory_short", MAJOR, "the node has little memory to spare, so reloads and imports are refused" },
	unconfirmed = { "configuration_unconfirmed", MINOR, "the configuration will be rolled back unless it is confirmed" },
	not_recorded = { "history_not_kept", MINOR, "the history of configurations or the audit log cannot be written" },
	not_measured = { "measurements_not_kept", MAJOR, "the measurements and the accounting cannot be written" },
	records_lost = { "records_not_kept", MINOR, "query records are being lost, or old ones cannot be deleted" },
	not_notified = { "notifications_failing", MINOR, "the SNMP manager or syslog server does not get its messages" },
	reload_refused = { "configuration_refused", MINOR, "the last reload failed, so the file is not what runs" };
/* clang-format on */

/* In an LACP bond, a member that stands by is one that the switch has not agreed to. */
static void check_ports(json_t *found, json_t *ports)
{
	JSON_EACH(port, ports) {
		const char *name = member_text(port, "name");
		const char *spare =
			strcmp(member_text(port, "mode"), "lacp") == 0 ? "active" : "standby";

		if (strcmp(member_text(port, "state"), "offline") == 0) {
			alarm_add(found, &port_offline, "%s", name);
			continue;
		}
		if (strcmp(member_text(port, "state"), "up") != 0)
			alarm_add(found, &port_down, "%s", name);
		if (member_is_true(port, "dropping"))
			alarm_add(found, &port_drops, "%s", name);
		if (member_is_true(port, "impaired"))
			alarm_add(found, &port_refused, "%s", name);
		JSON_EACH(member, json_object_get(port, "members"))
			if (strcmp(member_text(member, "state"), "active") != 0 &&
			    strcmp(member_text(member, "state"), spare) != 0)
				alarm_add(found, &member_down, "%s/%s", name,
					  member_text(member, "device"));
	}
	json_decref(ports);
}

static void check_links(json_t *found, const struct config *config,
			const struct network_status *status)
{
	LIST_EACH(linkset, config->linksets) {
		bool down = linkset_state(status, linkset->index) != LINKSET_UP;

		if (down)
			alarm_add(found, &linkset_down, "%s", linkset->name);
		if (linkset_pressure(status, linkset->index) == PRESSURE_CONGESTED)
			alarm_add(found, &congestion, "%s", linkset->name);
		for (size_t i = 0; i < linkset->links.count; i++)
			if (linkset->links.items[i].offline)
				alarm_add(found, &link_offline, "%s/%zu", linkset->name, i);
			else if (!down && !link_is_active(status, linkset->index, i))
				alarm_add(found, &link_down, "%s/%zu", linkset->name, i);
	}
}

static void check_routing(json_t *found, const struct config *config,
			  const struct network_status *status)
{
	size_t limit = json_object_size(found) + MOST_OF_A_KIND;
	uint32_t cursor = 0;

	LIST_EACH(destination, config->destinations)
		if (json_object_size(found) < limit && destination->kind == DESTINATION_REMOTE &&
		    mtp_reach(status, destination).state == ROUTE_PROHIBITED)
			alarm_add(found, &unreachable, "%s %s",
				  domain_names[destination->point_code.domain],
				  point_code_text(destination->point_code).text);
	limit = json_object_size(found) + MOST_OF_A_KIND;
	for (uint64_t key; json_object_size(found) < limit &&
			   (key = status_map_next(&status->subsystems, &cursor));)
		alarm_add(found, &remote_subsystem, "%s ssn %u",
			  point_code_text(point_code_of_key((uint32_t)(key >> 8))).text,
			  (uint8_t)key);
	LIST_EACH(subsystem, config->subsystems)
		if (subsystem_is_offline(status, subsystem))
			alarm_add(found, &subsystem_offline, "%s ssn %u",
				  service_names[subsystem->service], subsystem->ssn);
	LIST_EACH(state, config->sccp_serv)
		if (service_is_offline(status, state))
			alarm_add(found, &service_offline, "%s", service_names[state->service]);
}

static void check_history(json_t *found, const struct node *node)
{
	struct sentence why = node->reloads.not_kept;

	if (node->reloads.falls_back_to)
		json_object_set_new(
			alarm_add(found, &unconfirmed, "%s", node->path), "detail",
			json_sprintf("run `sigport config confirm`, or version %ld comes back",
				     node->reloads.falls_back_to));
	if (!why.text[0] && !audit_log_has_failed(node->audit_log, &why))
		return;
	make_printable(why.text);
	set_text(alarm_add(found, &not_recorded, "%s", "history"), "detail", why.text);
}

static void check_records(json_t *found, const struct node *node)
{
	struct sentence why;

	if (!record_keeper_has_trouble(node->records, &why))
		return;
	make_printable(why.text);
	set_text(alarm_add(found, &records_lost, "%s", "records"), "detail", why.text);
}

static void check_measurements(json_t *found, const struct node *node)
{
	struct sentence why = { { 0 } };

	if (measurements_have_failed(&node->measurements, &why))
		set_text(alarm_add(found, &not_measured, "%s", "measurements"), "detail", why.text);
}

static void check_notifications(json_t *found)
{
	json_t *report = notify_report();

	JSON_EACH(to, json_object_get(report, "destinations"))
		if (json_object_get(to, "trouble"))
			set_text(alarm_add(found, &not_notified, "%s %s",
					   member_text(to, "protocol"),
					   member_text(to, "destination")),
				 "detail", member_text(to, "trouble"));
	json_decref(report);
}

static void check_node(json_t *found, const struct node *node)
{
	for (unsigned id = 0; id < node->dataplane->worker_count; id++) {
		if (node->workers[id].stalled)
			alarm_add(found, &worker_stalled, "worker %u", id);
		if (node->workers[id].load > OVERLOAD)
			alarm_add(found, &worker_overloaded, "worker %u", id);
	}
	if (node_is_empty(&node->dataplane->status))
		alarm_add(found, &no_numbers, "%s", "upstream");
	if (__atomic_load_n(&node->pulse.short_of_memory, __ATOMIC_RELAXED))
		alarm_add(found, &memory_short, "%s", "node");
	check_history(found, node);
	check_records(found, node);
	check_measurements(found, node);
	check_notifications(found);
	if (node->reloads.last_refused)
		alarm_add(found, &reload_refused, "%s", node->path);
}

static void check_database(json_t *found, struct database *database)
{
	if (upstream_view(database).lag > LAG_SECONDS)
		alarm_add(found, &upstream_lagging, "%s", "upstream");
	for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
		const struct alarm_info *info = &alarm_info[alarm];
		struct sentence detail;

		if (database_has_alarm(database, alarm, &detail))
			set_text(alarm_add(found,
					   &(struct alarm_kind){ info->name, info->severity,
								 info->text },
					   "database"),
				 "detail", detail.text);
	}
}

json_t *node_conditions(const struct node *node)
{
	json_t *found = json_object();

	check_node(found, node);
	if (node->database)
		check_database(found, node->database);
	check_ports(found, port_watch_report(node->ports));
	check_links(found, node->tables->config, &node->dataplane->status);
	check_routing(found, node->tables->config, &node->dataplane->status);
	return found;
}
