/* Starts DPDK's environment with options that suit the configuration and the machine. */
#pragma once

#include "config/model/network/links.h"

struct eal_plan {
	const struct dataplane_config *dataplane;
	/* The caller will poll its one worker itself, on the first CPU that it may use. */
	bool single_thread;
	size_t extra_memory;
	char **options; /* the operator's own; they replace ours of the same purpose, but -a adds */
	int option_count;
};

/* Says in `summary` what was chosen or, on failure, what went wrong. */
bool eal_start(const struct eal_plan *plan, struct sentence *summary);
void eal_stop(void);
