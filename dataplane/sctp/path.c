/* Round trips, heartbeats, failover and the MTU of each path (RFC 9260 6.3.1, 6.4 and 8). */
#include "dataplane/sctp/association.h"

#define CLOCK_GRANULARITY MILLISECONDS(1)
/* RFC 9260 7.2.1 */
#define INITIAL_WINDOW_V4 4404U
#define INITIAL_WINDOW_V6 4344U
#define PROBE_INTERVAL SECONDS(10)
/* Timeouts of large packets, with heartbeats passing, that show a path to be a black hole for them.
 */
#define STALLS_FOR_BLACK_HOLE 2

/* What a HEARTBEAT carries, and its acknowledgement brings back. */
struct heartbeat_info {
	uint64_t nonce;
	usec_t sent_at;
	uint32_t path;
	uint32_t probed_mtu;
};

static uint32_t bounded_rto(const struct sctp_config *config, usec_t rto)
{
	return (uint32_t)MIN_OF(MAX_OF(rto, MILLISECONDS(config->rto_min_ms)),
				MILLISECONDS(config->rto_max_ms));
}

static void schedule_heartbeat(struct association *association, struct path *path)
{
	usec_t jitter = hash_u64(sctp_now(association) + path->nonce) % path->rto;

	path->awaiting_heartbeat = false;
	path->heartbeat_due =
		start_timer(association, MILLISECONDS(association->config->heartbeat_ms) +
						 path->rto / 2 + jitter);
}

void path_start(struct association *association, struct path *path, bool offered, bool confirmed)
{
	uint32_t window = ip_is_v4(&path->route.source) ? INITIAL_WINDOW_V4 : INITIAL_WINDOW_V6;

	*path = (struct path){
		.route = path->route,
		.ssthresh = UINT32_MAX,
		.rto = bounded_rto(association->config,
				   MILLISECONDS(association->config->rto_initial_ms)),
		.used_at = sctp_now(association),
		.nonce = (uint64_t)sctp_random(association->stack) << 32 |
			 sctp_random(association->stack),
		.offered = offered,
		.confirmed = confirmed,
	};
	path->route.mtu = (uint16_t)path->route.interface->config->mtu;
	path->cwnd = MIN_OF(4 * path_chunk_size(path), MAX_OF(2 * path_chunk_size(path), window));
	if (confirmed)
		schedule_heartbeat(association, path);
	else if (offered)
		path->heartbeat_due = start_timer(association, 0); /* RFC 9260 5.4 */
}

/* The first of those with the fewest timeouts, so that traffic leaves a path at its first (RFC
 * 7829). */
struct path *best_path(struct association *association)
{
	struct path *best = NULL;

	if (association->state >= STATE_ESTABLISHED)
		for (struct path *path = association->paths;
		     path < association->paths + association->path_count; path++)
			if (path->confirmed && (!best || path->errors < best->errors))
				best = path;
	return best ? best : &association->paths[association->control_path];
}

void path_measure(struct association *association, struct path *path, usec_t round_trip)
{
	uint32_t sample = (uint32_t)MIN_OF(MAX_OF(round_trip, 1), SECONDS(60));

	if (!path->srtt) {
		path->srtt = sample;
		path->rttvar = sample / 2;
	} else {
		path->rttvar = (3 * path->rttvar + MAX_OF(path->srtt, sample) -
				MIN_OF(path->srtt, sample)) /
			       4;
		path->srtt = MAX_OF((7 * path->srtt + sample) / 8, 1);
	}
	path->rto = bounded_rto(association->config,
				path->srtt + MAX_OF(4UL * path->rttvar, CLOCK_GRANULARITY));
}

void path_back_off(const struct association *association, struct path *path)
{
	path->rto = bounded_rto(association->config, 2UL * path->rto);
}

void path_failed(struct association *association, struct path *path)
{
	path_back_off(association, path);
	neighbour_doubt(path->route.next_hop);
	if (path->errors < UINT8_MAX &&
	    ++path->errors == association->config->path_max_retransmits + 1)
		association_report(association, REASON_PATH_DOWN, path);
	/* This timeout stands for a heartbeat that is still unanswered, too. */
	path->awaiting_heartbeat = false;
	path->heartbeat_due = start_timer(association, 0);
}

void path_answered(struct association *association, struct path *path)
{
	if (path->errors > association->config->path_max_retransmits)
		association_report(association, REASON_PATH_UP, path);
	if (path->errors && (association->transport.unsent || association->sender.lost))
		transport_wake(&association->transport);
	path->errors = 0;
}

/*
 * The port's word is surer than a timeout, and comes sooner. It does not count against the
 * association, and what was in flight was not lost to congestion.
 */
void path_follow_port(struct association *association, struct path *path)
{
	uint8_t failed = (uint8_t)(association->config->path_max_retransmits + 1);
	bool down = device_is_down(path->route.interface->device) ||
		    interface_is_disabled(path->route.interface);

	if (!path->offered && !path->confirmed)
		return;
	if (down && path->errors < failed) {
		path->errors = failed;
		association_report(association, REASON_PATH_DOWN, path);
	}
	if (path->flight && (!down || best_path(association) != path))
		take_back_flight(association, path);
	if (!down && path->errors) {
		path->awaiting_heartbeat = false;
		path->heartbeat_due = start_timer(association, 0);
	}
}

