/* Gives each action, and each counter that translations name, its place among the counts. */
#include "config/gtt/sections.h"

#include <stdlib.h>

#define COUNTS_IN_A_LINE 8

static int by_counter(const void *left, const void *right)
{
	return strcmp((*(struct translation *const *)left)->counter_name,
		      (*(struct translation *const *)right)->counter_name);
}

static uint32_t add_name(struct gtt_counts *counts, const char *name)
{
	counts->names.items[counts->names.count] = name;
	return (uint32_t)counts->names.count++;
}

void compile_gtt_counts(struct loader *loader)
{
	struct config *config = loader->config;
	struct gtt_counts *counts = &config->gtt_counts;
	struct translation **counted = NULL;
	size_t count = 0;

	LIST_EACH(set, config->gtt)
		LIST_EACH(translation, set->translations)
			if (translation->counter_name) {
				counted = array_grow(counted, count, sizeof(void *));
				counted[count++] = translation;
			}
	if (count)
		qsort(counted, count, sizeof(void *), by_counter);
	counts->names.items = arena_allocate(loader->arena, 1 + config->gtt_actions.count + count,
					     sizeof(char *));
	add_name(counts, "");
	LIST_EACH(action, config->gtt_actions)
		action->counter = add_name(counts, action->name);
	for (size_t i = 0; i < count; i++)
		counted[i]->counter = i && by_counter(&counted[i - 1], &counted[i]) == 0
					      ? counted[i - 1]->counter
					      : add_name(counts, counted[i]->counter_name);
	if (count && counts->names.count - 1 - config->gtt_actions.count > MAX_GTT_COUNTERS)
		loader_error(
			loader, &counted[count - 1]->entry.origin, "counter",
			"there are more than %d counters; the accounting has a row for each translation without one",
			MAX_GTT_COUNTERS);
	counts->row_length = counts->names.count + COUNTS_IN_A_LINE;
	counts->rows = arena_allocate(
		loader->arena, (config_threads(config) + 1) * counts->row_length, sizeof(uint64_t));
	free(counted);
}
