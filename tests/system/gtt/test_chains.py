"""Sets by each key, selectors by linkset, and the chains that they make."""

import json

import pytest

import packets
import tcap
from product import faults, replay_file, shared, sigport, write_config
from ss7 import UDTS, Msu, address, ber, integer, parts_of
from transfer import (ABROAD, ATI, CARRIER, CORE, MSC, NODE, SRI_SM, SUBSCRIBER, TITLES, check,
                      config, destinations, first, later, message, operations, run, short_message)

pytestmark = pytest.mark.offline


def capture(folder, *messages):
    return packets.write_pcap(folder / "in.pcap",
                              packets.m3ua_frames(each.m3ua() for each in messages))


def test_the_contract(tmp_path):
    home = "2207750007"
    asked = [message(ATI, calling=home), message(), message(calling="3360000001"),
             message(tcap.sri(tcap.msisdn(SUBSCRIBER))), message(ATI, opc=MSC), message(opc=MSC)]
    result = replay_file(shared("contract/gtt.yaml"), capture(tmp_path, *asked),
                         tmp_path / "out.pcap")
    returned, *others = result.sent

    assert returned == Msu(NODE, CARRIER, message(
        ATI, address(home, ssn=8), address(SUBSCRIBER, ssn=6), kind=UDTS, second=7).data)
    assert others == [Msu(NODE, dpc, asked[index].data) for index, dpc in [
        (1, 6001), (1, 6002), (2, CORE), (3, CORE), (4, CORE), (5, CORE)]]
    assert result.summary["gtt_actions"] == {"copy": 1, "refuse": 1} and not faults(result.path)


UPDATE = tcap.begin(tcap.invoke(2, ber(0x30, ber(4, tcap.imsi("607011234567890")), ber(
    0x81, tcap.msisdn("4477000002")), ber(4, tcap.msisdn("4477000003")))), tcap.map_context(1, 3))
MO = short_message(46, ber(0x84, tcap.msisdn("2207000009")), ber(0x82, tcap.msisdn("2207010002")))


@pytest.mark.parametrize("key, entry, hit, miss", [
    ("calling", {"regex": "^44.*1$"}, message(), message(calling="4477000002")),
    ("opc", {"opc": "6001..6002"}, message(opc=6002), message(opc=6003)),
    ("dpc", {"dpc": 305}, message(dpc=305), message()),
    ("calling_pc", {"calling_pc": 77}, message(calling=address(ABROAD, pc=77)), message()),
    ("called_ssn", {"called_ssn": "6..7"}, message(), message(called=address(SUBSCRIBER, ssn=8))),
    ("calling_ssn", {"calling_ssn": 8}, message(), message(calling=address(ABROAD, ssn=None))),
    ("opcode", {"opcode": 71}, message(ATI), message()),
    ("opcode", {"opcode": 15, "family": 9}, message(tcap.ansi_query(0x090F)),
     message(operations(15))),
    ("opcode", {"family": 9}, message(tcap.ansi_query(0x0935)), message(tcap.ansi_query(0x6403))),
    ("opcode", {"context": "0-4-0-0-1-0-29-3"}, message(ATI), message(operations(71))),
    ("opcode", {"context": "none"}, message(operations(71)), message(ATI)),
    ("opcode", {"package": "end"}, message(tcap.end(tcap.error(1))), message()),
    ("opcode", {"opcode": "none"}, message(tcap.end(tcap.error(1))), message(b"\x62\x05")),
    ("opcode", {"opcode": "undecodable"}, message(b"\x62\x05"), message()),
    ("opcode", {"opcode": "global"},
     message(tcap.begin(ber(0xA1, integer(2, 1), ber(6, b"\x04\x47")))), message(ATI)),
    ("imsi", {"prefix": "60701"}, message(UPDATE), message()),
    ("vlr", {"prefix": "4477000003"}, message(UPDATE), message()),
    ("msisdn", {"from": "22070", "to": "22071"}, message(), message(UPDATE)),
    ("sm_rp_da", {"prefix": "2207000009"}, message(MO), message()),
    ("sm_rp_oa", {"prefix": "2207010002"}, message(MO), message())])
def test_each_key_tells_two_messages_apart(tmp_path, key, entry, hit, miss):
    star = key if key in entry or key == "opcode" else "prefix"
    by_key = first(key, entry | {"point_code": 6001}, {star: "*", "point_code": 6002}, match=TITLES)
    configuration = config(by_key, node={"point_codes": {"itun": NODE},
                                         "capability_point_codes": {"itun": 305}})

    assert destinations(tmp_path, configuration, hit, miss) == [6001, 6002]


