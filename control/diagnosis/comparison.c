#include "control/diagnosis/comparison.h"

#include "control/diagnosis/describe.h"
#include "control/support/json.h"

#define MOST_FRAMES_KEPT 1000
#define MOST_FRAMES_SHOWN 8

struct side {
	const struct config *config;
	const struct message *message;
};

static const char *egress_of(struct side side)
{
	return message_leaves(side.message) ? side.config->linksets.items[side.message->egress].name
					    : "";
}

/* Each engine gives its own references to the segments that it makes. */
static bool segments_alike(const struct msu *first, const struct msu *second)
{
	struct sccp a;
	struct sccp b;

	if (first->data.len != second->data.len ||
	    sccp_parse(&a, first->domain, first->data) != SCCP_PARSED ||
	    sccp_parse(&b, second->domain, second->data) != SCCP_PARSED)
		return false;
	for (unsigned part = 0; part < SCCP_OPTIONAL; part++)
		if (!bytes_equal(sccp_part(&a, part), sccp_part(&b, part)))
			return false;
	return true;
}

static bool data_alike(const struct message *a, const struct message *b)
{
	struct bytes rests[] = { a->later_segments, b->later_segments };
	struct msu msus[] = { a->msu, b->msu };
	bool alike = rests[0].len == rests[1].len;

	if (!rests[0].len)
		return alike && bytes_equal(a->msu.data, b->msu.data);
	do
		alike = alike && segments_alike(&msus[0], &msus[1]);
	while (next_segment(&rests[0], &msus[0]) && next_segment(&rests[1], &msus[1]));
	return alike;
}

static bool leave_alike(struct side a, struct side b)
{
	const struct msu *first = &a.message->msu;
	const struct msu *second = &b.message->msu;

	if (!message_leaves(a.message) || !message_leaves(b.message))
		return a.message->outcome == b.message->outcome;
	return strcmp(egress_of(a), egress_of(b)) == 0 && first->opc == second->opc &&
	       point_code_equal(msu_dpc(first), msu_dpc(second)) &&
	       data_alike(a.message, b.message);
}

static bool end_alike(struct side a, struct side b)
{
	while (a.message && b.message && leave_alike(a, b)) {
		a.message = a.message->copy;
		b.message = b.message->copy;
	}
	return !a.message && !b.message;
}

static const struct trace_step *step_at(struct side side, unsigned index)
{
	return index < side.message->trace->count ? &side.message->trace->steps[index] : NULL;
}

/* A rule that has only moved in the file makes no difference. */
static bool steps_alike(struct side a, struct side b, unsigned index)
{
	struct trace_step steps[2];

	if (!step_at(a, index) || !step_at(b, index))
		return false;
	steps[0] = *step_at(a, index);
	steps[1] = *step_at(b, index);
	for (size_t i = 0; i < 2UL * TRACE_MAX_VALUES; i++)
		if (steps[i % 2].values[i / 2].kind == TRACE_LINE)
			steps[i % 2].values[i / 2].number = 0;
	return strcmp(describe_step(&steps[0], a.config, a.message->received.domain).text,
		      describe_step(&steps[1], a.config, a.message->received.domain).text) == 0;
}

/* The last file and line that a step up to this one names, or 0. */
static int64_t last_line(struct side side, unsigned index)
{
	int64_t line = 0;

	for (unsigned at = 0; at <= index && step_at(side, at); at++)
		for (size_t i = 0; i < TRACE_MAX_VALUES; i++)
			if (step_at(side, at)->values[i].kind == TRACE_LINE)
				line = step_at(side, at)->values[i].number;
	return line;
}

/* Every step of a chain, where there is one, since the cause may lie in any of them. */
static json_t *describe_chain(struct side side)
{
	json_t *steps = side.config->has_chains ? json_array() : NULL;
	const struct trace_step *step;

	for (unsigned at = 0; steps && (step = step_at(side, at)); at++) {
		struct sentence text =
			describe_step(step, side.config, side.message->received.domain);

		make_printable(text.text);
		if (strcmp(step->stage, "gtt") == 0 || strcmp(step->stage, "action") == 0)
			json_array_append_new(steps, json_pack("{ss ss}", "stage", step->stage,
							       "text", text.text));
	}
	return steps;
}

