/* What the sets of translations make together. */
#include "config/gtt/sections.h"

#include <stdlib.h>

struct visit {
	enum {
		UNSEEN,
		ON_THE_WAY,
		SUMMED_UP
	} state;
	bool is_reached;
	uint64_t checked; /* bit i: its targets have been checked for titles of kind i */
};

struct survey {
	struct loader *loader;
	struct visit *visits; /* by the set's place */
	const struct gtt_set *way[MAX_SEARCHES + 1];
	unsigned depth;
};

static struct visit *visit_of(const struct survey *survey, const struct gtt_set *set)
{
	return &survey->visits[set - survey->loader->config->gtt.items];
}

static void report_way(struct survey *survey, const struct origin *origin, const char *key,
		       const struct gtt_set *next)
{
	bool loops = visit_of(survey, next)->state == ON_THE_WAY;
	struct sentence way = { { 0 } };
	unsigned first = 0;

	while (loops && survey->way[first] != next)
		first++;
	for (unsigned i = first; i < survey->depth; i++)
		if (survey->way[i]->name)
			sentence_add(&way, "%.40s -> ", survey->way[i]->name);
	if (loops)
		loader_error(survey->loader, origin, key, "the sets form a loop: %s%s", way.text,
			     next->name);
	else
		loader_error(survey->loader, origin, key,
			     "a chain has %d sets at most, and %s%s leads to more", MAX_SEARCHES,
			     way.text, next->name);
}

static void sum_up(struct survey *survey, struct gtt_set *set);

static void follow(struct survey *survey, struct gtt_set *set, const struct origin *origin,
		   const char *key, const struct gtt_set *next)
{
	if (!next)
		return;
	if (visit_of(survey, next)->state == UNSEEN && survey->depth < MAX_SEARCHES)
		sum_up(survey, (struct gtt_set *)next);
	if (visit_of(survey, next)->state != SUMMED_UP ||
	    survey->depth + next->searches > MAX_SEARCHES) {
		report_way(survey, origin, key, next);
		return;
	}
	set->reads_tcap |= next->reads_tcap;
	set->serves |= next->serves;
	set->leads_to_large |= next->leads_to_large || next->matcher.count >= RANGE_MAP_LARGE;
	set->guard = MAX_OF(set->guard, next->guard);
	set->searches = (uint8_t)MAX_OF(set->searches, next->searches + 1);
}

static bool shares_by_tcap(const struct target *target)
{
	return target->set && target->set->share_by == SHARE_BY_TCAP;
}

static void take_in(struct gtt_set *set, const struct translation *translation)
{
	const struct destination *destination = translation->target.only.destination;

	set->serves |= destination && destination->kind != DESTINATION_REMOTE;
	set->reads_tcap |= shares_by_tcap(&translation->target);
	for (size_t i = 0; i < translation->actions.count; i++) {
		const struct gtt_action *action = translation->actions.items[i];
		enum guard guard =
			action->log_only || translation->log_only ? GUARD_LOGS : GUARD_REFUSES;

		set->serves |= action->kind == ACTION_SERVICE;
		set->reads_tcap |= shares_by_tcap(&action->target);
		set->reads_tcap |=
			action->kind == ACTION_COMPARE || action->kind == ACTION_TCAP_ERROR;
		if (action_guards(action->kind))
			set->guard = MAX_OF(set->guard, guard);
	}
}

static void sum_up(struct survey *survey, struct gtt_set *set)
{
	visit_of(survey, set)->state = ON_THE_WAY;
	survey->way[survey->depth++] = set;
	set->searches = 1;
	set->reads_tcap = set->key >= KEY_OPCODE;
	follow(survey, set, &set->origin, "absent", set->absent);
	LIST_EACH(translation, set->translations) {
		take_in(set, translation);
		follow(survey, set, &translation->entry.origin, "next", translation->next);
	}
	survey->loader->config->reads_tcap |= set->reads_tcap;
	survey->loader->config->translates_to_services |= set->serves;
	survey->depth--;
	visit_of(survey, set)->state = SUMMED_UP;
}

