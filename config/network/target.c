/* Where a translation, an action or a service sends a message. */
#include "config/network/sections.h"

void check_title_fields(struct loader *loader, const struct origin *origin,
			const struct gt_match *match, int16_t tt, int16_t np, int16_t nai)
{
	unsigned fields =
		sccp_gt_fields(match->gti, match->domain == DOMAIN_ANSI && match->gti <= 2);
	const char *key = tt >= 0 && !(fields & GT_HAS_TT)     ? "tt"
			  : np >= 0 && !(fields & GT_HAS_NP)   ? "np"
			  : nai >= 0 && !(fields & GT_HAS_NAI) ? "nai"
							       : NULL;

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
}

void check_target_for(struct loader *loader, const struct origin *origin,
		      const struct target *target, const struct gt_match *match)
{
	const char *key = target->set_name ? "set" : "domain";

	if (origin_sound(origin) && !domains_compatible(match->domain, target->domain))
		loader_error(loader, origin, key, "messages are not converted from %s to %s",
			     domain_names[match->domain], domain_names[target->domain]);
	check_title_fields(loader, origin, match, target->change.tt, target->change.np,
			   target->change.nai);
}
