#include "config/changes.h"

#include "config/model/config.h"
#include "lookup/hash.h"

#include <strings.h>

const char *const restart_key_names[RESTART_KEYS] = { "node.point_codes", "dataplane", "management",
						      "database" };

/* Layout, comments and the order of keys do not count; the order in a list does. Nor does `key`, at
 * any depth. */
static uint64_t fingerprint_but(const struct yaml_node *node, const char *key)
{
	uint64_t hash = node ? hash_text(hash_text(0, node->key), node->text) : 0;

	if (node)
		YAML_EACH(child, node)
			if (!key || !child->key || strcasecmp(child->key, key) != 0)
				hash = (node->kind == YAML_KIND_LIST ? hash_u64(hash) : hash) +
				       fingerprint_but(child, key);
	return hash_u64(hash);
}

static uint64_t fingerprint(const struct yaml_node *node)
{
	return fingerprint_but(node, NULL);
}

/* The keys of a linkset or link that can change while its association stays up. */
static bool changes_live(const struct yaml_node *child)
{
	static const char *const keys[] = { "links", "homescp", "sccpmsgcnv", "status",
					    "mtp",   "inhibit", "routing_key" };

	for (size_t i = 0; child->key && i < ARRAY_SIZE(keys); i++)
		if (strcasecmp(child->key, keys[i]) == 0)
			return true;
	return !child->key;
}

static bool has_only_offline_ports(const struct dataplane_config *dataplane,
				   const struct link_config *link)
{
	if (link->transport != TRANSPORT_DPDK)
		return false;
	for (size_t path = 0; path < link->far.count; path++) {
		const struct ip_address *source = link_source_for(dataplane, link, path);
		const struct ip_subnet *subnet;

		if (!source || !port_with_address(dataplane, source, &subnet)->offline)
			return false;
	}
	return true;
}

/* Where a link stands in the file does not count. */
static void fingerprint_links(const struct dataplane_config *dataplane,
			      struct linkset_config *linkset, uint64_t common)
{
	if (!linkset->origin.node)
		return;
	YAML_EACH(child, linkset->origin.node)
		if (!changes_live(child))
			common += fingerprint(child);
	LIST_EACH(link, linkset->links) {
		link->offline |= linkset->offline || has_only_offline_ports(dataplane, link);
		link->fingerprint = hash_u64(common) + link->offline;
		if (link->origin.node)
			YAML_EACH(child, link->origin.node)
				if (!changes_live(child))
					link->fingerprint += fingerprint(child);
	}
}

/* Of all keys but those in `left_out`, where each stands between spaces. */
static uint64_t fingerprint_without(const struct yaml_node *section, const char *left_out)
{
	uint64_t hash = 0;

	for (const struct yaml_node *child = section ? section->children : NULL; child;
	     child = child->next) {
		struct sentence word = { { 0 } };

		sentence_add(&word, " %s ", child->key ? child->key : "");
		hash += strcasestr(left_out, word.text) ? 0 : fingerprint(child);
	}
	return hash;
}

void compile_fingerprints(struct loader *loader)
{
	struct config *config = loader->config;
	const struct management_config *management = &config->management;
	const uint64_t fixed[RESTART_KEYS] = {
		fingerprint(yaml_child(config->node.origin.node, "point_codes")),
		fingerprint_but(config->dataplane.origin.node, "status"),
		fingerprint_without(
			management->origin.node,
			" tls tokens users session_seconds session_idle_seconds snmp syslog ") +
			(management->tls.certificate != NULL),
		/* Each import reads the layouts anew. */
		config->database.path
			? fingerprint_without(config->database.origin.node, " layouts ")
			: 0,
	};

	memcpy(config->restart_fingerprints, fixed, sizeof(fixed));
	config->machine_fingerprint =
		fingerprint(management->origin.node) + fingerprint(config->database.origin.node) +
		fingerprint(config->events.origin.node) + fingerprint(config->records.origin.node) +
		fingerprint(config->measurements.origin.node);
	LIST_EACH(linkset, config->linksets)
		fingerprint_links(&config->dataplane, linkset,
				  fingerprint(config->sctp.origin.node));
}

void link_config_turn(struct link_config *link)
{
	link->fingerprint -= link->offline;
	link->offline = !link->offline;
	link->fingerprint += link->offline;
	link->is_turned = !link->is_turned;
}
