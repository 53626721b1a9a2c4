/* The options and screening lists of IDP Relay. */
#pragma once

#include "codecs/ss7/point_code.h"
#include "codecs/tcap/party_number.h"
#include "config/model/network/digit_list.h"
#include "config/model/npp.h"
#include "config/model/portability.h"

/* What steers the service actions on one of the two numbers. */
struct idp_party_options {
	struct portability_options portability;
	enum fnai snai;
	struct answer_options answer;
	enum response responses[FINDING_COUNT]; /* of INPRTG */
};

struct nature_pair {
	struct origin origin;
	uint8_t nai;
	uint8_t ton;
};

struct ttropts {
	struct origin origin;
	struct idp_party_options called;
	struct idp_party_options calling;
	struct answer_options blacklist;
	enum cgpa_check cgpaccck;
	bool cgpnskrtg;
	struct digits delimiters[3];
	LIST(struct nature_pair) nai2ton;
	LIST(struct nature_pair) ton2nai;
	uint8_t map; /* with the next two, one more pair: 0 for nai2ton, 1 for ton2nai */
	uint8_t nai;
	uint8_t ton;

	struct nature_map natures;
};

struct skbcsm_entry {
	struct origin origin;
	struct integer_range service_key;
	int16_t bcsm;
	int8_t ppt;
	enum npp_service_id npp_service;
	struct digits scpgta;
};

#define BCSM_ANY 256

struct point_code_pair {
	struct origin origin;
	enum domain domain;
	struct point_code opc;
	struct point_code dpc;
};

struct delete_prefix {
	struct digit_entry entry;
	enum fnai fnai;
};

struct idpr_lists {
	struct origin origin;
	struct digit_list gt;
	struct digit_list ccnc;
	LIST(struct skbcsm_entry) skbcsm;
	LIST(struct point_code_pair) opcdpc;
	LIST(struct delete_prefix) delpfx;

	struct digit_matcher skbcsm_matcher;
	struct digit_matcher opcdpc_matcher;
	struct digit_matcher delpfx_matcher;
	bool routes_by_service_key; /* some SKBCSM entry has a prepaid type */
};

/* An event type or teleservice (or BCSM_ANY) and a service key, as digits to match a list on. */
static inline struct digits service_key_digits(unsigned kind, uint32_t service_key)
{
	return (struct digits){ ((nibbles_t)kind << 32 | service_key) << 84, 11 };
}

/* Likewise. An entry for any OPC has only the digits of its DPC. */
static inline struct digits point_code_pair_digits(struct point_code dpc, uint32_t opc)
{
	return (struct digits){ ((nibbles_t)point_code_key(dpc) << 24 | opc) << 72, 14 };
}

#define DPC_DIGITS 8
