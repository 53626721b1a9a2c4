#include "control/notify/snmp.h"

#include "control/notify/courier.h"
#include "control/notify/snmp_agent.h"
#include "control/notify/trap_queue.h"
#include "control/support/json.h"
#include "dataplane/support/clock.h"
#include "lookup/memory.h"

#include <errno.h>
#include <net-snmp/library/large_fd_set.h>

/* UDP has no flow control, and a burst would overrun the manager's socket. */
#define TRAPS_IN_A_ROUND 5
#define TRAP_PAUSE_SECONDS 0.01
#define FAREWELL_SECONDS 0.1
#define SURVEY_SECONDS 1
/* Past this, the links and counters are left out rather than shown as they once were. */
#define STALE_SECONDS 10

struct manager {
	struct ip_endpoint address;
	struct principal as;
	void *session;
	struct tally { /* with the lock */
		uint64_t sent;
		uint64_t lost;
		uint64_t dropped_before; /* by the queue, before this manager came */
		int error;		 /* of the last trap */
	} tally;
};

struct snmp_plan {
	char *node;
	char *folder;
	struct engine_id engine_id;
	uint32_t heartbeat_seconds;
	principal_list principals;
	LIST(struct manager) managers;
	struct ip_endpoint listen;
	void *listener; /* NULL in a plan that keeps the one in force */
};

static void do_round(struct awaited *awaited);

/* Whoever calls Net-SNMP holds the courier's lock. */
static struct courier courier = COURIER(do_round);
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* It is replaced with both locks held. */
static struct snmp_plan in_force;
static uint64_t answered;
static uint64_t refused;

/* The courier's. */
static struct {
	struct surveyor surveyor;
	json_t *survey;
	double surveyed_at;
	double survey_due;
	struct mib mib;
	uint64_t changes_in_mib;
	double heartbeat_at;
	double rests_until;
} desk;

static void refresh_mib(void)
{
	uint64_t changes = trap_queue_totals().changes;
	double now = clock_seconds();
	json_t *state;

	if (now < desk.survey_due && changes == desk.changes_in_mib)
		return;
	state = desk.surveyor.survey(desk.surveyor.context);
	if (state || now > desk.surveyed_at + STALE_SECONDS) {
		json_decref(desk.survey);
		desk.survey = state;
		desk.surveyed_at = now;
	}
	state = trap_queue_state();
	mib_free(&desk.mib);
	mib_of_node(&desk.mib, state, desk.survey, in_force.node);
	json_decref(state);
	desk.changes_in_mib = changes;
	desk.survey_due = clock_seconds() + SURVEY_SECONDS;
}

static int on_request(int operation, netsnmp_session *session, int id, netsnmp_pdu *request,
		      void *unused)
{
	const struct principal *sender;

	(void)session;
	(void)id;
	(void)unused;
	if (operation != NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE)
		return 1;
	sender = agent_identify(&in_force.principals, request);
	__atomic_add_fetch(sender ? &answered : &refused, 1, __ATOMIC_RELAXED);
	if (!sender)
		return 1;
	refresh_mib();
	if (agent_answer(in_force.listener, request, sender, &desk.mib))
		trap_queue_ask_standing();
	return 1;
}

/* Those that Net-SNMP has turned away by itself. */
static unsigned count_bad_requests(void)
{
	return snmp_get_statistic(STAT_USMSTATSUNKNOWNUSERNAMES) +
	       snmp_get_statistic(STAT_USMSTATSWRONGDIGESTS) +
	       snmp_get_statistic(STAT_USMSTATSUNSUPPORTEDSECLEVELS) +
	       snmp_get_statistic(STAT_USMSTATSDECRYPTIONERRORS) +
	       snmp_get_statistic(STAT_SNMPINASNPARSEERRS) +
	       snmp_get_statistic(STAT_SNMPINBADVERSIONS);
}

static void take_request(struct awaited *awaited)
{
	int fd = snmp_sess_transport(in_force.listener)->sock;
	unsigned bad = count_bad_requests();
	netsnmp_large_fd_set readable;

	await_socket(awaited, fd, POLLIN);
	if (poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, 0) < 1)
		return;
	netsnmp_large_fd_set_init(&readable, fd + 1);
	NETSNMP_LARGE_FD_ZERO(&readable);
	NETSNMP_LARGE_FD_SET(fd, &readable);
	snmp_sess_read2(in_force.listener, &readable);
	netsnmp_large_fd_set_cleanup(&readable);
	__atomic_add_fetch(&refused, count_bad_requests() != bad, __ATOMIC_RELAXED);
}

