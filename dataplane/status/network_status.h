/* What is available right now. Every worker reads it; a linkset's state is set by its owner. */
#pragma once

#include "config/model/network/links.h"
#include "config/model/network/subsystems.h"
#include "dataplane/status/registered_key.h"
#include "dataplane/status/status_map.h"
#include "dataplane/support/clock.h"

enum linkset_state {
	LINKSET_DOWN,
	LINKSET_RECOVERING, /* no link is active, and messages are kept for one that may be soon */
	LINKSET_UP,
};

enum pressure {
	PRESSURE_NONE,
	PRESSURE_FULL,	    /* the links that feed it are held back */
	PRESSURE_CONGESTED, /* full for so long that they are let go, and its messages discarded */
};

/* What the adjacent node has said of a destination behind it. */
enum route_state {
	ROUTE_ALLOWED,
	ROUTE_RESTRICTED,
	ROUTE_PROHIBITED,
};

/* How good a route is, worst first. Cost decides only among routes of one rank. */
enum rank {
	RANK_UNUSABLE,
	RANK_STARTING,	 /* a link is about to carry traffic; nobody is told so yet */
	RANK_RECOVERING, /* the last link has just been lost */
	RANK_RESTARTING, /* the adjacent node has not sent its TRA */
	RANK_RESTRICTED,
	RANK_ALLOWED,
};

/* A congested ANSI linkset discards the priorities below its level. This level discards all. */
#define DISCARD_ALL 4

/* Which of a linkset's traffic is moving to it or away from it. */
enum change_scope {
	CHANGE_OF_LINKSET,
	CHANGE_OF_ROUTES, /* that for the destinations marked ROUTE_CHANGING */
	CHANGE_SCOPES,
};

/* Longer than any changeover. No message waits longer for a change of routes. */
#define LONGEST_CHANGE SECONDS(3)

/* Bit i stands for link i. */
struct link_masks {
	uint16_t connected; /* its transport is up */
	uint16_t active;
	uint16_t inhibited;
	uint16_t blocked; /* by a processor outage at the peer */
};

struct linkset_status {
	uint8_t state;
	uint8_t pressure;
	uint8_t rank;
	uint8_t discard_level;
	struct link_masks links;
	usec_t carrying_until; /* no earlier than the last message that it was given */
	usec_t changing_until[CHANGE_SCOPES];
};

/* The control core sets it. */
enum standing {
	STANDING_SERVING,
	STANDING_STALE,	  /* its numbers are too old, so every service that can go offline is */
	STANDING_EMPTY,	  /* it has never had its numbers, and takes no message that needs them */
	STANDING_LEAVING, /* it is about to stop: it serves, but its capability point codes are
			     prohibited */
};

struct network_status {
	uint8_t standing;
	uint32_t changes;      /* counts those that can alter what is reachable */
	usec_t changing_until; /* no linkset's is later */
	struct linkset_status linksets[MAX_LINKSETS];
	struct registered_key keys[MAX_LINKSETS];
	struct status_map routes;
	struct status_map subsystems;
	struct status_map troubles; /* see dataplane/routing/trouble.h */
};

static inline uint32_t status_changes(const struct network_status *status)
{
	return __atomic_load_n(&status->changes, __ATOMIC_ACQUIRE);
}

static inline bool status_changed(struct network_status *status)
{
	__atomic_fetch_add(&status->changes, 1, __ATOMIC_RELEASE);
	return true;
}

static inline enum standing node_standing(const struct network_status *status)
{
	return status ? __atomic_load_n(&status->standing, __ATOMIC_RELAXED) : STANDING_SERVING;
}

static inline bool node_is_empty(const struct network_status *status)
{
	return node_standing(status) == STANDING_EMPTY;
}

static inline void set_node_standing(struct network_status *status, enum standing standing)
{
	if (__atomic_exchange_n(&status->standing, (uint8_t)standing, __ATOMIC_RELAXED) != standing)
		status_changed(status);
}

static inline bool subsystem_is_offline(const struct network_status *status,
					const struct local_subsystem *subsystem)
{
	return subsystem->offline || node_standing(status) == STANDING_STALE ||
	       node_is_empty(status);
}

/* `state` is NULL for a service that has none. */
static inline bool service_is_offline(const struct network_status *status,
				      const struct service_state *state)
{
	return state && (state->offline || node_standing(status) == STANDING_STALE);
}

/* Whether one of the node's own point codes is not to be used. */
static inline bool is_withdrawn(const struct network_status *status, const struct destination *own)
{
	enum standing standing = node_standing(status);

	return own->withdrawn ||
	       (standing != STANDING_SERVING && own->kind == DESTINATION_SERVICE_POINT_CODE) ||
	       ((standing == STANDING_LEAVING || standing == STANDING_EMPTY) &&
		own->kind == DESTINATION_CAPABILITY_POINT_CODE);
}

