/* What the engine did with a message, in JSON. `explain`, `trace` and the console all show this. */
#pragma once

#include "config/text/problems.h"
#include "dataplane/message/context.h"

#include <jansson.h>

/* {"outcome", "reason", "service", "dpc", "linkset", "steps", "received", "sent"}, and
 * "later_segments" if "sent" is the first of several. The message has a trace.
 */
json_t *explanation_of(const struct config *config, const struct message *message);

void explanation_print_steps(FILE *out, json_t *explanation);

/* An engine of the control core's, for one message at a time. It sends and counts nothing. */
struct probe {
	struct engine engine;
	struct reporter reporter;
	struct trace trace;
	struct message message;
	const char *ingress; /* the linkset that messages come on, by name; if NULL or unknown, a
				likely one */
};

/* It works on a copy of `status`, which may be NULL. One thread at a time may probe a
 * configuration. */
struct probe *probe_create(struct tables tables, const struct network_status *status);
void probe_free(struct probe *probe);

/* The result lasts until the next call. A segment is decided as if no other would come. */
const struct message *probe_run(struct probe *probe, const struct msu *msu);

/* The same for all segments of a message. The result is that of the last. */
const struct message *probe_run_segments(struct probe *probe, const struct segment_set *set);

/* The same for a message and the segments that follow it, as next_segment() reads them. */
const struct message *probe_run_all(struct probe *probe, struct msu first,
				    struct bytes later_segments);

/* The explanation of a question_read(); NULL, and `why`, if that is refused. */
json_t *explain_question(struct tables tables, const struct network_status *status,
			 json_t *question, struct sentence *why);
