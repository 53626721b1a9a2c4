#include "control/diagnosis/verify/pairing.h"

#include "control/diagnosis/verify/likeness.h"
#include "lookup/hash.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define MEMORY_PER_BUCKET 1024
/* What malloc() adds to each allocation. */
#define ALLOCATION_OVERHEAD 16

struct side {
	struct sighting_index by_bytes;
	struct sighting_index by_kin;
	TAILQ_HEAD(, sighting) by_age;
	size_t memory;
};

struct pairing {
	struct pairing_options options;
	/*
	 * All exchanges by age. By bytes, sigport's messages that have no partner; by kin, the
	 * received message of each exchange that may still want one.
	 */
	struct side ours;
	struct side theirs; /* what the captured node sent, until it has a partner */
	usec_t longest_delay;
	bool has_paired;
	usec_t last_overflow; /* the time of the last message that was given up with no partner */
	bool has_overflowed;
};

static void side_init(struct side *side, size_t memory)
{
	side->by_bytes = index_create(BY_BYTES, 1 + memory / MEMORY_PER_BUCKET);
	side->by_kin = index_create(BY_KIN, 1 + memory / MEMORY_PER_BUCKET);
	TAILQ_INIT(&side->by_age);
}

static void side_add(struct side *side, struct sighting *sighting)
{
	TAILQ_INSERT_TAIL(&side->by_age, sighting, by_age);
	side->memory += sighting->size + ALLOCATION_OVERHEAD;
}

static void side_remove(struct side *side, struct sighting *sighting)
{
	index_remove(&side->by_bytes, sighting);
	index_remove(&side->by_kin, sighting);
	TAILQ_REMOVE(&side->by_age, sighting, by_age);
	side->memory -= sighting->size + ALLOCATION_OVERHEAD;
}

struct pairing *pairing_create(struct pairing_options options)
{
	struct pairing *pairing = must_allocate(1, sizeof(*pairing));

	pairing->options = options;
	side_init(&pairing->ours, options.memory);
	side_init(&pairing->theirs, options.memory);
	return pairing;
}

static void note_pair(struct pairing *pairing, struct sighting *ours, const struct sighting *theirs)
{
	pairing->longest_delay = MAX_OF(pairing->longest_delay, time_between(ours->at, theirs->at));
	pairing->has_paired = true;
	ours->frame = theirs->frame;
}

/* How near an end of the capture a message must be for its partner to lie beyond that. */
static usec_t edge_of(const struct pairing *pairing)
{
	return pairing->has_paired ? MIN_OF(2 * pairing->longest_delay, pairing->options.window)
				   : pairing->options.window;
}

static uint64_t hash_of_all(const struct msu *msu)
{
	return hash_bytes((uint64_t)msu->opc << 32 | msu->dpc, msu->data);
}

static struct sighting *find_same(const struct pairing *pairing, const struct side *side,
				  const struct sighting *like, uint64_t hash)
{
	const struct msu *a = &like->msu;
	struct candidates found;

	index_find(&side->by_bytes, hash, like->at, pairing->options.window, &found);
	for (unsigned i = 0; i < found.count; i++) {
		const struct msu *b = &found.items[i]->msu;

		if (a->opc == b->opc && a->dpc == b->dpc && a->si == b->si && a->ni == b->ni &&
		    a->priority == b->priority && bytes_equal(a->data, b->data))
			return found.items[i];
	}
	return NULL;
}

static bool is_satisfied(const struct exchange *exchange)
{
	for (unsigned i = 0; i < exchange->count; i++)
		if (!exchange->ours[i].frame.number)
			return false;
	return exchange->count;
}

static void find_sent(const struct pairing *pairing, uint64_t kin, usec_t at,
		      struct candidates *found)
{
	index_find(&pairing->theirs.by_kin, kin, at, pairing->options.window, found);
}

