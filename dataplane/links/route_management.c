/* What adjacent nodes are told of destinations (Q.704 section 13, RFC 4666 4.5), in either
 * protocol. */
#include "dataplane/links/link.h"

#include "dataplane/routing/mtp_route.h"

#define ANSWER_WINDOW MILLISECONDS(100)
#define STATE_BITS 2
/* Marks what has been announced of a part of a cluster or network, as against the whole. */
#define EXCEPTION (1U << (STATUS_VALUE_BITS - 1))

/* Whether the adjacent node is only a detour to the destination, and may use us for it as well. */
static bool is_detour(const struct linkset *linkset, const struct destination *destination)
{
	unsigned bit = route_bit(destination, linkset);

	return bit && destination->routes[__builtin_ctz(bit)].cost > destination->routes[0].cost;
}

/* Q.704 13.2.2: an STP that carries our traffic to a destination must not send it back to us. */
static enum route_state as_seen_from(const struct linkset *linkset,
				     const struct destination *destination, struct reach reach)
{
	if ((reach.routes & route_bit(destination, linkset)) &&
	    (speaks_m2pa(linkset) || is_detour(linkset, destination)))
		return ROUTE_PROHIBITED;
	return reach.state;
}

/* Whether the adjacent node is told of the destination, under the point code that it knows. */
static bool is_of_interest(const struct linkset *linkset, const struct destination *destination)
{
	if (destination->point_code.domain != linkset->config->domain) {
		NAMES_OF(name, destination)
		if (name->point_code.domain == linkset->config->domain)
			return true;
		return false;
	}
	return destination->kind == DESTINATION_REMOTE &&
	       !point_code_equal(destination->point_code, linkset->config->point_code) &&
	       (speaks_m2pa(linkset) || !route_bit(destination, linkset) ||
		is_detour(linkset, destination));
}

/*
 * Only the senders learn that a service is offline, but an ASP need not ask when it is back; and
 * all learn that the node is about to stop, or has no numbers.
 */
static bool is_own_news(const struct linkset *linkset, const struct destination *destination)
{
	const struct network_status *status = linkset->layer->status;

	return destination->kind != DESTINATION_REMOTE &&
	       destination->point_code.domain == linkset->config->domain &&
	       (node_standing(status) == STANDING_LEAVING ||
		(destination->kind >= DESTINATION_CAPABILITY_POINT_CODE &&
		 (node_is_empty(status) || !is_withdrawn(status, destination))));
}

static void tell_one(struct linkset *linkset, struct point_code pc, enum route_state state)
{
	if (config_code_in(linkset->layer->config, linkset->config->domain, &pc))
		linkset->adaptation->tell(linkset,
					  &(struct route_news){ .about = pc, .state = state });
}

/* News of a group is taken to be about all in it, so each part that has routes of its own follows.
 */
static void tell_parts(struct linkset *linkset, struct point_code group, unsigned open_bits)
{
	LIST_EACH(part, linkset->layer->config->destinations)
		if (point_code_open_bits(part->point_code) == open_bits &&
		    block_holds(block_of(group), part->point_code) &&
		    (part->kind != DESTINATION_REMOTE || is_of_interest(linkset, part)))
			tell_one(linkset, part->point_code,
				 as_seen_from(linkset, part,
					      mtp_reach(linkset->layer->status, part)));
}

static void tell(struct linkset *linkset, struct point_code pc, enum route_state state)
{
	/* MTP3 has no message about a network. The senders hear of each member that they try. */
	if (speaks_m2pa(linkset) && point_code_open_bits(pc) == NETWORK_BITS)
		return;
	tell_one(linkset, pc, state);
	for (unsigned open_bits = point_code_open_bits(pc); open_bits; open_bits -= CLUSTER_BITS)
		tell_parts(linkset, pc, open_bits - CLUSTER_BITS);
}

