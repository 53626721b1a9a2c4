/* Follows a chain of sets for a message, and carries out the actions that it meets. */
#pragma once

#include "dataplane/message/verdict.h"

/* The caller sets the first three. */
struct judgement {
	const struct gtt_set *first;
	bool routes; /* the chain is the message's translation, and not a screen's */
	bool log_only;

	struct verdict verdict;		  /* VERDICT_FALL_THROUGH if the message is to go on */
	const struct gtt_action *service; /* that is to get it before that, or NULL */
	const struct gtt_action *forward;
};

void judge(struct engine *engine, struct message *message, struct judgement *judgement);
