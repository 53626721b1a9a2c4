/*
 * The thread that takes query records from the workers' rings and writes them. Nobody waits for it,
 * so a disk that is slow, full or hung costs only records, and those are counted.
 */
#pragma once

#include "dataplane/worker/dataplane.h"

struct record_keeper;

/*
 * Call it before a configuration comes into force. The first that has `records` makes the keeper,
 * and the workers' rings.
 */
void record_keeper_follow(struct record_keeper **place, struct dataplane *dataplane,
			  const struct records_config *config);

/* For the control core's round. Brings the dataplane's count of losses up to date. */
void record_keeper_poll(struct record_keeper *keeper, struct dataplane *dataplane);

/* Whether records have been lost lately, or old ones cannot be deleted. */
bool record_keeper_has_trouble(struct record_keeper *keeper, struct sentence *why);

/* After the workers have stopped. Writes what is left, unless the disk takes too long. */
void record_keeper_stop(struct record_keeper *keeper);
