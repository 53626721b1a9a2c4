#include "control/notify/syslog.h"

#include "control/notify/syslog_channel.h"
#include "control/notify/syslog_message.h"
#include "control/support/json.h"
#include "dataplane/support/clock.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define MOST_IN_A_ROUND 200
/* UDP has no flow control, and a burst would overrun the server's socket. */
#define DATAGRAMS_IN_A_ROUND 20
#define DATAGRAM_PAUSE_SECONDS 0.01

struct server {
	struct sentence name;
	uint32_t facility;
	enum log_level least;
	bool alarms_only;
	uint32_t room;

	/* The courier's. */
	struct channel channel;
	double rests_until;

	/* With the lock. It outlasts a reload. */
	struct backlog {
		json_t *notes;
		uint64_t numbered; /* all that have ever been among the notes */
		uint64_t sent;
		uint64_t lost;
		bool has_overflowed; /* since it was last empty */
		struct sentence trouble;
		struct parcel
			parcel; /* the courier's: the note that it took last, until that is sent */
	} backlog;
};

struct syslog_plan {
	char *node;
	LIST(struct server) servers;
};

static void do_round(struct awaited *awaited);

static struct courier courier = COURIER(do_round);
/* It is taken under the log's lock, and never held over a system call. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* It is replaced with both that and the courier's lock held. */
static struct syslog_plan in_force;

static void free_servers(struct syslog_plan *plan)
{
	LIST_EACH(server, plan->servers) {
		channel_free(&server->channel);
		json_decref(server->backlog.notes);
		free(server->backlog.parcel.text.data);
	}
	free(plan->servers.items);
	free(plan->node);
}

void syslog_plan_free(struct syslog_plan *plan)
{
	if (plan)
		free_servers(plan);
	free(plan);
}

struct syslog_plan *syslog_prepare(const struct config *config, struct sentence *why)
{
	struct syslog_plan *plan = must_allocate(1, sizeof(*plan));
	bool well = true;

	plan->node = must_copy_text(config->node.name);
	LIST_EACH(given, config->management.syslog) {
		struct server server = { .facility = given->facility,
					 .least = given->severity,
					 .alarms_only = given->alarms_only,
					 .room = given->queue,
					 .backlog.notes = json_array() };

		sentence_add(&server.name, "%s %s", syslog_transport_names[given->transport],
			     ip_text(&given->address.address, given->address.port).text);
		well = channel_prepare(&server.channel, given, why);
		ARRAY_APPEND(plan->servers.items, plan->servers.count, server);
		if (!well)
			break;
	}
	if (well && (!plan->servers.count || courier_start(&courier, why)))
		return plan;
	syslog_plan_free(plan);
	return NULL;
}

/* A server that stays keeps its queue and, unless the terms of TLS have changed, its connection. */
static void inherit(struct server *heir, struct server *old)
{
	struct server fresh = *heir;

	heir->backlog = old->backlog;
	old->backlog = fresh.backlog;
	if (channel_equal(&heir->channel, &old->channel)) {
		heir->channel = old->channel;
		old->channel = fresh.channel;
	}
}

void syslog_adopt(struct syslog_plan *plan)
{
	struct syslog_plan old;

	pthread_mutex_lock(&courier.working);
	pthread_mutex_lock(&lock);
	old = in_force;
	in_force = *plan;
	LIST_EACH(heir, in_force.servers)
		LIST_EACH(server, old.servers)
			if (strcmp(heir->name.text, server->name.text) == 0)
				inherit(heir, server);
	pthread_mutex_unlock(&lock);
	pthread_mutex_unlock(&courier.working);
	courier_wake(&courier);
	free_servers(&old);
	free(plan);
}

static void enqueue(struct server *server, json_t *note)
{
	struct backlog *backlog = &server->backlog;

	json_array_append(backlog->notes, note);
	backlog->numbered++;
	while (json_array_size(backlog->notes) > server->room) {
		json_array_remove(backlog->notes, 0);
		backlog->lost++;
		backlog->has_overflowed = true;
	}
}

/* Takes over the note, and queues it for the servers that want its level. */
static void distribute(json_t *note, enum log_level level, bool is_alarm)
{
	pthread_mutex_lock(&lock);
	LIST_EACH(server, in_force.servers)
		if (note && level <= server->least && (is_alarm || !server->alarms_only))
			enqueue(server, note);
	pthread_mutex_unlock(&lock);
	json_decref(note);
	courier_wake(&courier);
}

