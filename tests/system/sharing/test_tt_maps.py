"""The translation type maps of a linkset. The MSC's network writes 10 for the node's type 0."""

import dataclasses

import pytest

import ss7
import tcap
from calls import MSC, MSC_ADDRESS, NODE, SCP, SCP_ADDRESS, call, query, relayed
from product import (Node, example, faults, join, replay, sigport, tcp_config, tcp_linkset, tshark,
                     write_config)
from ss7 import LUDT, UDT, UDTS, XUDT, Msu, address, ber, cut, initial_dp, isup_number, sccp

INCOMING = {"linksets": ["msc"], "incoming": [{"from": 10, "to": 0}, {"from": 0, "to": 99}]}
OUTGOING = {"linksets": ["scp"], "outgoing": [{"from": 0, "to": 20}, {"from": 20, "to": 21}]}
CAME, LEAVES = address("9995550300", tt=10), address("9995550300", tt=20)


def idp(digits="7000009", padding=0):
    return initial_dp(isup_number(digits), tail=ber(0x9F36, bytes(padding)) if padding else b"")


def mapped(**sections):
    return example(tt_maps=[INCOMING, OUTGOING], **sections)


@pytest.mark.parametrize("kind", [UDT, XUDT, LUDT])
def test_a_type_is_mapped_before_the_service_and_after_translation(tmp_path, kind):
    result = replay(tmp_path, mapped(), [query(idp("7000001"), CAME, kind=kind)])
    steps = sigport("explain", "-c", tmp_path / "node.yaml", tmp_path / "in.pcap").stdout

    assert result.sent == [relayed(idp("D1017000001"), LEAVES, kind=kind, hops=14)]
    assert tshark(result.path, "sccp.called.tt", "sccp.calling.tt", "_ws.malformed") == [
        ("0x14", "0x00", "")]
    assert "translation type 10 from linkset msc becomes 0 (node.yaml:" in steps
    assert "translation type 0 becomes 20 on linkset scp (node.yaml:" in steps


def test_a_map_is_for_its_linkset_and_direction_and_changes_no_outcome(tmp_path):
    back = sccp(MSC_ADDRESS, SCP_ADDRESS, idp())
    result = replay(tmp_path, mapped(selectors=[]), [
        query(idp(), CAME), Msu(SCP, NODE, back), query(idp(), second=0)])

    assert result.sent == [relayed(idp(), LEAVES), Msu(NODE, MSC, back)]
    assert result.summary["results"] == {"translated": {"no_service": 2},
                                         "discarded": {"gtt_no_selector": 1}}


def test_screening_sees_the_mapped_message_and_transit_is_mapped_too(tmp_path):
    def transit(**form):
        return Msu(MSC, SCP, sccp(address("9995550300", **form), MSC_ADDRESS, idp(),
                                  order=(2, 1, 0)))

    forms = [{}, {"pc": SCP}, {"ssn": None}, {"gti": 2}, {"gti": 3, "on_ssn": True}]
    untouched = [transit(tt=11), transit(gti=1, nai=10), Msu(MSC, SCP, transit(tt=10).data, si=9),
                 Msu(MSC, SCP, sccp(address(ssn=10), MSC_ADDRESS, idp()))]
    config = mapped(screening=[{"linksets": "msc", "default": "discard", "rules": [
        {"tt": 10, "action": "discard"}, {"dpc": SCP, "action": "allow"}]}])
    result = replay(tmp_path, config, [transit(tt=10, **form) for form in forms] + untouched)

    assert result.sent == [transit(tt=20, **form) for form in forms] + untouched


def test_what_cannot_be_decoded_passes_as_it_is(tmp_path):
    whole = sccp(CAME, MSC_ADDRESS, idp())
    messages = [Msu(MSC, SCP, whole[:length]) for length in range(1, len(whole))]

    assert replay(tmp_path, mapped(), messages).sent == messages


def test_an_ansi_address(tmp_path):
    def transit(tt):
        return Msu(0x10102, 0x10103, sccp(
            address("2125550100", ansi=True, gti=2, ssn=6, pc=0x10103, tt=tt),
            address(ansi=True, ssn=8), tcap.locreq(tcap.ansi_digits("2125550100"))))

    result = replay(tmp_path, tcp_config(
        tcp_linkset("msc", "1-1-2"), tcp_linkset("scp", "1-1-3"), selectors=[], gtt=[],
        node={"point_codes": {"ansi": "1-1-1"}}, tt_maps=[INCOMING, OUTGOING]), [transit(10)])

    assert result.sent == [transit(20)]
    assert tshark(result.path, "sccp.called.tt", ansi=True) == [("0x14",)]


