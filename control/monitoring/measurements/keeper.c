#include "control/monitoring/measurements/keeper.h"

#include "control/monitoring/measurements/archive.h"
#include "control/monitoring/measurements/report_files.h"
#include "control/support/deadline.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "control/support/log.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define HUNG_SECONDS 10
#define STOP_SECONDS 10

struct keeper {
	pthread_t thread;
	bool has_thread;

	/* The thread's. */
	struct archive archive;
	json_t *reported; /* the serials of the periods whose files are written, by their names */
	struct retention applied;

	pthread_mutex_t lock; /* for all below */
	pthread_cond_t changed;
	struct keeping next;
	bool stopping;
	bool has_stopped;
	double busy_since; /* with one step of the writing; or 0 */
	struct sentence failure;
};

static void note_progress(struct keeper *keeper)
{
	pthread_mutex_lock(&keeper->lock);
	keeper->busy_since = clock_seconds();
	pthread_mutex_unlock(&keeper->lock);
}

static bool is_reported(const struct keeper *keeper, const json_t *record)
{
	struct sentence name = record_name(record);
	json_int_t serial = member_number(record, "serial");

	/* A period gets its file in the archive only after its reports. */
	return member_number(keeper->reported, name.text) == serial ||
	       member_number(keeper->archive.versions, name.text) / 2 == serial;
}

static void write_reports(struct keeper *keeper, const struct keeping *keeping,
			  struct sentence *why)
{
	const char *folder = keeping->folder.text;
	bool works = !folder[0] || folder_make(folder, why);
	struct sentence refusal = { { 0 } };
	json_t *reported = json_object();

	JSON_EACH(record, keeping->records) {
		bool done = is_reported(keeper, record);

		if (!done && !member_is_true(record, "running")) {
			note_progress(keeper);
			done = !folder[0] || record_period(record) == PERIOD_MINUTE;
			if (!done) {
				keeper->applied = (struct retention){ 0 };
				done = works = works && report_files_write(folder, record, why);
			}
		}
		if (done)
			set_number(reported, record_name(record).text,
				   member_number(record, "serial"));
	}
	json_decref(keeper->reported);
	keeper->reported = reported;
	/* Even after a failure, since it may make the room that was lacking. */
	if (folder[0] &&
	    memcmp(&keeper->applied, &keeping->retention, sizeof(keeper->applied)) != 0 &&
	    retention_apply(folder, keeping->retention, keeping->now, works ? why : &refusal))
		keeper->applied = keeping->retention;
}

static void archive_reported(struct keeper *keeper, const json_t *records, struct sentence *why)
{
	JSON_EACH(record, records) {
		if (archive_has(&keeper->archive, record) || !is_reported(keeper, record))
			continue;
		note_progress(keeper);
		if (!archive_add(&keeper->archive, record, why))
			return;
	}
}

/* The last writing fills both copies, so that damage to one loses nothing. */
static struct sentence write_all(struct keeper *keeper, const struct keeping *keeping)
{
	struct sentence of_archive = { { 0 } };
	struct sentence of_reports = { { 0 } };
	bool saved = archive_save_rest(&keeper->archive, keeping->records, &of_archive);

	if (saved && keeping->is_last)
		saved = archive_save_rest(&keeper->archive, keeping->records, &of_archive);
	write_reports(keeper, keeping, &of_reports);
	if (saved)
		archive_reported(keeper, keeping->records, &of_archive);
	archive_keep_only(&keeper->archive, keeping->records);
	return of_archive.text[0] ? of_archive : of_reports;
}

static void *keeper_main(void *argument)
{
	struct keeper *keeper = argument;

	pthread_mutex_lock(&keeper->lock);
	while (keeper->next.records || !keeper->stopping) {
		struct keeping keeping = keeper->next;
		struct sentence failure;

		if (!keeping.records) {
			pthread_cond_wait(&keeper->changed, &keeper->lock);
			continue;
		}
		keeper->next.records = NULL;
		keeper->busy_since = clock_seconds();
		pthread_mutex_unlock(&keeper->lock);
		failure = write_all(keeper, &keeping);
		json_decref(keeping.records);
		pthread_mutex_lock(&keeper->lock);
		keeper->failure = failure;
		keeper->busy_since = 0;
	}
	keeper->has_stopped = true;
	pthread_cond_broadcast(&keeper->changed);
	pthread_mutex_unlock(&keeper->lock);
	return NULL;
}

struct keeper *keeper_start(const char *parent, struct periods *periods)
{
	struct keeper *keeper = must_allocate(1, sizeof(*keeper));
	json_t *records = archive_open(&keeper->archive, parent);

	JSON_EACH(record, records)
		periods_restore(periods, record);
	json_decref(records);
	pthread_mutex_init(&keeper->lock, NULL);
	pthread_cond_init(&keeper->changed, NULL);
	keeper->has_thread = pthread_create(&keeper->thread, NULL, keeper_main, keeper) == 0;
	if (!keeper->has_thread)
		sentence_add(&keeper->failure, "the thread that writes them cannot be started");
	return keeper;
}

void keeper_give(struct keeper *keeper, const struct keeping *keeping)
{
	pthread_mutex_lock(&keeper->lock);
	json_decref(keeper->next.records);
	keeper->next = *keeping;
	pthread_cond_broadcast(&keeper->changed);
	pthread_mutex_unlock(&keeper->lock);
}

bool keeper_has_failed(struct keeper *keeper, struct sentence *why)
{
	pthread_mutex_lock(&keeper->lock);
	if (keeper->busy_since > 0 && clock_seconds() > keeper->busy_since + HUNG_SECONDS)
		sentence_add(why, "the disk has not answered for %d seconds", HUNG_SECONDS);
	else
		sentence_add(why, "%s", keeper->failure.text);
	pthread_mutex_unlock(&keeper->lock);
	make_printable(why->text);
	return why->text[0];
}

void keeper_stop(struct keeper *keeper)
{
	struct timespec deadline = deadline_in(STOP_SECONDS);
	bool hangs;

	pthread_mutex_lock(&keeper->lock);
	keeper->stopping = true;
	pthread_cond_broadcast(&keeper->changed);
	while ((hangs = keeper->has_thread && !keeper->has_stopped) &&
	       wait_until(&keeper->changed, &keeper->lock, &deadline))
		continue;
	pthread_mutex_unlock(&keeper->lock);
	if (hangs) {
		log_line("measurements: the last ones may be lost, since the disk does not answer");
		pthread_detach(keeper->thread);
		return;
	}
	if (keeper->has_thread)
		pthread_join(keeper->thread, NULL);
	if (keeper->failure.text[0])
		log_line("measurements: %s", keeper->failure.text);
	archive_close(&keeper->archive);
	json_decref(keeper->next.records);
	json_decref(keeper->reported);
	free(keeper);
}
