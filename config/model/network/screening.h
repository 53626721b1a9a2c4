/* Gateway screening: which messages a linkset may bring in. */
#pragma once

#include "codecs/ss7/point_code.h"
#include "config/model/network/digit_list.h"

enum screen_action {
	SCREEN_ALLOW,
	SCREEN_DISCARD,
	SCREEN_SCCP, /* allow, and offer it to the services even if it is for another node */
};

extern const char *const screen_action_names[];

struct point_code_range {
	struct origin origin;
	struct point_code from;
	struct point_code to;
};

typedef LIST(struct point_code_range) point_code_ranges;

/* A field that is left out matches any message. */
struct screen_rule {
	struct origin origin;
	point_code_ranges opc;
	point_code_ranges dpc;
	LIST(uint8_t) si;
	struct digit_list calling;
	struct digit_list called;
	LIST(uint8_t) called_ssn;
	enum screen_action action;
};

struct screen {
	struct origin origin;
	enum domain domain;
	LIST(const char *) linksets;
	LIST(struct screen_rule) rules;
	enum screen_action otherwise;
};
