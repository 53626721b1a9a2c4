/* The single actions of a translation. */
#pragma once

#include "dataplane/message/verdict.h"

/* Whether the message is past a throttle's rate. One that is not has used up its share. */
bool action_is_past_rate(const struct engine *engine, const struct gtt_action *action);

/* Whether the component has the MAP field of a compare action, and that differs from the title. */
bool action_finds_difference(struct message *message, const struct gtt_action *action,
			     unsigned component);

/* Carries out an action that refuses, or discards if it is NULL. */
struct verdict action_refuse(struct engine *engine, struct message *message,
			     const struct gtt_action *action, unsigned component,
			     enum reason reason);

/* Adds a copy to the message, routed as the action says. */
void action_duplicate(struct engine *engine, struct message *message,
		      const struct gtt_action *action);
