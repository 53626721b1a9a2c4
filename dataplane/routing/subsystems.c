#include "dataplane/routing/subsystems.h"

#include "dataplane/routing/mtp_route.h"
#include "dataplane/routing/routing_key.h"
#include "dataplane/routing/sccp_reply.h"
#include "dataplane/routing/trouble.h"

#define ANSWER_INTERVAL MILLISECONDS(100)
#define TROUBLE_INTERVAL MILLISECONDS(100)
#define SCMG_MAX_MESSAGE 32

static void put_management(struct writer *out, struct point_code from, uint32_t to,
			   const struct scmg *scmg)
{
	struct sccp_address called =
		sccp_address_of_subsystem((struct point_code){ to, from.domain }, SSN_MANAGEMENT);
	struct sccp_address calling = sccp_address_of_subsystem(from, SSN_MANAGEMENT);
	uint8_t buffers[3][SCCP_ADDRESS_MAX];
	struct writer parts[] = { WRITER(buffers[0]), WRITER(buffers[1]), WRITER(buffers[2]) };

	sccp_address_put(&parts[SCCP_CALLED], &called, from.domain);
	sccp_address_put(&parts[SCCP_CALLING], &calling, from.domain);
	scmg_put(&parts[SCCP_DATA], scmg);
	sccp_put(out, &(struct sccp_fields){ .type = SCCP_UDT,
					     .parts = { written(&parts[0]), written(&parts[1]),
							written(&parts[2]) } });
}

static void report_subsystem(struct engine *engine, const struct message *message,
			     const struct scmg *scmg)
{
	report(engine->reporter,
	       &(struct worker_event){ .reason = scmg->type == SCMG_SSP ? REASON_SUBSYSTEM_DOWN
									: REASON_SUBSYSTEM_UP,
				       .where = message->ingress,
				       .about = scmg->point_code,
				       .has_about = true,
				       .detail_name = "SSN",
				       .detail = scmg->ssn });
}

/* Q.714 5.3.4.3: a test is answered only if the subsystem is in service. */
static struct verdict answer_test(struct engine *engine, struct message *message, struct scmg scmg)
{
	const struct local_subsystem *subsystem =
		config_subsystem(engine->config, scmg.point_code.domain, scmg.ssn);
	struct writer room = engine_room(engine, message);

	if (scmg.ssn == SSN_MANAGEMENT
		    ? node_is_empty(engine->status)
		    : !subsystem || subsystem_is_offline(engine->status, subsystem))
		return handled(REASON_SCMG_RECEIVED);
	scmg.type = SCMG_SSA;
	put_management(&room, msu_dpc(&message->received), message->received.opc, &scmg);
	engine_keep(engine, message, &room);
	return sccp_send_reply(engine, message, REASON_SCMG_RECEIVED);
}

/* A translation may name the node by any of its point codes. True if the state is news. */
static bool note_subsystem(struct engine *engine, const struct scmg *scmg)
{
	bool prohibited = scmg->type == SCMG_SSP;
	bool is_news =
		set_subsystem_prohibited(engine->status, scmg->point_code, scmg->ssn, prohibited);

	NAMES_OF(name, config_exact_destination(engine->config, scmg->point_code))
	set_subsystem_prohibited(engine->status, name->point_code, scmg->ssn, prohibited);
	return is_news;
}

SELDOM struct verdict scmg_receive(struct engine *engine, struct message *message)
{
	const struct destination *affected;
	struct scmg scmg;

	if (sccp_is_service(message->sccp.type) ||
	    !scmg_parse(&scmg, message->msu.domain, sccp_part(&message->sccp, SCCP_DATA)))
		return discard(REASON_SCMG_INVALID);
	TRACE(message, "scmg", "message type {} about SSN {} at {}", scmg.type, scmg.ssn,
	      scmg.point_code);
	affected = config_destination(engine->config, scmg.point_code);
	if (!affected || (affected->kind != DESTINATION_REMOTE) != (scmg.type == SCMG_SST))
		return discard(REASON_SCMG_INVALID);
	if (scmg.type == SCMG_SST)
		return answer_test(engine, message, scmg);
	if (scmg.type != SCMG_SSA && scmg.type != SCMG_SSP)
		return discard(REASON_SCMG_INVALID);
	if (engine->status && scmg.type == SCMG_SSA)
		trouble_note(engine->status, (struct trouble){ scmg.point_code, .si = SI_SCCP },
			     NEVER);
	if (engine->status && scmg.ssn > SSN_MANAGEMENT && note_subsystem(engine, &scmg))
		report_subsystem(engine, message, &scmg);
	return handled(REASON_SCMG_RECEIVED);
}

/* With `own`, the message is about this node, by the point code that the receiver knows it by. */
static void send_management(struct subsystem_manager *manager, struct point_code to,
			    struct scmg scmg, bool own)
{
	const struct engine *engine = manager->engine;
	const struct destination *destination = config_destination(engine->config, to);
	uint8_t buffer[SCMG_MAX_MESSAGE];
	struct writer out = WRITER(buffer);
	struct point_code from;
	uint16_t linkset;

	if (destination && destination->alias_of)
		to = destination->alias_of->point_code;
	if (!destination || destination->kind != DESTINATION_REMOTE ||
	    !config_code_in(engine->config, to.domain, &scmg.point_code) ||
	    routing_key_choose(engine, destination, traffic_of_management(to.value, scmg.ssn),
			       &linkset))
		return;
	from = engine->config->linksets.items[linkset].local_point_code;
	if (own)
		scmg.point_code = from;
	put_management(&out, from, to.value, &scmg);
	manager->send(manager->context, linkset,
		      &(struct msu){ written(&out), from.value, to.value, to.domain, SI_SCCP,
				     domain_network_indicator(to.domain), 0, 0 });
	measure(engine->reporter, MEASURE_MESSAGES_ORIGINATED, 1);
}

