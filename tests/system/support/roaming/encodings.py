"""Unusual ways to write an operation, which a lenient receiver might still carry out."""

import tcap
from roaming.operations import (DELIVER, IMSI, LMSI, MOBILE_ORIGINATED, MOBILE_TERMINATED, NAMED,
                                SS_CODE, USSD, imsi, imsi_reference, msisdn, number, sequence,
                                tagged, user_information, vlr)
from ss7 import CONTEXTS, ber, dialogue, integer

ANOTHER = "001020000000001"
OTID, DTID, INVOKE_ID = ber(0x48, tcap.ID), ber(0x49, tcap.ID), integer(2, 1)
HARMLESS = NAMED["sendRoutingInfoForSM"].invoke()


def lawful_forms(operation):
    """Each is the operation by Q.773 and X.690, or by a common reading of them."""
    invoke, code, argument = operation.invoke(), operation.opcode, operation.argument
    context = tcap.map_context(operation.context, operation.version)

    def in_form(form):
        return ber(0x62, OTID, dialogue(context), ber(0x6C, ber(
            0xA1, INVOKE_ID, integer(2, code), argument, form=form), form=form), form=form)

    return {
        "plain": operation.begin(),
        "no dialogue": tcap.begin(invoke),
        "another context": tcap.begin(invoke, tcap.map_context(20, 3)),
        "a context of CAP": tcap.begin(invoke, CONTEXTS["cap2"]),
        "a context of INAP": tcap.begin(invoke, CONTEXTS["inap"]),
        "indefinite lengths": in_form("indefinite"),
        "long lengths": in_form("long"),
        "a padded opcode": tcap.begin(ber(0xA1, INVOKE_ID, ber(2, bytes([0, code])), argument)),
        "a linked ID": tcap.begin(ber(0xA1, INVOKE_ID, integer(0x80, 0), integer(2, code),
                                      argument)),
        "padding": operation.begin() + bytes(3),
        "the second component": tcap.begin(HARMLESS + invoke),
        "before another": tcap.begin(invoke + HARMLESS),
        "after a result": tcap.begin(ber(0xA2, INVOKE_ID) + invoke),
        "after an error": tcap.begin(tcap.error(1) + invoke),
        "the sixteenth component": tcap.begin(ber(0xA2, INVOKE_ID) * 15 + invoke),
        "a Continue": ber(0x65, OTID, DTID, ber(0x6C, invoke)),
        "an End": tcap.end(invoke),
        "a Unidirectional": ber(0x61, ber(0x6C, invoke)),
    }


def broken_forms(operation):
    invoke, code, argument = operation.invoke(), operation.opcode, operation.argument
    whole, opcode = operation.begin(), integer(2, code)
    return {
        "the seventeenth component": tcap.begin(ber(0xA2, INVOKE_ID) * 16 + invoke),
        "a global opcode": tcap.begin(ber(0xA1, INVOKE_ID, ber(6, bytes([4, 0, code])), argument)),
        "an opcode that overflows": tcap.begin(tcap.invoke(256 + code, argument)),
        "an opcode of nine octets": tcap.begin(ber(0xA1, INVOKE_ID, ber(2, code.to_bytes(9)),
                                                   argument)),
        "a negative opcode": tcap.begin(tcap.invoke(code - 256, argument)),
        "a long tag on the opcode": tcap.begin(ber(0xA1, INVOKE_ID, ber(0x1F02, bytes([code])),
                                                   argument)),
        "a long tag on the Invoke": tcap.begin(ber(0xBF01, INVOKE_ID, opcode, argument)),
        "a long tag on the components": ber(0x62, OTID, ber(0x7F0C, invoke)),
        "a long tag on the Begin": ber(0x7F02, OTID, ber(0x6C, invoke)),
        "two opcodes": tcap.begin(ber(0xA1, INVOKE_ID, integer(2, 45), opcode, argument)),
        "no invoke ID": tcap.begin(ber(0xA1, opcode, argument)),
        "two component portions": ber(0x62, OTID, ber(0x6C, HARMLESS), ber(0x6C, invoke)),
        "components before the ID": ber(0x62, ber(0x6C, invoke), OTID),
        "two messages": tcap.begin(HARMLESS) + whole,
        "after an end of contents": tcap.begin(HARMLESS + bytes(2) + invoke),
        "too long a length": bytes([0x62, whole[1] + 1]) + whole[2:],
        "too short a length": bytes([0x62, len(OTID)]) + whole[2:],
        "no end of contents": b"\x62\x80" + whole[2:],
        "no TCAP": b"\1" + whole,
    }


