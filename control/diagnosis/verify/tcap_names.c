#include "control/diagnosis/verify/tcap_names.h"

#include "codecs/tcap/ansi41.h"
#include "codecs/tcap/cap.h"
#include "codecs/tcap/map.h"

/* TS 29.078 */
static const struct element_name initial_dp[] = {
	{ IDP_SERVICE_KEY, "serviceKey", .form = AS_INTEGER },
	{ IDP_CALLED_PARTY_NUMBER, "calledPartyNumber", .form = AS_ISUP_NUMBER },
	{ IDP_CALLING_PARTY_NUMBER, "callingPartyNumber", .form = AS_ISUP_NUMBER },
	{ IDP_EVENT_TYPE_BCSM, "eventTypeBCSM", .form = AS_INTEGER },
	{ IDP_LOCATION_INFORMATION, .name = "locationInformation" },
	{ IDP_BASIC_SERVICE_CODE, .name = "ext-basicServiceCode" },
	{ IDP_CALLED_PARTY_BCD_NUMBER, "calledPartyBCDNumber", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name initial_dp_sms[] = {
	{ IDP_SERVICE_KEY, "serviceKey", .form = AS_INTEGER },
	{ IDP_SMS_DESTINATION, "destinationSubscriberNumber", .form = AS_BCD_NUMBER },
	{ IDP_SMS_CALLING, "callingPartyNumber", .form = AS_BCD_NUMBER },
	{ IDP_SMS_EVENT_TYPE, "eventTypeSMS", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name routing_address[] = {
	{ BER_OCTET_STRING, NULL, .form = AS_ISUP_NUMBER },
	{ 0 },
};

static const struct element_name connect[] = {
	{ 0xa0, "destinationRoutingAddress", .inner = routing_address },
	{ 0x83, "cutAndPaste", .form = AS_INTEGER },
	{ 0 },
};

/* TS 29.002 17.7 */
static const struct element_name sri[] = {
	{ SRI_MSISDN, "msisdn", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name sri_result[] = {
	{ 0x89, "imsi", .form = AS_TBCD },
	{ BER_OCTET_STRING, "roamingNumber", .form = AS_BCD_NUMBER },
	{ 0x8c, "msisdn", .form = AS_BCD_NUMBER },
	{ 0x8d, "numberPortabilityStatus", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name sri_v2_result[] = {
	{ BER_OCTET_STRING, "imsi", .form = AS_TBCD },
	{ BER_OCTET_STRING, "roamingNumber", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name sm_location[] = {
	{ 0x81, "networkNode-Number", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name sri_sm_result[] = {
	{ BER_OCTET_STRING, "imsi", .form = AS_TBCD },
	{ 0xa0, "locationInfoWithLMSI", .inner = sm_location },
	{ 0 },
};

static const struct element_name forward_sm[] = {
	{ SM_ORIGINATING_MSISDN, "msisdn", .form = AS_BCD_NUMBER },
	{ BER_OCTET_STRING, "sm-RP-UI", .form = AS_TPDU },
	{ BER_OCTET_STRING, "imsi", .form = AS_TBCD },
	{ 0 },
};

static const struct element_name identity[] = {
	{ IDENTITY_IMSI, "imsi", .form = AS_TBCD },
	{ IDENTITY_MSISDN, "msisdn", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name ati[] = {
	{ ATI_SUBSCRIBER_IDENTITY, "subscriberIdentity", .inner = identity },
	{ ATI_REQUESTED_INFO, .name = "requestedInfo" },
	{ 0 },
};

static const struct element_name mnp_info[] = {
	{ 0x80, "routeingNumber", .form = AS_TBCD },
	{ 0x81, "imsi", .form = AS_TBCD },
	{ 0x82, "msisdn", .form = AS_BCD_NUMBER },
	{ 0x83, "numberPortabilityStatus", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name location[] = {
	{ 0x81, "vlr-number", .form = AS_BCD_NUMBER },
	{ 0 },
};

static const struct element_name subscriber_info[] = {
	{ 0xa0, "locationInformation", .inner = location },
	{ 0xa8, "mnpInfoRes", .inner = mnp_info },
	{ 0 },
};

static const struct element_name ati_result[] = {
	{ BER_SEQUENCE, "subscriberInfo", .inner = subscriber_info },
	{ 0 },
};

/* X.S0004-550. A tag means the same in every operation. */
static const struct element_name ansi41[] = {
	{ ANSI41_DIGITS, "digits", .form = AS_ANSI41_NUMBER },
	{ ANSI41_MIN, "mobileIdentificationNumber", .form = AS_TBCD },
	{ ANSI41_ESN, .name = "electronicSerialNumber" },
	{ ANSI41_MSCID, .name = "mscid" },
	{ ANSI41_CALLING_DIGITS, "callingPartyNumberDigits1", .form = AS_ANSI41_NUMBER },
	{ ANSI41_DESTINATION_DIGITS, "destinationDigits", .form = AS_ANSI41_NUMBER },
	{ ANSI41_PSTN_TERMINATION, "pstnTermination", .inner = ansi41 },
	{ ANSI41_SMS_ADDRESS, "sms-Address", .form = AS_ANSI41_NUMBER },
	{ ANSI41_SMS_BEARER_DATA, "sms-BearerData", .form = AS_SECRET },
	{ ANSI41_SMS_DESTINATION, "sms-DestinationAddress", .form = AS_ANSI41_NUMBER },
	{ ANSI41_SMS_ORIGINAL_DESTINATION, "sms-OriginalDestinationAddress",
	  .form = AS_ANSI41_NUMBER },
	{ ANSI41_SMS_ORIGINAL_ORIGINATOR, "sms-OriginalOriginatingAddress",
	  .form = AS_ANSI41_NUMBER },
	{ ANSI41_SMS_ORIGINATOR, "sms-OriginatingAddress", .form = AS_ANSI41_NUMBER },
	{ ANSI41_TERMINATION_LIST, "terminationList", .inner = ansi41 },
	{ ANSI41_ROUTING_DIGITS, "routingDigits", .form = AS_ANSI41_NUMBER },
	{ 0 },
};

/* Q.773 */
static const struct element_name invoke[] = {
	{ BER_INTEGER, "invokeID", .form = AS_INVOKE_ID },
	{ BER_INTEGER, "opcode", .form = AS_INTEGER },
	{ TCAP_LINKED_ID, "linkedID", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name result[] = {
	{ BER_INTEGER, "opcode", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name return_result[] = {
	{ BER_INTEGER, "invokeID", .form = AS_INTEGER },
	{ BER_SEQUENCE, NULL, .inner = result },
	{ 0 },
};

static const struct element_name return_error[] = {
	{ BER_INTEGER, "invokeID", .form = AS_INTEGER },
	{ BER_INTEGER, "errorCode", .form = AS_INTEGER },
	{ 0 },
};

static const struct element_name components[] = {
	{ TCAP_INVOKE, "invoke", .inner = invoke },
	{ TCAP_RETURN_RESULT, "returnResultLast", .inner = return_result },
	{ TCAP_RETURN_RESULT_NOT_LAST, "returnResultNotLast", .inner = return_result },
	{ TCAP_RETURN_ERROR, "returnError", .inner = return_error },
	{ TCAP_REJECT, .name = "reject" },
	{ 0 },
};

static const struct element_name context[] = {
	{ BER_OID, .name = NULL },
	{ 0 },
};

static const struct element_name dialogue_pdu[] = {
	{ DIALOGUE_VERSION, .name = "protocol-version" },
	{ DIALOGUE_CONTEXT, "application-context-name", .inner = context },
	{ 0xa2, .name = "result" },
	{ 0xa3, .name = "result-source-diagnostic" },
	{ DIALOGUE_USER_INFORMATION, .name = "user-information" },
	{ 0 },
};

static const struct element_name dialogue[] = {
	{ BER_EXTERNAL, NULL, .inner = dialogue },
	{ DIALOGUE_ENCODING, NULL, .inner = dialogue },
	{ DIALOGUE_REQUEST, "request", .inner = dialogue_pdu },
	{ DIALOGUE_RESPONSE, "response", .inner = dialogue_pdu },
	{ DIALOGUE_ABORT, .name = "abort" },
	{ 0 },
};

static const struct element_name itu_message[] = {
	{ TCAP_OTID, .name = "otid" },
	{ TCAP_DTID, .name = "dtid" },
	{ TCAP_P_ABORT_CAUSE, "p-abortCause", .form = AS_INTEGER },
	{ TCAP_DIALOGUE, "dialogue", .inner = dialogue },
	{ TCAP_COMPONENTS, NULL, .inner = components },
	{ 0 },
};

/* T1.114 */
static const struct element_name ansi_invoke[] = {
	{ ANSI_COMPONENT_IDS, "componentIDs", .form = AS_INVOKE_ID },
	{ ANSI_NATIONAL_OPCODE, .name = "nationalOpcode" },
	{ ANSI_PRIVATE_OPCODE, .name = "privateOpcode" },
	{ ANSI_PARAMETER_SET, NULL, .inner = ansi41 },
	{ BER_SEQUENCE, .name = NULL },
	{ 0 },
};

static const struct element_name ansi_answer[] = {
	{ ANSI_COMPONENT_IDS, .name = "componentIDs" },
	{ ANSI_PRIVATE_ERROR, .name = "privateError" },
	{ ANSI_PARAMETER_SET, NULL, .inner = ansi41 },
	{ 0 },
};

static const struct element_name ansi_components[] = {
	{ ANSI_INVOKE_LAST, "invokeLast", .inner = ansi_invoke },
	{ ANSI_INVOKE_NOT_LAST, "invokeNotLast", .inner = ansi_invoke },
	{ ANSI_RETURN_RESULT_LAST, "returnResultLast", .inner = ansi_answer },
	{ ANSI_RETURN_RESULT_NOT_LAST, "returnResultNotLast", .inner = ansi_answer },
	{ ANSI_RETURN_ERROR, "returnError", .inner = ansi_answer },
	{ ANSI_REJECT, .name = "reject" },
	{ 0 },
};

static const struct element_name ansi_message[] = {
	{ ANSI_TRANSACTION_ID, .name = "transactionID" },
	{ ANSI_DIALOGUE, .name = "dialogue" },
	{ ANSI_COMPONENTS, NULL, .inner = ansi_components },
	{ 0 },
};

const struct element_name tcap_messages[] = {
	{ TCAP_UNIDIRECTIONAL, "unidirectional", .inner = itu_message },
	{ TCAP_BEGIN, "begin", .inner = itu_message },
	{ TCAP_END, "end", .inner = itu_message },
	{ TCAP_CONTINUE, "continue", .inner = itu_message },
	{ TCAP_ABORT, "abort", .inner = itu_message },
	{ ANSI_UNIDIRECTIONAL, "unidirectional", .inner = ansi_message },
	{ ANSI_QUERY_WITH_PERMISSION, "queryWithPerm", .inner = ansi_message },
	{ ANSI_QUERY_WITHOUT_PERMISSION, "queryWithoutPerm", .inner = ansi_message },
	{ ANSI_RESPONSE, "response", .inner = ansi_message },
	{ ANSI_CONVERSATION_WITH_PERMISSION, "conversationWithPerm", .inner = ansi_message },
	{ ANSI_CONVERSATION_WITHOUT_PERMISSION, "conversationWithoutPerm", .inner = ansi_message },
	{ ANSI_ABORT, "abort", .inner = ansi_message },
	{ 0 },
};

enum protocol {
	CAP,
	MAP
};

static const struct operation {
	enum protocol protocol;
	uint8_t opcode;
	const struct element_name *beside; /* `invoke` or `result` */
	struct element_name parameter;
} operations[] = {
	{ CAP, CAP_INITIAL_DP, invoke, { BER_SEQUENCE, "initialDP", .inner = initial_dp } },
	{ CAP,
	  CAP_INITIAL_DP_SMS,
	  invoke,
	  { BER_SEQUENCE, "initialDPSMS", .inner = initial_dp_sms } },
	{ CAP, CAP_CONNECT, invoke, { BER_SEQUENCE, "connect", .inner = connect } },
	{ CAP, CAP_RELEASE_CALL, invoke, { BER_OCTET_STRING, .name = "releaseCall" } },
	{ MAP, MAP_SEND_ROUTING_INFO, invoke, { BER_SEQUENCE, "sendRoutingInfo", .inner = sri } },
	{ MAP, MAP_SEND_ROUTING_INFO, result, { 0xa3, "sendRoutingInfo", .inner = sri_result } },
	{ MAP,
	  MAP_SEND_ROUTING_INFO,
	  result,
	  { BER_SEQUENCE, "sendRoutingInfo", .inner = sri_v2_result } },
	{ MAP,
	  MAP_SEND_ROUTING_INFO_FOR_SM,
	  invoke,
	  { BER_SEQUENCE, "sendRoutingInfoForSM", .inner = sri } },
	{ MAP,
	  MAP_SEND_ROUTING_INFO_FOR_SM,
	  result,
	  { BER_SEQUENCE, "sendRoutingInfoForSM", .inner = sri_sm_result } },
	{ MAP, MAP_FORWARD_SM, invoke, { BER_SEQUENCE, "forwardSM", .inner = forward_sm } },
	{ MAP, MAP_MT_FORWARD_SM, invoke, { BER_SEQUENCE, "mt-forwardSM", .inner = forward_sm } },
	{ MAP,
	  MAP_ANY_TIME_INTERROGATION,
	  invoke,
	  { BER_SEQUENCE, "anyTimeInterrogation", .inner = ati } },
	{ MAP,
	  MAP_ANY_TIME_INTERROGATION,
	  result,
	  { BER_SEQUENCE, "anyTimeInterrogation", .inner = ati_result } },
};

/* The opcode is the last integer before the parameter. */
static const struct element_name *parameter_of(const struct element_name *names,
					       struct bytes siblings, uint32_t tag, bool is_map)
{
	int64_t opcode = -1;

	for (struct ber element; ber_read(&siblings, &element) && element.tag != tag;)
		if (element.tag == BER_INTEGER && !ber_integer(element.value, &opcode))
			return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		if (operations[i].opcode == opcode && operations[i].beside == names &&
		    operations[i].parameter.tag == tag && (operations[i].protocol == MAP) == is_map)
			return &operations[i].parameter;
	return NULL;
}

const struct element_name *element_name_of(const struct element_name *names, struct bytes siblings,
					   uint32_t tag, unsigned nth, bool is_map)
{
	const struct element_name *found = NULL;

	/* The last with a tag names all further ones. */
	for (const struct element_name *name = names; name && name->tag; name++) {
		if (name->tag != tag)
			continue;
		found = name;
		if (!nth--)
			break;
	}
	if (!found && (names == invoke || names == result))
		return parameter_of(names, siblings, tag, is_map);
	return found;
}
