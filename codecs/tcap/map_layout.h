/* Where the argument of each MAP operation has the fields of map_field.h (TS 29.002 17.7). */
#pragma once

#include "codecs/tcap/map_field.h"

#define MAP_OPCODE_COUNT 90
#define MAP_MAX_PLACES 3
#define ANY_POSITION UINT8_MAX

/* The versions of an operation differ in the argument's tag, and a receiver may take any of them.
 */
enum argument_form {
	FORM_SEQUENCE,
	FORM_TAGGED, /* [3] SEQUENCE */
	FORM_STRING, /* the argument is the field itself */
	FORM_COUNT,
};

struct map_place {
	uint8_t tag;   /* 0 ends the list */
	uint8_t first; /* it is one of the elements from `first` to `last`, counted from 0 */
	uint8_t last;
	uint8_t within; /* the tag of the element that holds it, or 0 for the argument */
};

enum layout_trait {
	HAS_IDENTITY = 1,	/* it begins with an IMSI, or a sequence of an IMSI and an LMSI */
	HAS_SM_ADDRESSES = 2,	/* it begins with SM-RP-DA, SM-RP-OA and SM-RP-UI */
	IMSI_IN_DIALOGUE = 4,	/* the destination reference may be the IMSI */
	MSISDN_IN_DIALOGUE = 8, /* or the MSISDN */
	HAS_NO_FIELDS = 16,	/* unlike the operation's other form */
};

struct map_layout {
	struct map_place places[MAP_FIELD_COUNT][MAP_MAX_PLACES];
	uint8_t strings; /* how many untagged octet strings it can have, if a field is one of them
			  */
	uint8_t traits;
};

extern const struct map_layout map_layouts[MAP_OPCODE_COUNT][FORM_COUNT];
