"""`replay --verify` finds the partner of each message, or says why there is none."""

import json
import random
from dataclasses import replace

import pytest

import packets
import tcap
from product import sigport, tcp_linkset, write_config
from ss7 import Msu, address, sccp
from taps import (MSC, MSC_ADDRESS, NODE, NODE_HOST, OTHER, SCP, SCP_ADDRESS, amid_calls, asked,
                  came, differences, good_call, host, idp, node_config, passed, run_verify, totals,
                  unpaired, verify, went, write_capture)

pytestmark = pytest.mark.offline
PORTED = "D1017000001"


def isup(circuit, opc=MSC, dpc=SCP, kind=0x10):
    return Msu(opc, dpc, circuit.to_bytes(2, "little") + bytes([kind, 0]), si=5)


def through(msu):
    return [came(msu), went(msu)]


def on_one_wire(seen):
    return [(msu, "10.9.9.1", "10.9.9.2") for msu, *_ in seen]


def test_senders_that_use_the_same_transaction_id_are_kept_apart(tmp_path):
    """The node has changed the form of each, so that none is found by its bytes."""
    senders = [address(f"99955502{n:02}") for n in range(20)]
    sent = [passed(idp(1, PORTED if n != 7 else "7000001", form="long"), calling=sender)
            for n, sender in enumerate(senders) if n != 3]
    random.Random(1).shuffle(sent)
    report = verify(tmp_path, [*(asked(idp(1), calling=sender) for sender in senders), *sent,
                               *good_call(2)], times=[0] * 39 + [9, 9], status=1)

    assert totals(report) == (19, 2, {"received": 1})
    assert sorted(cause["frames"] for cause in report["causes"]) == [[4], [8]]


def test_a_sender_that_uses_one_transaction_id_for_all_is_told_by_the_content(tmp_path):
    numbers = ["7000009", "7111111", "7222222", "7333333"]
    seen = [*(asked(idp(1, number)) for number in numbers),
            passed(idp(1, numbers[3], bcsm=3)), passed(idp(1, numbers[1], bcsm=3)),
            passed(idp(1, numbers[2]))]
    report = verify(tmp_path, amid_calls(seen), status=1)

    assert {cause["fields"][0].split(".")[-1]: cause["frames"] for cause in report["causes"]} == {
        "action": [11], "eventTypeBCSM": [12, 14]}
    assert all(len(cause["fields"]) == 1 for cause in report["causes"])


def test_the_messages_of_one_dialogue_are_kept_apart(tmp_path):
    end = tcap.end(tcap.CONTINUE)
    seen = [asked(idp(1)), asked(end, MSC_ADDRESS, SCP_ADDRESS, SCP),
            passed(end, MSC_ADDRESS, SCP_ADDRESS, OTHER), passed(idp(1, PORTED, form="long"))]
    report = verify(tmp_path, seen, status=1)

    assert totals(report) == (1, 1, {}) and differences(report) == [{"mtp.dpc": ("301", "200")}]


def test_order_does_not_matter_within_the_window(tmp_path):
    seen = [each for serial in range(300) for each in (
        asked(idp(serial)), passed(idp(serial, PORTED, form=("short", "long")[serial % 2])))]
    seen += [each for circuit in range(100) for each in through(isup(circuit))]
    random.Random(2).shuffle(seen)

    assert totals(verify(tmp_path, seen)) == (400, 0, {})


def test_a_retransmitted_chunk_counts_once_and_a_repeated_query_twice(tmp_path):
    path = write_capture(tmp_path / "both.pcap", good_call(1) + good_call(1))
    frames = list(packets.read_pcap(path))
    packets.write_pcap(path, [frames[0], *frames, frames[1]])
    report = json.loads(sigport("replay", "-c", write_config(tmp_path, node_config()), path,
                                "--verify", "--json").stdout)

    assert totals(report) == (2, 0, {}) and report["skipped"] == {"retransmitted": 2}


@pytest.mark.parametrize("wiring", [list, on_one_wire])
def test_traffic_that_only_passes_through_is_seen_twice_and_counts_once(tmp_path, wiring):
    query = Msu(MSC, SCP, sccp(SCP_ADDRESS, MSC_ADDRESS, idp(1)))
    messages = [isup(1), isup(1, SCP, MSC), isup(1, kind=9), isup(1, OTHER), query, query]
    seen = [*map(came, messages[:4]), *map(went, messages[:4]), *through(query), *through(query)]
    report = verify(tmp_path, wiring(seen))

    assert totals(report) == (6, 0, {}) and (report["received"], report["sent"]) == (6, 6)


def test_a_capture_with_no_addresses_is_paired_too(tmp_path):
    config = node_config("idp-mtp-routed.yaml")
    queries = [Msu(MSC, SCP, sccp(address(ssn=146), MSC_ADDRESS, idp(1, number)))
               for number in ("7000001", PORTED)]
    messages = [*queries, isup(1), isup(1), isup(2, dpc=999), isup(2, dpc=999)]
    path = packets.write_pcap(tmp_path / "mtp3.pcap", [msu.mtp3() for msu in messages],
                              packets.LINK_MTP3)
    report = json.loads(sigport("replay", "-c", write_config(tmp_path, config), path, "--verify",
                                "--json", status=1).stdout)

    assert totals(report) == (2, 1, {})
    assert differences(report) == [{"action": ("sent it on, to 999", "sent nothing")}]


def test_addresses_tell_what_the_node_dropped_from_what_it_made(tmp_path):
    """The node's addresses are learnt from the calls. Alike, the two would pass for twins."""
    report = verify(tmp_path, amid_calls([came(isup(1)), came(isup(1)), went(isup(2))]), status=1)

    assert totals(report) == (10, 2, {"received": 2, "sent": 1})
    assert report["no_partner"]["sent"]["examples"][0]["frame"] == 13


