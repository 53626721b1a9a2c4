/* Links and linksets, as this folder's files share them. */
#pragma once

#include "dataplane/links/link_layer.h"
#include "dataplane/links/m2pa_state.h"
#include "dataplane/links/m3ua_state.h"
#include "dataplane/routing/trouble.h"

#define SLS_VALUES 16
#define ALL_LINKS UINT16_MAX

struct link {
	struct linkset *linkset;
	const struct link_config *config;
	struct transport *transport;
	struct link *carrier; /* the link that owns the transport: itself, but for `links_of` */
	struct link *next_sharing;
	struct link_id id;
	bool active;
	bool closing;	      /* the transport takes nothing more */
	bool leaving;	      /* it is taking leave of its peer */
	bool overtaken;	      /* newer messages have gone elsewhere while it had not drained */
	uint16_t waiting_for; /* the full linkset that has it paused */
	struct link *next_paused;
	struct fifo unacknowledged; /* M2PA's own copies */
	struct fifo unsent;	    /* what waits while M2PA's peer is busy */
	usec_t procedure_until;	    /* while a changeover or changeback runs */
	size_t audit_next;	    /* the next destination to ask about, plus 1; or 0 */
	union {
		struct m3ua_link m3ua;
		struct {
			struct m2pa_link m2pa;
			struct mtp3_link mtp3;
		};
	};
};

/* Something to tell or ask the adjacent node about a destination. */
struct route_news {
	struct point_code about;
	enum route_state state;
	bool is_question; /* is it still in this state? */
	uint16_t on;	  /* the links that an M3UA question goes on */
};

/* The point codes that differ from `base` only in their lowest bits. */
struct point_code_block {
	struct point_code base;
	uint8_t open_bits;
};

/* What differs between M3UA and M2PA. */
struct adaptation {
	uint32_t ppid;
	void (*up)(struct link *link);
	/* The transport is closing or gone. It may be called again. */
	void (*down)(struct link *link);
	void (*receive)(struct link *link, struct bytes message, bool lasting);
	bool (*send)(struct link *link, const struct msu *msu);
	/* Takes back what the transport, which is gone, had not sent. */
	void (*retrieve)(struct link *link);
	/* Called at the end of a poll in which the linkset was unsettled. It may be NULL. */
	void (*settle)(struct link *link);
	/*
	 * Starts to take the link out of use, with `leaving` set for as long as that lasts. A
	 * transport that the link owns is then closed or, if the node is `stopping`, set
	 * `refusing`. It may be called again, and may be NULL.
	 */
	void (*leave)(struct link *link, bool stopping);
	/* Whether the peer has all that the link has sent. NULL: when `unacknowledged` is empty. */
	bool (*drained)(const struct link *link);
	void (*tell)(struct linkset *linkset, const struct route_news *news);
	/*
	 * Takes an MTP3 management or test message that was routed to the linkset. False if it is
	 * to be sent as any other message.
	 */
	bool (*manage)(struct linkset *linkset, const struct msu *msu);
	void (*tick)(struct link *link);
	/* The linkset's state has changed. */
	void (*linkset_changed)(struct linkset *linkset);
};

/* A rate limit, kept as the time when all that has passed would have been sent at that rate. */
struct meter {
	uint64_t even_at_ns;
};

/* Traffic that moves to the linkset or from it waits meanwhile (Q.704 sections 5 to 8). */
struct change {
	usec_t until;
	bool awaits_drain;
};

struct linkset {
	struct link_layer *layer;
	const struct linkset_config *config;
	const struct adaptation *adaptation;
	struct m3ua_address address; /* registration may change it */
	enum linkset_state state;
	enum traffic_mode traffic_mode;
	enum pressure pressure;
	size_t queue_limit;
	bool holding; /* messages wait in `held`, so that a change of links keeps their order */
	bool unsettled;
	bool careful; /* a message needs more than its link: see send_or_hold() */
	bool has_route_states;
	bool has_marked_routes;
	bool restarting; /* see RANK_RESTARTING */
	bool over_rate;
	uint8_t discard_level;
	uint16_t usual_ni; /* messages with it need no closer look when they come in */
	enum rank rank;
	usec_t carrying_until;
	usec_t starting_until; /* see RANK_STARTING */
	unsigned active_count;
	struct link *by_sls[SLS_VALUES];
	struct fifo held;
	usec_t hold_until;
	usec_t recovery_until;
	usec_t full_since;
	usec_t answers_until;
	uint64_t answers[8]; /* the route news that messages have prompted lately */
	unsigned answer_count;
	struct mtp_config mtp; /* from the newest configuration */
	struct meter meter_in;
	struct meter meter_out;
	uint32_t random_sls;
	struct change changes[CHANGE_SCOPES];
	struct mtp3_linkset mtp3;
	struct linkset *next_unsettled;
	size_t link_count;
	struct link links[MAX_LINKS_PER_LINKSET];
};

