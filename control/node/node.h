/* The running node, as the control core sees it. */
#pragma once

#include "control/access/access.h"
#include "control/access/audit_log.h"
#include "control/monitoring/alarms.h"
#include "control/monitoring/capturing.h"
#include "control/monitoring/event_log.h"
#include "control/monitoring/measurements/measurements.h"
#include "control/monitoring/ports.h"
#include "control/monitoring/recent.h"
#include "control/monitoring/tracing.h"
#include "control/numbers/provisioning/database.h"
#include "control/records/keeper.h"
#include "control/settings/versions.h"
#include "dataplane/worker/dataplane.h"
#include "lookup/budget.h"

struct node {
	const char *path;
	struct tables *first;  /* the ports and the management keep to its configuration */
	struct tables *linked; /* and the links to this one's */
	struct dataplane *dataplane;
	struct database *database; /* NULL if there is no store */
	struct port_watch *ports;  /* NULL if there are none */
	struct access_control *access;
	struct audit_log *audit_log;
	struct record_keeper *records; /* NULL until a configuration has `records` */
	time_t started;
	uint64_t level_at_start;

	/* The loop's, which feeds the watchdog whoever has the lock. */
	struct pulse {
		uint64_t polls[MAX_WORKERS];
		double taken_at;
		bool has_stopped; /* any thread may read these two */
		bool short_of_memory;
	} pulse;

	pthread_mutex_t changing; /* held all through a reload, and through an edit of the file */
	struct version in_force;  /* with that; its record has no number if it could not be kept */

	/* Whoever holds this is the control core to the workers, and may use all below. */
	pthread_mutex_t lock;
	struct tables *tables;
	struct reloads {
		uint64_t done;
		uint64_t refused;
		bool last_refused;
		uint64_t file_times; /* a sum over the files that are in use */
		/* These are written with both locks held, so either will do to read them. */
		int64_t version;
		int64_t falls_back_to; /* unless the change is confirmed; or 0 */
		time_t confirm_by;
		struct sentence not_kept; /* why the history lacks this version, or empty */
	} reloads;
	bool stopping;
	struct event_log log;
	struct alarms alarms;
	double alarms_due;
	struct measurements measurements;
	double ledgers_due;
	uint64_t reloads_at_save;
	struct recent_messages recent;
	struct tracing tracing;
	struct capturing capturing;
	struct worker_watch {
		struct vitals last; /* at `watched_at` */
		double load;
		bool stalled;
	} workers[MAX_WORKERS];
	double watched_at;
};

#define NODE_INITIALISER                                                                           \
	{                                                                                          \
		.changing = PTHREAD_MUTEX_INITIALIZER, .lock = PTHREAD_MUTEX_INITIALIZER           \
	}

/* Fills the RTDB from the store, if there is one. False after a log line. */
bool node_open_database(struct node *node);

/* Opens the ports and launches the workers. The EAL must be running. False after a log line. */
bool node_start(struct node *node);

/* The control core's round: call it every few milliseconds. */
void node_poll(struct node *node);

/* With the lock held: takes all that the workers have posted. */
void node_drain(struct node *node);

/* With the lock held: describe_counters() and describe_origins() of all workers. */
json_t *node_counters(const struct node *node);

/* With the lock held: brings the periods of the measurements up to this moment. */
void node_measure(struct node *node);

/* Whether every worker is polling. It needs no lock. */
bool node_is_healthy(const struct node *node);

/* Takes the lock, and makes this thread a reader of the RTDB beside the workers. */
void node_enter(struct node *node);
void node_leave(struct node *node);

/* For a reload or a request. */
struct budget node_budget(const struct node *node, bool on_database);

/* Frees tables unless the node still refers to them. */
void node_release(struct node *node, struct tables *tables);

/* Delivers what has been acknowledged, closes the associations and waits for the workers. */
void node_stop(struct node *node);

/* Frees the dataplane and the tables, however far the start has got. */
void node_free(struct node *node);
