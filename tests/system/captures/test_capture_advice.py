"""What replay and explain say of a capture that they can make little of."""

import json
import struct
from dataclasses import replace

import pytest

from calls import NODE, call
from capture_forms import taken
from capture_forms.taken import CONFIG, complaint, frame, pcap, tunnel, write
from packets import SACK, chunk, data_chunk, ethernet, ip, ip_fragments, m3ua_frames, sctp
from product import example, sigport, write_config
from ss7 import BEAT, Msu, address, sccp, sigtran

pytestmark = pytest.mark.offline

DIAMETER = ethernet(ip(sctp(data_chunk(1, b"\1\0\0\x14" + bytes(16), ppid=46))))
ACKNOWLEDGEMENT = ethernet(ip(sctp(chunk(SACK, bytes(12)))))
ANSI = Msu(0x050607, 0x010203, sccp(address("9995550300", gti=2, ansi=True),
                                    address(ansi=True), b"data"))

NOTHING = {
    "empty": (pcap([]), "no frame at all"),
    "office": (pcap([tunnel(taken.UDP, taken.udp(53, b"query"))] * 3
                    + [taken.tcp(0, b"SSH-2.0", port=22)] * 2
                    + [ethernet(bytes(28), kind=b"\x08\6")]),
               "in 6 frames. Seen: UDP port 53 (3), TCP port 22 (2), ARP (1). Check the interface"),
    "Diameter": (pcap([DIAMETER, DIAMETER, ACKNOWLEDGEMENT]),
                 "Diameter (2), SCTP packets without data (1). Check the interface"),
    "idle": (pcap(m3ua_frames([sigtran(BEAT)])), "heartbeats (1). The links carried no traffic"),
    "idle MTP2": (pcap([b"\x80\x80\0"], 140), "fill-in and status units (1). The links carried no"),
    "SUA": (pcap([ethernet(ip(sctp(data_chunk(1, sigtran(0x0701), ppid=4))))]), "SUA has no MTP3"),
    "IPsec": (pcap([tunnel(50, bytes(40))]), "IPsec ESP (1). IPsec hides"),
    "LLDP": (pcap([ethernet(bytes(28), kind=b"\x88\xcc")]), "EtherType 0x88cc (1)"),
    "radio": (taken.section() + taken.interface(105) + taken.enhanced(b"x"), "105, 802.11 (1)"),
    "exported": (pcap([taken.exported("sccp", call(1).data)], 252), "SCCP without point codes"),
    "wrong link type": (pcap([frame(1)], 101), "editcap -T"),
    "first fragments": (pcap([ethernet(ip_fragments(frame(1)[34:], 64)[0])]), "filter by host"),
    "snapped": (pcap([frame(1), frame(2)], snap=96),
                "2 of 2 frames were cut short when they were captured, at 96 bytes or fewer"),
    "labels": (pcap([b"\x83\1"], 141), "routing label that can be read in any domain"),
}


@pytest.mark.parametrize("name", NOTHING)
def test_a_capture_with_nothing_to_play_says_what_it_holds(tmp_path, name):
    content, expected = NOTHING[name]

    assert expected in complaint(tmp_path, content, status=0)
    assert expected in sigport("replay", "-c", CONFIG, tmp_path / "in0", "--verify",
                               status=1).stderr
    # A message without a label is still one that `explain` can tell of.
    assert expected in sigport("explain", "-c", CONFIG, tmp_path / "in0",
                               status=0 if name == "labels" else 1).stderr


@pytest.mark.parametrize("content, expected", [
    (b"0000 01 00 01 01\n" * 9, "text2pcap"), (b"snoop\0\0\0" + bytes(40), "editcap -F pcapng"),
    (bytes(257) + b"ustar" + bytes(999), "tar archive"), (pcap([], 147), "editcap -T"),
    (pcap([], 142), "no point codes"), (b"\x1f\x8b" + bytes(40), "gzip data is damaged"),
    (b"\xfd7zXZ\0" + bytes(40), "xz data is damaged")], ids=lambda value: str(value)[:12])
