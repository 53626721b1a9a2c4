/* What the API's handlers share. */
#pragma once

#include "control/api/api.h"

#include <event2/keyvalq_struct.h>

struct reload;

struct api_call {
	struct database *database;
	const struct api_request *request;
	struct named_value keys[2]; /* the fields that the path gives */
	size_t key_count;
	struct evkeyvalq query;
};

typedef struct api_response api_handler(struct api_call *call);

enum need {
	PUBLIC, /* not even a token */
	READS,
	WRITES,		/* to the store as a provisioner, and to all else as an operator */
	WRITES_LOCALLY, /* if its body names a path; else like WRITES */
	ADMINISTERS,
};

/* What a route works on. A command may call for the store or the file when no node runs. */
enum subject {
	NODE,
	STORE,
	YAML,
};

/* A table ends with a route that has no method. */
struct api_route {
	const char *method;
	const char *path; /* {NAME} is one segment, but {path} is all the rest */
	api_handler *handle;
	enum need need;
	enum subject subject;
	const char *parameters; /* of the query, each between spaces */
};

static inline struct api_response api_json(json_t *json)
{
	return (struct api_response){ STATUS_OK, json, .fd = -1 };
}

/* Begins a response that is not JSON. It is whole when the stream has been closed. */
FILE *api_stream(struct api_response *response, const char *content_type);

struct api_response api_refusal(enum db_result result, const struct sentence *why);
struct api_response api_over_budget(void);
struct api_response api_busy(const struct sentence *why);

/* False, and `why`, if the query has a bad value for it. One that is absent is left as it is. */
bool query_boolean(const struct api_call *call, const char *name, bool *value,
		   struct sentence *why);
bool query_integer(const struct api_call *call, const char *name, int64_t max, int64_t *value,
		   struct sentence *why);

bool query_time(const struct api_call *call, const char *name, time_t *value, struct sentence *why);
bool query_choice(const struct api_call *call, const char *name, const char *const *choices,
		  int64_t *value, struct sentence *why);

/* NULL, and `why`, unless the body is a JSON object. */
json_t *body_object(const struct api_call *call, struct sentence *why);

/* As database_begin(), but first makes the scheduled changes that no running node has made. */
struct txn *api_begin(struct api_call *call, const char *who, double seconds, bool dry_run,
		      struct sentence *why);
/* Commits it, or in a dry run only checks it, if `result` is DB_OK. Then ends it and reports. */
struct api_response api_conclude(struct api_call *call, struct txn *txn, enum db_result result,
				 bool dry_run);

/* An import has been read and sorted by then, which is not to be thrown away lightly. */
#define API_IMPORT_WAIT_SECONDS 600

/* Only one import runs at a time, since each takes much memory. */
bool api_begin_import(struct api_call *call, struct api_response *refusal);
void api_end_import(struct api_call *call);

/* The routes of the database, each table in the file of its handlers. */
extern const struct api_route row_routes[], import_routes[], file_routes[], history_routes[],
	access_routes[], version_routes[], schedule_routes[], upkeep_routes[];
extern const struct api_route acknowledge_routes[], record_routes[], measurement_routes[];

/* Notes it in the audit log. */
void api_note_refusal(const struct api_request *request, const char *event, const char *detail);

/* operations.c */
api_handler api_status, api_alarms, api_events, api_counters, api_metrics, api_health,
	api_readiness;

/* diagnosis.c */
api_handler api_explain, api_lookup, api_start_trace, api_get_trace, api_stop_trace, api_failed;

/* captures.c */
api_handler api_start_capture, api_get_capture, api_stop_capture, api_read_capture;

/* settings.c */
api_handler api_reload, api_get_setting, api_change_setting, api_put_link_state, api_put_port_state,
	api_put_subsystem_state, api_put_service_state;

/* The answer to a reload. It frees the problems. */
struct api_response api_reloaded(const struct api_call *call, bool done, bool dry_run,
				 struct problems *problems);
/* The parameter `confirm`, in seconds. */
bool query_confirm(const struct api_call *call, struct reload *reload, struct sentence *why);

/* versions.c; with no node, it is read from the file. */
bool api_history_folder(const struct api_call *call, struct sentence *folder, struct sentence *why);

/* console.c */
api_handler api_console;
