/* How `sigport db` reaches the database: through the node if it runs, and directly if not. */
#pragma once

#include "control/api/api.h"

struct db_access {
	struct config *config;
	struct database *database; /* once it has been opened directly */
	struct rtdb *rtdb;
};

enum db_intent {
	INTENT_READ,
	INTENT_AUDIT, /* which needs an RTDB to compare with */
	INTENT_WRITE,
};

/* Opens it directly, to read a snapshot beside any node. False, and `refusal`, on failure. */
bool db_open_for_reading(struct db_access *access, struct api_response *refusal);

/* Takes over `body`, which may be NULL. */
struct api_response db_call(struct db_access *access, enum db_intent intent, const char *method,
			    const char *target, json_t *body);

/* The same, with a progress bar on standard error. */
struct api_response db_call_with_progress(struct db_access *access, const char *target,
					  json_t *body);

/* For a change: finds the node, or else opens `database`. False, and `refusal`, on failure. */
bool db_reach(struct db_access *access, struct api_response *refusal);

void db_close(struct db_access *access);
