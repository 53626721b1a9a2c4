#include "control/diagnosis/verify/direction.h"

#include "lookup/hash.h"
#include "lookup/memory.h"

#define END_SLOTS 32768
#define MOST_ENDS (END_SLOTS / 2)
#define TRANSIT_SLOTS 65536
#define TRANSIT_REACH 64 /* slots in which one may lie */

enum owner {
	OF_NODE = 1,
	OF_PEER = 2
};

/* Hashes, or 0 where the capture has no addresses. */
struct end {
	uint64_t socket;
	uint64_t host;
};

struct hop {
	struct end from;
	struct end to;
};

/* A message for another node that has come in, and has not been seen going out. */
struct transit {
	struct hop hop;
	uint64_t data;
	usec_t at;
	uint32_t opc;
	uint8_t type;
	bool guessed;
};

struct compass {
	const struct config *config;
	endpoint_list node;
	usec_t window;
	unsigned end_count;
	struct known_end {
		uint64_t hash;
		unsigned owners; /* both, where the node and a peer share it */
	} ends[END_SLOTS];
	uint32_t transit_keys[TRANSIT_SLOTS + TRANSIT_REACH]; /* 0 if the slot is free */
	struct transit transits[TRANSIT_SLOTS + TRANSIT_REACH];
};

struct compass *compass_create(const struct config *config, endpoint_list node, usec_t window)
{
	struct compass *compass = must_succeed(pages_map(sizeof(*compass)));

	compass->config = config;
	compass->node = node;
	compass->window = window;
	return compass;
}

void compass_free(struct compass *compass)
{
	pages_unmap(compass, sizeof(*compass));
}

static struct end end_of(const struct ip_endpoint *endpoint)
{
	uint64_t host = hash_bytes(1, ip_octets(&endpoint->address));

	if (!ip_is_set(&endpoint->address))
		return (struct end){ 0, 0 };
	return (struct end){ hash_u64(host + endpoint->port), host };
}

static struct known_end *slot_of(struct compass *compass, uint64_t hash)
{
	size_t at = hash_to_range(hash, END_SLOTS);

	while (compass->ends[at].hash && compass->ends[at].hash != hash)
		at = (at + 1) % END_SLOTS;
	return &compass->ends[at];
}

static void note_owner(struct compass *compass, uint64_t hash, enum owner owner)
{
	struct known_end *end = slot_of(compass, hash);

	if (!hash || (!end->hash && compass->end_count == MOST_ENDS))
		return;
	compass->end_count += !end->hash;
	*end = (struct known_end){ hash, end->owners | owner };
}

static void learn(struct compass *compass, struct end node, struct end peer)
{
	note_owner(compass, node.socket, OF_NODE);
	note_owner(compass, node.host, OF_NODE);
	note_owner(compass, peer.socket, OF_PEER);
	note_owner(compass, peer.host, OF_PEER);
}

/* 0 if it is not known. */
static unsigned owner_of(struct compass *compass, struct end end)
{
	unsigned owners =
		slot_of(compass, end.socket)->owners ?: slot_of(compass, end.host)->owners;

	return owners == (OF_NODE | OF_PEER) ? 0 : owners;
}

static enum direction by_learnt_addresses(struct compass *compass, const struct hop *hop)
{
	unsigned from = owner_of(compass, hop->from);
	unsigned to = owner_of(compass, hop->to);

	if (from == to)
		return DIRECTION_GUESSED_IN;
	return from == OF_NODE || to == OF_PEER ? DIRECTION_OUT : DIRECTION_IN;
}

static bool is_given(const struct compass *compass, const struct ip_endpoint *endpoint)
{
	LIST_EACH(given, compass->node)
		if (ip_equal(&given->address, &endpoint->address) &&
		    (!given->port || given->port == endpoint->port))
			return true;
	return false;
}

static bool leads_to(const struct hop *first, const struct hop *second)
{
	return first->to.socket == second->from.socket ||
	       (first->to.host == second->from.host && first->from.host != first->to.host);
}

