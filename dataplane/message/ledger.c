#include "dataplane/message/ledger.h"

_Static_assert(ARRAY_SIZE(((struct ledger *)0)->used) < 3U << (LEDGER_SLOT_BITS - 2),
	       "a search must soon come to a free slot");

/* The key's row, or the free slot where that belongs. */
static struct ledger_row *probe(struct ledger *ledger, struct ledger_key key)
{
	for (size_t at = ledger_slot(key);; at++) {
		struct ledger_row *row = &ledger->slots[at % ARRAY_SIZE(ledger->slots)];

		if (!row->key.where || (row->key.what == key.what && row->key.where == key.where))
			return row;
	}
}

static struct ledger_key others_of(struct ledger_key key)
{
	return (struct ledger_key){ .where = (uint8_t)key.where == LEDGER_FLOW
						     ? key.where >> 16 << 16 | LEDGER_OTHER_FLOWS
						     : LEDGER_OTHER_TRANSLATIONS };
}

OUT_OF_LINE struct ledger_row *ledger_search(struct ledger *ledger, struct ledger_key key)
{
	unsigned *of_kind =
		(uint8_t)key.where == LEDGER_FLOW ? &ledger->flows : &ledger->translations;
	struct ledger_row *row = probe(ledger, key);

	if (row->key.where)
		return row;
	if (*of_kind < LEDGER_ROWS) {
		++*of_kind;
	} else {
		key = others_of(key);
		row = probe(ledger, key);
	}
	if (!row->key.where) {
		row->key = key;
		ledger->used[ledger->count++] = (uint16_t)(row - ledger->slots);
	}
	return row;
}

struct ledger_item ledger_item(const struct ledger *ledger, unsigned index)
{
	const struct ledger_row *row = &ledger->slots[ledger->used[index]];
	struct ledger_item item = { (uint8_t)row->key.where, .tallies = row->tallies };

	if (item.kind <= LEDGER_OTHER_FLOWS) {
		item.linkset = (uint16_t)(row->key.where >> 16);
		item.si = (uint8_t)(row->key.where >> 8);
		item.opc = (uint32_t)row->key.what;
		item.dpc = (uint32_t)(row->key.what >> 32);
		return item;
	}
	/* NOLINTBEGIN(performance-no-int-to-ptr) */
	item.set = (const struct gtt_set *)(row->key.where >> 8);
	if (item.kind == LEDGER_RANGE)
		item.range = (const struct range *)row->key.what;
	else
		item.entry = (const struct digit_entry *)row->key.what;
	/* NOLINTEND(performance-no-int-to-ptr) */
	return item;
}

void ledger_clear(struct ledger *ledger)
{
	for (unsigned i = 0; i < ledger->count; i++)
		ledger->slots[ledger->used[i]] = (struct ledger_row){ 0 };
	ledger->count = ledger->flows = ledger->translations = 0;
}
