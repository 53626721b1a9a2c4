/* What M3UA keeps for each link: one application server on one association. */
#pragma once

#include "config/model/network/links.h"
#include "dataplane/support/clock.h"

#define MOST_ADOPTED 16

/* RFC 4666 4.3.1 */
enum asp_state {
	ASP_DOWN,
	ASP_INACTIVE,
	ASP_ACTIVE,
};

/* Only in a double exchange (RFC 4666 4.3) do the two differ in state and in routing context. */
enum m3ua_side {
	SIDE_PEER, /* what the peer has asked for; it governs the DATA that we send */
	SIDE_OWN,  /* what we have asked for; it governs the DATA that we take */
};

/* RFC 4666 4.9 */
enum leave_step {
	LEAVE_NOT,
	LEAVE_DRAINING,
	LEAVE_DEACTIVATING,
	LEAVE_DEREGISTERING,
	LEAVE_AFTER_OTHERS, /* ASP Down ends every context of the association */
	LEAVE_GOING_DOWN,
	LEAVE_LINGERING, /* for DATA that the peer sent before it knew */
	LEAVE_DONE,
};

/* The contexts that the peer has named on a link whose linkset has none configured. */
struct adopted_contexts {
	uint32_t values[MOST_ADOPTED];
	uint16_t count;
	uint16_t active; /* a bit for each value */
	uint16_t owed;	 /* those that the next ASP Inactive Ack names */
};

struct m3ua_link {
	uint8_t stream_of_sls[MAX_STREAMS - 1];
	struct m3ua_address address; /* of what we send */
	int64_t context[2];	     /* by side, as configured or registered */
	uint32_t untagged;	     /* by stream_of_sls: flows that are owed a correlation id */
	enum asp_state state;	     /* of SIDE_PEER */
	enum asp_state own;
	uint8_t unanswered; /* heartbeat intervals in which nothing came */
	usec_t grace_until; /* DATA that a change of state has overtaken is taken until then */

	/* Asking */
	uint16_t awaited; /* the acknowledgement that we are waiting for, or 0 */
	bool asked;	  /* an ASP Active is unanswered, even if we wait no longer */
	bool standby;	  /* another ASP has taken over, so we do not ask to be active */
	bool registered;
	uint32_t key_id;
	usec_t ask_due;	    /* T(ack), or the next attempt */
	usec_t rests_until; /* after a refusal it does not take the turn from another link */

	/* Serving */
	uint16_t owed; /* an acknowledgement that we send when the link has drained, or 0 */
	bool granted;  /* the peer has registered */
	bool failed;   /* while the other links are told so */
	uint32_t granted_dpc;
	uint32_t activations; /* of a broadcast linkset, from which correlation ids are made */
	usec_t owed_until;
	struct adopted_contexts adopted;

	/* Of the association, and so kept by its carrier alone */
	int64_t peer_identifier;
	uint32_t ups_unanswered;
	bool identifier_wanted;
	bool peer_went_down;
	usec_t beat_due;

	struct leave {
		enum leave_step step;
		bool stopping; /* the whole node goes, so no other link will take the traffic */
		uint8_t quiet_ticks;
		usec_t started;
		usec_t until;
	} leave;
};
