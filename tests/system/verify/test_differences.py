"""`replay --verify` finds the differences that are planted in a capture, and no others."""

import subprocess

import pytest

import tcap
from gsm_cases import mo_sms, sri_result
from product import tcp_linkset
from ss7 import (UDTS, XUDT, Msu, address, bcd_number, ber, cut, initial_dp, integer, isup_number,
                 sccp)
from taps import (MSC, MSC_ADDRESS, NODE, OTHER, SCP, SCP_ADDRESS, THIRD, amid_calls, asked, came,
                  differences, idp, node_config, passed, relabelled, totals, verify, went)

pytestmark = pytest.mark.offline
PORTED = "D1017000001"
IDP = "tcap.begin.invoke.initialDP"
IAM = bytes.fromhex("0100010060010a0002000683100700001000")


def sent(**changes):
    return passed(idp(1, PORTED), **changes)


PLANTED = {
    "dpc": (sent(dpc=OTHER), {"mtp.dpc": ("301", "300")}),
    "opc": (relabelled(sent(), opc=MSC), {"mtp.opc": ("200", "100")}),
    "ni": (relabelled(sent(), ni=3), {"mtp.ni": ("3", "2")}),
    "type": (sent(kind=XUDT), {"sccp.type": ("XUDT", "UDT")}),
    "class": (sent(second=0), {"sccp.class": ("0", "1"), "sccp.return_on_error": ("off", "on")}),
    "title": (sent(called=address("5550300", tt=7, np=7, nai=3)),
              {"sccp.called.tt": ("7", "0"), "sccp.called.np": ("7", "1"),
               "sccp.called.nai": ("3", "4"), "sccp.called.digits": ("5550300", "9995550300")}),
    "routing": (sent(called=address("9995550300", ssn=12, pc=SCP, on_ssn=True)),
                {"sccp.called.ri": ("ssn", "gt"), "sccp.called.pc": ("300", "absent"),
                 "sccp.called.ssn": ("12", "146")}),
    "calling": (sent(calling=address("9995550299")),
                {"sccp.calling.digits": ("9995550299", "9995550200")}),
    "number": (passed(idp(1, "D1027000001")), {
        f"{IDP}.calledPartyNumber": ("D1027000001 (nature 3)", "D1017000001 (nature 3)")}),
    "plan": (passed(initial_dp(isup_number(PORTED, plan=5))), {
        f"{IDP}.calledPartyNumber": ("D1017000001 (nature 3): 83501d1007000001",
                                     "D1017000001 (nature 3): 83101d1007000001")}),
    "dropped": (passed(idp(1, PORTED, bcsm=None)), {f"{IDP}.eventTypeBCSM": ("absent", "2")}),
    "added": (passed(idp(1, PORTED, tail=ber(0x9F8116, b"\xab"))),
              {f"{IDP}.[150]": ("ab", "absent")}),
    "invoke": (passed(idp(1, PORTED, invoke_id=5)), {"tcap.begin.invoke.invokeID": ("5", "1")}),
    "context": (passed(idp(1, PORTED, protocol="cap3")), {
        "tcap.begin.dialogue.request.application-context-name":
            ("04000001150304", "04000001003201")}),
    "answered": (passed(tcap.end(tcap.connect(PORTED)), MSC_ADDRESS, SCP_ADDRESS, MSC),
                 {"action": ("answered it, to 200", "sent it on, to 300")}),
    "returned": (passed(idp(1), MSC_ADDRESS, SCP_ADDRESS, MSC, kind=UDTS, second=1),
                 {"action": ("returned it, to 200, with cause 1", "sent it on, to 300")}),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_difference_is_named_with_both_values(tmp_path, name):
    theirs, expected = PLANTED[name]
    report = verify(tmp_path, amid_calls([asked(idp(1)), theirs]), status=1)

    assert totals(report) == (10, 1, {}) and differences(report) == [expected]
    example = report["causes"][0]["example"]
    assert (example["received"]["frame"], example["sent"][0]["frame"]) == (11, 12)


def test_what_may_rightly_differ_is_ignored(tmp_path):
    importance, other = b"\x12\1\3", b"\xf0\1\7"
    odd = address("99955503001")
    seen = [asked(idp(1)), relabelled(passed(idp(1, PORTED)), sls=9, priority=1),
            asked(idp(2)), passed(idp(2, PORTED, form="long")),
            asked(idp(3, form="long")), passed(idp(3, PORTED, form="indefinite")),
            asked(idp(4)), passed(idp(4, PORTED), order=(2, 1, 0)),
            asked(idp(5), kind=XUDT, optional=importance + other),
            passed(idp(5, PORTED), kind=XUDT, hops=14, optional=other + importance),
            asked(idp(6, key=99), odd), passed(idp(6, key=99), odd[:-1] + b"\xf1")]

    assert totals(verify(tmp_path, seen)) == (6, 0, {})


def test_a_hop_counter_and_an_optional_parameter_count(tmp_path):
    report = verify(tmp_path, [asked(idp(1), kind=XUDT, optional=b"\x12\1\3"), sent(kind=XUDT)],
                    status=1)

    assert differences(report) == [{"sccp.hop_counter": ("15", "14"),
                                    "sccp.optional": ("no octets", "12010300")}]


def test_the_order_of_a_sequence_counts_and_that_of_a_set_does_not(tmp_path):
    one, two = ber(0x95, bytes(3)), ber(0x84, tcap.ansi_digits("1234"))
    seen = [asked(tcap.ansi_query(0x0901, one, two)), passed(tcap.ansi_query(0x0901, two, one)),
            asked(tcap.begin(tcap.invoke(99, ber(0x30, one, two)))),
            passed(tcap.begin(tcap.invoke(99, ber(0x30, two, one))))]
    report = verify(tmp_path, seen, status=1)

    assert report["agree"] == 1
    assert differences(report) == [{"tcap.begin.invoke.0x30 (order)": ("tags 84 95", "tags 95 84")}]


def to_set(mode, **sections):
    members = [{"point_code": SCP, "ssn": 146}, {"point_code": OTHER, "ssn": 147}]
    config = node_config(mated_sets={"scps": {"mode": mode, "members": members}}, **sections)
    config["gtt"][0]["translations"].append({"prefix": "44", "set": "scps", "ri": "ssn"})
    return config


def delivered(serial, dpc, ssn):
    return [asked(idp(serial), address("441", ssn=8, pc=NODE), second=0),
            passed(idp(serial), address("441", ssn=ssn, pc=dpc, on_ssn=True), dpc=dpc, second=0)]


def test_any_member_of_a_shared_set_will_do(tmp_path):
    seen = [each for serial in range(6) for each in delivered(serial, OTHER, 147)]
    report = verify(tmp_path, seen, config=to_set("loadshare"))

    assert totals(report) == (6, 0, {}) and report["other_member"] == 3


def test_a_set_excuses_only_its_own_members_and_its_own_messages(tmp_path):
    seen = [*delivered(7, THIRD, 146), *delivered(8, SCP, 147), asked(idp(1)), sent(dpc=OTHER)]
    report = verify(tmp_path, seen, config=to_set("loadshare"), status=1)
    backup = verify(tmp_path, delivered(1, OTHER, 147), config=to_set("dominant"), status=1)

    assert totals(report) == (0, 3, {})
    assert differences(report)[1] == {"sccp.called.ssn": ("147", "146")}
    assert differences(backup)[0]["mtp.dpc"] == ("301", "300")


@pytest.mark.parametrize("cost, expected", [(10, []), (20, [{"mtp.opc": ("101", "100")}])])
def test_the_opc_may_be_that_of_any_of_the_cheapest_routes(tmp_path, cost, expected):
    config = node_config(node={"point_codes": {"itun": NODE},
                               "secondary_point_codes": {"itun": 101}})
    config["linksets"].append(tcp_linkset("mate", 500, local_point_code=101))
    config["routes"] = [{"point_code": OTHER, "via": "scp", "cost": 10},
                        {"point_code": OTHER, "via": "mate", "cost": cost}]
    config["gtt"][0]["translations"][0]["point_code"] = OTHER
    seen = [asked(idp(1)), relabelled(sent(dpc=OTHER), opc=101),
            asked(idp(1)), sent(dpc=OTHER)]

    assert differences(verify(tmp_path, seen, config=config, status=len(expected))) == expected


def test_a_dialogue_must_reach_the_member_that_owns_it(tmp_path):
    config = to_set("loadshare")
    config["mated_sets"]["scps"]["share_by"] = "tcap"
    for member, first in zip(config["mated_sets"]["scps"]["members"], (0, 1000)):
        member["transaction_ids"] = f"{first:08x}-{first + 999:08x}"
    end = tcap.end(tcap.CONTINUE)
    report = verify(tmp_path, [
        *delivered(2, SCP, 146), *delivered(2, OTHER, 147), asked(end, address("441")),
        passed(end, address("441", ssn=147, on_ssn=True), dpc=OTHER)], config=config, status=1)

    assert totals(report) == (2, 1, {}) and differences(report)[0]["mtp.dpc"] == ("301", "300")


def test_a_copy_may_go_to_any_member_of_its_set(tmp_path):
    config = to_set("loadshare", gtt_actions={"tap": {"do": "duplicate", "set": "scps"}})
    config["gtt"][0]["translations"].append({"prefix": "5", "point_code": MSC, "actions": ["tap"]})
    seen = [each for serial in (1, 2) for each in (
        asked(idp(serial), address("5")), passed(idp(serial), address("5"), dpc=MSC),
        passed(idp(serial), address("5", ssn=147), dpc=OTHER))]

    assert totals(verify(tmp_path, seen, config=config)) == (2, 0, {})


def test_a_node_chooses_the_invoke_id_and_the_hop_counter_of_its_answer(tmp_path):
    inp, msc = address(ssn=241), address("9995550200", ssn=241)
    answer = ber(0x64, ber(0x49, tcap.ID), ber(0x6C, ber(0xA1, integer(2, 77), integer(2, 31))))
    seen = [asked(idp(1, "7999999", protocol=None), inp, msc, kind=XUDT),
            passed(answer, msc, inp, MSC, kind=XUDT, second=1, hops=9)]

    assert totals(verify(tmp_path, seen, config=node_config("inp.yaml"))) == (1, 0, {})


def test_in_ansi_the_priority_counts(tmp_path):
    node, msc, scp = 0x010101, 0x010102, 0x010103
    config = {"version": 1, "node": {"point_codes": {"ansi": "1-1-1"}},
              "linksets": [tcp_linkset("msc", "1-1-2"), tcp_linkset("scp", "1-1-3")],
              "gtt": [{"match": {"gti": 2},
                       "translations": [{"prefix": "9", "point_code": "1-1-3"}]}]}
    data = sccp(*(address(digits, gti=2, ssn=6, ansi=True) for digits in ("9912", "9934")),
                tcap.locreq(tcap.ansi_digits("9997000001")))
    seen = [(Msu(msc, node, data, priority=1), "10.0.0.2", "10.0.0.1"),
            (Msu(node, scp, data, priority=2), "10.0.0.1", "10.0.0.3")]

    assert differences(verify(tmp_path, seen, config=config, status=1)) == [
        {"mtp.priority": ("2", "1")}]


def test_answers_are_compared(tmp_path):
    hlr, msc = address("9997000001", ssn=6), address("9995550200", ssn=8)
    sri = tcap.sri(tcap.msisdn("9997000001"))
    query = asked(sri, hlr, msc)
    report = verify(tmp_path, [
        query, passed(sri_result("999D1017000001", 1), msc, hlr, MSC, second=1),
        query, passed(sri_result("999D1027000001", 1), msc, hlr, MSC, second=1),
        query, passed(sri, hlr, msc),
    ], config=node_config("gport.yaml", gsmopts={"msrndig": "ccrndn", "msrnnai": 1,
                                                 "encodenps": "on"}),
        times=[0, 0, 10, 10, 20, 20], status=1)

    assert totals(report) == (1, 2, {})
    assert differences(report) == [
        {"tcap.end.returnResultLast.sendRoutingInfo.roamingNumber":
            ("999D1027000001 (nature 1)", "999D1017000001 (nature 1)")},
        {"action": ("sent it on, to 300", "answered it, to 200")}]


def test_returns_are_compared(tmp_path):
    nowhere = address("123456")
    seen = [asked(idp(1), nowhere), passed(idp(1), MSC_ADDRESS, nowhere, MSC, kind=UDTS, second=1),
            asked(idp(2), nowhere), passed(idp(2), MSC_ADDRESS, nowhere, MSC, kind=UDTS, second=7),
            asked(idp(3), nowhere, second=0), passed(idp(3), nowhere, second=0),
            asked(idp(4), nowhere, second=0)]
    report = verify(tmp_path, amid_calls(seen), status=1)

    assert totals(report) == (12, 2, {})
    assert differences(report) == [{"sccp.return_cause": ("7", "1")},
                                   {"action": ("sent it on, to 300", "sent nothing")}]


def test_copies_are_compared(tmp_path):
    config = to_set("loadshare", gtt_actions={"tap": {"do": "duplicate", "point_code": OTHER}})
    config["gtt"][0]["translations"].append({"prefix": "55", "point_code": SCP, "actions": ["tap"]})
    tapped = address("551")

    def copied(serial, *dpcs):
        return [asked(idp(serial), tapped), *(passed(idp(serial), tapped, dpc=dpc) for dpc in dpcs)]

    report = verify(tmp_path, amid_calls([
        *copied(2, SCP, OTHER), *copied(3, OTHER, SCP), *copied(4, SCP), *copied(5, THIRD, SCP),
        asked(idp(1)), sent(dpc=THIRD), sent()]), config=config, status=1)

    assert totals(report) == (12, 3, {})
    assert differences(report) == [{"copy.action": ("sent nothing", "sent it on, to 301")},
                                   {"copy.mtp.dpc": ("302", "301")},
                                   {"copy.action": ("sent it on, to 302", "sent nothing")}]


def test_segments_are_compared_as_a_whole_however_they_are_cut(tmp_path):
    def long_call(serial, number, size, reference):
        def whole(digits):
            return idp(serial, digits, tail=ber(0x9F7F, bytes(400)))

        return [*map(came, cut(MSC, NODE, SCP_ADDRESS, MSC_ADDRESS, whole("7000001"), 200, serial)),
                *map(went, cut(NODE, SCP, SCP_ADDRESS, MSC_ADDRESS, whole(number), size, reference,
                               hops=14))]

    shuffled = long_call(2, PORTED, 150, 78)
    report = verify(tmp_path, amid_calls([*long_call(1, PORTED, 100, 77), *shuffled[::-1],
                                          *long_call(3, "7000001", 200, 3)]), status=1)

    assert totals(report) == (12, 1, {})
    assert list(differences(report)[0]) == [f"{IDP}.calledPartyNumber"]


def test_segments_that_pass_one_by_one_are_compared_so(tmp_path):
    def pieces(opc, dpc, hops):
        return cut(opc, dpc, address("9995550300", ssn=7), MSC_ADDRESS,
                   idp(1, tail=ber(0x9F7F, bytes(400))), 200, hops=hops)

    first, second, third = map(went, pieces(NODE, SCP, 14))
    report = verify(tmp_path, [*map(came, pieces(MSC, NODE, 15)), third,
                               relabelled(second, dpc=OTHER), first], status=1)

    assert totals(report) == (2, 1, {}) and differences(report) == [{"mtp.dpc": ("301", "300")}]


def test_isup_is_compared_as_bytes(tmp_path):
    changed = IAM[:-2] + b"\x20\0"
    report = verify(tmp_path, amid_calls([came(Msu(MSC, SCP, IAM, si=5)),
                                          went(Msu(MSC, SCP, changed, si=5))]), status=1)

    assert differences(report) == [{"isup": (changed.hex(), IAM.hex())}]


def test_the_text_of_a_short_message_stays_out_of_the_report(tmp_path):
    smsc, msc = address("9995550300", ssn=8), address("9995550200", ssn=8)
    report = verify(tmp_path, [asked(mo_sms("9997000001"), smsc, msc),
                               passed(mo_sms("999D1017000001"), smsc, msc)], status=1)

    assert differences(report) == [{"tcap.begin.invoke.forwardSM.sm-RP-UI": (
        "20 octets, to 999D1017000001 (nature 1)", "18 octets, to 9997000001 (nature 1)")}]
    assert b"secret".hex() not in str(report)


def named_messages(digit):
    """With the SSN that each goes to. All their named fields depend on the digit."""
    number, value = f"99970000{digit}{digit}", int(digit)
    msisdn, imsi = tcap.msisdn(number), tcap.imsi(f"0010100000000{digit}0")
    mnp = ber(0xA8, ber(0x80, tcap.imsi(number)), ber(0x81, imsi), ber(0x82, msisdn),
              integer(0x83, value))
    ati_result = ber(0x30, ber(0x30, ber(0xA0, ber(0x81, msisdn)), mnp))
    sm_result = ber(0x30, ber(4, imsi), ber(0xA0, ber(0x81, msisdn)))
    sri = ber(0xA3, ber(0x89, imsi), ber(4, msisdn), ber(0x8C, msisdn), integer(0x8D, value))
    return [
        (146, initial_dp(isup_number(number), bcd_number(number), key=value, bcsm=value,
                         calling=isup_number(number))),
        (146, tcap.initial_dp_sms(bcd_number(number), bcd_number(number), key=value)),
        (146, tcap.begin(tcap.connect(number, cut=value), "04000101010000")),
        (6, tcap.sri(msisdn)), (6, tcap.sri_sm(msisdn)), (6, tcap.ati(msisdn)),
        (8, tcap.end(tcap.result(22, sri), tcap.map_context(5, 3))),
        (8, tcap.end(tcap.result(45, sm_result), tcap.map_context(20, 3))),
        (8, tcap.end(tcap.result(71, ati_result), tcap.ATI_CONTEXT)),
        (6, tcap.locreq(tcap.ansi_digits(number)))]


def test_tshark_gives_the_fields_the_same_names(tmp_path):
    seen = []
    for (ssn, one), (_, two) in zip(named_messages("1"), named_messages("2")):
        parties = address("9995550300", ssn=ssn), address("9995550200", ssn=ssn)
        seen += [came(Msu(MSC, SCP, sccp(*parties, one))), went(Msu(MSC, SCP, sccp(*parties, two)))]
    found = differences(verify(tmp_path, seen, "--node", "192.0.2.1", status=1))
    trees = subprocess.run(["tshark", "-n", "-r", tmp_path / "both.pcap", "-T", "pdml"], text=True,
                           capture_output=True, check=True).stdout.split("<packet>")[1::2]

    assert list(map(len, found)) == [5, 3, 2, 1, 1, 1, 4, 2, 5, 1]
    for fields, tree in zip(found, trees):
        for field in fields:
            assert f'showname="{field.rsplit(".", 1)[1]}' in tree, field
