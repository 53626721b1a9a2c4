/*
 * The numbers in a MAP Invoke that translation and screening go by. They are read strictly, as the
 * outline is: whatever a receiver might read otherwise than this node does is malformed.
 */
#pragma once

#include "codecs/digits.h"
#include "codecs/tcap/outline.h"

enum map_field {
	MAP_FIELD_IMSI,
	MAP_FIELD_MSISDN,
	MAP_FIELD_VLR,
	MAP_FIELD_SM_RP_OA,
	MAP_FIELD_SM_RP_DA,
	MAP_FIELD_COUNT,
};

/*
 * Sets `digits`, without the nature of address, if it returns TCAP_FOUND. `component` is less than
 * the outline's count. An application context that is not MAP's makes the field absent only if
 * nothing in its place is long enough to be a subscriber's number: the sender chooses the context.
 */
enum tcap_result map_field_find(const struct tcap_outline *outline, unsigned component,
				enum map_field field, struct digits *digits);
