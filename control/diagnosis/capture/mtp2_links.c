/*
 * MTP2 signal units (Q.703 2.2 and Annex A). A capture seldom says whether a link has extended
 * sequence numbers, or whether the check bits were kept, so both are learnt from the link's units.
 */
#include "control/diagnosis/capture/dissection.h"
#include "lookup/memory.h"

enum {
	BASIC_HEADER = 3,
	BASIC_LONGEST = 0x3f, /* stands for any greater length too */
	BASIC_SEQUENCE = 0x7f,
	EXTENDED_HEADER = 6,
	EXTENDED_LONGEST = 0x1ff,
	EXTENDED_SEQUENCE = 0xfff,
	SHORTEST_MSU = 3,
	CHECK_BITS = 2,
	GOOD_REMAINDER = 0xf0b8,
	CERTAIN = 8, /* units that settle whether a link has check bits */
};

/* The pseudo-header: the direction, whether Annex A is used, and the link's number. */
enum {
	PSEUDO_HEADER = 4,
	ANNEX_A_UNUSED = 0,
	ANNEX_A_USED = 1,
	ANNEX_A_UNKNOWN = 2,
};

struct mtp2_links {
	struct mtp2_link {
		uint64_t id;
		int check_bits; /* the units with them, less those without */
		bool extended;
		uint16_t last_fsn;
	} links[4096];
	uint64_t seen[1 << 16];
};

static struct mtp2_link *link_of(struct dissection *dissection, uint32_t channel)
{
	uint64_t id = hash_u64(hash_u64((uint64_t)dissection->frame->interface << 32 | channel) +
			       hash_text(0, dissection->captured.path));
	struct mtp2_link *link;

	if (!dissection->mtp2)
		dissection->mtp2 = must_allocate(1, sizeof(*dissection->mtp2));
	link = &dissection->mtp2->links[hash_to_range(id, ARRAY_SIZE(dissection->mtp2->links))];
	if (link->id != id)
		*link = (struct mtp2_link){ .id = id };
	return link;
}

static bool fills(struct bytes unit, size_t len)
{
	return unit.len == len || unit.len == len + CHECK_BITS;
}

/* A unit that fits both forms or neither leaves the link as it was. */
static void learn_form(struct mtp2_link *link, struct bytes unit)
{
	size_t len = unit.data[2] & BASIC_LONGEST;
	bool basic = len == BASIC_LONGEST ? unit.len >= BASIC_HEADER + len
					  : fills(unit, BASIC_HEADER + len);
	bool extended = unit.len >= EXTENDED_HEADER && !((unit.data[1] | unit.data[3]) & 0x70) &&
			fills(unit, EXTENDED_HEADER + load_le(unit.data + 4, 2));

	if (basic != extended)
		link->extended = extended;
}

/* Q.703 4.2, a byte at a time. */
static bool has_good_check_bits(struct bytes unit)
{
	uint16_t crc = 0xffff;

	for (size_t i = 0; i < unit.len; i++) {
		uint8_t byte = (uint8_t)(unit.data[i] ^ crc);

		byte ^= (uint8_t)(byte << 4);
		crc = (uint16_t)(crc >> 8 ^ byte << 8 ^ byte << 3 ^ byte >> 4);
	}
	return crc == GOOD_REMAINDER;
}

/* False for a unit that the receiver would have thrown away. One in 65,536 looks checked by chance.
 */
static bool remove_check_bits(struct mtp2_link *link, struct bytes *unit)
{
	if (link->check_bits == -CERTAIN)
		return true;
	if (has_good_check_bits(*unit)) {
		link->check_bits = MIN_OF(link->check_bits + 1, CERTAIN);
		unit->len -= CHECK_BITS;
		return true;
	}
	if (link->check_bits > 0)
		return false;
	link->check_bits--;
	return true;
}

/* Q.703 5.3 and 6: a unit that is sent again keeps its number. The next number is always new. */
static bool is_repeated(struct mtp2_links *links, struct mtp2_link *link, struct bytes unit,
			struct bytes message)
{
	unsigned mask = link->extended ? EXTENDED_SEQUENCE : BASIC_SEQUENCE;
	uint16_t fsn = (link->extended ? load_le(unit.data + 2, 2) : unit.data[1]) & mask;
	uint64_t *slot = &links->seen[(link->id + fsn) % ARRAY_SIZE(links->seen)];
	uint64_t hash = hash_bytes(link->id + fsn, message) | 1;

	if (*slot == hash && fsn != ((link->last_fsn + 1U) & mask))
		return true;
	*slot = hash;
	link->last_fsn = fsn;
	return false;
}

static void dissect_unit(struct dissection *dissection, uint32_t channel, uint8_t annex_a,
			 struct bytes unit)
{
	struct mtp2_link *link = link_of(dissection, channel);
	size_t longest;
	size_t header;
	size_t len;

	if (dissection->frame->snapped || unit.len < BASIC_HEADER) {
		dissection_cut_short(dissection);
		return;
	}
	if (annex_a == ANNEX_A_USED || annex_a == ANNEX_A_UNUSED)
		link->extended = annex_a == ANNEX_A_USED;
	else
		learn_form(link, unit);
	header = link->extended ? EXTENDED_HEADER : BASIC_HEADER;
	longest = link->extended ? EXTENDED_LONGEST : BASIC_LONGEST;
	if (!dissection_has(dissection, unit, header))
		return;
	len = (link->extended ? load_le(unit.data + 4, 2) : unit.data[2]) & longest;
	if (len < SHORTEST_MSU) {
		dissection_pass_over(dissection, OTHER_MTP2_IDLE, 0);
	} else if ((unit.len >= header + len + CHECK_BITS && !remove_check_bits(link, &unit)) ||
		   unit.len < header + len) {
		dissection_skip(dissection, SKIP_MALFORMED);
	} else {
		struct bytes message =
			bytes_slice(unit, header, len < longest ? len : unit.len - header);

		if (is_repeated(dissection->mtp2, link, unit, message))
			dissection_skip(dissection, SKIP_REPEATED);
		else
			dissection_found(dissection, false, message);
	}
}

void dissect_mtp2(struct dissection *dissection, struct bytes in)
{
	dissect_unit(dissection, 0, ANNEX_A_UNKNOWN, in);
}

void dissect_mtp2_with_header(struct dissection *dissection, struct bytes in)
{
	if (dissection_has(dissection, in, PSEUDO_HEADER))
		dissect_unit(dissection, load_be32(in.data), in.data[1],
			     bytes_skip(in, PSEUDO_HEADER));
}
