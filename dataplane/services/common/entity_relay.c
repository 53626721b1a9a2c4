#include "dataplane/services/common/entity_relay.h"

#include "dataplane/routing/sccp_route.h"
#include "dataplane/routing/target.h"

/* The called digits without home RN and padding, which a digit action would make part of the
 * number. */
static struct digits bare_title(const struct sccp_address *called,
				const struct conditioned_number *number)
{
	struct digits title = unpadded_title(called);
	struct digits shorter;

	if (number->from_title)
		title = without_home_rn(number, title);
	if (!sccp_address_may_be_padded(called))
		return title;
	shorter = digits_first(title, title.len - 1U);
	if (shorter.len >= number->digits.len &&
	    digits_equal(digits_skip(shorter, shorter.len - number->digits.len), number->digits) &&
	    !digits_end_with(title, DIGIT_STOP))
		return shorter;
	return title;
}

/* None if they would be too many. The national number begins `country` digits into the title. */
static struct digits apply_digit_action(enum digit_action action, struct digits id,
					struct digits title, unsigned country)
{
	struct digits result = digits_first(title, action == DIGIT_ACTION_INSERT ? country : 0);

	if (action == DIGIT_ACTION_REPLACE)
		return id;
	if (action != DIGIT_ACTION_DELCC && !digits_append(&result, id))
		return NO_DIGITS;
	if (action != DIGIT_ACTION_PREFIX)
		title = digits_skip(title, country);
	return digits_append(&result, title) ? result : NO_DIGITS;
}

/* False if the new digits are not usable. */
static bool plan_change(const struct config *config, const struct message *message,
			const struct entity *entity, const struct entity_routing *routing,
			const struct conditioned_number *number, struct title_change *change)
{
	const struct sccp_address *called = &message->sccp.called;
	enum digit_action action = routing->digit_action;
	struct digits title;
	unsigned country;
	unsigned length;

	change->cancel_gt = routing->route_on_ssn && routing->cancel_gt;
	if (change->cancel_gt || !called->gti)
		return true;
	if (action == DIGIT_ACTION_REPLACE) {
		change->np = SCCP_NP_E164;
		change->nai = SCCP_NAI_INTERNATIONAL;
	}
	if (!routing->route_on_ssn) {
		change->tt = routing->tt == NOT_SET ? change->tt : routing->tt;
		change->np = routing->np == NOT_SET ? change->np : routing->np;
		change->nai = routing->nai == NOT_SET ? change->nai : routing->nai;
	}
	if (action == DIGIT_ACTION_NONE || action >= DIGIT_ACTION_SPARE1)
		return true;
	title = bare_title(called, number);
	country = title_country_length(config, message, number, title);
	if (action == DIGIT_ACTION_DELCCPREFIX && !country && !config->sccpopts.prefixes_all)
		return true;
	change->strip = DIGITS_MAX;
	change->prepend = apply_digit_action(action, entity->id, title, country);
	length = without_stop_digit(change->prepend).len;
	return length && length <= TITLE_MAX_DIGITS;
}

static struct verdict translate_anew(struct engine *engine, struct message *message,
				     struct title_change change)
{
	if (message->in_transit || change.cancel_gt ||
	    !target_changes_address(&(struct target){ .change = change }))
		return fall_through(REASON_ENTITY_WITHOUT_ROUTE);
	return fall_through(gtt_change_title(engine, message, &change) ? REASON_RELAYED_TO_ENTITY
								       : REASON_SCCP_TOO_LONG);
}

FAST_PATH OUT_OF_LINE struct verdict relay_to_entity(struct engine *engine, struct message *message,
						     const struct subscriber *subscriber,
						     const struct conditioned_number *number,
						     struct title_change change)
{
	const struct config *config = engine->config;
	const struct entity_routing *routing;
	struct target target;

	if (!subscriber || !subscriber->entity)
		return fall_through(subscriber ? REASON_NO_ENTITY : REASON_DN_NOT_FOUND);
	routing = entity_routing(subscriber->entity);
	if (!plan_change(config, message, subscriber->entity, routing, number, &change))
		return fall_through(REASON_TITLE_TOO_LONG);
	if (!routing->has_point_code)
		return translate_anew(engine, message, change);
	if (!domains_compatible(message->msu.domain, routing->point_code.domain))
		return fall_through(REASON_ENTITY_IN_OTHER_DOMAIN);

	/* Member by member, since most of a target is read only if it `has_extras`. */
	target.has_extras = false;
	target.set =
		key_map_find(&config->sccpopts.relay_sets, point_code_key(routing->point_code));
	target.route_on_ssn = routing->route_on_ssn;
	target.only =
		(struct set_member){ .destination = config_destination(config, routing->point_code),
				     .point_code = routing->point_code,
				     .ssn = routing->ssn };
	target.change = change;
	if (target.only.destination && target.only.destination->kind != DESTINATION_REMOTE)
		return fall_through(REASON_ENTITY_IS_THIS_NODE);
	target.changes_address = target_changes_address(&target);
	TRACE(message, "entity", "{} is at {}, with digit action {}", subscriber->entity->id,
	      routing->point_code, digit_action_names[routing->digit_action]);
	return sccp_redirect(engine, message, &target, REASON_RELAYED_TO_ENTITY);
}
