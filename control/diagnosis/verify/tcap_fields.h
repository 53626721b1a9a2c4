/* Compares two TCAP messages as trees of BER elements, whatever the forms of their lengths. */
#pragma once

#include "control/diagnosis/verify/differences.h"

struct tcap_rules {
	bool is_map;	/* and not CAP or INAP */
	bool is_answer; /* the nodes have made these, and so have chosen the IDs of their Invokes */
};

/* What is not BER is compared as bytes. */
void compare_tcap(struct differences *differences, struct bytes theirs, struct bytes ours,
		  struct tcap_rules rules);
