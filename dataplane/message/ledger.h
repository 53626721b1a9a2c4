/*
 * What one worker has carried in the last moment, for the accounting. The worker fills a ledger,
 * and gives it to the control core in exchange for an empty one. So neither locks, and no count is
 * read twice.
 */
#pragma once

#include "codecs/ss7/mtp3.h"
#include "config/model/network/links.h"
#include "config/model/network/translation.h"
#include "lookup/hash.h"

/* Of each kind. What finds no row goes to an "other" row: its linkset's, or the translations'. */
#define LEDGER_ROWS 4096
#define LEDGER_SLOT_BITS 14

enum in_or_out {
	INBOUND,
	OUTBOUND,
};

/* None is 0, so that no key is. */
enum ledger_kind {
	LEDGER_FLOW = 1,
	LEDGER_OTHER_FLOWS,
	LEDGER_ENTRY, /* of a translation set */
	LEDGER_RANGE, /* a row of a table, which shares its entry with others */
	LEDGER_OTHER_TRANSLATIONS,
};

struct ledger_key {
	uint64_t what;	/* OPC and DPC; or the address of the entry or range */
	uint64_t where; /* above a byte for the kind: SI and linkset; or the address of the set */
};

struct ledger_row {
	struct ledger_key key;
	struct tally {
		int64_t messages;
		int64_t octets;
	} tallies[2]; /* by direction */
};

/* Starts as all zeros. */
struct ledger {
	unsigned count;
	unsigned flows;
	unsigned translations;
	uint16_t used[2 * LEDGER_ROWS + MAX_LINKSETS + 1];
	struct ledger_row slots[1U << LEDGER_SLOT_BITS];
};

/* A row as the control core reads it. */
struct ledger_item {
	enum ledger_kind kind;
	uint16_t linkset;
	uint8_t si;
	uint32_t opc;
	uint32_t dpc;
	const struct gtt_set *set;
	const struct digit_entry *entry;
	const struct range *range;
	const struct tally *tallies;
};

struct ledger_item ledger_item(const struct ledger *ledger, unsigned index);
void ledger_clear(struct ledger *ledger);

/* The slow part of ledger_row(). */
struct ledger_row *ledger_search(struct ledger *ledger, struct ledger_key key);

static inline size_t ledger_slot(struct ledger_key key)
{
	return (key.what + (key.where << 16)) * GOLDEN_RATIO >> (64 - LEDGER_SLOT_BITS);
}

static inline struct ledger_row *ledger_row(struct ledger *ledger, struct ledger_key key)
{
	struct ledger_row *row = &ledger->slots[ledger_slot(key)];

	return UNLIKELY(row->key.what != key.what || row->key.where != key.where)
		       ? ledger_search(ledger, key)
		       : row;
}

/* The SIO, the routing label and the user part, whatever carries them. */
static inline int64_t accounted_size(const struct msu *msu)
{
	static const uint8_t headings[DOMAIN_COUNT] = {
		[DOMAIN_ITUI] = 5,   [DOMAIN_ITUN] = 5,	  [DOMAIN_ITUN24] = 8, [DOMAIN_ANSI] = 8,
		[DOMAIN_ITUI_S] = 5, [DOMAIN_ITUN_S] = 5, [DOMAIN_ITUN16] = 6
	};

	return headings[msu->domain] + (int64_t)msu->data.len;
}

/* `messages` is 1, or -1 to take one back. */
static inline void tally_add(struct tally *tally, const struct msu *msu, int messages)
{
	tally->messages += messages;
	tally->octets += messages * accounted_size(msu);
}

/* MTP3's own management and tests are left out, as M3UA's are. */
static inline void ledger_count(struct ledger *ledger, uint16_t linkset, enum in_or_out direction,
				const struct msu *msu, int messages)
{
	struct ledger_key key = { (uint64_t)msu->dpc << 32 | msu->opc,
				  (uint64_t)linkset << 16 | (uint64_t)msu->si << 8 | LEDGER_FLOW };

	if (!UNLIKELY(msu->si < SI_SCCP))
		tally_add(&ledger_row(ledger, key)->tallies[direction], msu, messages);
}

/* The row of the entry that has matched the digits. NULL if `ledger` is. */
static inline struct ledger_row *ledger_translation(struct ledger *ledger,
						    const struct gtt_set *set,
						    const struct translation *translation,
						    const struct digits *digits)
{
	struct ledger_key key = { (uintptr_t)translation, (uintptr_t)set << 8 | LEDGER_ENTRY };

	if (UNLIKELY(!ledger))
		return NULL;
	if (UNLIKELY(set->matcher.count > set->translations.count) && !translation->entry.regex)
		key = (struct ledger_key){ (uintptr_t)digit_matcher_range(&set->matcher, *digits),
					   (uintptr_t)set << 8 | LEDGER_RANGE };
	return ledger_row(ledger, key);
}
