/* The routes of a running node, and the way from a request to its handler. */
#include "control/api/call.h"
#include "control/api/given_files.h"
#include "control/node/node.h"
#include "lookup/memory.h"

#include <event2/http.h>
#include <stdlib.h>

/* clang-format off */
static const struct api_route node_routes[] = {
	{ "GET", "/v1/status", api_status, READS, NODE, "" },
	{ "GET", "/v1/alarms", api_alarms, READS, NODE, "" },
	{ "GET", "/v1/events", api_events, READS, NODE, " after limit " },
	{ "GET", "/v1/counters", api_counters, READS, NODE, "" },
	{ "GET", "/v1/lookup/{number}", api_lookup, READS, NODE, "" },
	{ "POST", "/v1/explain", api_explain, READS, NODE, "" },
	{ "POST", "/v1/traces", api_start_trace, WRITES, NODE, "" },
	{ "GET", "/v1/traces/{id}", api_get_trace, READS, NODE, " after format " },
	{ "DELETE", "/v1/traces/{id}", api_stop_trace, WRITES, NODE, "" },
	{ "POST", "/v1/captures", api_start_capture, WRITES, NODE, "" },
	{ "GET", "/v1/captures/{id}", api_get_capture, READS, NODE, "" },
	{ "DELETE", "/v1/captures/{id}", api_stop_capture, WRITES, NODE, "" },
	{ "GET", "/v1/captures/{id}/pcapng", api_read_capture, WRITES, NODE, " after " },
	{ "GET", "/v1/failed", api_failed, READS, NODE, " format " },
	{ "POST", "/v1/reload", api_reload, WRITES, NODE, " confirm " },
	{ "GET", "/v1/config/{path}", api_get_setting, READS, YAML, "" },
	{ "PUT", "/v1/config/{path}", api_change_setting, WRITES, YAML, " confirm dry_run if_version " },
	{ "POST", "/v1/config/{path}", api_change_setting, WRITES, YAML, " confirm dry_run if_version " },
	{ "DELETE", "/v1/config/{path}", api_change_setting, WRITES, YAML, " confirm dry_run if_version " },
	{ "PUT", "/v1/linksets/{linkset}/state", api_put_link_state, WRITES, YAML, " link " },
	{ "PUT", "/v1/ports/{port}/state", api_put_port_state, WRITES, YAML, "" },
	{ "PUT", "/v1/subsystems/{subsystem}/state", api_put_subsystem_state, WRITES, YAML, "" },
	{ "PUT", "/v1/services/{service}/state", api_put_service_state, WRITES, YAML, "" },
	{ "GET", "/metrics", api_metrics, READS, NODE, "" },
	{ "GET", "/healthz", api_health, PUBLIC, NODE, "" },
	{ "GET", "/readyz", api_readiness, PUBLIC, NODE, "" },
	{ "GET", "/", api_console, PUBLIC, NODE, "" },
	{ "GET", "/console/{file}", api_console, PUBLIC, NODE, "" },
	{ 0 },
};
/* clang-format on */

static const struct api_route *const tables[] = {
	row_routes,	 import_routes,	     file_routes,   history_routes,
	schedule_routes, upkeep_routes,	     access_routes, version_routes,
	node_routes,	 acknowledge_routes, record_routes, measurement_routes
};

struct path_keys {
	char names[2][16];
	char values[2][512];
};

static bool path_matches(const char *pattern, const char *path, struct api_call *call,
			 struct path_keys *keys)
{
	for (call->key_count = 0; *pattern;) {
		size_t name_len = strcspn(pattern, "}");
		size_t len = strcspn(path, strcmp(pattern, "{path}") == 0 ? "" : "/");
		size_t at = call->key_count;

		if (*pattern != '{') {
			if (*pattern++ != *path++)
				return false;
			continue;
		}
		if (!len)
			return false;
		snprintf(keys->names[at], sizeof(*keys->names), "%.*s", (int)name_len - 1,
			 pattern + 1);
		snprintf(keys->values[at], sizeof(*keys->values), "%.*s", (int)len, path);
		call->keys[call->key_count++] =
			(struct named_value){ keys->names[at], keys->values[at] };
		pattern += name_len + 1;
		path += len;
	}
	return !*path;
}

static unsigned right_for(const struct api_route *route)
{
	if (route->need == ADMINISTERS)
		return MAY_ADMINISTER;
	if (route->need > READS)
		return route->subject == STORE ? MAY_PROVISION : MAY_OPERATE;
	return route->need == READS ? MAY_READ : 0;
}

