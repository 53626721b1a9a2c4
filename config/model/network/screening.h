/* Gateway screening: which messages a linkset may bring in. */
#pragma once

#include "codecs/ss7/point_code.h"
#include "config/model/network/digit_list.h"
#include "config/model/network/operations.h"

enum screen_action {
	SCREEN_ALLOW,
	SCREEN_DISCARD,
	SCREEN_SCCP,  /* allow, and offer it to the services even if it is for another node */
	SCREEN_LATER, /* no choice of the file's: a rule needs the message that a segment is part of
		       */
};

extern const char *const screen_action_names[];

struct point_code_range {
	struct origin origin;
	struct point_code from;
	struct point_code to;
};

typedef LIST(struct point_code_range) point_code_ranges;

struct operation_entry {
	struct origin origin;
	struct operation_match operation;
};

/* A field that is left out matches any message. */
struct screen_rule {
	struct origin origin;
	point_code_ranges opc;
	point_code_ranges dpc;
	LIST(uint8_t) si;
	struct digit_list calling;
	struct digit_list called;
	LIST(uint8_t) called_ssn;
	LIST(uint8_t) tt;
	LIST(uint8_t) sccp_types;
	LIST(uint8_t) isup_types;
	LIST(struct operation_entry) operations;
	enum screen_action action;
	bool log_only;
};

struct screen {
	struct origin origin;
	enum domain domain;
	LIST(const char *) linksets;
	LIST(struct screen_rule) rules;
	enum screen_action otherwise;
	const char *gtt_name;
	bool log_only;

	/* Compiled. */
	const struct gtt_set *gtt;
	bool has_operations;
	bool reads_tcap;
};