/* The node is where one hop ends and the other begins, whichever was captured first. */
static void learn_from_twins(struct compass *compass, const struct hop *a, const struct hop *b)
{
	const struct hop *in = leads_to(a, b) ? a : b;
	const struct hop *out = in == a ? b : a;

	if (leads_to(a, b) == leads_to(b, a))
		return;
	learn(compass, in->to, in->from);
	learn(compass, out->from, out->to);
}

/* A service may change or answer a message that passes through. */
static bool may_come_of(const struct transit *transit, const struct hop *hop, const struct msu *msu,
			const struct traits *traits)
{
	if (transit->opc != msu->opc)
		return traits->returned || (traits->continues && traits->type != transit->type);
	return traits->type == transit->type &&
	       (traits->opens || memcmp(hop, &transit->hop, sizeof(*hop)) != 0);
}

static uint64_t transit_hash(const struct msu *msu, const struct traits *traits)
{
	return hash_u64(traits->kin + hash_u64(msu->opc) + hash_u64(msu->dpc));
}

static enum direction of_transit(struct compass *compass, const struct hop *hop,
				 const struct msu *msu, const struct traits *traits, usec_t now)
{
	enum direction direction = by_learnt_addresses(compass, hop);
	uint64_t hash = transit_hash(msu, traits);
	uint32_t *keys = &compass->transit_keys[hash_to_range(hash, TRANSIT_SLOTS)];
	struct transit *transits = &compass->transits[keys - compass->transit_keys];
	uint32_t key = (uint32_t)hash | 1;
	unsigned place = 0;
	int twin = -1;

	for (int i = 0; i < TRANSIT_REACH; i++) {
		const struct transit *transit = &transits[i];

		if (keys[i] != key || now - transit->at > compass->window)
			continue;
		if (transit->data == traits->data && transit->opc == msu->opc &&
		    (direction != DIRECTION_IN || transit->guessed)) {
			twin = i;
			learn_from_twins(compass, &transit->hop, hop);
			break;
		}
		if (twin < 0 && direction != DIRECTION_IN && may_come_of(transit, hop, msu, traits))
			twin = i;
	}
	if (twin >= 0)
		keys[twin] = 0;
	if (twin >= 0 || direction == DIRECTION_OUT)
		return DIRECTION_OUT;
	for (unsigned i = 1; i < TRANSIT_REACH && keys[place]; i++)
		if (!keys[i] || transits[i].at < transits[place].at)
			place = i;
	keys[place] = key;
	transits[place] = (struct transit){ *hop,     traits->data, now,
					    msu->opc, traits->type, direction != DIRECTION_IN };
	return direction;
}

static enum destination_kind kind_of(const struct compass *compass, struct point_code point_code)
{
	const struct destination *destination = config_destination(compass->config, point_code);

	return destination ? destination->kind : DESTINATION_REMOTE;
}

/* A capability point code teaches nothing, since the node's mate has it too. */
static bool is_the_nodes_alone(enum destination_kind kind)
{
	return kind == DESTINATION_TRUE_POINT_CODE || kind == DESTINATION_SECONDARY_POINT_CODE;
}

enum direction compass_read(struct compass *compass, const struct captured *captured,
			    const struct msu *msu, const struct traits *traits, usec_t now)
{
	const struct hop hop = { end_of(&captured->source), end_of(&captured->destination) };
	enum destination_kind origin = kind_of(compass, msu_opc(msu));
	enum destination_kind destination = kind_of(compass, msu_dpc(msu));

	if (compass->node.count && hop.from.host) {
		bool from = is_given(compass, &captured->source);
		bool to = is_given(compass, &captured->destination);

		if (from != to)
			return from ? DIRECTION_OUT : DIRECTION_IN;
		if (!from)
			return DIRECTION_PAST;
	}
	if (origin != DESTINATION_REMOTE || comes_from_alias(compass->config, msu)) {
		if (is_the_nodes_alone(origin))
			learn(compass, hop.from, hop.to);
		return DIRECTION_OUT;
	}
	if (destination != DESTINATION_REMOTE) {
		if (is_the_nodes_alone(destination))
			learn(compass, hop.to, hop.from);
		return DIRECTION_IN;
	}
	return of_transit(compass, &hop, msu, traits, now);
}
