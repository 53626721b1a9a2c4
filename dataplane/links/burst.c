/* Gathers what the links deliver into bursts, and holds back those that feed a full linkset. */
#include "dataplane/links/link.h"

#include "lookup/memory.h"

void link_layer_send(struct link_layer *layer, uint16_t linkset, const struct msu *msu)
{
	linkset_send(layer->linksets[linkset], msu);
}

void link_prefetch_for_receiving(const struct transport *transport)
{
	const struct linkset *linkset = transport->link->linkset;

	prefetch(&linkset->config->domain);
}

OUT_OF_LINE void link_prefetch_for_sending(const struct link_layer *layer,
					   const struct message *messages, unsigned count)
{
	for (const struct message *message = messages; message < messages + count; message++) {
		const struct linkset *linkset =
			message_leaves(message) ? layer->linksets[message->egress] : NULL;
		const struct link *link;

		if (!linkset || !linkset->active_count)
			continue;
		link = linkset->by_sls[message->msu.sls % SLS_VALUES];
		prefetch(&link->m3ua.stream_of_sls);
		prefetch(&link->transport->awake);
		prefetch(link->transport->queue.last);
	}
}

void link_deliver(struct link *link, const struct msu *msu, bool lasting)
{
	struct link_layer *layer = link->linkset->layer;
	struct message *message = &layer->burst[layer->burst_count];

	link_account(link, INBOUND, msu, 1);
	message->received = *msu;
	if (UNLIKELY(msu->ni != link->linkset->usual_ni || msu->si < SI_SCCP) &&
	    !link_admit(link, &message->received))
		return;
	layer->burst_count++;
	message->ingress = link->id;
	if (!lasting) {
		message->received.data.data =
			memcpy(layer->spill + layer->spilled, msu->data.data, msu->data.len);
		layer->spilled += msu->data.len;
	}
	if (layer->burst_count == ENGINE_BURST || layer->spilled > SPILL_SIZE - MSU_MAX_DATA)
		link_layer_flush(layer);
}

/* What lets its own linkset go on, a Busy Ended or an acknowledgement, must not wait unread. */
static bool must_be_read(const struct link *link)
{
	return speaks_m2pa(link->linkset) && (link->m2pa.peer_busy || link->linkset->holding);
}

/* The link stops delivering, so its receive window closes and the peer has to wait. M2PA says Busy.
 */
static void hold_back(struct link_layer *layer, const struct message *message)
{
	struct link *link =
		&layer->linksets[message->ingress.linkset]->links[message->ingress.link];

	link->transport->paused |= !must_be_read(link);
	if (link->waiting_for == NO_LINKSET) {
		link->next_paused = layer->paused;
		layer->paused = link;
	}
	link->waiting_for = message->egress;
}

OUT_OF_LINE void link_layer_flush(struct link_layer *layer)
{
	unsigned count = layer->burst_count;

	if (!count)
		return;
	measure(layer->reporter, MEASURE_MESSAGES_IN, count);
	layer->owner->process(layer->context, layer->burst, count);
	for (const struct message *message = layer->burst; message < layer->burst + count;
	     message++) {
		if (UNLIKELY(message->outcome == OUTCOME_RETURNED ||
			     message->outcome == OUTCOME_DISCARDED || message->warning))
			routes_answer(layer->linksets[message->ingress.linkset], message);
		if (message_leaves(message) &&
		    UNLIKELY(linkset_pressure(layer->status, message->egress) == PRESSURE_FULL))
			hold_back(layer, message);
	}
	layer->burst_count = 0;
	layer->spilled = 0;
}

void link_layer_let_go(struct link_layer *layer, bool all)
{
	for (struct link **at = &layer->paused; *at;) {
		struct link *link = *at;

		if (!all && linkset_pressure(layer->status, link->waiting_for) == PRESSURE_FULL) {
			at = &link->next_paused;
			continue;
		}
		*at = link->next_paused;
		link->waiting_for = NO_LINKSET;
		link->transport->paused = false;
		transport_wake(link->transport);
	}
}