static struct api_response refuse_role(const struct api_route *route,
				       const struct api_request *request)
{
	unsigned right = right_for(route);
	struct sentence why = { { 0 } };

	if (request->role && strcmp(request->role, "read-only") == 0)
		sentence_add(&why, "this token is read-only");
	else
		sentence_add(&why, "this needs the role %s",
			     user_role_names[right == MAY_PROVISION ? ROLE_PROVISIONER
					     : right == MAY_OPERATE ? ROLE_OPERATOR
								    : ROLE_ADMINISTRATOR]);
	api_note_refusal(request, "forbidden", why.text);
	return api_error(STATUS_FORBIDDEN, "%s", why.text);
}

static struct api_response call_within_budget(const struct api_route *route, struct api_call *call)
{
	struct budget budget = node_budget(call->request->node, route->subject == STORE);
	struct api_response response;

	budget_begin(&budget);
	response = route->handle(call);
	budget_end();
	return response;
}

static struct api_response call_route(const struct api_route *route, struct api_call *call)
{
	for (const struct evkeyval *pair = call->query.tqh_first; pair;
	     pair = pair->next.tqe_next) {
		struct sentence word = { { 0 } };

		sentence_add(&word, " %s ", pair->key);
		if (!strstr(route->parameters, word.text))
			return api_error(
				STATUS_INVALID, "unknown parameter \"%.60s\"; this route takes%s",
				pair->key, route->parameters[0] ? route->parameters : " none");
	}
	if (right_for(route) & ~call->request->rights)
		return refuse_role(route, call->request);
	if (route->need == WRITES_LOCALLY && !call->request->local && given_files_have_path(call))
		return api_error(
			STATUS_FORBIDDEN,
			"a path can be named only through the Unix socket; send the file to /v1/db/uploads");
	if ((route->subject == NODE && !call->request->node) ||
	    (route->subject == YAML && !call->request->config_path))
		return api_error(STATUS_NOT_FOUND, "no node is running");
	if (route->subject == STORE && !call->database)
		return api_error(
			STATUS_CONFLICT,
			"this node has no store: it reads database.load; set database.path in its place");
	return call->request->node ? call_within_budget(route, call) : route->handle(call);
}

static struct api_response dispatch(struct api_call *call, const char *path)
{
	struct sentence allowed = { { 0 } };
	struct path_keys keys;

	for (size_t table = 0; table < ARRAY_SIZE(tables); table++) {
		for (const struct api_route *route = tables[table]; route->method; route++) {
			if ((!call->request->rights && route->need != PUBLIC) ||
			    !path_matches(route->path, path, call, &keys))
				continue;
			if (strcmp(route->method, call->request->method) == 0)
				return call_route(route, call);
			sentence_add(&allowed, " %s", route->method);
		}
	}
	if (!call->request->rights && call->request->secret)
		api_note_refusal(call->request, "sign_in_refused",
				 "the token is unknown, or the session has ended");
	if (!call->request->rights)
		return api_error(
			STATUS_UNAUTHORISED,
			"this needs a valid token or session, as \"Authorization: Bearer TOKEN\"");
	if (allowed.text[0])
		return api_error(STATUS_BAD_METHOD, "this route takes%s", allowed.text);
	return api_error(STATUS_NOT_FOUND, "there is no route %.100s; try /v1/status", path);
}

enum lane api_lane(const struct api_request *request)
{
	static const char *const vital[] = { "/metrics", "/readyz", "/v1/alarms", "/v1/status" };
	struct sentence path = { { 0 } };

	sentence_add(&path, "%.*s", (int)strcspn(request->target, "?"), request->target);
	if (strcmp(path.text, "/healthz") == 0 || strcmp(path.text, "/") == 0 ||
	    strncmp(path.text, "/console/", strlen("/console/")) == 0)
		return LANE_INSTANT;
	for (size_t i = 0; i < ARRAY_SIZE(vital); i++)
		if (strcmp(path.text, vital[i]) == 0)
			return LANE_VITAL;
	if (!request->rights || strcmp(path.text, "/v1/session") == 0)
		return LANE_SIGN_IN;
	if (strcmp(request->method, "GET") == 0 || strcmp(path.text, "/v1/explain") == 0)
		return LANE_READS;
	return strncmp(path.text, "/v1/db/", strlen("/v1/db/")) == 0 ? LANE_PROVISIONING
								     : LANE_OPERATION;
}

struct api_response api_handle(struct database *database, const struct api_request *request)
{
	struct api_call call = { .database = database, .request = request };
	char *target = must_copy_text(request->target);
	char *query = target + strcspn(target, "?");
	struct api_response response;
	size_t len;
	char *path;

	if (*query)
		*query++ = '\0';
	path = must_succeed(evhttp_uridecode(target, false, &len));
	if (evhttp_parse_query_str(query, &call.query) == 0 && len == strlen(path))
		response = dispatch(&call, path);
	else
		response = api_error(STATUS_INVALID,
				     "the query must be NAME=VALUE pairs, and the path text");
	evhttp_clear_headers(&call.query);
	free(path);
	free(target);
	return response;
}
