/* The configuration of M2PA and MTP3 on a linkset. */
#pragma once

#include "config/yaml/option.h"

struct m2pa_config {
	struct origin origin;
	uint32_t t1_ms;
	uint32_t t2_ms;
	uint32_t t4n_ms;
	uint32_t t4e_ms;
	uint32_t t6_ms;
	uint32_t t7_ms;
	uint32_t link_test_ms;
	uint32_t restart_ms;
	uint32_t t21_ms;
};

/* What becomes of a message whose network indicator is not its linkset's. */
enum foreign_indicator {
	FOREIGN_CORRECT,
	FOREIGN_DISCARD,
	FOREIGN_PASS,
};

enum random_sls {
	RANDOM_SLS_OFF,
	RANDOM_SLS_CLASS0,
};

/* A reload changes these without disturbing the links. */
struct mtp_config {
	struct origin origin;
	int16_t network_indicator;
	enum foreign_indicator foreign_indicator;
	enum random_sls randsls;
	uint32_t max_rate_in;
	uint32_t max_rate_out;
	bool management_as_data;
	bool route_audit;
};
