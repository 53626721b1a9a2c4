/* Routing keys (RFC 4666 1.4.2): which of a destination's routes a message may take. */
#pragma once

#include "dataplane/message/context.h"

/* What keys are matched against. */
struct traffic_kind {
	uint32_t opc;
	uint32_t dpc;	/* it tells the members of a cluster or network apart */
	bool from_node; /* the OPC will be the one by which the linkset knows this node */
	uint8_t si;
	uint8_t sls;
	uint8_t ssn;	      /* the called one, or 0 */
	uint8_t affected_ssn; /* what subsystem management speaks of, or 0 */
};

/* Of a message whose label is complete. */
struct traffic_kind traffic_of(const struct msu *msu);

/* Of the node's own subsystem management. */
static inline struct traffic_kind traffic_of_management(uint32_t dpc, uint8_t affected_ssn)
{
	return (struct traffic_kind){ .dpc = dpc,
				      .from_node = true,
				      .si = SI_SCCP,
				      .ssn = SSN_MANAGEMENT,
				      .affected_ssn = affected_ssn };
}

/* The key of a linkset for one destination, configured or else registered, without any SSNs. */
struct m3ua_key routing_key_of(const struct network_status *status,
			       const struct linkset_config *linkset, uint32_t dpc);

/* As mtp_choose_linkset(), among the routes that the traffic may take. For any destination. */
enum reason routing_key_choose(const struct engine *engine, const struct destination *destination,
			       struct traffic_kind traffic, uint16_t *linkset);

/*
 * The same for a message in the engine, whose egress it sets, and a destination that is `keyed`.
 * One that is `transferred` keeps its sender's OPC.
 */
enum reason routing_key_route(const struct engine *engine, struct message *message,
			      const struct destination *destination, bool transferred);
