/* The configuration of ports, linksets and links. */
#pragma once

#include "codecs/sigtran/m3ua_key.h"
#include "config/model/network/mtp.h"
#include "config/model/network/ports.h"
#include "config/model/network/routes.h"

#define MAX_LINKSETS 2048
#define MAX_LINKS_PER_LINKSET 16
#define MAX_CONTEXTS 64 /* linksets on one association */
#define MAX_PATHS 4
#define MAX_STREAMS 33
#define FIRST_EPHEMERAL_PORT 49152
#define EPHEMERAL_PORTS 16384

struct sctp_config {
	struct origin origin;
	uint32_t rto_initial_ms;
	uint32_t rto_min_ms;
	uint32_t rto_max_ms;
	uint32_t heartbeat_ms;
	uint32_t sack_delay_ms;
	uint32_t sack_every;
	uint32_t cookie_life_ms;
	uint32_t path_max_retransmits;
	uint32_t association_max_retransmits;
	uint32_t receive_window;
	uint32_t streams;
	uint32_t dscp;
	bool bundling;
};

enum transport_kind {
	TRANSPORT_DPDK,
	TRANSPORT_SCTP,
	TRANSPORT_TCP,
};

typedef LIST(struct ip_endpoint) endpoint_list;

struct link_config {
	struct origin origin;
	enum transport_kind transport;
	endpoint_list listen;
	endpoint_list peer;
	endpoint_list connect;
	endpoint_list local;
	int16_t slc;
	bool inhibit;
	bool offline;

	/* Compiled: the two ends, whichever keys named them. A port of 0 is any. */
	endpoint_list near;
	endpoint_list far;
	bool initiates;
	bool port_was_chosen; /* the file does not name the near port of a `dpdk` link */
	bool is_turned;	      /* it is offline or online against its file */
	uint64_t fingerprint; /* of all that was written for it, and for its linkset */
};

enum link_protocol {
	PROTOCOL_M3UA,
	PROTOCOL_M2PA,
};

enum m3ua_role {
	ROLE_SG,
	ROLE_ASP,
	ROLE_IPSP,
};

/* Their values on the wire (RFC 4666 3.7.1). */
enum traffic_mode {
	TRAFFIC_OVERRIDE = 1,
	TRAFFIC_LOADSHARE = 2,
	TRAFFIC_BROADCAST = 3,
};

/* Which of a destination's messages go to an application server. */
struct routing_key {
	struct origin origin;
	LIST(uint8_t) si;
	LIST(uint8_t) ssn;
	LIST(struct point_code) opc;

	struct m3ua_key compiled; /* all but the SSNs, which M3UA cannot register */
};

struct linkset_config {
	struct origin origin;
	const char *name;
	enum domain domain;
	struct point_code point_code;
	struct point_code local_point_code;
	enum link_protocol protocol;
	enum m3ua_role role;
	enum traffic_mode traffic_mode;
	struct m3ua_address address;
	int64_t asp_identifier;
	int64_t local_routing_context;
	const char *links_of;
	bool double_exchange;
	bool accept_stream_0;
	bool check_asp_identifier;
	bool registration;
	bool homescp;
	enum sccp_conversion sccpmsgcnv;
	bool offline;
	uint32_t heartbeat_ms;
	uint32_t ack_ms;
	uint32_t recovery_ms;
	uint32_t queue_kb;
	uint32_t congestion_ms;
	int32_t worker;
	struct sctp_config sctp;
	struct m2pa_config m2pa;
	struct mtp_config mtp;
	LIST(struct link_config) links; /* with `links_of`, copies of the carrier's */
	struct routing_key routing_key;
	struct routing_key local_routing_key;
	struct point_codes_config aliases;

	const struct linkset_config *carrier; /* the one that `links_of` names, or NULL */
	bool worker_is_named;
	uint16_t index;
	const struct screen *screen; /* or NULL */
};

extern const char *const transport_names[];
/* False, then true, for "offline". */
extern const char *const status_names[];

#define STATUS_OPTION(key)                                                                         \
	.name = (key), MEMBER(OWNER, offline), CHOICE(status_names), .fallback = "online"

/* The local address from which a `dpdk` link reaches the far address of this index, or NULL. */
const struct ip_address *link_source_for(const struct dataplane_config *dataplane,
					 const struct link_config *link, size_t path);
