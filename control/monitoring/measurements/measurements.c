#include "control/monitoring/measurements/measurements.h"

#include "control/monitoring/measurements/accounting.h"
#include "control/monitoring/measurements/books.h"
#include "control/monitoring/measurements/keeper.h"
#include "control/monitoring/measurements/registers.h"

/* It divides a minute, so each period is saved as soon as it has ended. */
#define SAVE_SECONDS 30

void measurements_start(struct measurements *measurements, const char *history,
			const struct measurements_config *config, struct instant now)
{
	*measurements = (struct measurements){ .rows = config->rows,
					       .booked = now,
					       .unbooked = json_object() };
	measurements->keeper = keeper_start(history, &measurements->periods);
	periods_turn(&measurements->periods, now.calendar);
	measurements_save(measurements, config, false);
}

void measurements_free(struct measurements *measurements)
{
	if (measurements->keeper)
		keeper_stop(measurements->keeper);
	periods_free(&measurements->periods);
	json_decref(measurements->baseline);
	json_decref(measurements->unbooked);
}

void measurements_read_ledger(void *context, const struct ledger *ledger,
			      const struct config *config)
{
	struct measurements *measurements = context;

	accounting_enter(measurements->unbooked, ledger, config, measurements->rows);
}

static void add_growth(json_t *books, json_t *totals, const json_t *baseline)
{
	const char *name;
	const char *key;
	json_t *counts;
	json_t *book;

	json_object_foreach(totals, name, book)
		json_object_foreach(book, key, counts)
			book_add(books_open(books, name), key, counts,
				 json_object_get(json_object_get(baseline, name), key));
}

static json_int_t milliseconds_at(struct instant instant)
{
	return (json_int_t)(instant.steady * 1000);
}

void measurements_book(struct measurements *measurements, struct instant now, json_t *counters)
{
	json_t *totals = registers_books(counters);

	add_growth(measurements->unbooked, totals, measurements->baseline);
	periods_add(&measurements->periods,
		    milliseconds_at(now) - milliseconds_at(measurements->booked),
		    measurements->unbooked, measurements->rows);
	periods_turn(&measurements->periods, now.calendar);
	json_object_clear(measurements->unbooked);
	json_decref(measurements->baseline);
	measurements->baseline = totals;
	measurements->booked = now;
}

bool measurements_due(const struct measurements *measurements, struct instant now)
{
	return now.calendar / SAVE_SECONDS != measurements->saved.calendar / SAVE_SECONDS ||
	       now.steady > measurements->saved.steady + SAVE_SECONDS + 1;
}

void measurements_save(struct measurements *measurements, const struct measurements_config *config,
		       bool is_last)
{
	struct keeping keeping = { .records = periods_all(&measurements->periods),
				   .retention = { config->keep_days, config->keep_mb },
				   .now = measurements->booked.calendar,
				   .is_last = is_last };

	sentence_add(&keeping.folder, "%s", config->folder ? config->folder : "");
	keeper_give(measurements->keeper, &keeping);
	measurements->rows = config->rows;
	measurements->saved = measurements->booked;
}

bool measurements_have_failed(const struct measurements *measurements, struct sentence *why)
{
	return keeper_has_failed(measurements->keeper, why);
}