#define LINKS_OF(link, set)                                                                        \
	for (__auto_type(link) = (set)->links; (link) < (set)->links + (set)->link_count; (link)++)

/* The links of all linksets that use this link's transport, its carrier first. */
#define SHARERS_OF(each, one)                                                                      \
	for (__auto_type(each) = (one)->carrier; (each); (each) = (each)->next_sharing)

#define OWN_LINKSETS(linkset, layer)                                                               \
	for (struct linkset **at = (layer)->linksets, *(linkset);                                  \
	     at < (layer)->linksets + (layer)->linkset_count; at++)                                \
		if (((linkset) = *at) != NULL)

static inline usec_t link_now(const struct link *link)
{
	return link->linkset->layer->now;
}

/* With the keys that a reload changes under a running link. */
static inline const struct linkset_config *newest_config(const struct linkset *linkset)
{
	return &linkset->layer->config->linksets.items[linkset->config->index];
}

/* `messages` is 1, or -1 for one that the link gives back unsent. */
static inline void link_account(const struct link *link, enum in_or_out direction,
				const struct msu *msu, int messages)
{
	ledger_count(link->linkset->layer->reporter->ledger, link->id.linkset, direction, msu,
		     messages);
}

static inline bool speaks_m2pa(const struct linkset *linkset)
{
	return linkset->config->protocol == PROTOCOL_M2PA;
}

/* While a link is paused its peer's acknowledgements wait unread, so those are not held against it.
 */
static inline size_t link_backlog(const struct link *link)
{
	return link->unsent.bytes +
	       MAX_OF(link->transport->queue.bytes,
		      link->transport->paused ? 0 : link->unacknowledged.bytes);
}

/* For management. A peer that reads nothing gets no more, or it could fill the queue memory. */
static inline bool link_may_queue(const struct link *link)
{
	return link->transport->connected && !link->closing &&
	       link->transport->queue.bytes + link->unsent.bytes <
		       4 * link->linkset->queue_limit + (1UL << 20);
}

static inline struct fifo_record *keep_message(struct fifo *fifo, const struct msu *msu)
{
	return fifo_push_copy(fifo, (struct bytes){ (const uint8_t *)msu, sizeof(*msu) }, msu->data,
			      sizeof(*msu) + msu->data.len);
}

static inline struct msu kept_message(const struct fifo_record *record)
{
	struct msu msu;

	memcpy(&msu, record->data, sizeof(msu));
	msu.data.data = record->data + sizeof(msu);
	return msu;
}

static inline struct point_code_block block_of(struct point_code pc)
{
	return (struct point_code_block){ { point_code_base(pc), pc.domain },
					  (uint8_t)point_code_open_bits(pc) };
}

/* A cluster or network is held only if all of it is. */
static inline bool block_holds(struct point_code_block block, struct point_code pc)
{
	return pc.domain == block.base.domain && point_code_open_bits(pc) <= block.open_bits &&
	       (point_code_base(pc) ^ block.base.value) >> block.open_bits == 0;
}

/* link_layer.c */
void link_report(const struct link *link, enum reason reason, const char *detail_name,
		 uint32_t detail);
/* Makes a linkset, or gives one that exists a newer configuration. Links with no transport get one.
 */
struct linkset *linkset_configure(struct link_layer *layer, struct linkset *linkset,
				  const struct linkset_config *config);

/* burst.c */
/* Adds a message to the burst. */
void link_deliver(struct link *link, const struct msu *msu, bool lasting);

/* admission.c */
/* Takes up the linkset's `mtp` section from the newest configuration. */
void linkset_follow_config(struct linkset *linkset);
/* Checks a message that has come in, and may change its label. False if it was dropped. */
bool link_admit(struct link *link, struct msu *msu);
void meter_add(struct meter *meter, uint32_t rate, usec_t now);
/* Whether a second's worth of messages are ahead of the rate. */
bool meter_is_over(const struct meter *meter, usec_t now);

