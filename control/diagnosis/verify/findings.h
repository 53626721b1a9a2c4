/* Judges what has been paired, counts it, and groups what differs by cause. */
#pragma once

#include "control/diagnosis/verify/pairing.h"

#include <jansson.h>

/* Past so many causes, new ones are grouped without their lines; past twice as many, only counted.
 */
#define MOST_CAUSES 500

struct findings;

struct findings *findings_create(struct tables tables);

/* The two functions of a pairing whose context is the findings. */
void findings_add_settled(void *context, const struct settlement *settlement);
void findings_add_left_over(void *context, const struct sighting *theirs, enum excuse excuse);

/* The report that docs/guides/verify.md describes, less what is known of the capture. It frees the
 * findings. */
json_t *findings_finish(struct findings *findings);
