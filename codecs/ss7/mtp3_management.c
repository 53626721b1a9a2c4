#include "codecs/ss7/mtp3_management.h"

#define SLC_BITS 4
#define ANSI_MANAGEMENT_PRIORITY 3
/* Japan lists destinations after their count, each with two spare octets. */
#define LISTED_SIZE 4

/* The widths in bits of the fields after the heading, in their order, least significant first. */
struct format {
	unsigned slc;  /* ITU has the link's code in the label instead */
	unsigned lead; /* spare, or in Japan the count of destinations */
	unsigned destination;
	unsigned value;
};

static bool is_about_route(enum heading heading)
{
	return heading_group(heading) == GROUP_TRANSFER ||
	       heading_group(heading) == GROUP_ROUTE_TEST;
}

static struct format format_of(enum heading heading, bool test, enum domain domain)
{
	unsigned slc = domain == DOMAIN_ANSI ? SLC_BITS : 0;
	unsigned lead = domain == DOMAIN_ITUN16 ? 8 : 0;
	unsigned point_code = domain_bits(domain);

	if (test && lead)
		return (struct format){ .lead = lead };
	/* The pattern's length follows four bits that are spare in ITU. */
	if (test)
		return (struct format){ slc, SLC_BITS - slc, 0, 4 };
	if (heading_group(heading) == GROUP_INHIBIT)
		return (struct format){ .slc = slc };
	if (is_about_route(heading))
		return (struct format){ 0, lead, point_code, lead ? 16 : 0 };
	switch (heading) {
	case HEADING_COO:
	case HEADING_COA:
		return (struct format){ .slc = slc, .value = 7 };
	case HEADING_XCO:
	case HEADING_XCA:
		return (struct format){ .slc = slc, .value = 24 };
	case HEADING_CBD:
	case HEADING_CBA:
		return (struct format){ .slc = slc, .value = 8 };
	case HEADING_ECO:
	case HEADING_ECA:
		return (struct format){ .slc = slc };
	case HEADING_TFC:
		return (struct format){ 0, lead, point_code, 2 };
	case HEADING_UPU:
		return (struct format){ 0, 0, (point_code + 7) / 8 * 8, 8 };
	default:
		return (struct format){ 0 };
	}
}

static size_t size_of(struct format format)
{
	return (format.slc + format.lead + format.destination + format.value + 7) / 8;
}

static uint32_t take_bits(uint64_t *bits, unsigned count)
{
	uint32_t value = (uint32_t)(*bits & ((1ULL << count) - 1));

	*bits >>= count;
	return value;
}

bool mtp3_management_parse(struct mtp3_management *management, const struct msu *msu)
{
	bool japan = msu->domain == DOMAIN_ITUN16; /* a spare octet comes before the heading */
	struct format format;
	struct bytes in;
	uint64_t bits;
	size_t count;
	size_t size;

	if (msu->data.len < 1U + japan)
		return false;
	*management = (struct mtp3_management){ .heading = msu->data.data[japan],
						.test = msu->si != SI_MANAGEMENT };
	in = bytes_skip(msu->data, 1U + japan);
	format = format_of(management->heading, management->test, msu->domain);
	if (in.len < size_of(format))
		return false;
	bits = load_le(in.data, size_of(format));
	in = bytes_skip(in, size_of(format));
	management->slc = (uint8_t)(format.slc ? take_bits(&bits, format.slc) : msu->sls & 0x0f);
	count = take_bits(&bits, format.lead);
	management->destination =
		take_bits(&bits, format.destination) & domain_max_point_code(msu->domain);
	management->value = take_bits(&bits, format.value);
	if (management->test) {
		size = japan ? JAPANESE_TEST_PATTERN.len : management->value;
		if (in.len < size)
			return false;
		management->pattern = bytes_slice(in, 0, size);
	} else if (japan && is_about_route(management->heading)) {
		if (!count || in.len < (count - 1) * LISTED_SIZE)
			return false;
		management->further = bytes_slice(in, 0, (count - 1) * LISTED_SIZE);
	}
	return true;
}

bool mtp3_management_next(struct mtp3_management *management)
{
	if (!management->further.len)
		return false;
	management->destination = (uint32_t)load_le(management->further.data, 2);
	management->further = bytes_skip(management->further, LISTED_SIZE);
	return true;
}

bool mtp3_japan_has(enum heading heading)
{
	return heading_group(heading) <= GROUP_FLOW_CONTROL || heading == HEADING_TFP ||
	       heading == HEADING_TFA || heading == HEADING_RST;
}

void mtp3_management_put(struct writer *out, struct msu *msu,
			 const struct mtp3_management *management)
{
	struct format format = format_of(management->heading, management->test, msu->domain);
	bool ansi = msu->domain == DOMAIN_ANSI;
	uint64_t value = management->test ? management->pattern.len : management->value;
	uint64_t bits = take_bits(&value, format.value);

	bits = bits << format.destination | management->destination;
	bits = bits << format.lead |
	       (format.lead && !management->test && is_about_route(management->heading));
	bits = bits << format.slc | (format.slc ? management->slc : 0);
	if (msu->domain == DOMAIN_ITUN16)
		put_u8(out, 0);
	put_u8(out, management->heading);
	put_le(out, bits, size_of(format));
	put_bytes(out, management->pattern);
	msu->data = written(out);
	msu->si = !management->test ? SI_MANAGEMENT : ansi ? SI_TEST_ANSI : SI_TEST;
	msu->ni = domain_network_indicator(msu->domain);
	msu->priority = ansi ? ANSI_MANAGEMENT_PRIORITY : 0;
	msu->sls = management->slc;
}