static bool has_another_as_good(const struct pairing *pairing, const struct exchange *exchange,
				const struct sighting *theirs, unsigned score)
{
	struct candidates found;

	find_sent(pairing, theirs->traits.kin, exchange->received.at, &found);
	for (unsigned i = 0; i < found.count; i++)
		if (found.items[i] != theirs && likeness(exchange, found.items[i]) >= score)
			return true;
	return false;
}

/* Whether a later exchange is likelier to be its cause. Any will do against a `spare` one. */
static bool is_anothers(const struct pairing *pairing, const struct sighting *theirs,
			unsigned score, bool spare)
{
	struct candidates rivals;

	index_find(&pairing->ours.by_kin, theirs->traits.kin, theirs->at, pairing->options.window,
		   &rivals);
	for (unsigned i = 0; i < rivals.count; i++) {
		const struct exchange *rival = rivals.items[i]->exchange;
		unsigned other = likeness(rival, theirs);

		if (spare ? other >= score
			  : other > score && !has_another_as_good(pairing, rival, theirs, other))
			return true;
	}
	return false;
}

static struct sighting *find_segment(const struct pairing *pairing, const struct sighting *first,
				     struct sccp_segment wanted)
{
	struct sccp_segment segment;
	struct candidates found;
	struct sccp sccp;

	find_sent(pairing, kin_of_segments(wanted.reference), first->at, &found);
	for (unsigned i = 0; i < found.count; i++) {
		struct sighting *other = found.items[i];

		if (other->msu.opc == first->msu.opc && other->msu.dpc == first->msu.dpc &&
		    other->traits.sender == first->traits.sender &&
		    msu_parse_sccp(&other->msu, &sccp) && sccp_segment_read(&sccp, &segment) &&
		    segment.remaining == wanted.remaining)
			return other;
	}
	return NULL;
}

/* Replaces a first segment by one that has those that follow it, up to the first that is missing.
 */
static struct sighting *join_segments(struct pairing *pairing, struct sighting *first)
{
	uint8_t buffer[SCCP_MAX_SEGMENTS * (SEGMENT_LENGTH_SIZE + MSU_MAX_DATA)];
	struct writer later = WRITER(buffer);
	struct sccp_segment segment;
	struct sighting *next;
	struct sccp sccp;

	if (!msu_parse_sccp(&first->msu, &sccp) || !sccp_segment_read(&sccp, &segment) ||
	    !segment.first)
		return first;
	while (segment.remaining-- && (next = find_segment(pairing, first, segment))) {
		put_le(&later, next->msu.data.len, SEGMENT_LENGTH_SIZE);
		put_bytes(&later, next->msu.data);
		side_remove(&pairing->theirs, next);
		free(next);
	}
	first->later_segments = written(&later);
	next = sighting_copy(first);
	free(first);
	return next;
}

/* A segment that sigport passes on by itself is compared by itself. */
static void take(struct pairing *pairing, struct settlement *settlement, struct pair pair)
{
	side_remove(&pairing->theirs, pair.theirs);
	if (pair.theirs->traits.partial && !pair.theirs->traits.returned &&
	    !sighting_is_lone_segment(&settlement->exchange->received))
		pair.theirs = join_segments(pairing, pair.theirs);
	settlement->pairs[settlement->count++] = pair;
}

struct choice {
	struct sighting *ours;
	struct sighting *theirs;
	uint64_t rank;
};

/* `ours` is NULL if sigport sends nothing. */
static void consider(const struct pairing *pairing, const struct exchange *exchange,
		     struct sighting *ours, uint64_t kin, struct choice *best)
{
	struct candidates found;

	find_sent(pairing, kin, exchange->received.at, &found);
	for (unsigned i = 0; i < found.count; i++) {
		struct sighting *theirs = found.items[i];
		unsigned score = likeness(exchange, theirs);
		uint64_t rank = score;

		/* Only among copies does the destination count, since it may be any of a set. */
		if (ours && exchange->count > 1)
			rank |= (uint64_t)likeness_to_ours(ours, theirs) << 32;
		if (score && rank > best->rank && !is_anothers(pairing, theirs, score, false))
			*best = (struct choice){ ours, theirs, rank };
	}
}

