/* The fields in which a message of the captured node and one of sigport's differ. */
#pragma once

#include "codecs/bytes.h"
#include "config/text/problems.h"

#include <jansson.h>

#define MOST_DIFFERENCES 8

/* Wherever there are two of a thing, they are in this order. */
enum {
	THEIRS,
	OURS,
	SIDES
};

struct differences {
	unsigned count;	    /* those past MOST_DIFFERENCES are only counted */
	uint64_t names;	    /* a hash of them */
	bool in_user_data;  /* one is in TCAP, and so the work of a service */
	const char *prefix; /* of each name */
	json_t *described;  /* NULL, or an array that gets {"field", "captured", "sigport"} */
};

/* True if the caller is to describe the two values, with differences_describe(). */
bool differences_add(struct differences *differences, const char *field);
void differences_describe(struct differences *differences, const char *theirs, const char *ours);

/* Each adds a difference if there is one. A negative number is a field that is absent. */
void differ_in_number(struct differences *differences, const char *field, int theirs, int ours);
void differ_in_text(struct differences *differences, const char *field, const char *theirs,
		    const char *ours);
void differ_in_bytes(struct differences *differences, const char *field, struct bytes theirs,
		     struct bytes ours);

/* In hexadecimal. Of many, only some from where they part from `other`. */
struct sentence describe_bytes(struct bytes bytes, struct bytes other);

#define ABSENT_TEXT "absent"
