/* Nothing in a captured message names its domain. The configuration and the content give hints. */
#pragma once

#include "config/model/config.h"
#include "control/diagnosis/capture/capture_reader.h"

/* Of several, the one that the network indicator points to. -1 if there is none. */
int domain_knowing_origin(const struct config *config, const struct captured *captured,
			  bool or_alias);

/* Whether it makes sense as Japanese, and none in `domain`. */
bool captured_is_japanese(const struct config *config, const struct captured *captured,
			  enum domain domain);

struct label_tally {
	uint64_t count;
	size_t frame; /* of the first */
	struct point_code opc;
	struct point_code dpc;
};

/* How well a capture's point codes fit the configuration. Starts as all zeros. */
struct domain_survey {
	uint64_t familiar; /* messages from or to a point code that it knows */
	struct label_tally fitting[DOMAIN_COUNT]; /* of the rest, those that fit another domain */
	struct label_tally strange;		  /* and those that fit, but are unknown */
	uint64_t unreadable;
};

/* For a message from an unknown point code, which is played in `domain`, or in none if that is -1.
 */
void domain_survey_add(struct domain_survey *survey, const struct config *config,
		       const struct captured *captured, int domain);
