#include "control/reports/status.h"

#include "control/diagnosis/describe.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "dataplane/routing/mtp_route.h"

/* Those that are not available come first. */
#define MOST_ROUTES_LISTED 200

static const char *const route_state_names[] = { "available", "restricted", "unavailable" };

static json_t *describe_link(const struct linkset_config *linkset, size_t index,
			     const struct network_status *status)
{
	const struct link_config *link = &linkset->links.items[index];
	const char *state = link->offline				       ? "offline"
			    : link_is_active(status, linkset->index, index)    ? "active"
			    : link_is_connected(status, linkset->index, index) ? "connected"
									       : "down";
	const struct link_masks *masks = &status->linksets[linkset->index].links;
	const char *why = link_is_among(&masks->inhibited, index) ? "inhibited"
			  : link_is_among(&masks->blocked, index) ? "processor outage"
								  : NULL;

	return json_pack("{ss ss* ss ss}", "state", state, "why", why, "transport",
			 transport_names[link->transport], "peer",
			 ip_text(&link->far.items->address, link->far.items->port).text);
}

static json_t *describe_linksets(const struct config *config, const struct network_status *status)
{
	static const char *const states[] = { "down", "recovering", "up" };
	static const char *const pressures[] = { NULL, "full", "congested" };
	json_t *linksets = json_array();

	LIST_EACH(linkset, config->linksets) {
		enum linkset_state state = linkset_state(status, linkset->index);
		enum pressure pressure = linkset_pressure(status, linkset->index);
		json_t *links = json_array();

		for (size_t i = 0; i < linkset->links.count; i++)
			json_array_append_new(links, describe_link(linkset, i, status));
		json_array_append_new(
			linksets, json_pack("{ss ss ss si ss sb sb ss* so}", "name", linkset->name,
					    "domain", domain_names[linkset->domain], "point_code",
					    point_code_text(linkset->point_code).text, "worker",
					    linkset->worker, "state",
					    state == LINKSET_UP && pressure ? pressures[pressure]
									    : states[state],
					    "restarting",
					    linkset_rank(status, linkset->index) == RANK_RESTARTING,
					    "disabled", linkset->offline, "links_of",
					    linkset->links_of, "links", links));
	}
	return linksets;
}

static json_t *describe_point_codes(const struct config *config)
{
	json_t *point_codes = json_object();

	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++)
		if (config_has_domain(config, domain))
			set_text(
				point_codes, domain_names[domain],
				point_code_text(config->node.point_codes.in[domain].items[0]).text);
	return point_codes;
}

static json_t *describe_route(const struct config *config, const struct destination *destination,
			      struct reach reach)
{
	json_t *via = json_array();
	json_t *aliases = destination->next_alias ? json_object() : NULL;

	for (const struct destination *alias = destination->next_alias; alias;
	     alias = alias->next_alias)
		json_object_set_new(aliases, domain_names[alias->point_code.domain],
				    json_string(point_code_text(alias->point_code).text));
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (reach.routes >> i & 1)
			json_array_append_new(
				via,
				json_string(config->linksets.items[destination->routes[i].linkset]
						    .name));
	return json_pack("{ss ss ss so so*}", "domain",
			 domain_names[destination->point_code.domain], "point_code",
			 point_code_text(destination->point_code).text, "state",
			 route_state_names[reach.state], "via", via, "aliases", aliases);
}

static json_t *describe_routes(const struct config *config, const struct network_status *status)
{
	json_t *listed = json_array();
	json_t *routes = json_object();

	for (int state = ROUTE_PROHIBITED; state >= ROUTE_ALLOWED; state--) {
		json_int_t count = 0;

		LIST_EACH(destination, config->destinations) {
			struct reach reach = mtp_reach(status, destination);

			if (destination->kind != DESTINATION_REMOTE || (int)reach.state != state)
				continue;
			count++;
			if (json_array_size(listed) < MOST_ROUTES_LISTED)
				json_array_append_new(listed,
						      describe_route(config, destination, reach));
		}
		set_number(routes, route_state_names[state], count);
	}
	json_object_set_new(routes, "listed", listed);
	return routes;
}

static json_t *describe_subsystems(const struct config *config, const struct network_status *status)
{
	json_t *subsystems = json_array();
	uint32_t cursor = 0;

	LIST_EACH(subsystem, config->subsystems)
		json_array_append_new(
			subsystems,
			json_pack("{ss si ss}", "service", service_names[subsystem->service], "ssn",
				  subsystem->ssn, "state",
				  status_names[subsystem_is_offline(status, subsystem)]));
	for (uint64_t key; json_array_size(subsystems) < MOST_ROUTES_LISTED &&
			   (key = status_map_next(&status->subsystems, &cursor));)
		json_array_append_new(
			subsystems,
			json_pack("{ss si ss}", "point_code",
				  point_code_text(point_code_of_key((uint32_t)(key >> 8))).text,
				  "ssn", (uint8_t)key, "state", "prohibited"));
	return subsystems;
}

/* NULL for one that the configuration does not name. */
static const char *service_state(const struct config *config, const struct network_status *status,
				 enum service_id service)
{
	bool named = service == SERVICE_COUNT;
	bool offline = node_is_empty(status) && service < SERVICE_COUNT && service != SERVICE_IDPS;

