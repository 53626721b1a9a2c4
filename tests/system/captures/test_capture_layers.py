"""The link types, tunnels and transports that a captured message may be wrapped in."""

import struct
import subprocess

import pytest

from calls import MSC, NODE, call, numbered
from capture_forms import taken
from capture_forms.taken import (FORMS, UNMARKED_FORMS, basic_unit, checked, extended_unit, frame,
                                 packet, pcap, play, relayed)
from packets import chunk, data_chunk, ethernet, ip, sctp
from product import tshark

pytestmark = pytest.mark.offline


def all_in_one(forms):
    links = sorted({link for link, _ in forms.values()})
    return taken.section() + b"".join(map(taken.interface, links)) + b"".join(
        taken.enhanced(make(serial), links.index(link))
        for serial, (link, make) in enumerate(forms.values()))


@pytest.mark.parametrize("name", FORMS | UNMARKED_FORMS)
def test_each_form_gives_the_messages_of_the_plain_one(tmp_path, name):
    link, make = (FORMS | UNMARKED_FORMS)[name]
    result = play(tmp_path, pcap([make(1), make(2)], link))

    assert (result.sent, result.summary["skipped"]) == (relayed(1, 2), {})


def test_wireshark_finds_the_same_messages_in_one_file_of_all_forms(tmp_path):
    result = play(tmp_path, all_in_one(FORMS))

    assert dict(zip(FORMS, tshark(tmp_path / "in0", "tcap.otid"))) == {
        name: (f"{serial:08x}",) for serial, name in enumerate(FORMS)}
    assert result.sent == relayed(*range(len(FORMS)))


def test_no_cut_of_any_form_gives_a_wrong_message(tmp_path):
    forms = {(name, size): (link, lambda _, data=make(1)[:size]: data)
             for name, (link, make) in (FORMS | UNMARKED_FORMS).items()
             for size in range(len(make(1)) + 1)
             if not any(word in name for word in ("MTP", "NIC"))}

    assert set(map(repr, play(tmp_path, all_in_one(forms)).sent)) == {repr(call(1, True))}


def test_what_wireshark_exports_is_read(tmp_path):
    original, = taken.write(tmp_path, pcap([frame(1), frame(2)]))
    subprocess.run(["tshark", "-Q", "-r", original, "-U", "OSI layer 3", "-w", tmp_path / "pdus"],
                   check=True, capture_output=True)

    assert play(tmp_path, (tmp_path / "pdus").read_bytes()).sent == relayed(1, 2)


def test_exported_sccp_takes_its_label_from_the_options(tmp_path):
    pdu = taken.exported("sccp", call(16).data, (28, taken.point_code(MSC)),
                         (29, taken.point_code(NODE)))

    assert play(tmp_path, pcap([pdu], 252)).sent == relayed(16)
    assert tshark(tmp_path / "in0", "exported_pdu.ss7_opc", "exported_pdu.ss7_dpc") == [
        (str(MSC), str(NODE))]


def test_a_packet_that_a_mirror_copied_counts_once(tmp_path):
    routed = frame(1)[:22] + b"\x3f" + frame(1)[23:]
    result = play(tmp_path, pcap([frame(1), routed, frame(2), FORMS["ERSPAN II"][1](1),
                                  FORMS["QinQ"][1](2)]))

    assert (result.sent, result.summary["skipped"]) == (relayed(1, 2), {"retransmitted": 3})


def test_a_tunnel_in_fragments_may_hold_fragments(tmp_path):
    def fragments(payload, size, **fields):
        return [ip(payload[at:at + size], offset=at, more=at + size < len(payload), **fields)
                for at in range(0, len(payload), size)]

    frames = [ethernet(outer) for serial in range(70)
              for inner in fragments(packet(serial)[20:], 96, identity=serial)
              for outer in fragments(b"\0\0\x08\0" + inner, 64, protocol=taken.GRE)]

    assert play(tmp_path, pcap(frames)).sent == relayed(*range(70))


def test_interleaved_fragments_are_joined(tmp_path):
    def piece(tsn, serial, flags, number, data):
        return chunk(64, struct.pack(">IHHII", tsn, serial, 0, 0, number) + data, flags)

    first, second = call(1).m3ua(), call(2).m3ua()
    pieces = [piece(1, 1, 2, 3, first[:40]), piece(2, 2, 2, 3, second[:40]),
              piece(3, 1, 1, 1, first[40:]), piece(4, 2, 1, 1, second[40:])]

    assert play(tmp_path, pcap([ethernet(ip(sctp(*pieces)))])).sent == relayed(1, 2)


def test_lone_fragments_do_not_keep_others_from_being_joined(tmp_path):
    frames = [ethernet(ip(sctp(data_chunk(4 * n, call(n).m3ua()[:40], flags=2),
                               data_chunk(4 * n + 3, b"lone", flags=0),
                               data_chunk(4 * n + 1, call(n).m3ua()[40:], flags=1))))
              for n in range(800)]
    result = play(tmp_path, pcap(frames))

    assert (result.sent, result.summary["skipped"]) == (relayed(*range(800)), {"incomplete": 800})


def test_whole_messages_before_a_cut_are_kept(tmp_path):
    bundle = ethernet(ip(sctp(*(data_chunk(n, call(n).m3ua()) for n in range(3)))))
    for capture in (pcap([bundle], snap=len(bundle) - 9),
                    pcap([taken.tunnel(taken.GRE, bytes.fromhex(taken.ERSPAN_2) + bundle[:-9])])):
        result = play(tmp_path, capture)

        assert (result.sent, result.summary["skipped"]) == (relayed(0, 1), {"malformed": 1})


def test_a_frame_of_endless_tunnels_is_malformed(tmp_path):
    nested = packet(1)
    for _ in range(2000):
        nested = ip(nested, protocol=4)
    result = play(tmp_path, pcap([nested, packet(2)], 101))

    assert (result.sent, result.summary["skipped"]) == (relayed(2), {"malformed": 1})


@pytest.mark.parametrize("unit", [basic_unit, extended_unit])
@pytest.mark.parametrize("finish", [bytes, checked])
def test_mtp2_units_of_every_length_and_number(tmp_path, unit, finish):
    messages = [numbered(serial, size=4 * (1 + serial % 67)) for serial in range(300)]
    frames = [finish(unit(serial, data)) for serial, message in enumerate(messages)
              for data in (message.mtp3(), b"")]

    assert play(tmp_path, pcap(frames, 140)).sent == messages


def test_mtp2_retransmissions_and_damaged_units_are_left_out(tmp_path):
    units = [checked(basic_unit(serial, call(serial).mtp3())) for serial in range(4)]
    damaged = units[2][:30] + b"?" + units[2][31:]
    result = play(tmp_path, pcap([*units[:2], damaged, *units[1:]], 140))

    assert result.sent == relayed(0, 1, 2, 3)
    assert result.summary["skipped"] == {"retransmitted": 1, "malformed": 1}


def test_the_same_mtp2_message_under_new_numbers_is_new(tmp_path):
    frames = [basic_unit(serial, call(1).mtp3()) for serial in range(300)]

    assert play(tmp_path, pcap(frames, 140)).sent == relayed(1) * 300


def test_two_bytes_that_look_like_check_bits_stay_on_a_link_without_them(tmp_path):
    frames = [basic_unit(serial, call(serial).mtp3()) for serial in range(10)]
    frames.append(checked(basic_unit(10, numbered(10).mtp3())))

    assert play(tmp_path, pcap(frames, 140)).sent[-1].data == frames[-1][8:]
