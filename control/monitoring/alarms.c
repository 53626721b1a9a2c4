#include "control/monitoring/alarms.h"

#include "control/support/json.h"
#include "control/support/log.h"

#define MOST_LOGGED 20

const char *const alarm_change_names[] = { "raised", "cleared", "acknowledged", "unacknowledged",
					   "detailed" };

json_t *alarm_add(json_t *found, const struct alarm_kind *kind, const char *format, ...)
{
	struct sentence object = { { 0 } };
	struct sentence key = { { 0 } };
	va_list arguments;

	va_start(arguments, format);
	sentence_add_list(&object, format, arguments);
	va_end(arguments);
	make_printable(object.text);
	sentence_add(&key, "%s %s", kind->name, object.text);
	json_object_set_new(found, key.text,
			    json_pack("{ss ss ss ss}", "name", kind->name, "severity",
				      kind->severity, "object", object.text, "text", kind->text));
	return json_object_get(found, key.text);
}

static void tell_follower(const struct alarms *alarms, enum alarm_change change, json_t *alarm)
{
	if (alarms->follower)
		alarms->follower(change, alarm);
}

static void carry_over(const struct alarms *alarms, json_t *before, json_t *now)
{
	json_object_update_missing(now, before);
	if (strcmp(member_text(before, "detail"), member_text(now, "detail")) != 0)
		tell_follower(alarms, ALARM_DETAILED, now);
}

/* The database logs its own, with the details. */
static void announce(json_t *alarm, const char *change, unsigned *count)
{
	if (strcmp(member_text(alarm, "object"), "database") == 0 || ++*count > MOST_LOGGED)
		return;
	log_with(json_pack("{sO sO sO ss}", "alarm", json_object_get(alarm, "name"), "severity",
			   json_object_get(alarm, "severity"), "object",
			   json_object_get(alarm, "object"), "change", change),
		 "alarm %s %s: %s", member_text(alarm, "name"), change,
		 member_text(alarm, "object"));
}

void alarms_follow(struct alarms *alarms, json_t *found)
{
	unsigned changes = 0;
	const char *key;
	json_t *alarm;

	if (!alarms->cleared)
		alarms->cleared = json_array();
	json_object_foreach(alarms->active, key, alarm) {
		if (json_object_get(found, key)) {
			carry_over(alarms, alarm, json_object_get(found, key));
			continue;
		}
		json_object_set_new(alarm, "cleared", json_time(time(NULL)));
		append_bounded(alarms->cleared, json_incref(alarm), ALARM_HISTORY);
		announce(alarm, "cleared", &changes);
		tell_follower(alarms, ALARM_CLEARED, alarm);
	}
	json_object_foreach(found, key, alarm) {
		if (json_object_get(alarm, "raised"))
			continue;
		json_object_set_new(alarm, "raised", json_time(time(NULL)));
		announce(alarm, "raised", &changes);
		tell_follower(alarms, ALARM_RAISED, alarm);
	}
	if (changes > MOST_LOGGED)
		log_line("%u more alarms were raised or cleared", changes - MOST_LOGGED);
	json_decref(alarms->active);
	alarms->active = found;
}

static bool is_chosen(json_t *alarm, struct alarm_choice choice)
{
	return (!choice.name || strcmp(member_text(alarm, "name"), choice.name) == 0) &&
	       (!choice.object || strcmp(member_text(alarm, "object"), choice.object) == 0);
}

json_t *alarms_acknowledge(struct alarms *alarms, struct alarm_choice choice, json_t *mark)
{
	json_t *chosen = json_array();
	const char *key;
	json_t *alarm;

	json_object_foreach(alarms->active, key, alarm) {
		if (!is_chosen(alarm, choice))
			continue;
		if (mark)
			json_object_set_new(alarm, "acknowledged", json_deep_copy(mark));
		else
			json_object_del(alarm, "acknowledged");
		tell_follower(alarms, mark ? ALARM_ACKNOWLEDGED : ALARM_UNACKNOWLEDGED, alarm);
		json_array_append_new(chosen, json_deep_copy(alarm));
	}
	return chosen;
}

json_t *alarms_report(const struct alarms *alarms)
{
	static const char *const severities[] = { CRITICAL, MAJOR, MINOR };
	json_t *active = json_array();
	const char *key;
	json_t *alarm;

	for (size_t i = 0; i < ARRAY_SIZE(severities); i++)
		json_object_foreach(alarms->active, key, alarm)
			if (strcmp(member_text(alarm, "severity"), severities[i]) == 0)
				json_array_append_new(active, json_deep_copy(alarm));
	return json_pack("{so so}", "active", active, "cleared",
			 alarms->cleared ? json_deep_copy(alarms->cleared) : json_array());
}

void alarms_free(struct alarms *alarms)
{
	json_decref(alarms->active);
	json_decref(alarms->cleared);
}