def test_an_exact_package_wins_then_an_opcode_then_a_context(tmp_path):
    entries = [{"package": "begin"}, {"opcode": 71}, {"context": "0.4.0.0.1.0.29.3"}]
    entries = [entry | {"point_code": 6001 + rank} for rank, entry in enumerate(entries)]
    for rank in range(3):
        by_opcode = first("opcode", {"opcode": "*", "point_code": CORE}, *entries[rank:][::-1])
        assert destinations(tmp_path, config(by_opcode), message(ATI)) == [6001 + rank]


def test_a_single_point_code_wins_over_its_range(tmp_path):
    by_opc = first("opc", {"opc": "4000..4999", "point_code": 6001},
                   {"opc": MSC, "point_code": 6002}, match=TITLES)

    assert destinations(tmp_path, config(by_opc), message(), message(opc=MSC)) == [6001, 6002]


def test_a_set_has_several_selectors_and_a_linkset_wins_over_exactness(tmp_path):
    loose = first("called", {"prefix": "2", "point_code": 6001},
                  match=[{"gti": 4, "linksets": ["carrier"]}, {"gti": 2, "tt": 9}])
    exact = {"match": TITLES | {"ssn": 6}, "translations": [{"prefix": "2", "point_code": 6002}]}

    assert destinations(tmp_path, config(loose, exact), message(), message(opc=MSC), message(
        opc=MSC, called=address(SUBSCRIBER, gti=2, tt=9))) == [6001, 6002, 6001]


@pytest.mark.parametrize("entry, second, expected", [
    ({"point_code": 6001}, {"prefix": "44", "point_code": 6002}, 6002),
    ({"point_code": 6001}, {"prefix": "44"}, 6001),
    ({"point_code": 6001, "fallback": True}, {"prefix": "33", "point_code": 6002}, 6001),
    ({"point_code": 6001}, {"prefix": "33", "point_code": 6002}, 1),
    ({}, {"prefix": "44"}, 1),
    ({"actions": "refuse", "fallback": True}, {"prefix": "44", "point_code": 6002}, 6002),
    ({"actions": "refuse", "fallback": True}, {"prefix": "33", "point_code": 6002}, 7)])
def test_who_decides_in_a_chain(tmp_path, entry, second, expected):
    """A small number is the cause of a return."""
    [sent] = run(tmp_path, config(first("called", {"prefix": "220", "next": "senders"} | entry),
                                  later("senders", "calling", second)), message()).sent

    assert (parts_of(sent).second if sent.dpc == CARRIER else sent.dpc) == expected


def test_another_set_stands_in_for_an_absent_key(tmp_path):
    by_imsi = first("imsi", {"prefix": "*", "point_code": 6001}, absent="back")

    assert destinations(tmp_path, config(by_imsi), message(UPDATE), message()) == [6001, CORE]


def line(length):
    return [first("called", {"prefix": "2", "next": "2"}), *(
        later(str(at), "calling", {"prefix": "*", **(
            {"next": str(at + 1)} if at < length else {"point_code": 6003})})
        for at in range(2, length + 1))]


def test_explain_and_compare_tell_each_of_seven_steps_with_its_line(tmp_path):
    sets = line(7)
    sets[3] = later("4", "opcode", {"opcode": 45, "next": "5"})
    sets[4] = later("5", "msisdn", {"prefix": "220", "next": "6"})
    other = write_config(tmp_path, config()).rename(tmp_path / "other.yaml")
    path = write_config(tmp_path, config(*sets))
    text = path.read_text().splitlines()
    [told] = json.loads(sigport("explain", "-c", path, capture(tmp_path, message()),
                                "--json").stdout)["messages"]
    steps = [step["text"] for step in told["steps"] if step["stage"] == "gtt"]
    compared = sigport("replay", "-c", other, "--compare", path, tmp_path / "in.pcap",
                       status=None).stdout

    assert [step.split()[1] for step in steps] == ["first", *"234567"]
    for step, following in zip(steps, "234567"):
        assert f"next: '{following}'" in text[int(step.split(":")[1].rstrip(")"))]
    assert [step["stage"] for step in told["steps"]].count("tcap") == 1
    assert all(step in compared for step in steps)


