"""The captures that replay and explain read, and the ones that they refuse."""

import struct
import subprocess

import pytest

import packets
from calls import MSC, call
from packets import chunk, data_chunk, ethernet, ip, ip_fragments, sctp, write_pcap
from product import EXAMPLES, example, replay_file, sigport, tshark, write_config
from ss7 import Msu, sigtran, u32

pytestmark = pytest.mark.offline

CONFIG = EXAMPLES / "idp-relay.yaml"
FIRST, SECOND = call(1), call(2)
BOTH = [call(1, True), call(2, True)]
V6 = ("2001:db8::2", "2001:db8::1")


def packet(*messages, first_tsn=0, ppid=3):
    return sctp(*(data_chunk(first_tsn + i, message, ppid=ppid)
                  for i, message in enumerate(messages)))


BUNDLE = packet(FIRST.m3ua(), SECOND.m3ua())
WHOLE = FIRST.m3ua()
PIECES = [data_chunk(7, WHOLE[:20], flags=2), data_chunk(8, WHOLE[20:50], flags=0),
          data_chunk(9, WHOLE[50:], flags=1)]
LAST = sctp(data_chunk(10, SECOND.m3ua()))


def m2pa(msu):
    return sigtran(0x0B01, body=u32(0, 0) + (b"\0" + msu.mtp3() if msu else b""))


CAPTURES = {
    "bundled after a SACK": (1, [ethernet(ip(sctp(chunk(packets.SACK, bytes(12)), BUNDLE[12:])))]),
    "VLAN": (1, [ethernet(ip(BUNDLE), vlan=7)]),
    "IPv6": (1, [ethernet(ip(BUNDLE, *V6))]),
    "cooked": (packets.LINK_COOKED, [bytes(14) + b"\x08\0" + ip(BUNDLE)]),
    "cooked 2": (packets.LINK_COOKED_2, [b"\x86\xdd" + bytes(18) + ip(BUNDLE, *V6)]),
    "wrong checksum": (1, [ethernet(ip(BUNDLE[:8] + b"junk" + BUNDLE[12:]))]),
    "IPv4 fragments": (1, [ethernet(piece) for piece in reversed(ip_fragments(BUNDLE, 96))]),
    "IPv6 fragments": (1, [ethernet(piece) for piece in ip_fragments(BUNDLE, 96, *V6)]),
    "SCTP fragments": (1, [ethernet(ip(data)) for data in
                           [sctp(PIECES[2]), sctp(PIECES[0]), sctp(*PIECES[:2]), LAST]]),
    "retransmitted on another path": (1, [ethernet(ip(packet(WHOLE))),
                                          ethernet(ip(BUNDLE, "198.51.100.2", "198.51.100.1"))]),
    "one TSN for all": (1, [ethernet(ip(packet(msu.m3ua()))) for msu in (FIRST, SECOND)]),
    "M2PA": (1, [ethernet(ip(packet(m2pa(FIRST), m2pa(None), m2pa(SECOND), ppid=5)))]),
    "M2UA": (1, [ethernet(ip(packet(sigtran(0x0601, (1, 0), (0x300, FIRST.mtp3())),
                                    sigtran(0x0601, (0x301, b"\0" + SECOND.mtp3())), ppid=2)))]),
    "MTP2": (packets.LINK_MTP2, [b"\0\0\x3f" + FIRST.mtp3(), b"\0\0\0", b"\0\0\x01\x02",
                                 b"\0\0\x3f" + SECOND.mtp3()]),
    "MTP3": (packets.LINK_MTP3, [FIRST.mtp3(), SECOND.mtp3()]),
}


@pytest.mark.parametrize("name", CAPTURES)
def test_each_kind_of_capture_gives_the_same_messages(tmp_path, name):
    link, frames = CAPTURES[name]
    result = replay_file(CONFIG, write_pcap(tmp_path / "in", frames, link), tmp_path / "out")

    assert result.sent == BOTH