static bool pair_likeliest(struct pairing *pairing, struct exchange *exchange,
			   struct settlement *settlement)
{
	uint64_t kin = exchange->received.traits.kin;
	struct choice best = { 0 };

	if (!exchange->count && !settlement->count)
		consider(pairing, exchange, NULL, kin, &best);
	for (struct sighting *ours = exchange->ours; ours < exchange->ours + exchange->count;
	     ours++) {
		if (ours->frame.number)
			continue;
		consider(pairing, exchange, ours, kin, &best);
		if (ours->traits.kin != kin)
			consider(pairing, exchange, ours, ours->traits.kin, &best);
	}
	if (!best.theirs)
		return false;
	if (best.ours)
		note_pair(pairing, best.ours, best.theirs);
	take(pairing, settlement, (struct pair){ best.ours, best.theirs });
	return true;
}

static bool has_copy_to(const struct settlement *settlement, uint32_t dpc)
{
	for (unsigned i = 0; i < settlement->count; i++)
		if (!settlement->pairs[i].ours && settlement->pairs[i].theirs->msu.dpc == dpc)
			return true;
	return false;
}

/* Copies that only the captured node made: at most one for each destination. */
static void take_spare_copies(struct pairing *pairing, struct settlement *settlement)
{
	const struct exchange *exchange = settlement->exchange;
	struct candidates found;

	find_sent(pairing, exchange->received.traits.kin, exchange->received.at, &found);
	for (unsigned i = 0; i < found.count && settlement->count < MOST_PAIRS; i++) {
		struct sighting *theirs = found.items[i];
		unsigned score =
			carries_the_same(exchange, theirs) ? likeness(exchange, theirs) : 0;

		if (!score || has_copy_to(settlement, theirs->msu.dpc) ||
		    is_anothers(pairing, theirs, score, true))
			continue;
		take(pairing, settlement, (struct pair){ NULL, theirs });
		if (settlement->pairs[settlement->count - 1].theirs->later_segments.len)
			return; /* joining may have taken other candidates */
	}
}

static void settle_oldest(struct pairing *pairing, enum excuse excuse)
{
	struct exchange *exchange = TAILQ_FIRST(&pairing->ours.by_age)->exchange;
	struct settlement settlement = { .exchange = exchange, .excuse = excuse };

	side_remove(&pairing->ours, &exchange->received);
	for (unsigned i = 0; i < exchange->count; i++)
		index_remove(&pairing->ours.by_bytes, &exchange->ours[i]);
	while (pair_likeliest(pairing, exchange, &settlement))
		continue;
	for (unsigned i = 0; i < exchange->count; i++)
		if (!exchange->ours[i].frame.number)
			settlement.pairs[settlement.count++].ours = &exchange->ours[i];
	if (!TAILQ_EMPTY(&pairing->theirs.by_age))
		take_spare_copies(pairing, &settlement);
	if (!excuse && exchange->guessed && exchange->received.at <= edge_of(pairing))
		settlement.excuse = EXCUSE_EDGE;
	pairing->options.settled(pairing->options.context, &settlement);
	for (unsigned i = 0; i < settlement.count; i++)
		free(settlement.pairs[i].theirs);
	free(exchange);
}

static void give_up_oldest(struct pairing *pairing, enum excuse excuse)
{
	struct sighting *theirs = TAILQ_FIRST(&pairing->theirs.by_age);

	if (!excuse && theirs->at <= edge_of(pairing))
		excuse = EXCUSE_EDGE;
	side_remove(&pairing->theirs, theirs);
	pairing->options.left_over(pairing->options.context, theirs, excuse);
	free(theirs);
}

