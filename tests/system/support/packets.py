"""Ethernet, IP and SCTP packets, and pcap files."""

import ipaddress
import struct
from pathlib import Path

from ss7 import Msu, tlv

(DATA, INIT, INIT_ACK, SACK, HEARTBEAT, HEARTBEAT_ACK, ABORT, SHUTDOWN, SHUTDOWN_ACK, ERROR,
 COOKIE_ECHO, COOKIE_ACK) = range(12)
SHUTDOWN_COMPLETE = 14
SCTP = 132
LINK_ETHERNET, LINK_COOKED, LINK_MTP2, LINK_MTP3, LINK_COOKED_2 = 1, 113, 140, 141, 276


def crc_of_byte(value):
    for _ in range(8):
        value = value >> 1 ^ 0x82F63B78 * (value & 1)
    return value


CRC_TABLE = [crc_of_byte(value) for value in range(256)]


def crc32c(data):
    crc = 0xFFFFFFFF
    for byte in data:
        crc = CRC_TABLE[(crc ^ byte) & 0xFF] ^ crc >> 8
    return crc ^ 0xFFFFFFFF


def internet_checksum(data):
    return struct.pack(">H", 0xFFFF - int.from_bytes(data + b"\0" * (len(data) % 2)) % 0xFFFF)


def chunk(kind, value=b"", flags=0):
    return tlv(kind << 8 | flags, value)


def data_chunk(tsn, payload, *, stream=1, sequence=0, ppid=3, flags=3):
    return chunk(DATA, struct.pack(">IHHI", tsn % 2**32, stream, sequence, ppid) + payload, flags)


def sctp(*chunks, ports=(2905, 2905), tag=1):
    head, body = struct.pack(">HHI", *ports, tag), b"".join(chunks)
    return head + struct.pack("<I", crc32c(head + bytes(4) + body)) + body


def ip(payload, source="192.0.2.20", destination="192.0.2.1", *, protocol=SCTP, offset=0,
       more=False, identity=1):
    source, destination = ipaddress.ip_address(source), ipaddress.ip_address(destination)
    addresses = source.packed + destination.packed
    if source.version == 4:
        head = struct.pack(">BBHHHBB", 0x45, 0, 20 + len(payload), identity,
                           more << 13 | offset // 8, 64, protocol)
        return head + internet_checksum(head + addresses) + addresses + payload
    if offset or more:
        payload, protocol = struct.pack(">BxHI", protocol, offset | more, identity) + payload, 44
    return struct.pack(">IHBB", 6 << 28, len(payload), protocol, 255) + addresses + payload


def ip_fragments(payload, size, *addresses):
    return [ip(payload[at:at + size], *addresses, offset=at, more=at + size < len(payload))
            for at in range(0, len(payload), size)]


def ethertype(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00"


def ethernet(packet, destination=b"\2\0\0\0\0\1", source=b"\2\0\0\0\0\2", vlan=None, kind=None):
    tag = b"" if vlan is None else struct.pack(">HH", 0x8100, vlan)
    return destination + source + tag + (kind or ethertype(packet)) + packet


def write_pcap(path, frames, link=LINK_ETHERNET, times=None):
    """`times` are in seconds; without them the frames are a microsecond apart."""
    records = (struct.pack("<IIII", *divmod(10**9 + (round(times[i] * 1e6) if times else i), 10**6),
                           len(frame), len(frame)) + frame for i, frame in enumerate(frames))
    Path(path).write_bytes(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link)
                           + b"".join(records))
    return path


def m3ua_frames(messages):
    return [ethernet(ip(sctp(data_chunk(tsn, message, sequence=tsn % 2**16))))
            for tsn, message in enumerate(messages)]


def read_pcap(path):
    data, at = Path(path).read_bytes(), 24
    while at < len(data):
        length = struct.unpack_from("<I", data, at + 8)[0]
        yield data[at + 16:at + 16 + length]
        at += 16 + length


def read_messages(path):
    """The messages in a file that sigport wrote."""
    return [Msu.from_m3ua(frame[14 + 20 + 12 + 16:]) for frame in read_pcap(path)]