def test_what_is_no_capture_says_what_to_try(tmp_path, content, expected):
    assert expected in complaint(tmp_path, content, status=2)


def with_domains(folder, point_codes, *domains):
    config = example(node={"point_codes": point_codes}, gtt=[], selectors=[])
    for linkset, domain in zip(config["linksets"], domains):
        linkset["domain"] = domain
    return write_config(folder, config)


@pytest.mark.parametrize("content", [pcap(m3ua_frames([ANSI.m3ua()])), pcap([ANSI.mtp3(24)], 141)],
                         ids=["M3UA", "MTP3"])
def test_an_ansi_capture_on_an_itu_node(tmp_path, content):
    assert ("1 of 1 messages fit the 24-bit point codes of the domain ansi or itun24: frame 1 is "
            "from 5-6-7 to 1-2-3. The node is 100 in itun. Add that domain"
            ) in complaint(tmp_path, content, status=0)
    sigport("replay", "-c", CONFIG, tmp_path / "in0", "--verify", status=1)


@pytest.mark.parametrize("content, domain", [
    (pcap(m3ua_frames([replace(call(1), opc=77).m3ua()])), "itun: frame 1 is from 77 to 100"),
    (pcap([replace(call(1), ni=0).mtp3()], 141), "itui: frame 1 is from 0-25-0 to 0-12-4")],
    ids=["M3UA", "MTP3"])
def test_an_itu_capture_on_an_ansi_node(tmp_path, content, domain):
    assert f"14-bit point codes of the domain {domain}" in complaint(
        tmp_path, content, status=0, config=with_domains(tmp_path, {"ansi": "1-2-3"}))


def test_a_label_without_sccp_is_known_by_its_numbers(tmp_path):
    isup = Msu(200, 300, b"\1\0\x10\0", si=5)

    assert "from 0-0-200 to 0-1-44" in complaint(tmp_path, pcap([isup.mtp3(24)], 141), status=0)


@pytest.mark.parametrize("options", [(), ("--domain", "itun")])
def test_the_domain_to_name_is_suggested(tmp_path, options):
    config = with_domains(tmp_path, {"itun": NODE, "ansi": "1-2-3"}, "itun", "ansi")

    assert "try --domain ansi" in complaint(tmp_path, pcap([ANSI.mtp3(24)], 141), config=config,
                                            options=options, status=0 if options else 1)


@pytest.mark.parametrize("content, expected", [
    (pcap(m3ua_frames([call(1).m3ua(), call(2).m3ua(), ANSI.m3ua()])), "1 of 3 messages fit"),
    (pcap([replace(call(1), opc=7, dpc=8).mtp3()], 141), "from 7 to 8. The node is 100 in itun"),
    (pcap([call(1, True).mtp3()], 141), "Capture what the node receives"),
    (pcap([frame(1), frame(2) + bytes(9), tunnel(4, frame(3)[14:])], snap=len(frame(1))),
     "1 of 3 frames were cut short")], ids=["mixed", "strangers", "own", "snapped"])
def test_warnings_do_not_fail_the_command(tmp_path, content, expected):
    assert expected in complaint(tmp_path, content, status=0)


def test_a_good_capture_gets_no_advice(tmp_path):
    stranger = struct.pack("<BI", 0x83, NODE | 77 << 14) + call(1).data

    assert complaint(tmp_path, pcap([DIAMETER, frame(1)]), pcap([stranger], 141), status=0) == ""


def test_explain_names_the_file_of_each_frame(tmp_path):
    paths = write(tmp_path, pcap([frame(3)], times=[(2000, 0)]), pcap([DIAMETER, frame(2)]))
    answer = json.loads(sigport("explain", "-c", CONFIG, *paths, "--json").stdout)

    assert [(each["frame"], each["file"], each["frame_in_file"])
            for each in answer["messages"]] == [(2, str(paths[1]), 2), (3, str(paths[0]), 1)]
    assert sigport("explain", "-c", CONFIG, *paths, "--frame", 3).stdout.startswith(
        f"frame 3 (frame 1 of {paths[0]})\n")
