/* The sentences of a verifier's report, which its text and its page share. */
#pragma once

#include "config/text/problems.h"

#include <jansson.h>

/* "998 of 1000 messages agree (99.80%)". The share is rounded down, so 100% means all. */
struct sentence verify_headline(json_t *report);

/* A count of the capture, or of messages with no partner, that is not 0. */
struct counted {
	long long count;
	const char *meaning;
	json_t *examples; /* or NULL */
};

#define MOST_TALLIES 24

struct tallies {
	unsigned count;
	struct counted items[MOST_TALLIES];
};

struct tallies verify_capture_tallies(json_t *report);
struct tallies verify_unpaired_tallies(json_t *report);

/* "mtp.dpc, sccp.called.ssn" */
struct sentence cause_fields(json_t *cause);
/* "node.yaml:41", or nothing. */
struct sentence cause_line(json_t *cause);
/* "relayed (ported)" */
struct sentence cause_outcome(json_t *cause);
/* "frame 12 of a.pcap: from 200 to 100, ..." */
struct sentence sighting_text(json_t *sighting);
