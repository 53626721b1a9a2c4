#include "codecs/tcap/map_layout.h"

/* clang-format off */
#define TAG(number) { 0x80 | (number), 0, ANY_POSITION, 0 }
#define PRIVATE_TAG(number) { 0xc0 | (number), 0, ANY_POSITION, 0 }
#define TAG_AT(number, position) { 0x80 | (number), position, position, 0 }
#define TAG_IN(number, outer) { 0x80 | (number), 0, ANY_POSITION, 0xa0 | (outer) }
#define STRING_AT(position) { BER_OCTET_STRING, position, position, 0 }
#define STRING_FROM(position) { BER_OCTET_STRING, position, ANY_POSITION, 0 }
/* clang-format on */

#define IMSI(...) .places[MAP_FIELD_IMSI] = { __VA_ARGS__ }
#define MSISDN(...) .places[MAP_FIELD_MSISDN] = { __VA_ARGS__ }
#define VLR(...) .places[MAP_FIELD_VLR] = { __VA_ARGS__ }
#define OA(...) .places[MAP_FIELD_SM_RP_OA] = { __VA_ARGS__ }
#define DA(...) .places[MAP_FIELD_SM_RP_DA] = { __VA_ARGS__ }

#define SUBSCRIBER_IDENTITY(outer) IMSI(TAG_IN(0, outer)), MSISDN(TAG_IN(1, outer))
#define USSD MSISDN(TAG(0)), .traits = IMSI_IN_DIALOGUE | MSISDN_IN_DIALOGUE
/* The destination is an IMSI, the roaming number of version 1, or a service centre. */
#define SHORT_MESSAGE                                                                              \
	MSISDN(TAG_AT(2, 1)), OA(TAG_AT(2, 1), TAG_AT(4, 1)),                                      \
		DA(TAG_AT(0, 0), TAG_AT(3, 0), TAG_AT(4, 0)),                                      \
		.strings = 2, .traits = HAS_SM_ADDRESSES | IMSI_IN_DIALOGUE

