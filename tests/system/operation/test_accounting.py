"""The accounting is exact: by each key, across workers, reloads and segments."""

import csv
import socket
import struct
from dataclasses import replace

import ss7
from calls import (MSC, MSC_ADDRESS, NODE, SCP, SCP_ADDRESS, accounted, call, numbered, query,
                   serial_of, summed, tallies)
from product import Node, join, tcp_config, tcp_linkset, write_config
from ss7 import Msu, address


def connect(node, config, *names):
    seen = node.log().count("link_active")
    peers = [join(config, name).activate() for name in names]
    node.logged("link_active", seen + len(names))
    return peers


def carry(sender, receiver, messages):
    for message in messages:
        sender.send_data(message)
    return [receiver.receive_data() for _ in messages]


def to_title(digits):
    return query(b"payload", called=address(digits, ssn=7))


def test_each_breakdown_adds_up_across_workers(tmp_path):
    config = tcp_config(tcp_linkset("msc", 200, worker=0), tcp_linkset("scp", 300, worker=1),
                        workers=2)
    config["gtt"][0]["translations"] = [{"prefix": "99955503", "point_code": SCP}]
    calls, isup = [call(serial) for serial in range(7)], [numbered(1, MSC, 40, SCP)] * 3
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc, scp = connect(node, config, "msc", "scp")
        relayed = carry(msc, scp, calls)
        assert carry(scp, msc, isup) == isup and len(relayed[0].data) > len(calls[0].data)

        assert accounted(node) == {"msc": tallies(calls, isup), "scp": tallies(isup, relayed)}
        assert accounted(node, "opc", "5m") == {"itun 200": tallies(calls),
                                                "itun 100": tallies((), relayed),
                                                "itun 300": tallies(isup, isup)}
        assert accounted(node, "dpc", "15m") == {"itun 100": tallies(calls),
                                                 "itun 300": tallies((), relayed),
                                                 "itun 200": tallies(isup, isup)}
        assert accounted(node, "si", "30m") == {"3": tallies(calls, relayed),
                                                "9": tallies(isup, isup)}
        assert accounted(node, "translation", "hour") == {
            "itun gti=4 tt=0 np=1 nai=4 99955503": tallies(calls, relayed)}
        table = node.command("accounting", "--by", "flow", "--csv").stdout.splitlines()
        assert summed(csv.DictReader(table)) == {
            "msc itun 200 100 3": tallies(calls), "scp itun 100 300 3": tallies((), relayed),
            "scp itun 300 200 9": tallies(isup), "msc itun 300 200 9": tallies((), isup)}
        head, *lines = map(str.split, node.command("accounting").stdout.splitlines())
        assert summed(dict(zip(head, line)) for line in lines) == accounted(node)

        assert not node.report("accounting", "--until", "2001-01-01T00:00Z")["rows"]
        assert not node.report("accounting", "--since", "2201-01-01T00:00Z")["rows"]
        assert "since" in node.command("accounting", "--since", "noon", status=2).stderr
        assert "either" in node.command("accounting", "--csv", "--json", status=2).stderr


def test_translations_are_named_by_their_own_row(tmp_path):
    config = tcp_config()
    (tmp_path / "titles.csv").write_text(
        "prefix,point_code\n" + "".join(f"{44000 + row},300\n" for row in range(500)))
    config["gtt"][0] |= {"name": 'home, "all"', "translations": [
        {"file": "titles.csv"}, {"from": "550", "to": "559", "point_code": SCP},
        {"regex": "^6{2,3}7", "point_code": SCP}, {"prefix": "*", "point_code": SCP}]}
    titles = {"44000": "4400012", "44321": "4432199", "550-559": "555123", "/^6{2,3}7/": "66701",
              "*": "123456"}
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc, scp = connect(node, config, "msc", "scp")
        expected = {f'home, "all" {entry}': tallies(sent, carry(msc, scp, sent))
                    for count, (entry, title) in enumerate(titles.items(), 1)
                    for sent in [[to_title(title)] * count]}
        table = node.command("accounting", "--by", "translation", "--csv").stdout.splitlines()
        assert summed(csv.DictReader(table)) == expected