def test_given_addresses_leave_out_the_traffic_of_other_nodes(tmp_path):
    mate = [(msu, *(each.replace(NODE_HOST, "192.0.2.2") for each in ends))
            for msu, *ends in [asked(idp(1)), passed(idp(1), dpc=OTHER)]]
    seen = [*mate, *good_call(2), (isup(1), host(MSC), host(SCP))]
    report = verify(tmp_path, seen, "--node", f"2001:db8::1,{NODE_HOST}:2905")

    assert totals(report) == (1, 0, {}) and report["between_others"] == 3
    assert "--node: give up to 64" in run_verify(tmp_path, seen, "--node", "a,b", status=2).stderr


def test_a_message_that_crosses_into_another_domain_leaves_from_an_alias(tmp_path):
    def international(zone, area, point):
        return zone << 11 | area << 3 | point

    config = {"version": 1, "node": {"point_codes": {"itun": NODE, "itui": "2-100-1"}},
              "linksets": [tcp_linkset("msc", MSC, domain="itun", aliases={"itui": "2-100-2"}),
                           tcp_linkset("carrier", "4-20-1", domain="itui", aliases={"itun": 900})]}
    msc, carrier = international(2, 100, 2), international(4, 20, 1)
    seen = [came(isup(1, MSC, 900)), went(replace(isup(1, msc, carrier), ni=0)),
            came(replace(isup(1, carrier, msc), ni=0)), went(isup(1, 900, MSC)),
            came(isup(2, MSC, 900)), went(isup(2, msc, carrier))]
    report = verify(tmp_path, on_one_wire(seen), config=config, status=1)

    assert totals(report) == (2, 1, {}) and not report["skipped"]
    assert differences(report) == [{"mtp.ni": ("2", "0")}]
    assert totals(verify(tmp_path, seen[:4], config=config)) == (2, 0, {})


def test_management_is_not_compared(tmp_path):
    scmg = sccp(address(ssn=1), address(ssn=1), bytes([3, 6, 44, 1, 0]))
    seen = [went(Msu(NODE, MSC, b"\x11\x10\1", si=1)), came(Msu(MSC, NODE, scmg))]
    report = verify(tmp_path, amid_calls(seen))

    assert totals(report) == (10, 0, {}) and report["management"] == 2


def test_what_the_edges_of_the_capture_cut_off_is_no_difference(tmp_path):
    seen = [good_call(1)[1], *good_call(2), good_call(3)[0], good_call(4)[1], good_call(5)[0]]
    cut_off = verify(tmp_path, seen[:3] + seen[5:], times=[0, 0.1, 0.11, 0.5])
    lost = verify(tmp_path, seen, times=[0, 0.1, 0.11, 0.2, 0.3, 0.5], status=1)

    assert totals(cut_off) == (1, 0, {"at_edge": 2})
    assert totals(lost) == (1, 1, {"at_edge": 2, "received": 1, "sent": 1})
    assert differences(lost) == [{"action": ("sent nothing", "sent it on, to 300")}]


def test_a_partner_counts_only_within_the_window(tmp_path):
    seen, times = amid_calls(good_call(1)), [0] * 10 + [10, 13] + [30] * 10

    assert totals(verify(tmp_path, seen, times=times, status=1)) == (
        10, 1, {"received": 1, "sent": 1})
    assert totals(verify(tmp_path, seen, "--window-ms", 3000, times=times)) == (11, 0, {})


def test_slow_traffic_and_a_clock_that_is_set_back_lose_no_pair(tmp_path):
    seen = [each for serial in range(200) for each in (
        asked(idp(serial)), passed(idp(serial, PORTED, form="long")))]
    times = [index // 2 % 150 * 10 + index % 2 for index in range(400)]

    assert totals(verify(tmp_path, seen, times=times)) == (200, 0, {})


def test_what_overflows_the_memory_is_reported_and_is_no_difference(tmp_path):
    calls = [good_call(serial) for serial in range(4000)]
    in_turn = verify(tmp_path, [each for call in calls for each in call], "--memory-mb", 1)
    apart = verify(tmp_path, [call[side] for side in (0, 1) for call in calls], "--memory-mb", 1)

    assert totals(in_turn) == (4000, 0, {})
    assert 0 < apart["agree"] < 4000 and not apart["differ"]
    assert unpaired(apart) == {"overflowed": 2 * (4000 - apart["agree"])}


@pytest.mark.parametrize("side, complaint", [(0, "nothing that the node sent"),
                                             (1, "no message that the node received")])
def test_a_capture_of_one_direction_proves_nothing(tmp_path, side, complaint):
    result = run_verify(tmp_path, [good_call(serial)[side] for serial in range(3)], status=1)

    assert complaint in result.stderr and "No message could be compared" in result.stdout


def test_each_direction_may_have_its_own_file(tmp_path):
    seen = [*good_call(1), asked(idp(2)), passed(idp(2))]
    paths = [write_capture(tmp_path / f"{name}.pcap", seen[side::2], [side, 10 + side])
             for side, name in enumerate(("in", "out"))]
    report = json.loads(sigport("replay", "-c", write_config(tmp_path, node_config()), *paths[::-1],
                                "--verify", "--json", status=1).stdout)
    example = report["causes"][0]["example"]

    assert totals(report) == (1, 1, {})
    assert [(each["file"], each["frame"]) for each in (example["received"], *example["sent"])] == [
        (str(path), 2) for path in paths]
