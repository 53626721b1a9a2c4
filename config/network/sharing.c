/* How a mated set shares its traffic: its cost groups, their thresholds, and who owns a dialogue.
 */
#include "config/model/network/rendezvous.h"
#include "config/network/sections.h"
#include "lookup/budget.h"

#include <stdlib.h>

#define ID_DIGITS 8

static bool parse_transaction_range(const char *text, void *value, struct sentence *why)
{
	static const char hex[] = "0123456789abcdefABCDEF";
	struct transaction_range *range = value;

	if (strspn(text, hex) != ID_DIGITS || text[ID_DIGITS] != '-' ||
	    strspn(text + ID_DIGITS + 1, hex) != ID_DIGITS || text[2 * ID_DIGITS + 1]) {
		sentence_add(why, "\"%s\" is not %s", text, transaction_range_type.description);
		return false;
	}
	range->from = (uint32_t)strtoul(text, NULL, 16);
	range->to = (uint32_t)strtoul(text + ID_DIGITS + 1, NULL, 16);
	if (range->to < range->from)
		sentence_add(why, "its end is below its start");
	return range->from <= range->to;
}

const struct value_type transaction_range_type = {
	"two IDs of 8 hex digits, such as 01000000-01ffffff", parse_transaction_range
};

static int compare_owners(const void *left, const void *right)
{
	const struct set_member *a = *(const struct set_member *const *)left;
	const struct set_member *b = *(const struct set_member *const *)right;

	return (a->transaction_ids.from > b->transaction_ids.from) -
	       (a->transaction_ids.from < b->transaction_ids.from);
}

static void compile_owners(struct loader *loader, struct mated_set *set)
{
	const struct set_member **owners =
		arena_allocate(loader->arena, set->members.count, sizeof(void *));
	size_t count = 0;

	LIST_EACH(member, set->members) {
		if (!origin_has_sound(&member->origin, "transaction_ids"))
			continue;
		if (set->share_by != SHARE_BY_TCAP)
			loader_error(loader, &member->origin, "transaction_ids",
				     "it needs share_by: tcap");
		owners[count++] = member;
	}
	qsort(owners, count, sizeof(void *), compare_owners);
	for (size_t i = 1; i < count; i++)
		if (owners[i]->transaction_ids.from <= owners[i - 1]->transaction_ids.to)
			loader_error(loader, &owners[i]->origin, "transaction_ids",
				     "the member on line %u has some of these IDs too",
				     owners[i - 1]->origin.line);
	set->owners.items = owners;
	set->owners.count = count;
}

static unsigned threshold_of(struct loader *loader, const struct mated_set *set,
			     const struct cost_group *group)
{
	const struct set_member *giver = NULL;

	for (unsigned i = group->first; i < group->end; i++) {
		const struct set_member *member = &set->members.items[i];

		if (!origin_has_sound(&member->origin, "threshold") || member->threshold < 0)
			continue;
		if (set->mode < SET_LOADSHARE && origin_has_sound(&set->origin, "mode"))
			loader_error(loader, &member->origin, "threshold",
				     "it needs mode: loadshare or weighted");
		else if (giver && giver->threshold != member->threshold)
			loader_error(
				loader, &member->origin, "threshold",
				"the member on line %u has the same cost, and the threshold %d",
				giver->origin.line, giver->threshold);
		giver = giver ? giver : member;
	}
	return giver ? (unsigned)giver->threshold : 0;
}

/* Two members of one name would draw the same lots, and the second would never win. */
static void refuse_twins(struct loader *loader, const struct mated_set *set,
			 const struct cost_group *group)
{
	const struct set_member *members = set->members.items;

	for (unsigned i = group->first; i < group->end; i++)
		for (unsigned k = group->first; k < i; k++)
			if (point_code_equal(members[i].point_code, members[k].point_code) &&
			    members[i].ssn == members[k].ssn && origin_sound(&members[i].origin))
				loader_error(loader, &members[i].origin, NULL,
					     "it is a member already, on line %u; use \"weight\" "
					     "for a larger share",
					     members[k].origin.line);
}

static void draw_winners(struct loader *loader, const struct mated_set *set,
			 struct cost_group *group)
{
	uint8_t *winners;

	if (group->end - group->first <= SMALL_SET_MEMBERS || loader->skips_tables ||
	    !budget_allows(SHARING_BUCKETS))
		return;
	winners = arena_allocate(loader->arena, SHARING_BUCKETS, 1);
	for (uint32_t bucket = 0; bucket < SHARING_BUCKETS; bucket++)
		winners[bucket] = (uint8_t)rendezvous_winner(set, group, NULL, bucket);
	group->winners = winners;
}

static void compile_groups(struct loader *loader, struct mated_set *set)
{
	const struct set_member *members = set->members.items;
	struct cost_group *group = NULL;

	set->groups.items = arena_allocate(loader->arena, set->members.count, sizeof(*group));
	set->turns_until = arena_allocate(loader->arena, set->members.count, sizeof(uint32_t));
	for (size_t i = 0; i < set->members.count; i++) {
		if (!group || members[i].cost != members[i - 1].cost) {
			group = &set->groups.items[set->groups.count++];
			group->first = (uint8_t)i;
		}
		group->end = (uint8_t)(i + 1);
		group->weight += members[i].weight;
		set->turns_until[i] = group->weight;
	}
}

void compile_sharing(struct loader *loader, struct mated_set *set)
{
	if (set->members.count > MAX_SET_MEMBERS)
		return;
	if (origin_has(&set->origin, "share_digits") && set->share_by != SHARE_BY_CALLED)
		loader_error(loader, &set->origin, "share_digits", "it needs share_by: called");
	compile_owners(loader, set);
	compile_groups(loader, set);
	LIST_EACH(group, set->groups) {
		group->least_weight =
			MAX_OF((group->weight * threshold_of(loader, set, group) + 99) / 100, 1);
		if (set->share_by == SHARE_BY_TURN)
			continue;
		refuse_twins(loader, set, group);
		draw_winners(loader, set, group);
	}
	if (set->members.count > SMALL_SET_MEMBERS)
		set->views = arena_allocate(loader->arena, loader->config->dataplane.workers,
					    sizeof(*set->views));
	loader->config->reads_tcap |= set->share_by == SHARE_BY_TCAP;
}
