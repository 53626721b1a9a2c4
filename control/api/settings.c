/* The routes that change the configuration. Each edits a file, which is then loaded as any other.
 */
#include "config/yaml/words.h"
#include "control/api/call.h"
#include "control/diagnosis/describe.h"
#include "control/node/node.h"
#include "control/node/reload.h"
#include "control/node/tables.h"
#include "control/settings/document.h"
#include "control/settings/values.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "lookup/memory.h"

#include <event2/http.h>
#include <stdlib.h>

#define LONGEST_CONFIRM 86400
#define LONGEST_STATE 100

/* `value` is the request's body, or NULL if it has none. */
typedef enum document_result editor(struct api_call *call, struct document *document,
				    json_t *value);

static struct api_response refusal(enum document_result result, const struct document *document)
{
	static const enum http_status statuses[] = { [DOCUMENT_INVALID] = STATUS_INVALID,
						     [DOCUMENT_NOT_FOUND] = STATUS_NOT_FOUND,
						     [DOCUMENT_FORBIDDEN] = STATUS_FORBIDDEN,
						     [DOCUMENT_UNFIT] = STATUS_CONFLICT };

	return budget_is_spent() ? api_over_budget()
				 : api_error(statuses[result], "%s", document->why.text);
}

bool query_confirm(const struct api_call *call, struct reload *reload, struct sentence *why)
{
	const char *text = evhttp_find_header(&call->query, "confirm");
	char *unit = NULL;
	long count = text ? strtol(text, &unit, 10) : 0;
	long scale = !text || !*unit || strcmp(unit, "s") == 0 ? 1
		     : strcmp(unit, "m") == 0		       ? 60
		     : strcmp(unit, "h") == 0		       ? 3600
							       : 0;

	if (text && (count < 1 || !scale || count > LONGEST_CONFIRM / scale))
		sentence_add(
			why,
			"confirm: \"%.60s\" is not a time of up to a day, such as 90s, 5m or 1h",
			text);
	else if (text && !call->request->node)
		sentence_add(why, "confirm: no node is running that could roll the change back");
	else
		reload->confirm_seconds = (uint32_t)(count * scale);
	return !why->text[0];
}

struct api_response api_reloaded(const struct api_call *call, bool done, bool dry_run,
				 struct problems *problems)
{
	const struct node *node = dry_run ? NULL : call->request->node;
	struct api_response response =
		done ? api_json(json_pack("{sb sb}", "in_force", node != NULL, "dry_run", dry_run))
		     : api_error(budget_is_spent() ? STATUS_FULL : STATUS_INVALID,
				 "the configuration is refused; nothing was changed");

	if (done && node && node->reloads.falls_back_to)
		json_object_set_new(response.json, "confirm_by",
				    json_time(node->reloads.confirm_by));
	json_object_set_new(response.json, "problems", describe_problems(problems));
	problems_free(problems);
	return response;
}

/* With no node, or in a dry run, the texts are only checked. */
static bool check_and_write(const char *path, struct sources *sources, bool dry_run,
			    struct problems *problems)
{
	struct tables *tables = tables_load_anew(path, sources, problems);
	struct sentence why = { { 0 } };

	if (!tables)
		return false;
	tables_free(tables);
	if (!dry_run && !sources_write(sources, &why))
		problem_add(problems, SEVERITY_ERROR, (struct place){ .file = path }, "%s",
			    why.text);
	return !problems->errors;
}

static struct api_response load(struct api_call *call, const char *what, struct sources *sources,
				bool dry_run)
{
	const struct api_request *request = call->request;
	struct reload reload = { request->who.text, what, .sources = sources };
	struct sentence why = { { 0 } };
	struct problems problems = { 0 };
	bool done;

	if (!query_confirm(call, &reload, &why))
		return api_refusal(DB_INVALID, &why);
	done = request->node && !dry_run
		       ? node_reload(request->node, &reload, &problems)
		       : check_and_write(request->config_path, sources, dry_run, &problems);
	return api_reloaded(call, done, dry_run, &problems);
}

static struct sentence summary_of(const struct api_request *request)
{
	char *target = must_succeed(evhttp_uridecode(request->target, false, NULL));
	struct sentence summary = { { 0 } };

	sentence_add(&summary, "%s %s", request->method, target);
	free(target);
	return summary;
}

