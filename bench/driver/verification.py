"""Measures `sigport replay --verify` on a capture from both sides of a node that relays calls."""

import json
import os
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path

from programs import BUILD, EXAMPLES

CONFIG = EXAMPLES / "idp-relay.yaml"
CALLS_A_SECOND = 50_000
IN_FLIGHT = 50
NODE, MSC, SCP = (bytes([192, 0, 2, host]) for host in (1, 20, 30))
FILE_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
TSN_AT = 14 + 20 + 12 + 4
OTID = b"\x48\x04"


class Template:
    """A frame with one message, whose TSN and transaction ID can be set."""

    def __init__(self, opc: int, dpc: int, sccp: bytes, source: bytes, destination: bytes) -> None:
        data = struct.pack(">HHIIBBBB", 0x210, 16 + len(sccp), opc, dpc, 3, 2, 0, 0) + sccp
        data += bytes(-len(data) % 4)
        m3ua = struct.pack(">BxHI", 1, 0x0101, 8 + len(data)) + data
        sctp = struct.pack(">HH4sIBBHIHHI", 2905, 2905, source, 0, 0, 3, 16 + len(m3ua), 0, 1, 0, 3)
        ip = struct.pack(">BxH4xBB2x4s4s", 0x45, 48 + len(m3ua), 64, 132, source, destination)
        frame = bytes(12) + b"\x08\0" + ip + sctp + m3ua
        otid_at = frame.index(OTID, frame.index(sccp)) + len(OTID)
        self.size = len(frame)
        self.parts = frame[:TSN_AT], frame[TSN_AT + 4:otid_at], frame[otid_at + 4:]

    def record(self, serial: int, turn: int) -> bytes:
        time = divmod(turn * 10**6 // CALLS_A_SECOND, 10**6)
        return (struct.pack("<IIII", *time, self.size, self.size)
                + serial.to_bytes(4, "big").join(self.parts))


def records(calls: int, wrong_every: int) -> Iterator[bytes]:
    """The old node has left the number of some calls unchanged."""
    [call] = json.loads(subprocess.run(
        [BUILD / "sigport", "explain", "-c", CONFIG, "--idp", "7000001", "--json"],
        check=True, capture_output=True).stdout)["messages"]
    asked, relayed = call["received"], call["sent"]
    query = Template(asked["opc"], asked["dpc"], bytes.fromhex(asked["data"]), MSC, NODE)
    wrong, right = (Template(relayed["opc"], relayed["dpc"], bytes.fromhex(each["data"]), NODE, SCP)
                    for each in (asked, relayed))
    yield FILE_HEADER
    for turn in range(calls + IN_FLIGHT):
        if turn < calls:
            yield query.record(turn, turn)
        if (serial := turn - IN_FLIGHT) >= 0:
            yield (right if serial % wrong_every else wrong).record(serial, turn)


def verify(capture: Path, calls: int, differ: int) -> tuple[float, float]:
    """Messages received for each second of CPU time, and the peak of memory in megabytes."""
    with subprocess.Popen([BUILD / "sigport", "replay", "-c", CONFIG, capture, "--verify",
                           "--json"], stdout=subprocess.PIPE) as process:
        assert process.stdout
        report = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    assert (report["compared"], report["differ"]) == (calls, differ), report
    return calls / (usage.ru_utime + usage.ru_stime), usage.ru_maxrss / 1024


def measure(folder: Path, calls: int, rounds: int) -> dict[str, list[float]]:
    samples, capture = {}, folder / "both.pcap"
    for name, wrong_every in (("verify", 100), ("verify_wrong", 1)):
        with capture.open("wb") as file:
            file.writelines(records(calls, wrong_every))
        runs = [verify(capture, calls, len(range(0, calls, wrong_every))) for _ in range(rounds)]
        samples[name] = [rate for rate, _ in runs]
        samples[f"{name}_peak"] = [peak for _, peak in runs]
    return samples