/* With no `status`, as in a replay, everything is available. */
static inline enum linkset_state linkset_state(const struct network_status *status,
					       uint16_t linkset)
{
	return status ? __atomic_load_n(&status->linksets[linkset].state, __ATOMIC_RELAXED)
		      : LINKSET_UP;
}

static inline enum pressure linkset_pressure(const struct network_status *status, uint16_t linkset)
{
	return status ? __atomic_load_n(&status->linksets[linkset].pressure, __ATOMIC_RELAXED)
		      : PRESSURE_NONE;
}

static inline enum rank linkset_rank(const struct network_status *status, uint16_t linkset)
{
	return status ? __atomic_load_n(&status->linksets[linkset].rank, __ATOMIC_ACQUIRE)
		      : RANK_ALLOWED;
}

/* 0 unless the linkset is congested, or above its rate. */
static inline unsigned linkset_discard_level(const struct network_status *status, uint16_t linkset)
{
	return status ? __atomic_load_n(&status->linksets[linkset].discard_level, __ATOMIC_RELAXED)
		      : 0;
}

static inline void set_linkset_rank(struct network_status *status, uint16_t linkset, enum rank rank)
{
	__atomic_store_n(&status->linksets[linkset].rank, (uint8_t)rank, __ATOMIC_RELEASE);
	status_changed(status);
}

static inline void set_linkset_state(struct network_status *status, uint16_t linkset,
				     enum linkset_state state)
{
	__atomic_store_n(&status->linksets[linkset].state, (uint8_t)state, __ATOMIC_RELAXED);
	status_changed(status);
}

static inline void set_linkset_pressure(struct network_status *status, uint16_t linkset,
					enum pressure pressure, unsigned discard_level)
{
	__atomic_store_n(&status->linksets[linkset].pressure, (uint8_t)pressure, __ATOMIC_RELAXED);
	__atomic_store_n(&status->linksets[linkset].discard_level, (uint8_t)discard_level,
			 __ATOMIC_RELAXED);
}

static inline void set_linkset_links(struct network_status *status, uint16_t linkset,
				     struct link_masks links)
{
	struct link_masks *shared = &status->linksets[linkset].links;

	__atomic_store_n(&shared->connected, links.connected, __ATOMIC_RELAXED);
	__atomic_store_n(&shared->active, links.active, __ATOMIC_RELAXED);
	__atomic_store_n(&shared->inhibited, links.inhibited, __ATOMIC_RELAXED);
	__atomic_store_n(&shared->blocked, links.blocked, __ATOMIC_RELAXED);
}

static inline bool link_is_among(const uint16_t *shared_mask, size_t link)
{
	return __atomic_load_n(shared_mask, __ATOMIC_RELAXED) >> link & 1;
}

static inline bool link_is_connected(const struct network_status *status, uint16_t linkset,
				     size_t link)
{
	return link_is_among(&status->linksets[linkset].links.connected, link);
}

static inline bool link_is_active(const struct network_status *status, uint16_t linkset,
				  size_t link)
{
	return link_is_among(&status->linksets[linkset].links.active, link);
}

static inline usec_t shared_time(const usec_t *time)
{
	return __atomic_load_n(time, __ATOMIC_ACQUIRE);
}

/* A route's value is its state, this flag, and above them bits that only its linkset reads. */
#define ROUTE_STATE_MASK 3U
#define ROUTE_CHANGING 4U
#define ROUTE_SHARED_BITS 3

static inline uint64_t route_key(uint16_t linkset, struct point_code pc)
{
	return (uint64_t)point_code_key(pc) * MAX_LINKSETS + linkset;
}

static inline enum route_state route_state(const struct network_status *status, uint16_t linkset,
					   struct point_code pc)
{
	return status ? status_map_get(&status->routes, route_key(linkset, pc)) & ROUTE_STATE_MASK
		      : ROUTE_ALLOWED;
}

static inline uint64_t subsystem_key(struct point_code pc, uint8_t ssn)
{
	return (uint64_t)point_code_key(pc) << 8 | ssn;
}

static inline bool subsystem_prohibited(const struct network_status *status, struct point_code pc,
					uint8_t ssn)
{
	return status && status_map_get(&status->subsystems, subsystem_key(pc, ssn));
}

/* True if that is news. */
static inline bool set_subsystem_prohibited(struct network_status *status, struct point_code pc,
					    uint8_t ssn, bool prohibited)
{
	return status_map_set(&status->subsystems, subsystem_key(pc, ssn), prohibited) &&
	       status_changed(status);
}

/* A snapshot, beside workers that may be changing it. Release it with free(). */
struct network_status *network_status_copy(const struct network_status *status);
