#include "control/management/management.h"

#include "control/http/beacon.h"
#include "control/http/http_server.h"
#include "control/management/level_audit.h"
#include "control/management/notifier.h"
#include "control/numbers/pdbi/server.h"
#include "control/numbers/provisioning/audit.h"
#include "control/numbers/provisioning/scheduler.h"
#include "control/numbers/upstream/upstream.h"
#include "control/support/log.h"
#include "lookup/memory.h"

#include <stdlib.h>

struct management {
	struct node *node;
	struct database *database;
	struct http_server *local;
	struct http_server *network;
	struct beacon *beacon;
	struct pdbi_server *pdbi;
	pthread_t threads[4]; /* the database's */
	size_t thread_count;
};

static void start_thread(struct management *management, void *(*run)(void *), void *argument,
			 struct sentence *why)
{
	if (!argument || why->text[0])
		return;
	if (pthread_create(&management->threads[management->thread_count], NULL, run, argument))
		sentence_add(why, "a thread of the database cannot be started");
	else
		management->thread_count++;
}

struct management *management_start(struct event_base *base, struct node *node)
{
	const struct management_config *config = &node->first->config->management;
	struct database *database = node->database;
	struct management *management = must_allocate(1, sizeof(*management));
	struct sentence why = { { 0 } };

	management->database = database;
	management->node = node;
	if (notifier_start(node, &why))
		management->local = http_server_start(base, node, true, &why);
	if (management->local)
		management->beacon = beacon_start(base, node->path, config->socket);
	if (config->http.port && !why.text[0])
		management->network = http_server_start(base, node, false, &why);
	if (config->pdbi.listen.port && !why.text[0])
		management->pdbi = pdbi_server_start(base, &config->pdbi, database, &why);
	start_thread(management, audit_main, database, &why);
	start_thread(management, scheduler_main, database, &why);
	start_thread(management, level_audit_main, database ? node : NULL, &why);
	start_thread(management, upstream_main, database ? database->upstream : NULL, &why);
	if (!why.text[0])
		return management;
	log_at(LEVEL_ERROR, "%s", why.text);
	management_stop(management);
	return NULL;
}

void management_stop(struct management *management)
{
	if (management->database)
		database_stop(management->database);
	beacon_stop(management->beacon);
	pdbi_server_stop(management->pdbi);
	http_server_stop(management->network);
	http_server_stop(management->local);
	for (size_t i = 0; i < management->thread_count; i++)
		pthread_join(management->threads[i], NULL);
	notifier_stop(management->node);
	free(management);
}