def entries(key, *translations):
    return [first(key, *(entry | {"point_code": CORE} for entry in translations))]


@pytest.mark.parametrize("sets, problem", [
    (line(8), "a chain has 7 sets at most"),
    (line(8)[::-1], "a chain has 7 sets at most"),
    ([*line(3)[:2], later("3", "imsi", absent="2")], "the sets form a loop: 2 -> 3 -> 2"),
    ([first("called", {"prefix": "2", "next": "first"})], "a loop: first -> first"),
    ([first("called", {"prefix": "2", "next": "bakc"})], 'did you mean "back"'),
    ([*line(2), later("2", "called")], "both have this name"),
    ([{"translations": []}], '"match" is missing'),
    ([first("called", {"prefix": "2"})], 'give either "point_code" or "set"'),
    ([first("called", {"prefix": "2", "next": "back", "tt": 3})], "a change to an address needs"),
    ([first("called", match=TITLES | {"linksets": "carier"})], 'did you mean "carrier"'),
    (entries("called", {"prefix": "2", "fallback": True}), 'it needs "next"'),
    (entries("opcode", {"prefix": "2"}), "match by: opcode family package context"),
    (entries("opc", {}), '"opc" is missing'),
    (entries("opc", {"opc": "9..5"}), "ends below its start"),
    (entries("opc", {"opc": "1..5"}, {"opc": "5..9"}), "it overlaps"),
    (entries("called_ssn", {"called_ssn": 256}), "256"),
    (entries("opcode", {"opcode": "ati"}), "one of *, none, global, undecodable"),
    (entries("opcode", {"opcode": 71}, {"opcode": "0x47"}), "matches the same operations"),
    (entries("opcode", {"context": "0.4."}), "not an object identifier"),
    (entries("opcode", {"opcode": 15, "package": "response"}), 'needs its "family"'),
    (entries("opcode", {"family": 9, "package": "begin"}), "only ANSI TCAP has families")])
def test_check_refuses(tmp_path, sets, problem):
    assert problem in check(tmp_path, config(*sets))


def test_check_warns_of_what_has_no_effect(tmp_path):
    warnings = check(tmp_path, config(
        first("called", {"prefix": "2", "next": "back", "actions": "drop"}),
        later("lost", "called", {"prefix": "1", "next": "too"}), later("too", "called"),
        selectors=[TITLES | {"service": "gport"}], stpopts={"defcc": "220"}), status=0)

    assert warnings.count("nothing reaches this set") == 2
    assert '"drop" is never carried out' in warnings and "to gport first" in warnings


def test_a_chain_leads_to_no_other_kind_of_point_code(tmp_path):
    configuration = config(*line(2), node={"point_codes": {"itun": NODE, "ansi": "1-1-1"}})
    for entry in [*configuration["linksets"], *configuration["routes"],
                  configuration["gtt"][0]["match"], configuration["gtt"][2]["match"]]:
        entry["domain"] = "itun"
    configuration["linksets"].append(configuration["linksets"].pop(1) | {
        "domain": "ansi", "point_code": "0-23-115"})
    configuration["gtt"][1]["domain"] = "ansi"

    assert "not converted from itun to ansi" in check(tmp_path, configuration)


def test_sets_of_any_key_can_be_csv_files(tmp_path):
    (tmp_path / "operations.csv").write_text("opcode,next,actions\n45,senders,\n71,,count drop\n")
    (tmp_path / "senders.csv").write_text("prefix,point_code,counter\n44,6001,uk\n4478,6001,uk\n"
                                          "33,6002,fr\n")
    result = run(tmp_path, config(
        first("opcode", {"file": "operations.csv"}),
        later("senders", "calling", {"file": "senders.csv"}),
        actions={"drop": "discard", "count": {"do": "discard", "log_only": True}}),
        message(ATI), message(SRI_SM), message(calling="4478000001"))

    assert [msu.dpc for msu in result.sent] == [6001, 6001]
    assert result.summary["gtt_counters"] == {"fr": 0, "uk": 2}
    assert result.summary["gtt_actions"] == {"count": 1, "drop": 1}


def test_a_service_selector_can_be_for_some_linksets(tmp_path):
    selector = TITLES | {"service": "gport", "linksets": "msc"}
    result = run(tmp_path, config(selectors=[selector], stpopts={"defcc": "220"}),
                 message(), message(opc=MSC))

    assert result.summary["results"] == {"translated": {"no_service": 1, "dn_not_found": 1}}
