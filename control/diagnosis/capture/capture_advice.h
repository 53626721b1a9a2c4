/* What an operator should know about a capture that was played, and what to try. */
#pragma once

#include "control/diagnosis/capture/playback.h"

struct capture_advice {
	struct sentence items[4];
	size_t count;
	bool is_failure; /* the results say little about the configuration */
};

void capture_advise(struct capture_advice *advice, const struct playback *playback);
