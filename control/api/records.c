/* The search of the query records. */
#include "config/load.h"
#include "control/api/call.h"
#include "control/node/node.h"
#include "control/records/search.h"
#include "control/support/moment.h"
#include "lookup/memory.h"

#include <event2/http.h>
#include <stdlib.h>

#define DEFAULT_LIMIT 100

/* A time, or a length of time before now such as 90m. */
static bool query_past(const struct api_call *call, const char *name, time_t *when,
		       struct sentence *why)
{
	static const char units[] = "smhd";
	static const time_t seconds[] = { 1, 60, 3600, 86400 };
	const char *text = evhttp_find_header(&call->query, name);
	size_t len = text ? strspn(text, "0123456789") : 0;
	const char *unit = len && len < 7 && text[len] ? strchr(units, text[len]) : NULL;

	if (!unit || text[len + 1])
		return query_time(call, name, when, why);
	*when = time(NULL) - strtol(text, NULL, 10) * seconds[unit - units];
	*when = MAX_OF(*when, 1);
	return true;
}

static bool parse_search(const struct api_call *call, struct record_search *search,
			 struct sentence *why)
{
	const char *number = evhttp_find_header(&call->query, "number");
	int64_t limit = DEFAULT_LIMIT;

	if (number && !digits_parse(&search->number, number + (number[0] == '+'))) {
		sentence_add(why, "number: \"%.60s\" is not 1 to %d digits", number, DIGITS_MAX);
		return false;
	}
	if (!query_past(call, "since", &search->since, why) ||
	    !query_past(call, "until", &search->until, why) ||
	    !query_integer(call, "limit", RECORDS_MOST_FOUND, &limit, why))
		return false;
	search->limit = (size_t)limit;
	return true;
}

/* With no node, it is read from the file. It is the caller's to free, and NULL if there is none. */
static char *find_folder(const struct api_call *call)
{
	struct node *node = call->request->node;
	struct problems problems = { 0 };
	const struct config *config;
	struct config *read = NULL;
	char *folder;

	if (node)
		pthread_mutex_lock(&node->lock);
	else
		read = config_load_without_tables(call->request->config_path, &problems);
	config = node ? node->tables->config : read;
	folder = config && config->records.folder ? must_copy_text(config->records.folder) : NULL;
	if (node)
		pthread_mutex_unlock(&node->lock);
	config_free(read);
	problems_free(&problems);
	return folder;
}

static struct api_response api_records(struct api_call *call)
{
	struct record_search search = { 0 };
	struct sentence why = { { 0 } };
	json_t *found;
	char *folder;

	if (!parse_search(call, &search, &why))
		return api_refusal(DB_INVALID, &why);
	folder = find_folder(call);
	if (!folder)
		return api_error(STATUS_CONFLICT, "query records are off; set records.folder");
	found = records_search(folder, &search, &why);
	free(folder);
	if (!budget_is_spent())
		return found ? api_json(found) : api_refusal(DB_FAILED, &why);
	json_decref(found);
	return api_error(STATUS_FULL, "%s; narrow the search with since and until",
			 budget_complaint());
}

/* Like a trace, they tell who has called whom, so a viewer may not see them. */
const struct api_route record_routes[] = {
	{ "GET", "/v1/records", api_records, WRITES, YAML, " number since until limit " },
	{ 0 },
};
