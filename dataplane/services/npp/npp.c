#include "dataplane/services/npp/npp.h"

#include "dataplane/services/common/portability.h"

const struct npp_rule *npp_find_rule(const struct engine *engine, const struct npp_service *service,
				     enum fnai fnai, struct digits digits)
{
	const struct npp_filters *filters = &service->filters[fnai];
	const struct npp_rule *rule = wildcard_trie_match(&filters->prefixes, digits);

	if (!rule && filters->patterns)
		rule = pattern_set_match(filters->patterns, engine->thread, digits);
	return rule ? rule : wildcard_trie_default(&filters->prefixes, digits.len);
}

static void start(struct message *message, struct npp_number *number,
		  const struct npp_service *service, const struct npp_rule *rule,
		  struct digits digits)
{
	TRACE(message, "npp", "{} has a rule for it ({}), with action set {} ({})", service->name,
	      rule->origin, rule->action_set, rule->actions->origin);
	number->service = service;
	number->rule = rule;
	number->actions = rule->actions;
	number->does = rule->actions->service_actions;
	number->formats = true;
	number->miss = REASON_NONE;
	npp_set(number, PART_ORIG, digits);
}

static bool caller_is_international(const struct config *config, const struct npp_caller *caller)
{
	return caller->nai == ISUP_NAI_INTERNATIONAL ||
	       (caller->nai == ISUP_NAI_UNKNOWN && config->sccpopts.intlunknnai);
}

/* None if the calling number is missing or too short. */
static OUT_OF_LINE struct digits calling_area_code(const struct config *config,
						   const struct npp_caller *caller, unsigned count)
{
	struct digits national = caller->digits;

	if (caller->nai == ISUP_NAI_INTERNATIONAL || caller->nai == ISUP_NAI_UNKNOWN)
		national = digits_skip(national, home_country_code(config, national).len);
	return national.len >= count ? digits_first(national, count) : NO_DIGITS;
}

/* The location area code in decimal; its last `count` digits unless that is 0. */
static OUT_OF_LINE struct digits location_area_code(const struct npp_caller *caller, unsigned count)
{
	struct digits code;

	if (caller->location_area < 0)
		return NO_DIGITS;
	code = digits_from_decimal((uint64_t)caller->location_area, count);
	return count ? digits_skip(code, code.len - count) : code;
}

/* The digits of an action that does not consume the number's own. */
static struct digits supplied_digits(const struct config *config, struct conditioning_action action,
				     const struct npp_caller *caller, unsigned aclen)
{
	switch (action.source) {
	case SOURCE_DEFCC:
		return config->stpopts.defcc;
	case SOURCE_DEFNDC:
		return config->stpopts.defndc;
	case SOURCE_CALLING_CC:
		return caller_is_international(config, caller)
			       ? digits_first(caller->digits, config->sccpopts.cclen)
			       : config->stpopts.defcc;
	case SOURCE_CALLING_AC:
		return calling_area_code(config, caller, action.count ? action.count : aclen);
	default:
		return location_area_code(caller, aclen);
	}
}

/* The key is ZN, CC+DN or CC+AC+SN. The wider parts are filled in from the narrower ones. */
static bool compose(struct npp_number *number)
{
	struct digits national = npp_part(number, PART_AC);
	struct digits whole = npp_part(number, PART_CC);
	bool has_sn = number->filled >> PART_SN & 1;

	if (number->filled >> PART_ZN & 1) {
		number->conditioned = number->parts[PART_ZN];
		return true;
	}
	if (!digits_append(&national, npp_part(number, has_sn ? PART_SN : PART_DN)) ||
	    !digits_append(&whole, national))
		return false;
	if (has_sn)
		npp_set(number, PART_DN, national);
	npp_set(number, PART_ZN, whole);
	number->conditioned = whole;
	return true;
}

static bool split(const struct engine *engine, struct message *message, struct npp_number *number,
		  const struct npp_caller *caller)
{
	struct digits rest = number->parts[PART_ORIG];

	number->too_long = false;
	LIST_EACH(action, number->actions->ca) {
		unsigned take = action->source == SOURCE_REST	  ? rest.len
				: action->source == SOURCE_FILTER ? number->rule->fpfx.digits.len
								  : action->count;
		struct digits digits;

		if (action->source > SOURCE_FILTER) {
			digits = supplied_digits(engine->config, *action, caller,
						 number->service->aclen);
		} else if (take <= rest.len) {
			digits = digits_first(rest, take);
			rest = digits_skip(rest, take);
		} else {
			return false;
		}
		if (action->part == PART_NONE)
			continue;
		npp_set(number, action->part, digits);
		TRACE(message, "npp", "conditioning sets {} to {}", digit_part_names[action->part],
		      digits);
	}
	if (rest.len)
		return false;
	if (!compose(number)) {
		number->too_long = true;
		return false;
	}
	TRACE(message, "npp", "the conditioned number is {}", number->conditioned);
	return true;
}

/* LACCK: a call within the caller's own area needs no prefix. */
static void check_location_area(struct message *message, struct npp_number *number,
				const struct npp_caller *caller)
{
	struct digits area = location_area_code(caller, number->service->aclen);

	if (!area.len || !digits_equal(area, npp_part(number, PART_AC)))
		return;
	number->filled &= ~(1U << PART_FPFX | 1U << PART_PFXA);
	TRACE(message, "npp", "the caller is in area {} too, so lacck drops fpfx and pfxa", area);
}

bool npp_condition(const struct engine *engine, struct message *message, struct npp_number *number,
		   const struct npp_service *service, enum fnai fnai, struct digits digits,
		   const struct npp_caller *caller)
{
	const struct npp_rule *rule = npp_find_rule(engine, service, fnai, digits);

	message_note_number(message, digits);
	npp_leave_out(number, REASON_NPP_NO_RULE);
	if (!rule)
		return true;
	start(message, number, service, rule, digits);
	if (!split(engine, message, number, caller))
		return false;
	if (UNLIKELY(number->does & SA(LACCK)))
		check_location_area(message, number, caller);
	return true;
}

static struct digits formatting_value(const struct npp_number *number, enum digit_part part)
{
	static const enum digit_part otherwise[] = { PART_DN, PART_SN, PART_ZN };
	struct digits digits;

	if (part < PART_STORED)
		return npp_part(number, part);
	if (part >= PART_DLMA)
		return number->service->delimiters[part - PART_DLMA];
	digits = npp_part(number, PART_RN);
	if (!digits.len)
		digits = npp_part(number, PART_SP);
	return digits.len ? digits : npp_part(number, otherwise[part - PART_RNOSPODN]);
}

bool npp_format(struct message *message, const struct npp_number *number, struct digits *digits)
{
	struct digits result = NO_DIGITS;

	LIST_EACH(part, number->actions->fa) {
		struct digits value = formatting_value(number, *part);

		TRACE(message, "npp", "formatting adds {}: {}", digit_part_names[*part], value);
		if (!digits_append(&result, value))
			return false;
	}
	*digits = result;
	return result.len > 0;
}
