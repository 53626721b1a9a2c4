/*
 * Sharing a linkset's traffic among its links by SLS.
 *
 * Whenever the set of active links changes, new messages are held until all that was queued before
 * has been acknowledged, so that no SLS overtakes itself on another link. The same queue keeps
 * messages during T(r), when no link is active.
 */
#include "dataplane/links/link.h"

/* A link that has not drained by then is not waited for. */
#define HOLD_LIMIT SECONDS(2)

void linkset_unsettle(struct linkset *linkset)
{
	if (linkset->unsettled)
		return;
	linkset->unsettled = true;
	linkset->next_unsettled = linkset->layer->unsettled;
	linkset->layer->unsettled = linkset;
}

static void note_queue(struct linkset *linkset, size_t bytes)
{
	if (UNLIKELY(bytes > linkset->queue_limit) && linkset->pressure == PRESSURE_NONE)
		pressure_rise(linkset);
}

static SELDOM void keep(struct linkset *linkset, struct fifo *fifo, const struct msu *msu)
{
	if (!keep_message(fifo, msu))
		count(linkset->layer->reporter, REASON_LOST_NO_MEMORY);
}

static void send_on(struct link *link, const struct msu *msu)
{
	struct linkset *linkset = link->linkset;

	if (linkset->adaptation->send(link, msu)) {
		measure(linkset->layer->reporter, MEASURE_MESSAGES_OUT, 1);
		link_account(link, OUTBOUND, msu, 1);
	} else {
		count(linkset->layer->reporter, REASON_LOST_NO_MEMORY);
	}
	note_queue(linkset, link_backlog(link));
}

void linkset_hold(struct linkset *linkset)
{
	linkset->holding = true;
	linkset_unsettle(linkset);
}

/* The SLS's usual link if that is among these, and otherwise one of them. */
static struct link *link_among(struct linkset *linkset, unsigned links, uint8_t sls)
{
	struct link *usual = linkset->by_sls[sls % SLS_VALUES];
	unsigned turn = sls % SLS_VALUES / linkset->active_count;

	if (links >> usual->id.link & 1)
		return usual;
	for (unsigned skip = turn % (unsigned)__builtin_popcount(links); skip > 0; skip--)
		links &= links - 1;
	return &linkset->links[__builtin_ctz(links)];
}

/* False if the other routes cannot be tried just now. */
static bool try_to_divert(struct linkset *linkset, const struct msu *msu)
{
	struct link_layer *layer = linkset->layer;
	enum reroute_result result =
		layer->owner->reroute(layer->context, msu, linkset->config->index);

	if (result == REROUTE_NOWHERE)
		count(layer->reporter, REASON_LOST_NO_LINK);
	return result != REROUTE_LATER;
}

/*
 * With route states or a network indicator to mind. The destination may have been
 * prohibited since the message was routed. False if the message must be offered again.
 */
static OUT_OF_LINE bool send_carefully(struct linkset *linkset, const struct msu *msu)
{
	uint16_t links = routes_links_to(linkset, msu_dpc(msu));
	struct msu marked = *msu;

	if (!links)
		return try_to_divert(linkset, msu);
	if (msu->ni == domain_network_indicator(msu->domain))
		marked.ni = (uint8_t)linkset->mtp.network_indicator;
	if (linkset->traffic_mode != TRAFFIC_BROADCAST)
		send_on(link_among(linkset, links, msu->sls), &marked);
	else
		for (unsigned rest = links; rest; rest &= rest - 1)
			send_on(&linkset->links[__builtin_ctz(rest)], &marked);
	return true;
}

static OUT_OF_LINE void send_or_hold(struct linkset *linkset, const struct msu *msu)
{
	if (msu->si < SI_SCCP && linkset->adaptation->manage(linkset, msu))
		return;
	if (linkset->mtp.max_rate_out)
		pressure_meter(linkset);
	if (!linkset->holding && linkset->active_count) {
		if (send_carefully(linkset, msu))
			return;
		linkset_hold(linkset);
	}
	keep(linkset, &linkset->held, msu);
	note_queue(linkset, linkset->held.bytes);
}

void linkset_send(struct linkset *linkset, const struct msu *msu)
{
	if (UNLIKELY(linkset->layer->now >= linkset->carrying_until) && msu->si >= SI_SCCP)
		linkset_note_traffic(linkset);
	if (UNLIKELY(linkset->holding || linkset->careful || !linkset->active_count ||
		     linkset->traffic_mode == TRAFFIC_BROADCAST || msu->si < SI_SCCP))
		send_or_hold(linkset, msu);
	else
		send_on(linkset->by_sls[msu->sls % SLS_VALUES], msu);
}

/* Undoes what send_carefully() did for this linkset's peer. */
static struct msu unmarked(const struct linkset *linkset, const struct msu *msu)
{
	struct msu plain = *msu;

	if (msu->ni == linkset->mtp.network_indicator)
		plain.ni = domain_network_indicator(msu->domain);
	return plain;
}

void linkset_divert(struct linkset *linkset, const struct msu *msu)
{
	struct msu plain = unmarked(linkset, msu);

	if (!try_to_divert(linkset, &plain)) {
		linkset_hold(linkset);
		keep(linkset, &linkset->held, &plain);
	}
}

