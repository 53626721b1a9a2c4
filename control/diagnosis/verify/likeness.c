#include "control/diagnosis/verify/likeness.h"

/* Each counts for more than all those before it. */
enum weight {
	RELATED = 1,
	SAME_SLS = 1 << 1,
	EACH_OCTET = 1 << 2,
	FARTHEST = 2 * MSU_MAX_DATA,
	SAME_DATA = 1 << 16,
	SAME_TYPE = 1 << 17,
	SAME_SENDER = 1 << 18,
};

/* An edit in the middle leaves the octets before it in line with the start, and the rest with the
 * end. */
static size_t distance(struct bytes a, struct bytes b)
{
	size_t common = MIN_OF(a.len, b.len);
	size_t different = 2 * (MAX_OF(a.len, b.len) - common);

	for (size_t i = 0; i < common; i++)
		different += (size_t)(a.data[i] != b.data[i]) +
			     (a.data[a.len - common + i] != b.data[b.len - common + i]);
	return MIN_OF(different, FARTHEST);
}

bool carries_the_same(const struct exchange *exchange, const struct sighting *theirs)
{
	return theirs->traits.data == exchange->received.traits.data ||
	       (exchange->count && theirs->traits.data == exchange->ours->traits.data);
}

/*
 * Where sigport sends it plays no part: that can be any member of a set, and is what a wrong
 * translation changes.
 */
unsigned likeness(const struct exchange *exchange, const struct sighting *theirs)
{
	const struct sighting *received = &exchange->received;
	const struct sighting *ours = exchange->count ? exchange->ours : received;
	const struct traits *traits = &theirs->traits;
	bool same_type = traits->type == received->traits.type;
	bool same_data = carries_the_same(exchange, theirs);
	bool sent_on = same_type && (traits->sender == received->traits.sender ||
				     traits->sender == ours->traits.sender);
	bool sent_back = traits->receiver == received->traits.sender &&
			 (traits->returned || (traits->continues && !same_type));
	bool same_receiver = traits->receiver == ours->traits.receiver ||
			     (same_type && traits->receiver == received->traits.receiver);
	size_t octets = 0;

	/* Many switches use the same circuit codes, so there both point codes must fit. */
	if (theirs->msu.si == SI_ISUP ? !(sent_on && (same_receiver || same_data))
				      : !(sent_on || sent_back || same_data || same_receiver))
		return 0;
	if (theirs->msu.si != received->msu.si)
		return 0;
	if (!same_data)
		octets = MIN_OF(distance(theirs->msu.data, received->msu.data),
				distance(theirs->msu.data, ours->msu.data));
	return RELATED + SAME_SLS * (theirs->msu.sls == received->msu.sls) +
	       EACH_OCTET * (unsigned)(FARTHEST - octets) + SAME_DATA * same_data +
	       SAME_TYPE * same_type + SAME_SENDER * (sent_on || sent_back);
}

unsigned likeness_to_ours(const struct sighting *ours, const struct sighting *theirs)
{
	return 4U * (ours->msu.dpc == theirs->msu.dpc) +
	       2U * (ours->traits.receiver == theirs->traits.receiver) +
	       (ours->traits.data == theirs->traits.data);
}
