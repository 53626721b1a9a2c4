#include "dataplane/engine/engine.h"

#include "dataplane/engine/dispatch.h"
#include "dataplane/engine/segments.h"
#include "dataplane/engine/service.h"
#include "dataplane/routing/gtt.h"
#include "dataplane/routing/mtp_route.h"
#include "dataplane/routing/sccp_fit.h"
#include "dataplane/routing/sccp_route.h"
#include "dataplane/routing/screening.h"
#include "dataplane/routing/tt_map.h"

static void begin(const struct engine *engine, struct message *message)
{
	memset((char *)message + offsetof(struct message, translation), 0,
	       offsetof(struct message, tcap_state) - offsetof(struct message, translation));
	message->tcap_state = engine->config->reads_tcap;
	message->msu = message->received;
	message->service = SERVICE_COUNT;
	message->warning = WARNING_NONE;
	message->asked.len = 0;
	message->later_segments.len = 0;
}

/* False if MTP3 or SCCP has dealt with the message by itself. */
static bool admit(struct engine *engine, struct message *message)
{
	begin(engine, message);
	if (UNLIKELY(engine->config->tt_maps.count))
		tt_map_incoming(engine, message);
	return mtp_receive(engine, message) && sccp_receive(engine, message);
}

static void gather_keys(struct lookups *lookups, struct message *message)
{
	message->subscribers = &lookups->subscribers[lookups->count];
	for (unsigned i = 0; i < message->key_count; i++)
		lookups->keys[lookups->count++] = message->keys[i];
}

static inline void look_up_all(const struct rtdb *rtdb, struct lookups *lookups,
			       __typeof__(rtdb_lookup_burst) *look)
{
	for (unsigned at = 0; at < lookups->count; at += RTDB_BURST)
		look(rtdb, lookups->keys + at, MIN_OF(lookups->count - at, RTDB_BURST),
		     lookups->subscribers + at);
	lookups->count = 0;
}

static void conclude(struct engine *engine, struct message *message, struct verdict verdict)
{
	if (verdict.action == VERDICT_LOOK_UP)
		verdict = service_decide(engine, message);
	if (UNLIKELY(engine->config->has_chains))
		verdict = sccp_judge(engine, message, verdict);
	sccp_carry_out(engine, message, verdict);
}

static void count_outcome(struct engine *engine, const struct message *message)
{
	counter_add(&engine->reporter->counters.outcomes[message->service][message->outcome], 1);
}

static OUT_OF_LINE void fit_and_count(struct engine *engine, struct message *messages,
				      unsigned count)
{
	for (struct message *message = messages; message < messages + count; message++) {
		if (sccp_may_need_fitting(engine, message))
			sccp_fit(engine, message);
		if (engine->config->tt_maps.count)
			tt_map_outgoing(engine, message);
		if (message->joined)
			counter_add(&engine->reporter->counters
					     .outcomes[message->service][OUTCOME_HANDLED],
				    message->joined->count - 1U);
		if (!message_is_held(message))
			count_outcome(engine, message);
	}
	engine->has_long_messages = false;
}

FAST_PATH OUT_OF_LINE void engine_process(struct engine *engine, struct message *messages,
					  unsigned count)
{
	struct message *waiting[ENGINE_BURST];
	struct verdict verdicts[ENGINE_BURST];
	unsigned waiting_count = 0;

	engine->scratch_used = engine->copy_count = 0;
	for (struct message *message = messages; message < messages + count; message++) {
		if (!admit(engine, message))
			continue;
		verdicts[waiting_count] = UNLIKELY(message->sccp.segmented)
						  ? segment_dispatch(engine, message)
						  : sccp_dispatch(engine, message);
		waiting[waiting_count++] = message;
		gather_keys(message->keys_are_imsis ? &engine->imsis : &engine->numbers, message);
	}

	look_up_all(engine->rtdb, &engine->numbers, rtdb_lookup_burst);
	look_up_all(engine->rtdb, &engine->imsis, rtdb_lookup_imsi_burst);
	if (waiting_count && engine->config->has_large_gtt)
		gtt_prefetch(engine, waiting, waiting_count);

	for (unsigned i = 0; i < waiting_count; i++)
		conclude(engine, waiting[i], verdicts[i]);
	if (UNLIKELY(engine->has_long_messages || engine->config->converts_sccp ||
		     engine->config->tt_maps.count)) {
		fit_and_count(engine, messages, count);
		return;
	}
	for (unsigned i = 0; i < count; i++)
		count_outcome(engine, &messages[i]);
}

void engine_expire(struct engine *engine, bool all)
{
	segment_store_expire(engine->held, engine->now,
			     all ? 0 : MILLISECONDS(engine->config->sccpopts.reassembly_ms));
}

/* If a reload has removed the segment's linkset, nothing tells which screen it was waiting for. */
static bool has_lost_its_screen(const struct engine *engine, const struct message *message,
				const struct held_segment *held)
{
	return held->linkset && message->ingress.linkset == NO_LINKSET &&
	       engine->config->screening.count;
}

/* The screen may not have had its last word on the segment, so that is screened again. */
OUT_OF_LINE bool engine_release(struct engine *engine, struct message *message)
{
	enum reason why;
	const struct held_segment *held = segment_store_take(engine->held, &why);
	enum screen_action screened;
	struct verdict verdict;

	if (!held)
		return false;
	engine->scratch_used = engine->copy_count = 0;
	message->received = held->msu;
	message->frame = held->frame;
	message->ingress = segment_ingress(engine->config, held);
	message->in_transit = !mtp_is_own(engine->config, msu_dpc(&held->msu));
	begin(engine, message);
	screened = has_lost_its_screen(engine, message, held) ? SCREEN_DISCARD
							      : screen_message(engine, message);
	sccp_receive(engine, message);
	verdict = screened == SCREEN_DISCARD ? discard(REASON_SCREENED)
					     : segment_dispatch_alone(engine, message, why);
	gather_keys(message->keys_are_imsis ? &engine->imsis : &engine->numbers, message);
	look_up_all(engine->rtdb, &engine->numbers, rtdb_lookup_burst);
	look_up_all(engine->rtdb, &engine->imsis, rtdb_lookup_imsi_burst);
	conclude(engine, message, verdict);
	fit_and_count(engine, message, 1);
	return true;
}
