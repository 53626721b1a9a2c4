#include "dataplane/routing/mated_set.h"

#include "config/model/network/rendezvous.h"
#include "dataplane/routing/mtp_route.h"
#include "dataplane/routing/share_key.h"
#include "dataplane/routing/trouble.h"

/* A view is dropped as soon as the network is known to change. This bounds any other error. */
#define VIEW_LIFE MILLISECONDS(10)
/* After so many buckets whose members are out, few can be left to draw lots among. */
#define MOST_ATTEMPTS 16

/* The SSN at a member that has none of its own. */
static uint8_t default_ssn(const struct message *message, const struct target *target)
{
	return target->only.ssn > 0 ? (uint8_t)target->only.ssn : message->sccp.called.ssn;
}

static enum reason why_not(const struct engine *engine, const struct message *message,
			   const struct target *target, const struct set_member *member)
{
	uint8_t ssn = member->ssn > 0 ? (uint8_t)member->ssn : default_ssn(message, target);

	if (target->set && mtp_reach(engine->status, member->destination).state == ROUTE_PROHIBITED)
		return REASON_ROUTE_UNAVAILABLE;
	if (UNLIKELY(any_trouble(engine->status)) &&
	    trouble_find(engine->status, member->point_code, SI_SCCP).stands)
		return REASON_SCCP_UNAVAILABLE;
	if (target->route_on_ssn && subsystem_prohibited(engine->status, member->point_code, ssn))
		return REASON_SUBSYSTEM_PROHIBITED;
	return REASON_NONE;
}

/* Finds the cheapest group that has enough of its weight available. */
static void look_at_members(const struct engine *engine, const struct message *message,
			    const struct target *target, struct set_view *view)
{
	const struct mated_set *set = target->set;
	const struct cost_group *group = set->groups.items;

	view->problem = REASON_NONE;
	for (; group < set->groups.items + set->groups.count; group++) {
		uint32_t weight = 0;

		for (unsigned i = group->first; i < group->end; i++) {
			enum reason problem =
				why_not(engine, message, target, &set->members.items[i]);

			view->available[i] = !problem;
			if (!problem)
				weight += set->members.items[i].weight;
			else if (!view->problem)
				view->problem = problem;
		}
		if (weight >= group->least_weight) {
			view->group = group;
			view->weight = weight;
			return;
		}
	}
	view->group = NULL;
}

/* The worker's own view of a large set, which it renews only when that may have changed. */
static OUT_OF_LINE const struct set_view *
kept_view(const struct engine *engine, const struct message *message, const struct target *target)
{
	struct kept_view *ways = target->set->views[engine->thread].ways;
	struct kept_view *way = ways;
	int ssn = target->route_on_ssn ? default_ssn(message, target) : -1;
	uint64_t stamp = (uint64_t)status_changes(engine->status) << 32 |
			 __atomic_load_n(&engine->status->troubles.values_set, __ATOMIC_RELAXED);

	for (struct kept_view *other = ways + 1; other < ways + KEPT_VIEWS && way->ssn != ssn;
	     other++)
		if (other->ssn == ssn || other->until < way->until)
			way = other;
	if (way->ssn != ssn || way->stamp != stamp || engine->now >= way->until) {
		way->ssn = ssn;
		way->stamp = stamp;
		way->until = engine->now + VIEW_LIFE;
		look_at_members(engine, message, target, &way->view);
	}
	return &way->view;
}

static SELDOM void trace_thresholds(struct message *message, const struct mated_set *set,
				    const struct set_view *view)
{
	LIST_EACH(group, set->groups) {
		const struct set_member *first = &set->members.items[group->first];
		uint32_t weight = 0;

		if (group == view->group)
			return;
		for (unsigned i = group->first; i < group->end; i++)
			weight += view->available[i] ? set->members.items[i].weight : 0;
		if (weight)
			TRACE(message, "gtt",
			      "the members of cost {} have a weight of {} available, and their threshold needs {} ({})",
			      first->cost, weight, group->least_weight, first->origin);
	}
}

