#include "control/node/reload.h"

#include "config/changes.h"
#include "control/diagnosis/gtt_counts.h"
#include "control/node/configurations.h"
#include "control/node/node.h"
#include "control/node/tables.h"
#include "control/notify/notify.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "dataplane/worker/relink.h"

#include <unistd.h>

/* How long a link that goes may take to deliver what it has. */
#define CLOSING_SECONDS 3
#define CLOSING_POLL_US 20000

static void refuse(const struct node *node, struct problems *problems, const char *why)
{
	problem_add(problems, SEVERITY_ERROR, (struct place){ .file = node->path }, "%s", why);
}

static bool needs_restart(const struct node *node, const struct config *fresh,
			  struct problems *problems)
{
	for (size_t i = 0; i < RESTART_KEYS; i++) {
		struct sentence why = { { 0 } };

		sentence_add(&why, "a change to %s needs a restart", restart_key_names[i]);
		if (fresh->restart_fingerprints[i] != node->first->config->restart_fingerprints[i])
			refuse(node, problems, why.text);
	}
	return problems->errors;
}

/* Runs one of the steps that need the workers to stand still. */
static bool while_paused(struct node *node, const struct relink *relink,
			 bool (*step)(const struct relink *, struct sentence *),
			 struct sentence *why)
{
	bool result;

	pthread_mutex_lock(&node->lock);
	dataplane_pause(node->dataplane);
	result = step(relink, why);
	dataplane_resume(node->dataplane);
	pthread_mutex_unlock(&node->lock);
	return result;
}

static bool close_links(const struct relink *relink, struct sentence *unused)
{
	(void)unused;
	return relink_close(relink);
}

static void close_leaving_links(struct node *node, const struct relink *relink)
{
	double end = clock_seconds() + CLOSING_SECONDS;

	while (!while_paused(node, relink, close_links, NULL) && clock_seconds() < end)
		usleep(CLOSING_POLL_US);
}

/* With the lock held and the workers paused, which then go on. */
static void change_links(struct node *node, const struct relink *relink, struct sentence *why)
{
	relink_cut(relink);
	node_drain(node);
	relink_finish(relink, why);
	network_switch_ports(&node->dataplane->network, &relink->fresh->config->dataplane);
	dataplane_resume(node->dataplane);
	port_watch_steer(node->ports);
	node->linked = relink->fresh;
}

/* What the workers posted under the old tables is read before those go. */
static void swap(struct node *node, struct tables *fresh, const struct relink *relink)
{
	struct tables *old = node->tables;
	struct tables *linked = node->linked;
	struct sentence why = { { 0 } };

	pthread_mutex_lock(&node->lock);
	record_keeper_follow(&node->records, node->dataplane, &fresh->config->records);
	if (relink) {
		dataplane_pause(node->dataplane);
		change_links(node, relink, &why);
	} else {
		dataplane_publish(node->dataplane, fresh);
		if (network_switch_ports(&node->dataplane->network, &fresh->config->dataplane))
			port_watch_steer(node->ports);
		node_drain(node);
	}
	gtt_counts_inherit(fresh->config, old->config);
	node->tables = fresh;
	log_as_json(fresh->config->events.as_json);
	event_log_keep_copies(&node->log, fresh->config->events.capture);
	pthread_mutex_unlock(&node->lock);

	if (why.text[0])
		log_line("%s", why.text);
	if (old->rtdb != fresh->rtdb)
		rtdb_free(old->rtdb);
	old->rtdb = NULL;
	node_release(node, old);
	if (linked != old)
		node_release(node, linked);
}

static void take_credentials(struct node *node, struct credentials *credentials, const char *who)
{
	json_t *changes = access_renew(node->access, credentials);

	JSON_EACH(change, changes) {
		json_t *entry = audit_entry(time(NULL), who, "credentials");

		json_object_update(entry, change);
		audit_log_add(node->audit_log, AUDIT_CHANGES, entry);
	}
	json_decref(changes);
}

bool node_renew_credentials(struct node *node, const char *who, struct problems *problems)
{
	struct credentials *credentials =
		credentials_read(&node->tables->config->management, node->path, problems);

	if (credentials)
		take_credentials(node, credentials, who);
	return credentials;
}

/* All that can fail. The files are written last. */
static bool prepare(struct node *node, const struct reload *reload, const struct relink *relink,
		    const struct config *fresh, struct notify_plan *plan, struct sentence *why)
{
	if (reload->keeps_machine &&
	    fresh->machine_fingerprint != node->tables->config->machine_fingerprint) {
		sentence_add(
			why,
			"this would change management, database, events, records or measurements, which needs the role administrator");
		return false;
	}
	if (!notify_prepare(plan, fresh, why) ||
	    (relink && !while_paused(node, relink, relink_possible, why)) ||
	    (reload->confirm_seconds &&
	     !configurations_ask_confirmation(node, reload->confirm_seconds, why)))
		return false;
	if (sources_write(reload->sources, why))
		return true;
	configurations_withdraw_question(node);
	return false;
}

