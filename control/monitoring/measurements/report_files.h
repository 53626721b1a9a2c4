/* The CSV files of a period that has ended: [KIND-]PERIOD-YYYYMMDD-HHMM.csv. */
#pragma once

#include "config/text/problems.h"

#include <jansson.h>
#include <time.h>

#define REPORT_HEADING "start,seconds,"

bool report_files_write(const char *folder, const json_t *record, struct sentence *why);

/* When the period of the file ends; or 0 if the node gives no file such a name. */
time_t report_file_end(const char *name);
