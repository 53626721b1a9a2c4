/* Net-SNMP as this node's SNMP engine (RFC 3411): its identity, its users and its sockets. */
#pragma once

#include "config/model/config.h"
#include "control/notify/net_snmp.h"

/* Who a trap is sent as, or a request may come from. */
struct principal {
	struct community community; /* empty for a user */
	struct sentence user;
	int security_level;
	enum access access;
	LIST(struct ip_subnet) clients;
	struct usmUser *keys; /* a user's, until the engine has them */
};

typedef LIST(struct principal) principal_list;

/* Reads the users and the communities, with their files. They must be freed either way. */
bool principals_read(principal_list *principals, const struct snmp_config *config,
		     struct sentence *why);
void principals_free(principal_list *principals);

/* The one that is written, or else the one in the file. */
bool community_read(struct community *community, const struct community *written, const char *file,
		    struct sentence *why);

/* Call it before all else. The library will use none of the host's files. */
void snmp_engine_open(void);
void snmp_engine_close(void);

/* Takes this identity and these users in place of the last. The boots are counted in `folder`. */
void snmp_engine_become(const struct engine_id *id, principal_list *principals, const char *folder);

/* A session on a socket that never blocks. With `answer` it listens there. NULL, and `why`. */
void *snmp_engine_session(const struct ip_endpoint *endpoint, netsnmp_callback answer,
			  struct sentence *why);
