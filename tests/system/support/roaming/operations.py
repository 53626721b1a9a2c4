"""An Invoke of each MAP operation that carries a number, written out from TS 29.002 17.7."""

from dataclasses import dataclass

import tcap
from ss7 import ber, integer

IMSI, MSISDN, VLR = "001010123456789", "9997000003", "88812000001"
CENTRE, OTHER = "88812000002", "88812000003"
NUMBERS = {"imsi": IMSI, "msisdn": MSISDN, "vlr": VLR, "centre": CENTRE}
SUBMIT, DELIVER = bytes.fromhex("0100039121f3000001e1"), bytes.fromhex(
    "04039121f300006210422100000001e1")


def imsi(tag=4, digits=IMSI):
    return ber(tag, tcap.imsi(digits))


def number(tag=4, digits=OTHER):
    return ber(tag, tcap.msisdn(digits))


def msisdn(tag=4):
    return number(tag, MSISDN)


def vlr(tag=4):
    return number(tag, VLR)


def sequence(*fields):
    return ber(0x30, *fields)


def tagged(*fields):
    return ber(0xA3, *fields)


def user_information(*fields, encoding=0xA0):
    """A MAP-OPEN (TS 29.002 17.4)."""
    return ber(0xBE, ber(0x28, ber(6, bytes.fromhex("04000001010101")),
                         ber(encoding, ber(0xA0, *fields))))


def imsi_reference(digits=IMSI):
    return user_information(ber(0x80, b"\x96" + tcap.imsi(digits)), number(0x81))


@dataclass
class Operation:
    name: str
    opcode: int
    context: int
    version: int
    argument: bytes
    has: str
    reference: bytes = b""

    def invoke(self):
        return tcap.invoke(self.opcode, self.argument)

    def begin(self):
        context = tcap.map_context(self.context, self.version) if self.version > 1 else None
        return tcap.begin(self.invoke(), context, self.reference)

    def fields(self):
        """`has` lists "vlr" for the VLR number, and "sm_rp_da=imsi" for an IMSI as SM-RP-DA."""
        return {word.split("=")[0]: NUMBERS[word.split("=")[-1]] for word in self.has.split()}


LMSI, GSN, SS_CODE = ber(4, b"\1\2\3\4"), bytes([4, 192, 0, 2, 1]), ber(4, b"\x21")
USSD = ber(4, b"\x0f") + ber(4, b"\xaa\x18\x0c\x36\x02")
CLIENT, SIGNAL = integer(0x80, 0), integer(10, 1) + ber(4, b"\4\1\xa0")
MOBILE_TERMINATED = imsi(0x80) + number(0x84, CENTRE) + ber(4, DELIVER)
MOBILE_ORIGINATED = number(0x84, CENTRE) + msisdn(0x82) + ber(4, SUBMIT)
MT_HAS, MO_HAS = "imsi sm_rp_da=imsi sm_rp_oa=centre", "msisdn sm_rp_da=centre sm_rp_oa=msisdn"


def by_identity(name, opcode, context, build):
    return [Operation(f"{name} by {kind}", opcode, context, 3, build(identity), kind)
            for kind, identity in (("imsi", imsi(0x80)), ("msisdn", msisdn(0x81)))]


