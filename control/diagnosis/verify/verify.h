/* Compares what a captured node sent with what this one would send. */
#pragma once

#include "control/diagnosis/capture/playback.h"

#include <jansson.h>

struct verify_options {
	usec_t window;	    /* within which a message and what was sent for it lie */
	size_t memory;	    /* for the messages that wait for a partner */
	endpoint_list node; /* the captured node's addresses, if they are given */
	/* If set, it is called now and then. */
	void (*progress)(const struct capture_totals *totals);
};

struct verifier;

/* Sets the functions and the context of a playback that has its tables. Run that next. */
struct verifier *verifier_create(struct playback *playback, struct verify_options options);

/* The report that docs/guides/verify.md describes. It frees the verifier. */
json_t *verifier_finish(struct verifier *verifier);
