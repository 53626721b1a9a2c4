#include "control/diagnosis/verify/findings.h"

#include "control/diagnosis/describe.h"
#include "control/diagnosis/explanation.h"
#include "control/diagnosis/verify/shared_sets.h"
#include "control/support/json.h"
#include "lookup/hash.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define CAUSE_SLOTS (4UL * MOST_CAUSES)
#define MOST_FRAMES_KEPT 100
#define MOST_UNPAIRED_SHOWN 10

/* Messages with no partner. */
enum unpaired {
	UNPAIRED_RECEIVED,
	UNPAIRED_SENT,
	UNPAIRED_AT_EDGE,
	UNPAIRED_OVERFLOWED,
	UNPAIRED_KINDS
};

static const char *const unpaired_names[] = { "received", "sent", "at_edge", "overflowed" };

struct cause {
	uint64_t key;
	uint64_t count;
	json_t *report; /* NULL if the slot is free */
};

struct findings {
	const struct config *config;
	struct probe *probe;
	struct shared_sets sets;
	uint64_t agree;
	uint64_t other_member;
	uint64_t differ;
	uint64_t ungrouped;
	struct {
		uint64_t count;
		json_t *examples;
	} unpaired[UNPAIRED_KINDS];
	unsigned cause_count;
	struct cause causes[CAUSE_SLOTS];
};

/* One exchange, while it is judged. */
struct trial {
	struct findings *findings;
	const struct settlement *settlement;
	const struct message *traced; /* NULL until it is needed */
	bool other_member;
	bool excused; /* a message is missing, and may be */
};

struct findings *findings_create(struct tables tables)
{
	struct findings *findings = must_allocate(1, sizeof(*findings));

	findings->config = tables.config;
	findings->probe = probe_create(tables, NULL);
	findings->sets = shared_sets_of(tables.config);
	for (enum unpaired kind = 0; kind < UNPAIRED_KINDS; kind++)
		findings->unpaired[kind].examples = json_array();
	return findings;
}

static json_t *describe_sighting(const struct sighting *sighting)
{
	const struct msu *msu = &sighting->msu;
	struct sentence text = { { 0 } };
	struct sccp sccp;

	sentence_add(&text, "from %s to %s, ", point_code_text(msu_opc(msu)).text,
		     point_code_text(msu_dpc(msu)).text);
	if (msu_parse_sccp(msu, &sccp))
		sentence_add(&text, "%s to %s", sccp_type_name(sccp.type),
			     describe_address(&sccp.called, msu->domain).text);
	else
		sentence_add(&text, "service indicator %u", msu->si);
	return json_pack("{so* sI ss}", "file",
			 sighting->frame.path ? json_printable(sighting->frame.path) : NULL,
			 "frame", (json_int_t)sighting->frame.number, "text", text.text);
}

static void add_unpaired(struct findings *findings, enum unpaired kind,
			 const struct sighting *sighting)
{
	if (++findings->unpaired[kind].count <= MOST_UNPAIRED_SHOWN)
		json_array_append_new(findings->unpaired[kind].examples,
				      describe_sighting(sighting));
}

static enum unpaired kind_with(enum excuse excuse)
{
	return excuse == EXCUSE_EDGE ? UNPAIRED_AT_EDGE : UNPAIRED_OVERFLOWED;
}

void findings_add_left_over(void *context, const struct sighting *theirs, enum excuse excuse)
{
	add_unpaired(context, excuse ? kind_with(excuse) : UNPAIRED_SENT, theirs);
}

/* Only a message that is not plainly the same is run again, for its trace. */
static const struct trace *trace_of(struct trial *trial)
{
	const struct sighting *received = &trial->settlement->exchange->received;

	if (!trial->traced)
		trial->traced = probe_run_all(trial->findings->probe, received->msu,
					      received->later_segments);
	return trial->traced->trace;
}

static bool is_copy(const struct settlement *settlement, const struct pair *pair)
{
	const struct exchange *exchange = settlement->exchange;
	bool leaves = exchange->outcome < OUTCOME_HANDLED;

	if (pair->ours)
		return pair->ours != exchange->ours || !leaves;
	return leaves || pair != settlement->pairs;
}

