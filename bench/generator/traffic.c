#include "bench/generator/traffic.h"

#include "codecs/tcap/ansi_tcap.h"
#include "lookup/memory.h"

#include <inttypes.h>
#include <rte_cycles.h>
#include <stdlib.h>

#define WRONG_ONES_SHOWN 3

struct pending {
	struct attempt attempt;
	uint64_t serial;
	uint64_t sent_at;
	enum {
		UNUSED,
		AWAITING_QUERY,
		AWAITING_ANSWER,
		COMPLETE,
	} stage;
};

static uint8_t sls_of(const struct pending *pending)
{
	return pending->serial % 16;
}

/* The SIO is one octet, and the routing label 7 or 4. */
static void count_carried(struct carried *carried, const struct msu *msu)
{
	carried->messages++;
	carried->octets += 1 + (domain_has_24_bits(msu->domain) ? 7 : 4) + msu->data.len;
}

static void send_from(struct traffic *traffic, uint16_t linkset, struct point_code opc, uint8_t sls,
		      struct bytes data)
{
	struct msu msu = query_msu(opc, traffic->scenario.context.dpc, sls, data);

	count_carried(&traffic->totals.to_node, &msu);
	link_layer_send(&traffic->worker->links, linkset, &msu);
}

static struct call pick_call(const struct traffic *traffic, uint64_t draw)
{
	return traffic->source.pick(traffic->source.context, random_at(2 * draw + 1),
				    (double)(random_at(2 * draw) >> 32) <
					    traffic->ported_share * 0x1p32);
}

static struct query query_of(const struct traffic *traffic, const struct pending *pending,
			     bool rewritten)
{
	return traffic_query(traffic->scenario.type, traffic->scenario.context.country_code,
			     &pending->attempt, (uint32_t)pending->serial, rewritten);
}

/* Makes the scenario that of one query. Each SLS of an addressee has one sender, to keep order. */
static void spread_to(struct traffic *traffic, uint64_t serial)
{
	const struct config *config = traffic->worker->dataplane->config;
	const struct gtt_set *set = config->gtt.items;
	struct scenario *scenario = &traffic->scenario;
	const struct translation *translation =
		digit_matcher_range_at(&set->matcher,
				       hash_to_range(hash_u64(serial), set->matcher.count),
				       &scenario->context.addressee.digits)
			->value;

	scenario->far = translation->target.only.point_code;
	scenario->context.linkset = (uint16_t)hash_to_range(
		hash_u64(scenario->far.value * 16ULL + serial % 16), config->linksets.count / 2);
	scenario->context.opc = config->linksets.items[scenario->context.linkset].point_code;
}

FAST_PATH bool traffic_send(struct traffic *traffic, uint64_t cycles)
{
	const struct network_status *status = &traffic->worker->dataplane->status;
	const struct query_context *context = &traffic->scenario.context;
	uint64_t serial = traffic->totals.sent;
	struct pending *pending = &traffic->pending[serial & traffic->memory_mask];
	uint8_t buffer[QUERY_MAX_SIZE];
	struct writer out = WRITER(buffer);
	struct query query;

	if (traffic->scenario.spread)
		spread_to(traffic, serial);
	if (linkset_state(status, context->linkset) != LINKSET_UP ||
	    linkset_pressure(status, context->linkset) != PRESSURE_NONE)
		return false;
	*pending = (struct pending){
		.attempt = { .called = pick_call(traffic, serial),
			     .variant = (random_at(2 * serial) >> 16) % IDP_VARIANTS },
		.serial = serial,
		.sent_at = cycles,
		.stage = AWAITING_QUERY,
	};
	if (traffic->scenario.type->id == TRAFFIC_IDP_BOTH)
		pending->attempt.calling = pick_call(traffic, ~serial);
	query = query_of(traffic, pending, false);
	query_put(&out, context, &query);
	send_from(traffic, context->linkset, context->opc, sls_of(pending), written(&out));
	traffic->totals.sent++;
	traffic->totals.sent_bytes += out.len;
	return true;
}

