/* The names that the standards give to the elements of TCAP, and of the services' operations. */
#pragma once

#include "codecs/ber.h"

enum value_form {
	AS_OCTETS,
	AS_INTEGER,
	AS_ISUP_NUMBER,
	AS_BCD_NUMBER,
	AS_ANSI41_NUMBER,
	AS_TBCD,
	AS_TPDU,   /* only its destination may be shown */
	AS_SECRET, /* it is what a subscriber wrote */
	AS_INVOKE_ID,
};

/* A list of these ends with a tag of 0. */
struct element_name {
	uint32_t tag;
	const char *name; /* NULL if it adds nothing to a path */
	enum value_form form;
	const struct element_name *inner;
};

extern const struct element_name tcap_messages[];

/*
 * The name of an element that is the `nth` with its tag, from 0, among `siblings`. `names` is their
 * list, or NULL. MAP and CAP use the same opcodes, so the caller must tell which it is. NULL if the
 * element is not known.
 */
const struct element_name *element_name_of(const struct element_name *names, struct bytes siblings,
					   uint32_t tag, unsigned nth, bool is_map);
