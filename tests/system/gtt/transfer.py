"""A transfer point between a carrier, an MSC and a core with three nodes, and their messages."""

import tcap
from product import faults, replay, sigport, tcp_linkset, write_config
from ss7 import Msu, address, ber, sccp

NODE, CARRIER, MSC, CORE = 304, 4000, 4001, 6000
SUBSCRIBER, ABROAD = "2207010001", "4477000001"
ATI, SRI_SM = tcap.ati(tcap.msisdn(SUBSCRIBER)), tcap.sri_sm(tcap.msisdn(SUBSCRIBER))
TITLES = {"gti": 4, "tt": 0}
REFUSE = {"refuse": {"do": "udts", "cause": 7}, "drop": "discard"}


def config(*sets, actions=REFUSE, **sections):
    """Answers find their way back by the last set."""
    back = {"name": "back", "match": {"gti": 4}, "translations": [
        {"prefix": "44", "point_code": CARRIER}, {"prefix": "220", "point_code": CORE}]}
    return {"version": 1, "node": {"point_codes": {"itun": NODE}},
            "linksets": [tcp_linkset("carrier", CARRIER), tcp_linkset("msc", MSC),
                         tcp_linkset("core", CORE)],
            "routes": [{"point_code": code, "via": "core"} for code in (6001, 6002, 6003)],
            "gtt_actions": actions, "gtt": [*sets, back]} | sections


def first(key, *translations, **options):
    """The set that the carrier's messages begin with."""
    return {"name": "first", "match": TITLES | {"linksets": "carrier"}, "key": key,
            "translations": list(translations), **options}


def later(name, key, *translations, **options):
    return {"name": name, "key": key, "translations": list(translations), **options}


def message(data=SRI_SM, called=SUBSCRIBER, calling=ABROAD, opc=CARRIER, dpc=NODE, **options):
    called, calling = (address(each, ssn=ssn) if isinstance(each, str) else each
                       for each, ssn in ((called, 6), (calling, 8)))
    return Msu(opc, dpc, sccp(called, calling, data, **options))


def operations(*opcodes):
    return tcap.begin(b"".join(tcap.invoke(opcode) for opcode in opcodes))


def short_message(opcode, destination, origin):
    tpdu = bytes.fromhex("01000b914477000000f1000002c834" if origin[0] == 0x82
                         else "040b914477000000f100006210412000000002c834")
    return tcap.begin(tcap.invoke(opcode, ber(0x30, destination, origin, ber(4, tpdu))),
                      tcap.map_context(21 if origin[0] == 0x82 else 25, 3))


def run(folder, configuration, *messages):
    """tshark finds no fault in what is sent."""
    result = replay(folder, configuration, messages)
    assert not faults(result.path)
    return result


def destinations(folder, configuration, *messages):
    """A message that comes back is for the carrier."""
    return [msu.dpc for msu in replay(folder, configuration, messages).sent]


def check(folder, configuration, status=2):
    return sigport("check", "-c", write_config(folder, configuration), status=status).stderr
