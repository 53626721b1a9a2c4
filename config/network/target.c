/* Where a translation, an action or a service sends a message. */
#include "config/network/sections.h"

#define ANSI_HIGHEST_GTI 2

static const char *const loop_action_names[] = { "log", "discard", NULL };

/* clang-format off */
#define OWNER struct loop_set
const struct section loop_set_section = { .options = (const struct setting[]){
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the loop set's point codes. It may be left out if the node has point "
		  "codes in only one domain." },
	{ MANY(point_codes, OPTION_REQUIRED), .type = OPTION_POINT_CODE, .max_count = 64,
	  .help = "The nodes that never have cause to send this node a message for a translation with this loop "
		  "set, such as those to which that translation leads." },
	{ .name = "action", MEMBER(OWNER, discards), CHOICE(loop_action_names), REQUIRED,
	  .help = "What happens to a message whose OPC is in the loop set. `log` reports it and sends it on. "
		  "`discard` reports it and drops it, or returns it if it asks for that." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

void compile_loop_sets(struct loader *loader)
{
	sort_by_name(loader, NAMED_LIST(loader->config->loop_sets));
}

static unsigned fields_of(enum domain domain, int gti)
{
	return sccp_gt_fields((unsigned)gti, domain == DOMAIN_ANSI && gti <= ANSI_HIGHEST_GTI);
}

/* The key of the first of a set of enum gt_field, or NULL. */
static const char *field_name(unsigned fields)
{
	return fields & GT_HAS_TT    ? "tt"
	       : fields & GT_HAS_NP  ? "np"
	       : fields & GT_HAS_NAI ? "nai"
				     : NULL;
}

static unsigned fields_given(int16_t tt, int16_t np, int16_t nai)
{
	return (tt >= 0 ? GT_HAS_TT : 0) | (np >= 0 ? GT_HAS_NP : 0) | (nai >= 0 ? GT_HAS_NAI : 0);
}

void check_title_fields(struct loader *loader, const struct origin *origin,
			const struct gt_match *match, int16_t tt, int16_t np, int16_t nai)
{
	const char *key =
		field_name(fields_given(tt, np, nai) & ~fields_of(match->domain, match->gti));

	if (key)
		loader_error(loader, origin, key,
			     "a global title with gti %d has no %s; leave it out", match->gti, key);
}

void compile_target(struct loader *loader, const struct origin *origin, struct target *target)
{
	if (origin_has(origin, "point_code") == origin_has(origin, "set") && origin_sound(origin))
		loader_error(loader, origin, NULL, "give either \"point_code\" or \"set\"");
	target->set = resolve_name(loader, origin, "set", "mated set", target->set_name,
				   NAMED_LIST(loader->config->mated_sets));
	if (target->set)
		target->domain = target->set->domain;
	compile_member(loader, origin, &target->only);
	target->changes_address = target_changes_address(target);
}

static bool is_local(const struct config *config, const struct target *target)
{
	const struct destination *destination = config_destination(config, target->only.point_code);

	return !target->set_name && target->route_on_ssn && destination &&
	       destination->kind != DESTINATION_REMOTE &&
	       config_subsystem(config, target->domain, (uint8_t)target->only.ssn);
}

static void check_new_gti(struct loader *loader, const struct origin *origin, const char *key,
			  enum domain domain, int gti)
{
	if (domain == DOMAIN_ANSI && gti > ANSI_HIGHEST_GTI)
		loader_error(loader, origin, key, "an ANSI address has gti 1 or 2");
}

static void check_calling_change(struct loader *loader, const struct origin *origin,
				 const struct target *target)
{
	const struct title_change *change = &target->calling.change;
	int8_t gti = target->calling.reshaping.gti;
	const char *lacking =
		gti > 0 ? field_name(fields_given(change->tt, change->np, change->nai) &
				     ~fields_of(target->domain, gti))
			: NULL;

	check_new_gti(loader, origin, "calling_gti", target->domain, gti);
	if (lacking)
		loader_error(loader, origin, "calling_gti",
			     "a global title with gti %d has no %s; leave out calling_%s", gti,
			     lacking, lacking);
}

static void compile_extras(struct loader *loader, const struct origin *origin,
			   struct target *target)
{
	const struct calling_change *calling = &target->calling;
	bool reshaped = title_is_reshaped(&target->reshaping);

	target->loop_set =
		resolve_name(loader, origin, "loop_set", "loop set", target->loop_set_name,
			     NAMED_LIST(loader->config->loop_sets));
	target->changes_address |= reshaped;
	target->changes_calling = calling->ssn > 0 || title_changes(&calling->change) ||
				  title_is_reshaped(&calling->reshaping);
	target->has_extras = reshaped || target->changes_calling || target->loop_set;
	loader->config->changes_calling |= target->changes_calling;
	if (reshaped && target->change.cancel_gt)
		loader_error(loader, origin, "cancel_gt",
			     "it leaves no title for gti, strip_end or append to change");
	check_new_gti(loader, origin, "gti", target->domain, target->reshaping.gti);
	check_calling_change(loader, origin, target);
}

void compile_translated_target(struct loader *loader, const struct origin *origin,
			       struct target *target)
{
	if (is_local(loader->config, target)) {
		target->only.destination =
			config_destination(loader->config, target->only.point_code);
	} else {
		compile_target(loader, origin, target);
	}
	if (target->change.cancel_gt && !target->route_on_ssn)
		loader_error(loader, origin, "cancel_gt", "it needs ri: ssn");
	compile_extras(loader, origin, target);
}

static void check_called_change(struct loader *loader, const struct origin *origin,
				const struct target *target, const struct gt_match *match)
{
	const struct title_change *change = &target->change;
	struct gt_match result = {
		.domain = match->domain,
		.gti = (int16_t)(target->reshaping.gti > 0 ? target->reshaping.gti : match->gti)
	};
	const char *missing = field_name(fields_of(result.domain, result.gti) &
					 ~fields_of(match->domain, match->gti) &
					 ~fields_given(change->tt, change->np, change->nai));

	check_title_fields(loader, origin, &result, change->tt, change->np, change->nai);
	if (missing)
		loader_error(loader, origin, "gti",
			     "give %s too, which a global title with gti %d does not bring",
			     missing, match->gti);
}

void check_target_for(struct loader *loader, const struct origin *origin,
		      const struct target *target, const struct gt_match *match)
{
	const char *key = target->set_name ? "set" : "domain";

	if (origin_sound(origin) && !domains_compatible(match->domain, target->domain))
		loader_error(loader, origin, key, "messages are not converted from %s to %s",
			     domain_names[match->domain], domain_names[target->domain]);
	if (target->loop_set && origin_sound(&target->loop_set->origin) &&
	    !domains_compatible(match->domain, target->loop_set->domain))
		loader_error(loader, origin, "loop_set",
			     "its point codes are in %s, and these messages come from %s",
			     domain_names[target->loop_set->domain], domain_names[match->domain]);
	check_called_change(loader, origin, target, match);
}
