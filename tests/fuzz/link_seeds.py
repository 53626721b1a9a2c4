"""Scripts that take the links of node.yaml through their states. live.h describes the form."""

import ipaddress
import struct

import packets
import ss7
from packets import chunk, data_chunk
from ss7 import Msu, address, sccp, sigtran, tlv, u32

WAIT, SEND, ABORT = range(3)
FRAME, ICMP, CHUNKS, ECHO, ANSWER, CLOSE = range(3, 9)  # of the target sctp
UP, MESSAGE, BODY, ACKNOWLEDGE, STALL, CLOSING = range(3, 9)  # of the others


def step(action, link=0, data=b""):
    return struct.pack("<BBH", action, link, len(data)) + data


def wait(milliseconds):
    return step(WAIT, data=bytes([round(milliseconds ** 0.5)]))


def send(link, size, count):
    return step(SEND, link, struct.pack("<HBB", size - 1, 0, count - 1))


def chunks(link, *parts, path=0):
    return step(CHUNKS, link, bytes([path]) + b"".join(parts))


def sack(link, advance, *gaps, window=65536):
    return chunks(link, chunk(packets.SACK, struct.pack(f">IIHH{len(gaps)}H", advance, window,
                                                        len(gaps) // 2, 0, *gaps)))


def offer(kind, *parameters):
    return chunk(kind, struct.pack(">IIHHI", 7, 65536, 17, 17, 1) + b"".join(parameters))


def frames():
    v6, mac = ipaddress.ip_address("2001:db8::1").packed, bytes([2, 0, 0, 0, 0, 2])
    init = packets.sctp(offer(packets.INIT, tlv(0xC123, bytes(90))), ports=(5000, 1001), tag=0)
    arp = bytes.fromhex("0001080006040001") + mac + bytes([192, 0, 2, 2, *bytes(6), 192, 0, 2, 1])
    pieces = [*packets.ip_fragments(init, 48, "192.0.2.2"), packets.ip(init, "192.0.2.99"),
              *packets.ip_fragments(init, 48, "2001:db8::2", "2001:db8::1")]
    return [step(FRAME, data=packets.ethernet(arp, kind=b"\x08\x06")),
            *(step(FRAME, data=packets.ethernet(piece)) for piece in pieces),
            step(ICMP, data=b"\0\x08" + bytes(20)), step(ICMP, data=b"\1\x80" + bytes(20)),
            *(step(ICMP, data=bytes([1, kind]) + bytes(7) + v6 + b"\1\1" + mac)
              for kind in (135, 136))]


def sctp():
    second_path = tlv(6, ipaddress.ip_address("2001:db8::2").packed)
    ours = packets.ip(packets.sctp(ports=(1001, 5000), tag=7), "192.0.2.1", "192.0.2.2")
    connect = chunks(0, offer(packets.INIT, second_path)) + step(ECHO, 0, b"\0")
    active = connect + chunks(0, data_chunk(1, sigtran(ss7.ASPUP), stream=0),
                              data_chunk(2, sigtran(ss7.ASPAC), stream=0, sequence=1)) + sack(0, 4)
    data = Msu(2, 2, bytes(300), si=5).m3ua(1)
    yield b"".join(frames())
    yield active + b"".join([
        wait(50), step(ANSWER, 0, b"\1"), sack(0, 0), send(0, 3000, 6), sack(0, 1, 2, 2),
        sack(0, 0, 2, 3), sack(0, 0, 2, 4), wait(900), sack(0, 2, window=0), wait(2000), sack(0, 3),
        step(ICMP, 0, b"\0\3\4" + bytes(4) + struct.pack(">H", 600) + ours), wait(30000)])
    yield active + b"".join([
        chunks(0, data_chunk(5, data[200:], flags=1)), chunks(0, data_chunk(6, data, stream=2)),
        chunks(0, data_chunk(3, data[:100], flags=2), data_chunk(4, data[100:200], flags=0)),
        chunks(0, data_chunk(4, data), chunk(packets.HEARTBEAT, tlv(1, b"info")), chunk(0xC1)),
        connect, chunks(0, chunk(packets.ABORT))])
    yield active + b"".join([
        chunks(0, data_chunk(3, data, sequence=2), data_chunk(4, data[:100], sequence=1, flags=2)),
        chunks(0, data_chunk(7, data, flags=7), data_chunk(5, data[100:], sequence=1, flags=1)),
        chunks(0, data_chunk(6, data)), chunks(0, data_chunk(8, data, sequence=9)), wait(3000)])
    rival = step(CHUNKS, 0, b"\x80" + offer(packets.INIT)) + step(ECHO, 0, b"\x80")
    yield active + rival + step(ANSWER, 0, b"\0") + rival + wait(900) * 6
    yield active + step(CLOSE, 0, b"\0") + sack(0, 2) + chunks(0, chunk(packets.SHUTDOWN_ACK))
    yield active + chunks(0, chunk(packets.SHUTDOWN, u32(1))) + wait(900) + chunks(0, chunk(14))
    accepted = offer(packets.INIT_ACK, tlv(7, b"cookie"), tlv(0xC001, b""))
    yield b"".join([wait(4), chunks(2, accepted),
                    wait(900), chunks(2, chunk(packets.COOKIE_ACK)), sack(2, 1),
                    chunks(3, offer(packets.INIT)), step(ECHO, 3, b"\0"),
                    chunks(3, chunk(packets.ERROR, tlv(3, 1000)))])


def body(link, kind, *fields, rest=b""):
    return step(BODY, link, struct.pack("<H", kind) + sigtran(kind, *fields, body=rest)[8:])


def management(kind):
    """SSA, SSP or SST."""
    return sccp(address(ssn=1), address(ssn=1, pc=9), bytes([kind, 6, 9, 0, 0]))


def m3ua():
    def up(link, *fields):
        return step(UP, link, b"\x10") + body(link, ss7.ASPUP) + body(link, ss7.ASPAC, *fields)

    asks = step(UP, 2, b"\x10") + step(UP, 3, b"\x10") + b"".join(
        body(link, ss7.ASPUP_ACK)
        + body(link, ss7.REG_RSP, (0x208, tlv(0x20A, 1) + tlv(0x212, 0) + tlv(6, 5)))
        + body(link, ss7.ASPAC_ACK) for link in (2, 3))
    query = sccp(address("99"), address(ssn=8), b"\x62\0")
    traffic = b"".join(step(MESSAGE, 0, Msu(2, 1, data).m3ua(1))
                       for data in [query, *map(management, (2, 3, 1))])
    yield up(0, (ss7.ROUTING_CONTEXT, 1)) + up(1) + asks + wait(30) + traffic + b"".join([
        *(body(2, kind, (ss7.AFFECTED, 9), (0x205, 1), (0x204, 3)) + wait(30)
          for kind in (ss7.DUNA, ss7.DRST, ss7.SCON, ss7.DUPU, ss7.DAVA)),
        body(0, ss7.DAUD, (ss7.AFFECTED, 3 << 24 | 8)), body(0, ss7.BEAT, (9, b"beat")),
        body(2, ss7.NTFY, (ss7.STATUS, 0x20002)), body(0, ss7.ERR, (ss7.ERROR_CODE, 1))])
    yield up(0, (ss7.TRAFFIC_MODE, 3)) + up(1) + asks + b"".join([
        wait(30), step(STALL, 0), send(0, 4000, 9), step(MESSAGE, 2, Msu(3, 2, query).m3ua()),
        wait(3000), body(1, ss7.ASPIA), step(ABORT, 0), body(1, ss7.ASPDN), step(CLOSING, 2)])
    yield step(UP, 4, b"\2") + body(4, ss7.ASPUP) + b"".join([
        body(4, ss7.REG_REQ, (0x207, tlv(0x20A, 1) + tlv(0x20B, 0x010102) + tlv(0x0B, 2))),
        body(4, ss7.DEREG_REQ, (6, 1)), body(4, ss7.ASPAC), send(4, 10, 2)])


def m2pa():
    def status(link, value):
        return body(link, 0x0B02, rest=u32(0, 0, value))

    def msu(link, data, si=0, dpc=None):
        opc, own, bits = [(5, 1, 14), (0x010103, 0x010101, 24), (6, 1, 14)][link // 2]
        slc = bytes([link % 2]) if bits == 24 and si == 0 and data[0] & 15 == 1 else b""
        message = Msu(opc, dpc or own, data[:1] + slc + data[1:], si=si, sls=link % 2)
        return body(link, 0x0B01, rest=u32(0, 0) + b"\0" + message.mtp3(bits))

    def up(link):
        test = bytes([0x21, 0x40 | (link == 3)]) + b"TEST"
        return b"".join([step(UP, link, b"\1"), wait(30), status(link, 1), status(link, 3),
                         wait(900), status(link, 4), msu(link, test, si=2 if link in (2, 3) else 1),
                         msu(link, b"\x17")])

    for first in (0, 2):
        start = up(first) + up(first + 1) + msu(first + 1, b"\x61\1") + up(4)
        yield start + b"".join(msu(first, bytes([heading, 9, 0, 1, 3])) + wait(30) for heading in
                               bytes.fromhex("14 34 54 24 44 64 15 25 23 1a 16 51 12 22"))
        yield start + b"".join([
            step(STALL, first), send(first, 2000, 16), msu(4, bytes(30), si=5, dpc=9),
            status(first, 7), status(first, 8), step(ABORT, first),
            msu(first + 1, b"\x31\0\0\0"), msu(first + 1, b"\x41\0\0\0"), wait(3000),
            status(first + 1, 5), msu(4, b"\x11\x20ab", si=1), msu(4, management(2), si=3)])

    def japanese(data, si=0, dpc=40001):
        return body(5, 0x0B01, rest=u32(0, 0) + struct.pack("<BBHHB", 0, 0x80 | si, dpc, 40007, 0)
                    + data)

    yield b"".join([
        up(2), *(msu(2, bytes([heading, 9, cluster, 1])) + wait(30) for cluster in (1, 2)
                 for heading in bytes.fromhex("14 24 35 45 64 15")),
        step(UP, 5, b"\1"), wait(30), status(5, 1), status(5, 3), wait(900), status(5, 4),
        japanese(b"\0\x84\0\x11\x77", si=1), japanese(b"\0\x23\0\x11\x77", si=1), wait(2000),
        *(japanese(bytes([0, heading, 2]) + struct.pack("<II", 40007, 40002))
          for heading in bytes.fromhex("14 54 15 23")),
        japanese(b"\0\x23\0\x47\x9c\1", dpc=40002), japanese(management(2), si=3, dpc=40002)])