	LIST_EACH(selector, config->selectors)
		named |= selector->service == service;
	LIST_EACH(subsystem, config->subsystems) {
		named |= subsystem->service == service;
		offline |= subsystem->service == service && subsystem_is_offline(status, subsystem);
	}
	for (enum domain domain = 0; domain < DOMAIN_COUNT && service < SERVICE_COUNT; domain++)
		offline |= service_is_offline(status, config->service_states[domain][service]);
	return named ? status_names[offline] : NULL;
}

static json_t *describe_services(const struct config *config, const struct network_status *status,
				 const struct counters *counters)
{
	json_t *services = json_object();

	for (enum service_id service = 0; service <= SERVICE_COUNT; service++) {
		const char *state = service_state(config, status, service);
		json_t *outcomes = describe_counter_group(counters->outcomes[service], outcome_info,
							  OUTCOME_COUNT, false);

		if (state || json_object_size(outcomes))
			json_object_set_new(
				services, service < SERVICE_COUNT ? service_names[service] : "none",
				json_pack("{ss sO}", "state", state ? state : "online", "outcomes",
					  outcomes));
		json_decref(outcomes);
	}
	return services;
}

static json_t *describe_database(const struct node *node)
{
	struct sentence why = { { 0 } };
	struct rtdb_usage usage;

	if (node->database)
		return database_status(node->database, &why);
	usage = rtdb_usage(node->tables->rtdb);
	return json_pack("{sI sI sI sI sI}", "numbers", (json_int_t)usage.keys[RTDB_NUMBERS],
			 "blocks", (json_int_t)usage.blocks, "imsis",
			 (json_int_t)usage.keys[RTDB_IMSIS], "entities", (json_int_t)usage.entities,
			 "memory_bytes", (json_int_t)usage.bytes);
}

json_t *describe_tables(const struct config *config)
{
	json_int_t translations = 0;
	json_int_t rules = 0;

	LIST_EACH(set, config->gtt)
		translations += (json_int_t)set->matcher.count;
	for (unsigned id = 0; id < NPP_SERVICE_COUNT; id++)
		rules += (json_int_t)config->npp.services.by_id[id].rules.count;
	return json_pack("{sI sI sI sI}", "linksets", (json_int_t)config->linksets.count,
			 "translations", translations, "selectors",
			 (json_int_t)config->selectors.count, "rules", rules);
}

static json_t *describe_workers(const struct node *node)
{
	json_t *workers = json_array();

	for (unsigned id = 0; id < node->dataplane->worker_count; id++)
		json_array_append_new(workers, json_pack("{sf sb}", "load", node->workers[id].load,
							 "stalled", node->workers[id].stalled));
	return workers;
}

static json_t *describe_configuration(const struct node *node)
{
	const struct reloads *reloads = &node->reloads;
	json_t *tables = describe_tables(node->tables->config);
	uint64_t file_times = 0;

	LIST_EACH(path, node->tables->config->files)
		file_times += time_as_number(file_time(*path));
	set_number(tables, "routes", (json_int_t)node->tables->config->routes.count);
	return json_pack("{sI sI sb sI so* so s{si si}}", "reloads", (json_int_t)reloads->done,
			 "refused", (json_int_t)reloads->refused, "file_is_newer",
			 file_times != reloads->file_times, "version", (json_int_t)reloads->version,
			 "confirm_by",
			 reloads->falls_back_to ? json_time(reloads->confirm_by) : NULL, "tables",
			 tables, "limits", "linksets", MAX_LINKSETS, "routes", MAX_ROUTES);
}

const char *node_unready(const struct node *node)
{
	const struct config *config = node->tables->config;
	bool linked = !config->linksets.count;

	LIST_EACH(linkset, config->linksets)
		linked |= linkset_state(&node->dataplane->status, linkset->index) == LINKSET_UP;
	return node->stopping		? "it is stopping"
	       : !node_is_healthy(node) ? "a worker has stalled"
	       : node_standing(&node->dataplane->status) == STANDING_STALE
		       ? "its numbers are too old"
	       : node_is_empty(&node->dataplane->status) ? "it has no numbers from its upstream yet"
	       : !linked				 ? "no linkset is up"
							 : NULL;
}

/* NULL unless it has several fields. */
static json_t *describe_national_format(struct point_code_format format)
{
	json_t *widths = format.widths[1] ? json_array() : NULL;

	for (size_t i = 0; widths && i < POINT_CODE_FIELDS && format.widths[i]; i++)
		json_array_append_new(widths, json_integer(format.widths[i]));
	return widths;
}

json_t *node_status(const struct node *node)
{
	const struct network_status *status = &node->dataplane->status;
	const struct config *config = node->tables->config;
	struct counters counters = dataplane_counters(node->dataplane);

	return json_pack(
		"{ss ss so sf sb ss* sI so so so so so so so? so so so*}", "node",
		config->node.name, "version", SIGPORT_VERSION, "started", json_time(node->started),
		"clock", clock_seconds(), "ready", !node_unready(node), "unready",
		node_unready(node), "alarms", (json_int_t)json_object_size(node->alarms.active),
		"workers", describe_workers(node), "ports", port_watch_report(node->ports),
		"linksets", describe_linksets(config, status), "routes",
		describe_routes(config, status), "subsystems", describe_subsystems(config, status),
		"services", describe_services(config, status, &counters), "database",
		describe_database(node), "configuration", describe_configuration(node),
		"point_codes", describe_point_codes(config), "npcfmti",
		describe_national_format(config->stpopts.npcfmti));
}
