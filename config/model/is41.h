/* The options of A-Port, and the options and lists of Info Analyzed Relay. */
#pragma once

#include "config/model/gsm.h"
#include "config/model/network/translation.h"

/* One bit of an answer's address. */
enum address_bit {
	BIT_AS_IT_CAME,
	BIT_CLEAR,
	BIT_SET,
};

struct address_options {
	enum address_bit ri; /* set for routing on SSN */
	enum address_bit pcp;
	int16_t tt;
	int16_t np;
	int16_t nai;
};

enum min_format {
	MIN_WITH_HOME_RN,
	MIN_WITHOUT_HOME_RN,
	MIN_TEN_WITHOUT_HOME_RN,
	MIN_TEN_WITH_HOME_RN,
	MIN_TEN_ZEROS,
};

enum locreq_parameter {
	LOCREQ_DIGITS,
	LOCREQ_ROUTING_DIGITS,
	LOCREQ_TERMINATION_LIST,
};

struct is41opts {
	struct origin origin;
	enum number_source locreqdn;
	enum snai tcapsnai;
	enum snai mtplocreqnai;
	uint8_t mtplocreqlen;
	struct digits iec;
	struct digits nec;
	bool mnpcrp;
	bool locreqrmhrn;
	bool locreqrspnd;
	bool smsreqbypass;
	struct portability_options portability;

	enum locreq_parameter rspparm;
	struct digit_format rspdig;
	uint8_t rspdigtype;
	int16_t rspnon;
	int8_t rspnp;
	enum min_format rspmin;
	int16_t esnmfg;
	uint32_t esnsn;
	uint16_t mscmktid;
	uint8_t mscswitch;
	struct address_options called;
	struct address_options calling;

	bool in_use; /* compiled: messages with no global title are served too */
	bool changes_addresses;
};

struct tatropts {
	struct origin origin;
	struct portability_options called;
	struct portability_options calling;
	enum cgpa_check cgpaccck;
};

struct iar_lists {
	struct origin origin;
	struct digit_list gt;
	struct digit_list ccnc;
	LIST(uint8_t) trig;
};
