#include "dataplane/engine/service.h"

#include "codecs/tcap/ansi41.h"
#include "dataplane/message/message_tcap.h"
#include "dataplane/services/aport/aport.h"
#include "dataplane/services/atinp/atinp.h"
#include "dataplane/services/gflex/gflex.h"
#include "dataplane/services/gport/gport.h"
#include "dataplane/services/iar/iar.h"
#include "dataplane/services/idpr/idpr.h"
#include "dataplane/services/idps/idps.h"
#include "dataplane/services/inp/inp.h"
#include "dataplane/services/mosms/mosms.h"

/* The first step of each, for ITU TCAP and for ANSI TCAP. */
static service_step *const services[SERVICE_COUNT][2] = {
	[SERVICE_IDPR] = { idpr_prepare, idpr_prepare },
	[SERVICE_TTR] = { idpr_prepare, iar_prepare },
	[SERVICE_IDPS] = { idps_screen, idps_screen },
	[SERVICE_MNP] = { gport_prepare_beside_aport, aport_prepare },
	[SERVICE_GPORT] = { gport_prepare, gport_prepare },
	[SERVICE_APORT] = { NULL, aport_prepare },
	[SERVICE_GFLEX] = { gflex_prepare, gflex_prepare },
	[SERVICE_ATINPQ] = { atinp_prepare, atinp_prepare },
	[SERVICE_INPQ] = { inpq_prepare, ainpq_prepare },
	[SERVICE_INPMR] = { inpmr_prepare, inpmr_prepare },
	[SERVICE_SMSMR] = { mosms_prepare_gsm, mosms_prepare_is41 },
};

static bool is_whole_message(const struct sccp *sccp)
{
	return !sccp_is_service(sccp->type) && !sccp->segmented;
}

static bool goes_by_title(enum service_id service)
{
	return service == SERVICE_MNP || service == SERVICE_GPORT || service == SERVICE_APORT ||
	       service == SERVICE_GFLEX || service == SERVICE_INPMR;
}

/* For a segment, or a message that another node returns. */
static OUT_OF_LINE struct verdict start_without_tcap(struct engine *engine, struct message *message,
						     enum service_id service)
{
	const struct sccp *sccp = &message->sccp;
	/* All segments must go one way, and only the first shows which TCAP they hold. */
	bool ansi = sccp->segmented ? service == SERVICE_APORT || message->msu.domain == DOMAIN_ANSI
				    : tcap_is_ansi(message_data(message));

	if (goes_by_title(service) && sccp->called.gti && services[service][ansi])
		return services[service][ansi](engine, message);
	if (service_is_subsystem(service))
		return message->in_transit ? fall_through(REASON_MTP_ROUTED)
					   : send_back(REASON_QUERY_NOT_WHOLE);
	return fall_through(sccp->segmented && !goes_by_title(service) ? REASON_SEGMENTED
								       : REASON_NO_SERVICE);
}

struct verdict service_start(struct engine *engine, struct message *message,
			     enum service_id service)
{
	service_step *prepare = services[service][tcap_is_ansi(message_data(message))];

	message->service = service;
	if (service == SERVICE_SMSMR)
		message_hide(message, message_data(message));
	if (is_whole_message(&message->sccp))
		return prepare ? prepare(engine, message) : fall_through(REASON_OTHER_OPERATION);
	return start_without_tcap(engine, message, service);
}

/* ANSI_NONE for all but a query in ANSI TCAP. */
static int64_t ansi_operation(struct message *message)
{
	struct tcap_query query;

	message_ansi_query(message, &query);
	return query.invoke.opcode;
}

OUT_OF_LINE enum service_id service_for_untitled(const struct engine *engine,
						 struct message *message)
{
	const struct config *config = engine->config;
	const struct npp_service *npp = config->npp.services.by_id;

	/* Any service that reads TCAP has it reassembled, and the whole is then asked anew. */
	if (message->sccp.segmented)
		return config->csl.idpr.opcdpc.count		 ? SERVICE_IDPR
		       : npp_service_given(&npp[NPP_IARCDPN])	 ? SERVICE_TTR
		       : npp_service_given(&npp[NPP_MOSMSICDPN]) ? SERVICE_SMSMR
								 : SERVICE_COUNT;
	if (!tcap_is_ansi(message_data(message)))
		return config->csl.idpr.opcdpc.count ? SERVICE_IDPR : SERVICE_COUNT;
	switch (ansi_operation(message)) {
	case ANSI41_ANALYZED_INFORMATION:
		return npp_service_given(&npp[NPP_IARCDPN]) ? SERVICE_TTR : SERVICE_COUNT;
	case ANSI41_SMS_DELIVERY:
		return npp_service_given(&npp[NPP_MOSMSICDPN]) ? SERVICE_SMSMR : SERVICE_COUNT;
	case ANSI41_LOCATION_REQUEST:
		return config->is41opts.in_use ? SERVICE_APORT : SERVICE_COUNT;
	default:
		return SERVICE_COUNT;
	}
}

struct verdict service_without_subsystem(struct engine *engine, struct message *message)
{
	const struct config *config = engine->config;
	const struct sccp *sccp = &message->sccp;

	if (!sccp->called.gti && config->csl.idpr.opcdpc.count)
		return service_start(engine, message, SERVICE_IDPR);
	return send_back(REASON_SCCP_UNEQUIPPED_USER);
}

static SELDOM void trace_record(struct message *message, struct digits number,
				const struct subscriber *subscriber)
{
	if (!subscriber) {
		TRACE(message, "database", "{} is not found", number);
		return;
	}
	if (subscriber->entity)
		TRACE(message, "database", "{} has {} {}", number,
		      entity_type_names[subscriber->entity->type], subscriber->entity->id);
	else
		TRACE(message, "database", "{} is found, with neither rn nor sp", number);
	if (subscriber->portability_type != NOT_SET)
		TRACE(message, "database", "its portability type is {}",
		      subscriber->portability_type);
	if (subscriber->grn || subscriber->asd.len)
		TRACE(message, "database", "its grn is {} and its asd is {}",
		      entity_digits(subscriber->grn), subscriber->asd);
}

struct verdict service_decide(struct engine *engine, struct message *message)
{
	for (unsigned i = 0; IS_TRACED(message) && i < message->key_count; i++)
		trace_record(message, number_key_digits(message->keys[i]), message->subscribers[i]);
	return message->decide(engine, message);
}
