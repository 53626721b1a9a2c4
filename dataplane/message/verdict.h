/*
 * A service has two steps. The first decodes what it needs, conditions the digits and names its
 * keys; the engine looks up the whole burst; the second turns the result into a verdict.
 */
#pragma once

#include "dataplane/message/context.h"

struct verdict {
	enum {
		VERDICT_LOOK_UP,      /* from the first step: go on to the second */
		VERDICT_FALL_THROUGH, /* route it, changed or not, as if there were no service */
		VERDICT_REDIRECTED,   /* sccp_redirect() has routed it */
		VERDICT_REPLIED,      /* sccp_respond() has made it an answer, and routed that */
		VERDICT_RETURN,	      /* in a service message, if the sender has asked for that */
		VERDICT_RETURNED, /* sccp_refuse() has made it a service message, and routed that */
		VERDICT_DISCARD,
		VERDICT_HANDLED,
	} action;
	enum reason reason;
};

/* What a service keeps between its steps. It is not cleared. */
#define STATE_OF(type, message)                                                                    \
	({                                                                                         \
		_Static_assert(sizeof(type) <= SERVICE_STATE_SIZE, "the state fits in a message"); \
		(type *)(message)->service_state; /* NOLINT(bugprone-macro-parentheses) */         \
	})

static inline struct verdict look_up(struct message *message, service_step *decide)
{
	message->decide = decide;
	return (struct verdict){ VERDICT_LOOK_UP, REASON_NONE };
}

static inline struct verdict fall_through(enum reason reason)
{
	return (struct verdict){ VERDICT_FALL_THROUGH, reason };
}

static inline struct verdict send_back(enum reason reason)
{
	return (struct verdict){ VERDICT_RETURN, reason };
}

static inline struct verdict discard(enum reason reason)
{
	return (struct verdict){ VERDICT_DISCARD, reason };
}

static inline struct verdict handled(enum reason reason)
{
	return (struct verdict){ VERDICT_HANDLED, reason };
}

static inline bool verdict_failed(struct verdict verdict)
{
	return verdict.action == VERDICT_RETURN || verdict.action == VERDICT_DISCARD;
}

/* Counts the message in a measurement, on the way out. */
static inline struct verdict pegged(struct engine *engine, const struct message *message,
				    enum measurement measurement, struct verdict verdict)
{
	engine_peg(engine, message, measurement);
	return verdict;
}

/* For a service that is offline: the sender is told, if it has used that service's point code. */
static inline void note_withdrawn_dpc(const struct engine *engine, struct message *message)
{
	if (is_withdrawn(engine->status,
			 config_destination(engine->config, msu_dpc(&message->received))))
		message->warning = WARNING_DPC_WITHDRAWN;
}