static bool put_in_force(struct node *node, struct tables *fresh, const struct reload *reload,
			 struct problems *problems)
{
	struct relink relink = { .dataplane = node->dataplane, .fresh = fresh };
	struct notify_plan plan = { 0 };
	struct credentials *credentials;
	struct sentence why = { { 0 } };
	const struct relink *links;

	if (needs_restart(node, fresh->config, problems) ||
	    !(credentials = credentials_read(&fresh->config->management, node->path, problems)))
		return false;
	links = relink_plan(&relink) ? &relink : NULL;
	if (!prepare(node, reload, links, fresh->config, &plan, &why)) {
		notify_drop(&plan);
		refuse(node, problems, why.text);
		credentials_free(credentials);
		return false;
	}
	if (node->database) {
		rtdb_free(fresh->rtdb);
		fresh->rtdb = node->tables->rtdb;
	} else {
		rtdb_share(fresh->rtdb, node->dataplane->readers);
	}
	if (links)
		close_leaving_links(node, links);
	swap(node, fresh, links);
	take_credentials(node, credentials, reload->who);
	notify_adopt(&plan);
	return true;
}

/* An edit that is refused leaves the files as they were, so that raises no alarm. */
static void note_result(struct node *node, bool done, const struct sources *sources)
{
	bool edited = false;

	for (size_t i = 0; i < sources->count; i++)
		edited |= sources->items[i]->is_changed;
	pthread_mutex_lock(&node->lock);
	node->reloads.done += done;
	node->reloads.refused += !done;
	if (done || !edited)
		node->reloads.last_refused = !done;
	pthread_mutex_unlock(&node->lock);
}

bool node_reload(struct node *node, const struct reload *reload, struct problems *problems)
{
	struct tables *fresh = tables_load_anew(node->path, reload->sources, problems);
	bool done = fresh && put_in_force(node, fresh, reload, problems);

	if (fresh && !done)
		tables_free(fresh);
	note_result(node, done, reload->sources);
	if (done)
		configurations_note(node, reload);
	log_problems(problems);
	if (done)
		log_line("reloaded %s for %s", node->path, reload->who);
	else
		log_at(LEVEL_WARNING, "reload refused for %s; the tables in use are unchanged",
		       reload->who);
	return done;
}

static uint32_t links_to_turn(const struct linkset_config *linkset, int64_t link, bool offline)
{
	uint32_t chosen = 0;

	for (size_t i = 0; i < linkset->links.count; i++) {
		const struct link_config *config = &linkset->links.items[i];
		bool was_turned = config->is_turned || link >= 0;

		if ((link < 0 || (size_t)link == i) && config->offline != offline &&
		    (offline || was_turned))
			chosen |= 1U << i;
	}
	return chosen;
}

static void turn_sharers(struct config *config, const struct linkset_config *carrier)
{
	LIST_EACH(sharer, config->linksets)
		for (size_t i = 0; sharer->carrier == carrier && i < sharer->links.count; i++)
			if (sharer->links.items[i].offline !=
			    (carrier->links.items[i].offline || carrier->offline))
				link_config_turn(&sharer->links.items[i]);
}

/* The one change that is made to a configuration in use, while the workers stand still. */
static void turn_links(struct node *node, struct linkset_config *linkset, uint32_t chosen)
{
	struct relink relink = { node->dataplane, node->tables, .renewed = linkset,
				 .renewed_links = chosen };
	struct tables *linked = node->linked;
	struct sentence why = { { 0 } };

	relink_plan(&relink);
	close_leaving_links(node, &relink);
	pthread_mutex_lock(&node->lock);
	dataplane_pause(node->dataplane);
	for (size_t i = 0; i < linkset->links.count; i++)
		if (chosen >> i & 1)
			link_config_turn(&linkset->links.items[i]);
	turn_sharers(node->tables->config, linkset);
	change_links(node, &relink, &why);
	pthread_mutex_unlock(&node->lock);
	if (why.text[0])
		log_line("%s", why.text);
	node_release(node, linked);
}

bool node_turn_link(struct node *node, const char *name, int64_t link, bool offline)
{
	LIST_EACH(linkset, node->tables->config->linksets) {
		if (strcmp(linkset->name, name) != 0 || link >= (int64_t)linkset->links.count)
			continue;
		if (linkset->links_of)
			return false;
		if (links_to_turn(linkset, link, offline))
			turn_links(node, linkset, links_to_turn(linkset, link, offline));
		return true;
	}
	return false;
}
