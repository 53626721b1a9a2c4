#include "control/diagnosis/explanation.h"

#include "control/diagnosis/capture/pcapng.h"
#include "control/diagnosis/capture/playback.h"
#include "control/diagnosis/describe.h"
#include "control/diagnosis/queries/question.h"
#include "control/support/json.h"
#include "dataplane/engine/engine.h"
#include "lookup/memory.h"

#include <stdlib.h>

static void add_step(json_t *steps, const char *stage, struct sentence text)
{
	make_printable(text.text);
	json_array_append_new(steps, json_pack("{ss ss}", "stage", stage, "text", text.text));
}

/* What is hidden in the message that came is blanked wherever it stands in this one. */
static json_t *without_hidden(const struct message *message, struct msu msu)
{
	struct bytes hidden =
		bytes_slice(message->received.data, message->hidden.offset, message->hidden.len);
	uint8_t copy[MSU_MAX_DATA];
	uint8_t *at;

	msu.data.data = memcpy(copy, msu.data.data, msu.data.len);
	at = copy + MIN_OF(message->hidden.offset, msu.data.len);
	if (at + hidden.len > copy + msu.data.len || memcmp(at, hidden.data, hidden.len) != 0)
		at = memmem(copy, msu.data.len, hidden.data, hidden.len);
	if (at)
		memset(at, 0, hidden.len);
	return capture_json_of(&msu);
}

/* What is hidden may lie across segments, so all their data is blanked. */
static json_t *describe_sent(const struct message *message, struct msu msu)
{
	uint8_t copy[MSU_MAX_DATA];
	struct sccp sccp;

	if (!message->hidden.len || sccp_parse(&sccp, msu.domain, msu.data) != SCCP_PARSED ||
	    !sccp.segmented)
		return without_hidden(message, msu);
	msu.data.data = memcpy(copy, msu.data.data, msu.data.len);
	memset(copy + sccp.parts[SCCP_DATA].offset, 0, sccp.parts[SCCP_DATA].len);
	return capture_json_of(&msu);
}

static json_t *describe_later_segments(const struct message *message)
{
	struct bytes rest = message->later_segments;
	json_t *segments = rest.len ? json_array() : NULL;

	for (struct msu msu = message->msu; next_segment(&rest, &msu);)
		json_array_append_new(segments, describe_sent(message, msu));
	return segments;
}

/* Each with its further segments after it. */
static json_t *describe_copies(const struct message *message)
{
	json_t *copies = message->copy ? json_array() : NULL;

	for (const struct message *copy = message->copy; copy; copy = copy->copy) {
		struct bytes rest = copy->later_segments;
		struct msu msu = copy->msu;

		do
			json_array_append_new(copies, describe_sent(message, msu));
		while (next_segment(&rest, &msu));
	}
	return copies;
}

json_t *explanation_of(const struct config *config, const struct message *message)
{
	const struct counter_info *outcome = &outcome_info[message->outcome];
	const char *linkset =
		message_leaves(message) ? config->linksets.items[message->egress].name : NULL;
	struct point_code_text dpc = point_code_text(msu_dpc(&message->msu));
	struct sentence result = { { 0 } };
	json_t *steps = json_array();

	for (const struct trace_step *step = message->trace->steps;
	     step < message->trace->steps + message->trace->count; step++)
		add_step(steps, step->stage, describe_step(step, config, message->received.domain));
	sentence_add(&result, "%s", outcome->name);
	if (linkset)
		sentence_add(&result, ": %s, to %s on linkset %s", outcome->sentence, dpc.text,
			     linkset);
	add_step(steps, "outcome", result);
	return json_pack("{ss ss* ss* ss* ss* so so so* so* so*}", "outcome", outcome->name,
			 "reason", reason_info[message->reason].name, "service",
			 service_names[message->service], "dpc", linkset ? dpc.text : NULL,
			 "linkset", linkset, "steps", steps, "received",
			 without_hidden(message, message->received), "sent",
			 linkset ? describe_sent(message, message->msu) : NULL, "later_segments",
			 describe_later_segments(message), "copies", describe_copies(message));
}

void explanation_print_steps(FILE *out, json_t *explanation)
{
	JSON_EACH(step, json_object_get(explanation, "steps"))
		fprintf(out, "  %-9s %s\n", member_text(step, "stage"), member_text(step, "text"));
}

struct probe *probe_create(struct tables tables, const struct network_status *status)
{
	struct probe *probe = must_allocate_aligned(sizeof(*probe));

	engine_init(&probe->engine, tables, &probe->reporter, tables.config->dataplane.workers);
	probe->engine.ignores_rates = true;
	if (status)
		probe->engine.status = network_status_copy(status);
	return probe;
}

void probe_free(struct probe *probe)
{
	free(probe->engine.status);
	engine_free(&probe->engine);
	free(probe);
}

static void feed(struct probe *probe, const struct msu *msu)
{
	probe->message.received = *msu;
	probe->message.ingress = likely_ingress(probe->engine.config, msu);
	for (size_t i = 0; probe->ingress && i < probe->engine.config->linksets.count; i++)
		if (strcmp(probe->engine.config->linksets.items[i].name, probe->ingress) == 0)
			probe->message.ingress = (struct link_id){ (uint16_t)i, 0 };
	probe->message.trace = trace_start(&probe->trace);
	engine_process(&probe->engine, &probe->message, 1);
}

/* No segment stays behind to join a later one. */
static const struct message *settle(struct probe *probe)
{
	engine_expire(&probe->engine, true);
	while (!segment_store_is_empty(probe->engine.held)) {
		trace_start(&probe->trace);
		engine_release(&probe->engine, &probe->message);
	}
	engine_expire(&probe->engine, true);
	return &probe->message;
}

const struct message *probe_run(struct probe *probe, const struct msu *msu)
{
	feed(probe, msu);
	return settle(probe);
}

const struct message *probe_run_segments(struct probe *probe, const struct segment_set *set)
{
	for (unsigned i = 0; i < set->count; i++)
		feed(probe, &segment_at(set, i)->msu);
	return settle(probe);
}

const struct message *probe_run_all(struct probe *probe, struct msu first,
				    struct bytes later_segments)
{
	do
		feed(probe, &first);
	while (next_segment(&later_segments, &first));
	return settle(probe);
}

json_t *explain_question(struct tables tables, const struct network_status *status,
			 json_t *question, struct sentence *why)
{
	uint8_t buffer[MSU_MAX_DATA];
	struct probe *probe;
	json_t *explanation;
	struct msu msu;

	if (!question_read(question, tables.config, &msu, buffer, why))
		return NULL;
	probe = probe_create(tables, status);
	explanation = explanation_of(tables.config, probe_run(probe, &msu));
	probe_free(probe);
	return explanation;
}
