#include "dataplane/message/segment_store.h"

#include "lookup/hash.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define BUCKETS 4096
/* Than an XUDT: in four pointers and a length, and an end mark that may have been missing. */
#define LUDT_LONGER_BY 6
/* Another worker may hold the first segment, which must leave before the later ones. */
#define GRACE_WITHOUT_FIRST MILLISECONDS(50)

TAILQ_HEAD(set_queue, segment_set);

struct segment_store {
	struct segment_set *buckets[BUCKETS];
	struct set_queue in_state[SET_GONE + 1]; /* oldest first */
	struct set_queue unused;
	unsigned used;
	struct held_segment *places;
	struct segment_set sets[];
};

/* A segment that is being looked for or added. */
struct arrival {
	const struct msu *msu;
	const struct sccp *sccp;
	struct sccp_segment segment;
	uint64_t hash;
};

struct segment_store *segment_store_create(unsigned burst)
{
	size_t sets = MAX_REASSEMBLIES + burst;
	struct segment_store *store =
		must_allocate(1, sizeof(*store) + sets * sizeof(struct segment_set));

	store->places = must_allocate(sets * SCCP_MAX_SEGMENTS, sizeof(struct held_segment));
	TAILQ_INIT(&store->unused);
	for (size_t state = 0; state < ARRAY_SIZE(store->in_state); state++)
		TAILQ_INIT(&store->in_state[state]);
	for (size_t i = 0; i < sets; i++) {
		store->sets[i].places = store->places + i * SCCP_MAX_SEGMENTS;
		TAILQ_INSERT_TAIL(&store->unused, &store->sets[i], by_age);
	}
	return store;
}

void segment_store_free(struct segment_store *store)
{
	free(store->places);
	free(store);
}

bool segment_store_is_empty(const struct segment_store *store)
{
	return TAILQ_EMPTY(&store->in_state[SET_WAITING]) &&
	       TAILQ_EMPTY(&store->in_state[SET_LEAVING]);
}

/* False if it is not a segment that can be held. */
static bool read_arrival(struct arrival *arrival, const struct msu *msu, const struct sccp *sccp)
{
	struct bytes calling = sccp_part(sccp, SCCP_CALLING);

	*arrival = (struct arrival){ .msu = msu, .sccp = sccp };
	if (sccp->type != SCCP_XUDT || msu->data.len > SEGMENT_MAX_SIZE ||
	    !sccp_segment_read(sccp, &arrival->segment))
		return false;
	arrival->hash = hash_u64((uint64_t)msu->opc << 32 | arrival->segment.reference);
	for (size_t i = 0; i < calling.len; i++)
		arrival->hash = hash_u64(arrival->hash ^ calling.data[i]);
	return true;
}

/* A reference is unique only to its sender, which the OPC and the calling address name. */
static bool belongs_to(const struct segment_set *set, const struct arrival *arrival)
{
	const struct msu *held = &set->places[__builtin_ctz(set->present)].msu;
	struct sccp_segment segment;
	struct sccp sccp;

	return set->hash == arrival->hash && held->domain == arrival->msu->domain &&
	       held->opc == arrival->msu->opc && held->dpc == arrival->msu->dpc &&
	       sccp_parse(&sccp, held->domain, held->data) == SCCP_PARSED &&
	       sccp_segment_read(&sccp, &segment) &&
	       segment.reference == arrival->segment.reference &&
	       bytes_equal(sccp_part(&sccp, SCCP_CALLING),
			   sccp_part(arrival->sccp, SCCP_CALLING)) &&
	       bytes_equal(sccp_part(&sccp, SCCP_CALLED), sccp_part(arrival->sccp, SCCP_CALLED));
}

static struct segment_set **bucket_of(struct segment_store *store, uint64_t hash)
{
	return &store->buckets[hash_to_range(hash, BUCKETS)];
}

/* The newest, if a reference has been used again. */
static struct segment_set *find(struct segment_store *store, const struct arrival *arrival)
{
	struct segment_set *set = *bucket_of(store, arrival->hash);

	while (set && !belongs_to(set, arrival))
		set = set->next_in_bucket;
	return set;
}

static void move(struct segment_store *store, struct segment_set *set, unsigned state)
{
	TAILQ_REMOVE(&store->in_state[set->state], set, by_age);
	set->state = state;
	TAILQ_INSERT_TAIL(&store->in_state[state], set, by_age);
}

/* It goes behind a burst's worth of spare sets, so its segments stay readable for that long. */
static void forget(struct segment_store *store, struct segment_set *set)
{
	struct segment_set **at = bucket_of(store, set->hash);

	while (*at != set)
		at = &(*at)->next_in_bucket;
	*at = set->next_in_bucket;
	TAILQ_REMOVE(&store->in_state[set->state], set, by_age);
	TAILQ_INSERT_TAIL(&store->unused, set, by_age);
	store->used--;
}

static void give_up(struct segment_store *store, struct segment_set *set, enum reason why)
{
	set->why = why;
	set->unsent = set->present;
	move(store, set, SET_LEAVING);
}

static struct segment_set *begin(struct segment_store *store, uint64_t hash)
{
	struct segment_set *set;

