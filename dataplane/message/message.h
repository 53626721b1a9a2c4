/* A message on its way through the engine. */
#pragma once

#include "codecs/ss7/sccp.h"
#include "codecs/tcap/outline.h"
#include "config/model/network/screening.h"
#include "config/model/network/translation.h"
#include "config/model/network/tt_map.h"
#include "dataplane/message/ledger.h"
#include "dataplane/message/reporter.h"
#include "dataplane/message/segment_store.h"
#include "dataplane/message/trace.h"
#include "lookup/number_key.h"
#include "lookup/subscriber.h"

#define MESSAGE_MAX_KEYS 3
#define SERVICE_STATE_SIZE 1856
#define SEGMENT_LENGTH_SIZE 2
#define ALL_SEGMENTS_MAX ((size_t)SCCP_MAX_SEGMENTS * (SEGMENT_MAX_SIZE + 2 * SCCP_ADDRESS_MAX))

/* What the sender of a message is to be told, whether or not the message leaves. */
enum warning {
	WARNING_NONE,
	WARNING_DPC_WITHDRAWN, /* it was sent to the point code of a service that is offline */
	WARNING_CONGESTED,
	WARNING_NO_USER_PART,
};

enum tcap_state {
	TCAP_FOR_SERVICE_ALONE, /* nothing else in the configuration reads it */
	TCAP_TO_BE_SHARED,
	TCAP_DECODED,
};

/* Where a chain of sets has led, for a message that had these called digits. */
struct chosen_way {
	struct digits called;
	const struct gtt_set *set; /* these three are of the translation with the destination */
	const struct translation *translation;
	struct digits key;
	enum reason problem;
};

struct engine;
struct message;

/* A step of a service. */
typedef struct verdict service_step(struct engine *engine, struct message *message);

struct message {
	/* Given by the caller. The data is never written to. */
	struct msu received;
	struct link_id ingress;
	struct trace *trace; /* NULL unless it is to be explained */

	/* The result. If the message leaves, `msu` is to be sent on the linkset `egress`. */
	struct msu msu;
	enum outcome outcome;
	enum reason reason;
	uint16_t egress;
	struct point_code congested; /* with WARNING_CONGESTED: the destination that is */
	uint8_t warning_detail; /* the level of the congestion, or why the user part is absent */
	uint8_t warning;

	/* Each message begins with zeros from here to `tcap_state`. */
	struct ledger_row *translation; /* where the one that routed it is accounted, or NULL */
	struct message *copy; /* the first of those that leave beside it, each with the next */
	/* NULL unless it was reassembled from these. `received` is then the whole, as an LUDT. */
	const struct segment_set *joined;
	const struct tt_mapping *mapping; /* NULL unless its linkset's map has changed its type */
	const struct screen *screen;	  /* if that has more to say of it; see `screened` */
	const char *acting; /* the name of the action that is being carried out, or NULL */
	const struct gtt_set *followed; /* the first set of the chain that has given `way` */
	struct byte_span hidden;	/* what no log may keep of the data that was received */
	uint8_t key_count;
	bool keys_are_imsis;
	bool goes_back; /* it has become a return or an answer */
	bool edited;	/* its data is a copy in the engine's scratch memory */

	/* Between the engine's stages. */
	uint8_t tcap_state;
	bool in_transit;	 /* its DPC is another node's */
	enum service_id service; /* SERVICE_COUNT if none has seen it */
	enum screen_action screened;
	const struct selector_config *selector; /* NULL if none has chosen the service */
	service_step *decide;
	struct digits asked; /* the first number that a service has read, as it came; or none */
	number_key_t keys[MESSAGE_MAX_KEYS];
	const struct subscriber *const *subscribers; /* one for each key, after the lookup */
	/* If it leaves in segments, `msu` is the first. Read the others with next_segment(). */
	struct bytes later_segments;
	const uint8_t *mapped_data; /* with `mapping`: a copy of what came, with the new type */
	size_t frame; /* given by a caller that reads a capture, and kept with a held segment */
	struct sccp sccp;
	struct chosen_way way;
	_Alignas(64) char service_state[SERVICE_STATE_SIZE];
	struct tcap_outline outline; /* read it with message_tcap() */
};

static inline void message_note_number(struct message *message, struct digits digits)
{
	if (!message->asked.len)
		message->asked = digits;
}

/* Asks for a number to be looked up before the service's second step. */
static inline void message_look_up(struct message *message, struct digits number)
{
	message->keys[message->key_count++] = number_key(number);
}

static inline struct bytes message_data(const struct message *message)
{
	return sccp_part(&message->sccp, SCCP_DATA);
}

/* `part` lies in the message, which has not been edited yet. */
static inline void message_hide(struct message *message, struct bytes part)
{
	message->hidden = (struct byte_span){ (uint16_t)(part.data - message->sccp.whole.data),
					      (uint16_t)part.len };
}

static inline bool message_leaves(const struct message *message)
{
	return message->outcome < OUTCOME_HANDLED;
}

/* A segment that waits has no outcome yet. It gets one when it is joined or given up. */
static inline bool message_is_held(const struct message *message)
{
	return message->reason == REASON_SEGMENT_HELD;
}

/* Segments, and messages that another node returns, are relayed without a look at their TCAP. */
static inline bool message_goes_by_title(const struct message *message)
{
	return UNLIKELY(sccp_is_service(message->sccp.type) || message->sccp.segmented ||
			message->joined);
}

/* Takes the next of a message's `later_segments` as the data of `msu`. */
static inline bool next_segment(struct bytes *rest, struct msu *msu)
{
	if (!rest->len)
		return false;
	msu->data =
		bytes_slice(*rest, SEGMENT_LENGTH_SIZE, load_le(rest->data, SEGMENT_LENGTH_SIZE));
	*rest = bytes_skip(*rest, SEGMENT_LENGTH_SIZE + msu->data.len);
	return true;
}
