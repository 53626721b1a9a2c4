/* The options of INP and AINPQ. */
#pragma once

#include "config/model/network/translation.h"
#include "config/model/portability.h"

struct nature_override {
	struct origin origin;
	uint8_t nai;
	enum snai snai;
	bool given; /* by a numbered key */
};

struct called_prefix {
	struct origin origin;
	struct digits prefix;
	bool dltpfx;
};

/* How the called number of a query is conditioned. */
struct query_number_options {
	LIST(struct nature_override) snai;
	struct nature_override numbered_snai[5]; /* vSTP's keys, which are added to the list */
	struct digits nec;
	LIST(struct called_prefix) prefixes;
	bool national_dn;
};

struct inpopts {
	struct origin origin;
	struct answer_options answer;
	enum response inpsprestype;
	struct query_number_options number;
	struct portability_options portability;
};

/* The nature of address of AIN's digits, where an option does not fix it. */
enum {
	AIN_AS_IT_CAME = 0,
	AIN_BY_LENGTH = 2,
};

enum lrn_source {
	LRN_RN,
	LRN_GRN,
	LRN_ASD,
};

struct ainpopts {
	struct origin origin;
	struct digit_format ainprfmt;
	enum {
		AINP_NATIONAL,
		AINP_INTERNATIONAL,
		AINP_FROM_MESSAGE
	} ainprnai;
	uint8_t ainprnp;
	bool answers_own_with_digits;
	struct query_number_options number;
	struct portability_options portability;

	bool ccp;
	enum lrn_source lnpentpref;
	uint8_t lnpsnai; /* an enum isup_nai, or one of the two above; so are the next two */
	uint8_t lnpogdnnai;
	uint8_t lnpoglrnnai;
	uint8_t lnpnatldiglen;
	uint8_t lnpsubdiglen;
};
