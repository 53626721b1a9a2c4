#include "codecs/ss7/sccp_address.h"

enum {
	INDICATOR_FIRST = 0x01,	 /* ITU: point code; ANSI: SSN */
	INDICATOR_SECOND = 0x02, /* ITU: SSN; ANSI: point code */
	INDICATOR_GTI = 0x3c,
	INDICATOR_ROUTE_ON_SSN = 0x40,
	INDICATOR_NATIONAL = 0x80,
	ANSI_HIGHEST_GTI = 2,
	ITU_FULL_GTI = 4,
	NAI_ODD = 0x80,
	ENCODING_BCD_ODD = 1,
	ENCODING_BCD_EVEN = 2,
};

/*
 * In an ANSI network a clear national bit announces the ITU layout. Some switches get the bit
 * wrong, which shows by a GTI that only ITU has, or by the length of an address with no title.
 */
static bool has_ansi_layout(enum domain domain, struct bytes in)
{
	uint8_t indicator = in.data[0];

	if (domain != DOMAIN_ANSI || (indicator & INDICATOR_GTI) >> 2 > ANSI_HIGHEST_GTI)
		return false;
	if (indicator & INDICATOR_NATIONAL)
		return true;
	return !(indicator & INDICATOR_GTI) &&
	       in.len ==
		       1U + (indicator & INDICATOR_FIRST) + (indicator & INDICATOR_SECOND ? 3 : 0);
}

static size_t point_code_size(const struct sccp_address *address, enum domain domain)
{
	return address->ansi_layout || domain == DOMAIN_ITUN24 ? 3 : 2;
}

static ALWAYS_INLINE bool parse_global_title(struct sccp_address *address, struct bytes in)
{
	unsigned fields = sccp_gt_fields(address->gti, address->ansi_layout);
	size_t header = (fields & 1) + (fields >> 1 & 1) + (fields >> 2);
	const uint8_t *at = in.data;
	bool odd = false;
	size_t count;

	if (!fields || in.len < header)
		return false;
	if (fields & GT_HAS_TT)
		address->tt = *at++;
	if (fields & GT_HAS_NP) {
		uint8_t octet = *at++;

		address->np = octet >> 4;
		address->encoding = octet & 0x0f;
		odd = (octet & 0x0f) == ENCODING_BCD_ODD;
	}
	if (fields & GT_HAS_NAI) {
		odd |= fields == GT_HAS_NAI && (*at & NAI_ODD);
		address->nai = *at++ & ~NAI_ODD;
	}
	count = 2 * (in.len - header);
	count -= odd && count;
	if (UNLIKELY(count > DIGITS_MAX)) {
		address->truncated = true;
		count = DIGITS_MAX;
	}
	address->digits = digits_from_bcd(at, (unsigned)count);
	return true;
}

static ALWAYS_INLINE bool parse_as(struct sccp_address *address, enum domain domain,
				   struct bytes in, uint8_t indicator, bool ansi)
{
	size_t pc_size;

	*address = (struct sccp_address){
		.gti = (indicator & INDICATOR_GTI) >> 2,
		.has_point_code = indicator & (ansi ? INDICATOR_SECOND : INDICATOR_FIRST),
		.has_ssn = indicator & (ansi ? INDICATOR_FIRST : INDICATOR_SECOND),
		.route_on_ssn = indicator & INDICATOR_ROUTE_ON_SSN,
		.national = indicator & INDICATOR_NATIONAL,
		.ansi_layout = ansi,
	};
	pc_size = address->has_point_code ? point_code_size(address, domain) : 0;
	if (in.len < 1 + pc_size + address->has_ssn)
		return false;
	if (address->has_ssn)
		address->ssn = in.data[ansi ? 1 : 1 + pc_size];
	if (address->has_point_code)
		address->point_code = load_le(in.data + 1 + (ansi && address->has_ssn), pc_size) &
				      (pc_size == 3		 ? 0xffffff
				       : domain == DOMAIN_ITUN16 ? 0xffff
								 : 0x3fff);
	return address->gti == 0 ||
	       parse_global_title(address, bytes_skip(in, 1 + pc_size + address->has_ssn));
}

