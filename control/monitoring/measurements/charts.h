/* The traffic of the last hour, day or week, in steps. */
#pragma once

#include "control/monitoring/measurements/periods.h"

enum span {
	SPAN_HOUR,
	SPAN_DAY,
	SPAN_WEEK,
};

extern const char *const span_names[];

/* The records that chart_of() needs. */
json_t *chart_records(struct periods *periods, enum span span, time_t now);

/* {"span", "step", "points": [{"start", "seconds", "received", "sent", "outcomes", "linksets"}]} */
json_t *chart_of(const json_t *records, enum span span);