static void sign_as(netsnmp_pdu *pdu, const struct principal *sender)
{
	const struct engine_id *engine = &in_force.engine_id;

	if (!sender->user.text[0]) {
		pdu->version = SNMP_VERSION_2c;
		pdu->community = (u_char *)must_copy_text(sender->community.text);
		pdu->community_len = strlen(sender->community.text);
		return;
	}
	pdu->version = SNMP_VERSION_3;
	pdu->securityModel = SNMP_SEC_MODEL_USM;
	pdu->securityLevel = sender->security_level;
	pdu->securityName = must_copy_text(sender->user.text);
	pdu->securityNameLen = strlen(sender->user.text);
	pdu->securityEngineID = must_copy(engine->bytes, engine->len);
	pdu->contextEngineID = must_copy(engine->bytes, engine->len);
	pdu->securityEngineIDLen = pdu->contextEngineIDLen = engine->len;
	pdu->contextName = must_copy_text("");
}

static void send_trap(struct manager *manager, const struct mib *trap)
{
	netsnmp_pdu *pdu = must_succeed(snmp_pdu_create(SNMP_MSG_TRAP2));
	bool is_whole = true;
	int error = 0;

	sign_as(pdu, &manager->as);
	LIST_EACH(object, trap->objects)
		is_whole &= mib_add_to(pdu, object);
	errno = 0;
	if (!is_whole || !snmp_sess_send(manager->session, pdu)) {
		error = errno ? errno : EPROTO;
		snmp_free_pdu(pdu);
	}
	pthread_mutex_lock(&lock);
	manager->tally.sent += !error;
	manager->tally.lost += !!error;
	manager->tally.error = error;
	pthread_mutex_unlock(&lock);
}

/* False if none waits. */
static bool send_next_trap(void)
{
	json_t *trap = trap_queue_take();
	struct mib objects = { 0 };

	if (!trap)
		return false;
	mib_of_trap(&objects, trap, in_force.node);
	LIST_EACH(manager, in_force.managers)
		send_trap(manager, &objects);
	mib_free(&objects);
	json_decref(trap);
	return true;
}

static void do_round(struct awaited *awaited)
{
	unsigned left = TRAPS_IN_A_ROUND;

	if (in_force.listener)
		take_request(awaited);
	if (!in_force.managers.count)
		return;
	if (in_force.heartbeat_seconds) {
		if (clock_seconds() >= desk.heartbeat_at + in_force.heartbeat_seconds) {
			desk.heartbeat_at = clock_seconds();
			trap_queue_add(TRAP_HEARTBEAT);
		}
		await_time(awaited, desk.heartbeat_at + in_force.heartbeat_seconds);
	}
	if (clock_seconds() >= desk.rests_until) {
		while (left && send_next_trap())
			left--;
		if (left)
			return;
		desk.rests_until = clock_seconds() + TRAP_PAUSE_SECONDS;
	}
	await_time(awaited, desk.rests_until);
}

/* With the courier's lock. */
static void free_parts(struct snmp_plan *plan)
{
	LIST_EACH(manager, plan->managers)
		snmp_sess_close(manager->session);
	if (plan->listener)
		snmp_sess_close(plan->listener);
	principals_free(&plan->principals);
	free(plan->managers.items);
	free(plan->node);
	free(plan->folder);
}

void snmp_plan_free(struct snmp_plan *plan)
{
	if (!plan)
		return;
	pthread_mutex_lock(&courier.working);
	free_parts(plan);
	pthread_mutex_unlock(&courier.working);
	free(plan);
}

static bool add_manager(struct snmp_plan *plan, const struct trap_config *config,
			struct sentence *why)
{
	struct manager manager = { .address = config->address };

	if (!community_read(&manager.as.community, &config->community, config->community_file, why))
		return false;
	LIST_EACH(user, plan->principals)
		if (config->user && strcmp(user->user.text, config->user) == 0)
			manager.as = (struct principal){ .user = user->user,
							 .security_level = user->security_level };
	manager.session = snmp_engine_session(&config->address, NULL, why);
	if (manager.session)
		ARRAY_APPEND(plan->managers.items, plan->managers.count, manager);
	return manager.session;
}

