#include "dataplane/routing/target.h"

#include "dataplane/routing/mated_set.h"
#include "dataplane/routing/mtp_route.h"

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
	if (!change_title(&called, &target->change) ||
	    !gtt_set_address(engine, message, SCCP_CALLED, &called))
		return REASON_SCCP_TOO_LONG;
	return REASON_NONE;
}

enum reason gtt_apply(struct engine *engine, struct message *message, const struct target *target)
{
	struct msu *msu = &message->msu;
	const struct set_member *member;
	enum reason problem = choose_member(engine, message, target, &member);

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
