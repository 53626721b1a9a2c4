/*
 * Signalling network management (Q.704 section 15, Q.2210 9.8, T1.111.4, JT-Q704) and link tests
 * (Q.707, JT-Q707).
 */
#pragma once

#include "codecs/ss7/mtp3.h"

/* The heading octet: H1 in the high nibble, H0 in the low. */
enum heading {
	HEADING_COO = 0x11,
	HEADING_COA = 0x21,
	HEADING_XCO = 0x31,
	HEADING_XCA = 0x41,
	HEADING_CBD = 0x51,
	HEADING_CBA = 0x61,
	HEADING_ECO = 0x12,
	HEADING_ECA = 0x22,
	HEADING_RCT = 0x13,
	HEADING_TFC = 0x23,
	HEADING_TFP = 0x14,
	HEADING_TCP = 0x24, /* ANSI: this, TCR and TCA are about a whole cluster */
	HEADING_TFR = 0x34,
	HEADING_TCR = 0x44,
	HEADING_TFA = 0x54,
	HEADING_TCA = 0x64,
	HEADING_RST = 0x15,
	HEADING_RSR = 0x25,
	HEADING_RCP = 0x35, /* ANSI: this and RCR test a whole cluster */
	HEADING_RCR = 0x45,
	HEADING_LIN = 0x16,
	HEADING_LUN = 0x26,
	HEADING_LIA = 0x36,
	HEADING_LUA = 0x46,
	HEADING_LID = 0x56,
	HEADING_LFU = 0x66,
	HEADING_LLT = 0x76,
	HEADING_LRT = 0x86,
	HEADING_TRA = 0x17,
	HEADING_UPU = 0x1a,
	/* With the service indicator for tests. */
	HEADING_SLTM = 0x11,
	HEADING_SLTA = 0x21,
	HEADING_SRT = 0x23, /* Japan has this and SRA in place of those two */
	HEADING_SRA = 0x84,
};

/* The low nibble of a heading, H0. */
enum heading_group {
	GROUP_CHANGEOVER = 1,
	GROUP_EMERGENCY = 2,
	GROUP_FLOW_CONTROL = 3,
	GROUP_TRANSFER = 4,
	GROUP_ROUTE_TEST = 5,
	GROUP_INHIBIT = 6,
};

static inline enum heading_group heading_group(enum heading heading)
{
	return (enum heading_group)(heading & 0x0f);
}

/* Q.704 15.17.5 */
enum unavailability_cause {
	CAUSE_UNKNOWN,
	CAUSE_UNEQUIPPED,
	CAUSE_INACCESSIBLE,
};

#define MTP3_MAX_MANAGEMENT 20
#define JAPANESE_TEST_PATTERN BYTES(0x11, 0x77)

struct mtp3_management {
	struct bytes pattern; /* of a link test */
	uint32_t destination; /* of a message about a route */
	uint32_t value;	      /* the FSN, changeback code, congestion level, or user and cause */
	enum heading heading;
	uint8_t slc;
	bool test;
	struct bytes further; /* the destinations after the first, which only Japan has */
};

/* A heading that is not listed above parses, with no fields. */
bool mtp3_management_parse(struct mtp3_management *management, const struct msu *msu);

/* Steps to the next destination that the message names. False if there is none. */
bool mtp3_management_next(struct mtp3_management *management);

/* Japan has no restart, inhibiting, restricted routes or UPU. */
bool mtp3_japan_has(enum heading heading);

/* Writes the user part, and sets all of `msu` but its point codes and domain, which it reads. */
void mtp3_management_put(struct writer *out, struct msu *msu,
			 const struct mtp3_management *management);
