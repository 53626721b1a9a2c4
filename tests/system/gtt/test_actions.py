"""What a translation can do to a message besides routing it."""

import http.client

import pytest

import packets
import tcap
from product import Node, example, join, replay, replay_file, tshark, write_config
from ss7 import UDTS, XUDT, Msu, address, ber, cut, integer, joined, parts_of
from stores import Api, loopback
from transfer import (ABROAD, ATI, CARRIER, CORE, MSC, NODE, REFUSE, SRI_SM, SUBSCRIBER, check,
                      config, destinations, first, later, message, operations, run, short_message)

offline = pytest.mark.offline
HOME = {"opcode": "*", "next": "back"}


def acting(action, **entry):
    """An ATI gets the action, and all else goes home."""
    return config(first("opcode", {"opcode": 71, "actions": "it", **entry}, HOME),
                  actions=REFUSE | {"it": action})


def segments(data, reference=1):
    return cut(CARRIER, NODE, address(SUBSCRIBER, ssn=6), address(ABROAD, ssn=8), data, 30,
               reference)


@offline
def test_a_discard_is_logged_with_its_action(tmp_path):
    result = run(tmp_path, acting("discard"), message(ATI))

    assert not result.sent and "gtt_discarded" in result.log and "; action it;" in result.log


@offline
def test_udts_returns_even_unasked_but_never_a_return(tmp_path):
    refusing = config(first("called", {"prefix": "*", "actions": "refuse"}))
    result = run(tmp_path, refusing, message(second=0), message(kind=UDTS, second=1))

    assert result.sent == [Msu(NODE, CARRIER, message(
        SRI_SM, address(ABROAD, ssn=8), address(SUBSCRIBER, ssn=6), kind=UDTS, second=7).data)]
    assert result.summary["results"] == {"returned": {"gtt_returned": 1},
                                         "discarded": {"gtt_returned": 1}}


@offline
def test_a_tcap_error_answers_the_invoke(tmp_path):
    second = tcap.begin(tcap.invoke(45) + ber(0xA1, integer(2, 9), integer(2, 71)))
    result = run(tmp_path, acting({"do": "tcap_error", "error": 49}), message(ATI), message(second),
                 message(tcap.end(tcap.result(71, ber(0x30)))))

    assert [parts_of(msu).data for msu in result.sent] == [
        tcap.end(tcap.error(49), tcap.ATI_CONTEXT),
        tcap.end(ber(0xA3, integer(2, 9), integer(2, 49)))]
    assert result.summary["results"]["discarded"] == {"gtt_tcap_error": 1}


@offline
def test_an_ansi_error_has_a_private_code(tmp_path):
    result = replay(tmp_path, acting({"do": "tcap_error", "error": 0x86}, family=9, opcode=15),
                    [message(tcap.locreq(tcap.ansi_digits(SUBSCRIBER)))])

    assert tshark(result.path, "ansi_tcap.ComponentPDU", "ansi_tcap.errorCode",
                  "ansi_tcap.componentID", "ansi_tcap.identifier") == [
        ("11", "20", "01", "00000001")]


@offline
def test_each_copy_has_its_own_changes_and_hop_counter(tmp_path):
    copies = {"one": {"do": "duplicate", "point_code": 6001, "tt": 9},
              "two": {"do": "duplicate", "point_code": 6002}}
    configuration = config(first("called", {"prefix": "2", "actions": ["one", "two"], "strip": 3,
                                            "point_code": CORE}), actions=copies)

    assert run(tmp_path, configuration, message(kind=XUDT)).sent == [
        Msu(NODE, dpc, message(called=called, kind=XUDT, hops=14).data) for dpc, called in [
            (CORE, SUBSCRIBER[3:]), (6001, address(SUBSCRIBER, ssn=6, tt=9)), (6002, SUBSCRIBER)]]


@offline
def test_segments_go_by_the_operation_of_the_whole_and_are_copied(tmp_path):
    sent = run(tmp_path, acting({"do": "duplicate", "point_code": 6002}, point_code=6001),
               *segments(ATI)[::-1], *segments(SRI_SM, 2)).sent

    assert {dpc: joined([msu for msu in sent if msu.dpc == dpc]) for dpc in (6001, 6002, CORE)} == {
        6001: ATI, 6002: ATI, CORE: SRI_SM}


