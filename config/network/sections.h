/* The sections that say how the node is connected and how it routes. */
#pragma once

#include "config/model/config.h"
#include "config/yaml/loader.h"

extern const struct section digit_entry_section;
extern const struct section bond_section;
extern const struct section dataplane_section;
extern const struct section sctp_section;
extern const struct section link_section;
extern const struct section m2pa_section;
extern const struct section routing_key_section;
extern const struct section local_routing_key_section;
extern const struct section mtp_section;
extern const struct section linkset_section;
extern const struct section node_section;
extern const struct section stpopts_section;
extern const struct section route_section;
extern const struct section screen_section;
extern const struct section tt_map_section;
extern const struct section mated_set_section;
extern const struct section loop_set_section;
extern const struct section local_subsystem_section;
extern const struct section service_state_section;

extern const struct value_type endpoint_type;
extern const struct value_type transaction_range_type;

/* The steps after binding, in their order. Each checks and compiles one part. */
void compile_ports(struct loader *loader);
void compile_linksets(struct loader *loader);
void compile_links(struct loader *loader);
void compile_routes(struct loader *loader);
void compile_routing_keys(struct loader *loader);
void compile_screening(struct loader *loader);
void compile_tt_maps(struct loader *loader);
void compile_loop_sets(struct loader *loader);
void compile_subsystems(struct loader *loader);

/* Parts of compile_linksets(). */
void compile_mtp(struct loader *loader, struct linkset_config *linkset);
void check_m2pa(struct loader *loader, struct linkset_config *linkset);

/* Part of compile_links(). */
void compile_m3ua(struct loader *loader);

/* Part of compile_subsystems(), for a set whose members are in their order. */
void compile_sharing(struct loader *loader, struct mated_set *set);

/* Part of compile_ports(). */
void compile_bonds(struct loader *loader);

/* Checks that an entry is one of prefix, range and regex, and adds it to the matcher. */
void compile_digit_entry(struct loader *loader, struct digit_matcher *matcher,
			 const struct digit_entry *entry);
/* Finishes a matcher whose values are, or begin with, a struct digit_entry. */
void compile_digit_matcher(struct loader *loader, struct digit_matcher *matcher);
void compile_digit_list(struct loader *loader, struct digit_list *list);
/* Checks the expression under the key `regex` of an entry. */
bool compile_check_regex(struct loader *loader, const struct origin *origin, const char *regex);

/* The linkset that `key` of an entry names; NULL, and an error, if there is none. */
const struct linkset_config *resolve_linkset(struct loader *loader, const struct origin *origin,
					     const char *key, const char *name);
/* Likewise the route set of a point code. */
const struct destination *resolve_destination(struct loader *loader, const struct origin *origin,
					      const char *key, struct point_code pc);
/* Resolves the point code of a set's member or of a translation, which must be another node's. */
void compile_member(struct loader *loader, const struct origin *origin, struct set_member *member);
/* Resolves the point code or the set of an entry that has TARGET_OPTIONS. */
void compile_target(struct loader *loader, const struct origin *origin, struct target *target);
/* The same for one that has TITLE_CHANGE_OPTIONS too, and may lead to a subsystem of this node. */
void compile_translated_target(struct loader *loader, const struct origin *origin,
			       struct target *target);
/* Reports what of a target cannot be done to the messages that `match` selects. */
void check_target_for(struct loader *loader, const struct origin *origin,
		      const struct target *target, const struct gt_match *match);
/* Reports a field, if it is not negative, that the matched kind of global title does not have. */
void check_title_fields(struct loader *loader, const struct origin *origin,
			const struct gt_match *match, int16_t tt, int16_t np, int16_t nai);
/* Checks and completes the match of an entry that has OPERATION_OPTIONS. */
void compile_operation(struct loader *loader, const struct origin *origin,
		       struct operation_match *match);
/* Reports an entry whose domain the node has no point code in. */
void require_domain(struct loader *loader, const struct origin *origin, enum domain domain);
