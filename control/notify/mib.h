/* The objects of SIGPORT-MIB (config/deploy/SIGPORT-MIB.txt), and the few standard ones. */
#pragma once

#include "config/model/operation/notify.h"
#include "config/text/arena.h"
#include "control/notify/net_snmp.h"

#include <jansson.h>

#define SIGPORT_MIB 1, 3, 6, 1, 4, 1, ENTERPRISE_NUMBER, 2905
#define RESEND_ALARMS SIGPORT_MIB, 1, 2, 4, 0
#define TRUTH_TRUE 1
#define TRUTH_FALSE 2

/* With their numbers under sigportNotifications. */
enum trap_kind {
	TRAP_COLD_START, /* SNMPv2-MIB's */
	TRAP_RAISED,
	TRAP_CLEARED,
	TRAP_ACKNOWLEDGED,
	TRAP_STANDING,
	TRAP_STANDING_END,
	TRAP_HEARTBEAT,
	TRAP_STOPPING,
};

struct mib_object {
	const oid *name;
	size_t name_len;
	u_char type;
	const void *value; /* as Net-SNMP takes one of that type */
	size_t len;
};

/* Starts as all zeros. */
struct mib {
	struct arena arena;
	LIST(struct mib_object) objects;
};

/* The objects of a trap from trap_queue_take(), in their order. */
void mib_of_trap(struct mib *mib, json_t *trap, const char *node);

/* All that can be polled, sorted, from trap_queue_state() and a survey, which may be NULL. */
void mib_of_node(struct mib *mib, json_t *state, json_t *survey, const char *node);

/* The first object whose name is this or, with `is_after`, comes after it; or else the next; or
 * NULL. */
const struct mib_object *mib_seek(const struct mib *mib, const oid *name, size_t len,
				  bool is_after);

bool mib_add_to(netsnmp_pdu *pdu, const struct mib_object *object);
void mib_free(struct mib *mib);
