#include "control/cli/db/access.h"

#include "config/load.h"
#include "control/diagnosis/describe.h"
#include "control/http/client.h"
#include "control/numbers/provisioning/import.h"
#include "control/numbers/rows/layout.h"
#include "control/numbers/rows/load.h"
#include "control/numbers/store/folder.h"
#include "control/numbers/upstream/upstream.h"
#include "control/support/progress.h"
#include "dataplane/support/clock.h"
#include "lookup/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* For a node that is starting, or another command, to finish with the store. */
#define PATIENCE_SECONDS 120
#define RETRY_US 20000
#define REDRAW_US 100000

static void import_loaded(void *context, const struct input_file *file)
{
	struct import *import = context;

	import->last_wins |= file->layout && file->layout->keys.last_wins;
	import_csv(import, file);
}

/* A node with no store has only its files, which are put into a scratch store to be read. */
static bool open_loaded_files(struct db_access *access, struct api_response *refusal)
{
	struct problems problems = { 0 };
	struct sentence why = { { 0 } };
	struct input_files files = { 0 };
	struct import *import;
	enum db_result result;
	struct txn *txn;

	access->database = database_open_scratch(&access->config->database, &why);
	if (!access->database) {
		*refusal = api_error(STATUS_FAILED, "%s", why.text);
		return false;
	}
	import = import_create(access->database, &problems);
	each_loaded_file(access->config, &files, import_loaded, import, &problems);
	txn = database_begin(access->database, "database.load", 0, &why);
	result = import_apply(import, txn, false);
	result = result ? result : database_commit(access->database, txn);
	if (result) {
		*refusal = api_error(result == DB_INVALID ? STATUS_INVALID : STATUS_FAILED, "%s",
				     result == DB_INVALID ? "database.load has errors"
							  : txn->why.text);
		json_object_set_new(refusal->json, "problems", describe_problems(&problems));
	}
	database_end(access->database, txn);
	import_free(import);
	input_files_free(&files);
	problems_free(&problems);
	return !result;
}

static bool open_store(struct db_access *access, bool writing, bool *busy,
		       struct api_response *refusal)
{
	struct sentence why = { { 0 } };
	struct database *database =
		with_upstream(database_open(&access->config->database, writing, busy, &why));

	__atomic_store_n(&access->database, database, __ATOMIC_RELEASE);
	if (!database)
		*refusal = api_error(*busy ? STATUS_BUSY : STATUS_FAILED, "%s", why.text);
	return database;
}

bool db_open_for_reading(struct db_access *access, struct api_response *refusal)
{
	bool busy;

	return access->config->database.path ? open_store(access, false, &busy, refusal)
					     : open_loaded_files(access, refusal);
}

static struct api_response call_directly(struct db_access *access, enum db_intent intent,
					 const struct api_request *request)
{
	struct sentence why = { { 0 } };

	if (intent == INTENT_AUDIT) {
		access->rtdb = must_succeed(rtdb_create());
		if (!database_serve(access->database, access->rtdb, &why))
			return api_error(STATUS_FAILED, "%s", why.text);
	}
	return api_handle(access->database, request);
}

static struct api_response call(struct db_access *access, enum db_intent intent,
				const struct api_request *request)
{
	const char *socket_path = access->config->management.socket;
	double end = clock_seconds() + PATIENCE_SECONDS;
	struct api_response response;
	bool busy;

	if (!access->config->database.path && intent == INTENT_WRITE)
		return api_error(
			STATUS_INVALID,
			"%s has no database.path, so there is no store to change; set that in place of database.load",
			access->config->path);
	if (!access->config->database.path)
		return open_loaded_files(access, &response) ? call_directly(access, intent, request)
							    : response;
	if (access->database)
		return call_directly(access, intent, request);
	while (!api_call_node(socket_path, request, &response)) {
		if (errno == EACCES && intent != INTENT_READ)
			return api_error(STATUS_FORBIDDEN, "%s: %s", socket_path, strerror(errno));
		if (open_store(access, intent != INTENT_READ, &busy, &response))
			return call_directly(access, intent, request);
		if (!busy || clock_seconds() > end)
			break;
		json_decref(response.json);
		usleep(RETRY_US);
	}
	return response;
}

struct api_response db_call(struct db_access *access, enum db_intent intent, const char *method,
			    const char *target, json_t *body)
{
	char *text = body ? must_succeed(json_dumps(body, 0)) : must_copy_text("");
	struct api_request request = { method,
				       target,
				       { (uint8_t *)text, strlen(text) },
				       api_user_name(getuid()),
				       .rights = MAY_DO_ALL,
				       .local = true };
	struct api_response response = call(access, intent, &request);

	json_decref(body);
	free(text);
	return response;
}

bool db_reach(struct db_access *access, struct api_response *refusal)
{
	*refusal = db_call(access, INTENT_WRITE, "GET", "/v1/db/status", NULL);
	if (refusal->status != STATUS_OK)
		return false;
	json_decref(refusal->json);
	return true;
}

struct watch {
	struct db_access *access;
	bool done;
};

static void draw(json_t *progress)
{
	json_int_t done = 0;
	json_int_t total = 0;
	const char *phase;

	if (json_unpack(progress, "{ss sI sI}", "phase", &phase, "done", &done, "total", &total) ==
	    0)
		progress_draw(phase, (uint64_t)done, (uint64_t)total);
}

static void *show_progress(void *argument)
{
	const struct api_request request = { "GET", "/v1/db/status", NO_BYTES, .rights = MAY_READ,
					     .local = true };
	struct watch *watch = argument;

	while (!__atomic_load_n(&watch->done, __ATOMIC_RELAXED)) {
		struct database *database =
			__atomic_load_n(&watch->access->database, __ATOMIC_ACQUIRE);
		struct api_response status = { 0 };

		if (database)
			status = api_handle(database, &request);
		else
			api_call_node(watch->access->config->management.socket, &request, &status);
		draw(json_object_get(status.json, "import"));
		json_decref(status.json);
		usleep(REDRAW_US);
	}
	progress_draw(NULL, 0, 0);
	return NULL;
}

struct api_response db_call_with_progress(struct db_access *access, const char *target,
					  json_t *body)
{
	struct watch watch = { access, false };
	pthread_t thread;
	bool shown = access->config->database.path && isatty(STDERR_FILENO) &&
		     pthread_create(&thread, NULL, show_progress, &watch) == 0;
	struct api_response response = db_call(access, INTENT_WRITE, "POST", target, body);

	__atomic_store_n(&watch.done, true, __ATOMIC_RELAXED);
	if (shown)
		pthread_join(thread, NULL);
	return response;
}

void db_close(struct db_access *access)
{
	database_close(access->database);
	if (access->config && access->config->database.path)
		store_folder_hand_over(access->config->database.path);
	rtdb_free(access->rtdb);
	config_free(access->config);
}