/* linkset.c */
void linkset_send(struct linkset *linkset, const struct msu *msu);
/* Gives a message that the linkset cannot carry to another route, or counts it as lost. */
void linkset_divert(struct linkset *linkset, const struct msu *msu);
/* Keeps new messages back until the linkset has next settled. */
void linkset_hold(struct linkset *linkset);
/* After a change in which links there are, or in what they may carry. */
void linkset_share_anew(struct linkset *linkset);
/* For one that is stopped or no longer configured: what it holds takes another route, or is lost.
 */
void linkset_abandon(struct linkset *linkset);
/* Gathers what a failed link had not delivered, and then puts that ahead of all that is newer. */
void link_retrieve(struct link *link, struct fifo *retrieved, const struct msu *msu);
void linkset_put_back(struct linkset *linkset, struct fifo *retrieved);
void linkset_unsettle(struct linkset *linkset);
/* False once there is nothing more to do for it. */
bool linkset_settle(struct linkset *linkset);
void linkset_tick(struct linkset *linkset);
bool linkset_drained(const struct linkset *linkset);

/* availability.c */
void link_set_active(struct link *link, bool active);
/* Shows the states of its links to the control core. */
void linkset_publish(const struct linkset *linkset);
/* Shows all workers how good a route it is now. */
void linkset_rank_anew(struct linkset *linkset);
void availability_tick(struct linkset *linkset);

/* pressure.c */
void pressure_rise(struct linkset *linkset);
/* Counts a message against max_rate_out. */
void pressure_meter(struct linkset *linkset);
/* False once the linkset is under none. */
bool pressure_settle(struct linkset *linkset);

/* changes.c. Call the first two before others can see the change. A NULL destination means all. */
void change_gain(struct linkset *linkset, const struct destination *destination, enum rank rank);
/* If the route still `works`, what it carries is waited for beyond this node too. */
void change_loss(struct linkset *linkset, const struct destination *destination, bool works);
void linkset_note_traffic(struct linkset *linkset);
/* False once no traffic waits for this linkset to drain. */
bool changes_settle(struct linkset *linkset);

/* route_states.c */
/* The bit of the linkset among a destination's routes, or 0. */
unsigned route_bit(const struct destination *destination, const struct linkset *linkset);
void routes_learn(struct link *link, struct point_code_block block, enum route_state state);
/* Those links no longer vouch for what they told. It still holds until routes_reckon(). */
void routes_disown(struct linkset *linkset, uint16_t links);
/* Derives the state of each route from what the links that are there now have told. */
void routes_reckon(struct linkset *linkset);
/* Takes ROUTE_CHANGING off its routes. */
void routes_unmark(struct linkset *linkset);
/* The active links that may carry traffic for a destination. */
uint16_t routes_links_to(const struct linkset *linkset, struct point_code pc);
/* Asks about the linkset's routes that are not allowed; or about those of all this worker's. */
void routes_ask_again(struct linkset *linkset);
void routes_test_all(struct link_layer *layer);
/* Steps through what has a state of its own within a cluster or network, from `*cursor` = 0. */
bool routes_next_exception(const struct link_layer *layer, uint32_t *cursor, struct point_code *pc);
/* Goes on with the audit of a link that has become active. */
void routes_audit(struct link *link);
void link_report_about(const struct link *link, enum reason reason, uint32_t pc);

/* route_management.c */
/* What the linkset's adjacent node should believe of a point code. It will hear of any change. */
enum route_state route_state_for(struct linkset *linkset, struct point_code pc);
void routes_tell_state(struct linkset *linkset, struct point_code pc);
/* Tells the state of each destination, or only of those that are not allowed. */
void routes_tell_all(struct linkset *linkset, bool allowed_too);
/* That the capability point codes are prohibited, if the node has no numbers. */
void routes_tell_if_empty(struct linkset *linkset);
/* Tells the sender of a message what became of it, where a message exists for that. */
void routes_answer(struct linkset *linkset, const struct message *message);
/* Tells one sender on the linkset, at a limited rate. */
void routes_warn(struct linkset *linkset, struct trouble trouble, uint32_t sender);
void routes_tick(struct link_layer *layer);

/* trouble_reports.c */
/* Sends a TFC or UPU to `to` by a linkset of any worker. M3UA makes a SCON or DUPU of it. */
void trouble_send(struct link_layer *layer, uint16_t linkset, struct trouble trouble, uint32_t to);
/* Takes a report that is addressed to this node, and passes it on to the ASPs. */
void trouble_learn(struct link *link, struct trouble trouble);
/* Passes one on to the node whose message prompted it. */
void trouble_forward(struct link *link, struct trouble trouble, uint32_t to);
