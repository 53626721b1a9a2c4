#include "dataplane/engine/judge.h"

#include "codecs/tcap/ansi41.h"
#include "codecs/tcap/map.h"
#include "dataplane/engine/actions.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/routing/chain.h"
#include "dataplane/routing/sccp_route.h"

static const enum reason reasons[] = {
	[ACTION_DISCARD] = REASON_GTT_DISCARDED,     [ACTION_UDTS] = REASON_GTT_RETURNED,
	[ACTION_TCAP_ERROR] = REASON_GTT_TCAP_ERROR, [ACTION_FORWARD] = REASON_GTT_FORWARDED,
	[ACTION_THROTTLE] = REASON_GTT_THROTTLED,    [ACTION_COMPARE] = REASON_GTT_ADDRESSES_DIFFER,
};

static void count_in(const struct engine *engine, uint32_t place)
{
	const struct gtt_counts *counts = &engine->config->gtt_counts;

	counter_add(&counts->rows[engine->thread * counts->row_length + place], 1);
}

static bool is_settled(const struct judgement *judgement)
{
	return judgement->verdict.action != VERDICT_FALL_THROUGH;
}

/* The copy that goes with an event must not hold the text of a short message. */
static SELDOM void hide_text(struct message *message)
{
	const struct tcap_outline *outline = message_tcap(message);

	for (unsigned i = 0; i < outline->count && !message->edited && !message->hidden.len; i++) {
		uint32_t code = outline->components[i].code;

		if (code == MAP_FORWARD_SM || code == MAP_MT_FORWARD_SM ||
		    message->sccp.segmented || code == (OPERATION_ANSI | ANSI41_SMS_DELIVERY))
			message_hide(message, message_data(message));
	}
}

static SELDOM void log_instead(struct engine *engine, struct message *message,
			       const struct gtt_action *action)
{
	hide_text(message);
	message->acting = action->name;
	engine_report(engine, message, REASON_GTT_ACTION_LOGGED);
	message->acting = NULL;
}

static SELDOM struct verdict refuse(struct engine *engine, struct message *message,
				    const struct gtt_action *action, unsigned component,
				    enum reason reason)
{
	const struct gtt_action *how = action_refuses(action->kind) ? action : action->otherwise;

	if (how && how != action)
		count_in(engine, how->counter);
	if (how && how->log_only) {
		log_instead(engine, message, how);
		return fall_through(REASON_NONE);
	}
	hide_text(message);
	message->acting = action->name;
	return action_refuse(engine, message, how, component, reason);
}

static bool applies(struct engine *engine, struct message *message, const struct gtt_action *action,
		    const struct chain *chain, const struct chain_step *step)
{
	if (action->kind == ACTION_THROTTLE)
		return action_is_past_rate(engine, action);
	if (action->kind == ACTION_COMPARE)
		return action_finds_difference(message, action, chain->component);
	return step->decides || !action_ends(action->kind);
}

static void act(struct engine *engine, struct message *message, struct judgement *judgement,
		const struct gtt_action *action, unsigned component, bool log_only)
{
	TRACE(message, "action", "{}: {}{} ({})", action->name, action_kind_names[action->kind],
	      log_only ? ", but only logged" : "", action->origin);
	count_in(engine, action->counter);
	if (log_only)
		log_instead(engine, message, action);
	else if (action->kind == ACTION_DUPLICATE)
		action_duplicate(engine, message, action);
	else if (action->kind == ACTION_SERVICE)
		judgement->service = judgement->service ? judgement->service : action;
	else if (action->kind == ACTION_FORWARD)
		judgement->forward = judgement->forward ? judgement->forward : action;
	else
		judgement->verdict =
			refuse(engine, message, action, component, reasons[action->kind]);
}

/* Where the first component has been before, only what concerns each operation is done again. */
static void take_step(struct engine *engine, struct message *message, struct judgement *judgement,
		      const struct chain *chain, unsigned index, bool is_repeated)
{
	const struct chain_step *step = &chain->steps[index];
	const struct translation *translation = step->translation;

	if (translation->counter && !is_repeated)
		count_in(engine, translation->counter);
	for (size_t i = 0; i < translation->actions.count && !is_settled(judgement); i++) {
		const struct gtt_action *action = translation->actions.items[i];
		bool is_due = !is_repeated || action->kind == ACTION_COMPARE ||
			      (action->kind == ACTION_THROTTLE && index >= chain->before_tcap);

		if (is_due && applies(engine, message, action, chain, step))
			act(engine, message, judgement, action, chain->component,
			    action->log_only || translation->log_only || judgement->log_only);
	}
}

/* `first` is the chain of the first component, or NULL if this is that one. */
static void take_chain(struct engine *engine, struct message *message, struct judgement *judgement,
		       const struct chain *chain, const struct chain *first)
{
	for (unsigned i = 0; i < chain->count && !is_settled(judgement); i++)
		take_step(engine, message, judgement, chain, i,
			  first && i < first->count &&
				  first->steps[i].translation == chain->steps[i].translation &&
				  first->steps[i].decides == chain->steps[i].decides);
	if (is_settled(judgement) ||
	    !UNLIKELY(chain->passed_unreadable || chain->problem == REASON_GTT_UNREADABLE))
		return;
	hide_text(message);
	if (chain->passed_unreadable)
		engine_report(engine, message, REASON_GTT_UNREADABLE_LOGGED);
	else
		judgement->verdict = send_back(REASON_GTT_UNREADABLE);
}

/* They do not steer the message, but none may do what would be refused if it came first. */
static OUT_OF_LINE void take_later_components(struct engine *engine, struct message *message,
					      struct judgement *judgement,
					      const struct chain *first)
{
	const struct tcap_outline *outline = &message->outline;

	for (unsigned i = 1; !is_settled(judgement) && i < outline->count; i++) {
		struct chain chain = { .component = i,
				       .routes = judgement->routes,
				       .log_only = judgement->log_only };

		if (outline->components[i].code == OPERATION_NONE)
			continue;
		chain_follow(engine, message, judgement->first, &chain);
		take_chain(engine, message, judgement, &chain, first);
	}
}

static OUT_OF_LINE struct verdict forward(struct engine *engine, struct message *message,
					  const struct gtt_action *action)
{
	struct verdict verdict =
		sccp_redirect(engine, message, &action->target, REASON_GTT_FORWARDED);

	if (verdict.action == VERDICT_REDIRECTED)
		return verdict;
	TRACE(message, "action", "it cannot be forwarded: {}",
	      reason_info[verdict.reason].sentence);
	return action->otherwise
		       ? refuse(engine, message, action, 0, reasons[action->otherwise->kind])
		       : fall_through(REASON_NONE);
}

FAST_PATH OUT_OF_LINE void judge(struct engine *engine, struct message *message,
				 struct judgement *judgement)
{
	struct chain chain;

	chain.component = 0;
	chain.routes = judgement->routes;
	chain.log_only = judgement->log_only;
	judgement->verdict = fall_through(REASON_NONE);
	judgement->service = judgement->forward = NULL;
	chain_follow(engine, message, judgement->first, &chain);
	if (judgement->routes)
		chain_note_way(message, judgement->first, &chain);
	take_chain(engine, message, judgement, &chain, NULL);
	if (UNLIKELY(judgement->first->guard && judgement->first->reads_tcap &&
		     !is_settled(judgement) && message->tcap_state == TCAP_DECODED &&
		     message->outline.count > 1))
		take_later_components(engine, message, judgement, &chain);
	if (UNLIKELY(judgement->forward && !is_settled(judgement)))
		judgement->verdict = forward(engine, message, judgement->forward);
}
