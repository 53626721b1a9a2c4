/* Runs a capture through the engine, with every route available. `replay` and `explain` share it.
 */
#pragma once

#include "control/diagnosis/capture/captured_domain.h"
#include "dataplane/message/context.h"

struct playback {
	struct tables tables;
	int domain;   /* for point codes that the configuration does not know; or -1 */
	size_t frame; /* the only one to play, or 0 for all */
	bool traced;
	/*
	 * Given each message after the engine, in the order of the capture. A segment that was held
	 * and then given up comes a second time, with `released` set.
	 */
	void (*result)(void *context, const struct captured *captured,
		       const struct message *message);
	/* If set, it is told of each message that is passed over. */
	void (*skipped)(void *context, const struct captured *captured, enum skip why);
	void *context;
	/*
	 * If set, it is shown each message whose label can be read, the node's own too, before the
	 * message is played or skipped. On false the message is neither, and is not counted. The
	 * results of earlier messages may still be to come, since they are played in bursts.
	 */
	bool (*preview)(void *context, const struct captured *captured, const struct msu *msu,
			bool own);

	bool released;
	struct capture_totals totals;
	struct domain_survey survey;
	struct reporter reporter; /* give it a ring to get events */
};

enum capture_result playback_run(struct playback *playback, struct capture_paths paths,
				 struct sentence *why);

/* The linkset that a message came by, as far as its OPC can tell. */
struct link_id likely_ingress(const struct config *config, const struct msu *msu);

extern const struct counter_info skip_info[SKIP_COUNT];
