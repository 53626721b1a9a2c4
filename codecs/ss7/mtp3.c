#include "codecs/ss7/mtp3.h"

bool mtp3_parse(struct msu *msu, enum domain domain, struct bytes in)
{
	size_t header = 1 + mtp3_label_size(domain);
	unsigned bits = domain_bits(domain);
	uint64_t label;

	if (in.len < header || in.len - header > MSU_MAX_DATA)
		return false;
	label = load_le(in.data + 1, header - 1);
	*msu = (struct msu){
		.data = bytes_skip(in, header),
		.dpc = label & domain_max_point_code(domain),
		.opc = label >> bits & domain_max_point_code(domain),
		.sls = (uint8_t)(label >> 2 * bits),
		.domain = domain,
		.si = in.data[0] & 0x0f,
		.priority = in.data[0] >> 4 & 3,
		.ni = in.data[0] >> 6,
	};
	return true;
}

void mtp3_put_header(struct writer *out, const struct msu *msu)
{
	unsigned bits = domain_bits(msu->domain);

	put_u8(out, (uint8_t)(msu->ni << 6 | (msu->priority & 3) << 4 | (msu->si & 0x0f)));
	put_le(out, msu->dpc | (uint64_t)msu->opc << bits | (uint64_t)msu->sls << 2 * bits,
	       mtp3_label_size(msu->domain));
}
