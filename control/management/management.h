/* What a node offers beside signalling: the API, PDBI, SNMP, syslog and the background audit. */
#pragma once

#include "control/node/node.h"

#include <event2/event.h>

/* NULL after a log line. */
struct management *management_start(struct event_base *base, struct node *node);

/* Undoes the transactions that are open, and waits for all its threads. */
void management_stop(struct management *management);