static json_t *describe_side(struct side side, unsigned index, struct sentence *key)
{
	const struct trace_step *step = step_at(side, index);
	const struct message *message = side.message;
	struct sentence text = { "nothing more" };

	if (step)
		text = describe_step(step, side.config, message->received.domain);
	make_printable(text.text);
	sentence_add(key, "%s %d %d %ld %s;", step ? step->stage : "", message->outcome,
		     message->reason, last_line(side, index), egress_of(side));
	return json_pack("{ss? ss ss* ss ss ss sI}", "file",
			 side.config->files.items[last_line(side, index) >> 32], "outcome",
			 outcome_info[message->outcome].name, "reason",
			 reason_info[message->reason].name, "linkset", egress_of(side), "stage",
			 step ? step->stage : "outcome", "step", text.text, "line",
			 (json_int_t)(uint32_t)last_line(side, index));
}

static void compare(struct comparison *comparison, size_t frame, const struct message *message)
{
	struct side before = { comparison->config, message };
	struct side after = { comparison->other->engine.config,
			      message->joined
				      ? probe_run_segments(comparison->other, message->joined)
				      : probe_run(comparison->other, &message->received) };
	struct sentence key = { { 0 } };
	unsigned index = 0;
	json_t *example;
	json_t *cause;

	comparison->messages++;
	if (end_alike(before, after))
		return;
	comparison->different++;
	while (steps_alike(before, after, index))
		index++;
	example = json_pack("{s[] so}", "frames", "before", describe_side(before, index, &key));
	json_object_set_new(example, "after", describe_side(after, index, &key));
	if (!comparison->causes)
		comparison->causes = json_object();
	cause = json_object_get(comparison->causes, key.text);
	if (!cause) {
		json_object_set_nocheck(comparison->causes, key.text, cause = example);
		json_object_set_new(json_object_get(cause, "before"), "chain",
				    describe_chain(before));
		json_object_set_new(json_object_get(cause, "after"), "chain",
				    describe_chain(after));
	}
	set_number(cause, "count", member_number(cause, "count") + 1);
	if (member_number(cause, "count") <= MOST_FRAMES_KEPT)
		json_array_append_new(json_object_get(cause, "frames"),
				      json_integer((json_int_t)frame));
	json_decref(example);
}

void comparison_add(struct comparison *comparison, size_t frame, const struct message *message)
{
	if (!message_is_held(message))
		compare(comparison, frame, message);
}

json_t *comparison_finish(struct comparison *comparison)
{
	json_t *causes = json_array();
	const char *key;
	json_t *cause;

	json_object_foreach(comparison->causes, key, cause) {
		size_t at = json_array_size(causes);

		while (at && member_number(json_array_get(causes, at - 1), "count") <
				     member_number(cause, "count"))
			at--;
		json_array_insert(causes, at, cause);
	}
	json_decref(comparison->causes);
	return json_pack("{sI sI so}", "messages", (json_int_t)comparison->messages, "different",
			 (json_int_t)comparison->different, "causes", causes);
}

static void print_side(json_t *side)
{
	printf("  %s", member_text(side, "file"));
	if (member_number(side, "line"))
		printf(", after line %lld", member_number(side, "line"));
	printf("\n    %-9s %s\n    %-9s %s (%s)%s%s\n", member_text(side, "stage"),
	       member_text(side, "step"), "outcome", member_text(side, "outcome"),
	       member_text(side, "reason"), member_text(side, "linkset")[0] ? " on linkset " : "",
	       member_text(side, "linkset"));
	JSON_EACH(step, json_object_get(side, "chain"))
		printf("    %-9s %s\n", step_index ? "" : "chain", member_text(step, "text"));
}

void comparison_print(json_t *report)
{
	printf("%lld of %lld messages would be handled differently\n",
	       member_number(report, "different"), member_number(report, "messages"));
	JSON_EACH(cause, json_object_get(report, "causes")) {
		printf("\n%lld, in frames", member_number(cause, "count"));
		JSON_EACH(frame, json_object_get(cause, "frames"))
			if (frame_index < MOST_FRAMES_SHOWN)
				printf(" %lld", json_integer_value(frame));
		printf("%s. The first of them parts here:\n",
		       member_number(cause, "count") > MOST_FRAMES_SHOWN ? " and more" : "");
		print_side(json_object_get(cause, "before"));
		print_side(json_object_get(cause, "after"));
	}
}
