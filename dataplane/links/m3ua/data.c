/* M3UA DATA in both directions. */
#include "dataplane/links/m3ua/m3ua_link.h"

#define FLOWS (MAX_STREAMS - 1)
#define CORRELATION_SIZE (TLV_HEADER + 4)

/* RFC 4666 1.4.7. A peer that has one stream either way has no other to send on. */
static SELDOM bool may_use_stream_0(const struct link *link)
{
	return link->linkset->config->accept_stream_0 || link->transport->one_stream_in ||
	       link->transport->streams == 1;
}

static bool takes_data(const struct link *link)
{
	return link->m3ua.own == ASP_ACTIVE || link->m3ua.awaited == M3UA_ASPAC_ACK ||
	       link->closing || link->leaving || link_now(link) < link->m3ua.grace_until;
}

/* RFC 4666 3.3.1: DATA must name its context where several are in use. */
static OUT_OF_LINE struct link *sharer_for(const struct link *link, int64_t context)
{
	struct link *only = NULL;

	if (context != M3UA_ABSENT)
		return m3ua_link_of(link, SIDE_OWN, (uint32_t)context);
	SHARERS_OF(each, link) {
		if (takes_data(each) && only)
			return NULL;
		if (takes_data(each))
			only = each;
	}
	return only ? only : link->carrier;
}

static enum m3ua_error on_data(struct link *link, struct bytes body, bool lasting)
{
	struct m3ua_address address;
	struct msu msu;
	enum m3ua_error error;

	if (UNLIKELY(!link->transport->delivering) && !may_use_stream_0(link))
		return M3UA_INVALID_STREAM;
	if (UNLIKELY(link->next_sharing)) {
		int64_t context = m3ua_find_u32(body, M3UA_ROUTING_CONTEXT);

		link = sharer_for(link, context);
		if (!link)
			return context == M3UA_ABSENT ? M3UA_MISSING_PARAMETER
						      : M3UA_INVALID_ROUTING_CONTEXT;
	}
	error = m3ua_parse_data(&msu, &address, link->linkset->config->domain, body);
	if (error)
		return error;
	if (!m3ua_matches(link->m3ua.context[SIDE_OWN], address.routing_context))
		return M3UA_INVALID_ROUTING_CONTEXT;
	if (!m3ua_matches(link->m3ua.address.network_appearance, address.network_appearance))
		return M3UA_INVALID_NETWORK_APPEARANCE;
	if (!takes_data(link))
		return M3UA_UNEXPECTED_MESSAGE;
	link_deliver(link, &msu, lasting);
	return M3UA_OK;
}

FAST_PATH void m3ua_receive(struct link *link, struct bytes bytes, bool lasting)
{
	enum m3ua_error error = M3UA_OK;
	struct sigtran message;

	link->m3ua.unanswered = 0;
	if (sigtran_parse(&message, bytes) && message.version == SIGTRAN_VERSION &&
	    message.kind == M3UA_DATA) {
		error = on_data(link, message.body, lasting);
		if (!error)
			return;
	}
	m3ua_receive_other(link, bytes, error);
}

/* RFC 4666 1.4.7: one SLS keeps to one stream, and stream 0 is left to management. */
static uint8_t *queue_data(struct link *link, const struct msu *msu, size_t trailer)
{
	struct m3ua_address address = link->m3ua.address;
	size_t header = m3ua_data_header_size(address);
	uint8_t *message =
		transport_reserve(link->transport, link->m3ua.stream_of_sls[msu->sls % FLOWS],
				  header + round_up_4(msu->data.len) + trailer);

	if (!message)
		return NULL;
	m3ua_put_data_header(&(struct writer){ .data = message, .capacity = header }, msu, address);
	memcpy(message + header, msu->data.data, msu->data.len);
	return message;
}

/* RFC 4666 4.3.4.3: every copy of a flow's first broadcast to a new ASP has the same id. */
static OUT_OF_LINE bool send_tagging(struct link *link, const struct msu *msu)
{
	unsigned flow = msu->sls % FLOWS;
	size_t end = m3ua_data_header_size(link->m3ua.address) + msu->data.len;
	size_t padding = round_up_4(end) - end;
	struct writer trailer = { .capacity = padding + CORRELATION_SIZE };
	uint8_t *message;

	if (!(link->m3ua.untagged >> flow & 1))
		return queue_data(link, msu, 0);
	message = queue_data(link, msu, CORRELATION_SIZE);
	if (!message)
		return false;
	link->m3ua.untagged &= ~(1U << flow);
	trailer.data = message + end;
	put_zeros(&trailer, padding);
	tlv_put_u32(&trailer, M3UA_CORRELATION_ID, link->m3ua.activations * FLOWS + flow);
	sigtran_close(&(struct writer){ .data = message }, 0, end + trailer.len);
	return true;
}

FAST_PATH bool m3ua_send(struct link *link, const struct msu *msu)
{
	if (UNLIKELY(link->m3ua.untagged))
		return send_tagging(link, msu);
	return queue_data(link, msu, 0);
}

/* The body of a queued message, if it is DATA. */
static bool is_data(const struct fifo_record *record, struct bytes *body)
{
	struct sigtran message;

	if (!sigtran_parse(&message, fifo_bytes(record)) || message.kind != M3UA_DATA)
		return false;
	*body = message.body;
	return true;
}

/* NULL if the linkset that queued it has since been removed. */
static const struct link *sender_of(const struct link *link, struct bytes body)
{
	int64_t context = m3ua_find_u32(body, M3UA_ROUTING_CONTEXT);

	return context == M3UA_ABSENT ? link->carrier
				      : m3ua_link_of(link, SIDE_PEER, (uint32_t)context);
}

/* The other contexts' traffic may never let a shared queue run empty. */
bool m3ua_drained(const struct link *link)
{
	struct bytes body;

	if (!m3ua_is_shared(link))
		return !link->transport->queue.front;
	for (const struct fifo_record *record = link->transport->queue.front; record;
	     record = fifo_next(record))
		if (is_data(record, &body) && sender_of(link, body) == link)
			return false;
	return true;
}

void m3ua_retrieve(struct link *link)
{
	struct linkset *linkset = link->linkset;
	struct fifo retrieved = { .pool = linkset->layer->pool };
	/* In broadcast, the links that remain have had their own copies. */
	bool copied = linkset->traffic_mode == TRAFFIC_BROADCAST && linkset->active_count;
	struct m3ua_address address;
	struct bytes body;
	bool sent = true;
	struct msu msu;

	for (const struct fifo_record *record = link->transport->queue.front; record;
	     record = fifo_next(record)) {
		const struct link *sender;

		sent &= record != link->transport->unsent;
		if (!is_data(record, &body))
			continue;
		sender = sender_of(link, body);
		if (sender ? sender != link || (copied && sent) : link != link->carrier)
			continue;
		if (sent || !sender)
			count(linkset->layer->reporter,
			      sent ? REASON_LOST_IN_DOUBT : REASON_LOST_NO_LINK);
		else if (m3ua_parse_data(&msu, &address, linkset->config->domain, body) != M3UA_OK)
			continue;
		else if (copied)
			link_account(link, OUTBOUND, &msu, -1);
		else
			link_retrieve(link, &retrieved, &msu);
	}
	linkset_put_back(linkset, &retrieved);
}
