/* M2PA in service (RFC 4165 4.1.5, 4.2.1): sequence numbers, acknowledgements and flow control. */
#include "dataplane/links/m2pa/m2pa_link.h"

#include "dataplane/routing/mtp_route.h"

/* A copy notes when it was sent in 16 bits of these, which hold the longest T7. */
#define AGE_UNIT MILLISECONDS(10)

static uint32_t next_sequence(uint32_t sequence)
{
	return (sequence + 1) & M2PA_SEQUENCE_MASK;
}

/* Nothing that came since Busy may be acknowledged before Busy Ended. */
static void put_header(struct writer *out, struct m2pa_link *m2pa, enum m2pa_kind kind)
{
	sigtran_open(out, kind);
	put_be32(out, m2pa->busy ? m2pa->busy_bsn : m2pa->bsn);
	put_be32(out, m2pa->fsn);
	m2pa->ack_owed &= kind != M2PA_USER_DATA || m2pa->busy;
}

static void transmit(struct link *link, uint16_t stream, struct writer *head, struct bytes tail)
{
	sigtran_close(head, 0, tail.len);
	transport_send(link->transport, stream % link->transport->streams,
		       (struct bytes){ head->data, head->len }, tail, head->len + tail.len);
}

void m2pa_send_status(struct link *link, enum m2pa_status status, uint16_t stream)
{
	uint8_t buffer[SIGTRAN_HEADER + 12];
	struct writer out = WRITER(buffer);

	put_header(&out, &link->m2pa, M2PA_LINK_STATUS);
	put_be32(&out, status);
	if (link_may_queue(link))
		transmit(link, stream, &out, NO_BYTES);
}

static usec_t sent_at(const struct link *link, const struct fifo_record *copy)
{
	return link_now(link) - (uint16_t)(link_now(link) / AGE_UNIT - copy->stream) * AGE_UNIT;
}

/* T7 runs for the oldest message that was sent. While the peer is busy T6 runs, and only once. */
static void set_timer(struct link *link)
{
	const struct fifo_record *oldest = link->unacknowledged.front;
	struct m2pa_link *m2pa = &link->m2pa;

	if (m2pa->outage || (!oldest && !(m2pa->peer_busy && link->unsent.front)))
		m2pa->deadline = NEVER;
	else if (!m2pa->peer_busy)
		m2pa->deadline = MAX_OF(sent_at(link, oldest), m2pa->excused_until) +
				 MILLISECONDS(m2pa_timers(link)->t7_ms);
	else if (m2pa->deadline == NEVER)
		m2pa->deadline = link_now(link) + MILLISECONDS(m2pa_timers(link)->t6_ms);
}

static void excuse(struct link *link)
{
	link->m2pa.excused_until = link_now(link);
	set_timer(link);
}

/* RFC 4165 2.3.1: Japan has the priority in the octet before the SIO, which is spare elsewhere. */
#define PRIORITY_SHIFT 6

static void put_label(struct writer *out, const struct msu *msu)
{
	struct msu label;

	if (UNLIKELY(msu->domain == DOMAIN_ITUN16)) {
		label = *msu;
		label.priority = 0;
		put_u8(out, (uint8_t)(msu->priority << PRIORITY_SHIFT));
		mtp3_put_header(out, &label);
		return;
	}
	put_u8(out, 0);
	mtp3_put_header(out, msu);
}

static bool parse_label(struct msu *msu, enum domain domain, const struct m2pa *message)
{
	if (!mtp3_parse(msu, domain, message->mtp3))
		return false;
	if (UNLIKELY(domain == DOMAIN_ITUN16))
		msu->priority = message->mtp3.data[-1] >> PRIORITY_SHIFT;
	return true;
}

/* A copy stays until the peer has acknowledged it, so that a changeover can send it again. */
static bool send_now(struct link *link, const struct msu *msu)
{
	uint8_t buffer[SIGTRAN_HEADER + 9 + MTP3_MAX_HEADER];
	struct writer head = WRITER(buffer);
	struct fifo_record *copy = keep_message(&link->unacknowledged, msu);

	if (!copy)
		return false;
	copy->mark = link->m2pa.fsn = next_sequence(link->m2pa.fsn);
	copy->stream = (uint16_t)(link_now(link) / AGE_UNIT);
	put_header(&head, &link->m2pa, M2PA_USER_DATA);
	put_label(&head, msu);
	/* With no memory the sequence has a gap, and T7 hands the message to the changeover. */
	transmit(link, DATA_STREAM, &head, msu->data);
	return true;
}