/* In this form 0 is "prohibited", which every destination is at the start. */
static uint32_t pack(struct reach reach)
{
	return (uint32_t)reach.routes << STATE_BITS | (ROUTE_PROHIBITED - reach.state);
}

static struct reach unpack(uint32_t packed)
{
	return (struct reach){ ROUTE_PROHIBITED - packed % (1 << STATE_BITS),
			       (uint16_t)(packed >> STATE_BITS) };
}

/* Tells all but `informed`, which may be NULL, for whom the change makes a difference. */
static void broadcast(struct link_layer *layer, const struct destination *destination,
		      struct reach before, struct reach now, const struct linkset *informed)
{
	OWN_LINKSETS(linkset, layer)
		if (linkset != informed &&
		    (is_of_interest(linkset, destination) || is_own_news(linkset, destination)) &&
		    as_seen_from(linkset, destination, now) !=
			    as_seen_from(linkset, destination, before))
			tell(linkset, destination->point_code,
			     as_seen_from(linkset, destination, now));
}

static struct reach announce_change(struct link_layer *layer, const struct destination *destination,
				    const struct linkset *informed)
{
	uint64_t key = point_code_key(destination->point_code);
	struct reach before = unpack(status_map_get(layer->announced, key));
	struct reach now = mtp_reach(layer->status, destination);

	if (status_map_set(layer->announced, key, pack(now)))
		broadcast(layer, destination, before, now, informed);
	return now;
}

/* A part of a group is announced only when it comes to differ from the whole, or ceases to. */
static void announce_exception(struct link_layer *layer, struct point_code pc)
{
	const struct destination *group = config_destination(layer->config, pc);
	uint32_t told = status_map_get(layer->announced, point_code_key(pc));
	struct destination part;
	struct reach whole;
	struct reach now;

	if (destination_of_member(group, pc, &part) != &part || !part.levels)
		return;
	whole = mtp_reach(layer->status, group);
	now = mtp_reach(layer->status, &part);
	if (status_map_set(layer->announced, point_code_key(pc),
			   pack(now) == pack(whole) ? 0 : EXCEPTION | pack(now)))
		broadcast(layer, &part, told & EXCEPTION ? unpack(told) : whole, now, NULL);
}

static void announce_exceptions(struct link_layer *layer)
{
	struct point_code pc;
	uint32_t cursor = 0;

	for (uint64_t key; (key = status_map_next(layer->announced, &cursor));)
		if (status_map_get(layer->announced, key) & EXCEPTION)
			announce_exception(layer, point_code_of_key((uint32_t)key));
	for (cursor = 0; routes_next_exception(layer, &cursor, &pc);)
		announce_exception(layer, pc);
}

/* A state that only one peer had heard of could change back unannounced, so all hear of it. */
enum route_state route_state_for(struct linkset *linkset, struct point_code pc)
{
	struct link_layer *layer = linkset->layer;
	const struct destination *destination =
		destination_itself(config_destination(layer->config, pc));
	struct destination member;
	struct reach reach;

	if (!destination) {
		status_map_set(layer->announced, point_code_key(pc), 0);
		return ROUTE_PROHIBITED;
	}
	reach = announce_change(layer, destination, NULL);
	if (destination_of_member(destination, pc, &member) == &member)
		reach = mtp_reach(layer->status, &member);
	return as_seen_from(linkset, destination, reach);
}

void routes_tell_state(struct linkset *linkset, struct point_code pc)
{
	tell(linkset, pc, route_state_for(linkset, pc));
}

void routes_tell_if_empty(struct linkset *linkset)
{
	if (!node_is_empty(linkset->layer->status))
		return;
	LIST_EACH(destination, linkset->layer->config->destinations)
		if (is_own_news(linkset, destination))
			routes_tell_state(linkset, destination->point_code);
}

