/* Point codes in the configuration: lists of them by domain, their national format, and aliases. */
#pragma once

#include "config/network/sections.h"

extern const struct section true_point_codes;
extern const struct section further_point_codes;
extern const struct section alias_section;

/* For a point code that is bound before it can be read. Its text stays in the YAML tree. */
extern const struct value_type point_code_read_later;

/* Once `node` is bound: takes the national format from `stpopts`, and reads the node's codes. */
void read_national_point_codes(struct loader *loader);

/* Gives a destination its aliases. Every true point code must have its destination by now. */
void add_aliases(struct loader *loader, struct point_code pc, struct point_codes_config *aliases);
