/* The prepaid servers, and the lists of IDP screening. */
#pragma once

#include "config/model/network/digit_list.h"
#include "config/model/network/target.h"

#define PREPAID_TYPES 32

struct prepaid_server {
	struct origin origin;
	LIST(uint8_t) ppt;
	struct target target;
};

struct ppsopts {
	struct origin origin;
	LIST(struct prepaid_server) servers;
	struct digit_list gta;

	const struct prepaid_server *by_type[1 + PREPAID_TYPES]; /* the first is always NULL */
};

struct skts_entry {
	struct origin origin;
	struct integer_range service_key;
	uint8_t teleservice;
};

struct idps_lists {
	struct origin origin;
	struct digit_list insl;
	LIST(struct skts_entry) skts;

	struct digit_matcher skts_matcher;
};