@offline
def test_a_throttle_goes_by_the_times_of_the_capture(tmp_path):
    """Ten a second, with room for two at once."""
    times = [0, 0, 0, 0.05, 0.1, 0.11, 5, 5, 5]
    capture = packets.write_pcap(tmp_path / "in.pcap", packets.m3ua_frames(
        message(ATI).m3ua() for _ in times), times=times)
    throttle = {"do": "throttle", "rate": 10, "burst": 2, "otherwise": "refuse"}
    result = replay_file(write_config(tmp_path, acting(throttle)), capture, tmp_path / "out.pcap")

    assert [msu.dpc == CORE for msu in result.sent] == [1, 1, 0, 0, 1, 0, 1, 1, 0]
    assert result.summary["results"]["returned"] == {"gtt_throttled": 4}


def centre(digits):
    return ber(0x84, tcap.msisdn(digits))


def terminated(sender):
    return message(short_message(44, ber(0x80, tcap.imsi("607011234567890")), centre(sender)))


def originated(receiver):
    return message(short_message(46, centre(receiver), ber(0x82, tcap.msisdn(ABROAD))))


@offline
@pytest.mark.parametrize("options, sent, passes", [
    ({}, terminated(ABROAD), True), ({}, terminated("4477000002"), False),
    ({}, terminated(ABROAD + "0"), False), ({"digits": 6}, terminated("4477000002"), True),
    ({}, originated(SUBSCRIBER), True), ({}, originated(ABROAD), False), ({}, message(), True),
    ({"sccp": "called", "map": "msisdn"}, message(), True),
    ({"sccp": "calling", "map": "msisdn"}, message(), False), ({}, message(b"\x62\x09"), False)])
def test_compare(tmp_path, options, sent, passes):
    result = run(tmp_path, config(first("called", {"prefix": "2", "actions": "it", "next": "back"}),
                                  actions={"it": {"do": "compare", **options}}), sent)

    assert result.summary["results"] == ({"translated": {"no_service": 1}} if passes else {
        "discarded": {"gtt_addresses_differ": 1}})


@offline
@pytest.mark.parametrize("on_action", [True, False])
@pytest.mark.parametrize("action", [
    {"do": "discard"}, {"do": "udts"}, {"do": "tcap_error"}, {"do": "service", "service": "gport"},
    {"do": "forward", "point_code": 6001}, {"do": "duplicate", "point_code": 6001},
    {"do": "compare", "sccp": "calling", "map": "msisdn"}], ids=lambda action: action["do"])
def test_log_only_leaves_the_message_as_it_would_be_without_the_rule(tmp_path, action, on_action):
    configuration = acting(action | {"log_only": on_action}, testmode=not on_action)
    result = run(tmp_path, configuration | {"stpopts": {"defcc": "220"}}, message(ATI))

    assert result.sent == [Msu(NODE, CORE, message(ATI).data)]
    assert result.summary["gtt_actions"]["it"] == 1 and "gtt_action_logged" in result.log


UNREADABLE = [message(b"\x62\x05"), message(ATI + ATI), segments(ATI)[0],
              message(tcap.begin(ber(0xA1, integer(2, 1), ber(6, b"\x04\x47"))))]


@offline
def test_what_cannot_be_read_passes_only_a_chain_that_refuses_nothing(tmp_path):
    strict, trying = (replay(tmp_path, acting({"do": "discard", "log_only": log_only}), UNREADABLE)
                      for log_only in (False, True))
    routing = config(first("opcode", {"opcode": 71, "point_code": 6001}, HOME))

    assert strict.summary["results"] == {"returned": {"gtt_unreadable": 4}}
    assert [msu.dpc for msu in trying.sent] == [CORE] * 4 and "gtt_unreadable_logged" in trying.log
    assert destinations(tmp_path, routing, *UNREADABLE) == [CORE] * 4


@offline
def test_a_later_component_is_refused_but_does_not_steer(tmp_path):
    allowed = later("allowed", "opcode", {"opcode": 45, "point_code": 6001},
                    {"opcode": 22, "point_code": 6002})
    configuration = config(first("called", {"prefix": "*", "next": "allowed", "actions": "refuse",
                                            "fallback": True}), allowed)

    assert destinations(tmp_path, configuration, *(message(operations(*opcodes)) for opcodes in [
        (45, 22), (22, 45), (45, 22, 71)])) == [6001, 6002, CARRIER]


@offline
def test_a_service_gets_only_what_the_whole_chain_lets_pass(tmp_path):
    """In the sample, 9997000001 is ported to D101, and 9997999999 is unknown."""
    sample = example("gport.yaml")
    configuration = config(
        first("opcode", {"opcode": 22, "actions": "port", "next": "senders"}),
        later("senders", "calling", {"prefix": "44", "point_code": 6001},
              {"prefix": "*", "actions": "drop"}),
        actions=REFUSE | {"port": {"do": "service", "service": "gport"}},
        **{key: sample[key] for key in ("stpopts", "gsmopts", "database")})
    configuration["database"] = {"load": "numbers.csv"}
    result = replay(tmp_path, configuration, [
        message(tcap.sri(tcap.msisdn(number)), number, calling) for number, calling in [
            ("9997000001", ABROAD), ("9997999999", ABROAD), ("9997000001", "3360000001")]])

    assert [msu.dpc for msu in result.sent] == [CARRIER, 6001]
    assert tcap.msisdn("999D1017000001") in result.sent[0].data
    assert result.summary["results"]["discarded"] == {"gtt_discarded": 1}


