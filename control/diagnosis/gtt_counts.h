/* What the actions of translations, and their named counters, have counted. */
#pragma once

#include "config/model/config.h"

#include <jansson.h>
#include <stdio.h>

/* Adds "gtt_actions" and "gtt_counters", each by name, if the configuration has any. */
void describe_gtt_counts(json_t *report, const struct config *config);
void print_gtt_counts(FILE *out, json_t *report);

/* Carries over the counts of the names that stay. No worker may use `old` any more. */
void gtt_counts_inherit(struct config *fresh, const struct config *old);
