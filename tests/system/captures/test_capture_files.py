"""File formats, compression, several files at once, and standard input."""

import bz2
import gzip
import io
import lzma
import os
import struct
import subprocess
import zipfile

import pytest

import packets
from capture_forms.taken import (CONFIG, block, complaint, enhanced, frame, interface, packet, pcap,
                                 play, relayed, section, write)
from product import sigport, tshark

pytestmark = pytest.mark.offline

TWO = pcap([frame(1), frame(2)])


def zipped(*contents):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("calls/", b"")
        for index, content in enumerate(contents):
            archive.writestr(f"calls/{index}.pcap", content)
            archive.writestr(f"__MACOSX/calls/._{index}.pcap", b"junk")
    return data.getvalue()


def by_program(*command):
    return lambda data: subprocess.run([*command, "-c"], input=data, capture_output=True,
                                       check=True).stdout


PACKERS = {"gzip": gzip.compress, "xz": lambda data: lzma.compress(data, preset=0),
           "bzip2": lambda data: bz2.compress(data, 1), "zstd": by_program("zstd"),
           "lz4": by_program("lz4", "-B4"), "ZIP": zipped}
FILES = {
    "big-endian": pcap([frame(1), frame(2)], order=">"),
    "modified pcap": pcap([frame(1), frame(2)], magic=0xA1B2CD34),
    "with a length of check bits": pcap([frame(1) + b"junk", frame(2) + b"junk"], 0x24000001),
    "joined by cat": pcap([frame(1)]) + pcap([]) + pcap([packet(2)], 101, ">"),
    "two sections": section() + interface() + enhanced(frame(1)) + section(">")
    + interface(101, order=">") + enhanced(packet(2), order=">"),
    "simple and old blocks": section() + interface() + block(3, struct.pack("<I", len(frame(1)))
                                                             + frame(1))
    + block(2, struct.pack("<HH4I", 0, 9, 0, 0, len(frame(2)), len(frame(2))) + frame(2)),
    "other blocks and interfaces": section() + interface(105) + block(10, bytes(3 << 20))
    + enhanced(b"radio") + interface() + enhanced(frame(1), 1) + block(5, bytes(12))
    + enhanced(frame(2), 1),
    "gzip in pieces": gzip.compress(TWO[:50]) + gzip.compress(TWO[50:]) + bytes(9),
    "gzip in ZIP": zipped(gzip.compress(TWO)),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_read(tmp_path, name):
    assert play(tmp_path, FILES[name]).sent == relayed(1, 2)


@pytest.fixture(scope="module")
def long_capture():
    return pcap([frame(serial) + os.urandom(3000) for serial in range(400)])


@pytest.mark.parametrize("name", PACKERS)
def test_compressed_captures_are_read_as_far_as_they_go(tmp_path, name, long_capture):
    packed = PACKERS[name](long_capture)
    expected = relayed(*range(400))

    assert play(tmp_path, packed).sent == expected
    assert f"its {name} data is damaged or cut short" in complaint(tmp_path, packed[:-100000])
    sent = packets.read_messages(tmp_path / "out")
    assert len(sent) > 200 and sent == expected[:len(sent)]


def test_a_wrong_gzip_sum_and_a_second_file_in_an_archive_are_noticed(tmp_path):
    assert "gzip data is damaged" in complaint(tmp_path, gzip.compress(TWO)[:-8] + bytes(8))
    assert "several files; unpack it" in complaint(tmp_path, zipped(TWO, TWO))


def test_times_of_every_resolution_are_those_that_wireshark_shows(tmp_path):
    first = (section(">") + interface(options=[(2, b"eth0x"), (9, b"\x09")], order=">")
             + interface(options=[(9, b"\x8a"), (14, struct.pack(">q", 1000))], order=">")
             + interface(options=[(9, b"\x03"), (14, struct.pack(">q", -5))], order=">")
             + enhanced(frame(1), 0, 1001_250_000_000, ">") + enhanced(frame(3), 1, 3584, ">")
             + enhanced(frame(4), 2, 1009_125, ">"))
    second = pcap([frame(2)], magic=0xA1B23C4D, times=[(1002, 750_000_000)])
    result = play(tmp_path, first, second)

    assert result.sent == relayed(1, 2, 3, 4)
    assert [float(time) for time, in tshark(result.path, "frame.time_epoch")] == [
        1001.25, 1002.75, 1003.5, 1004.125]


def test_files_are_merged_as_mergecap_does_it(tmp_path):
    files = [pcap(map(frame, serials), times=[(1000, serial) for serial in serials])
             for serials in [range(60, 70), *(range(start, 60, 5) for start in (3, 1, 4, 0, 2))]]
    result = play(tmp_path, gzip.compress(files[0]), *files[1:], pcap([]))
    subprocess.run(["mergecap", "-w", tmp_path / "merged", *tmp_path.glob("in*")], check=True)

    assert result.sent == relayed(*range(70))
    assert play(tmp_path, (tmp_path / "merged").read_bytes()).sent == result.sent


def test_rotated_files_are_not_all_open_at_once(tmp_path):
    paths = write(tmp_path, b"", *(pcap([frame(n)], times=[(n, 0)]) for n in range(300)))
    sigport("replay", "-c", CONFIG, *reversed(paths), "-o", tmp_path / "out",
            prefix=["prlimit", "--nofile=40"])

    assert packets.read_messages(tmp_path / "out") == relayed(*range(300))


def test_a_file_that_breaks_off_does_not_stop_the_others(tmp_path):
    later = pcap([frame(3)], times=[(2000, 0)])

    assert "in0: it breaks off after frame 1" in complaint(tmp_path, TWO[:-1], later)
    assert packets.read_messages(tmp_path / "out") == relayed(1, 3)


def test_one_file_that_is_no_capture_stops_all_before_they_start(tmp_path):
    assert "in1: not a pcap" in complaint(tmp_path, TWO, bytes(100), status=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("rest, reason", [
    (enhanced(frame(2))[:-1], "cut short"), (enhanced(frame(2), 1), "does not describe"),
    (enhanced(frame(2))[:-4] + bytes(4), "lengths of the next block differ"),
    (struct.pack("<3I", 6, 1 << 30, 0), "impossible"), (bytes(12), "impossible"),
    (block(6, struct.pack("<5I", 0, 0, 0, 9, 9)), "longer than its block"),
    (interface(options=[(9, b"\x7f")]), "time resolution")], ids=lambda value: str(value)[:12])
def test_damaged_pcapng_gives_what_came_before(tmp_path, rest, reason):
    text = complaint(tmp_path, section() + interface() + enhanced(frame(1)) + rest)

    assert "breaks off after frame 1" in text and reason in text
    assert packets.read_messages(tmp_path / "out") == relayed(1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, zipped])
def test_standard_input_is_merged_with_files(tmp_path, pack):
    middle, = write(tmp_path, pcap([frame(2)], times=[(2, 0)]))
    piped = pack(pcap([frame(1), frame(3)], times=[(1, 0), (3, 0)]))
    sigport("replay", "-c", CONFIG, middle, "-", "-o", tmp_path / "out",
            input=piped.decode("latin-1"), encoding="latin-1")

    assert packets.read_messages(tmp_path / "out") == relayed(1, 2, 3)


def test_standard_input_that_cannot_be_read(tmp_path):
    def refusal(*operands, **options):
        return sigport("explain", "-c", CONFIG, *operands, status=2, **options).stderr

    ours, terminal = os.openpty()
    assert "standard input: it is a terminal" in refusal("-", stdin=terminal)
    os.close(ours)
    os.close(terminal)
    assert "standard input: it is empty" in refusal("-", input="")
    assert "only once" in refusal("-", "-", input="")
    assert "Is a directory" in refusal(tmp_path)
