#include "dataplane/routing/trouble.h"

/* Q.704's T15 and T16: from a report to its test, and from the test to its end. */
#define UNTIL_TEST SECONDS(3)
#define UNTIL_LAPSE SECONDS(2)
#define HIGHEST_LEVEL 3

/* A value has the detail, two flags, and when its timer runs out in a coarse time that wraps. */
#define DETAIL_MASK 0x0fU
#define STANDS 0x10U
#define TESTED 0x20U
#define TIME_SHIFT 6
#define TIME_MASK ((1U << (STATUS_VALUE_BITS - TIME_SHIFT)) - 1)
#define TIME_UNIT MILLISECONDS(100)

static uint64_t key_of(struct point_code about, uint8_t si)
{
	return (uint64_t)point_code_key(about) << 8 | si;
}

static uint32_t value_of(struct trouble trouble, usec_t due)
{
	if (!trouble.stands)
		return 0;
	return (uint32_t)(due / TIME_UNIT & TIME_MASK) << TIME_SHIFT | STANDS |
	       (trouble.detail & DETAIL_MASK);
}

static bool is_due(uint32_t value, usec_t now)
{
	return ((now / TIME_UNIT - (value >> TIME_SHIFT)) & TIME_MASK) <= TIME_MASK / 2;
}

static bool has_levels(struct trouble trouble)
{
	return trouble.si == TROUBLE_CONGESTION && trouble.about.domain == DOMAIN_ANSI;
}

struct trouble trouble_find(const struct network_status *status, struct point_code about,
			    uint8_t si)
{
	uint32_t value = status ? status_map_get(&status->troubles, key_of(about, si)) : 0;

	return (struct trouble){ about, si, value & DETAIL_MASK, value != 0 };
}

bool trouble_note(struct network_status *status, struct trouble trouble, usec_t now)
{
	struct trouble before = trouble_find(status, trouble.about, trouble.si);

	status_map_set(&status->troubles, key_of(trouble.about, trouble.si),
		       value_of(trouble, now + UNTIL_TEST));
	return before.stands != trouble.stands ||
	       (trouble.stands && before.detail != trouble.detail);
}

bool trouble_from_management(struct trouble *trouble, const struct mtp3_management *management,
			     enum domain domain)
{
	*trouble = (struct trouble){ { management->destination, domain }, .stands = true };
	if (management->heading == HEADING_TFC) {
		trouble->detail = (uint8_t)management->value;
		trouble->stands = trouble->detail || !has_levels(*trouble);
		return true;
	}
	trouble->si = management->value & 0x0f;
	trouble->detail = (uint8_t)(management->value >> 4);
	return management->heading == HEADING_UPU && trouble->si >= SI_SCCP;
}

struct mtp3_management trouble_as_management(struct trouble trouble)
{
	bool congestion = trouble.si == TROUBLE_CONGESTION;

	return (struct mtp3_management){
		.heading = congestion ? HEADING_TFC : HEADING_UPU,
		.destination = trouble.about.value,
		.value = congestion ? trouble.detail : (uint32_t)trouble.detail << 4 | trouble.si,
	};
}

struct trouble congestion_toward(const struct network_status *status, struct point_code about,
				 uint16_t egress)
{
	struct trouble trouble = trouble_find(status, about, TROUBLE_CONGESTION);
	unsigned here = linkset_discard_level(status, egress);

	trouble.stands |= here != 0;
	if (has_levels(trouble))
		trouble.detail = (uint8_t)MAX_OF(trouble.detail, MIN_OF(here, HIGHEST_LEVEL));
	return trouble;
}

/* Q.704 2.3.5.2. Without levels, congestion beyond this node is for the senders to relieve. */
static bool gives_way(const struct msu *msu, struct trouble congestion, unsigned level_here)
{
	if (has_levels(congestion))
		return (msu->priority & 3U) < MAX_OF(level_here, congestion.detail);
	return level_here && msu->si >= SI_SCCP;
}

OUT_OF_LINE enum reason trouble_meet(struct engine *engine, struct message *message)
{
	const struct msu *msu = &message->msu;
	struct trouble congestion =
		congestion_toward(engine->status, msu_dpc(msu), message->egress);
	bool discarded =
		gives_way(msu, congestion, linkset_discard_level(engine->status, message->egress));
	struct point_code addressed = msu_dpc(&message->received);
	struct trouble absent;

	/* The first trouble is the one that the sender hears of, and not that of a UDTS. */
	if (message->warning != WARNING_NONE)
		return discarded ? REASON_ROUTE_CONGESTED : REASON_NONE;
	if (discarded || (congestion.stands && !has_levels(congestion) && msu->si >= SI_SCCP)) {
		TRACE(message, "route", "the way to {} is congested", congestion.about);
		message->warning = WARNING_CONGESTED;
		message->warning_detail = congestion.detail;
		message->congested = congestion.about;
		return discarded ? REASON_ROUTE_CONGESTED : REASON_NONE;
	}
	absent = trouble_find(engine->status, msu_dpc(msu), msu->si);
	if (absent.stands && msu->si >= SI_SCCP &&
	    config_code_in(engine->config, msu->domain, &addressed) &&
	    msu->dpc == addressed.value) {
		message->warning = WARNING_NO_USER_PART;
		message->warning_detail = absent.detail;
	}
	return REASON_NONE;
}

/* Q.704 13.9, and Q.714 5.2.2, by which an SCCP that is not equipped is not tested. */
static bool can_be_tested(struct trouble trouble)
{
	return has_levels(trouble) || (trouble.si == SI_SCCP && trouble.detail != CAUSE_UNEQUIPPED);
}

void troubles_tick(struct network_status *status, usec_t now,
		   void (*test)(void *context, struct trouble trouble), void *context)
{
	uint32_t cursor = 0;

	for (uint64_t key; (key = status_map_next(&status->troubles, &cursor));) {
		uint32_t value = status_map_get(&status->troubles, key);
		struct trouble trouble = { point_code_of_key((uint32_t)(key >> 8)), (uint8_t)key,
					   value & DETAIL_MASK, true };

		if (!value || !is_due(value, now))
			continue;
		/* A test that brought no new report lowers the level by one, or ends the trouble.
		 */
		if (value & TESTED)
			trouble.stands = has_levels(trouble) && --trouble.detail > 0;
		trouble.stands &= can_be_tested(trouble);
		status_map_set(&status->troubles, key,
			       trouble.stands ? value_of(trouble, now + UNTIL_LAPSE) | TESTED : 0);
		if (trouble.stands)
			test(context, trouble);
	}
}
