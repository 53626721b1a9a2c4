/* The routes by which an operator says that an alarm has been seen, or takes that back. */
#include "control/api/call.h"
#include "control/node/node.h"
#include "control/support/json.h"

#define NOTE_MAX 200
#define EVERY_NAME "all"

static bool check_fields(json_t *body, struct sentence *why)
{
	const char *key;
	json_t *value;

	json_object_foreach(body, key, value) {
		if (strcmp(key, "name") != 0 && strcmp(key, "object") != 0 &&
		    strcmp(key, "note") != 0)
			sentence_add(why, "\"%.60s\" is not one of name, object, note", key);
		else if (!json_is_string(value))
			sentence_add(why, "%s: it must be text", key);
		if (why->text[0])
			return false;
	}
	if (!member_text(body, "name")[0])
		sentence_add(why, "name: give an alarm's name, or \"" EVERY_NAME "\"");
	else if (strlen(member_text(body, "note")) > NOTE_MAX)
		sentence_add(why, "note: it is longer than %d bytes", NOTE_MAX);
	return !why->text[0];
}

static void note_in_logs(const struct api_request *request, json_t *body, const char *change)
{
	json_t *entry = audit_entry(time(NULL), request->who.text, change);
	struct sentence what = { { 0 } };

	sentence_add(&what, "%s%s%s%s%s", member_text(body, "name"),
		     member_text(body, "object")[0] ? " " : "", member_text(body, "object"),
		     member_text(body, "note")[0] ? ": " : "", member_text(body, "note"));
	make_printable(what.text);
	set_text(entry, "of", what.text);
	audit_log_add(request->node->audit_log, AUDIT_CHANGES, entry);
	log_line("%s by %s: alarm %s", change, request->who.text, what.text);
}

static struct api_response mark_alarms(struct api_call *call, json_t *body, bool seen)
{
	const char *name = member_text(body, "name");
	struct alarm_choice choice = { strcmp(name, EVERY_NAME) == 0 ? NULL : name,
				       json_string_value(json_object_get(body, "object")) };
	json_t *mark = json_pack("{ss so sO*}", "by", call->request->who.text, "at",
				 json_time(time(NULL)), "note", json_object_get(body, "note"));
	struct node *node = call->request->node;
	json_t *alarms;

	pthread_mutex_lock(&node->lock);
	alarms = alarms_acknowledge(&node->alarms, choice, seen ? mark : NULL);
	pthread_mutex_unlock(&node->lock);
	json_decref(mark);
	if (!json_array_size(alarms)) {
		json_decref(alarms);
		return api_error(STATUS_NOT_FOUND, "no such alarm stands; see `sigport alarms`");
	}
	note_in_logs(call->request, body, seen ? "acknowledged" : "unacknowledged");
	return api_json(json_pack("{so}", "active", alarms));
}

static struct api_response answer(struct api_call *call, bool seen)
{
	struct sentence why = { { 0 } };
	json_t *body = body_object(call, &why);
	struct api_response response = body && check_fields(body, &why)
					       ? mark_alarms(call, body, seen)
					       : api_refusal(DB_INVALID, &why);

	json_decref(body);
	return response;
}

static struct api_response api_acknowledge(struct api_call *call)
{
	return answer(call, true);
}

static struct api_response api_unacknowledge(struct api_call *call)
{
	return answer(call, false);
}

const struct api_route acknowledge_routes[] = {
	{ "POST", "/v1/alarms/acknowledge", api_acknowledge, WRITES, NODE, "" },
	{ "POST", "/v1/alarms/unacknowledge", api_unacknowledge, WRITES, NODE, "" },
	{ 0 },
};