/* The log's lines about alarms leave out some, so the alarms come by their own way. */
void syslog_tell_line(enum log_level level, json_t *entry)
{
	if (!json_object_get(entry, "alarm"))
		distribute(syslog_note_of_line(level, entry), level, false);
}

void syslog_tell_alarm(enum alarm_change change, json_t *alarm)
{
	if (change != ALARM_DETAILED)
		distribute(syslog_note_of_alarm(change, alarm), syslog_level_of(alarm), true);
}

/* False if there is nothing to send. */
static bool take_next(struct server *server)
{
	struct syslog_header header = { in_force.node, server->facility, 0 };
	struct backlog *backlog = &server->backlog;
	json_t *note;

	if (backlog->parcel.text.data)
		return true;
	pthread_mutex_lock(&lock);
	header.number = backlog->numbered - json_array_size(backlog->notes) + 1;
	note = json_incref(json_array_get(backlog->notes, 0));
	json_array_remove(backlog->notes, 0);
	backlog->has_overflowed &= note != NULL;
	pthread_mutex_unlock(&lock);
	if (!note)
		return false;
	backlog->parcel = channel_wrap(&server->channel, syslog_message(note, header));
	json_decref(note);
	return true;
}

/* False if there is no more to send, or the channel takes no more. */
static bool send_next(struct server *server)
{
	struct backlog *backlog = &server->backlog;
	enum parcel_result result =
		take_next(server) ? channel_send(&server->channel, &backlog->parcel) : PARCEL_WAITS;

	if (result == PARCEL_WAITS)
		return false;
	free(backlog->parcel.text.data);
	backlog->parcel = (struct parcel){ 0 };
	pthread_mutex_lock(&lock);
	backlog->sent += result == PARCEL_SENT;
	backlog->lost += result == PARCEL_LOST;
	pthread_mutex_unlock(&lock);
	return true;
}

static void serve(struct server *server, struct awaited *awaited)
{
	bool is_paced = server->channel.transport == SYSLOG_UDP;
	unsigned left = is_paced ? DATAGRAMS_IN_A_ROUND : MOST_IN_A_ROUND;

	if (!channel_tend(&server->channel)) {
		/* The next connection gets the whole of a message that was cut off. */
		server->backlog.parcel.written = 0;
	} else if (clock_seconds() < server->rests_until) {
		await_time(awaited, server->rests_until);
	} else {
		while (left && send_next(server))
			left--;
		if (!left) {
			server->rests_until =
				clock_seconds() + (is_paced ? DATAGRAM_PAUSE_SECONDS : 0);
			await_time(awaited, server->rests_until);
		}
	}
	channel_await(&server->channel, awaited);
	pthread_mutex_lock(&lock);
	server->backlog.trouble = server->channel.trouble;
	pthread_mutex_unlock(&lock);
}

static void do_round(struct awaited *awaited)
{
	LIST_EACH(server, in_force.servers)
		serve(server, awaited);
}

void syslog_stop(void)
{
	courier_stop(&courier);
	LIST_EACH(server, in_force.servers) {
		unsigned left = server->channel.state == CHANNEL_OPEN ? MOST_IN_A_ROUND : 0;

		while (left && send_next(server))
			left--;
	}
	syslog_adopt(must_allocate(1, sizeof(struct syslog_plan)));
}

void syslog_report(json_t *destinations)
{
	pthread_mutex_lock(&lock);
	LIST_EACH(server, in_force.servers) {
		const struct backlog *backlog = &server->backlog;
		const char *trouble = backlog->trouble.text[0]	? backlog->trouble.text
				      : backlog->has_overflowed ? "it does not read fast enough"
								: NULL;

		json_array_append_new(
			destinations,
			json_pack("{ss ss sI sI sI ss*}", "protocol", "syslog", "destination",
				  server->name.text, "sent", (json_int_t)backlog->sent, "lost",
				  (json_int_t)backlog->lost, "queued",
				  (json_int_t)(backlog->numbered - backlog->sent - backlog->lost),
				  "trouble", trouble));
	}
	pthread_mutex_unlock(&lock);
}