static bool open_parts(struct snmp_plan *plan, const struct snmp_config *config,
		       struct sentence *why)
{
	snmp_engine_open();
	if (!principals_read(&plan->principals, config, why))
		return false;
	LIST_EACH(trap, config->traps)
		if (!add_manager(plan, trap, why))
			return false;
	if (config->listen.port && !same_endpoint(&config->listen, &in_force.listen) &&
	    !(plan->listener = snmp_engine_session(&config->listen, on_request, why)))
		return false;
	return courier_start(&courier, why);
}

struct snmp_plan *snmp_prepare(const struct config *config, struct sentence *why)
{
	const struct snmp_config *snmp = &config->management.snmp;
	struct snmp_plan *plan = must_allocate(1, sizeof(*plan));
	bool well;

	*plan = (struct snmp_plan){ must_copy_text(config->node.name),
				    must_copy_text(config->management.history), snmp->engine_id,
				    snmp->heartbeat_seconds, .listen = snmp->listen };
	if (!snmp->traps.count && !snmp->listen.port)
		return plan;
	pthread_mutex_lock(&courier.working);
	well = open_parts(plan, snmp, why);
	pthread_mutex_unlock(&courier.working);
	if (well)
		return plan;
	snmp_plan_free(plan);
	return NULL;
}

/* True if a manager is new. */
static bool inherit(struct snmp_plan *heir, struct snmp_plan *old, uint64_t dropped)
{
	size_t known = 0;

	if (!heir->listener && heir->listen.port) {
		heir->listener = old->listener;
		old->listener = NULL;
	}
	LIST_EACH(manager, heir->managers) {
		manager->tally.dropped_before = dropped;
		LIST_EACH(before, old->managers)
			if (same_endpoint(&manager->address, &before->address)) {
				manager->tally = before->tally;
				known++;
			}
	}
	return known < heir->managers.count;
}

void snmp_adopt(struct snmp_plan *plan)
{
	uint64_t dropped = trap_queue_totals().dropped;
	struct snmp_plan old;
	bool has_newcomer;

	pthread_mutex_lock(&courier.working);
	snmp_engine_become(&plan->engine_id, &plan->principals, plan->folder);
	pthread_mutex_lock(&lock);
	old = in_force;
	in_force = *plan;
	has_newcomer = inherit(&in_force, &old, dropped);
	pthread_mutex_unlock(&lock);
	trap_queue_want(in_force.managers.count);
	if (!old.node)
		trap_queue_add(TRAP_COLD_START);
	else if (has_newcomer)
		trap_queue_ask_standing();
	desk.survey_due = 0;
	free_parts(&old);
	pthread_mutex_unlock(&courier.working);
	courier_wake(&courier);
	free(plan);
}

void snmp_start(struct surveyor surveyor)
{
	desk.surveyor = surveyor;
	desk.heartbeat_at = clock_seconds();
	trap_queue_open();
}

void snmp_stop(void)
{
	double end;

	courier_stop(&courier);
	trap_queue_add(TRAP_STOPPING);
	for (end = clock_seconds() + FAREWELL_SECONDS; send_next_trap() && clock_seconds() < end;)
		;
	free_parts(&in_force);
	in_force = (struct snmp_plan){ 0 };
	snmp_engine_close();
	trap_queue_close();
	mib_free(&desk.mib);
	json_decref(desk.survey);
}

void snmp_tell_alarm(enum alarm_change change, json_t *alarm)
{
	trap_queue_alarm(change, alarm);
	courier_wake(&courier);
}

json_t *snmp_report(json_t *destinations)
{
	struct trap_totals totals = trap_queue_totals();
	json_t *requests = json_object();

	pthread_mutex_lock(&lock);
	LIST_EACH(manager, in_force.managers) {
		const struct tally *tally = &manager->tally;

		json_array_append_new(
			destinations,
			json_pack("{ss ss sI sI sI ss*}", "protocol", "snmp", "destination",
				  ip_text(&manager->address.address, manager->address.port).text,
				  "sent", (json_int_t)tally->sent, "lost",
				  (json_int_t)(tally->lost + totals.dropped -
					       MIN_OF(tally->dropped_before, totals.dropped)),
				  "queued", (json_int_t)totals.queued, "trouble",
				  tally->error ? strerror(tally->error) : NULL));
	}
	if (in_force.listen.port) {
		set_number(requests, "answered",
			   (long long)__atomic_load_n(&answered, __ATOMIC_RELAXED));
		set_number(requests, "refused",
			   (long long)__atomic_load_n(&refused, __ATOMIC_RELAXED));
	}
	pthread_mutex_unlock(&lock);
	return requests;
}
