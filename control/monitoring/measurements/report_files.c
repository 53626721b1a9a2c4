#include "control/monitoring/measurements/report_files.h"

#include "control/monitoring/measurements/accounting.h"
#include "control/monitoring/measurements/periods.h"
#include "control/monitoring/measurements/registers.h"
#include "control/support/files.h"
#include "control/support/json.h"

#include <stdlib.h>

#define STAMP "%Y%m%d-%H%M.csv"
#define STAMP_SIZE sizeof("20000101-0000.csv")

enum report {
	REPORT_REGISTERS,
	REPORT_ORIGINS,
	REPORT_FLOWS,
	REPORT_TRANSLATIONS,
	REPORT_COUNT,
};

static const char *const prefixes[] = { "", "origins-", "accounting-", "translations-" };

static bool is_written(enum report report, enum period period)
{
	return period != PERIOD_MINUTE && (period != PERIOD_FIVE_MINUTES || report >= REPORT_FLOWS);
}

static struct sentence name_of(enum report report, enum period period, time_t start)
{
	struct sentence name = { { 0 } };
	char stamp[STAMP_SIZE] = "";
	struct tm utc;

	if (gmtime_r(&start, &utc) && strftime(stamp, sizeof(stamp), STAMP, &utc))
		sentence_add(&name, "%s%s-%s", prefixes[report], period_names[period], stamp);
	return name;
}

/* False if there is to be no file. That of the accounting is there even when it has no rows. */
static bool print_report(FILE *out, enum report report, const json_t *record)
{
	enum breakdown by = report == REPORT_FLOWS ? BY_FLOW : BY_TRANSLATION;
	json_t *rows = json_array();
	bool wanted;

	if (report >= REPORT_FLOWS) {
		accounting_add_rows(rows, record, by);
		accounting_print_csv(out, rows, by);
	} else {
		registers_add_rows(rows, record, report == REPORT_ORIGINS);
		registers_print_csv(out, rows, report == REPORT_ORIGINS);
	}
	wanted = json_array_size(rows) || report == REPORT_FLOWS;
	json_decref(rows);
	return wanted;
}

static bool write_report(const char *folder, enum report report, const json_t *record,
			 struct sentence *why)
{
	struct sentence path = { { 0 } };
	struct text text = { 0 };
	FILE *out = text_open(&text);
	bool wanted = print_report(out, report, record);
	bool done;

	fclose(out);
	sentence_add(&path, "%s/%s", folder,
		     name_of(report, record_period(record), member_number(record, "start")).text);
	done = !wanted || file_replace(path.text, text.data, why);
	free(text.data);
	return done;
}

bool report_files_write(const char *folder, const json_t *record, struct sentence *why)
{
	for (enum report report = 0; report < REPORT_COUNT; report++)
		if (is_written(report, record_period(record)) &&
		    !write_report(folder, report, record, why))
			return false;
	return true;
}

time_t report_file_end(const char *name)
{
	size_t len = strlen(name);
	struct tm utc = { 0 };
	time_t start;

	if (len < STAMP_SIZE || !strptime(name + len + 1 - STAMP_SIZE, STAMP, &utc))
		return 0;
	start = timegm(&utc);
	for (enum report report = 0; report < REPORT_COUNT; report++)
		for (enum period period = 0; period < PERIOD_COUNT; period++)
			if (is_written(report, period) && start % period_seconds[period] == 0 &&
			    strcmp(name, name_of(report, period, start).text) == 0)
				return start + period_seconds[period];
	return 0;
}
