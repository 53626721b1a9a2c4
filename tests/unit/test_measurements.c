#include "control/monitoring/measurements/accounting.h"
#include "control/monitoring/measurements/books.h"
#include "control/monitoring/measurements/charts.h"
#include "control/monitoring/measurements/measurements.h"
#include "control/monitoring/measurements/registers.h"
#include "control/monitoring/measurements/retention.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "lookup/memory.h"
#include "tests/unit/support.h"

#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

#define NEW_YEAR 946684800L /* 2000-01-01T00:00:00Z */
#define MINUTE 60L
#define DAY 86400L

static char folder[] = "/tmp/sigport-measurements-XXXXXX";
static struct measurements_config config = { .folder = folder, .rows = 4096 };
static struct measurements measurements;
static struct instant now;
static int received; /* since the start */

static void make_folder(void)
{
	cr_assert(mkdtemp(folder));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	(void)status, (void)kind, (void)place;
	return remove(path);
}

static void remove_folder(void)
{
	nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

TestSuite(measurements, .init = make_folder, .fini = remove_folder);

static struct sentence path_of(const char *name)
{
	struct sentence path = { { 0 } };

	sentence_add(&path, "%s/%s", folder, name);
	return path;
}

static bool file_holds(const char *name, const char *part)
{
	struct sentence why = { { 0 } };
	char *text = file_read(path_of(name).text, 8 << 20, &why);
	bool holds = text && strstr(text, part);

	free(text);
	return holds;
}

static void start_at(long minutes)
{
	now = (struct instant){ NEW_YEAR + minutes * MINUTE, 1000 };
	received = 0;
	measurements_start(&measurements, folder, &config, now);
}

static void stop(void)
{
	measurements_save(&measurements, &config, true);
	measurements_free(&measurements);
}

/* With ten messages in each minute. */
static void run_for(int minutes)
{
	while (minutes--) {
		now.calendar += MINUTE;
		now.steady += MINUTE;
		received += 10;
		cr_assert(measurements_due(&measurements, now));
		measurements_book(&measurements, now,
				  json_pack("{s{si} s{si} s{s{si}}}", "measurements", "GPSRACK",
					    received, "outcomes", "replied", received, "origins",
					    "itun 200", "GPSRACK", received / 2));
	}
}

static void assert_rows(enum period period, bool by_origin, const char *expected)
{
	json_t *records = periods_between(&measurements.periods, period, 0, INT64_MAX);
	struct sentence text = { { 0 } };
	json_t *rows = json_array();

	JSON_EACH(record, records)
		registers_add_rows(rows, record, by_origin);
	JSON_EACH(row, rows)
		sentence_add(&text, "%.5s %lld %lld; ", member_text(row, "start") + 11,
			     member_number(row, "seconds") / 60, member_number(row, "GPSRACK"));
	cr_assert_str_eq(text.text, expected);
	json_decref(records);
	json_decref(rows);
}

Test(measurements, counts_in_periods_of_each_length)
{
	start_at(-40);
	run_for(60);
	assert_rows(PERIOD_QUARTER, false,
		    "23:15 10 100; 23:30 15 150; 23:45 15 150; 00:00 15 150; 00:15 5 50; ");
	assert_rows(PERIOD_HALF_HOUR, false, "23:00 10 100; 23:30 30 300; 00:00 20 200; ");
	assert_rows(PERIOD_HOUR, true, "23:00 40 200; 00:00 20 100; ");
	assert_rows(PERIOD_DAY, false, "00:00 40 400; 00:00 20 200; ");
	stop();
}

Test(measurements, writes_a_file_as_each_period_ends)
{
	static const char *const files[][2] = {
		{ "15m-19991231-2315", "600,100," },   { "15m-19991231-2330", "900,150," },
		{ "15m-19991231-2345", "900,150," },   { "15m-20000101-0000", "900,150," },
		{ "30m-19991231-2300", "600,100," },   { "30m-19991231-2330", "1800,300," },
		{ "hour-19991231-2300", "2400,400," }, { "day-19991231-0000", "2400,400," },
	};

	start_at(-40);
	run_for(60);
	stop();
	for (size_t i = 0; i < 2 * ARRAY_SIZE(files); i++) {
		struct sentence name = { { 0 } };

		sentence_add(&name, "%s%s.csv", i % 2 ? "origins-" : "", files[i / 2][0]);
		cr_assert(file_holds(name.text, i % 2 ? ",itun 200," : files[i / 2][1]), "%s",
			  name.text);
	}
	cr_assert_not(file_holds("15m-20000101-0015.csv", ""), "it has not ended");
}

Test(measurements, a_period_goes_on_after_a_restart_or_is_reported_then)
{
	start_at(0);
	run_for(20);
	stop();
	cr_assert_eq(unlink(path_of("15m-20000101-0000.csv").text), 0);
	start_at(22);
	run_for(3);
	stop();
	start_at(50);
	assert_rows(PERIOD_QUARTER, false, "00:00 15 150; 00:15 8 80; 00:45 0 0; ");
	assert_rows(PERIOD_HOUR, false, "00:00 23 230; ");
	stop();
	cr_assert(file_holds("15m-20000101-0015.csv", "480,80,"));
	cr_assert_not(file_holds("15m-20000101-0000.csv", ""),
		      "one that was fetched does not come again");
}

Test(measurements, a_clock_that_steps_loses_nothing_and_counts_nothing_twice)
{
	start_at(0);
	run_for(20);
	now.calendar += 4000 * DAY;
	run_for(2);
	now.calendar -= 4000 * DAY + 20 * MINUTE;
	run_for(14);
	assert_rows(PERIOD_QUARTER, false, "00:00 27 270; 00:15 7 70; 00:15 2 20; ");
	stop();
	cr_assert(file_holds("15m-20000101-0000.csv", "1620,270,"));
}

Test(measurements, charts_have_no_point_for_a_time_that_the_node_was_down)
{
	static const char *const expected[] = {
		"60: 00:18 60 10; 00:19 60 10; 00:20 1 0; 01:15 60 10; 01:16 60 10; 01:17 1 0; ",
		"900: 00:00 900 150; 00:15 300 50; 01:15 120 20; ",
		"3600: 00:00 1200 200; 01:00 120 20; "
	};

	start_at(0);
	run_for(20);
	stop();
	start_at(75);
	run_for(2);
	for (enum span span = SPAN_HOUR; span <= SPAN_WEEK; span++) {
		json_t *records = chart_records(&measurements.periods, span, now.calendar);
		json_t *chart = chart_of(records, span);
		struct sentence text = { { 0 } };

		sentence_add(&text, "%lld: ", member_number(chart, "step"));
		JSON_EACH(point, json_object_get(chart, "points"))
			sentence_add(&text, "%.5s %lld %lld; ", member_text(point, "start") + 11,
				     member_number(point, "seconds"),
				     member_number(json_object_get(point, "outcomes"), "replied"));
		cr_assert_str_eq(text.text, expected[span]);
		json_decref(records);
		json_decref(chart);
	}
	stop();
}

static long long messages_in(json_t *records, size_t index, size_t *row_count)
{
	json_t *rows = json_array();
	long long sum = 0;

	accounting_add_rows(rows, json_array_get(records, index), BY_FLOW);
	JSON_EACH(row, rows)
		sum += member_number(row, "messages_in");
	*row_count = json_array_size(rows);
	json_decref(rows);
	return sum;
}

Test(measurements, a_ledger_that_is_full_keeps_the_totals_of_each_linkset)
{
	struct linkset_config linksets[] = { { .name = "a", .domain = DOMAIN_ANSI },
					     { .name = "b", .domain = DOMAIN_ANSI } };
	struct config node = { .linksets = { .items = linksets, .count = 2 } };
	struct ledger *ledger = must_allocate(1, sizeof(*ledger));
	json_t *books = json_object();
	json_t *other;

	for (uint32_t i = 0; i < 10 * LEDGER_ROWS; i++)
		ledger_count(ledger, i % 2, INBOUND,
			     &(struct msu){ .data.len = 12,
					    .opc = i % (5 * LEDGER_ROWS),
					    .domain = DOMAIN_ANSI,
					    .si = 5 },
			     1);
	accounting_enter(books, ledger, &node, 100000);
	cr_assert_eq(json_object_size(json_object_get(books, BOOK_FLOWS)), LEDGER_ROWS + 2);
	other = json_object_get(json_object_get(books, BOOK_FLOWS), "b\tansi" OTHER_FLOWS);
	cr_assert_eq(member_number(other, "messages_in"), 4L * LEDGER_ROWS);
	cr_assert_eq(member_number(other, "octets_in"), 4L * LEDGER_ROWS * (1 + 7 + 12));
	ledger_clear(ledger);
	for (size_t i = 0; i < ARRAY_SIZE(ledger->slots); i++)
		if (ledger->slots[i].key.where || ledger->slots[i].tallies[INBOUND].messages)
			cr_assert_fail("slot %zu is in use", i);
	json_decref(books);
	free(ledger);
}

Test(measurements, old_periods_keep_their_totals_when_memory_is_short)
{
	json_t *flows = json_object();
	struct periods periods = { 0 };
	size_t row_count;
	json_t *records;
	size_t count;
	char *text;

	for (unsigned i = 0; i < 1000; i++) {
		struct sentence key = { { 0 } };

		sentence_add(&key, "a\titun\t%0500u\t1\t3", i);
		json_object_set_new(flows, key.text, json_pack("{si}", "messages_in", 2));
	}
	text = json_dumps(flows, 0);
	count = SERIES_BYTES / strlen(text) + 3;
	for (size_t i = 0; i < count; i++) {
		json_t *record =
			json_pack("{si sI sI s{ss}}", "length", 300, "start", NEW_YEAR + 300 * i,
				  "serial", i + 1, "books", BOOK_FLOWS, text);

		periods_restore(&periods, record);
		json_decref(record);
	}
	records = periods.series[PERIOD_FIVE_MINUTES].ended;
	cr_assert(json_array_size(records) == count && periods.series->bytes <= SERIES_BYTES);
	cr_assert(messages_in(records, 0, &row_count) == 2000 && row_count == 1);
	cr_assert(messages_in(records, 5, &row_count) == 2000 && row_count == 1000);
	periods_free(&periods);
	json_decref(flows);
	free(text);
}

static struct sentence file_of_day(int day)
{
	struct sentence name = { { 0 } };

	sentence_add(&name, "accounting-day-200001%02d-0000.csv", day);
	return name;
}

static void put_file(const char *name, const char *text, off_t size)
{
	struct sentence why = { { 0 } };

	cr_assert(file_replace(path_of(name).text, text, &why) &&
		  truncate(path_of(name).text, size) == 0);
}

static int oldest_day_after(struct retention retention, long day)
{
	struct sentence why = { { 0 } };
	int oldest = 1;

	cr_assert(retention_apply(folder, retention, NEW_YEAR + (day - 1) * DAY, &why));
	while (oldest < 31 && !file_holds(file_of_day(oldest).text, ""))
		oldest++;
	return oldest;
}

Test(measurements, retention_deletes_the_oldest_of_its_own_files)
{
	static const char *const strangers[] = { "notes.csv",
						 "day-19990101-0000.csv.bak",
						 "my-day-19990101-0000.csv",
						 "day-19990101-0001.csv",
						 "5m-19990101-0000.csv",
						 "day-19991301-0000.csv" };

	for (int day = 1; day <= 20; day++)
		put_file(file_of_day(day).text, "start,seconds,linkset\n", 400 << 10);
	for (size_t i = 0; i < ARRAY_SIZE(strangers); i++)
		put_file(strangers[i], "start,seconds,\n", 4 << 20);
	put_file("day-19990102-0000.csv", "mine", 4);
	cr_assert_eq(symlink("notes.csv", path_of("day-19990103-0000.csv").text), 0);

	cr_assert_eq(oldest_day_after((struct retention){ 0 }, 9999), 1);
	cr_assert_eq(oldest_day_after((struct retention){ .days = 15 }, 21), 6);
	cr_assert_eq(oldest_day_after((struct retention){ .days = 15 }, 9999), 6,
		     "the clock is ahead");
	cr_assert_eq(oldest_day_after((struct retention){ .days = 5 }, 8), 6,
		     "the clock is behind");
	cr_assert_eq(oldest_day_after((struct retention){ .megabytes = 2 }, 21), 16);
	put_file(file_of_day(20).text, "start,seconds,linkset\n", 4 << 20);
	cr_assert_eq(oldest_day_after((struct retention){ .megabytes = 2 }, 21), 20);
	for (size_t i = 0; i < ARRAY_SIZE(strangers); i++)
		cr_assert_eq(access(path_of(strangers[i]).text, F_OK), 0, "%s", strangers[i]);
	cr_assert(file_holds("day-19990102-0000.csv", "mine"));
	cr_assert_eq(access(path_of("day-19990103-0000.csv").text, F_OK), 0);
}