/* A screen's chain has no match. It takes any kind of title, and its destinations are not used. */
static void check_translation(struct loader *loader, const struct translation *translation,
			      const struct gt_match *match)
{
	if (translation->has_target && match->origin.line)
		check_target_for(loader, &translation->entry.origin, &translation->target, match);
	for (size_t i = 0; i < translation->actions.count; i++) {
		const struct gtt_action *action = translation->actions.items[i];

		if (action->kind == ACTION_FORWARD || action->kind == ACTION_DUPLICATE)
			check_target_for(loader, &action->origin, &action->target, match);
	}
}

/* Marks the set and all after it as reached by the messages that `match` selects. */
static void reach(struct survey *survey, const struct gtt_set *set, const struct gt_match *match)
{
	uint64_t kind =
		1ULL << (match->domain * 5 + (match->origin.line ? (unsigned)match->gti : 0));
	struct visit *visit = set ? visit_of(survey, set) : NULL;

	if (!visit || (visit->checked & kind))
		return;
	visit->is_reached = true;
	visit->checked |= kind;
	reach(survey, set->absent, match);
	LIST_EACH(translation, set->translations) {
		check_translation(survey->loader, translation, match);
		reach(survey, translation->next, match);
	}
}

static bool agree(int16_t a, int16_t b)
{
	return a < 0 || b < 0 || a == b;
}

static bool share_a_linkset(const struct gt_match *a, const struct gt_match *b)
{
	LIST_EACH(name, a->linksets)
		LIST_EACH(other, b->linksets)
			if (strcmp(*name, *other) == 0)
				return true;
	return !a->linksets.count || !b->linksets.count;
}

static void warn_of_services(struct loader *loader, const struct gt_match *match)
{
	LIST_EACH(selector, loader->config->selectors) {
		const struct gt_match *other = &selector->match;

		if (other->domain != match->domain || other->gti != match->gti ||
		    !agree(other->tt, match->tt) || !agree(other->np, match->np) ||
		    !agree(other->nai, match->nai) || !agree(other->ssn, match->ssn) ||
		    !share_a_linkset(other, match) || !origin_sound(&other->origin))
			continue;
		loader_warn(
			loader, &match->origin, NULL,
			"the selector on line %u gives some of these messages to %s first, and what that answers or reroutes is not refused here; to judge them before, name the set under screening",
			other->origin.line, service_names[selector->service]);
		return;
	}
}

static void reach_from_screen(struct survey *survey, struct screen *screen)
{
	struct loader *loader = survey->loader;

	screen->gtt = resolve_gtt_set(loader, &screen->origin, "gtt", screen->gtt_name);
	if (!screen->gtt)
		return;
	screen->reads_tcap |= screen->gtt->reads_tcap;
	reach(survey, screen->gtt, &(struct gt_match){ .domain = screen->domain, .gti = 4 });
}

static void reach_all(struct survey *survey)
{
	struct config *config = survey->loader->config;

	LIST_EACH(screen, config->screening)
		reach_from_screen(survey, screen);
	LIST_EACH(set, config->gtt) {
		const char *of_sms = config->gsmsmsopts.mosmsbpartygttset;

		if (of_sms && set->name && strcmp(set->name, of_sms) == 0)
			reach(survey, set,
			      &(struct gt_match){ set->origin, set->domain, .gti = 4 });
		LIST_EACH(match, set->matches) {
			if (!origin_sound(&match->origin))
				continue;
			reach(survey, set, match);
			if (set->guard == GUARD_REFUSES)
				warn_of_services(survey->loader, match);
		}
	}
}

void compile_chains(struct loader *loader)
{
	struct config *config = loader->config;
	struct survey survey = { loader, .visits = must_allocate(config->gtt.count + 1,
								 sizeof(struct visit)) };

	LIST_EACH(set, config->gtt)
		if (visit_of(&survey, set)->state == UNSEEN)
			sum_up(&survey, set);
	reach_all(&survey);
	LIST_EACH(set, config->gtt)
		if (!visit_of(&survey, set)->is_reached && !loader->problems->errors &&
		    !loader->skips_tables)
			loader_warn(
				loader, &set->origin, "name",
				"nothing reaches this set: it has no match, and no set that is reached leads to it");
	free(survey.visits);
}