/* Each SLS has its own link. Only those of a link that is out are dealt to the others. */
static void assign_sls(struct linkset *linkset)
{
	struct link *active[MAX_LINKS_PER_LINKSET];
	unsigned dealt = 0;

	linkset->active_count = 0;
	LINKS_OF(link, linkset)
		if (link->active)
			active[linkset->active_count++] = link;
	for (unsigned sls = 0; sls < SLS_VALUES && linkset->active_count; sls++) {
		struct link *own = &linkset->links[sls % linkset->link_count];

		linkset->by_sls[sls] = own->active ? own : active[dealt++ % linkset->active_count];
	}
}

void linkset_share_anew(struct linkset *linkset)
{
	/* If no link has been active, there is nothing that could be overtaken. */
	if (linkset->active_count)
		linkset->hold_until = linkset->layer->now + HOLD_LIMIT;
	assign_sls(linkset);
	linkset_hold(linkset);
}

/*
 * With no link active: messages follow the route that new ones take, so that no two linksets hold
 * messages of one SLS. The rest waits for as long as a link may come. False if some of it must be
 * offered again.
 */
static bool reroute_held(struct linkset *linkset, uint16_t from)
{
	struct link_layer *layer = linkset->layer;
	struct fifo waiting = linkset->held;
	bool done;

	linkset->held = (struct fifo){ .pool = layer->pool };
	for (; waiting.front; fifo_pop(&waiting)) {
		struct msu msu = kept_message(waiting.front);
		enum reroute_result result = layer->owner->reroute(layer->context, &msu, from);

		if (result == REROUTE_LATER)
			break;
		if (result == REROUTE_NOWHERE && linkset->rank != RANK_UNUSABLE)
			keep(linkset, &linkset->held, &msu);
		else if (result == REROUTE_NOWHERE)
			count(layer->reporter, REASON_LOST_NO_LINK);
	}
	done = !waiting.front;
	fifo_join(&linkset->held, &waiting);
	return done;
}

static bool send_held(struct linkset *linkset)
{
	for (; linkset->held.front; fifo_pop(&linkset->held)) {
		struct msu msu = kept_message(linkset->held.front);

		if (!send_carefully(linkset, &msu))
			return false;
	}
	return true;
}

void linkset_abandon(struct linkset *linkset)
{
	linkset->rank = RANK_UNUSABLE;
	LINKS_OF(link, linkset)
		for (; link->unacknowledged.front; fifo_pop(&link->unacknowledged))
			if (kept_message(link->unacknowledged.front).si >= SI_SCCP)
				count(linkset->layer->reporter, REASON_LOST_IN_DOUBT);
	reroute_held(linkset, NO_LINKSET);
	for (; linkset->held.front; fifo_pop(&linkset->held))
		count(linkset->layer->reporter, REASON_LOST_NO_LINK);
}

void link_retrieve(struct link *link, struct fifo *retrieved, const struct msu *msu)
{
	struct linkset *linkset = link->linkset;
	struct msu plain = unmarked(linkset, msu);

	link_account(link, OUTBOUND, msu, -1);
	if (link->overtaken) {
		count(linkset->layer->reporter, REASON_LOST_OVERTAKEN);
		return;
	}
	keep(linkset, retrieved, &plain);
	measure(linkset->layer->reporter, MEASURE_MESSAGES_REROUTED, 1);
}

void linkset_put_back(struct linkset *linkset, struct fifo *retrieved)
{
	fifo_join(retrieved, &linkset->held);
	linkset->held = *retrieved;
	if (linkset->held.front)
		linkset_hold(linkset);
}

static bool runs_procedure(const struct linkset *linkset)
{
	LINKS_OF(link, linkset)
		if (link->procedure_until != NEVER)
			return true;
	return false;
}

static bool link_drained(const struct link *link)
{
	const struct adaptation *adaptation = link->linkset->adaptation;

	return adaptation->drained ? adaptation->drained(link)
				   : !link->unacknowledged.front && !link->unsent.front;
}

bool linkset_drained(const struct linkset *linkset)
{
	LINKS_OF(link, linkset)
		if (!link_drained(link))
			return false;
	return !runs_procedure(linkset);
}

static bool may_let_go(const struct linkset *linkset)
{
	return linkset->layer->now >= linkset->hold_until ? !runs_procedure(linkset)
							  : linkset_drained(linkset);
}

bool linkset_settle(struct linkset *linkset)
{
	bool changing;

	if (linkset->holding && may_let_go(linkset)) {
		linkset->hold_until = NEVER;
		LINKS_OF(link, linkset)
			link->overtaken = !link->active && !link_drained(link);
		linkset->holding =
			!(linkset->active_count ? send_held(linkset)
						: reroute_held(linkset, linkset->config->index));
	}
	if (linkset->adaptation->settle)
		LINKS_OF(link, linkset)
			linkset->adaptation->settle(link);
	changing = changes_settle(linkset);
	return pressure_settle(linkset) || changing || linkset->holding;
}

void linkset_tick(struct linkset *linkset)
{
	const struct change *of_routes = &linkset->changes[CHANGE_OF_ROUTES];
	bool has_backlog = linkset->held.front;

	linkset_follow_config(linkset);
	LINKS_OF(link, linkset) {
		linkset->adaptation->tick(link);
		if (link->audit_next)
			routes_audit(link);
		has_backlog |= link->unsent.front != NULL;
	}
	availability_tick(linkset);
	if (has_backlog || linkset->pressure != PRESSURE_NONE)
		linkset_note_traffic(linkset);
	if (linkset->has_marked_routes && !of_routes->awaits_drain &&
	    linkset->layer->now >= of_routes->until)
		routes_unmark(linkset);
	if (!linkset->active_count && !linkset->holding && linkset->held.front)
		reroute_held(linkset, linkset->config->index);
}
