/* Hashing for tables keyed by numbers. */
#pragma once

#include <stdint.h>

#define GOLDEN_RATIO 0x9e3779b97f4a7c15 /* of 2^64 */

/* Folds a full 128-bit product, so that every bit of the key reaches every bit of the result. */
static inline uint64_t hash_u64(uint64_t key)
{
	unsigned __int128 product = (unsigned __int128)key * GOLDEN_RATIO;

	return ((uint64_t)(product >> 64) ^ (uint64_t)product) * 0xd6e8feb86659fd93;
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
	for (; text && *text; text++)
		hash = hash_u64(hash + (uint8_t)*text);
	return hash_u64(hash + 1);
}

/* Maps a hash to [0, count) without a division. */
static inline uint64_t hash_to_range(uint64_t hash, uint64_t count)
{
	return (uint64_t)((unsigned __int128)hash * count >> 64);
}