@offline
@pytest.mark.parametrize("action, problem", [
    ({"do": "discard", "cause": 3}, "no meaning for discard"),
    ({"do": "udts", "point_code": CORE}, "no meaning for udts"),
    ({"do": "duplicate"}, 'give either "point_code" or "set"'),
    ({"do": "forward", "point_code": 77}, "77"),
    ({"do": "throttle"}, '"rate" is missing'), ({"do": "service"}, '"service" is missing'),
    ({"do": "compare", "sccp": "called"}, '"map" is missing'),
    ({"do": "compare", "otherwise": "it"}, "does discard, udts or tcap_error")])
def test_check_refuses(tmp_path, action, problem):
    assert problem in check(tmp_path, acting(action))


@offline
def test_check_refuses_lists_of_actions(tmp_path):
    assert "must come last" in check(tmp_path, acting("udts", actions=["it", "drop"]))
    assert "6 actions at most" in check(tmp_path, acting("compare", actions=["it"] * 7))


def connect(node, configuration, *names):
    active = node.log().count("link_active")
    peers = [join(configuration, name).activate() for name in names]
    node.logged("link_active", active + len(names))
    return peers


def test_a_forward_or_copy_whose_node_is_away_leaves_the_message_its_own_way(tmp_path):
    away = {"point_code": MSC}
    configuration = config(
        first("opcode", {"opcode": 71, "actions": ["copy", "strict"]},
              {"opcode": 45, "actions": ["copy", "lenient"]}, HOME),
        actions=REFUSE | {"copy": {"do": "duplicate"} | away, "lenient": {"do": "forward"} | away,
                          "strict": {"do": "forward", "otherwise": "refuse"} | away})
    with Node(tmp_path, write_config(tmp_path, configuration)) as node:
        carrier, core = connect(node, configuration, "carrier", "core")
        carrier.send_data(message(ATI))
        carrier.send_data(message())
        assert parts_of(carrier.receive_data()).second == 7
        assert core.receive_data().data == message().data
        [msc] = connect(node, configuration, "msc")
        carrier.send_data(message(ATI))
        assert [msc.receive_data().data for _ in range(2)] == [message(ATI).data] * 2

    assert [node.counters()[name] for name in ("gtt_copy_lost", "gtt_copied", "gtt_forwarded")] == [
        2, 1, 1]


def test_workers_share_a_throttle_and_counts_outlast_a_reload(tmp_path):
    configuration = config(
        first("called", {"prefix": "2", "actions": "slow", "counter": "all", "point_code": CORE},
              match={"gti": 4, "tt": 0}),
        actions={"slow": {"do": "throttle", "rate": 1, "burst": 50}},
        dataplane={"workers": 2}, management={"http": loopback()})
    with Node(tmp_path, write_config(tmp_path, configuration)) as node:
        carrier, msc, core = connect(node, configuration, "carrier", "msc", "core")
        for _ in range(50):
            carrier.send_data(message())
            msc.send_data(message(opc=MSC))
        node.counted("messages_in", 100)
        passed = node.counters()["translated"]
        node.command("explain", "--live", "--sri", SUBSCRIBER)
        configuration["gtt_actions"]["first"] = "discard"
        write_config(tmp_path, configuration)
        node.command("reload")
        metrics = Api(http.client.HTTPConnection(configuration["management"]["http"], timeout=60))(
            "GET", "/metrics").decode()

    assert 50 <= passed < 100 and core
    assert 'sigport_gtt_counters_total{counter="all"} 100\n' in metrics
    assert f'sigport_gtt_actions_total{{action="slow"}} {100 - passed}\n' in metrics


def test_a_lone_segment_is_judged_by_its_linkset_after_a_reload(tmp_path):
    configuration = acting("discard") | {"sccpopts": {"reassembly_ms": 1500}}
    with Node(tmp_path, write_config(tmp_path, configuration)) as node:
        carrier, core = connect(node, configuration, "carrier", "core")
        carrier.send_data(segments(ATI)[0])
        node.counted("segment_held")
        configuration["linksets"].reverse()
        write_config(tmp_path, configuration)
        node.command("reload")
        node.counted("gtt_unreadable")

    assert node.counters()["translated"] == 0 and core
