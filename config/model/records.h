/* Which queries are recorded, and how long their records are kept. */
#pragma once

#include "config/model/network/digit_list.h"
#include "config/model/network/subsystems.h"

struct records_config {
	struct origin origin;
	const char *folder;
	bool enabled; /* compiled: and there is a folder */
	uint32_t sample;
	LIST(enum service_id) services;
	LIST(uint8_t) results;
	struct digit_list numbers;
	uint32_t file_minutes;
	uint32_t file_mb;
	uint32_t keep_hours;
	uint32_t keep_mb;

	/* Compiled: a bit for each that is recorded. */
	uint32_t service_mask;
	uint32_t result_mask;
};

/* In the order of the dataplane's enum outcome. */
extern const char *const record_result_names[];
