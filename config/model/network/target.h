/* Where a translation, or a service, sends a message, and what becomes of its called address. */
#pragma once

#include "codecs/digits.h"
#include "config/model/network/subsystems.h"

/* A field that is negative stays. */
struct title_change {
	struct digits prepend;
	int16_t tt;
	int16_t np;
	int16_t nai;
	uint8_t strip;
	bool cancel_gt;
};

#define NO_TITLE_CHANGE ((struct title_change){ .tt = -1, .np = -1, .nai = -1 })

struct target {
	const struct mated_set *set; /* NULL if it is `only` */
	bool route_on_ssn;
	bool changes_address;
	enum domain domain;
	struct set_member only;
	struct title_change change;
	const char *set_name;
};

/* clang-format off */
/* For a struct with a member `target`. */
#define TARGET_OPTIONS \
	{ INNER("", target, domain), .type = OPTION_DOMAIN, \
	  .help = "The point code domain of the destination. It may differ from the domain that the message came " \
		  "in only if both are 14-bit ITU domains." }, \
	{ INNER("", target.only, point_code), .type = OPTION_POINT_CODE, \
	  .help = "The point code to which the message is sent. Give either `point_code` or `set`." }, \
	{ .name = "set", MEMBER(OWNER, target.set_name), \
	  .help = "The name of an entry in `mated_sets`; the message is sent to the member that the set chooses. " \
		  "Give either `point_code` or `set`." }, \
	{ .name = "ri", MEMBER(OWNER, target.route_on_ssn), CHOICE(routing_indicator_names), .fallback = "gt", \
	  .help = "The routing indicator in the outgoing called address. With `gt` the next node translates the " \
		  "global title again, and with `ssn` it delivers the message to its subsystem." }, \
	{ INNER("", target.only, ssn), INTEGER(1, 255), \
	  .help = "The subsystem number that is put into the called address, unless the chosen member of a `set` " \
		  "has its own. If left out, the message keeps its SSN." }

#define TITLE_CHANGE_OPTIONS \
	{ INNER("", target.change, tt), INTEGER(0, 255), \
	  .help = "The new translation type of the called global title. If left out, the title keeps its own." }, \
	{ INNER("", target.change, np), NAMED_INTEGER(numbering_plan_names, 15), \
	  .help = "The new numbering plan of the called global title. If left out, the title keeps its own." }, \
	{ INNER("", target.change, nai), NAMED_INTEGER(nature_of_address_names, 127), \
	  .help = "The new nature of address of the called global title. If left out, the title keeps its own." }, \
	{ INNER("", target.change, strip), INTEGER(0, DIGITS_MAX), .fallback = "0", \
	  .help = "The number of digits to delete from the start of the called global title, before `prepend` is " \
		  "applied." }, \
	{ INNER("", target.change, prepend), DIGITS(1, 21), \
	  .help = "Digits to put at the start of the called global title, after `strip` has deleted any." }, \
	{ INNER("", target.change, cancel_gt), BOOLEAN, .fallback = "off", \
	  .help = "When on, the global title is removed from the outgoing called address. It needs `ri: ssn`." }
/* clang-format on */

static inline bool target_changes_address(const struct target *target)
{
	const struct title_change *change = &target->change;

	return target->route_on_ssn || target->only.ssn > 0 || change->tt >= 0 || change->np >= 0 ||
	       change->nai >= 0 || change->strip || change->prepend.len;
}
