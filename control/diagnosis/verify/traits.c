#include "control/diagnosis/verify/traits.h"

#include "codecs/ss7/sccp_segment.h"
#include "codecs/tcap/ansi_tcap.h"
#include "lookup/hash.h"

#define ISUP_CIC_SIZE 2
#define BER_LONG_LENGTH 0x80

enum seed {
	OF_DATA = 1,
	OF_TRANSACTION,
	OF_CIRCUIT,
	OF_SEGMENTS,
	OF_TITLE,
	OF_POINT_CODE
};

uint64_t hash_bytes(uint64_t hash, struct bytes bytes)
{
	hash = hash_u64(hash << 16 ^ hash >> 48 ^ bytes.len);
	for (; bytes.len >= 8; bytes = bytes_skip(bytes, 8))
		hash = hash_u64(hash ^ load_le(bytes.data, 8));
	return hash_u64(hash ^ load_le(bytes.data, bytes.len));
}

uint64_t kin_of_segments(uint32_t reference)
{
	return hash_u64((uint64_t)OF_SEGMENTS << 32 | reference);
}

static uint64_t party_at(uint32_t point_code, uint8_t ssn)
{
	return hash_u64((uint64_t)OF_POINT_CODE << 40 | (uint64_t)ssn << 32 | point_code);
}

/* A node may add the label's point code to an address that has none. */
static uint64_t party_of(const struct sccp_address *address, uint32_t in_label)
{
	nibbles_t digits = address->digits.nibbles;

	if (address->gti)
		return hash_u64(hash_u64(OF_TITLE ^ (uint64_t)(digits >> 64)) ^ (uint64_t)digits);
	return party_at(address->has_point_code ? address->point_code : in_label, address->ssn);
}

/* The length of the whole is not looked at, since this may be only its first segment. */
static void read_transaction(struct traits *traits, struct bytes tcap)
{
	struct bytes id = NO_BYTES;
	struct ber element;
	size_t head;

	if (tcap.len < 2)
		return;
	head = 2 + (tcap.data[1] & BER_LONG_LENGTH ? tcap.data[1] - BER_LONG_LENGTH : 0);
	traits->type = tcap.data[0];
	tcap = bytes_skip(tcap, MIN_OF(head, tcap.len));
	while (ber_read(&tcap, &element) && (element.tag == TCAP_OTID || element.tag == TCAP_DTID ||
					     element.tag == ANSI_TRANSACTION_ID))
		id = element.value;
	if (!id.len)
		return;
	if (id.len == 2UL * ANSI_ID_SIZE)
		id = bytes_skip(id, ANSI_ID_SIZE);
	traits->kin = hash_bytes(OF_TRANSACTION, id);
	traits->opens = traits->type == TCAP_BEGIN || traits->type == ANSI_QUERY_WITH_PERMISSION ||
			traits->type == ANSI_QUERY_WITHOUT_PERMISSION;
	traits->continues = !traits->opens;
}

static struct traits traits_of_sccp(const struct msu *msu, const struct sccp *sccp)
{
	struct traits traits = { .data = hash_bytes(OF_DATA, sccp_part(sccp, SCCP_DATA)),
				 .sender = party_of(&sccp->calling, msu->opc),
				 .receiver = party_of(&sccp->called, msu->dpc),
				 .returned = sccp_is_service(sccp->type),
				 .management = sccp->called.ssn == SSN_MANAGEMENT };
	struct sccp_segment segment = { .first = true };

	traits.kin = traits.data;
	traits.partial = sccp->segmented && sccp_segment_read(sccp, &segment) &&
			 (!segment.first || segment.remaining);
	if (traits.partial && !segment.first)
		traits.kin = kin_of_segments(segment.reference);
	else
		read_transaction(&traits, sccp_part(sccp, SCCP_DATA));
	return traits;
}

struct traits traits_of(const struct msu *msu)
{
	struct traits traits;
	struct sccp sccp;

	if (msu_parse_sccp(msu, &sccp))
		return traits_of_sccp(msu, &sccp);
	traits = (struct traits){ .data = hash_bytes(OF_DATA, msu->data),
				  .sender = party_at(msu->opc, 0),
				  .receiver = party_at(msu->dpc, 0),
				  .management = msu->si <= SI_TEST_ANSI };
	traits.kin = traits.data;
	if (msu->si == SI_ISUP && msu->data.len > ISUP_CIC_SIZE) {
		traits.kin = hash_bytes(OF_CIRCUIT, bytes_slice(msu->data, 0, ISUP_CIC_SIZE));
		traits.type = msu->data.data[ISUP_CIC_SIZE];
	}
	return traits;
}
