"""Builds captures in the forms that operators take them, and replays them."""

import struct

import packets
from calls import call
from packets import data_chunk, ethernet, ip, sctp
from product import EXAMPLES, replay_file, sigport
from ss7 import sigtran

CONFIG = EXAMPLES / "idp-relay.yaml"
TCP, UDP, GRE = 6, 17, 47
SYN, ACK = 0x02, 0x10


def packet(serial):
    return ip(sctp(data_chunk(serial, call(serial).m3ua())))


def frame(serial):
    return ethernet(packet(serial))


def relayed(*serials):
    return [call(serial, True) for serial in serials]


def pcap(frames, link=1, order="<", magic=0xA1B2C3D4, times=None, snap=65535):
    """`times` are pairs of seconds and their fraction."""
    extra = bytes(8) if magic == 0xA1B2CD34 else b""
    return struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, snap, link) + b"".join(
        struct.pack(order + "4I", *(times[i] if times else (1000, i)), len(each[:snap]), len(each))
        + extra + each[:snap] for i, each in enumerate(frames))


def padded(data):
    return data + bytes(-len(data) % 4)


def block(kind, body, order="<"):
    size = struct.pack(order + "I", 12 + len(padded(body)))
    return struct.pack(order + "I", kind) + size + padded(body) + size


def section(order="<"):
    return block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order)


def interface(link=1, options=(), order="<", snap=0):
    return block(1, struct.pack(order + "HHI", link, 0, snap) + b"".join(
        struct.pack(order + "HH", code, len(value)) + padded(value) for code, value in options),
        order)


def enhanced(data, index=0, ticks=0, order="<"):
    head = struct.pack(order + "5I", index, *divmod(ticks, 2**32), len(data), len(data))
    return block(6, head + data, order)


def tunnel(protocol, payload, *addresses):
    return ethernet(ip(payload, *(addresses or ("203.0.113.1", "203.0.113.2")), protocol=protocol))


def udp(port, payload, source=50000):
    return struct.pack(">4H", source, port, 8 + len(payload), 0) + payload


def tcp(sequence, payload=b"", flags=ACK, acknowledged=0, port=50000, back=False):
    ends = [("192.0.2.20", port), ("192.0.2.1", 3001)]
    (source, source_port), (destination, destination_port) = ends[::-1] if back else ends
    header = struct.pack(">HHIIBBHI", source_port, destination_port, sequence % 2**32,
                         acknowledged % 2**32, 0x60, flags, 9999, 0) + b"\1\1\1\1"
    return tunnel(TCP, header + payload, source, destination)


def exported(name, payload, *options):
    options = [(12, padded(name.encode())), *options, (0, b"")]
    return b"".join(struct.pack(">HH", tag, len(value)) + value for tag, value in options) + payload


def checked(unit):
    """With the check bits of Q.703 4.2."""
    crc = 0xFFFF
    for byte in unit:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8408 * (crc & 1)
    return unit + struct.pack("<H", crc ^ 0xFFFF)


def basic_unit(fsn, message):
    return bytes([0x80, 0x80 | fsn % 128, min(len(message), 63)]) + message


def extended_unit(fsn, message):
    return struct.pack("<3H", 0x8000, 0x8000 | fsn, len(message)) + message


def mirrored(hexadecimal, serial):
    return tunnel(GRE, bytes.fromhex(hexadecimal) + frame(serial))


def over_udp(port, hexadecimal, payload):
    return tunnel(UDP, udp(port, bytes.fromhex(hexadecimal) + payload))


def tagged(hexadecimal, payload):
    return frame(0)[:12] + bytes.fromhex(hexadecimal) + payload


def point_code(value):
    return struct.pack(">IHBx", value, 1, 2)


ERSPAN_2, VXLAN = "100088be00000001 1000000100000000", "0800000000000100"
CISCO = "00000c000001"  # Wireshark knows a pseudowire by the makers of its addresses
V6 = ("2001:db8::2", "2001:db8::1")

