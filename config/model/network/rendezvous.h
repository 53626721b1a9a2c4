/*
 * Weighted rendezvous hashing. A message's key falls in a bucket, every member draws a lot for that
 * bucket, and the shortest lot wins. A lot depends on nothing but the bucket and the member itself,
 * so a member that comes or goes moves no bucket between the others.
 *
 * The two nodes of a mated pair must agree, even while they run different releases or on different
 * processors. So this uses only integers, and its results must never change.
 */
#pragma once

#include "config/model/network/subsystems.h"

#define SHARING_BUCKET_BITS 16
#define SHARING_BUCKETS (1U << SHARING_BUCKET_BITS)

/* The finaliser of SplitMix64. It is not hash_u64(), which is free to change. */
static inline uint64_t rendezvous_mix(uint64_t value)
{
	value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
	value = (value ^ value >> 27) * 0x94d049bb133111eb;
	return value ^ value >> 31;
}

static inline uint32_t rendezvous_bucket(uint64_t key, unsigned attempt)
{
	return (uint32_t)(rendezvous_mix(key + (attempt + 1) * 0x9e3779b97f4a7c15) >>
			  (64 - SHARING_BUCKET_BITS));
}

/*
 * -ln(u) for a uniform u, to within 1%, with 32 bits after the point. Divided by the weights, such
 * lots make each member win in proportion to its own.
 */
static inline uint64_t rendezvous_lot(const struct set_member *member, uint32_t bucket)
{
	const uint64_t ln_2 = 0xb17217f8;
	uint64_t name = (uint64_t)member->point_code.value << 8 | (uint8_t)MAX_OF(member->ssn, 0);
	uint64_t u = rendezvous_mix(name << SHARING_BUCKET_BITS | bucket) | 1;
	unsigned halvings = (unsigned)__builtin_clzll(u);
	uint64_t x = ~(u << halvings) >> 32;
	uint64_t square = x * x >> 32;

	/* The series of -ln(1 - x), with a third term that makes it ln 2 at one half. */
	return halvings * ln_2 + x + square / 2 + (square * x >> 32) * 279 / 512;
}

/* The index of the group's member that wins. With `available`, only those so marked take part. */
static inline unsigned rendezvous_winner(const struct mated_set *set,
					 const struct cost_group *group, const bool *available,
					 uint32_t bucket)
{
	unsigned winner = group->first;
	uint64_t shortest = 1;
	uint64_t its_weight = 0;

	for (unsigned i = group->first; i < group->end; i++) {
		const struct set_member *member = &set->members.items[i];
		uint64_t lot;

		if (available && !available[i])
			continue;
		lot = rendezvous_lot(member, bucket);
		if (lot * its_weight < shortest * member->weight) {
			winner = i;
			shortest = lot;
			its_weight = member->weight;
		}
	}
	return winner;
}
