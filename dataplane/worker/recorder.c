#include "dataplane/worker/recorder.h"

_Static_assert(sizeof(struct query_record[ENGINE_BURST]) <= RECORD_MAX, "a burst fits the ring");

static bool has_listed_number(const struct engine *engine, const struct message *message)
{
	const struct digit_list *list = &engine->config->records.numbers;

	for (unsigned i = 0; i < message->key_count; i++)
		if (digit_list_match(list, engine->thread, number_key_digits(message->keys[i])))
			return true;
	return digit_list_match(list, engine->thread, message->asked);
}

static bool is_chosen(struct recorder *recorder, const struct engine *engine,
		      const struct message *message)
{
	const struct records_config *config = &engine->config->records;

	if (!message->asked.len || !(config->service_mask >> message->service & 1) ||
	    !(config->result_mask >> message->outcome & 1) ||
	    (config->numbers.count && !has_listed_number(engine, message)) ||
	    ++recorder->skipped < config->sample)
		return false;
	recorder->skipped = 0;
	return true;
}

static number_key_t as_key(struct digits digits)
{
	return digits.len ? number_key(digits_first(digits, NUMBER_MAX_DIGITS)) : 0;
}

/* A number whose last digit may be padding is looked up a second time, without that digit. */
static bool is_unpadded(number_key_t key, number_key_t padded)
{
	return key >> 60 == (padded >> 60) - 1 && key << 4 == (padded << 4 >> 8) << 4;
}

/* Takes the keys of one number from `*at` on, and returns what was found for it. */
static const struct subscriber *take_number(const struct message *message, unsigned *at,
					    struct recorded_number *number)
{
	unsigned key = (*at)++;
	const struct subscriber *subscriber;

	if (*at < message->key_count && is_unpadded(message->keys[*at], message->keys[key])) {
		key += !message->subscribers[key] && message->subscribers[*at];
		(*at)++;
	}
	subscriber = message->subscribers[key];
	number->number = message->keys[key];
	number->entity = subscriber ? as_key(entity_digits(subscriber->entity)) : 0;
	return subscriber;
}

static enum record_finding finding_of(const struct subscriber *subscriber)
{
	if (!subscriber)
		return RECORD_NOT_FOUND;
	if (!subscriber->entity)
		return RECORD_NO_ENTITY;
	return subscriber->entity->type == ENTITY_RN ? RECORD_RN : RECORD_SP;
}

/* An answer has its addresses the other way round, and a translation may change the title. */
static struct digits calling_title(const struct config *config, const struct message *message)
{
	struct sccp received;

	if (!message->edited || (message->outcome < OUTCOME_RETURNED && !config->changes_calling))
		return message->sccp.calling.digits;
	sccp_parse(&received, message->received.domain, message->received.data);
	return received.calling.digits;
}

static void fill(struct query_record *record, const struct engine *engine,
		 const struct message *message)
{
	const struct subscriber *subscriber;
	unsigned at = 0;

	*record = (struct query_record){
		.time = engine->now,
		.asked = message->asked,
		.calling_title = as_key(calling_title(engine->config, message)),
		.origin = point_code_key(msu_opc(&message->received)),
		.destination = message_leaves(message) ? point_code_key(msu_dpc(&message->msu)) : 0,
		.reason = (uint16_t)message->reason,
		.service = (uint8_t)message->service,
		.outcome = (uint8_t)message->outcome,
		.portability_type = NOT_SET,
	};
	if (!message->key_count)
		return;
	subscriber = take_number(message, &at, &record->numbers[0]);
	record->finding = (uint8_t)finding_of(subscriber);
	if (subscriber)
		record->portability_type = (int8_t)subscriber->portability_type;
	if (at < message->key_count)
		take_number(message, &at, &record->numbers[1]);
}

FAST_PATH OUT_OF_LINE void recorder_take(struct recorder *recorder, const struct engine *engine,
					 const struct message *messages, unsigned count)
{
	struct query_record records[ENGINE_BURST];
	size_t taken = 0;

	for (const struct message *message = messages; message < messages + count; message++)
		if (is_chosen(recorder, engine, message))
			fill(&records[taken++], engine, message);
	if (!taken || !recorder->ring)
		return;
	measure(engine->reporter, MEASURE_RECORDS_TAKEN, taken);
	if (record_ring_put(recorder->ring,
			    (struct bytes){ (const uint8_t *)records, taken * sizeof(*records) },
			    NO_BYTES))
		record_ring_publish(recorder->ring);
	else
		measure(engine->reporter, MEASURE_RECORDS_LOST, taken);
}
