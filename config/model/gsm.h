/* The options of G-Port and G-Flex. */
#pragma once

#include "codecs/ss7/point_code.h"
#include "config/model/network/digit_list.h"
#include "config/model/portability.h"

/* Where the number that is looked up comes from. */
enum number_source {
	FROM_TCAP,
	FROM_SCCP,
};

/* A set of the first two. */
enum map_layer_routing {
	MLR_NONE,
	MLR_IMSI,
	MLR_MSISDN,
	MLR_ALL,
};

/* How the SRIs of prepaid SCPs are told from others. */
struct gserv {
	struct origin origin;
	LIST(uint8_t) tt;
	enum domain domain;
	LIST(struct point_code) opc;
	struct digit_list gta;
};

struct mgt_conversion {
	struct origin origin;
	struct digits ccnc;
	struct digits mccmnc;
};

/* A calling global title for answers. */
struct own_title {
	struct digits digits; /* none to use the query's called address */
	uint8_t nai;
	uint8_t np;
};

struct gsmopts {
	struct origin origin;
	LIST(struct digits) multcc;
	struct digits defmcc;
	struct digits defmnc;
	uint8_t defmapvr;

	enum number_source sridn;
	enum number_source srismdn;
	bool sri_nack; /* for a number that is not found */
	bool srismgttrtg;
	bool mnpcrp;
	int16_t crptt;
	struct digit_format msrndig;
	uint8_t msrnlen;
	uint8_t msrnnai;
	uint8_t msrnnp;
	uint8_t msisdntrunc;
	bool encodenps;
	bool encdnpsptnone;
	bool encdnpsdnnotfound;
	bool encodecug;
	struct own_title srf;
	bool sriprepaid;
	struct gserv gserv;
	struct portability_options prepaid;
	struct digits serverpfx;
	struct digits gsm2is41;
	struct digits is412gsm;

	LIST(struct mgt_conversion) mgt2imsi;
	enum map_layer_routing gflexmaplayerrtg;
	LIST(uint8_t) maplyrrtgon;
	LIST(uint8_t) maplyrrtgoff;
	bool maplyrrtg_any_title;
	bool gflex_exception_override;
	struct own_title override;

	/* vSTP's keys for single entries of the lists above, which they are added to. */
	struct digits numbered_multcc[10];
	struct mgt_conversion numbered_mgt2imsi[10];
	bool operation_switches[32];

	uint32_t map_layer_operations; /* compiled: bit i for enum hlr_operation i */
};

extern const char *const number_source_names[];
