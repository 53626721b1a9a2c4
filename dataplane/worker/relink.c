#include "dataplane/worker/relink.h"

#include "dataplane/links/link.h"
#include "dataplane/worker/handoff.h"
#include "dataplane/worker/ledgers.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define EACH_WORKER(worker, dataplane)                                                             \
	for (struct worker *const *each = (dataplane)->workers, *(worker);                         \
	     each < (dataplane)->workers + (dataplane)->worker_count && ((worker) = *each);        \
	     each++)

static bool is_same(const struct relink *relink, const struct linkset_config *old,
		    const struct linkset_config *fresh, size_t link)
{
	return fresh->links.items[link].fingerprint == old->links.items[link].fingerprint &&
	       !(fresh == relink->renewed && relink->renewed_links >> link & 1);
}

/* What a shared link's own fingerprint does not cover: the linkset that it has its links from. */
static bool carrier_stays(const struct relink *relink, const struct linkset_config *old,
			  const struct linkset_config *fresh, size_t link)
{
	return relink->successors[old->carrier->index] == fresh->carrier &&
	       is_same(relink, old->carrier, fresh->carrier, link);
}

static bool stays(const struct relink *relink, const struct linkset_config *old, size_t link)
{
	const struct linkset_config *fresh = relink->successors[old->index];

	return fresh && link < fresh->links.count && link < old->links.count &&
	       is_same(relink, old, fresh, link) &&
	       (!old->carrier || carrier_stays(relink, old, fresh, link));
}

static const struct linkset_config *predecessor(const struct relink *relink,
						const struct linkset_config *fresh)
{
	LIST_EACH(old, relink->dataplane->config->linksets)
		if (relink->successors[old->index] == fresh)
			return old;
	return NULL;
}

static bool is_new(const struct relink *relink, const struct linkset_config *linkset,
		   const struct link_config *link)
{
	const struct linkset_config *old = predecessor(relink, linkset);

	return !old || !stays(relink, old, (size_t)(link - linkset->links.items));
}

static void set_near_port(struct link_config *link, uint16_t port, bool *taken)
{
	LIST_EACH(near, link->near)
		near->port = port;
	taken[port % EPHEMERAL_PORTS] = true;
}

/* The ports that the node chose follow the order in the file, which may have changed. */
static void keep_chosen_ports(const struct relink *relink)
{
	bool taken[EPHEMERAL_PORTS] = { false };
	unsigned next = 0;

	LIST_EACH(old, relink->dataplane->config->linksets)
		for (size_t i = 0; i < old->links.count; i++)
			if (old->links.items[i].port_was_chosen && stays(relink, old, i))
				set_near_port(&relink->successors[old->index]->links.items[i],
					      old->links.items[i].near.items[0].port, taken);
	LIST_EACH(linkset, relink->fresh->config->linksets) {
		LIST_EACH(link, linkset->links) {
			if (!link->port_was_chosen || !is_new(relink, linkset, link))
				continue;
			while (next < EPHEMERAL_PORTS - 1 && taken[next])
				next++;
			set_near_port(link, (uint16_t)(FIRST_EPHEMERAL_PORT + next), taken);
		}
	}
}

/* Unless the file names a worker for it, it keeps the one that it has. */
static struct linkset_config *find_namesake(struct config *fresh, const struct linkset_config *old)
{
	LIST_EACH(linkset, fresh->linksets) {
		if (strcmp(linkset->name, old->name) != 0)
			continue;
		if (!linkset->worker_is_named)
			linkset->worker = old->worker;
		return linkset;
	}
	return NULL;
}

/* One that shares links goes with their owner, which may have kept its old worker. */
static void find_successors(struct relink *relink)
{
	struct config *fresh = relink->fresh->config;

	LIST_EACH(old, relink->dataplane->config->linksets)
		relink->successors[old->index] = find_namesake(fresh, old);
	LIST_EACH(linkset, fresh->linksets)
		if (linkset->carrier)
			linkset->worker = linkset->carrier->worker;
	/* One that moves to another worker is made anew there. */
	LIST_EACH(old, relink->dataplane->config->linksets)
		if (relink->successors[old->index] &&
		    relink->successors[old->index]->worker != old->worker)
			relink->successors[old->index] = NULL;
}

bool relink_plan(struct relink *relink)
{
	const struct config *old = relink->dataplane->config;
	bool changed = old->linksets.count != relink->fresh->config->linksets.count;

	find_successors(relink);
	LIST_EACH(linkset, old->linksets) {
		const struct linkset_config *successor = relink->successors[linkset->index];

		changed |= !successor || successor->index != linkset->index ||
			   successor->links.count != linkset->links.count;
		for (size_t i = 0; i < linkset->links.count; i++)
			changed |= !stays(relink, linkset, i);
	}
	if (changed)
		keep_chosen_ports(relink);
	return changed;
}

/* Calls `act` for each link that goes, until it says false. */
static bool each_leaving(const struct relink *relink, bool (*act)(struct link *link))
{
	EACH_WORKER(worker, relink->dataplane)
		OWN_LINKSETS(linkset, &worker->links)
			LINKS_OF(link, linkset)
				if (!stays(relink, linkset->config, link->id.link) && !act(link))
					return false;
	return true;
}