static void print_hex(const char *label, struct bytes bytes)
{
	fprintf(stderr, "  %s ", label);
	for (size_t i = 0; i < bytes.len; i++)
		fprintf(stderr, "%02x", bytes.data[i]);
	fputc('\n', stderr);
}

static SELDOM void count_wrong(struct traffic *traffic, const struct msu *msu,
			       struct bytes expected)
{
	if (++traffic->totals.wrong > WRONG_ONES_SHOWN)
		return;
	fprintf(stderr, "a wrong message came from %u for %u\n", msu->opc, msu->dpc);
	print_hex("got     ", msu->data);
	print_hex("expected", expected);
}

static bool is_for(const struct traffic *traffic, const struct msu *msu, struct point_code to)
{
	const struct query_context *context = &traffic->scenario.context;

	return msu->dpc == to.value &&
	       (msu->opc == context->dpc || to.domain != context->opc.domain);
}

/* Translation may change the called address, so that alone is not compared. */
static bool is_relayed_as(const struct message *got, struct bytes expected)
{
	struct sccp wanted;

	return bytes_equal(got->received.data, expected) ||
	       (sccp_parse(&wanted, got->received.domain, expected) == SCCP_PARSED &&
		got->sccp.type == wanted.type &&
		bytes_equal(message_data(got), sccp_part(&wanted, SCCP_DATA)) &&
		bytes_equal(sccp_part(&got->sccp, SCCP_CALLING), sccp_part(&wanted, SCCP_CALLING)));
}

static bool ends_dialogue(const struct message *got)
{
	return message_data(got).data[0] == TCAP_END || message_data(got).data[0] == ANSI_RESPONSE;
}

static enum handling handling_of(const struct traffic_type *type, const struct attempt *attempt)
{
	return attempt->called.prefix.len || attempt->calling.prefix.len ? type->ported
									 : type->others;
}

static bool is_right_result(const struct traffic *traffic, const struct message *got,
			    const struct pending *pending, struct writer *expected)
{
	const struct scenario *scenario = &traffic->scenario;
	enum handling handling = handling_of(scenario->type, &pending->attempt);
	struct bytes data = message_data(got);
	struct point_code to = scenario->far;
	struct query query;

	if (handling == ANSWERED) {
		scenario->type->put_answer(expected, scenario->context.country_code,
					   pending->attempt.called);
		return is_for(traffic, &got->received, scenario->context.opc) &&
		       ends_dialogue(got) &&
		       memmem(data.data, data.len, expected->data, expected->len);
	}
	if (handling == TO_ENTITY && pending->attempt.called.point_code)
		to.value = pending->attempt.called.point_code;
	query = query_of(traffic, pending, handling == REWRITTEN);
	query_put(expected, &scenario->context, &query);
	return is_for(traffic, &got->received, to) && is_relayed_as(got, written(expected));
}

static bool is_right_continue(const struct traffic *traffic, const struct message *got,
			      const struct pending *pending, struct writer *expected)
{
	traffic_put_continue(expected, &traffic->scenario.context, (uint32_t)pending->serial);
	return is_for(traffic, &got->received, traffic->scenario.context.opc) &&
	       is_relayed_as(got, written(expected));
}

static SELDOM void show(const struct traffic *traffic, const struct pending *pending, uint32_t dpc)
{
	const struct traffic_type *type = traffic->scenario.type;
	enum handling handling = handling_of(type, &pending->attempt);
	struct digits prefix = pending->attempt.called.prefix;

	fprintf(stderr, "%s %" PRIu64 ": the MSC sent %-15s and ", query_operation(type->kind),
		pending->serial + 1,
		digits_text(query_of(traffic, pending, false).called.digits).text);
	if (handling == ANSWERED)
		fprintf(stderr, "was answered with %s\n",
			prefix.len ? digits_text(prefix).text : "no routing number");
	else if (type->kind == QUERY_IDP)
		fprintf(stderr, "the SCP got %s\n",
			digits_text(query_of(traffic, pending, true).called.digits).text);
	else
		fprintf(stderr, "%s got %s\n",
			point_code_text((struct point_code){ dpc, traffic->scenario.far.domain })
				.text,
			digits_text(query_of(traffic, pending, handling == REWRITTEN).called.digits)
				.text);
}

