#include "control/diagnosis/verify/shared_sets.h"

#include "lookup/memory.h"

#include <stdlib.h>

static int by_name_pointer(const void *a, const void *b)
{
	uintptr_t first = (uintptr_t)((const struct named_set *)a)->name;
	uintptr_t second = (uintptr_t)((const struct named_set *)b)->name;

	return (first > second) - (first < second);
}

static void add(struct shared_sets *sets, const char *name, const struct mated_set *set,
		bool of_copies)
{
	if (name && set && set->members.count > 1)
		ARRAY_APPEND(sets->items, sets->count, (struct named_set){ name, set, of_copies });
}

struct shared_sets shared_sets_of(const struct config *config)
{
	struct shared_sets sets = { 0 };

	LIST_EACH(set, config->mated_sets)
		add(&sets, set->name, set, false);
	LIST_EACH(action, config->gtt_actions)
		if (action->kind == ACTION_DUPLICATE)
			add(&sets, action->name, action->target.set, true);
	for (size_t i = 0; i < (size_t)DOMAIN_COUNT * SERVICE_COUNT; i++) {
		const struct service_state *state =
			config->service_states[i / SERVICE_COUNT][i % SERVICE_COUNT];

		if (state)
			add(&sets, state->alternates.name, &state->alternates, false);
	}
	if (sets.count)
		qsort(sets.items, sets.count, sizeof(*sets.items), by_name_pointer);
	return sets;
}

static const struct named_set *named_in(const struct shared_sets *sets,
					const struct trace_step *step)
{
	if (!sets->count || step->values->kind != TRACE_TEXT)
		return NULL;
	return bsearch(&(struct named_set){ .name = step->values->text }, sets->items, sets->count,
		       sizeof(*sets->items), by_name_pointer);
}

bool shared_sets_chose(const struct shared_sets *sets, const struct trace_step *step)
{
	const struct named_set *named = named_in(sets, step);

	return named && !named->of_copies;
}

/* Two members can be subsystems of one node. */
static const struct set_member *member_of(const struct mated_set *set, const struct msu *msu)
{
	const struct set_member *found = NULL;
	struct sccp sccp;

	if (!msu_parse_sccp(msu, &sccp))
		return NULL;
	LIST_EACH(member, set->members)
		if (member->point_code.value == msu->dpc &&
		    member->cost == set->members.items->cost &&
		    (!found || member->ssn == sccp.called.ssn))
			found = member;
	return found;
}

/* No other member knows the dialogue. */
static bool must_reach_owner(const struct mated_set *set, const struct sighting *ours)
{
	return set->owners.count && ours->traits.continues;
}

struct other_member shared_sets_explain(const struct shared_sets *sets, const struct trace *trace,
					const struct sighting *const sent[SIDES], bool is_copy)
{
	for (unsigned i = 0; sent[THEIRS] && sent[OURS] && i < trace->count; i++) {
		const struct named_set *named = named_in(sets, &trace->steps[i]);
		struct other_member member;

		if (!named || named->of_copies != is_copy)
			continue;
		member = (struct other_member){ member_of(named->set, &sent[THEIRS]->msu),
						member_of(named->set, &sent[OURS]->msu) };
		if (member.theirs && member.ours && member.theirs != member.ours &&
		    !must_reach_owner(named->set, sent[OURS]))
			return member;
	}
	return (struct other_member){ NULL, NULL };
}
