/* The MTP3 message signal unit (Q.704 2.2 and 14.2, T1.111.4, JT-Q704). */
#pragma once

#include "codecs/ss7/point_code.h"

/* The longest user part that is carried: the broadband limit of Q.2210. */
#define MSU_MAX_DATA 4091
/* The service information octet and the longest routing label. */
#define MTP3_MAX_HEADER 8

enum service_indicator {
	SI_MANAGEMENT = 0,
	SI_TEST = 1,
	SI_TEST_ANSI = 2,
	SI_SCCP = 3,
	SI_ISUP = 5,
};

/* What every transport carries, whatever its encoding: a routing label and a user part. */
struct msu {
	struct bytes data;
	uint32_t opc;
	uint32_t dpc;
	enum domain domain;
	uint8_t si;
	uint8_t ni;
	uint8_t priority;
	uint8_t sls;
};

static inline struct point_code msu_opc(const struct msu *msu)
{
	return (struct point_code){ msu->opc, msu->domain };
}

static inline struct point_code msu_dpc(const struct msu *msu)
{
	return (struct point_code){ msu->dpc, msu->domain };
}

static inline size_t mtp3_label_size(enum domain domain)
{
	static const uint8_t sizes[DOMAIN_COUNT] = {
		[DOMAIN_ITUI] = 4,   [DOMAIN_ITUN] = 4,	  [DOMAIN_ITUN24] = 7, [DOMAIN_ANSI] = 7,
		[DOMAIN_ITUI_S] = 4, [DOMAIN_ITUN_S] = 4, [DOMAIN_ITUN16] = 5,
	};

	return sizes[domain];
}

/* Reads the service information octet, the label and the user part. */
bool mtp3_parse(struct msu *msu, enum domain domain, struct bytes in);

/* Writes the service information octet and the label. */
void mtp3_put_header(struct writer *out, const struct msu *msu);