def test_counts_stay_with_their_names_through_reloads(tmp_path):
    config = tcp_config(tcp_linkset("old", 400), workers=2)
    config["linksets"].reverse()
    sent, expected = [to_title("4412345")] * 3, {}
    config["gtt"][0] |= {"name": "set", "translations": []}
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc, scp, old = connect(node, config, "msc", "scp", "old")
        for prefix in ("4", "44", "441"):
            config["gtt"][0]["translations"] = [{"prefix": prefix, "point_code": SCP}]
            write_config(tmp_path, config)
            node.command("reload")
            expected[f"set {prefix}"] = tallies(sent, got := carry(msc, scp, sent))
        early = carry(msc, old, [numbered(1, 400)] * 2)
        old.close()
        config["linksets"] = [*config["linksets"][1:], tcp_linkset("new", 400)]
        write_config(tmp_path, config)
        node.command("reload")
        late = carry(msc, *connect(node, config, "new"), [numbered(1, 400)] * 5)
        assert accounted(node, "translation") == expected
        assert accounted(node) == {"msc": tallies(sent * 3 + early + late),
                                   "scp": tallies((), got * 3), "old": tallies((), early),
                                   "new": tallies((), late)}


def test_segments_count_as_they_came_and_as_they_left(tmp_path):
    config = tcp_config(sccpopts={"reassembly": True, "segmentation": True})
    whole = ss7.initial_dp(ss7.isup_number("7000001"), tail=ss7.ber(0x9f7f, bytes(400)))
    sent = ss7.cut(MSC, NODE, SCP_ADDRESS, MSC_ADDRESS, whole, 60)
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc, scp = connect(node, config, "msc", "scp")
        marker = numbered(1)
        for message in (*sent, marker):
            msc.send_data(message)
        got = [scp.receive_data()]
        while marker not in got or len(got) < node.counters()["messages_out"]:
            got.append(scp.receive_data())
        got.remove(marker)
        assert node.counters()["messages_reassembled"] == 1 < len(got) != len(sent)
        assert accounted(node, "si")["3"] == tallies(sent, got)
        assert list(accounted(node, "translation").values()) == [tallies(sent, got)]


def test_a_message_that_goes_nowhere_counts_only_as_it_came(tmp_path):
    config = tcp_config(tcp_linkset("far", "1-1-2", domain="ansi"))
    config["node"]["point_codes"]["ansi"] = "1-1-1"
    for entry in (*config["linksets"], *config["selectors"], config["gtt"][0]["match"]):
        entry.setdefault("domain", "itun")
    lost = Msu(0x010102, 0x090909, bytes(30), si=5)
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        [far] = connect(node, config, "far")
        far.send_data(lost)
        node.counted("discarded")
        assert accounted(node, "flow") == {"far ansi 1-1-2 9-9-9 5": tallies([lost], bits=24)}


def test_keys_past_the_limit_are_summed_as_other(tmp_path):
    config = tcp_config(measurements={"rows": 6})
    sent = [replace(numbered(1), opc=1000 + serial) for serial in range(50)]
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        carry(*connect(node, config, "msc", "scp"), sent)
        flows = accounted(node, "flow")
        assert {"msc itun other other other", "scp itun other other other"} < set(flows)
        assert len(flows) <= 6 + 2 and accounted(node) == {"msc": tallies(sent),
                                                           "scp": tallies((), sent)}


def test_what_a_dead_link_had_not_sent_counts_only_where_it_then_leaves(tmp_path):
    config = tcp_config(tcp_linkset("scp", SCP, queue_kb=16384, worker=0),
                        tcp_linkset("spare", 400, worker=1), workers=2,
                        routes=[{"point_code": SCP, "via": "spare"}])
    sent = [numbered(serial, size=1000) for serial in range(8000)]
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        dying, spare, msc = connect(node, config, "scp", "spare", "msc")
        msc.socket.sendall(b"".join(message.m3ua() for message in sent))
        node.counted("messages_out", len(sent))
        dying.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        dying.close()
        first = serial_of(spare.receive_data())
        assert [spare.receive_data() for _ in sent[first + 1:]] == sent[first + 1:]
        assert accounted(node) == {"msc": tallies(sent), "scp": tallies((), sent[:first]),
                                   "spare": tallies((), sent[first:])}


def test_counting_by_translation_can_be_switched_off(tmp_path):
    config = tcp_config(measurements={"by_translation": False})
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        got = carry(*connect(node, config, "msc", "scp"), [call(1)])
        assert accounted(node) == {"msc": tallies([call(1)]), "scp": tallies((), got)}
        assert accounted(node, "translation") == {}