static void take_result(struct traffic *traffic, const struct message *message,
			struct pending *pending, uint64_t now)
{
	uint64_t *next = &traffic->next_of_sls[message->ingress.linkset][sls_of(pending)];
	uint8_t buffer[QUERY_MAX_SIZE];
	struct writer answer = WRITER(buffer);

	traffic->totals.right++;
	traffic->totals.ported += pending->attempt.called.prefix.len > 0;
	traffic->totals.misordered += pending->serial < *next;
	*next = MAX_OF(*next, pending->serial + 1);
	histogram_add(&traffic->latency, now - MIN_OF(pending->sent_at, now));
	if (pending->serial < traffic->shown)
		show(traffic, pending, message->received.dpc);
	if (!traffic->answers)
		return;
	traffic_put_continue(&answer, &traffic->scenario.context, (uint32_t)pending->serial);
	send_from(traffic, message->ingress.linkset, traffic->scenario.far, sls_of(pending),
		  written(&answer));
}

/* The query that a message belongs to, or NULL. Both kinds of TCAP begin with a transaction ID. */
static struct pending *identify(const struct traffic *traffic, struct message *message)
{
	const struct msu *msu = &message->received;
	struct pending *pending;
	struct ber package;
	struct bytes data;
	struct ber id;

	if (sccp_parse(&message->sccp, msu->domain, msu->data) != SCCP_PARSED)
		return NULL;
	data = message_data(message);
	if (!ber_read(&data, &package) || !ber_read(&package.value, &id) ||
	    id.value.len != sizeof(uint32_t))
		return NULL;
	pending = &traffic->pending[load_be32(id.value.data) & traffic->memory_mask];
	return pending->stage != UNUSED && (uint32_t)pending->serial == load_be32(id.value.data)
		       ? pending
		       : NULL;
}

static void check(struct traffic *traffic, struct message *message, uint64_t now)
{
	uint8_t buffer[QUERY_MAX_SIZE];
	struct writer expected = WRITER(buffer);
	struct pending *pending = identify(traffic, message);
	bool from_scp = pending && traffic->answers && ends_dialogue(message);

	if (pending && traffic->scenario.spread)
		spread_to(traffic, pending->serial);
	if (pending && pending->stage != (from_scp ? AWAITING_ANSWER : AWAITING_QUERY)) {
		traffic->totals.duplicated++;
		return;
	}
	if (!pending ||
	    !(from_scp ? is_right_continue : is_right_result)(traffic, message, pending,
							      &expected) ||
	    message->received.sls != sls_of(pending)) {
		count_wrong(traffic, &message->received, written(&expected));
		return;
	}
	pending->stage++;
	if (from_scp)
		traffic->totals.answered++;
	else
		take_result(traffic, message, pending, now);
}

static FAST_PATH void receive(void *context, struct message *messages, unsigned count)
{
	struct traffic *traffic = context;
	uint64_t now = rte_rdtsc();

	for (struct message *message = messages; message < messages + count; message++) {
		message->outcome = OUTCOME_HANDLED;
		if (message->received.si >= SI_SCCP)
			count_carried(&traffic->totals.from_node, &message->received);
		if (message->received.si == SI_SCCP)
			check(traffic, message, now);
	}
}

void traffic_start(struct traffic *traffic, struct worker *worker, uint32_t memory)
{
	traffic->worker = worker;
	traffic->pending = must_allocate(memory, sizeof(*traffic->pending));
	traffic->memory_mask = memory - 1;
	traffic->next_of_sls = must_allocate(worker->dataplane->config->linksets.count,
					     sizeof(*traffic->next_of_sls));
	worker->process = receive;
	worker->process_context = traffic;
}

void traffic_free(struct traffic *traffic)
{
	free(traffic->pending);
	free(traffic->next_of_sls);
}
