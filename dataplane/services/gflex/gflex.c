#include "dataplane/services/gflex/gflex.h"

#include "codecs/tcap/map_identity.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/common/answer.h"
#include "dataplane/services/common/entity_relay.h"

/* Exception routing override: only a Begin has somebody to tell. */
static struct verdict tell_unknown(struct engine *engine, struct message *message,
				   enum reason otherwise)
{
	struct tcap_query query;

	if (message_goes_by_title(message) || message_query(message, &query) != TCAP_FOUND)
		return fall_through(otherwise);
	return answer_query(engine, message, &query.tcap,
			    tcap_error_for(&query.invoke, MAP_UNKNOWN_SUBSCRIBER),
			    &engine->config->gsmopts.override, REASON_GFLEX_UNKNOWN);
}

/* The HLR router's last resort for a number. A last 0 that may be padding counts as a digit. */
static OUT_OF_LINE const struct subscriber *find_prefix(const struct engine *engine,
							struct message *message,
							const struct conditioned_number *number)
{
	const struct subscriber *found =
		rtdb_lookup_prefix(engine->rtdb, RTDB_DN_PREFIXES, number->international);

	if (found)
		TRACE(message, "database", "{} has a prefix with sp {}", number->international,
		      entity_digits(found->entity));
	return found;
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	struct conditioned_number *number = STATE_OF(struct conditioned_number, message);
	const struct subscriber *subscriber = subscriber_of(message, number);
	struct verdict verdict;

	if (!subscriber && !message->keys_are_imsis)
		subscriber = find_prefix(engine, message, number);
	verdict = finding_of(subscriber, config_has_own_is41(engine->config)) == FOUND_RN
			  ? fall_through(REASON_GFLEX_NO_HLR)
			  : relay_to_entity(engine, message, subscriber, number, NO_TITLE_CHANGE);
	if (!subscriber && engine->config->gsmopts.gflex_exception_override)
		verdict = tell_unknown(engine, message, verdict.reason);
	return pegged(engine, message,
		      was_relayed(verdict) ? MEASURE_GFLEX_ROUTED : MEASURE_GFLEX_NOT_FOUND,
		      verdict);
}

/*
 * Whether the called title may be a mobile global title that does not give the whole IMSI. One
 * whose country and network codes are as long as the IMSI's has room for all of it.
 */
static bool title_may_be_cut(const struct config *config, const struct message *message)
{
	const struct sccp_address *called = &message->sccp.called;
	struct digits title = without_stop_digit(called->digits);
	const struct mgt_conversion *conversion = mgt_conversion_of(config, title);

	if (called->gti == 2) {
		if (!message->selector || message->selector->snp != SNP_E214)
			return true;
	} else if (called->gti != 4 || called->np != SCCP_NP_E214 || title.len != IMSI_MAX_DIGITS) {
		return false;
	}
	return !conversion || conversion->ccnc.len != conversion->mccmnc.len;
}

static bool is_routed_by_identity(const struct config *config, struct message *message,
				  const struct tcap_query *query, enum hlr_operation operation)
{
	if (!(config->gsmopts.map_layer_operations >> operation & 1) ||
	    query->tcap.components.value.data[0] != TCAP_INVOKE)
		return false;
	if (operation >= HLR_FIRST_BASIC || config->gsmopts.maplyrrtg_any_title ||
	    title_may_be_cut(config, message))
		return true;
	TRACE(message, "gflex",
	      "the title of MAP operation {} is not a mobile global title that was cut short",
	      query->invoke.opcode);
	return false;
}

/* MAP layer routing. False if the global title is to be used instead. */
static bool look_up_identity(struct engine *engine, struct message *message,
			     struct conditioned_number *number)
{
	static const enum reason reasons[] = { [IDENTITY_MALFORMED] = REASON_GFLEX_BAD_TCAP,
					       [IDENTITY_NO_IMSI] = REASON_GFLEX_NO_IMSI,
					       [IDENTITY_NEITHER] = REASON_GFLEX_NO_IDENTITY,
					       [IDENTITY_BAD_IMSI] = REASON_GFLEX_BAD_IMSI,
					       [IDENTITY_BAD_MSISDN] = REASON_GFLEX_BAD_MSISDN,
					       [IDENTITY_BAD_REFERENCE] =
						       REASON_GFLEX_BAD_REFERENCE };
	struct tcap_query query;
	enum tcap_result parsed = message_query(message, &query);
	enum hlr_operation operation =
		parsed == TCAP_FOUND ? hlr_operation_of(query.invoke.opcode) : HLR_OTHER;
	struct number_form form = { .snai = SNAI_INTL, .snp = SNP_E212 };
	enum identity_result result = IDENTITY_MALFORMED;
	struct party_number identity;

	if (parsed != TCAP_MALFORMED &&
	    !is_routed_by_identity(engine->config, message, &query, operation))
		return false;
	if (parsed == TCAP_FOUND)
		result = map_find_identity(&query, operation, &identity);
	if (result == IDENTITY_IS_MSISDN)
		form = (struct number_form){ .snai = snai_of(&identity, false) };
	if (result <= IDENTITY_IS_MSISDN) {
		TRACE(message, "gflex", "MAP operation {} has the {} {}", query.invoke.opcode,
		      result == IDENTITY_IS_IMSI ? "IMSI" : "MSISDN", identity.digits);
		if (!condition_number(engine, message, number, identity.digits, &form))
			return true;
		result = IDENTITY_BAD_MSISDN;
	}
	if (reasons[result])
		engine_note(engine, message, reasons[result]);
	return false;
}

FAST_PATH struct verdict gflex_prepare(struct engine *engine, struct message *message)
{
	struct conditioned_number *number = STATE_OF(struct conditioned_number, message);
	enum reason problem = REASON_NONE;

	if (!engine->config->gsmopts.map_layer_operations || message_goes_by_title(message) ||
	    !look_up_identity(engine, message, number))
		problem = condition_title(engine, message, number, (struct number_form){ 0 });
	return problem ? pegged(engine, message, MEASURE_GFLEX_NO_LOOKUP, fall_through(problem))
		       : look_up(message, decide);
}
