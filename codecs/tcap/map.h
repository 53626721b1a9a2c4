/* GSM MAP (TS 29.002): the arguments that the services read, and the results that they give. */
#pragma once

#include "codecs/tcap/party_number.h"
#include "codecs/tcap/tcap.h"

enum map_opcode {
	MAP_UPDATE_LOCATION = 2,
	MAP_SEND_ROUTING_INFO = 22,
	MAP_MT_FORWARD_SM = 44,
	MAP_SEND_ROUTING_INFO_FOR_SM = 45,
	MAP_FORWARD_SM = 46,
	MAP_REPORT_SM_DELIVERY_STATUS = 47,
	MAP_ANY_TIME_INTERROGATION = 71,
};

enum map_error {
	MAP_UNKNOWN_SUBSCRIBER = 1,
	MAP_SM_DELIVERY_FAILURE = 32,
	MAP_DATA_MISSING = 35,
	MAP_UNEXPECTED_DATA_VALUE = 36,
};

/* NumberPortabilityStatus */
enum portability_status {
	STATUS_ABSENT = -1,
	STATUS_NOT_KNOWN_TO_BE_PORTED = 0,
	STATUS_OWN_NUMBER_PORTED_OUT = 1,
	STATUS_FOREIGN_NUMBER_PORTED = 2,
	STATUS_OWN_NUMBER_NOT_PORTED_OUT = 4,
};

/* The tags of arguments. */
enum {
	SRI_MSISDN = 0x80, /* also in SendRoutingInfoForSM */
	SRI_CUG_CHECK_INFO = 0xa1,
	SRI_OR_INTERROGATION = 0x84,
	ATI_SUBSCRIBER_IDENTITY = 0xa0,
	ATI_REQUESTED_INFO = 0xa1,
	IDENTITY_IMSI = 0x80,
	IDENTITY_MSISDN = 0x81,
	REQUESTED_LOCATION = 0x80,
	REQUESTED_MNP_INFO = 0x87,
	SM_ORIGINATING_MSISDN = 0x82,
};

#define MAP_CONTEXT(name, version) BYTES(0x04, 0x00, 0x00, 0x01, 0x00, name, version)
#define ATI_CONTEXT MAP_CONTEXT(29, 3)
#define IMSI_MAX_DIGITS 15

struct map_context {
	uint8_t name; /* 0 if the identifier is not one of MAP's */
	uint8_t version;
};

struct map_context map_context_of(struct bytes identifier);

/* That of the application context, or `otherwise` if the message names none of MAP's. */
unsigned map_version(const struct tcap *tcap, unsigned otherwise);

/* False if there are more than DIGITS_MAX. */
bool tbcd_parse(struct digits *digits, struct bytes in);

struct forward_sm {
	struct ber msisdn; /* of the sender; tag 0 if the message is not mobile originated */
	struct ber tpdu;
};

bool forward_sm_parse(struct forward_sm *sm, const struct ber *argument);

/* Each of the following writes one parameter. Digits that are absent are left out. */

struct sri_result {
	struct digits imsi;
	struct party_number roaming_number;
	struct bytes cug_check_info; /* its content */
	struct party_number msisdn;  /* like the status, only in version 3 */
	enum portability_status status;
};

void map_put_sri_result(struct writer *out, unsigned version, const struct sri_result *result);
void map_put_sri_sm_result(struct writer *out, struct digits imsi, struct digits network_node);

struct ati_result {
	uint8_t address_type;	       /* the first octet of the MSISDN and of the VLR number */
	struct long_digits vlr_number; /* if there is one, the rest is left out */
	struct long_digits routing_number;
	struct long_digits imsi;
	struct long_digits msisdn;
	enum portability_status status;
};

void map_put_ati_result(struct writer *out, const struct ati_result *result);

/* The parameter of sm-DeliveryFailure for a sender who is not the service centre's subscriber. */
void map_put_not_a_subscriber(struct writer *out, unsigned version);