static void make_room(struct pairing *pairing)
{
	while (pairing->ours.memory + pairing->theirs.memory > pairing->options.memory) {
		bool theirs = pairing->theirs.memory > pairing->ours.memory;
		struct sighting *oldest =
			TAILQ_FIRST(theirs ? &pairing->theirs.by_age : &pairing->ours.by_age);

		if (theirs || !is_satisfied(oldest->exchange)) {
			pairing->has_overflowed = true;
			pairing->last_overflow = MAX_OF(pairing->last_overflow, oldest->at);
		}
		if (theirs)
			give_up_oldest(pairing, EXCUSE_OVERFLOW);
		else
			settle_oldest(pairing, EXCUSE_OVERFLOW);
	}
}

void pairing_add_exchange(struct pairing *pairing, struct exchange *exchange)
{
	for (struct sighting *ours = exchange->ours; ours < exchange->ours + exchange->count;
	     ours++) {
		uint64_t hash = hash_of_all(&ours->msu);
		struct sighting *same;

		ours->traits = traits_of(&ours->msu);
		if (ours->later_segments.len)
			continue;
		same = find_same(pairing, &pairing->theirs, ours, hash);
		if (!same) {
			index_add(&pairing->ours.by_bytes, ours, hash);
			continue;
		}
		note_pair(pairing, ours, same);
		side_remove(&pairing->theirs, same);
		free(same);
	}
	side_add(&pairing->ours, &exchange->received);
	if (!is_satisfied(exchange))
		index_add(&pairing->ours.by_kin, &exchange->received,
			  exchange->received.traits.kin);
	make_room(pairing);
}

void pairing_add_sent(struct pairing *pairing, const struct sighting *theirs)
{
	uint64_t hash = hash_of_all(&theirs->msu);
	struct sighting *same = find_same(pairing, &pairing->ours, theirs, hash);
	struct sighting *kept;

	if (same) {
		note_pair(pairing, same, theirs);
		index_remove(&pairing->ours.by_bytes, same);
		if (is_satisfied(same->exchange))
			index_remove(&pairing->ours.by_kin, &same->exchange->received);
		return;
	}
	kept = sighting_copy(theirs);
	side_add(&pairing->theirs, kept);
	index_add(&pairing->theirs.by_bytes, kept, hash);
	index_add(&pairing->theirs.by_kin, kept, kept->traits.kin);
	make_room(pairing);
}

/* Its partner may have been given up for lack of memory. */
static enum excuse excuse_of(const struct pairing *pairing, const struct sighting *sighting)
{
	return pairing->has_overflowed &&
			       sighting->at <= pairing->last_overflow + pairing->options.window
		       ? EXCUSE_OVERFLOW
		       : EXCUSE_NONE;
}

void pairing_advance(struct pairing *pairing, usec_t now)
{
	usec_t window = pairing->options.window;
	const struct sighting *oldest;

	while ((oldest = TAILQ_FIRST(&pairing->ours.by_age)) && oldest->at + window < now)
		settle_oldest(pairing, excuse_of(pairing, oldest));
	/* Its cause may have been captured a window later, and then waits for another. */
	while ((oldest = TAILQ_FIRST(&pairing->theirs.by_age)) && oldest->at + 2 * window < now)
		give_up_oldest(pairing, excuse_of(pairing, oldest));
}

void pairing_finish(struct pairing *pairing, usec_t end)
{
	const struct sighting *oldest;

	while ((oldest = TAILQ_FIRST(&pairing->ours.by_age)))
		settle_oldest(pairing, oldest->at + edge_of(pairing) >= end
					       ? EXCUSE_EDGE
					       : excuse_of(pairing, oldest));
	while ((oldest = TAILQ_FIRST(&pairing->theirs.by_age)))
		give_up_oldest(pairing, excuse_of(pairing, oldest));
	free((void *)pairing->ours.by_bytes.buckets);
	free((void *)pairing->ours.by_kin.buckets);
	free((void *)pairing->theirs.by_bytes.buckets);
	free((void *)pairing->theirs.by_kin.buckets);
	free(pairing);
}
