#include "codecs/tcap/ansi41.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/message/verdict.h"
#include "dataplane/services/mosms/mosms.h"
#include "dataplane/services/mosms/numbers.h"

static struct verdict conclude(struct engine *engine, enum reason reason)
{
	measure(engine->reporter, MEASURE_SMSMOIRCV, 1);
	measure(engine->reporter, MEASURE_SMSMOIERR, mosms_is_error(reason));
	return fall_through(reason);
}

static FAST_PATH struct verdict decide(struct engine *engine, struct message *message)
{
	return conclude(engine, mosms_rewrite(engine, message, STATE_OF(struct parties, message),
					      &engine->config->is41smsopts.mo));
}

/* A sender that is missing, or is not in BCD, has no digits. */
static void read_sender(struct parties *parties)
{
	struct ber field;

	if ((!ansi_find(&parties->query, ANSI41_SMS_ORIGINAL_ORIGINATOR, &field) &&
	     !ansi_find(&parties->query, ANSI41_SMS_ORIGINATOR, &field)) ||
	    !party_read(&parties->calling, &field, field.value, PARTY_ANSI41))
		parties->calling.number = (struct party_number){ .encoding = PARTY_ANSI41 };
}

FAST_PATH struct verdict mosms_prepare_is41(struct engine *engine, struct message *message)
{
	const struct is41smsopts *options = &engine->config->is41smsopts;
	struct parties *parties = STATE_OF(struct parties, message);
	enum tcap_result result = message_ansi_query(message, &parties->query);
	struct ber field;

	if (result == TCAP_MALFORMED)
		return fall_through(REASON_TCAP_MALFORMED);
	if (result == TCAP_ABSENT || parties->query.invoke.opcode != ANSI41_SMS_DELIVERY)
		return fall_through(REASON_OTHER_OPERATION);
	if (ansi_find(&parties->query, ANSI41_SMS_BEARER_DATA, &field))
		message_hide(message, field.value);
	if (!ansi_find(&parties->query,
		       options->original_destination ? ANSI41_SMS_ORIGINAL_DESTINATION
						     : ANSI41_SMS_DESTINATION,
		       &field))
		return conclude(engine, REASON_SMS_PARAMETER_MISSING);
	if (!party_read(&parties->called, &field, field.value, PARTY_ANSI41))
		return conclude(engine, REASON_SMS_DESTINATION_INVALID);
	read_sender(parties);
	mosms_condition(engine, message, parties, &options->mo, NPP_MOSMSICDPN, NPP_MOSMSICGPN);
	return look_up(message, decide);
}