def test_pcapng_is_read_and_times_and_routing_contexts_are_written(tmp_path):
    frames = packets.m3ua_frames([FIRST.m3ua(), SECOND.m3ua()])
    subprocess.run(["editcap", "-F", "pcapng", write_pcap(tmp_path / "in", frames),
                    tmp_path / "in.pcapng"], check=True)
    result = replay_file(CONFIG, tmp_path / "in.pcapng", tmp_path / "out")

    assert tshark(result.path, "frame.time_epoch", "m3ua.routing_context", "sctp.checksum.status",
                  "_ws.expert") == [(f"1000.00000{i}000", "2", "1", "") for i in range(2)]


def test_several_captures_are_read(tmp_path):
    first = write_pcap(tmp_path / "a", [ethernet(ip(packet(WHOLE)))])
    second = write_pcap(tmp_path / "b", [ethernet(ip(LAST))])

    assert replay_file(CONFIG, first, tmp_path / "out", second).sent == BOTH
    assert "overwritten" in sigport("replay", "-c", CONFIG, first, second, "-o", second,
                                    status=2).stderr


def test_order_holds_across_bursts(tmp_path):
    frames = packets.m3ua_frames(call(serial).m3ua() for serial in range(300))
    result = replay_file(CONFIG, write_pcap(tmp_path / "in", frames), tmp_path / "out")

    assert result.sent == [call(serial, True) for serial in range(300)]


def test_frames_cut_short_are_counted(tmp_path):
    frame = ethernet(ip(packet(WHOLE)))
    frames = [frame[:size] for size in range(len(frame))] + [ethernet(ip(sctp(PIECES[0])))]
    frames += [ethernet(ip(packet(WHOLE[:-8]))), ethernet(ip(LAST))]
    result = replay_file(CONFIG, write_pcap(tmp_path / "in", frames), tmp_path / "out")

    assert result.sent == BOTH[1:]
    assert result.summary["skipped"] == {"malformed": len(frame) + 1, "incomplete": 1}


def test_the_domain_comes_from_the_routes_or_the_command_line(tmp_path):
    config = example(node={"point_codes": {"itun": 100, "ansi": "1-1-1"}}, gtt=[], selectors=[])
    config["linksets"][0]["domain"], config["linksets"][1]["domain"] = "itun", "ansi"
    known, stranger = Msu(300, 300, b"ansi", si=5), Msu(77, MSC, b"itu", si=5)
    capture = write_pcap(tmp_path / "in", [known.mtp3(24), stranger.mtp3()], packets.LINK_MTP3)
    path = write_config(tmp_path, config)

    assert "--domain" in sigport("replay", "-c", path, capture, "-o", tmp_path / "out",
                                 status=1).stderr
    assert replay_file(path, capture, tmp_path / "out", "--domain", "itun").sent == [known,
                                                                                     stranger]


def test_a_capture_that_breaks_off_gives_what_it_has_and_fails(tmp_path):
    capture = write_pcap(tmp_path / "in", packets.m3ua_frames([WHOLE, SECOND.m3ua()]))
    capture.write_bytes(capture.read_bytes()[:-10])
    result = sigport("replay", "-c", CONFIG, capture, "-o", tmp_path / "out", status=1)

    assert "breaks off after frame 1" in result.stderr
    assert packets.read_messages(tmp_path / "out") == BOTH[:1]


@pytest.mark.parametrize("content, complaint", [
    (None, "No such file"), (b"not a capture, but long enough", "not a pcap"),
    (struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 105), "link type")])
def test_a_bad_input_leaves_the_old_output_alone(tmp_path, content, complaint):
    if content:
        (tmp_path / "in").write_bytes(content)
    (tmp_path / "out").write_text("precious")
    result = sigport("replay", "-c", CONFIG, tmp_path / "in", "-o", tmp_path / "out", status=2)

    assert complaint in result.stderr
    assert (tmp_path / "out").read_text() == "precious"


def test_outputs_that_cannot_be_written(tmp_path):
    capture = write_pcap(tmp_path / "in", packets.m3ua_frames([WHOLE]))

    assert "overwritten" in sigport("replay", "-c", CONFIG, capture, "-o", capture, status=2).stderr
    assert "No space" in sigport("replay", "-c", CONFIG, capture, "-o", "/dev/full",
                                 status=1).stderr
    assert "only 1 frames" in sigport("explain", "-c", CONFIG, capture, "--frame", 2,
                                      status=1).stderr