static void compare_pair(struct trial *trial, const struct pair *pair,
			 struct differences *differences)
{
	const struct settlement *settlement = trial->settlement;
	const struct sighting *const sent[SIDES] = { pair->theirs, pair->ours };
	const struct findings *findings = trial->findings;
	struct other_member member = { NULL, NULL };
	bool copy = is_copy(settlement, pair);

	if (!pair->theirs && settlement->excuse) {
		trial->excused = true;
		return;
	}
	if (findings->sets.count)
		member = shared_sets_explain(&findings->sets, trace_of(trial), sent, copy);
	trial->other_member |= member.theirs != NULL;
	differences->prefix = copy ? "copy." : "";
	compare_messages(differences, findings->config, settlement->exchange, sent, member);
}

static struct differences compare_all(struct trial *trial, json_t *described)
{
	struct differences differences = { .described = described };

	for (unsigned i = 0; i < trial->settlement->count; i++)
		compare_pair(trial, &trial->settlement->pairs[i], &differences);
	return differences;
}

/*
 * The line that has most to do with what differs, or 0. That is the last that decided anything,
 * but a route only carries what was decided. A translation does not change TCAP, and a rule of NPP
 * does.
 */
static int64_t line_behind(struct trial *trial, bool in_user_data)
{
	const struct trace *trace = trace_of(trial);
	int best_rank = 0;
	int64_t line = 0;

	for (const struct trace_step *step = trace->steps; step < trace->steps + trace->count;
	     step++) {
		const struct trace_value *value = step->values;
		int rank = 2;

		while (value < step->values + TRACE_MAX_VALUES && value->kind != TRACE_LINE)
			value++;
		if (value == step->values + TRACE_MAX_VALUES || !(uint32_t)value->number ||
		    shared_sets_chose(&trial->findings->sets, step))
			continue;
		if (strcmp(step->stage, "route") == 0)
			rank = 0;
		else if (in_user_data && strcmp(step->stage, "gtt") == 0)
			rank = 1;
		else if (in_user_data && strcmp(step->stage, "npp") == 0)
			rank = 3;
		if (rank >= best_rank) {
			best_rank = rank;
			line = value->number;
		}
	}
	return line;
}

static json_t *describe_example(struct trial *trial)
{
	const struct settlement *settlement = trial->settlement;
	json_t *explanation = explanation_of(trial->findings->config, trial->traced);
	json_t *differences = json_array();
	json_t *sent = json_array();
	json_t *example;
	unsigned count = compare_all(trial, differences).count;

	for (unsigned i = 0; i < settlement->count; i++)
		if (settlement->pairs[i].theirs)
			json_array_append_new(sent, describe_sighting(settlement->pairs[i].theirs));
	example = json_pack("{so so so si sO}", "received",
			    describe_sighting(&settlement->exchange->received), "sent", sent,
			    "differences", differences, "more_differences",
			    (int)(count - MIN_OF(count, MOST_DIFFERENCES)), "steps",
			    json_object_get(explanation, "steps"));
	json_decref(explanation);
	return example;
}

static json_t *describe_cause(struct trial *trial, int64_t line)
{
	const struct exchange *exchange = trial->settlement->exchange;
	json_t *example = describe_example(trial);
	json_t *fields = json_array();

	JSON_EACH(difference, json_object_get(example, "differences"))
		json_array_append(fields, json_object_get(difference, "field"));
	return json_pack(
		"{si so ss ss* so* so* s[] so}", "count", 0, "fields", fields, "outcome",
		outcome_info[exchange->outcome].name, "reason", reason_info[exchange->reason].name,
		"file",
		line ? json_printable(trial->findings->config->files.items[line >> 32]) : NULL,
		"line", line ? json_integer((uint32_t)line) : NULL, "frames", "example", example);
}