def test_the_map_outlasts_a_change_that_is_undone(tmp_path):
    config = mapped(sccpopts={"max_sif": len(query(idp("D1017000001")).data) + 4})
    config["gtt"][0]["translations"][0]["prepend"] = "11"
    result = replay(tmp_path, config, [query(idp("7000001"), CAME)])

    assert result.sent == [relayed(idp("7000001"), address("119995550300", tt=20))]
    assert result.summary["results"] == {"translated": {"service_undone": 1}}


def test_a_return_and_an_answer_come_from_the_address_as_it_was_called(tmp_path):
    config = example(tt_maps=[INCOMING | {"outgoing": [{"from": 0, "to": 10}]}], selectors=[
        {"gti": 4, "tt": 0, "ssn": 6, "service": "atinpq"}],
        subsystems=[{"service": "atinpq", "ssn": 6}])
    lost = address("1234", tt=10)
    result = replay(tmp_path, config, [
        query(idp(), lost),
        query(tcap.ati(tcap.msisdn("9997000001")), address("9997000001", ssn=6, tt=10))])

    assert result.sent[0] == Msu(NODE, MSC, sccp(address("9995550200", tt=10), lost, idp(),
                                                 kind=UDTS, second=1))
    assert tshark(result.path, "sccp.called.tt", "sccp.calling.tt") == [("0x0a", "0x0a")] * 2


@pytest.mark.parametrize("sections, data, leaves", [
    ({"selectors": []}, idp("7000001", 400), idp("7000001", 400)),
    ({}, idp(padding=400), idp(padding=400)),
    ({}, idp("7000001", 400), idp("D1017000001", 400))], ids=["apart", "joined", "cut-anew"])
def test_every_segment_is_mapped(tmp_path, sections, data, leaves):
    result = replay(tmp_path, mapped(**sections), cut(MSC, NODE, CAME, MSC_ADDRESS, data, 200))

    assert ss7.joined(result.sent) == leaves
    assert tshark(result.path, "sccp.called.tt") == [("0x14",)] * 3
    assert not faults(result.path)


def test_a_copy_is_mapped_for_its_own_linkset(tmp_path):
    config = mapped(selectors=[], gtt_actions={"copy": {
        "do": "duplicate", "point_code": SCP, "calling_append": "1"}})
    config["gtt"][0]["translations"][0] |= {"point_code": MSC, "actions": ["copy"]}

    assert replay(tmp_path, config, [query(idp(), CAME)]).sent == [
        Msu(NODE, MSC, query(idp()).data), relayed(idp(), LEAVES, address("99955502001"))]


def test_segments_that_are_given_up_are_mapped_once(tmp_path):
    first, second, _ = cut(MSC, NODE, CAME, MSC_ADDRESS, idp(padding=400), 200)
    result = replay(tmp_path, mapped(), [first, first, second])

    assert result.sent == cut(NODE, SCP, LEAVES, MSC_ADDRESS, idp(padding=400), 200, hops=14)[:2]


def test_the_text_of_a_mapped_short_message_stays_hidden(tmp_path):
    config = mapped(selectors=[{"gti": 4, "tt": 0, "service": "smsmr"}])
    message = query(b"\x62\x7fsecret", CAME)
    replay(tmp_path, config, [message])
    told = sigport("explain", "-c", tmp_path / "node.yaml", tmp_path / "in.pcap", "--json").stdout

    assert message.data[:-8].hex() + "00" * 8 in told.lower()
    assert b"secret".hex() not in told.lower()


def test_a_reload_changes_the_maps_of_a_running_node(tmp_path):
    config = tcp_config(workers=2)
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        scp, msc = (join(config, name).activate() for name in ("scp", "msc"))
        write_config(tmp_path, config | {"tt_maps": [INCOMING, OUTGOING]})
        node.command("reload")
        for serial in range(200):
            sent = call(serial)
            msc.send_data(dataclasses.replace(sent, data=sent.data.replace(SCP_ADDRESS, CAME)))
        assert [scp.receive_data().data for _ in range(200)] == [
            call(serial, True).data.replace(SCP_ADDRESS, LEAVES) for serial in range(200)]
        write_config(tmp_path, config)
        node.command("reload")
        msc.send_data(call(1))
        assert scp.receive_data() == call(1, True)


@pytest.mark.parametrize("maps, complaint", [
    ([INCOMING, INCOMING.copy()], "msc is in the map on line"),
    ([INCOMING | {"linksets": "mcs"}], "mcs"),
    ([{"linksets": "msc"}], 'give "incoming" or "outgoing"'),
    ([INCOMING | {"outgoing": [{"from": 1, "to": 2}, {"from": 1, "to": 3}]}],
     "maps this type too")], ids=lambda value: str(value)[:12])
def test_what_check_refuses(tmp_path, maps, complaint):
    path = write_config(tmp_path, example(tt_maps=maps))

    assert complaint in sigport("check", "-c", path, status=2).stderr
