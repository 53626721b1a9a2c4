#include "dataplane/engine/actions.h"

#include "codecs/tcap/map.h"
#include "codecs/tcap/map_field.h"
#include "codecs/tcap/tcap_reply.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/routing/sccp_fit.h"
#include "dataplane/routing/sccp_reply.h"
#include "dataplane/routing/sccp_route.h"

#define NANOSECONDS 1000000000ULL
#define ERROR_MAX_SIZE 128

/* The generic cell rate algorithm: `due` is when the traffic so far will have been paid for. */
bool action_is_past_rate(const struct engine *engine, const struct gtt_action *action)
{
	uint64_t interval = NANOSECONDS / action->rate;
	uint64_t now = engine->now * 1000;
	uint64_t due = __atomic_load_n(action->due, __ATOMIC_RELAXED);
	uint64_t next;

	if (engine->ignores_rates)
		return false;
	do {
		next = MAX_OF(due, now) + interval;
		if (next - now > interval * (uint64_t)action->burst)
			return true;
	} while (!__atomic_compare_exchange_n(action->due, &due, next, true, __ATOMIC_RELAXED,
					      __ATOMIC_RELAXED));
	return false;
}

static bool differs(struct message *message, const struct gtt_action *action, unsigned component,
		    enum gtt_key title, enum map_field field)
{
	const struct sccp_address *address =
		title == KEY_CALLED ? &message->sccp.called : &message->sccp.calling;
	unsigned count = action->digits ? action->digits : DIGITS_MAX;
	struct digits in_sccp = address->digits;
	struct digits in_map = NO_DIGITS;
	enum tcap_result read = map_field_find(message_tcap(message), component, field, &in_map);

	if (read == TCAP_ABSENT)
		return false;
	if (in_map.len + 1 == in_sccp.len && sccp_address_may_be_padded(address))
		in_sccp = digits_first(in_sccp, in_map.len);
	TRACE(message, "action", "{} compares {} {} with {} {} ({})", action->name,
	      gtt_key_names[title], in_sccp, gtt_key_names[KEY_IMSI + field], in_map,
	      action->origin);
	return read == TCAP_MALFORMED ||
	       !digits_equal(digits_first(in_sccp, count), digits_first(in_map, count));
}

/* In MAP versions 1 and 2, one operation carries short messages both ways. */
static bool is_mobile_originated(const struct outline_component *component)
{
	struct forward_sm sm;

	return component->code == MAP_FORWARD_SM &&
	       forward_sm_parse(&sm, &component->invoke.parameter) && sm.msisdn.tag;
}

bool action_finds_difference(struct message *message, const struct gtt_action *action,
			     unsigned component)
{
	if (action->map >= 0)
		return differs(message, action, component, (enum gtt_key)action->sccp,
			       (enum map_field)action->map);
	return is_mobile_originated(&message_tcap(message)->components[component])
		       ? differs(message, action, component, KEY_CALLED, MAP_FIELD_SM_RP_DA)
		       : differs(message, action, component, KEY_CALLING, MAP_FIELD_SM_RP_OA);
}

/* Only an Invoke can have an error, and only in a dialogue that its sender keeps open. */
static struct verdict answer_with_error(struct engine *engine, struct message *message,
					uint8_t error, unsigned index, enum reason reason)
{
	const struct tcap_outline *outline = message_tcap(message);
	const struct outline_component *component = &outline->components[index];
	struct tcap_component answer = tcap_error_for(&component->invoke, error);
	uint8_t buffer[ERROR_MAX_SIZE];
	struct writer out = WRITER(buffer);

	if (!outline->tcap.otid.len || !component_is_invoke(component))
		return discard(reason);
	if (tcap_is_ansi(outline->whole))
		ansi_tcap_put_error(&out, &(struct tcap_query){ outline->tcap, component->invoke },
				    error);
	else
		tcap_put_end(&out, &outline->tcap, &answer);
	TRACE(message, "answer", "ReturnError {}", error);
	engine_restore(message);
	return sccp_respond(engine, message, &out, SWAPPED, reason);
}

SELDOM struct verdict action_refuse(struct engine *engine, struct message *message,
				    const struct gtt_action *action, unsigned component,
				    enum reason reason)
{
	if (action && action->kind == ACTION_TCAP_ERROR)
		return answer_with_error(engine, message, action->error, component, reason);
	if (action && action->kind == ACTION_UDTS && sccp_refuse(engine, message, action->cause))
		return (struct verdict){ VERDICT_RETURNED, reason };
	return discard(reason);
}

/* A destination that is slow to take its copies must not hold the messages themselves back. */
static bool route_copy(struct engine *engine, struct message *copy, const struct target *target)
{
	if (sccp_redirect(engine, copy, target, REASON_GTT_COPIED).action != VERDICT_REDIRECTED ||
	    (engine->status && linkset_pressure(engine->status, copy->egress) == PRESSURE_FULL))
		return false;
	copy->outcome = OUTCOME_TRANSLATED;
	copy->reason = REASON_GTT_COPIED;
	if (sccp_may_need_fitting(engine, copy))
		sccp_fit(engine, copy);
	return copy->reason == REASON_GTT_COPIED;
}

OUT_OF_LINE void action_duplicate(struct engine *engine, struct message *message,
				  const struct gtt_action *action)
{
	struct message *copy = &engine->copies[engine->copy_count];
	struct message **end = &message->copy;
	unsigned others = 0;

	for (; *end; end = &(*end)->copy)
		others++;
	if (others < MAX_COPIES) {
		memcpy(copy, message, offsetof(struct message, service_state));
		copy->tcap_state = engine->config->reads_tcap;
		copy->edited = false; /* so that it writes nothing in place */
		copy->copy = NULL;
		copy->trace = NULL;
	}
	if (others == MAX_COPIES || !route_copy(engine, copy, &action->target)) {
		engine_report(engine, message, REASON_GTT_COPY_LOST);
		return;
	}
	*end = copy;
	engine->copy_count++;
	count(engine->reporter, REASON_GTT_COPIED);
	TRACE(message, "action", "a copy goes to {} on linkset {}", msu_dpc(&copy->msu),
	      engine->config->linksets.items[copy->egress].name);
}
