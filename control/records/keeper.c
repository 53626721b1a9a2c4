#include "control/records/keeper.h"

#include "control/records/line.h"
#include "control/records/writer.h"
#include "control/support/deadline.h"
#include "control/support/log.h"
#include "lookup/memory.h"

#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

#define PIECE_BYTES (1UL << 20)
#define PIECE_SECONDS 1.0
#define TIDY_SECONDS 30.0
#define REST MILLISECONDS(20)
#define STOP_SECONDS 3.0
#define TROUBLE_SECONDS 10.0

struct record_keeper {
	pthread_t thread;
	bool has_thread;
	struct record_ring *rings[MAX_WORKERS];
	unsigned ring_count;
	uint64_t unwritten; /* any thread may read it */

	/* The thread's own. */
	struct record_writer writer;
	struct line_maker maker;
	struct text lines;
	uint64_t line_count;
	uint64_t first_line_at;
	double piece_due;
	double tidy_due;

	/* It is never held while the disk is used. */
	pthread_mutex_t lock;
	struct record_limits limits;
	bool has_new_limits;
	bool stopping;
	uint64_t lost; /* as the control core last saw it */
	double trouble_until;
	struct sentence write_failure;
	struct sentence tidy_failure;
};

static void note(struct record_keeper *keeper, struct sentence *failure, const struct sentence *why)
{
	pthread_mutex_lock(&keeper->lock);
	*failure = *why;
	pthread_mutex_unlock(&keeper->lock);
}

static void write_piece(struct record_keeper *keeper)
{
	struct sentence why = { { 0 } };
	bool written;

	if (!keeper->line_count)
		return;
	written = record_writer_add(&keeper->writer, &keeper->lines, keeper->first_line_at, &why);
	note(keeper, &keeper->write_failure, &why);
	if (!written)
		counter_add(&keeper->unwritten, keeper->line_count);
	keeper->lines.len = keeper->line_count = 0;
}

/* What turns the dataplane's time into the wall clock's. */
static uint64_t clock_offset(void)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return SECONDS(now.tv_sec) + (uint64_t)now.tv_usec - clock_now();
}

static void add_burst(struct record_keeper *keeper, struct bytes burst, uint64_t offset)
{
	const struct query_record *records = (const struct query_record *)burst.data;

	if (!keeper->line_count) {
		keeper->first_line_at = records->time + offset;
		keeper->piece_due = clock_seconds() + PIECE_SECONDS;
	}
	for (size_t i = 0; i < burst.len / sizeof(*records); i++, keeper->line_count++)
		record_add_line(&keeper->maker, &keeper->lines, &records[i],
				records[i].time + offset);
}

/* Each ring has its turn, of one piece at most. True if any has more. */
static bool drain(struct record_keeper *keeper)
{
	uint64_t offset = clock_offset();
	bool has_more = false;

	for (unsigned i = 0; i < keeper->ring_count; i++) {
		struct bytes burst;

		while (keeper->lines.len < PIECE_BYTES &&
		       record_ring_take(keeper->rings[i], &burst))
			add_burst(keeper, burst, offset);
		record_ring_release(keeper->rings[i]);
		if (keeper->lines.len >= PIECE_BYTES) {
			write_piece(keeper);
			has_more = true;
		}
	}
	return has_more;
}

/* True once the keeper is to stop. */
static bool take_orders(struct record_keeper *keeper)
{
	struct record_limits limits;
	bool stopping;
	bool renewed;

	pthread_mutex_lock(&keeper->lock);
	stopping = keeper->stopping;
	renewed = keeper->has_new_limits;
	limits = keeper->limits;
	keeper->has_new_limits = false;
	pthread_mutex_unlock(&keeper->lock);
	if (renewed) {
		write_piece(keeper);
		record_writer_limit(&keeper->writer, &limits);
		keeper->tidy_due = 0;
	}
	return stopping;
}

static void do_what_is_due(struct record_keeper *keeper)
{
	struct sentence why = { { 0 } };
	double now = clock_seconds();

	if (now >= keeper->piece_due)
		write_piece(keeper);
	if (now < keeper->tidy_due)
		return;
	keeper->tidy_due = now + TIDY_SECONDS;
	record_writer_tidy(&keeper->writer, time(NULL), &why);
	note(keeper, &keeper->tidy_failure, &why);
}

