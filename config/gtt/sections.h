/* The sections that say what becomes of a message that is routed on its global title. */
#pragma once

#include "config/network/sections.h"

extern const struct section selector_section;
extern const struct section gtt_section;
extern const struct section gtt_action_section;

/* The steps after binding, in their order. Each checks and compiles one part. */
void compile_selectors(struct loader *loader);
void compile_gtt_actions(struct loader *loader);
void compile_gtt(struct loader *loader);

/* The set that `key` of an entry names; NULL, and an error, if there is none. */
struct gtt_set *resolve_gtt_set(struct loader *loader, const struct origin *origin, const char *key,
				const char *name);
/* The first selector, subsystem or action that names a service, or NULL. */
const struct origin *first_use_of(const struct config *config, enum service_id service);

/* Within this folder. */
extern const struct section match_section;
extern const char *const snp_names[];

static inline size_t keys_of_match(const struct gt_match *match)
{
	return MAX_OF(match->linksets.count, 1);
}

/* `value` begins with its origin. */
void add_selector(struct loader *loader, struct selector_table *table, const struct gt_match *match,
		  const void *value);
void check_title_reading(struct loader *loader, const struct origin *origin,
			 const struct selector_config *selector);
/* Makes the tables in which the set's key finds its translations. */
void compile_keys(struct loader *loader, struct gtt_set *set);
void resolve_actions(struct loader *loader, struct translation *translation);
/* Follows each chain: reports loops and sets that nothing reaches, and sums up what each leads to.
 */
void compile_chains(struct loader *loader);
void compile_gtt_counts(struct loader *loader);
