/* What a linkset's `mtp` section does to the messages that come in, before the engine sees them. */
#include "dataplane/links/link.h"

#include "dataplane/routing/mtp_route.h"
#include "lookup/hash.h"

#define NANOSECONDS(microseconds) ((uint64_t)(microseconds)*1000)
#define BURST SECONDS(1)
/* No message has it, so each gets a closer look. */
#define NO_USUAL_NI UINT16_MAX

void linkset_follow_config(struct linkset *linkset)
{
	const struct mtp_config *mtp = &newest_config(linkset)->mtp;
	bool own_indicator =
		mtp->network_indicator != domain_network_indicator(linkset->config->domain);

	/* Point codes are shown in a new format once its configuration carries the traffic. */
	national_format_adopt(linkset->layer->config->stpopts.npcfmti);
	linkset->mtp = *mtp;
	linkset->usual_ni = own_indicator || mtp->randsls || mtp->max_rate_in
				    ? NO_USUAL_NI
				    : (uint16_t)mtp->network_indicator;
	linkset->careful = own_indicator || mtp->max_rate_out || linkset->has_route_states;
}

bool meter_is_over(const struct meter *meter, usec_t now)
{
	return meter->even_at_ns >= NANOSECONDS(now + BURST);
}

void meter_add(struct meter *meter, uint32_t rate, usec_t now)
{
	uint64_t even_at =
		MAX_OF(meter->even_at_ns, NANOSECONDS(now)) + NANOSECONDS(SECONDS(1)) / rate;

	meter->even_at_ns = MIN_OF(even_at, NANOSECONDS(now + 2 * BURST));
}

/* Within the node, a message has the indicator of its domain. */
static bool check_indicator(struct link *link, struct msu *msu)
{
	const struct mtp_config *mtp = &link->linkset->mtp;
	bool dropped = msu->si == SI_MANAGEMENT || mtp->foreign_indicator == FOREIGN_DISCARD;

	if (msu->ni != mtp->network_indicator) {
		if (mtp->foreign_indicator == FOREIGN_PASS)
			return true;
		link_report(link,
			    dropped ? REASON_FOREIGN_INDICATOR_DISCARDED
				    : REASON_FOREIGN_INDICATOR_CORRECTED,
			    "network indicator", msu->ni);
		if (dropped)
			return false;
	}
	msu->ni = domain_network_indicator(msu->domain);
	return true;
}

/* RFC 4666 1.4.3.2. On neither protocol may a peer speak in this node's name. */
static bool may_manage(struct link *link, const struct msu *msu)
{
	const struct linkset *linkset = link->linkset;

	if ((speaks_m2pa(linkset) || linkset->mtp.management_as_data) &&
	    !mtp_is_own(linkset->layer->config, msu_opc(msu)))
		return true;
	link_report(link, REASON_MANAGEMENT_REFUSED, "service indicator", msu->si);
	return false;
}

static bool is_within_rate(struct linkset *linkset, const struct msu *msu)
{
	if (!meter_is_over(&linkset->meter_in, linkset->layer->now)) {
		meter_add(&linkset->meter_in, linkset->mtp.max_rate_in, linkset->layer->now);
		return true;
	}
	count(linkset->layer->reporter, REASON_RATE_LIMITED);
	routes_warn(linkset,
		    (struct trouble){ msu_dpc(msu), TROUBLE_CONGESTION, msu->domain == DOMAIN_ANSI,
				      true },
		    msu->opc);
	return false;
}

/* Class 0 promises no sequence. Segments need theirs, whatever class they claim. */
static bool needs_no_sequence(const struct msu *msu)
{
	struct sccp sccp;

	if (msu->si != SI_SCCP || msu->data.len < 2 || (msu->data.data[1] & SCCP_PROTOCOL_CLASS))
		return false;
	return msu->data.data[0] == SCCP_UDT ||
	       (sccp_parse(&sccp, msu->domain, msu->data) == SCCP_PARSED &&
		!sccp_is_service(sccp.type) && !sccp.segmented);
}

OUT_OF_LINE bool link_admit(struct link *link, struct msu *msu)
{
	struct linkset *linkset = link->linkset;

	if (msu->si < SI_SCCP)
		return may_manage(link, msu) && check_indicator(link, msu);
	if (!check_indicator(link, msu) ||
	    (linkset->mtp.max_rate_in && !is_within_rate(linkset, msu)))
		return false;
	/* Counting would keep step with a mated set's turns, and give each member every other SLS.
	 */
	if (linkset->mtp.randsls && needs_no_sequence(msu))
		msu->sls = (uint8_t)(msu->sls - msu->sls % SLS_VALUES +
				     hash_to_range(hash_u64(++linkset->random_sls), SLS_VALUES));
	return true;
}