/* NULL if it is new, and there are too many. */
static struct cause *cause_for(struct trial *trial, uint64_t names, int64_t line, unsigned most)
{
	const struct exchange *exchange = trial->settlement->exchange;
	struct findings *findings = trial->findings;
	uint64_t key = hash_u64(hash_u64(hash_u64(names) + (uint64_t)line) +
				(uint64_t)exchange->reason * OUTCOME_COUNT + exchange->outcome);
	size_t at = hash_to_range(key, CAUSE_SLOTS);

	while (findings->causes[at].report && findings->causes[at].key != key)
		at = (at + 1) % CAUSE_SLOTS;
	if (!findings->causes[at].report) {
		if (findings->cause_count >= most)
			return NULL;
		findings->cause_count++;
		findings->causes[at] = (struct cause){ key, 0, describe_cause(trial, line) };
	}
	return &findings->causes[at];
}

static void add_different(struct trial *trial, const struct differences *differences)
{
	int64_t line = line_behind(trial, differences->in_user_data);
	struct cause *cause = cause_for(trial, differences->names, line, MOST_CAUSES)
				      ?: cause_for(trial, differences->names, 0, 2 * MOST_CAUSES);

	trial->findings->differ++;
	if (!cause)
		trial->findings->ungrouped++;
	else if (++cause->count <= MOST_FRAMES_KEPT)
		json_array_append_new(
			json_object_get(cause->report, "frames"),
			json_integer(
				(json_int_t)trial->settlement->exchange->received.frame.number));
}

static bool has_partner(const struct settlement *settlement)
{
	for (unsigned i = 0; i < settlement->count; i++)
		if (settlement->pairs[i].theirs)
			return true;
	return settlement->count < settlement->exchange->count;
}

void findings_add_settled(void *context, const struct settlement *settlement)
{
	struct findings *findings = context;
	const struct exchange *exchange = settlement->exchange;
	struct trial trial = { .findings = findings, .settlement = settlement };
	struct differences differences = compare_all(&trial, NULL);

	if (differences.count) {
		add_different(&trial, &differences);
		if (!has_partner(settlement))
			add_unpaired(findings, UNPAIRED_RECEIVED, &exchange->received);
	} else if (trial.excused || (settlement->excuse && !exchange->count)) {
		add_unpaired(findings, kind_with(settlement->excuse), &exchange->received);
	} else {
		findings->agree++;
		findings->other_member += trial.other_member;
	}
}

static json_int_t first_frame(const struct cause *cause)
{
	return json_integer_value(json_array_get(json_object_get(cause->report, "frames"), 0));
}

static int commonest_first(const void *a, const void *b)
{
	const struct cause *first = a;
	const struct cause *second = b;

	if (first->count != second->count)
		return first->count > second->count ? -1 : 1;
	return (first_frame(first) > first_frame(second)) -
	       (first_frame(first) < first_frame(second));
}

json_t *findings_finish(struct findings *findings)
{
	uint64_t compared = findings->agree + findings->differ;
	json_t *unpaired = json_object();
	json_t *causes = json_array();
	json_t *report;

	qsort(findings->causes, CAUSE_SLOTS, sizeof(*findings->causes), commonest_first);
	for (struct cause *cause = findings->causes; cause->report; cause++) {
		set_number(cause->report, "count", (long long)cause->count);
		json_array_append_new(causes, cause->report);
	}
	for (enum unpaired kind = 0; kind < UNPAIRED_KINDS; kind++)
		json_object_set_new(unpaired, unpaired_names[kind],
				    json_pack("{sI so}", "count",
					      (json_int_t)findings->unpaired[kind].count,
					      "examples", findings->unpaired[kind].examples));
	report = json_pack("{sI sI sI sf sI so sI so}", "compared", (json_int_t)compared, "agree",
			   (json_int_t)findings->agree, "differ", (json_int_t)findings->differ,
			   "share", (double)findings->agree / (double)MAX_OF(compared, 1),
			   "other_member", (json_int_t)findings->other_member, "causes", causes,
			   "ungrouped", (json_int_t)findings->ungrouped, "no_partner", unpaired);
	probe_free(findings->probe);
	free(findings->sets.items);
	free(findings);
	return report;
}