static struct api_response edit_file(struct api_call *call, editor *edit, json_t *value,
				     bool dry_run)
{
	const char *version = evhttp_find_header(&call->query, "if_version");
	struct api_response response;
	struct document document;
	enum document_result result = document_open(&document, call->request->config_path);

	if (!result && version && strcmp(version, document_version(&document).text) != 0) {
		sentence_add(&document.why, "the file has changed since version %.60s", version);
		result = DOCUMENT_UNFIT;
	}
	if (!result)
		result = edit(call, &document, value);
	if (!result)
		result = document_finish(&document);
	response = result ? refusal(result, &document)
			  : load(call, summary_of(call->request).text, &document.sources, dry_run);
	if (response.status == STATUS_OK)
		set_text(response.json, "version", document_version(&document).text);
	if (response.status == STATUS_OK && call->request->node && !dry_run)
		log_line("configuration changed by %s: %s %s", call->request->who.text,
			 call->request->method, call->request->target);
	document_close(&document);
	return response;
}

static json_t *body_value(const struct api_call *call, struct sentence *why)
{
	char *text = must_allocate(call->request->body.len + 1, 1);
	json_t *value =
		value_parse(memcpy(text, call->request->body.data, call->request->body.len), why);

	free(text);
	return value;
}

static struct api_response change(struct api_call *call, editor *edit)
{
	bool has_value = strcmp(call->request->method, "DELETE") != 0;
	struct node *node = call->request->node;
	struct sentence why = { { 0 } };
	struct api_response response;
	bool dry_run = false;
	json_t *value = NULL;

	if (!query_boolean(call, "dry_run", &dry_run, &why) ||
	    (has_value && !(value = body_value(call, &why))))
		return api_refusal(DB_INVALID, &why);
	if (node)
		pthread_mutex_lock(&node->changing);
	response = edit_file(call, edit, value, dry_run);
	if (node)
		pthread_mutex_unlock(&node->changing);
	json_decref(value);
	return response;
}

struct api_response api_reload(struct api_call *call)
{
	struct sources sources = { 0 };
	struct api_response response;

	pthread_mutex_lock(&call->request->node->changing);
	response = load(call, "reload", &sources, false);
	pthread_mutex_unlock(&call->request->node->changing);
	sources_free(&sources);
	return response;
}

struct api_response api_get_setting(struct api_call *call)
{
	struct api_response response = { STATUS_OK, .fd = -1, .content_type = "application/json",
					 .body = text_of("{\"value\": ") };
	struct sentence rest = { { 0 } };
	struct document document;
	enum document_result result = document_open(&document, call->request->config_path);

	if (!result)
		result = document_print(&document, call->keys[0].value, &response.body);
	sentence_add(&rest, ", \"version\": \"%s\"}\n", document_version(&document).text);
	text_add(&response.body, rest.text, strlen(rest.text));
	if (result || budget_is_spent()) {
		free(response.body.data);
		response = refusal(result, &document);
	}
	document_close(&document);
	return response;
}

static enum document_result edit_path(struct api_call *call, struct document *document,
				      json_t *value)
{
	enum edit edit = strcmp(call->request->method, "POST") == 0 ? EDIT_ADD : EDIT_SET;

	return document_edit(document, value ? edit : EDIT_DELETE, call->keys[0].value, value);
}

struct api_response api_change_setting(struct api_call *call)
{
	return change(call, edit_path);
}

static enum document_result edit_link(struct api_call *call, struct document *document,
				      json_t *state)
{
	const char *link = evhttp_find_header(&call->query, "link");
	struct sentence path = { { 0 } };

	sentence_add(&path, "linksets/%s/%s%s/status", call->keys[0].value, link ? "links/" : "",
		     link ? link : "");
	return document_edit(document, EDIT_SET, path.text, state);
}

static enum document_result edit_port(struct api_call *call, struct document *document,
				      json_t *state)
{
	struct sentence path = { { 0 } };

	sentence_add(&path, "dataplane/ports/name=%s/status", call->keys[0].value);
	return document_edit(document, EDIT_SET, path.text, state);
}

/* Sets `key` in the entries of a list whose service or SSN is the one that the request names. */
static enum document_result edit_entries(struct document *document, const char *list,
					 const char *key, const char *name, json_t *state)
{
	json_t *entries = NULL;
	enum document_result result = document_get(document, list, &entries);
	bool found = false;

	JSON_EACH(entry, entries) {
		struct sentence path = { { 0 } };
		long long ssn = member_number(entry, "ssn");

		sentence_add(&path, "%s/%zu/%s", list, entry_index, key);
		if (result || (strcmp(member_text(entry, "service"), name) != 0 &&
			       (!ssn || ssn != strtoll(name, NULL, 10))))
			continue;
		found = true;
		result = document_edit(document, EDIT_SET, path.text, state);
	}
	json_decref(entries);
	return result || found ? result : DOCUMENT_NOT_FOUND;
}

