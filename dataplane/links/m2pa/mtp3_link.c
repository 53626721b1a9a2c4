/* MTP3 management on M2PA (Q.704): the way that a message takes, and the part that it is for. */
#include "dataplane/links/m2pa/m2pa_link.h"

#include "dataplane/routing/mtp_route.h"

static const enum heading heading_of_state[] = { [ROUTE_ALLOWED] = HEADING_TFA,
						 [ROUTE_RESTRICTED] = HEADING_TFR,
						 [ROUTE_PROHIBITED] = HEADING_TFP };

static const enum heading cluster_heading[] = { [ROUTE_ALLOWED] = HEADING_TCA,
						[ROUTE_RESTRICTED] = HEADING_TCR,
						[ROUTE_PROHIBITED] = HEADING_TCP };

static uint32_t adjacent(const struct linkset *linkset)
{
	return linkset->config->point_code.value;
}

static struct msu compose(struct writer *out, const struct linkset *linkset, uint32_t dpc,
			  const struct mtp3_management *management)
{
	struct msu msu = { .opc = linkset->config->local_point_code.value,
			   .dpc = dpc,
			   .domain = linkset->config->domain };

	mtp3_management_put(out, &msu, management);
	return msu;
}

static bool is_unknown_in_japan(const struct msu *msu)
{
	struct mtp3_management management;

	return msu->domain == DOMAIN_ITUN16 && msu->si == SI_MANAGEMENT &&
	       mtp3_management_parse(&management, msu) && !mtp3_japan_has(management.heading);
}

static void send_on(struct link *link, struct msu msu)
{
	if (is_unknown_in_japan(&msu))
		return;
	if (msu.ni == domain_network_indicator(msu.domain))
		msu.ni = (uint8_t)link->linkset->mtp.network_indicator;
	if (link_may_queue(link))
		m2pa_send(link, &msu);
}

void mtp3_send(struct link *link, uint32_t dpc, const struct mtp3_management *management)
{
	uint8_t buffer[MTP3_MAX_MANAGEMENT];
	struct writer out = WRITER(buffer);

	send_on(link, compose(&out, link->linkset, dpc, management));
}

struct link *mtp3_speaker(struct linkset *linkset)
{
	struct link **speaker = &linkset->mtp3.speaker;

	if (*speaker && *speaker < linkset->links + linkset->link_count && link_can_speak(*speaker))
		return *speaker;
	*speaker = NULL;
	LINKS_OF(link, linkset)
		if (link_can_speak(link) &&
		    (!*speaker || (link->m2pa.admitted && !(*speaker)->m2pa.admitted)))
			*speaker = link;
	return *speaker;
}

/* The cheapest other linkset that leads to the adjacent node, or NO_LINKSET. */
static uint16_t other_way(const struct linkset *linkset, bool for_management)
{
	const struct link_layer *layer = linkset->layer;
	const struct destination *destination =
		config_destination(layer->config, linkset->config->point_code);

	for (uint32_t i = 0; destination && i < destination->route_count; i++) {
		uint16_t other = destination->routes[i].linkset;

		if (other != linkset->config->index &&
		    mtp_rank(layer->status, destination, i) >= RANK_RESTARTING &&
		    (!for_management ||
		     layer->config->linksets.items[other].protocol == PROTOCOL_M2PA))
			return other;
	}
	return NO_LINKSET;
}

bool mtp3_has_other_way(const struct linkset *linkset, bool for_management)
{
	return other_way(linkset, for_management) != NO_LINKSET;
}

/* Q.704 5.4.1: by the link's own linkset if it can be, and otherwise by any route. */
void mtp3_send_about(struct link *link, enum heading heading, uint32_t value)
{
	struct linkset *linkset = link->linkset;
	struct mtp3_management management = { .heading = heading,
					      .slc = link->config->slc,
					      .value = value };
	uint8_t buffer[MTP3_MAX_MANAGEMENT];
	struct writer out = WRITER(buffer);
	struct msu msu = compose(&out, linkset, adjacent(linkset), &management);
	uint16_t other = other_way(linkset, true);

	if (mtp3_speaker(linkset))
		send_on(mtp3_speaker(linkset), msu);
	else if (other != NO_LINKSET)
		linkset->layer->owner->send(linkset->layer->context, other, &msu);
}

static enum heading heading_of(const struct route_news *news)
{
	bool prohibited = news->state == ROUTE_PROHIBITED;

	if (point_code_open_bits(news->about))
		return !news->is_question ? cluster_heading[news->state]
		       : prohibited	  ? HEADING_RCP
					  : HEADING_RCR;
	if (news->is_question)
		return prohibited ? HEADING_RST : HEADING_RSR;
	/* Japan has no restricted routes. */
	return news->about.domain == DOMAIN_ITUN16 && !prohibited ? HEADING_TFA
								  : heading_of_state[news->state];
}

void mtp3_tell(struct linkset *linkset, const struct route_news *news)
{
	struct mtp3_management management = { .heading = heading_of(news),
					      .destination = point_code_base(news->about) };

	if (mtp3_speaker(linkset))
		mtp3_send(mtp3_speaker(linkset), adjacent(linkset), &management);
	else
		linkset->mtp3.restart.missed_news = true;
}

static struct point_code subject_of(const struct mtp3_management *management, enum domain domain)
{
	enum heading heading = management->heading;
	bool cluster = heading == HEADING_TCP || heading == HEADING_TCR || heading == HEADING_TCA ||
		       heading == HEADING_RCP || heading == HEADING_RCR;

	return point_code_group((struct point_code){ management->destination, domain },
				cluster && domain == DOMAIN_ANSI ? CLUSTER_BITS : 0);
}

