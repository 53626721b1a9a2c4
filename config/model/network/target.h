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

/* The rarer changes to a title. All zeros change nothing. */
struct title_reshaping {
	struct digits append;
	uint8_t strip_end;
	int8_t gti;
};

struct calling_change {
	struct title_change change;
	struct title_reshaping reshaping;
	int16_t ssn;
};

/* The nodes from which a translation's messages can only have come by going round in a circle. */
struct loop_set {
	struct origin origin;
	const char *name;
	enum domain domain;
	point_code_list point_codes;
	bool discards;
};

struct target {
	const struct mated_set *set; /* NULL if it is `only` */
	bool route_on_ssn;
	bool changes_address;
	bool has_extras; /* unless it is set, what follows `set_name` is not read */
	enum domain domain;
	struct set_member only;
	struct title_change change;
	const char *set_name;

	const struct loop_set *loop_set;
	const char *loop_set_name;
	struct title_reshaping reshaping;
	struct calling_change calling;
	bool changes_calling;
	bool gt0fill;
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
	  .help = "When on, the global title is removed from the outgoing called address. It needs `ri: ssn`." }, \
	{ INNER("", target.reshaping, strip_end), INTEGER(0, DIGITS_MAX), .fallback = "0", \
	  .help = "The number of digits to delete from the end of the called global title, before `append` is " \
		  "applied." }, \
	{ INNER("", target.reshaping, append), DIGITS(1, 21), \
	  .help = "Digits to put at the end of the called global title, after `strip_end` has deleted any." }, \
	{ INNER("", target.reshaping, gti), INTEGER(1, 4), \
	  .help = "The new global title indicator of the called address. Give `tt`, `np` and `nai` too, as far as " \
		  "the new kind of title has them and the old one does not." }, \
	{ INNER("", target, gt0fill), SWITCH, \
	  .help = "When on, a final 0 in a global title with no encoding scheme (GTI 2) is a filler. It is dropped " \
		  "before the end or the GTI of that title is changed. When off, it is a digit." }, \
	{ INNER("calling_", target.calling.change, tt), INTEGER(0, 255), \
	  .help = "The new translation type of the calling global title. If left out, the title keeps its own." }, \
	{ INNER("calling_", target.calling.change, np), NAMED_INTEGER(numbering_plan_names, 15), \
	  .help = "The new numbering plan of the calling global title. If left out, the title keeps its own." }, \
	{ INNER("calling_", target.calling.change, nai), NAMED_INTEGER(nature_of_address_names, 127), \
	  .help = "The new nature of address of the calling global title. If left out, the title keeps its own." }, \
	{ INNER("calling_", target.calling.change, strip), INTEGER(0, DIGITS_MAX), .fallback = "0", \
	  .help = "The number of digits to delete from the start of the calling global title." }, \
	{ INNER("calling_", target.calling.change, prepend), DIGITS(1, 21), \
	  .help = "Digits to put at the start of the calling global title, after `calling_strip` has deleted any." }, \
	{ INNER("calling_", target.calling.reshaping, strip_end), INTEGER(0, DIGITS_MAX), .fallback = "0", \
	  .help = "The number of digits to delete from the end of the calling global title." }, \
	{ INNER("calling_", target.calling.reshaping, append), DIGITS(1, 21), \
	  .help = "Digits to put at the end of the calling global title, after `calling_strip_end` has deleted any." }, \
	{ INNER("calling_", target.calling.reshaping, gti), INTEGER(1, 4), \
	  .help = "The new global title indicator of a calling address that has a title. A field that the title " \
		  "gains is 0, unless `calling_tt`, `calling_np` or `calling_nai` gives it." }, \
	{ .name = "cgpassn", MEMBER(OWNER, target.calling.ssn), INTEGER(2, 255), \
	  .help = "The subsystem number that is put into the calling address. If left out, the address keeps its " \
		  "own." }, \
	{ .name = "loop_set", MEMBER(OWNER, target.loop_set_name), \
	  .help = "The name of an entry in `loop_sets`. A message whose OPC is in that set is going round in a " \
		  "circle, and is logged or discarded as the set says." }
/* clang-format on */

static inline bool title_changes(const struct title_change *change)
{
	return change->tt >= 0 || change->np >= 0 || change->nai >= 0 || change->strip ||
	       change->prepend.len;
}

static inline bool title_is_reshaped(const struct title_reshaping *reshaping)
{
	return reshaping->gti > 0 || reshaping->strip_end || reshaping->append.len;
}

/* Apart from its extras. */
static inline bool target_changes_address(const struct target *target)
{
	return target->route_on_ssn || target->only.ssn > 0 || title_changes(&target->change);
}