OPERATIONS = [Operation(*row) for row in [
    ("updateLocation", 2, 1, 3, sequence(imsi(), number(0x81), vlr()), "imsi vlr"),
    ("cancelLocation", 3, 2, 3, tagged(imsi(), integer(10, 0)), "imsi"),
    ("cancelLocation with LMSI", 3, 2, 3, tagged(sequence(imsi(), LMSI)), "imsi"),
    ("cancelLocation v2", 3, 2, 2, imsi(), "imsi"),
    ("cancelLocation v2 with LMSI", 3, 2, 2, sequence(imsi(), LMSI), "imsi"),
    ("provideRoamingNumber", 4, 3, 3, sequence(imsi(0x80), number(0x81), msisdn(0x82)),
     "imsi msisdn"),
    ("noteSubscriberDataModified", 5, 22, 3, sequence(imsi(), msisdn()), "imsi msisdn"),
    ("resumeCallHandling", 6, 6, 4, sequence(imsi(0x83), msisdn(0x89)), "imsi msisdn"),
    ("insertSubscriberData", 7, 16, 3, sequence(imsi(0x80), msisdn(0x81)), "imsi msisdn"),
    ("deleteSubscriberData", 8, 16, 3, sequence(imsi(0x80), ber(0x84)), "imsi"),
    ("sendParameters", 9, 14, 1, sequence(imsi(0x80), sequence(integer(10, 1))), "imsi"),
    ("registerSS", 10, 18, 2, sequence(SS_CODE), "imsi", imsi_reference()),
    ("eraseSS", 11, 18, 2, sequence(SS_CODE), "imsi", imsi_reference()),
    ("activateSS", 12, 18, 2, sequence(SS_CODE), "imsi", imsi_reference()),
    ("deactivateSS", 13, 18, 2, sequence(SS_CODE), "imsi", imsi_reference()),
    ("interrogateSS", 14, 18, 2, sequence(SS_CODE), "imsi", imsi_reference()),
    ("authenticationFailureReport", 15, 39, 3,
     sequence(imsi(), integer(10, 0), ber(4, bytes(16)), vlr(0x80)), "imsi vlr"),
    ("registerPassword", 17, 18, 2, SS_CODE, "imsi", imsi_reference()),
    ("mt-ForwardSM-VGCS", 21, 41, 3,
     sequence(ber(4, b"\x21"), number(0x84, CENTRE), ber(4, DELIVER)), "sm_rp_oa=centre"),
    ("sendRoutingInfo", 22, 5, 3, sequence(msisdn(0x80), integer(0x83, 0), number(0x86)),
     "msisdn"),
    ("updateGprsLocation", 23, 32, 3, sequence(imsi(), number(), ber(4, GSN)), "imsi"),
    ("sendRoutingInfoForGprs", 24, 33, 4, sequence(imsi(0x80), number(0x82)), "imsi"),
    ("failureReport", 25, 34, 3, sequence(imsi(0x80), number(0x81)), "imsi"),
    ("noteMsPresentForGprs", 26, 35, 3, sequence(imsi(0x80), ber(0x81, GSN)), "imsi"),
    ("cancelVcsgLocation", 36, 47, 3, sequence(imsi()), "imsi"),
    ("reset", 37, 10, 2, sequence(number()), ""),
    ("sendGroupCallEndSignal", 40, 31, 3, sequence(imsi()), "imsi"),
    ("mt-forwardSM", 44, 25, 3, sequence(MOBILE_TERMINATED), MT_HAS),
    ("mt-forwardSM with times", 44, 25, 3,
     sequence(MOBILE_TERMINATED, integer(2, 60), LMSI, ber(0x80), ber(0x82, bytes(4))), MT_HAS),
    ("mt-forwardSM that follows", 44, 25, 3, sequence(ber(0x85), ber(0x85), ber(4, DELIVER)), ""),
    ("sendRoutingInfoForSM", 45, 20, 3,
     sequence(msisdn(0x80), ber(0x81, b"\xff"), number(0x82), imsi(0x8C)), "imsi msisdn"),
    ("mo-forwardSM", 46, 21, 3, sequence(MOBILE_ORIGINATED, imsi()), f"imsi {MO_HAS}"),
    ("forwardSM v1 from a mobile", 46, 21, 1, sequence(MOBILE_ORIGINATED), MO_HAS),
    ("forwardSM v2 to a mobile", 46, 25, 2, sequence(MOBILE_TERMINATED), MT_HAS),
    ("forwardSM v2 to an LMSI", 46, 25, 2,
     sequence(ber(0x81, bytes(4)), number(0x84, CENTRE), ber(4, DELIVER)), "imsi sm_rp_oa=centre",
     imsi_reference()),
    ("reportSM-DeliveryStatus", 47, 20, 3,
     sequence(msisdn(), number(), integer(10, 0), imsi(0x89)), "imsi msisdn"),
    ("noteSubscriberPresent", 48, 24, 1, imsi(), "imsi"),
    ("alertServiceCentreWithoutResult", 49, 23, 1, sequence(msisdn(), number()), "msisdn"),
    ("activateTraceMode", 50, 17, 3, sequence(imsi(0x80), ber(0x81, b"\1"), integer(0x82, 1)),
     "imsi"),
    ("deactivateTraceMode", 51, 17, 3, sequence(imsi(0x80), ber(0x81, b"\1")), "imsi"),
    ("updateVcsgLocation", 53, 46, 3, sequence(imsi(), msisdn(0x82), vlr(0x80)),
     "imsi msisdn vlr"),
    ("beginSubscriberActivity", 54, 18, 1, sequence(imsi(), number(), msisdn(0xDC)),
     "imsi msisdn"),
    ("sendAuthenticationInfo", 56, 14, 3, sequence(imsi(0x80), integer(2, 1)), "imsi"),
    ("sendAuthenticationInfo v2", 56, 14, 2, imsi(), "imsi"),
    ("restoreData", 57, 1, 3, sequence(imsi(), LMSI), "imsi"),
    ("sendIMSI", 58, 26, 2, msisdn(), "msisdn"),
    ("processUnstructuredSS-Request", 59, 19, 2, sequence(USSD, msisdn(0x80)), "imsi msisdn",
     imsi_reference()),
    ("unstructuredSS-Request", 60, 19, 2, sequence(USSD, msisdn(0x80)), "imsi msisdn",
     imsi_reference()),
    ("unstructuredSS-Notify", 61, 19, 2, sequence(USSD), "msisdn", user_information(msisdn(0x80))),
    ("informServiceCentre", 63, 20, 3, sequence(msisdn()), "msisdn"),
    ("alertServiceCentre", 64, 23, 2, sequence(msisdn(), number(), imsi()), "imsi msisdn"),
    ("readyForSM", 66, 24, 3, sequence(imsi(0x80), integer(10, 0)), "imsi"),
    ("purgeMS", 67, 27, 3, tagged(imsi(), vlr(0x80)), "imsi vlr"),
    ("purgeMS v2", 67, 27, 2, sequence(imsi(), vlr()), "imsi vlr"),
    ("prepareHandover", 68, 11, 3, tagged(imsi(0x84)), "imsi"),
    ("prepareHandover v2", 68, 11, 2, sequence(ber(4, b"\0\xf1\x10\0\1\0\1")), ""),
    ("provideSubscriberInfo", 70, 28, 3, sequence(imsi(0x80), ber(0xA2, ber(0x80))), "imsi"),
    ("ss-InvocationNotification", 72, 36, 3,
     sequence(imsi(0x80), msisdn(0x81), ber(0x82, b"\x31")), "imsi msisdn"),
    ("setReportingState", 73, 7, 3, sequence(imsi(0x80), integer(0x82, 1)), "imsi"),
    ("statusReport", 74, 7, 3, sequence(imsi(0x80)), "imsi"),
    ("remoteUserFree", 75, 7, 3, sequence(imsi(0x80), ber(0xA1, SIGNAL), ber(0xA2), number(0x83)),
     "imsi"),
    ("registerCC-Entry", 76, 8, 3, sequence(ber(0x80, b"\x43")), "imsi", imsi_reference()),
    ("eraseCC-Entry", 77, 8, 3, sequence(ber(0x80, b"\x43")), "imsi", imsi_reference()),
    ("provideSubscriberLocation", 83, 38, 3,
     sequence(sequence(CLIENT), number(), imsi(0x82), msisdn(0x83)), "imsi msisdn"),
    ("sendGroupCallInfo", 84, 45, 3,
     sequence(integer(10, 0), ber(4, b"\x21\x43\x65\x87"), ber(4, b"\x91"), imsi(0x81)), "imsi"),
    ("subscriberLocationReport", 86, 38, 3,
     sequence(integer(10, 0), sequence(CLIENT), sequence(number()), msisdn(0x80), imsi(0x81)),
     "imsi msisdn"),
    ("ist-Alert", 87, 4, 3, sequence(imsi(0x80)), "imsi"),
    ("ist-Command", 88, 9, 3, sequence(imsi(0x80)), "imsi"),
    ("noteMM-Event", 89, 42, 3,
     sequence(integer(2, 1), ber(0x80, b"\0"), imsi(0x81), msisdn(0x82), ber(0xA3, vlr(0x81))),
     "imsi msisdn vlr"),
]] + [
    *by_identity("anyTimeSubscriptionInterrogation", 62, 43,
                 lambda who: sequence(ber(0xA0, who), ber(0xA1), number(0x82))),
    *by_identity("anyTimeModification", 65, 43,
                 lambda who: sequence(ber(0xA0, who), number(0x81))),
    *by_identity("anyTimeInterrogation", 71, 29,
                 lambda who: sequence(ber(0xA0, who), ber(0xA1, ber(0x80)), number(0x83))),
    *by_identity("sendRoutingInfoForLCS", 85, 37,
                 lambda who: sequence(number(0x80), ber(0xA1, who))),
]
NAMED = {operation.name: operation for operation in OPERATIONS}
