/* The table of services, and which of them gets a message that no selector can choose for. */
#pragma once

#include "dataplane/message/verdict.h"

struct verdict service_start(struct engine *engine, struct message *message,
			     enum service_id service);
struct verdict service_decide(struct engine *engine, struct message *message);

/* For a message to another node that has no global title. SERVICE_COUNT if there is none. */
enum service_id service_for_untitled(const struct engine *engine, struct message *message);

/* For a message that is routed on SSN to this node, which has no such subsystem. */
struct verdict service_without_subsystem(struct engine *engine, struct message *message);
