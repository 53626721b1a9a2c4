/* What a message can be known by on the other side of a node, whatever that has done to it. */
#pragma once

#include "codecs/ss7/mtp3.h"
#include "codecs/ss7/sccp.h"

/* The first four are hashes. */
struct traits {
	/*
	 * A message shares this with what is made of it: its TCAP transaction ID, its circuit, the
	 * reference of a later segment, or else its data. Unrelated messages can share it too.
	 */
	uint64_t kin;
	uint64_t data; /* of SCCP's user, or the whole of another user part */
	uint64_t sender;
	uint64_t receiver;
	uint8_t type;	 /* of TCAP or ISUP, or 0 */
	bool opens;	 /* a transaction */
	bool continues;	 /* one: it has the receiver's transaction ID */
	bool returned;	 /* it is a UDTS or the like */
	bool partial;	 /* it is one of several segments */
	bool management; /* of MTP or SCCP */
};

struct traits traits_of(const struct msu *msu);

/* The `kin` of the segments that follow a first one. */
uint64_t kin_of_segments(uint32_t reference);

uint64_t hash_bytes(uint64_t hash, struct bytes bytes);

static inline bool msu_parse_sccp(const struct msu *msu, struct sccp *sccp)
{
	return msu->si == SI_SCCP && sccp_parse(sccp, msu->domain, msu->data) == SCCP_PARSED;
}