def subscriber_info(*fields):
    return tcap.begin(tcap.invoke(70, sequence(*fields, ber(0xA2, ber(0x80)))))


def call(opcode, argument, reference=b"", context=tcap.map_context(18, 2)):
    return tcap.begin(tcap.invoke(opcode, argument), context, reference)


DIGITS = tcap.imsi(IMSI)
IN_PIECES = ber(0xA0, ber(4, DIGITS[:4]), ber(4, DIGITS[4:]))
REFERENCE = ber(0x80, b"\x96" + DIGITS)

# A receiver might find an IMSI in each, and not the one that another receiver finds.
DOUBTFUL_IMSIS = {
    "twice": subscriber_info(imsi(0x80), imsi(0x80, ANOTHER)),
    "constructed": subscriber_info(IN_PIECES),
    "plain and constructed": subscriber_info(imsi(0x80, ANOTHER), IN_PIECES),
    "a long tag": subscriber_info(imsi(0x9F00)),
    "a padded tag": subscriber_info(imsi(0x9F8000)),
    "after an end of contents": subscriber_info(imsi(0x80), bytes(2)),
    "before a broken field": call(70, sequence(imsi(0x80), b"\xa2\x09")),
    "empty": subscriber_info(ber(0x80)),
    "four digits": subscriber_info(imsi(0x80, IMSI[:4])),
    "sixteen digits": subscriber_info(imsi(0x80, IMSI + "1")),
    "a filler within": subscriber_info(imsi(0x80, "00101F234567890")),
    "a letter": subscriber_info(imsi(0x80, "00101A234567890")),
    "in an argument with tag 0": call(70, b"\0" + sequence(imsi(0x80))[1:]),
    "in a set": call(70, ber(0x31, imsi(0x80))),
    "in a tagged argument": call(70, tagged(imsi(0x80))),
    "in an argument with a long tag": call(70, ber(0x3F10, imsi(0x80))),
    "as the argument": call(70, imsi()),
    "as a constructed argument": call(3, ber(0x24, imsi())),
    "tagged where it has no tag": call(2, sequence(imsi(0x80), number(0x81), vlr())),
    "one string too many": call(3, tagged(imsi(), imsi(4, ANOTHER))),
    "both choices of identity": call(3, tagged(sequence(imsi(), LMSI), imsi(4, ANOTHER))),
    "two identities": call(71, sequence(ber(0xA0, msisdn(0x81)), ber(0xA0, imsi(0x80)))),
    "two destinations": call(44, sequence(ber(0x85), MOBILE_TERMINATED)),
    "a destination at the end": call(44, sequence(ber(0x85), ber(0x85), ber(4, DELIVER),
                                                  imsi(0x80))),
    "two of a short message": call(46, sequence(MOBILE_TERMINATED, imsi(4, ANOTHER))),
    "twice after a short message": call(46, sequence(MOBILE_ORIGINATED, imsi(), imsi())),
    "another in the dialogue": call(70, sequence(imsi(0x80)), imsi_reference(ANOTHER)),
    "two references": call(10, sequence(SS_CODE), user_information(REFERENCE, REFERENCE)),
    "two user informations": call(10, sequence(SS_CODE), user_information() + imsi_reference()),
    "a reference of another plan": call(10, sequence(SS_CODE), user_information(number(0x80))),
    "a reference of no plan": call(60, sequence(USSD),
                                   user_information(ber(0x80, b"\x80" + DIGITS))),
    "an empty reference": call(60, sequence(USSD), user_information(ber(0x80))),
    "a constructed reference": call(60, sequence(USSD), user_information(IN_PIECES)),
    "an octet-aligned dialogue": call(60, sequence(USSD),
                                      user_information(REFERENCE, encoding=0x81)),
    "constructed under CAP": call(70, sequence(IN_PIECES), context=CONTEXTS["cap2"]),
    "a long tag under CAP": call(70, sequence(imsi(0x9F00)), context=CONTEXTS["cap2"]),
}