static enum document_result edit_subsystem(struct api_call *call, struct document *document,
					   json_t *state)
{
	enum document_result result =
		edit_entries(document, "subsystems", "status", call->keys[0].value, state);

	if (result == DOCUMENT_NOT_FOUND)
		sentence_add(&document->why, "no subsystem has the service or SSN \"%.60s\"",
			     call->keys[0].value);
	return result;
}

/* A service with no entry yet gets one for each of the node's domains. */
static enum document_result edit_service(struct api_call *call, struct document *document,
					 json_t *state)
{
	enum document_result result;
	json_t *domains = NULL;
	const char *domain;
	json_t *point_code;
	int64_t service;

	if (!word_choice(call->keys[0].value, service_names, &service, &document->why))
		return DOCUMENT_NOT_FOUND;
	if (service_is_subsystem((enum service_id)service))
		return edit_subsystem(call, document, state);
	result = edit_entries(document, "sccp_serv", "state", service_names[service], state);
	if (result != DOCUMENT_NOT_FOUND)
		return result;
	result = document_get(document, "node/point_codes", &domains);
	json_object_foreach(domains, domain, point_code) {
		json_t *entry =
			json_pack("{ss ss* sO}", "service", service_names[service], "domain",
				  json_object_size(domains) > 1 ? domain : NULL, "state", state);

		result = result ? result : document_edit(document, EDIT_ADD, "sccp_serv", entry);
		json_decref(entry);
	}
	json_decref(domains);
	return result;
}

/* What is wrong elsewhere in the file need not keep this change out of it. */
static bool write_link_state(struct api_call *call, json_t *state)
{
	struct document document;
	bool written = !document_open(&document, call->request->config_path) &&
		       !edit_link(call, &document, state) && !document_finish(&document) &&
		       sources_write(&document.sources, &document.why);

	document_close(&document);
	return written;
}

static void note_turned(struct api_call *call, bool offline)
{
	json_t *entry = audit_entry(time(NULL), call->request->who.text, "link");
	struct sentence what = summary_of(call->request);

	make_printable(what.text);
	json_object_update_new(entry,
			       json_pack("{ss ss ss}", "of", what.text, "before",
					 status_names[!offline], "after", status_names[offline]));
	audit_log_add(call->request->node->audit_log, AUDIT_CHANGES, entry);
	log_line("a link is %s for %s, without a reload: %s", status_names[offline],
		 call->request->who.text, what.text);
}

/* A link must be able to go even when the files cannot be loaded or written, or memory is short. */
static bool turn_link(struct api_call *call, json_t *state, struct problems *problems)
{
	struct node *node = call->request->node;
	struct sentence why = { { 0 } };
	int64_t link = -1;
	int64_t offline;

	if (!json_is_string(state) ||
	    !word_choice(json_string_value(state), status_names, &offline, &why) ||
	    !query_integer(call, "link", UINT8_MAX, &link, &why) ||
	    !node_turn_link(node, call->keys[0].value, link, offline))
		return false;
	note_turned(call, offline);
	problem_add(problems, SEVERITY_WARNING, (struct place){ .file = node->path },
		    write_link_state(call, state)
			    ? "it has this change, but its other changes cannot be loaded"
			    : "it does not have this change, so the next reload undoes it");
	return true;
}

struct api_response api_put_link_state(struct api_call *call)
{
	struct api_response response = change(call, edit_link);
	struct node *node = call->request->node;
	struct problems problems = { 0 };
	json_t *state;

	if (response.status == STATUS_OK || !node || call->request->body.len > LONGEST_STATE)
		return response;
	budget_renew();
	state = body_value(call, &(struct sentence){ "" });
	pthread_mutex_lock(&node->changing);
	if (turn_link(call, state, &problems)) {
		json_decref(response.json);
		response = api_reloaded(call, true, false, &problems);
	}
	pthread_mutex_unlock(&node->changing);
	json_decref(state);
	return response;
}

struct api_response api_put_port_state(struct api_call *call)
{
	return change(call, edit_port);
}

struct api_response api_put_subsystem_state(struct api_call *call)
{
	return change(call, edit_subsystem);
}

struct api_response api_put_service_state(struct api_call *call)
{
	return change(call, edit_service);
}
