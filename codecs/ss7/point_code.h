/* Point codes and the seven domains that they live in. */
#pragma once

#include "codecs/bytes.h"

/* The number database stores these values, so a new domain goes last. */
enum domain {
	DOMAIN_ITUI,
	DOMAIN_ITUN,
	DOMAIN_ITUN24,
	DOMAIN_ANSI,
	DOMAIN_ITUI_S,
	DOMAIN_ITUN_S,
	DOMAIN_ITUN16,
	DOMAIN_COUNT,
};

/* By enum domain, and ended by NULL. */
extern const char *const domain_names[];

struct point_code {
	uint32_t value;
	enum domain domain;
};

struct point_code_text {
	char text[12];
};

static inline bool domain_has_24_bits(enum domain domain)
{
	return domain == DOMAIN_ANSI || domain == DOMAIN_ITUN24;
}

static inline unsigned domain_bits(enum domain domain)
{
	static const uint8_t bits[DOMAIN_COUNT] = {
		[DOMAIN_ITUI] = 14,   [DOMAIN_ITUN] = 14,   [DOMAIN_ITUN24] = 24,
		[DOMAIN_ANSI] = 24,   [DOMAIN_ITUI_S] = 14, [DOMAIN_ITUN_S] = 14,
		[DOMAIN_ITUN16] = 16,
	};

	return bits[domain];
}

static inline uint32_t domain_max_point_code(enum domain domain)
{
	return (1U << domain_bits(domain)) - 1;
}

/* Whether `stpopts.npcfmti` says how its point codes are written. */
static inline bool domain_has_national_format(enum domain domain)
{
	return domain == DOMAIN_ITUN || domain == DOMAIN_ITUN_S;
}

/* Whether SCCP addresses and MTP3 labels have the same layout in both. */
static inline bool domains_compatible(enum domain a, enum domain b)
{
	return a == b || (domain_bits(a) == 14 && domain_bits(b) == 14);
}

static inline bool point_code_equal(struct point_code a, struct point_code b)
{
	return a.value == b.value && a.domain == b.domain;
}

/*
 * An ANSI cluster (1-2-*) or network (1-*-*) is a *group*, and can stand where a route has a point
 * code. Its value has this bit, and its number of open bits in place of the member.
 */
#define POINT_CODE_GROUP (1U << 27)
#define CLUSTER_BITS 8
#define NETWORK_BITS 16

/* 0 for the point code of one node. */
static inline unsigned point_code_open_bits(struct point_code pc)
{
	return pc.value & POINT_CODE_GROUP ? pc.value & 0xff : 0;
}

/* The value as it is sent: the open bits of a group are 0. */
static inline uint32_t point_code_base(struct point_code pc)
{
	return pc.value & POINT_CODE_GROUP ? pc.value & 0xffff00 : pc.value;
}

/* The cluster or network that holds `pc`; with no open bits, its first member. */
static inline struct point_code point_code_group(struct point_code pc, unsigned open_bits)
{
	uint32_t base = point_code_base(pc) >> open_bits << open_bits;

	return (struct point_code){ open_bits ? POINT_CODE_GROUP | base | open_bits : base,
				    pc.domain };
}

/* The cluster of a member, or the network of a cluster. */
static inline struct point_code point_code_parent(struct point_code pc)
{
	return point_code_group(pc, point_code_open_bits(pc) + CLUSTER_BITS);
}

/* A key of 28 bits that is never 0. */
static inline uint32_t point_code_key(struct point_code pc)
{
	return (uint32_t)(pc.domain + 1) << 24 | pc.value;
}

static inline struct point_code point_code_of_key(uint32_t key)
{
	return (struct point_code){ key & (POINT_CODE_GROUP | 0xffffff), (key >> 24 & 7) - 1 };
}

/* The network indicator that messages of the domain carry (Q.704 14.2.2). */
uint8_t domain_network_indicator(enum domain domain);

#define POINT_CODE_FIELDS 4

/* The bits in each field of a written point code, highest first, and 0 after the last. */
struct point_code_format {
	_Alignas(uint32_t) uint8_t widths[POINT_CODE_FIELDS];
};

/* Reads a national format as EAGLE has it, such as 3-8-3-0: four widths that add up to 14. */
bool point_code_format_parse(struct point_code_format *format, const char *text);

/*
 * The national format is the process's: that of the first configuration to be read, until
 * another is adopted. A thread that reads a further configuration goes by that one's from then on.
 */
void national_format_read(struct point_code_format format);
void national_format_adopt(struct point_code_format format);

/*
 * Reads a decimal number, or fields: 8-8-8 bits in the 24-bit domains, 7-4-5 in itun16, and 3-8-3
 * in the others unless the national format has several.
 */
bool point_code_parse(struct point_code *pc, enum domain domain, const char *text);

/* Reads an ANSI cluster or network. */
bool point_code_parse_group(struct point_code *pc, const char *text);

/* As operators write it: in the national format for itun and itun_s, in fields elsewhere. */
struct point_code_text point_code_text(struct point_code pc);

/* In the fields that point_code_parse() reads. */
struct point_code_text point_code_fields(struct point_code pc);

/* For what is stored, and must mean the same under any national format. */
struct point_code_text point_code_stored_text(struct point_code pc);
