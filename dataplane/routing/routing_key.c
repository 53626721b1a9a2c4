#include "dataplane/routing/routing_key.h"

#include "codecs/ss7/sccp.h"
#include "dataplane/routing/mtp_route.h"

#define NO_MATCH (-1)
/* Q.713 5.1: the affected SSN follows the format identifier. */
#define AFFECTED_SSN_OFFSET 1

struct traffic_kind traffic_of(const struct msu *msu)
{
	struct traffic_kind traffic = {
		.opc = msu->opc, .dpc = msu->dpc, .si = msu->si, .sls = msu->sls
	};
	struct sccp sccp;

	if (msu->si != SI_SCCP || sccp_parse(&sccp, msu->domain, msu->data) != SCCP_PARSED)
		return traffic;
	traffic.ssn = sccp.called.ssn;
	if (traffic.ssn == SSN_MANAGEMENT && sccp_part(&sccp, SCCP_DATA).len > AFFECTED_SSN_OFFSET)
		traffic.affected_ssn = sccp_part(&sccp, SCCP_DATA).data[AFFECTED_SSN_OFFSET];
	return traffic;
}

struct m3ua_key routing_key_of(const struct network_status *status,
			       const struct linkset_config *linkset, uint32_t dpc)
{
	struct registered_key registered = { 0 };

	if (!status || !linkset->registration || m3ua_key_narrows(&linkset->routing_key.compiled))
		return linkset->routing_key.compiled;
	registered_key_copy(&registered, &status->keys[linkset->index]);
	return registered.dpc == dpc ? registered.key : (struct m3ua_key){ 0 };
}

/* Higher is closer: a subsystem counts for more than an OPC, and that for more than a service. */
static int closeness(const struct network_status *status, const struct linkset_config *linkset,
		     uint32_t dpc, struct traffic_kind traffic)
{
	struct m3ua_key key = routing_key_of(status, linkset, dpc);
	const uint8_t *ssns = linkset->routing_key.ssn.items;
	size_t count = linkset->routing_key.ssn.count;

	if (!m3ua_key_matches(&key, traffic.si,
			      traffic.from_node ? linkset->local_point_code.value : traffic.opc) ||
	    (count && !memchr(ssns, traffic.ssn, count) &&
	     !memchr(ssns, traffic.affected_ssn, count)))
		return NO_MATCH;
	return (count > 0) << 2 | (key.opc_count > 0) << 1 | (key.services > 0);
}

/*
 * Keeps the routes whose keys match most closely. One that matches less closely stays only as a
 * dearer alternative: at the same cost it leads to another server, which must not get the message.
 */
static void narrow(const struct engine *engine, struct destination *destination,
		   struct traffic_kind traffic)
{
	int matches[MAX_ROUTES_PER_DESTINATION];
	uint32_t count = destination->route_count;
	int best = NO_MATCH;
	uint16_t cost = 0;

	for (uint32_t i = 0; i < count; i++) {
		matches[i] =
			closeness(engine->status,
				  &engine->config->linksets.items[destination->routes[i].linkset],
				  destination->point_code.value, traffic);
		if (matches[i] > best) {
			best = matches[i];
			cost = destination->routes[i].cost;
		}
	}
	destination->route_count = 0;
	for (uint32_t i = 0; i < count; i++)
		if (matches[i] != NO_MATCH &&
		    (matches[i] == best || destination->routes[i].cost > cost))
			destination->routes[destination->route_count++] = destination->routes[i];
}

/* While other servers of the destination are up, the senders must not hear that it is lost. */
static enum reason choose_among(const struct engine *engine, const struct destination *whole,
				const struct destination *narrowed, uint8_t sls, uint16_t *linkset)
{
	enum reason problem = narrowed->route_count
				      ? mtp_choose_linkset(engine->status, narrowed, sls, linkset)
				      : REASON_ROUTE_UNAVAILABLE;

	if (problem != REASON_ROUTE_UNAVAILABLE ||
	    mtp_reach(engine->status, whole).state == ROUTE_PROHIBITED)
		return problem;
	return narrowed->route_count ? REASON_ROUTING_KEY_UNAVAILABLE
				     : REASON_ROUTING_KEY_UNMATCHED;
}

enum reason routing_key_choose(const struct engine *engine, const struct destination *destination,
			       struct traffic_kind traffic, uint16_t *linkset)
{
	struct destination narrowed;
	struct destination member;

	destination = destination_of_member(
		destination_itself(destination),
		(struct point_code){ traffic.dpc, destination->point_code.domain }, &member);
	if (!destination->keyed)
		return mtp_choose_linkset(engine->status, destination, traffic.sls, linkset);
	narrowed = *destination;
	narrow(engine, &narrowed, traffic);
	return choose_among(engine, destination, &narrowed, traffic.sls, linkset);
}

static bool reads_subsystem(const struct config *config, const struct destination *destination)
{
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (config->linksets.items[destination->routes[i].linkset].routing_key.ssn.count)
			return true;
	return false;
}

static void trace_match(const struct engine *engine, struct message *message,
			struct traffic_kind traffic)
{
	const struct linkset_config *linkset = &engine->config->linksets.items[message->egress];
	const struct routing_key *key = &linkset->routing_key;

	if (key->ssn.count)
		TRACE(message, "route", "SSN {} matches the routing key of linkset {} ({})",
		      traffic.ssn, linkset->name, key->origin);
	else if (m3ua_key_narrows(&key->compiled))
		TRACE(message, "route", "it matches the routing key of linkset {} ({})",
		      linkset->name, key->origin);
	else if (closeness(engine->status, linkset, message->msu.dpc, traffic) > 0)
		TRACE(message, "route", "it matches the routing key registered on linkset {}",
		      linkset->name);
	else
		TRACE(message, "route", "linkset {} has no routing key, and takes what is left",
		      linkset->name);
}

OUT_OF_LINE enum reason routing_key_route(const struct engine *engine, struct message *message,
					  const struct destination *destination, bool transferred)
{
	const struct msu *msu = &message->msu;
	struct destination narrowed = *destination;
	struct traffic_kind traffic = {
		.opc = msu->opc, .dpc = msu->dpc, .si = msu->si, .sls = msu->sls
	};
	enum reason problem;

	if (reads_subsystem(engine->config, destination))
		traffic = traffic_of(msu);
	traffic.from_node = !transferred;
	narrow(engine, &narrowed, traffic);
	problem = choose_among(engine, destination, &narrowed, msu->sls, &message->egress);
	if (!problem && IS_TRACED(message))
		trace_match(engine, message, traffic);
	return problem;
}