	if (store->used == MAX_REASSEMBLIES && !TAILQ_EMPTY(&store->in_state[SET_GONE]))
		forget(store, TAILQ_FIRST(&store->in_state[SET_GONE]));
	if (store->used == MAX_REASSEMBLIES)
		return NULL;
	set = TAILQ_FIRST(&store->unused);
	TAILQ_REMOVE(&store->unused, set, by_age);
	*set = (struct segment_set){ .next_in_bucket = *bucket_of(store, hash),
				     .places = set->places,
				     .hash = hash,
				     .state = SET_WAITING };
	*bucket_of(store, hash) = set;
	TAILQ_INSERT_TAIL(&store->in_state[SET_WAITING], set, by_age);
	store->used++;
	return set;
}

static bool has_place_for(const struct segment_set *set, const struct sccp_segment *segment)
{
	if (segment->first)
		return !set->count && !(set->present >> segment->remaining);
	return !(set->present >> segment->remaining & 1) &&
	       (!set->count || segment->remaining < set->count);
}

static bool repeats(const struct segment_set *set, const struct arrival *arrival)
{
	unsigned place = arrival->segment.remaining;

	return (set->present >> place & 1) &&
	       bytes_equal(set->places[place].msu.data, arrival->sccp->whole);
}

/* True if that makes the set complete. */
static bool fill(struct segment_set *set, const struct arrival *arrival,
		 struct segment_source source)
{
	struct held_segment *held = &set->places[arrival->segment.remaining];

	held->msu = *arrival->msu;
	held->msu.data.data = memcpy(held->data, arrival->sccp->whole.data, held->msu.data.len);
	held->frame = source.frame;
	held->linkset = source.linkset;
	set->present |= 1U << arrival->segment.remaining;
	set->length +=
		arrival->segment.first ? held->msu.data.len : arrival->sccp->parts[SCCP_DATA].len;
	if (arrival->segment.first)
		set->count = arrival->segment.remaining + 1;
	return set->present == (1U << set->count) - 1;
}

bool segment_store_awaits(struct segment_store *store, const struct msu *msu,
			  const struct sccp *sccp)
{
	const struct segment_set *set;
	struct arrival arrival;

	if (segment_store_is_empty(store) || !read_arrival(&arrival, msu, sccp))
		return false;
	set = find(store, &arrival);
	return set && set->state != SET_GONE;
}

enum reason segment_store_add(struct segment_store *store, const struct msu *msu,
			      const struct sccp *sccp, struct segment_source source, usec_t now,
			      const struct segment_set **complete)
{
	struct segment_set *set;
	struct arrival arrival;

	if (!read_arrival(&arrival, msu, sccp))
		return REASON_REASSEMBLY_UNSUPPORTED;
	set = find(store, &arrival);
	if (set && !has_place_for(set, &arrival.segment)) {
		if (set->state == SET_WAITING && repeats(set, &arrival))
			return REASON_SEGMENT_REPEATED;
		if (set->state == SET_WAITING)
			give_up(store, set, REASON_REASSEMBLY_CONFLICT);
		set = NULL;
	}
	set = set ? set : begin(store, arrival.hash);
	if (!set)
		return REASON_REASSEMBLY_NO_ROOM;
	set->since = now;
	if (fill(set, &arrival, source) && set->state == SET_WAITING) {
		if (set->length > MSU_MAX_DATA - LUDT_LONGER_BY) {
			give_up(store, set, REASON_REASSEMBLY_UNSUPPORTED);
			return REASON_SEGMENT_HELD;
		}
		forget(store, set);
		*complete = set;
		return REASON_NONE;
	}
	if (set->state != SET_LEAVING)
		move(store, set, set->state);
	else
		set->unsent |= 1U << arrival.segment.remaining;
	return set->state == SET_GONE ? REASON_SEGMENT_LATE : REASON_SEGMENT_HELD;
}

void segment_store_expire(struct segment_store *store, usec_t now, usec_t patience)
{
	struct segment_set *set;

	while ((set = TAILQ_FIRST(&store->in_state[SET_GONE])) &&
	       (!patience || now >= set->since + 2 * patience + GRACE_WITHOUT_FIRST))
		forget(store, set);
	set = TAILQ_FIRST(&store->in_state[SET_WAITING]);
	while (set && (!patience || now >= set->since + patience)) {
		struct segment_set *next = TAILQ_NEXT(set, by_age);

		if (!patience || set->count || now >= set->since + patience + GRACE_WITHOUT_FIRST)
			give_up(store, set, REASON_REASSEMBLY_INCOMPLETE);
		set = next;
	}
}

const struct held_segment *segment_store_take(struct segment_store *store, enum reason *why)
{
	struct segment_set *set = TAILQ_FIRST(&store->in_state[SET_LEAVING]);
	unsigned place;

	if (!set)
		return NULL;
	place = 31 - (unsigned)__builtin_clz(set->unsent);
	set->unsent &= ~(1U << place);
	if (!set->unsent)
		move(store, set, SET_GONE);
	*why = set->why;
	return &set->places[place];
}