const struct map_layout map_layouts[MAP_OPCODE_COUNT][FORM_COUNT] = {
	/* updateLocation */
	[2][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), VLR(STRING_AT(2)), .strings = 2 },
	/* cancelLocation */
	[3][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), .strings = 2 },
	[3][FORM_TAGGED] = { IMSI(STRING_AT(0)), .strings = 1, .traits = HAS_IDENTITY },
	[3][FORM_STRING] = { IMSI(STRING_AT(0)) },
	/* provideRoamingNumber */
	[4][FORM_SEQUENCE] = { IMSI(TAG(0)), MSISDN(TAG(2)) },
	/* noteSubscriberDataModified */
	[5][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), MSISDN(STRING_AT(1)), .strings = 2 },
	/* resumeCallHandling */
	[6][FORM_SEQUENCE] = { IMSI(TAG(3)), MSISDN(TAG(9)) },
	/* insertSubscriberData */
	[7][FORM_SEQUENCE] = { IMSI(TAG(0)), MSISDN(TAG(1)) },
	/* deleteSubscriberData */
	[8][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* sendParameters */
	[9][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* registerSS */
	[10][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* eraseSS */
	[11][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* activateSS */
	[12][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* deactivateSS */
	[13][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* interrogateSS */
	[14][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* authenticationFailureReport */
	[15][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), VLR(TAG(0)), .strings = 2 },
	/* registerPassword */
	[17][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* mt-ForwardSM-VGCS */
	[21][FORM_SEQUENCE] = { MSISDN(TAG_AT(2, 1)), OA(TAG_AT(2, 1), TAG_AT(4, 1)) },
	/* sendRoutingInfo */
	[22][FORM_SEQUENCE] = { MSISDN(TAG(0)) },
	/* updateGprsLocation */
	[23][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), .strings = 3 },
	/* sendRoutingInfoForGprs */
	[24][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* failureReport */
	[25][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* noteMsPresentForGprs */
	[26][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* cancelVcsgLocation */
	[36][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), .strings = 1, .traits = HAS_IDENTITY },
	/* sendGroupCallEndSignal */
	[40][FORM_SEQUENCE] = { IMSI(STRING_FROM(0)), .strings = 1 },
	/* mt-forwardSM */
	[44][FORM_SEQUENCE] = { IMSI(TAG_AT(0, 0)), SHORT_MESSAGE },
	/* sendRoutingInfoForSM */
	[45][FORM_SEQUENCE] = { IMSI(TAG(12)), MSISDN(TAG(0)) },
	/* mo-forwardSM, forwardSM */
	[46][FORM_SEQUENCE] = { IMSI(TAG_AT(0, 0), STRING_FROM(3)), SHORT_MESSAGE },
	/* reportSM-DeliveryStatus */
	[47][FORM_SEQUENCE] = { IMSI(TAG(9)), MSISDN(STRING_AT(0)), .strings = 2 },
	/* noteSubscriberPresent */
	[48][FORM_STRING] = { IMSI(STRING_AT(0)) },
	/* alertServiceCentreWithoutResult */
	[49][FORM_SEQUENCE] = { MSISDN(STRING_AT(0)), .strings = 2 },
	/* activateTraceMode */
	[50][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* deactivateTraceMode */
	[51][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* updateVcsgLocation */
	[53][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), MSISDN(TAG(2)), VLR(TAG(0)), .strings = 1 },
	/* beginSubscriberActivity */
	[54][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), MSISDN(PRIVATE_TAG(28)), .strings = 2 },
	/* sendAuthenticationInfo */
	[56][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	[56][FORM_STRING] = { IMSI(STRING_AT(0)) },
	/* restoreData */
	[57][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), .strings = 2 },
	/* sendIMSI */
	[58][FORM_STRING] = { MSISDN(STRING_AT(0)) },
	/* processUnstructuredSS-Request */
	[59][FORM_SEQUENCE] = { USSD },
	/* unstructuredSS-Request */
	[60][FORM_SEQUENCE] = { USSD },
	/* unstructuredSS-Notify */
	[61][FORM_SEQUENCE] = { USSD },
	/* anyTimeSubscriptionInterrogation */
	[62][FORM_SEQUENCE] = { SUBSCRIBER_IDENTITY(0) },
	/* informServiceCentre */
	[63][FORM_SEQUENCE] = { MSISDN(STRING_FROM(0)), .strings = 1 },
	/* alertServiceCentre */
	[64][FORM_SEQUENCE] = { IMSI(STRING_FROM(2)), MSISDN(STRING_AT(0)), .strings = 3 },
	/* anyTimeModification */
	[65][FORM_SEQUENCE] = { SUBSCRIBER_IDENTITY(0) },
	/* readyForSM */
	[66][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* purgeMS */
	[67][FORM_SEQUENCE] = { IMSI(STRING_AT(0)), VLR(STRING_FROM(1)), .strings = 2 },
	[67][FORM_TAGGED] = { IMSI(STRING_AT(0)), VLR(TAG(0)), .strings = 1 },
	/* prepareHandover */
	[68][FORM_SEQUENCE] = { .traits = HAS_NO_FIELDS },
	[68][FORM_TAGGED] = { IMSI(TAG(4)) },
	/* provideSubscriberInfo */
	[70][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* anyTimeInterrogation */
	[71][FORM_SEQUENCE] = { SUBSCRIBER_IDENTITY(0) },
	/* ss-InvocationNotification */
	[72][FORM_SEQUENCE] = { IMSI(TAG(0)), MSISDN(TAG(1)) },
	/* setReportingState */
	[73][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* statusReport */
	[74][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* remoteUserFree */
	[75][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* registerCC-Entry */
	[76][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* eraseCC-Entry */
	[77][FORM_SEQUENCE] = { .traits = IMSI_IN_DIALOGUE },
	/* provideSubscriberLocation */
	[83][FORM_SEQUENCE] = { IMSI(TAG(2)), MSISDN(TAG(3)) },
	/* sendGroupCallInfo */
	[84][FORM_SEQUENCE] = { IMSI(TAG(1)) },
	/* sendRoutingInfoForLCS */
	[85][FORM_SEQUENCE] = { SUBSCRIBER_IDENTITY(1) },
	/* subscriberLocationReport */
	[86][FORM_SEQUENCE] = { IMSI(TAG(1)), MSISDN(TAG(0)) },
	/* ist-Alert */
	[87][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* ist-Command */
	[88][FORM_SEQUENCE] = { IMSI(TAG(0)) },
	/* noteMM-Event */
	[89][FORM_SEQUENCE] = { IMSI(TAG(1)), MSISDN(TAG(2)), VLR(TAG_IN(1, 3)) },
};
