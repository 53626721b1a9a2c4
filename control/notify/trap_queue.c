#include "control/notify/trap_queue.h"

#include "control/support/json.h"
#include "dataplane/support/clock.h"

#include <pthread.h>

/* Beside one for each alarm that stands. */
#define MOST_QUEUED 10000

static struct {
	pthread_mutex_t lock;
	json_t *standing; /* by name and object. An entry is replaced and never changed. */
	json_t *counts;	  /* by severity */
	json_t *traps;
	double opened_at;
	uint64_t alarms_raised;
	uint64_t sequence;
	uint64_t changes;
	uint64_t dropped;
	bool is_wanted;
	bool owes_standing;
} book = { .lock = PTHREAD_MUTEX_INITIALIZER };

void trap_queue_open(void)
{
	book.standing = json_object();
	book.counts = json_object();
	book.traps = json_array();
	book.opened_at = clock_seconds();
}

void trap_queue_close(void)
{
	json_decref(book.standing);
	json_decref(book.counts);
	json_decref(book.traps);
	book.standing = book.counts = book.traps = NULL;
}

void trap_queue_want(bool is_wanted)
{
	pthread_mutex_lock(&book.lock);
	book.is_wanted = is_wanted;
	if (!is_wanted)
		json_array_clear(book.traps);
	pthread_mutex_unlock(&book.lock);
}

/* In hundredths of a second. */
static json_int_t uptime(void)
{
	return (json_int_t)((clock_seconds() - book.opened_at) * 100);
}

static void enqueue(enum trap_kind kind, json_t *alarm)
{
	if (!book.is_wanted)
		return;
	book.changes++;
	json_array_append_new(book.traps,
			      json_pack("{si sI sI sI sO* so*}", "kind", kind, "sequence",
					(json_int_t)++book.sequence, "time", (json_int_t)time(NULL),
					"uptime", uptime(), "alarm", alarm, "counts",
					alarm ? NULL : json_copy(book.counts)));
	while (json_array_size(book.traps) > MOST_QUEUED + json_object_size(book.standing)) {
		json_array_remove(book.traps, 0);
		book.dropped++;
		book.owes_standing = true;
	}
}

void trap_queue_alarm(enum alarm_change change, json_t *alarm)
{
	static const enum trap_kind kinds[] = { [ALARM_RAISED] = TRAP_RAISED,
						[ALARM_CLEARED] = TRAP_CLEARED,
						[ALARM_ACKNOWLEDGED] = TRAP_ACKNOWLEDGED,
						[ALARM_UNACKNOWLEDGED] = TRAP_ACKNOWLEDGED };
	const char *severity = member_text(alarm, "severity");
	json_t *copy = json_deep_copy(alarm);
	struct sentence key = { { 0 } };
	json_t *known;

	sentence_add(&key, "%s %s", member_text(alarm, "name"), member_text(alarm, "object"));
	pthread_mutex_lock(&book.lock);
	known = json_object_get(book.standing, key.text);
	set_number(copy, "id",
		   known ? member_number(known, "id")
			 : (long long)(book.alarms_raised++ % UINT32_MAX + 1));
	set_number(book.counts, severity,
		   member_number(book.counts, severity) + !known - (change == ALARM_CLEARED));
	json_object_set_nocheck(book.standing, key.text, copy);
	if (change != ALARM_DETAILED)
		enqueue(kinds[change], copy);
	if (change == ALARM_CLEARED)
		json_object_del(book.standing, key.text);
	book.changes++;
	pthread_mutex_unlock(&book.lock);
	json_decref(copy);
}

void trap_queue_add(enum trap_kind kind)
{
	pthread_mutex_lock(&book.lock);
	enqueue(kind, NULL);
	pthread_mutex_unlock(&book.lock);
}

void trap_queue_ask_standing(void)
{
	pthread_mutex_lock(&book.lock);
	book.owes_standing = true;
	pthread_mutex_unlock(&book.lock);
}

json_t *trap_queue_take(void)
{
	const char *key;
	json_t *alarm;
	json_t *trap;

	pthread_mutex_lock(&book.lock);
	if (book.owes_standing && !json_array_size(book.traps)) {
		book.owes_standing = false;
		json_object_foreach(book.standing, key, alarm)
			enqueue(TRAP_STANDING, alarm);
		enqueue(TRAP_STANDING_END, NULL);
	}
	trap = json_incref(json_array_get(book.traps, 0));
	json_array_remove(book.traps, 0);
	pthread_mutex_unlock(&book.lock);
	return trap;
}

json_t *trap_queue_state(void)
{
	json_t *alarms = json_array();
	const char *key;
	json_t *alarm;
	json_t *state;

	pthread_mutex_lock(&book.lock);
	json_object_foreach(book.standing, key, alarm)
		json_array_append(alarms, alarm);
	state = json_pack("{sI sI sI so so}", "sequence", (json_int_t)book.sequence, "dropped",
			  (json_int_t)book.dropped, "uptime", uptime(), "counts",
			  json_copy(book.counts), "alarms", alarms);
	pthread_mutex_unlock(&book.lock);
	return state;
}

struct trap_totals trap_queue_totals(void)
{
	struct trap_totals totals;

	pthread_mutex_lock(&book.lock);
	totals = (struct trap_totals){ book.changes, json_array_size(book.traps), book.dropped };
	pthread_mutex_unlock(&book.lock);
	return totals;
}