static void *keep_records(void *argument)
{
	struct record_keeper *keeper = argument;

	pthread_setname_np(pthread_self(), "records");
	record_writer_init(&keeper->writer);
	for (;;) {
		bool stopping = take_orders(keeper);
		bool has_more = drain(keeper);

		if (stopping && !has_more)
			break;
		do_what_is_due(keeper);
		if (!has_more)
			usleep(REST);
	}
	write_piece(keeper);
	record_writer_free(&keeper->writer);
	return NULL;
}

static struct record_keeper *create(struct dataplane *dataplane)
{
	struct record_keeper *keeper = must_allocate(1, sizeof(*keeper));

	pthread_mutex_init(&keeper->lock, NULL);
	keeper->ring_count = dataplane->worker_count;
	for (unsigned i = 0; i < keeper->ring_count; i++)
		dataplane->workers[i]->recorder.ring = keeper->rings[i] =
			record_ring_create(RECORDER_RING_BYTES);
	return keeper;
}

/* Without the section, the last folder stays for what is still in the rings. */
static void set_limits(struct record_limits *limits, const struct records_config *config)
{
	limits->keep_seconds = config->folder ? 3600L * config->keep_hours : 0;
	if (!config->folder)
		return;
	snprintf(limits->folder, sizeof(limits->folder), "%s", config->folder);
	limits->file_seconds = 60L * config->file_minutes;
	limits->file_bytes = (uint64_t)config->file_mb << 20;
	limits->keep_bytes = (uint64_t)config->keep_mb << 20;
}

void record_keeper_follow(struct record_keeper **place, struct dataplane *dataplane,
			  const struct records_config *config)
{
	struct record_keeper *keeper = *place;

	if (!keeper && !config->folder)
		return;
	if (!keeper)
		keeper = create(dataplane);
	pthread_mutex_lock(&keeper->lock);
	set_limits(&keeper->limits, config);
	keeper->has_new_limits = true;
	if (!keeper->has_thread)
		keeper->has_thread = !pthread_create(&keeper->thread, NULL, keep_records, keeper);
	if (!keeper->has_thread)
		keeper->tidy_failure =
			(struct sentence){ "no thread can be started; try a reload" };
	pthread_mutex_unlock(&keeper->lock);
	*place = keeper;
}

void record_keeper_poll(struct record_keeper *keeper, struct dataplane *dataplane)
{
	uint64_t lost;

	if (!keeper)
		return;
	lost = __atomic_load_n(&keeper->unwritten, __ATOMIC_RELAXED);
	__atomic_store_n(&dataplane->records_unwritten, lost, __ATOMIC_RELAXED);
	for (unsigned i = 0; i < keeper->ring_count; i++)
		counters_add_array(&lost,
				   &dataplane->workers[i]
					    ->reporter.counters.measurements[MEASURE_RECORDS_LOST],
				   1);
	pthread_mutex_lock(&keeper->lock);
	if (lost != keeper->lost)
		keeper->trouble_until = clock_seconds() + TROUBLE_SECONDS;
	keeper->lost = lost;
	pthread_mutex_unlock(&keeper->lock);
}

bool record_keeper_has_trouble(struct record_keeper *keeper, struct sentence *why)
{
	if (!keeper)
		return false;
	pthread_mutex_lock(&keeper->lock);
	if (clock_seconds() >= keeper->trouble_until)
		*why = keeper->tidy_failure;
	else if (keeper->write_failure.text[0])
		*why = keeper->write_failure;
	else
		*why = (struct sentence){
			"records were lost, as they came faster than they were written"
		};
	pthread_mutex_unlock(&keeper->lock);
	return why->text[0];
}

void record_keeper_stop(struct record_keeper *keeper)
{
	struct timespec deadline = deadline_in(STOP_SECONDS);

	if (!keeper)
		return;
	pthread_mutex_lock(&keeper->lock);
	keeper->stopping = true;
	pthread_mutex_unlock(&keeper->lock);
	if (keeper->has_thread &&
	    pthread_clockjoin_np(keeper->thread, NULL, CLOCK_MONOTONIC, &deadline) != 0) {
		log_line("the last query records are not written, since the disk does not answer");
		return;
	}
	for (unsigned i = 0; i < keeper->ring_count; i++)
		free(keeper->rings[i]);
	free(keeper->lines.data);
	free(keeper);
}
