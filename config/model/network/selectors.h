/* What the called party address and the linkset select: a service, or a set of translations. */
#pragma once

#include "codecs/ss7/sccp_address.h"
#include "config/model/network/subsystems.h"
#include "lookup/key_map.h"

/* A field that is negative matches any value. */
struct gt_match {
	struct origin origin;
	enum domain domain;
	int16_t gti;
	int16_t tt;
	int16_t np;
	int16_t nai;
	int16_t ssn;
	LIST(const char *) linksets;
};

/* Finds the most exact match: SSN counts least, then NAI, NP, TT and the linkset. */
struct selector_table {
	struct key_map map;
	uint64_t patterns[32]; /* one for each set of open fields in use, in the order to try */
	uint8_t pattern_count;
};

/* What the digits of a number are: their nature, and where a home RN may stand in them. */
enum snai {
	SNAI_FROM_MESSAGE = -1,
	SNAI_SUB,
	SNAI_NATL,
	SNAI_INTL,
	SNAI_RNSDN, /* the same three, after an RN */
	SNAI_RNNDN,
	SNAI_RNIDN,
	SNAI_CCRNDN,
	SNAI_RN_IN_EITHER_PLACE, /* after the country code if that is there, else first */
};

enum snp {
	SNP_FROM_MESSAGE = -1,
	SNP_E164,
	SNP_E212,
	SNP_E214,
};

struct selector_config {
	struct gt_match match;
	enum service_id service;
	enum snai snai;
	enum snp snp;
};

extern const char *const snai_names[];

#define SELECTOR_LINKSET_SHIFT 44
#define ANY_LINKSET UINT16_MAX

/*
 * A key has a byte for each of TT, NP, NAI and SSN, and the linkset at the top. An entry's has a
 * pattern added, which fills the bits of its open fields and says above those bytes which they are.
 */
static inline uint64_t selector_key(enum domain domain, unsigned gti, uint8_t tt, uint8_t np,
				    uint8_t nai, uint8_t ssn)
{
	return (uint64_t)((domain + 1) << 8 | gti << 4) << 32 |
	       ((uint32_t)tt << 24 | np << 16 | nai << 8 | ssn);
}

/* With ANY_LINKSET, it finds only the entries that name no linkset. */
static inline const void *selector_find(const struct selector_table *table, enum domain domain,
					uint16_t linkset, const struct sccp_address *address)
{
	uint64_t key = (uint64_t)linkset << SELECTOR_LINKSET_SHIFT |
		       selector_key(domain, address->gti, address->tt, address->np, address->nai,
				    address->ssn);
	/* An empty table has a first pattern too, which finds nothing. */
	const void *found = key_map_find(&table->map, key | table->patterns[0]);

	for (unsigned i = 1; UNLIKELY(!found) && i < table->pattern_count; i++)
		found = key_map_find(&table->map, key | table->patterns[i]);
	return found;
}
