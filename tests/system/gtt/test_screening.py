"""Screening by operation, translation type and message type, and by a chain of sets."""

import pytest

import tcap
from product import replay
from ss7 import XUDT, Msu, address, cut
from transfer import (ABROAD, ATI, CARRIER, CORE, MSC, NODE, SRI_SM, SUBSCRIBER, check, config,
                      later, message, operations)

pytestmark = pytest.mark.offline

IAM, RELEASE = (Msu(CARRIER, CORE, bytes([1, 0, kind, 0]), si=5) for kind in (1, 12))
WALL = later("wall", "opcode", {"opcode": 71, "actions": "drop"}, {"opcode": "*"})


def screened(*rules, sets=(), **options):
    return config(*sets, screening=[{"linksets": "carrier", "rules": list(rules),
                                     "default": "allow"} | options])


def segments(data, dpc=NODE):
    return cut(CARRIER, dpc, address(SUBSCRIBER, ssn=6), address(ABROAD, ssn=8), data, 40)


def passing(folder, configuration, messages):
    return len([msu for msu in replay(folder, configuration, messages).sent if msu.dpc == CORE])


@pytest.mark.parametrize("rule, stopped, passed", [
    ({"operations": [71, 22]}, message(ATI), message()),
    ({"operations": {"family": 9, "opcode": 15}}, message(tcap.ansi_query(0x090F)), message()),
    ({"operations": {"package": "begin"}}, message(), message(tcap.end(tcap.error(1)))),
    ({"operations": {"context": "0.4.0.0.1.0.29.3"}}, message(ATI), IAM),
    ({"tt": [0]}, message(), message(dpc=CORE, called=address(SUBSCRIBER, gti=1))),
    ({"sccp_types": ["xudt", "cr"]}, message(kind=XUDT), message()),
    ({"sccp_types": "cr"}, Msu(CARRIER, CORE, bytes([1, 0, 0, 0, 2, 2, 0, 2, 0x42, 254])), IAM),
    ({"isup_types": 1}, IAM, RELEASE)])
def test_a_rule_stops_its_kind_or_only_logs_it(tmp_path, rule, stopped, passed):
    rule = rule | {"action": "discard"}
    result = replay(tmp_path, screened(rule), [stopped, passed])

    assert [msu.data for msu in result.sent] == [passed.data]
    assert result.summary["results"]["discarded"] == {"screened": 1}
    for trial in (screened(rule | {"log_only": True}), screened(rule, log_only=True)):
        result = replay(tmp_path, trial, [stopped, passed])
        assert len(result.sent) == 2 and result.log.count("screening_logged") == 1


WAYS = {"rule": screened({"operations": 71, "action": "discard"}),
        "allowed": screened({"operations": [45, 22], "action": "allow"}, default="discard"),
        "chain": screened(sets=[WALL], gtt="wall")}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dpc", [NODE, CORE])
def test_no_form_of_an_operation_slips_past(tmp_path, way, dpc):
    bad = [message(data, dpc=dpc) for data in (ATI, operations(45, 71), ATI[:-1], SRI_SM + ATI)]
    good = [message(dpc=dpc), message(operations(45, 22), dpc=dpc), *segments(SRI_SM, dpc),
            message(ATI, opc=MSC, dpc=dpc)]

    assert passing(tmp_path, WAYS[way], [*bad, *segments(ATI, dpc)]) == 0
    assert passing(tmp_path, WAYS[way], segments(ATI, dpc)[:1]) == 0
    assert passing(tmp_path, WAYS[way] | {"sccpopts": {"reassembly": False}},
                   segments(ATI, dpc)) == 0
    assert passing(tmp_path, WAYS[way], good) == len(good)


def test_a_screen_that_only_logs_silences_its_chain_too(tmp_path):
    result = replay(tmp_path, screened(sets=[WALL], gtt="wall", log_only=True),
                    [message(ATI), message(ATI[:-1])])

    assert len(result.sent) == 2 and result.summary["gtt_actions"]["drop"] == 1


def test_check_refuses(tmp_path):
    assert 'no gtt set is named "wall"' in check(tmp_path, screened(gtt="wall"))
    assert "needs action: discard" in check(tmp_path, screened({"action": "allow",
                                                                "log_only": True}))
