/*
 * Answers SNMP requests (RFC 3416 4.2). Net-SNMP's own agent library is not used, since it brings
 * Perl and the host's hosts.allow into the process.
 */
#pragma once

#include "control/notify/mib.h"
#include "control/notify/snmp_engine.h"

/* Who sent the request, or NULL if that is nobody whom the node knows. */
const struct principal *agent_identify(const principal_list *principals,
				       const netsnmp_pdu *request);

/* Sends the response. True if the request asks for the standing alarms, and may. */
bool agent_answer(void *session, netsnmp_pdu *request, const struct principal *sender,
		  const struct mib *mib);