static bool is_route_set_test(enum heading heading, enum domain domain)
{
	return heading == HEADING_RST || heading == HEADING_RSR ||
	       (domain == DOMAIN_ANSI && (heading == HEADING_RCP || heading == HEADING_RCR));
}

/* Q.704 13.5.4: it is answered only if the state is not the one that the test assumes. */
static void on_route_set_test(struct linkset *linkset, const struct mtp3_management *test)
{
	struct point_code pc = subject_of(test, linkset->config->domain);
	bool prohibited = test->heading == HEADING_RST || test->heading == HEADING_RCP;

	if (route_state_for(linkset, pc) != (prohibited ? ROUTE_PROHIBITED : ROUTE_RESTRICTED))
		routes_tell_state(linkset, pc);
}

static bool on_transfer(struct link *link, const struct mtp3_management *management)
{
	struct point_code pc = { management->destination, link->linkset->config->domain };

	for (enum route_state state = 0; state < ARRAY_SIZE(heading_of_state); state++) {
		bool cluster =
			management->heading == cluster_heading[state] && pc.domain == DOMAIN_ANSI;

		if (management->heading == heading_of_state[state] || cluster) {
			routes_learn(link,
				     (struct point_code_block){ pc, cluster ? CLUSTER_BITS : 0 },
				     state);
			return true;
		}
	}
	return false;
}

static bool is_about_link(enum heading heading)
{
	enum heading_group group = heading_group(heading);

	return group == GROUP_CHANGEOVER || group == GROUP_EMERGENCY || group == GROUP_INHIBIT;
}

/* `by` is the link that it came on, or NULL if it came by another linkset. */
static bool on_link_message(struct linkset *linkset, const struct link *by,
			    const struct mtp3_management *management)
{
	enum heading heading = management->heading;

	LINKS_OF(link, linkset) {
		if (link->config->slc != management->slc)
			continue;
		if (heading_group(heading) == GROUP_INHIBIT)
			return inhibit_receive(link, heading);
		/* A link that carries the order to leave it has not failed. */
		return (link != by || heading == HEADING_CBD || heading == HEADING_CBA) &&
		       changeover_receive(link, management);
	}
	return false;
}

/* Whether the message is from the linkset's adjacent node to this one. */
static bool is_between(const struct linkset_config *linkset, const struct msu *msu)
{
	return linkset->protocol == PROTOCOL_M2PA &&
	       point_code_equal(linkset->point_code, msu_opc(msu)) &&
	       linkset->local_point_code.value == msu->dpc;
}

/* Hands a message about a link to the linkset that has the link, on whichever worker. */
static bool pass_to_its_linkset(struct link_layer *layer, const struct msu *msu)
{
	const struct destination *sender = config_destination(layer->config, msu_opc(msu));

	for (uint32_t i = 0; sender && i < sender->route_count; i++) {
		if (is_between(&layer->config->linksets.items[sender->routes[i].linkset], msu)) {
			layer->owner->send(layer->context, sender->routes[i].linkset, msu);
			return true;
		}
	}
	return false;
}

/* False if it is of no use. Only the adjacent node is believed about routes. */
static bool on_management(struct link *link, const struct msu *msu,
			  const struct mtp3_management *management)
{
	struct linkset *linkset = link->linkset;
	enum heading heading = management->heading;
	struct trouble trouble;

	if (trouble_from_management(&trouble, management, msu->domain))
		trouble_learn(link, trouble);
	else if (!is_between(linkset->config, msu))
		return is_about_link(heading) && pass_to_its_linkset(linkset->layer, msu);
	else if (heading == HEADING_TRA)
		restart_receive_allowed(link);
	else if (is_route_set_test(heading, msu->domain))
		on_route_set_test(linkset, management);
	else if (is_about_link(heading))
		return on_link_message(linkset, link, management);
	else
		return on_transfer(link, management);
	return true;
}

void mtp3_receive(struct link *link, const struct msu *msu)
{
	struct mtp3_management management;
	bool parsed = mtp3_management_parse(&management, msu);

	if (parsed && management.test)
		link_test_receive(link, msu, &management);
	else if (!parsed || !on_management(link, msu, &management))
		count(link->linkset->layer->reporter, REASON_MANAGEMENT_IGNORED);
	else
		while (mtp3_management_next(&management))
			on_management(link, msu, &management);
}

/* Management is not held with the traffic, since the end of a hold may depend on it. */
bool mtp3_manage(struct linkset *linkset, const struct msu *msu)
{
	struct mtp3_management management;
	bool taken = mtp3_speaker(linkset);

	if (is_between(linkset->config, msu))
		taken = mtp3_management_parse(&management, msu) &&
			on_link_message(linkset, NULL, &management);
	else if (taken)
		send_on(mtp3_speaker(linkset), *msu);
	if (!taken)
		count(linkset->layer->reporter, REASON_MANAGEMENT_IGNORED);
	return true;
}

/* Newer news may have gone meanwhile, so a route's state is told as it is now. */
void mtp3_take_back(struct linkset *linkset, const struct msu *msu, bool in_doubt)
{
	bool to_adjacent = msu->opc == linkset->config->local_point_code.value &&
			   msu->dpc == adjacent(linkset);
	struct mtp3_management management;

	if (!mtp3_management_parse(&management, msu) || management.test)
		return;
	if (!mtp3_speaker(linkset))
		linkset->mtp3.restart.missed_news = true;
	else if (to_adjacent && heading_group(management.heading) == GROUP_TRANSFER)
		routes_tell_state(linkset, subject_of(&management, msu->domain));
	else if (to_adjacent
			 ? management.heading != HEADING_XCO && management.heading != HEADING_CBD
			 : !in_doubt)
		send_on(mtp3_speaker(linkset), *msu);
}