static bool close_link(struct link *link)
{
	link_leave(link);
	return true;
}

bool relink_possible(const struct relink *relink, struct sentence *why)
{
	struct socket_stack *sockets = &relink->dataplane->workers[0]->sockets;

	LIST_EACH(linkset, relink->fresh->config->linksets)
		LIST_EACH(link, linkset->links)
			if (link->transport != TRANSPORT_DPDK && !linkset->carrier &&
			    is_new(relink, linkset, link) &&
			    !socket_transport_possible(sockets, link, &linkset->sctp, why))
				return false;
	return true;
}

static bool is_down(struct link *link)
{
	if (link->carrier != link)
		return !link->leaving;
	return !link->transport->connected && link->procedure_until == NEVER;
}

bool relink_close(const struct relink *relink)
{
	return each_leaving(relink, close_link) && each_leaving(relink, is_down);
}

static bool abort_link(struct link *link)
{
	if (link->carrier != link)
		return true;
	link->transport->methods->close(link->transport);
	link->transport->methods->abort(link->transport, REASON_ASSOCIATION_TIMED_OUT);
	for (; link->unacknowledged.front; fifo_pop(&link->unacknowledged))
		count(link->linkset->layer->reporter, REASON_LOST_IN_DOUBT);
	return true;
}

/* Afterwards nothing is between two workers, or in a burst, that names a linkset by its index. */
void relink_cut(const struct relink *relink)
{
	each_leaving(relink, abort_link);
	for (unsigned moved = 1; moved;) {
		moved = 0;
		EACH_WORKER(worker, relink->dataplane) {
			link_layer_flush(&worker->links);
			handoff_wake(worker);
		}
		EACH_WORKER(worker, relink->dataplane)
			moved += handoff_take(worker);
	}
	EACH_WORKER(worker, relink->dataplane) {
		link_layer_let_go(&worker->links, true);
		sctp_flush(&worker->sctp);
		sockets_flush(&worker->sockets);
	}
}

static bool destroy_link(struct link *link)
{
	link_destroy(link);
	return true;
}

static void renumber_status(const struct relink *relink)
{
	struct network_status *status = &relink->dataplane->status;
	struct network_status *old = must_copy(status, sizeof(*status));
	uint32_t cursor = 0;

	memset(status->linksets, 0, sizeof(status->linksets));
	memset(status->keys, 0, sizeof(status->keys));
	LIST_EACH(linkset, relink->dataplane->config->linksets) {
		const struct linkset_config *successor = relink->successors[linkset->index];

		if (successor) {
			status->linksets[successor->index] = old->linksets[linkset->index];
			status->keys[successor->index] = old->keys[linkset->index];
		}
	}
	memset(&status->routes, 0, sizeof(status->routes));
	for (uint64_t key; (key = status_map_next(&old->routes, &cursor));) {
		const struct linkset_config *successor = relink->successors[key % MAX_LINKSETS];

		if (successor)
			status_map_set(&status->routes, key - key % MAX_LINKSETS + successor->index,
				       status_map_get(&old->routes, key));
	}
	status_changed(status);
	free(old);
}

/* Returns the linksets that are no longer configured, in a list by `next_unsettled`. */
static struct linkset *rebuild(const struct relink *relink, struct worker *worker,
			       struct linkset *gone)
{
	const struct config *config = relink->fresh->config;
	struct linkset **linksets = must_allocate(config->linksets.count, sizeof(void *));
	struct link_layer *layer = &worker->links;

	layer->unsettled = NULL;
	OWN_LINKSETS(linkset, layer) {
		const struct linkset_config *successor = relink->successors[linkset->config->index];

		linkset->unsettled = false;
		if (successor) {
			linksets[successor->index] = linkset;
			linkset_unsettle(linkset);
		} else {
			linkset->next_unsettled = gone;
			gone = linkset;
		}
	}
	free(layer->linksets);
	layer->linksets = linksets;
	layer->linkset_count = config->linksets.count;
	worker->engine.config = layer->config = config;
	worker->engine.rtdb = relink->fresh->rtdb;
	link_layer_configure(layer, worker->id);
	return gone;
}

void relink_finish(const struct relink *relink, struct sentence *why)
{
	struct dataplane *dataplane = relink->dataplane;
	struct linkset *gone = NULL;

	each_leaving(relink, destroy_link);
	ledgers_seize(dataplane);
	renumber_status(relink);
	sctp_directory_free(&dataplane->directory);
	sctp_directory_init(&dataplane->directory, count_links(relink->fresh->config));
	dataplane->config = relink->fresh->config;
	dataplane->tables = relink->fresh;
	EACH_WORKER(worker, dataplane) {
		worker->sockets.failure.text[0] = '\0';
		gone = rebuild(relink, worker, gone);
		sentence_add(why, "%s", worker->sockets.failure.text);
	}
	while (gone) {
		struct linkset *linkset = gone;

		gone = linkset->next_unsettled;
		linkset_abandon(linkset);
		free(linkset);
	}
}
