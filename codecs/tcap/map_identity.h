/* Where the MAP operations that go to an HLR carry the subscriber's IMSI or MSISDN. */
#pragma once

#include "codecs/tcap/map.h"

/* TS 29.002 17.4 and 17.7.8 */
enum {
	MAP_OPEN = 0xa0,
	DESTINATION_REFERENCE = 0x80,
	PLAN_E164 = 1,
	PLAN_E212 = 6,
	IMSI_MIN_DIGITS = 5,
	MSISDN_MAX_DIGITS = 15,
};

/* One step down into the argument: its first field, or the field with this tag. */
#define FIRST_FIELD 0xff
/* In place of a tag: the argument is the identity itself. */
#define WHOLE_ARGUMENT 0xfe
/* In place of a tag: the identity is the destination reference of the dialogue. */
#define IN_DIALOGUE 0xfd

/* X(id, short name, opcode, application context, its first and last version, IMSI, MSISDN) */
/* clang-format off */
#define HLR_OPERATIONS(X) \
	X(REGISTER_SS, "regss", 10, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(ERASE_SS, "erasess", 11, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(ACTIVATE_SS, "actss", 12, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(DEACTIVATE_SS, "dactss", 13, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(INTERROGATE_SS, "intss", 14, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(AUTHENTICATION_FAILURE, "authfailrpt", 15, 39, 3, 3, (FIRST_FIELD), (0)) \
	X(REGISTER_PASSWORD, "regpaswd", 17, 18, 2, 2, (IN_DIALOGUE), (0)) \
	X(SRI, "sri", 22, 5, 1, 3, (0), (0x80)) \
	X(SRI_GPRS, "srigprs", 24, 33, 3, 4, (0x80), (0)) \
	X(FAILURE_REPORT, "failreport", 25, 34, 3, 3, (0x80), (0)) \
	X(NOTE_MS_PRESENT, "mspresentgprs", 26, 35, 3, 3, (0x80), (0)) \
	X(SRI_SM, "srism", 45, 20, 1, 3, (0), (0x80)) \
	X(SM_DELIVERY_STATUS, "smdeliverystatus", 47, 20, 1, 3, (0), (FIRST_FIELD)) \
	X(SUBSCRIBER_ACTIVITY, "subscriberactivity", 54, 18, 1, 1, (FIRST_FIELD), (0)) \
	X(RESTORE_DATA, "rstdata", 57, 1, 2, 3, (FIRST_FIELD), (0)) \
	X(SEND_IMSI, "sendimsi", 58, 26, 2, 2, (0), (WHOLE_ARGUMENT)) \
	X(USSD_REQUEST, "procunstrqt", 59, 19, 2, 2, (IN_DIALOGUE), (IN_DIALOGUE)) \
	X(SUBSCRIPTION_INTERROGATION, "subscribinterrogat", 62, 43, 3, 3, (0xa0, 0x80), (0xa0, 0x81)) \
	X(READY_FOR_SM, "rdyforsm", 66, 24, 2, 3, (0x80), (0)) \
	X(PURGE_MS, "purgmobss", 67, 27, 2, 3, (FIRST_FIELD), (0)) \
	X(STATUS_REPORT, "statusreport", 74, 7, 3, 3, (0x80), (0)) \
	X(REGISTER_CC, "regcc", 76, 8, 3, 3, (IN_DIALOGUE), (0)) \
	X(ERASE_CC, "erasecc", 77, 8, 3, 3, (IN_DIALOGUE), (0)) \
	X(SRI_LCS, "sriloc", 85, 37, 3, 3, (0xa1, 0x80), (0xa1, 0x81)) \
	X(IST_ALERT, "istalert", 87, 4, 3, 3, (0x80), (0))

/* These have no short name: they are switched on by the kind of their identity. */
#define BASIC_HLR_OPERATIONS(X) \
	X(UPDATE_LOCATION, NULL, 2, 1, 1, 3, (FIRST_FIELD), (0)) \
	X(SEND_PARAMETERS, NULL, 9, 14, 1, 1, (0x80), (0)) \
	X(UPDATE_GPRS_LOCATION, NULL, 23, 32, 3, 3, (FIRST_FIELD), (0)) \
	X(SEND_AUTHENTICATION_INFO, NULL, 56, 14, 2, 3, (0x80), (0)) \
	X(ATI, NULL, 71, 29, 3, 3, (0), (0xa0, 0x81))

#define AS_HLR_OPERATION(id, ...) HLR_##id,
enum hlr_operation { HLR_OPERATIONS(AS_HLR_OPERATION) BASIC_HLR_OPERATIONS(AS_HLR_OPERATION) HLR_OTHER };
/* clang-format on */

#define HLR_FIRST_BASIC HLR_UPDATE_LOCATION

enum identity_result {
	IDENTITY_IS_IMSI,
	IDENTITY_IS_MSISDN,
	IDENTITY_OTHER_CONTEXT, /* the application context is not the operation's */
	IDENTITY_MALFORMED,
	IDENTITY_NO_IMSI,
	IDENTITY_NO_MSISDN,
	IDENTITY_NEITHER,
	IDENTITY_BAD_IMSI,
	IDENTITY_BAD_MSISDN,
	IDENTITY_BAD_REFERENCE, /* it says of itself neither that it is an IMSI nor an MSISDN */
};

enum hlr_operation hlr_operation_of(int64_t opcode);

/* The IMSI or, failing that, the MSISDN. Of an IMSI, only the digits are set. */
enum identity_result map_find_identity(const struct tcap_query *query, enum hlr_operation operation,
				       struct party_number *identity);