static OUT_OF_LINE bool parse_any(struct sccp_address *address, enum domain domain, struct bytes in)
{
	return in.len && parse_as(address, domain, in, in.data[0], has_ansi_layout(domain, in));
}

/* Naming the commonest indicator lets the compiler leave out what it does not have. */
bool sccp_address_parse(struct sccp_address *address, enum domain domain, struct bytes in)
{
	const uint8_t commonest = ITU_FULL_GTI << 2 | INDICATOR_SECOND;

	return in.len && in.data[0] == commonest ? parse_as(address, domain, in, commonest, false)
						 : parse_any(address, domain, in);
}

static void put_global_title(struct writer *out, const struct sccp_address *address)
{
	unsigned fields = sccp_gt_fields(address->gti, address->ansi_layout);
	bool odd = address->digits.len % 2;
	uint8_t encoding = address->encoding;

	if (encoding <= ENCODING_BCD_EVEN && (encoding || odd))
		encoding = odd ? ENCODING_BCD_ODD : ENCODING_BCD_EVEN;
	if (fields & GT_HAS_TT)
		put_u8(out, address->tt);
	if (fields & GT_HAS_NP)
		put_u8(out, (uint8_t)(address->np << 4 | encoding));
	if (fields & GT_HAS_NAI)
		put_u8(out, address->nai | (fields == GT_HAS_NAI && odd ? NAI_ODD : 0));
	put_bcd(out, address->digits, 0);
	out->failed |= address->truncated;
}

void sccp_address_put(struct writer *out, const struct sccp_address *address, enum domain domain)
{
	bool ansi = address->ansi_layout;

	put_u8(out,
	       (uint8_t)((address->national ? INDICATOR_NATIONAL : 0) |
			 (address->route_on_ssn ? INDICATOR_ROUTE_ON_SSN : 0) | address->gti << 2 |
			 address->has_ssn << !ansi | address->has_point_code << ansi));
	if (address->has_ssn && ansi)
		put_u8(out, address->ssn);
	if (address->has_point_code)
		put_le(out, address->point_code, point_code_size(address, domain));
	if (address->has_ssn && !ansi)
		put_u8(out, address->ssn);
	if (address->gti)
		put_global_title(out, address);
}

void sccp_address_put_recoded(struct writer *out, struct bytes in, enum domain domain,
			      const struct point_code *pc)
{
	const struct sccp_address itu = { .ansi_layout = false };

	put_u8(out, pc ? in.data[0] : in.data[0] & ~INDICATOR_FIRST);
	if (pc)
		put_le(out, pc->value, point_code_size(&itu, pc->domain));
	put_bytes(out, bytes_skip(in, 1 + point_code_size(&itu, domain)));
}

struct sccp_address sccp_address_of_subsystem(struct point_code pc, uint8_t ssn)
{
	return (struct sccp_address){
		.point_code = pc.value,
		.ssn = ssn,
		.has_point_code = true,
		.has_ssn = true,
		.route_on_ssn = true,
		.national = pc.domain == DOMAIN_ANSI,
		.ansi_layout = pc.domain == DOMAIN_ANSI,
	};
}

void sccp_address_set_e164(struct sccp_address *address, struct digits digits)
{
	unsigned fields;

	if (!address->gti) {
		address->gti = address->ansi_layout ? ANSI_HIGHEST_GTI : ITU_FULL_GTI;
		address->route_on_ssn = false;
	}
	fields = sccp_gt_fields(address->gti, address->ansi_layout);
	address->digits = digits;
	address->truncated = false;
	address->np = fields & GT_HAS_NP ? SCCP_NP_E164 : 0;
	address->encoding = fields & GT_HAS_NP ? ENCODING_BCD_EVEN : 0;
	address->nai = fields & GT_HAS_NAI ? SCCP_NAI_INTERNATIONAL : 0;
}
