#include "dataplane/routing/share_key.h"

#include "config/model/network/rendezvous.h"
#include "dataplane/message/message_tcap.h"

static uint64_t key_of_digits(struct digits digits)
{
	return rendezvous_mix((uint64_t)(digits.nibbles >> 64)) + (uint64_t)digits.nibbles +
	       digits.len;
}

/* The sender is the same in every segment, and in all that it sends of a dialogue. */
static uint64_t key_of_sender(struct message *message, const struct mated_set *set)
{
	const struct sccp_address *calling = &message->sccp.calling;
	struct point_code pc = { calling->has_point_code ? calling->point_code
							 : message->received.opc,
				 message->received.domain };

	if (calling->digits.len) {
		TRACE(message, "gtt", "set {} shares it by the calling title {} ({})", set->name,
		      calling->digits, set->origin);
		return key_of_digits(calling->digits);
	}
	TRACE(message, "gtt", "set {} shares it by the calling point code {} ({})", set->name, pc,
	      set->origin);
	return pc.value;
}

static uint64_t key_of_called(struct message *message, const struct mated_set *set)
{
	struct digits title = message->sccp.called.digits;
	struct digits last = digits_skip(title, title.len - MIN_OF(title.len, set->share_digits));

	if (!last.len)
		return key_of_sender(message, set);
	TRACE(message, "gtt", "set {} shares it by the called digits {} ({})", set->name, last,
	      set->origin);
	return key_of_digits(last);
}

static uint32_t id_value(struct bytes id)
{
	uint32_t value = 0;

	for (size_t i = 0; i < id.len; i++)
		value = value << 8 | id.data[i];
	return value;
}

static struct digits id_digits(uint32_t id)
{
	return (struct digits){ (nibbles_t)id << 96, 2 * sizeof(id) };
}

static const struct set_member *owner_of(const struct mated_set *set, uint32_t id)
{
	size_t low = 0;
	size_t high = set->owners.count;

	while (low < high) {
		size_t middle = (low + high) / 2;
		const struct set_member *member = set->owners.items[middle];

		if (id < member->transaction_ids.from)
			high = middle;
		else if (id > member->transaction_ids.to)
			low = middle + 1;
		else
			return member;
	}
	return NULL;
}

/*
 * A Begin has only the sender's ID, a Continue has both, and an End or an Abort has only the
 * member's. So the sender's ID keeps a Continue with its Begin, but nothing in an End tells where
 * the Begin went, unless the member's ID does.
 */
static struct share_key key_of_transaction(struct message *message, const struct mated_set *set)
{
	const struct tcap_outline *outline = message_tcap(message);
	/* The outline may be that of the message which this one answers. */
	bool reversed = set->owners.count && outline->whole.data != message_data(message).data &&
			message->goes_back;
	struct bytes senders = reversed ? outline->tcap.dtid : outline->tcap.otid;
	struct bytes members = reversed ? outline->tcap.otid : outline->tcap.dtid;
	uint32_t id = id_value(senders.len ? senders : members);
	const struct set_member *owner = members.len ? owner_of(set, id_value(members)) : NULL;

	if (!senders.len && !members.len) {
		TRACE(message, "gtt", "it has no {} that can be read", "transaction ID");
		return (struct share_key){ .value = key_of_sender(message, set) };
	}
	if (owner)
		TRACE(message, "gtt", "the destination transaction ID {} belongs to {} ({})",
		      id_digits(id_value(members)), owner->point_code, owner->origin);
	else
		TRACE(message, "gtt", "set {} shares it by the {} transaction ID {} ({})",
		      set->name, senders.len ? "originating" : "destination", id_digits(id),
		      set->origin);
	return (struct share_key){ id, owner };
}

struct share_key share_key_of(struct message *message, const struct mated_set *set)
{
	const struct msu *msu = &message->received;

	switch (set->share_by) {
	case SHARE_BY_TCAP:
		return key_of_transaction(message, set);
	case SHARE_BY_CALLED:
		return (struct share_key){ .value = key_of_called(message, set) };
	case SHARE_BY_CALLING:
		return (struct share_key){ .value = key_of_sender(message, set) };
	default:
		TRACE(message, "gtt", "set {} shares it by OPC {} and SLS {} ({})", set->name,
		      msu_opc(msu), msu->sls, set->origin);
		return (struct share_key){ .value = (uint64_t)msu->opc << 8 | msu->sls };
	}
}
