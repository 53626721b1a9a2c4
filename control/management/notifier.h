/* Joins the node to SNMP and syslog. */
#pragma once

#include "control/node/node.h"

/* False, and `why`. Stop it either way. */
bool notifier_start(struct node *node, struct sentence *why);
void notifier_stop(struct node *node);