void routes_tell_all(struct linkset *linkset, bool allowed_too)
{
	routes_tell_if_empty(linkset);
	LIST_EACH(destination, linkset->layer->config->destinations) {
		enum route_state state;

		if (!is_of_interest(linkset, destination))
			continue;
		state = as_seen_from(linkset, destination,
				     announce_change(linkset->layer, destination, linkset));
		if (allowed_too || state != ROUTE_ALLOWED)
			tell(linkset, destination->point_code, state);
	}
}

void routes_tick(struct link_layer *layer)
{
	uint32_t changes = status_changes(layer->status);

	if (changes != layer->changes_seen) {
		bool has_groups = false;

		layer->changes_seen = changes;
		LIST_EACH(destination, layer->config->destinations) {
			announce_change(layer, destination, NULL);
			has_groups |= point_code_open_bits(destination->point_code) != 0;
		}
		if (has_groups)
			announce_exceptions(layer);
	}
	if (layer->now >= layer->route_test_due) {
		layer->route_test_due =
			layer->now + MILLISECONDS(layer->config->stpopts.route_test_ms);
		routes_test_all(layer);
	}
}

/* Each answer goes at most once in a window, and a window has only a few. */
static bool may_answer(struct linkset *linkset, uint64_t key)
{
	if (linkset->layer->now >= linkset->answers_until) {
		linkset->answers_until = linkset->layer->now + ANSWER_WINDOW;
		linkset->answer_count = 0;
	}
	for (unsigned i = 0; i < linkset->answer_count; i++)
		if (linkset->answers[i] == key)
			return false;
	if (linkset->answer_count == ARRAY_SIZE(linkset->answers))
		return false;
	linkset->answers[linkset->answer_count++] = key;
	return true;
}

/* A TFC or UPU reaches one node, and a SCON or DUPU all that are behind the linkset. */
void routes_warn(struct linkset *linkset, struct trouble trouble, uint32_t sender)
{
	uint64_t audience = speaks_m2pa(linkset) ? sender : 0;

	if (config_code_in(linkset->layer->config, linkset->config->domain, &trouble.about) &&
	    trouble.about.value != sender &&
	    may_answer(linkset, audience << 32 | (trouble.si + 1U) << 24 | trouble.about.value))
		trouble_send(linkset->layer, linkset->config->index, trouble, sender);
}

/* A gateway is not told what it has itself reported, since it would take that as our own. */
static bool is_echo(const struct linkset *linkset, const struct message *message)
{
	return !speaks_m2pa(linkset) && message->egress == linkset->config->index &&
	       !linkset->discard_level && message_leaves(message) &&
	       message->outcome != OUTCOME_RETURNED;
}

/* Q.704 13.2.2, the response method. */
static void answer_unreachable(struct linkset *linkset, struct point_code pc)
{
	if (may_answer(linkset, pc.value) && route_state_for(linkset, pc) == ROUTE_PROHIBITED)
		tell(linkset, pc, ROUTE_PROHIBITED);
}

void routes_answer(struct linkset *linkset, const struct message *message)
{
	const struct msu *msu = &message->received;
	struct trouble trouble = { msu_dpc(msu), msu->si, message->warning_detail, true };

	if (message->warning == WARNING_CONGESTED && !is_echo(linkset, message)) {
		trouble.about = message->congested;
		trouble.si = TROUBLE_CONGESTION;
		routes_warn(linkset, trouble, msu->opc);
	} else if (message->warning == WARNING_NO_USER_PART && !is_echo(linkset, message)) {
		routes_warn(linkset, trouble, msu->opc);
	} else if (message->reason == REASON_UNKNOWN_USER_PART && msu->si > SI_SCCP) {
		trouble.detail = CAUSE_UNEQUIPPED;
		routes_warn(linkset, trouble, msu->opc);
	} else if (message->warning == WARNING_DPC_WITHDRAWN ||
		   (message->in_transit && (message->reason == REASON_UNKNOWN_DPC ||
					    message->reason == REASON_ROUTE_UNAVAILABLE))) {
		answer_unreachable(linkset, msu_dpc(msu));
	}
}
