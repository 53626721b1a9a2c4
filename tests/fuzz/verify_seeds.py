"""First inputs of the target verify: messages on both sides of the node of verify.yaml."""

import struct

import tcap
from ss7 import UDTS, Msu, address, ber, cut, initial_dp, isup_number, sccp

POINT_CODES = [100, 200, 300, 301]
IN, OUT = 2 | 1 << 2, 1 | 3 << 2
MSC, SCP, HLR = address("9995550200"), address("9995550300"), address("9997000001", ssn=6)


def record(msu, way):
    label = POINT_CODES.index(msu.opc) | POINT_CODES.index(msu.dpc) << 2 | (msu.si == 5) << 4
    return struct.pack("<BBBH", 3, label, way, len(msu.data)) + msu.data


def exchanges():
    """Each is what came in, and what went out."""
    idp, changed = (initial_dp(isup_number(number), form=form)
                    for number, form in [("7000001", "short"), ("D1017000001", "indefinite")])
    sri, locreq = tcap.sri(tcap.msisdn("9997000001")), tcap.locreq(tcap.ansi_digits("9997000001"))
    answer = tcap.end(tcap.result(22, ber(0xA3, ber(4, tcap.msisdn("1")))), tcap.map_context(5, 3))
    long = tcap.sri(tcap.msisdn("9997000009"), 3, ber(0x9E, bytes(300)))
    for called, query, sent in [
            (SCP, idp, [(301, sccp(SCP, MSC, idp))]), (SCP, idp, [(300, sccp(SCP, MSC, changed))]),
            (address("5"), idp, [(dpc, sccp(address("5"), MSC, idp)) for dpc in (300, 301, 200)]),
            (SCP, idp, [(200, sccp(MSC, SCP, idp, kind=UDTS, second=1))]),
            (HLR, sri, [(200, sccp(MSC, HLR, answer))]),
            (HLR, locreq, [(200, sccp(MSC, HLR, tcap.ansi_result(ber(0x95, bytes(3)))))])]:
        yield [Msu(200, 100, sccp(called, MSC, query))], [Msu(100, *each) for each in sent]
    for called in (SCP, address("9995550300", ssn=6)):
        yield cut(200, 100, called, MSC, long, 200), cut(100, 300, called, MSC, long, 120, 2)
    for passing in (Msu(200, 300, b"\1\0\x10\0", si=5), Msu(200, 300, sccp(SCP, MSC, idp))):
        yield [passing], [passing]


def inputs():
    each = [b"".join([*(record(msu, IN) for msu in came), *(record(msu, OUT) for msu in went)])
            for came, went in exchanges()]
    return [*(b"\x10\xff" + one for one in each),
            *(options + b"".join(each) for options in (b"\0\xff", b"\xff\x04", b"\xff\xff"))]
