/* What the called party address selects: a service, and a global title translation. */
#pragma once

#include "codecs/ss7/sccp_address.h"
#include "config/model/network/digit_list.h"
#include "config/model/network/target.h"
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
};

/* Finds the most exact match: SSN counts least, then NAI, NP and TT. */
struct selector_table {
	struct key_map map;
	uint64_t patterns[16]; /* one for each set of open fields in use, in the order to try */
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

struct translation {
	struct digit_entry entry;
	struct target target;
};

struct gtt_set {
	struct origin origin;
	const char *name;
	struct gt_match match;
	LIST(struct translation) translations;
	struct digit_matcher matcher;
};

extern const char *const snai_names[];

/*
 * A key has a byte for each of TT, NP, NAI and SSN. An entry's has a pattern added, which fills the
 * bytes of its open fields and says above them which those are.
 */
static inline uint64_t selector_key(enum domain domain, unsigned gti, uint8_t tt, uint8_t np,
				    uint8_t nai, uint8_t ssn)
{
	return (uint64_t)((domain + 1) << 8 | gti << 4) << 32 |
	       ((uint32_t)tt << 24 | np << 16 | nai << 8 | ssn);
}

static inline const void *selector_find(const struct selector_table *table, enum domain domain,
					const struct sccp_address *address)
{
	uint64_t key = selector_key(domain, address->gti, address->tt, address->np, address->nai,
				    address->ssn);
	const void *found = NULL;

	for (unsigned i = 0; i < table->pattern_count && !found; i++)
		found = key_map_find(&table->map, key | table->patterns[i]);
	return found;
}
