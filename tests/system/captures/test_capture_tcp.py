"""M3UA over TCP, as a capture shows it."""

import json
import random

import pytest

from calls import call
from capture_forms.taken import CONFIG, SYN, pcap, play, relayed, tcp, write
from product import sigport
from ss7 import ASPUP, BEAT, sigtran

pytestmark = pytest.mark.offline

SIZE = len(call(0).m3ua())
START = 2**32 - 3 * SIZE  # so that the sequence numbers wrap round
STREAM = b"".join(call(serial).m3ua() for serial in range(600))
OPENING = tcp(START - 1, flags=SYN)


def part(start, end, **fields):
    """`start` and `end` count messages."""
    start, end = int(start * SIZE), int(end * SIZE)
    return tcp(START + start, STREAM[start:end], **fields)


CASES = {
    "joined": ([part(0, 4)], [0, 1, 2, 3], {}),
    "split": ([part(0, .5), part(.5, 2.02), part(2.02, 3)], [0, 1, 2], {}),
    "a byte at a time": ([tcp(at, STREAM[at:at + 1]) for at in range(2 * SIZE)], [0, 1], {}),
    "retransmitted": ([part(0, 1), part(1, 2), part(0, 1), part(1, 2), part(2, 3)], [0, 1, 2],
                      {"retransmitted": 2}),
    "retransmitted with more": ([part(0, 1.5), part(.5, 3)], [0, 1, 2], {}),
    "out of order": ([part(0, 1.5), part(3, 4), part(2.5, 3), part(1.5, 2.5)], [0, 1, 2, 3], {}),
    "overtaken after the opening": ([OPENING, part(1, 2), OPENING, part(0, 1)], [0, 1],
                                    {"not_signalling": 2}),
    "overtaken at the start": ([part(.6, 1), part(0, .3), part(.3, .6), part(1, 2)], [0, 1], {}),
    "overtaken by a whole message": ([part(.5, 2), part(0, .5)], [1, 0], {}),
    "begun in a message": ([part(.3, 1.5), part(1.5, 3)], [1, 2], {"incomplete": 1}),
    "ended in a message": ([part(0, 1.5)], [0], {"incomplete": 1}),
    "a segment missed": ([part(0, 1), part(2, 3), part(3, 4)], [0, 2, 3], {"incomplete": 1}),
    "a part missed": ([part(0, 1.5), part(2.5, 4)], [0, 3], {"incomplete": 2}),
    "two connections": ([part(0, .5), part(1, 1.5, port=7), part(.5, 1), part(1.5, 2, port=7)],
                        [0, 1], {}),
    "opened again": ([part(0, 1.5), tcp(START + 4, flags=SYN), tcp(START + 5, call(7).m3ua())],
                     [0, 7], {"incomplete": 1, "not_signalling": 1}),
    "among management": ([tcp(0, sigtran(ASPUP) + call(0).m3ua() + sigtran(BEAT, (9, b"abc"))
                              + call(1).m3ua())], [0, 1], {"not_signalling": 2}),
    "beside other traffic": ([tcp(0, b"GET / HTTP/1.1\r\n", port=80), part(0, 1)], [0],
                             {"not_signalling": 1}),
}


@pytest.mark.parametrize("name", CASES)
def test_each_message_is_found_once(tmp_path, name):
    frames, serials, skipped = CASES[name]
    result = play(tmp_path, pcap(frames))

    assert (result.sent, result.summary["skipped"]) == (relayed(*serials), skipped)


def test_a_stream_may_begin_at_any_byte(tmp_path):
    frames = [tcp(0, STREAM[at:2 * SIZE], port=at) for at in range(1, SIZE + 1)]

    assert play(tmp_path, pcap(frames)).sent == relayed(1) * SIZE


@pytest.mark.parametrize("seed", range(4))
def test_any_cutting_repeating_and_overtaking_gives_the_stream(tmp_path, seed):
    chance = random.Random(seed)
    cuts = [0, *sorted(chance.sample(range(1, len(STREAM)), 900)), len(STREAM)]
    segments = [(start + chance.randrange(2000), start, end + chance.choice([0, 0, 70]))
                for start, end in zip(cuts, cuts[1:]) for _ in range(chance.choice([1, 1, 2]))]
    frames = [tcp(START + start, STREAM[start:end]) for _, start, end in sorted(segments)]

    assert play(tmp_path, pcap([OPENING, *frames])).sent == relayed(*range(600))
    assert sorted(map(repr, play(tmp_path, pcap(frames)).sent)) == sorted(
        map(repr, relayed(*range(600))))


def test_a_gap_is_given_up_when_acknowledged_or_old_or_far_behind(tmp_path):
    start, other = [part(0, 1), part(2, 3)], part(9, 10, port=7)
    acknowledgement = tcp(0, acknowledged=START + 3 * SIZE, back=True)
    many = [part(serial, serial + 1) for serial in range(3, 300)]

    assert play(tmp_path, pcap([*start, other])).sent == relayed(0, 9, 2)
    assert play(tmp_path, pcap([*start, acknowledgement, other])).sent == relayed(0, 2, 9)
    assert play(tmp_path, pcap([*start, other, part(1, 2)], times=[(1, 0), (1, 0), (7, 0), (8, 0)])
                ).sent == relayed(0, 2, 9, 1)
    assert play(tmp_path, pcap([*start, *many, other])).sent == relayed(0, *range(2, 300), 9)


def test_snapped_segments_give_their_whole_messages(tmp_path):
    result = play(tmp_path, pcap([part(0, 2), part(2, 4), part(4, 5)], snap=len(part(0, 1.5))))

    assert (result.sent, result.summary["skipped"]) == (relayed(0, 2, 4), {"malformed": 2})


def test_other_connections_do_not_crowd_signalling_out(tmp_path):
    crowd = [tcp(0, b"hello", port=port) for port in range(1, 12000)]

    assert play(tmp_path, pcap([part(0, 1.5), *crowd, part(1.5, 2)])).sent == relayed(0, 1)


def test_a_message_belongs_to_the_frame_that_completes_it(tmp_path):
    paths = write(tmp_path, pcap([part(0, .5), part(1, 2), part(.5, 1), part(3, 4), tcp(0)]))
    answer = json.loads(sigport("explain", "-c", CONFIG, *paths, "--json").stdout)

    assert [message["frame"] for message in answer["messages"]] == [3, 3, 4]