/*
 * Class 0 takes the members in turn. Class 1 and segments must keep together, so they go by their
 * SLS and their sender, whose sixteen SLS values then spread evenly.
 */
static uint64_t turn_of(struct engine *engine, const struct message *message,
			const struct mated_set *set)
{
	const struct sccp *sccp = &message->sccp;
	size_t index = (size_t)(set - engine->config->mated_sets.items);

	if (!sccp->segmented && !sccp_is_service(sccp->type) &&
	    !(sccp->class_or_cause & SCCP_PROTOCOL_CLASS))
		return engine->turns[index % ARRAY_SIZE(engine->turns)]++;
	return message->received.sls +
	       (hash_u64(message->received.opc + (uint64_t)(sccp->calling.digits.nibbles >> 64)) >>
		32);
}

/* Each member has as many turns as its weight. Only those of one that is out go to the others. */
static unsigned member_for_turn(const struct mated_set *set, const struct set_view *view,
				uint64_t turn)
{
	uint64_t place = turn % view->group->weight;
	unsigned at = view->group->first;

	for (unsigned last = view->group->end - 1U; at < last;) {
		unsigned middle = (at + last) / 2;

		if (place < set->turns_until[middle])
			last = middle;
		else
			at = middle + 1;
	}
	if (view->available[at])
		return at;
	place = (hash_u64(turn) >> 32) % view->weight;
	for (at = view->group->first;
	     !view->available[at] || place >= set->members.items[at].weight; at++)
		place -= view->available[at] ? set->members.items[at].weight : 0;
	return at;
}

/* A key tries the members in an order of its own, so it moves only while its member is out. */
static unsigned member_for_key(const struct mated_set *set, const struct set_view *view,
			       uint64_t key)
{
	const uint8_t *winners = view->group->winners;

	for (unsigned attempt = 0; winners && attempt < MOST_ATTEMPTS; attempt++) {
		unsigned winner = winners[rendezvous_bucket(key, attempt)];

		if (view->available[winner])
			return winner;
	}
	return rendezvous_winner(set, view->group, view->available, rendezvous_bucket(key, 0));
}

/* A dialogue stays with its owner whatever the costs and thresholds say, as no other knows it. */
static FAST_PATH OUT_OF_LINE const struct set_member *choose_by_key(const struct engine *engine,
								    struct message *message,
								    const struct target *target,
								    const struct set_view *view)
{
	const struct mated_set *set = target->set;
	struct share_key key = share_key_of(message, set);

	if (key.owner && !why_not(engine, message, target, key.owner))
		return key.owner;
	if (key.owner)
		TRACE(message, "gtt", "{} is not available", key.owner->point_code);
	return view->group ? &set->members.items[member_for_key(set, view, key.value)] : NULL;
}

enum reason choose_member(struct engine *engine, struct message *message,
			  const struct target *target, const struct set_member **member)
{
	const struct mated_set *set = target->set;
	struct set_view fresh;
	const struct set_view *view = &fresh;

	*member = &target->only;
	if (!set)
		return why_not(engine, message, target, *member);
	if (UNLIKELY(set->views != NULL) && engine->status &&
	    engine->thread < engine->config->dataplane.workers)
		view = kept_view(engine, message, target);
	else
		look_at_members(engine, message, target, &fresh);
	if (IS_TRACED(message))
		trace_thresholds(message, set, view);
	if (set->share_by != SHARE_BY_TURN)
		*member = choose_by_key(engine, message, target, view);
	else if (view->group)
		*member =
			&set->members
				 .items[member_for_turn(set, view, turn_of(engine, message, set))];
	else
		*member = NULL;
	if (!*member)
		return view->problem ? view->problem : REASON_ROUTE_UNAVAILABLE;
	TRACE(message, "gtt", "set {} chooses {} ({})", set->name, (*member)->point_code,
	      (*member)->origin);
	return REASON_NONE;
}
