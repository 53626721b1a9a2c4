#include "dataplane/routing/target.h"

#include "dataplane/routing/mated_set.h"
#include "dataplane/routing/mtp_route.h"

#define ENCODING_BCD_EVEN 2

FAST_PATH OUT_OF_LINE bool gtt_set_address(struct engine *engine, struct message *message,
					   enum sccp_part part, const struct sccp_address *address)
{
	uint8_t buffer[SCCP_ADDRESS_MAX];
	struct writer out = WRITER(buffer);

	sccp_address_put(&out, address, message->msu.domain);
	if (out.failed || !engine_replace(engine, message, part, written(&out)))
		return false;
	*(part == SCCP_CALLED ? &message->sccp.called : &message->sccp.calling) = *address;
	TRACE(message, "gtt", "the {} address becomes {}",
	      part == SCCP_CALLED ? "called" : "calling", *address);
	return true;
}

static bool change_title(struct sccp_address *called, const struct title_change *change)
{
	struct digits digits = change->prepend;

	if (change->cancel_gt) {
		called->gti = 0;
		called->truncated = false;
		called->digits = NO_DIGITS;
		return true;
	}
	called->tt = change->tt < 0 ? called->tt : (uint8_t)change->tt;
	called->np = change->np < 0 ? called->np : (uint8_t)change->np;
	called->nai = change->nai < 0 ? called->nai : (uint8_t)change->nai;
	if (!digits_append(&digits, digits_skip(called->digits, change->strip)))
		return false;
	called->digits = digits;
	return true;
}

/* The encoder corrects the encoding scheme for an odd number of digits. */
static void change_gti(struct sccp_address *address, uint8_t gti, enum domain domain)
{
	unsigned fields = sccp_gt_fields(gti, domain == DOMAIN_ANSI);

	if (domain == DOMAIN_ANSI)
		address->ansi_layout = address->national = true;
	if (!address->encoding)
		address->encoding = ENCODING_BCD_EVEN;
	address->gti = gti;
	address->tt = fields & GT_HAS_TT ? address->tt : 0;
	address->np = fields & GT_HAS_NP ? address->np : 0;
	address->nai = fields & GT_HAS_NAI ? address->nai : 0;
}

/* Digits are deleted at both ends before any are added. An address with no title gets none. */
static OUT_OF_LINE bool reshape_title(struct sccp_address *address, const struct target *target,
				      const struct title_change *change,
				      const struct title_reshaping *reshaping)
{
	unsigned unwanted =
		reshaping->strip_end + (target->gt0fill && title_is_reshaped(reshaping) &&
					sccp_address_may_be_padded(address));

	if (!address->gti)
		return true;
	address->digits = digits_first(address->digits,
				       address->digits.len - MIN_OF(unwanted, address->digits.len));
	if (!change_title(address, change))
		return false;
	if (reshaping->gti > 0)
		change_gti(address, (uint8_t)reshaping->gti, target->domain);
	return digits_append(&address->digits, reshaping->append);
}

bool gtt_change_title(struct engine *engine, struct message *message,
		      const struct title_change *change)
{
	struct sccp_address called = message->sccp.called;

	return change_title(&called, change) &&
	       gtt_set_address(engine, message, SCCP_CALLED, &called);
}

static FAST_PATH OUT_OF_LINE enum reason change_called_address(struct engine *engine,
							       struct message *message,
							       const struct target *target,
							       const struct set_member *member)
{
	int16_t ssn = member->ssn > 0 ? member->ssn : target->only.ssn;
	struct sccp_address called = message->sccp.called;

	called.route_on_ssn = target->route_on_ssn || !called.gti;
	called.point_code = member->point_code.value;
	if (ssn > 0) {
		called.has_ssn = true;
		called.ssn = (uint8_t)ssn;
	}
	/* Delivery needs a subsystem, from the translation or from the message. */
	if (called.route_on_ssn && !called.ssn)
		return REASON_GTT_NO_TRANSLATION;
	if (!(UNLIKELY(target->has_extras)
		      ? reshape_title(&called, target, &target->change, &target->reshaping)
		      : change_title(&called, &target->change)) ||
	    !gtt_set_address(engine, message, SCCP_CALLED, &called))
		return REASON_SCCP_TOO_LONG;
	return REASON_NONE;
}

static bool change_calling_address(struct engine *engine, struct message *message,
				   const struct target *target)
{
	const struct calling_change *change = &target->calling;
	struct sccp_address calling = message->sccp.calling;

	if (change->ssn > 0) {
		calling.has_ssn = true;
		calling.ssn = (uint8_t)change->ssn;
	}
	return reshape_title(&calling, target, &change->change, &change->reshaping) &&
	       gtt_set_address(engine, message, SCCP_CALLING, &calling);
}

/* What the node sends back goes toward its OPC by right. */
static bool is_looping(const struct message *message, const struct loop_set *set)
{
	LIST_EACH(pc, set->point_codes)
		if (point_code_equal(*pc, msu_opc(&message->received)))
			return !message->goes_back;
	return false;
}

/* The member is chosen by the calling address as it came. */
static OUT_OF_LINE enum reason choose_with_extras(struct engine *engine, struct message *message,
						  const struct target *target,
						  const struct set_member **member)
{
	const struct loop_set *loop_set = target->loop_set;
	enum reason problem;

	if (loop_set && is_looping(message, loop_set)) {
		TRACE(message, "gtt", "OPC {} is in loop set {} ({})", msu_opc(&message->received),
		      loop_set->name, loop_set->origin);
		if (loop_set->discards)
			return REASON_GTT_LOOP;
		engine_report(engine, message, REASON_GTT_LOOP_LOGGED);
	}
	problem = choose_member(engine, message, target, member);
	if (!problem && target->changes_calling && !change_calling_address(engine, message, target))
		return REASON_SCCP_TOO_LONG;
	return problem;
}

enum reason gtt_apply(struct engine *engine, struct message *message, const struct target *target)
{
	struct msu *msu = &message->msu;
	const struct set_member *member;
	enum reason problem = UNLIKELY(target->has_extras)
				      ? choose_with_extras(engine, message, target, &member)
				      : choose_member(engine, message, target, &member);

	if (!problem && (target->changes_address || member->ssn > 0 ||
			 message->sccp.called.has_point_code || message->sccp.called.route_on_ssn))
		problem = change_called_address(engine, message, target, member);
	if (problem)
		return problem;
	if (member->point_code.domain != msu->domain) {
		msu->domain = member->point_code.domain;
		msu->ni = domain_network_indicator(msu->domain);
	}
	msu->dpc = member->point_code.value;
	problem = mtp_route(engine, message, member->destination);
	if (!problem)
		msu->opc = engine->config->linksets.items[message->egress].local_point_code.value;
	return problem;
}