# The link type, and what makes the frame of a call.
FORMS = {
    "QinQ": (1, lambda n: tagged("88a80001 81000002 0800", packet(n))),
    "old QinQ": (1, lambda n: tagged("91000001 81000002 81000003 0800", packet(n))),
    "VN-Tag": (1, lambda n: tagged("8926 00010001 0800", packet(n))),
    "MAC in MAC": (1, lambda n: tagged("88e7 00000001", frame(n))),
    "SNAP": (1, lambda n: tagged(f"{len(packet(n)) + 8:04x} aaaa03000000 0800", packet(n))),
    "PPPoE": (1, lambda n: tagged(f"8864 11000001 {len(packet(n)) + 2:04x} 0021", packet(n))),
    "check bits": (1, lambda n: frame(n) + b"junk"),
    "MPLS": (1, lambda n: tagged("8847 00010040 00011140", packet(n))),
    "pseudowire": (1, lambda n: tagged("8847 00011140 00000001" + CISCO * 2, frame(n)[12:])),
    "pseudowire without control word": (1, lambda n: tagged("8847 00011140" + CISCO * 2,
                                                            frame(n)[12:])),
    "IP in IP": (1, lambda n: tunnel(4, packet(n))),
    "IP in IPv6": (1, lambda n: tunnel(4, packet(n), *V6)),
    "IPv6 in IP": (1, lambda n: tunnel(41, ip(packet(n)[20:], *V6))),
    "segment routing": (1, lambda n: tunnel(43, b"\4\2\4" + bytes(21) + packet(n), *V6)),
    "authentication header": (1, lambda n: tunnel(51, b"\x84\4" + bytes(22) + packet(n)[20:])),
    "EtherIP": (1, lambda n: tunnel(97, b"\x30\0" + frame(n))),
    "length left to the NIC": (1, lambda n: frame(n)[:16] + bytes(2) + frame(n)[18:]),
    "GRE": (1, lambda n: tunnel(GRE, bytes.fromhex("b0000800") + bytes(12) + packet(n))),
    "Ethernet in GRE": (1, lambda n: mirrored("20006558 00000001", n)),
    "ERSPAN I": (1, lambda n: mirrored("000088be", n)),
    "ERSPAN II": (1, lambda n: mirrored(ERSPAN_2, n)),
    "ERSPAN III": (1, lambda n: mirrored("100022eb00000001 20000001 00000000 00000000", n)),
    "ERSPAN III with subheader": (1, lambda n: mirrored(
        "100022eb00000001 20000001 00000000 00000001 0c00000000000000", n)),
    "VXLAN": (1, lambda n: over_udp(4789, VXLAN, frame(n))),
    "VXLAN GPE": (1, lambda n: over_udp(4790, "0c00000100000100", packet(n))),
    "ERSPAN in VXLAN": (1, lambda n: over_udp(4789, VXLAN, mirrored(ERSPAN_2, n))),
    "Geneve": (1, lambda n: over_udp(6081, "0200655800000100 0108010100000000", frame(n))),
    "GRE in UDP": (1, lambda n: over_udp(4754, "00000800", packet(n))),
    "MPLS in UDP": (1, lambda n: over_udp(6635, "00011140", packet(n))),
    "TZSP": (1, lambda n: over_udp(37008, "01000001 00 280400000001 01", frame(n))),
    "SCTP over UDP": (1, lambda n: over_udp(9899, "", packet(n)[20:])),
    "PPID 0": (1, lambda n: ethernet(ip(sctp(data_chunk(n, call(n).m3ua(), ppid=0))))),
    "odd ports": (1, lambda n: ethernet(ip(sctp(data_chunk(n, call(n).m3ua()), ports=(7, 9))))),
    "I-DATA": (1, lambda n: ethernet(ip(sctp(packets.chunk(
        64, struct.pack(">IHHII", n, 1, 0, n, 3) + call(n).m3ua(), 3))))),
    "cooked with a VLAN": (113, lambda n: struct.pack(">I10x3H", 1, 0x8100, 7, 0x800) + packet(n)),
    "cooked 2": (276, lambda n: b"\x08\0" + bytes(6) + b"\0\1" + bytes(10) + packet(n)),
    "raw IP": (101, packet),
    "IPv4": (228, packet),
    "loopback": (0, lambda n: b"\2\0\0\0" + packet(n)),
    "loopback of OpenBSD": (108, lambda n: b"\0\0\0\2" + packet(n)),
    "PPP": (9, lambda n: b"\xff\3\0\x21" + packet(n)),
    "Cisco HDLC": (104, lambda n: b"\x0f\0\x08\0" + packet(n)),
    "NFLOG": (239, lambda n: bytes.fromhex("02000000 0500 0a00 00000000")
              + struct.pack("<HH", 4 + len(packet(n)), 9) + packet(n)),
    "bare SCTP": (248, lambda n: packet(n)[20:]),
    "exported M3UA": (252, lambda n: exported("m3ua", call(n).m3ua(), (20, bytes(4)))),
    "exported M2PA": (252, lambda n: exported(
        "m2pa", sigtran(0x0B01, body=bytes(9) + call(n).mtp3()))),
    "exported MTP3": (252, lambda n: exported("mtp3", call(n).mtp3())),
    "exported IP": (252, lambda n: exported("ip", packet(n))),
    "MTP2 with pseudo-header": (139, lambda n: b"\0\0\0\1" + basic_unit(n, call(n).mtp3())),
    "MTP2 Annex A": (139, lambda n: b"\0\1\0\1" + extended_unit(n, call(n).mtp3())),
}

# Those that Wireshark reads only when it is told what they are.
UNMARKED_FORMS = {
    "pseudowire to a MAC like IP": (1, lambda n: tagged("8847 00011140 45", frame(n)[1:])),
    "VXLAN of Linux": (1, lambda n: over_udp(8472, VXLAN, frame(n))),
    "VXLAN on any port": (1, lambda n: over_udp(250, VXLAN, frame(n))),
    "SCTP over any UDP port": (1, lambda n: over_udp(2905, "", packet(n)[20:])),
    "ERSPAN III of IP": (1, lambda n: tunnel(GRE, bytes.fromhex(
        "100022eb00000001 20000001 00000000 00000800") + packet(n))),
    "PPID 0 on odd ports": (1, lambda n: ethernet(ip(sctp(
        data_chunk(n, call(n).m3ua(), ppid=0), ports=(7, 9))))),
    "made-up PPID": (1, lambda n: ethernet(ip(sctp(data_chunk(n, call(n).m3ua(), ppid=999))))),
    "TCP": (1, lambda n: tcp(n * len(call(n).m3ua()), call(n).m3ua())),
    "MTP2 with check bits": (140, lambda n: checked(basic_unit(n, call(n).mtp3()))),
    "MTP2 Annex A, unmarked": (140, lambda n: checked(extended_unit(n, call(n).mtp3()))),
}


def write(folder, *contents):
    paths = [folder / f"in{index}" for index in range(len(contents))]
    for path, content in zip(paths, contents):
        path.write_bytes(content)
    return paths


def play(folder, *contents):
    first, *others = write(folder, *contents)
    return replay_file(CONFIG, first, folder / "out", *others)


def complaint(folder, *contents, status=1, config=CONFIG, options=()):
    return sigport("replay", "-c", config, *write(folder, *contents), "-o", folder / "out",
                   *options, status=status).stderr
