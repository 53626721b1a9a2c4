#include "dataplane/engine/tap.h"

#include "dataplane/engine/engine.h"
#include "lookup/pattern_set.h"

/* Whatever the protocol, digits are two to a byte with the first in the low half. */
static bool holds_bcd(struct bytes data, struct digits number)
{
	for (size_t at = 0; at + number.len <= 2 * data.len; at++) {
		unsigned same = 0;

		while (same < number.len && (data.data[(at + same) / 2] >> (at + same) % 2 * 4 &
					     15) == digits_at(number, same))
			same++;
		if (same == number.len)
			return true;
	}
	return false;
}

static bool holds_digits(struct digits digits, struct digits part)
{
	for (unsigned at = 0; at + part.len <= digits.len; at++)
		if (digits_start_with(digits_skip(digits, at), part))
			return true;
	return false;
}

static bool matches_digits(const struct tap_filter *filter, unsigned thread,
			   const struct message *message)
{
	bool number = !filter->number.len || holds_bcd(message->received.data, filter->number);
	bool pattern = !filter->pattern;

	for (unsigned i = 0; i < message->trace->count && !(number && pattern); i++) {
		const struct trace_value *values = message->trace->steps[i].values;

		for (const struct trace_value *value = values; value < values + TRACE_MAX_VALUES;
		     value++) {
			struct digits digits = value->kind == TRACE_DIGITS ? value->digits
					       : value->kind == TRACE_ADDRESS
						       ? value->address.digits
						       : NO_DIGITS;

			number = number || holds_digits(digits, filter->number);
			pattern = pattern || (digits.len &&
					      pattern_set_match(filter->pattern, thread, digits));
		}
	}
	return number && pattern;
}

static bool matches_point_code(const struct tap_filter *filter, const struct message *message)
{
	int64_t wanted = filter->point_codes[message->received.domain];

	return !filter->has_point_code || message->received.opc == wanted ||
	       message->received.dpc == wanted ||
	       (message_leaves(message) &&
		message->msu.dpc == filter->point_codes[message->msu.domain]);
}

static bool matches(const struct tap_filter *filter, unsigned thread, const struct message *message)
{
	return (filter->service == ANY || filter->service == (int)message->service) &&
	       (filter->outcome == ANY || filter->outcome == (int)message->outcome) &&
	       (filter->reason == ANY || message->trace->reasons[filter->reason]) &&
	       matches_point_code(filter, message) && matches_digits(filter, thread, message);
}

static void keep(struct tapped *slot, const struct config *config, const struct message *message)
{
	slot->config = config;
	memcpy(&slot->message, message, offsetof(struct message, sccp));
	slot->trace = *message->trace;
	slot->message.copy = NULL; /* the trace tells of them */
	slot->message.trace = &slot->trace;
	slot->message.received.data.data =
		memcpy(slot->data[0], message->received.data.data, message->received.data.len);
	slot->message.msu.data.data =
		memcpy(slot->data[1], message->msu.data.data, message->msu.data.len);
	if (message->later_segments.len)
		slot->message.later_segments.data =
			memcpy(slot->later_segments, message->later_segments.data,
			       message->later_segments.len);
}

static void offer(struct tap *tap, const struct engine *engine, struct message *message)
{
	struct tap_lane *lane = &tap->lanes[engine->thread];
	bool wanted = matches(&tap->filter, engine->thread, message);

	if (wanted && lane->put - __atomic_load_n(&lane->taken, __ATOMIC_ACQUIRE) < TAP_SLOTS) {
		keep(&lane->slots[lane->put % TAP_SLOTS], engine->config, message);
		__atomic_store_n(&lane->put, lane->put + 1, __ATOMIC_RELEASE);
	} else if (wanted) {
		counter_add(&lane->missed, 1);
	}
	message->trace = NULL;
}

OUT_OF_LINE void tap_process(struct tap *tap, struct engine *engine, struct message *messages,
			     unsigned count)
{
	struct tap_lane *lane = &tap->lanes[engine->thread];

	for (unsigned i = 0; i < count; i++)
		messages[i].trace = trace_start(&lane->traces[i]);
	engine_process(engine, messages, count);
	for (struct message *message = messages; message < messages + count; message++)
		offer(tap, engine, message);
}

bool tap_release(struct tap *tap, struct engine *engine, struct message *message)
{
	message->trace = trace_start(&tap->lanes[engine->thread].traces[0]);
	if (!engine_release(engine, message))
		return false;
	offer(tap, engine, message);
	return true;
}

const struct tapped *tap_front(struct tap_lane *lane)
{
	return __atomic_load_n(&lane->put, __ATOMIC_ACQUIRE) == lane->taken
		       ? NULL
		       : &lane->slots[lane->taken % TAP_SLOTS];
}

void tap_pop(struct tap_lane *lane)
{
	__atomic_store_n(&lane->taken, lane->taken + 1, __ATOMIC_RELEASE);
}