bool m2pa_send(struct link *link, const struct msu *msu)
{
	bool taken = UNLIKELY(link->m2pa.peer_busy || link->m2pa.outage)
			     ? keep_message(&link->unsent, msu) != NULL
			     : send_now(link, msu);

	if (link->m2pa.deadline == NEVER)
		set_timer(link);
	return taken;
}

void m2pa_resume(struct link *link)
{
	struct linkset *linkset = link->linkset;

	for (; link->unsent.front && !link->m2pa.peer_busy && !link->m2pa.outage;
	     fifo_pop(&link->unsent)) {
		struct msu msu = kept_message(link->unsent.front);

		if (msu.si >= SI_SCCP && route_state(linkset->layer->status, link->id.linkset,
						     msu_dpc(&msu)) == ROUTE_PROHIBITED) {
			link_account(link, OUTBOUND, &msu, -1);
			linkset_divert(linkset, &msu);
		} else if (!send_now(link, &msu)) {
			link_account(link, OUTBOUND, &msu, -1);
			count(linkset->layer->reporter, REASON_LOST_NO_MEMORY);
		}
	}
	link->m2pa.deadline = NEVER;
	excuse(link);
}

void m2pa_on_busy(struct link *link, bool busy)
{
	if (link->m2pa.peer_busy == busy)
		return;
	link->m2pa.peer_busy = busy;
	m2pa_resume(link);
}

bool m2pa_acknowledge(struct link *link, uint32_t fsn)
{
	struct m2pa_link *m2pa = &link->m2pa;

	if (((fsn - m2pa->acked) & M2PA_SEQUENCE_MASK) >
	    ((m2pa->fsn - m2pa->acked) & M2PA_SEQUENCE_MASK))
		return false;
	for (; m2pa->acked != fsn && link->unacknowledged.front; fifo_pop(&link->unacknowledged))
		m2pa->acked = link->unacknowledged.front->mark;
	return true;
}

/* The link is busy for as long as it is held back by a full linkset. */
static void say_whether_busy(struct link *link)
{
	struct m2pa_link *m2pa = &link->m2pa;

	if (m2pa->busy == (link->waiting_for != NO_LINKSET))
		return;
	m2pa->busy = !m2pa->busy;
	m2pa->busy_bsn = m2pa->bsn;
	m2pa_send_status(link, m2pa->busy ? STATUS_BUSY : STATUS_BUSY_ENDED, STATUS_STREAM);
	linkset_unsettle(link->linkset);
}

static void take_acknowledgement(struct link *link, uint32_t bsn)
{
	if (bsn == link->m2pa.acked || !m2pa_acknowledge(link, bsn))
		return;
	/* The time that a message waits for SCTP's window is not held against a peer that keeps on.
	 */
	if (link->transport->unsent)
		excuse(link);
	else
		set_timer(link);
}

void m2pa_on_user_data(struct link *link, const struct m2pa *message, bool lasting)
{
	struct linkset *linkset = link->linkset;
	struct m2pa_link *m2pa = &link->m2pa;
	struct msu msu;

	take_acknowledgement(link, message->bsn);
	if (!message->mtp3.len)
		return;
	/* Peers differ on the first FSN, so that one is taken as it comes. */
	if (m2pa->has_received && message->fsn != next_sequence(m2pa->bsn)) {
		link_report(link, REASON_M2PA_MALFORMED, "FSN", message->fsn);
		return;
	}
	if (UNLIKELY(m2pa->busy))
		say_whether_busy(link);
	m2pa->bsn = message->fsn;
	m2pa->has_received = m2pa->ack_owed = true;
	linkset_unsettle(linkset);
	if (!parse_label(&msu, linkset->config->domain, message))
		link_report(link, REASON_MTP_MALFORMED, NULL, 0);
	else if (msu.si >= SI_SCCP || !mtp_is_own(linkset->layer->config, msu_dpc(&msu)))
		link_deliver(link, &msu, lasting);
	else if (link_admit(link, &msu))
		mtp3_receive(link, &msu);
}

/* RFC 4165 4.2.1: what no message has acknowledged by the end of a poll, an empty one does. */
void m2pa_settle(struct link *link)
{
	uint8_t buffer[SIGTRAN_HEADER + 8];
	struct writer out = WRITER(buffer);

	if (!link->m2pa.ack_owed || link->m2pa.busy || link->m2pa.state != M2PA_IN_SERVICE)
		return;
	put_header(&out, &link->m2pa, M2PA_USER_DATA);
	if (link_may_queue(link))
		transmit(link, DATA_STREAM, &out, NO_BYTES);
}

void m2pa_transfer_tick(struct link *link)
{
	say_whether_busy(link);
	/* While the link is paused, the peer's acknowledgements wait unread. */
	if (link->transport->paused) {
		link->m2pa.deadline = NEVER;
		excuse(link);
	}
}
