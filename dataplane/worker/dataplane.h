/* The workers and what they share. The control core owns this, and calls all that is here. */
#pragma once

#include "dataplane/engine/tap.h"
#include "dataplane/links/link_layer.h"
#include "dataplane/routing/subsystems.h"
#include "dataplane/sctp/sctp.h"
#include "dataplane/sockets/sockets.h"
#include "dataplane/worker/recorder.h"
#include "dataplane/worker/sampler.h"

/* The steps of stopping without losing what has been acknowledged. */
enum phase {
	PHASE_RUNNING,
	PHASE_DRAINING, /* take nothing new, and deliver what is queued */
	PHASE_CLOSING,	/* shut the associations down */
	PHASE_STOPPED,	/* abort what is left, and return */
};

#define PAUSE_POLL_US 20

/* Bucket i is for up to 2^i microseconds, and the last for all that took longer. */
#define LATENCY_BUCKETS 18

/* A worker's own health. Any thread may read it. */
struct vitals {
	uint64_t polls;
	uint64_t busy_us;
	/* A message's latency is the length of the poll that took it in and sent it on. */
	uint64_t latency_us;
	uint64_t latencies[LATENCY_BUCKETS];
};

#define REROUTING_FLOWS 1024

/* Q.704's rerouting buffer: messages that wait until they can no longer overtake earlier ones. */
struct rerouting {
	struct fifo waiting;
	uint32_t of_flow[REROUTING_FLOWS]; /* how many, by a hash of their DPC and SLS */
};

struct worker {
	struct dataplane *dataplane;
	unsigned id;
	enum phase phase;
	enum phase phase_done; /* read by the control core */
	usec_t tick_due;
	usec_t sockets_due;
	bool spins; /* it has DPDK work, so it polls; otherwise it sleeps on its sockets */
	bool sleeping;
	uint32_t handed_to; /* bit i: worker i was given something in this poll */
	/* Takes the place of the engine in a worker that plays a peer. */
	void (*process)(void *context, struct message *messages, unsigned count);
	void *process_context;

	struct record_ring *from[MAX_WORKERS]; /* each other worker's ring to this one */
	struct tap *tap;		       /* for this poll */
	struct ledger_exchange {
		struct ledger *spare; /* the one that the worker is not filling */
		bool asked; /* the control core sets it, and the worker clears it when it has
			       swapped */
	} exchange;
	struct vitals vitals;
	struct block_pool pool;
	struct sctp_stack sctp;
	struct socket_stack sockets;
	struct subsystem_manager subsystems;
	struct engine engine;
	struct sampler sampler;
	struct recorder recorder;
	struct reporter reporter;
	struct link_layer links;
	struct net net;
	struct rerouting rerouting;
};

struct dataplane {
	const struct config *config; /* that the links were last made from */
	struct tables *tables;
	struct tap *tap;	      /* NULL unless a trace runs */
	struct rte_rcu_qsbr *readers; /* the workers, and after them the control core */
	/* Is given each ledger once, and the configuration whose linksets it numbers. It may be
	 * NULL. */
	void (*read_ledger)(void *context, const struct ledger *ledger,
			    const struct config *config);
	void *ledger_context;
	bool pausing;
	unsigned paused;
	enum phase phase;
	unsigned worker_count;
	struct worker *workers[MAX_WORKERS];
	struct sctp_directory directory;
	struct listener *listeners;
	struct network network;
	struct network_status status;
	uint64_t records_unwritten; /* that the control core has taken from the workers, and lost */
};

/* Opens the ports and prepares the workers, with the EAL running. NULL, and `why`, on failure. */
struct dataplane *dataplane_create(struct tables *tables, struct sentence *why);
/* No worker may be running. The tables stay the caller's. */
void dataplane_free(struct dataplane *dataplane);

/* Swaps the tables, and returns when no worker uses the old ones. */
void dataplane_publish(struct dataplane *dataplane, struct tables *tables);

/* The same for the tap and the sniffer, which may be NULL. */
void dataplane_set_tap(struct dataplane *dataplane, struct tap *tap);
void dataplane_set_sniffer(struct dataplane *dataplane, struct sniffer *sniffer);

/* Between these, the workers stand still between two polls, and all that they own is the caller's.
 */
void dataplane_pause(struct dataplane *dataplane);
void dataplane_resume(struct dataplane *dataplane);

void dataplane_enter(struct dataplane *dataplane, enum phase phase);
/* Whether every worker has done what the present phase asks. */
bool dataplane_phase_done(const struct dataplane *dataplane);

struct counters dataplane_counters(const struct dataplane *dataplane);
struct vitals worker_vitals(const struct worker *worker);

/* Runs the worker that is its argument, on an lcore, until PHASE_STOPPED. */
int worker_main(void *argument);

/* One round of that loop, for callers that run a worker themselves. False if it was idle. */
bool worker_poll(struct worker *worker, usec_t now);

/* What such a caller does after an idle round: sleep if the configuration or the state allows. */
void worker_rest(struct worker *worker);

/* Within this folder. */
void worker_init(struct worker *worker);
void worker_free(struct worker *worker);
size_t count_links(const struct config *config);
