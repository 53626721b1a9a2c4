/* SCCP called and calling party addresses (Q.713 3.4, T1.112.3 3.4). */
#pragma once

#include "codecs/digits.h"
#include "codecs/ss7/point_code.h"

/* Indicator, point code, SSN, three octets of global title header and DIGITS_MAX digits. */
#define SCCP_ADDRESS_MAX 24

enum {
	SCCP_NP_E164 = 1,
	SCCP_NP_E212 = 6,
	SCCP_NP_E214 = 7,
	SCCP_NAI_SUBSCRIBER = 1,
	SCCP_NAI_NATIONAL = 3,
	SCCP_NAI_INTERNATIONAL = 4,
	SSN_MANAGEMENT = 1,
};

/* Which fields a global title has besides its digits. */
enum gt_field {
	GT_HAS_TT = 1,
	GT_HAS_NP = 2,
	GT_HAS_NAI = 4,
};

struct sccp_address {
	struct digits digits; /* the first DIGITS_MAX */
	uint32_t point_code;
	uint8_t gti;
	uint8_t ssn; /* 0 if absent; so are the next three */
	uint8_t nai;
	uint8_t np;
	uint8_t tt;
	uint8_t encoding;
	bool has_point_code;
	bool has_ssn;
	bool route_on_ssn;
	bool national;	  /* bit 8 of the indicator */
	bool ansi_layout; /* the order and meaning of T1.112, not Q.713 */
	bool truncated;	  /* there were more digits than `digits` holds */
};

/* A set of enum gt_field; 0 for a GTI that has no global title or is not defined. */
static inline unsigned sccp_gt_fields(unsigned gti, bool ansi_layout)
{
	static const uint8_t itu[16] = { 0, GT_HAS_NAI, GT_HAS_TT, GT_HAS_TT | GT_HAS_NP,
					 GT_HAS_TT | GT_HAS_NP | GT_HAS_NAI };
	static const uint8_t ansi[16] = { 0, GT_HAS_TT | GT_HAS_NP, GT_HAS_TT };

	return (ansi_layout ? ansi : itu)[gti & 15];
}

/* A title with no encoding scheme cannot say whether a last 0 is a digit or fills the octet. */
static inline bool sccp_address_may_be_padded(const struct sccp_address *address)
{
	return sccp_gt_fields(address->gti, address->ansi_layout) == GT_HAS_TT &&
	       address->digits.len % 2 == 0 && digits_end_with(address->digits, 0);
}

/* Gives it this title, of an international E.164 number. One that has none gets the usual kind. */
void sccp_address_set_e164(struct sccp_address *address, struct digits digits);

bool sccp_address_parse(struct sccp_address *address, enum domain domain, struct bytes in);

/* Fails the writer for a truncated address. */
void sccp_address_put(struct writer *out, const struct sccp_address *address, enum domain domain);

/* Copies an address of an ITU `domain` that has a point code, with `pc` in its place, or none. */
void sccp_address_put_recoded(struct writer *out, struct bytes in, enum domain domain,
			      const struct point_code *pc);

/* An address routed on SSN, with a point code and no global title. */
struct sccp_address sccp_address_of_subsystem(struct point_code pc, uint8_t ssn);