void path_lower_mtu(struct association *association, struct path *path, uint16_t mtu)
{
	mtu = MAX_OF(mtu, path_base_mtu(path));
	if (mtu >= path->route.mtu)
		return;
	path->route.mtu = mtu;
	path->probe_due = start_timer(association, PROBE_INTERVAL);
	association_report(association, REASON_PATH_MTU_LOWERED, path);
}

static void put_heartbeat(const struct association *association, const struct path *path,
			  uint16_t probed_mtu, struct writer *out)
{
	struct heartbeat_info info = { path->nonce, sctp_now(association),
				       (uint32_t)(path - association->paths), probed_mtu };
	size_t chunk = tlv_open(out, chunk_tag(CHUNK_HEARTBEAT, 0));

	tlv_put(out, PARAMETER_HEARTBEAT_INFO, (struct bytes){ (uint8_t *)&info, sizeof(info) });
	tlv_close(out, chunk);
}

void answer_heartbeat(struct arrival *arrival)
{
	struct writer *out =
		answer_room(arrival, CHUNK_HEARTBEAT, TLV_HEADER + sizeof(struct heartbeat_info));

	if (out)
		put_heartbeat(arrival->association, arrival->answer_path, 0, out);
}

/* With `probed_mtu`, it is padded to that size to see whether such packets pass again (RFC 8899).
 */
static void send_heartbeat(struct association *association, const struct path *path,
			   uint16_t probed_mtu)
{
	struct path probed = *path;
	struct frame frame;
	size_t chunk;

	if (!packet_start(association, path, &frame, association->peer_tag))
		return;
	put_heartbeat(association, path, probed_mtu, &frame.payload);
	if (probed_mtu) {
		probed.route.mtu = probed_mtu;
		chunk = tlv_open(&frame.payload, chunk_tag(CHUNK_PAD, 0));
		put_zeros(&frame.payload, path_packet_size(&probed) - frame.payload.len);
		tlv_close(&frame.payload, chunk);
	}
	packet_send(association, &probed, &frame);
}

void path_probe(struct association *association, struct path *path)
{
	if (path->awaiting_heartbeat)
		return;
	send_heartbeat(association, path, 0);
	path->awaiting_heartbeat = true;
	path->heartbeat_due = start_timer(association, path->rto);
}

static void heartbeat_timeout(struct association *association, struct path *path)
{
	const struct sctp_config *config = association->config;
	bool carries_data = path == best_path(association);

	if (path->awaiting_heartbeat) {
		/* While DATA is outstanding its own timer does the counting (RFC 9260 8.1). */
		if (!path->flight) {
			path_failed(association, path);
			if (carries_data && !association->sender.outstanding &&
			    !association_count_error(association))
				return;
		}
		/* A path that has failed is tried at the usual pace, one in doubt without a pause.
		 */
		if (path->errors > config->path_max_retransmits && !carries_data) {
			schedule_heartbeat(association, path);
			return;
		}
	} else if (path->confirmed && !path->errors &&
		   sctp_now(association) < path->used_at + MILLISECONDS(config->heartbeat_ms)) {
		schedule_heartbeat(association, path);
		return;
	}
	path->awaiting_heartbeat = false;
	path_probe(association, path);
}

void path_tick(struct association *association, struct path *path)
{
	usec_t now = sctp_now(association);

	if (expired(path->t3, now))
		retransmission_timeout(association, path);
	if (association->state == STATE_CLOSED || association->state >= STATE_SHUTDOWN_SENT) {
		path->heartbeat_due = path->probe_due = NEVER;
		return;
	}
	if (expired(path->probe_due, now)) {
		send_heartbeat(association, path, path->route.interface->config->mtu);
		path->probe_due = start_timer(association, PROBE_INTERVAL);
	}
	if (expired(path->heartbeat_due, now))
		heartbeat_timeout(association, path);
}

void on_heartbeat(struct arrival *arrival, const struct tlv *chunk)
{
	answer_chunk(arrival, CHUNK_HEARTBEAT_ACK, chunk->value);
}

static struct path *path_of_heartbeat(struct association *association, struct bytes value,
				      struct heartbeat_info *info)
{
	struct tlv parameter;

	if (!tlv_read(&value, &parameter) || parameter.value.len != sizeof(*info))
		return NULL;
	memcpy(info, parameter.value.data, sizeof(*info));
	if (info->path >= association->path_count || info->sent_at > sctp_now(association) ||
	    info->nonce != association->paths[info->path].nonce)
		return NULL;
	return &association->paths[info->path];
}

void on_heartbeat_ack(struct arrival *arrival, const struct tlv *chunk)
{
	struct association *association = arrival->association;
	struct heartbeat_info info;
	struct path *path = path_of_heartbeat(association, chunk->value, &info);

	if (!path) {
		count(arrival->stack->reporter, REASON_SCTP_MALFORMED);
		return;
	}
	if (info.probed_mtu) {
		path->route.mtu = path->route.interface->config->mtu;
		path->probe_due = NEVER;
		return;
	}
	path->confirmed = true;
	path_measure(association, path, sctp_now(association) - info.sent_at);
	path_answered(association, path);
	schedule_heartbeat(association, path);
	/* Heartbeats alone must not keep alive an association whose DATA never arrives (RFC
	 * 9260 8.1). */
	if (association->sender.next_tsn == association->sender.acked + 1)
		association->errors = 0;
	if (path->stalls >= STALLS_FOR_BLACK_HOLE && path->sent_large)
		path_lower_mtu(association, path, 0);
}