/* Q.714 5.3.7 */
static void announce(struct subsystem_manager *manager, point_code_list concerned, struct scmg scmg,
		     bool own)
{
	uint64_t key = subsystem_key(scmg.point_code, scmg.ssn);

	if (status_map_get(manager->announced, key) == (scmg.type == SCMG_SSP))
		return;
	LIST_EACH(pc, concerned)
		if (!point_code_equal(*pc, scmg.point_code))
			send_management(manager, *pc, scmg, own);
}

static void remember(struct subsystem_manager *manager, point_code_list concerned, struct scmg scmg,
		     bool own)
{
	(void)concerned;
	(void)own;
	status_map_set(manager->announced, subsystem_key(scmg.point_code, scmg.ssn),
		       scmg.type == SCMG_SSP);
}

static void for_each_subsystem(struct subsystem_manager *manager,
			       void (*act)(struct subsystem_manager *, point_code_list, struct scmg,
					   bool own))
{
	const struct config *config = manager->engine->config;

	LIST_EACH(set, config->mated_sets) {
		LIST_EACH(member, set->members) {
			uint8_t ssn = (uint8_t)member->ssn;
			bool prohibited = subsystem_prohibited(manager->engine->status,
							       member->point_code, ssn);

			if (member->ssn > 0)
				act(manager, set->concerned,
				    (struct scmg){ member->point_code,
						   prohibited ? SCMG_SSP : SCMG_SSA, ssn },
				    false);
		}
	}
	LIST_EACH(subsystem, config->subsystems) {
		struct point_code own = { config_true_point_code(config, subsystem->domain),
					  subsystem->domain };

		act(manager, subsystem->concerned,
		    (struct scmg){ own,
				   subsystem_is_offline(manager->engine->status, subsystem)
					   ? SCMG_SSP
					   : SCMG_SSA,
				   subsystem->ssn },
		    true);
	}
}

/* Q.714 5.3.4 */
static void test_prohibited(struct subsystem_manager *manager)
{
	uint32_t cursor = 0;

	for (uint64_t key;
	     (key = status_map_next(&manager->engine->status->subsystems, &cursor));) {
		struct point_code pc = point_code_of_key((uint32_t)(key >> 8));
		const struct destination *destination =
			config_destination(manager->engine->config, pc);

		if (!destination || !destination->alias_of)
			send_management(manager, pc, (struct scmg){ pc, SCMG_SST, (uint8_t)key },
					false);
	}
}

/* Q.704 13.9: the test has the highest priority that the congestion would stop. */
static void test_congestion(struct subsystem_manager *manager, struct trouble trouble)
{
	const struct engine *engine = manager->engine;
	struct destination member;
	const struct destination *destination = destination_of_member(
		config_destination(engine->config, trouble.about), trouble.about, &member);
	struct msu msu = { .dpc = trouble.about.value, .domain = trouble.about.domain };
	uint8_t buffer[MTP3_MAX_MANAGEMENT];
	struct writer out = WRITER(buffer);
	uint16_t linkset;

	if (!destination || destination->kind != DESTINATION_REMOTE ||
	    mtp_choose_linkset(engine->status, destination, 0, &linkset))
		return;
	mtp3_management_put(&out, &msu, &(struct mtp3_management){ .heading = HEADING_RCT });
	msu.opc = engine->config->linksets.items[linkset].local_point_code.value;
	msu.priority = trouble.detail - 1;
	manager->send(manager->context, linkset, &msu);
}

static void test_trouble(void *manager, struct trouble trouble)
{
	if (trouble.si == TROUBLE_CONGESTION)
		test_congestion(manager, trouble);
	else
		send_management(manager, trouble.about,
				(struct scmg){ trouble.about, SCMG_SST, SSN_MANAGEMENT }, false);
}

void subsystems_tick(struct subsystem_manager *manager, usec_t now)
{
	const struct engine *engine = manager->engine;
	uint32_t changes = status_changes(engine->status);

	if (!manager->announced)
		return;
	/* A subsystem may be in several sets, so all are told before any change is marked as told.
	 */
	if (changes != manager->changes_seen) {
		manager->changes_seen = changes;
		for_each_subsystem(manager, announce);
		for_each_subsystem(manager, remember);
	}
	if (now >= manager->troubles_due) {
		manager->troubles_due = now + TROUBLE_INTERVAL;
		troubles_tick(engine->status, now, test_trouble, manager);
	}
	if (now >= manager->test_due) {
		manager->test_due = now + MILLISECONDS(engine->config->sccpopts.sst_ms);
		test_prohibited(manager);
	}
}

/* Q.714 5.3.2.1. An SSN that is no subsystem would fail every test, and so stay prohibited. */
SELDOM void subsystems_answer_offline(struct subsystem_manager *manager, const struct msu *received,
				      usec_t now)
{
	struct sccp sccp;

	if (now < manager->quiet_until ||
	    sccp_parse(&sccp, received->domain, received->data) != SCCP_PARSED ||
	    !sccp.called.route_on_ssn ||
	    !config_subsystem(manager->engine->config, received->domain, sccp.called.ssn) ||
	    config_destination(manager->engine->config, msu_dpc(received))->kind >=
		    DESTINATION_CAPABILITY_POINT_CODE)
		return;
	manager->quiet_until = now + ANSWER_INTERVAL;
	send_management(manager, msu_opc(received),
			(struct scmg){ msu_dpc(received), SCMG_SSP, sccp.called.ssn }, false);
}
