"""The 16-bit point codes of TTC JT-Q704, judged by tshark's Japanese dissectors."""

import os
import subprocess

import pytest

import packets
import ss7
from m2pa_peer import RST, STP, TFA, TFP, USER_DATA, Link, Stp, m2pa_linkset
from product import Node, join, replay_file, sigport, tcp_config, tcp_linkset, write_config
from raw_peer import NODE_MAC, Wire, open_tap
from ss7 import AFFECTED, Msu, address, initial_dp, isup_number, sccp, sigtran, u32

NODE, MSC, SCP, BEYOND = 0xC064, 0x80C8, 0xFFFF, 0x9001
SRT, SRA = 0x23, 0x84
TCAP = initial_dp(isup_number("7000009"))
QUERY = Msu(MSC, NODE, sccp(address("1", pc=NODE), address(pc=MSC), TCAP), sls=5)


def labelled(msu):
    return (bytes([msu.ni << 6 | msu.si]) + msu.dpc.to_bytes(2, "little")
            + msu.opc.to_bytes(2, "little") + bytes([msu.sls]) + msu.data)


def judged(path, only, *fields):
    command = ["tshark", "-n", "-r", path, "-o", "mtp3.standard:Japan", "-Y", only, "-T", "fields"]
    output = subprocess.check_output(command + [f"-e{field}" for field in fields], text=True)
    return [tuple(line.split("\t")) for line in output.splitlines()]


def capture(folder, carrier, messages):
    wrap = {"m3ua": Msu.m3ua,
            "m2pa": lambda msu: sigtran(USER_DATA, body=u32(0, 0) + b"\0" + labelled(msu)),
            "m2ua": lambda msu: sigtran(0x0601, (0x0301, b"\0" + labelled(msu)))}
    if carrier == "mtp3":
        return packets.write_pcap(folder / "in.pcap", map(labelled, messages), packets.LINK_MTP3)
    return packets.write_pcap(folder / "in.pcap", packets.m3ua_frames(map(wrap[carrier], messages)))


def japanese(*linksets, **sections):
    return tcp_config(
        tcp_linkset("msc", "64-6-8", recovery_ms=0), tcp_linkset("scp", "127-15-31"), *linksets,
        node={"point_codes": {"itun16": NODE}}, selectors=[], **sections,
        gtt=[{"match": {"gti": 4}, "translations": [{"prefix": "1", "point_code": SCP}]}])


def subsystem_test(kind, opc, dpc):
    return Msu(opc, dpc, sccp(address(pc=dpc, ssn=1), address(pc=opc, ssn=1),
                              bytes([kind, 1]) + NODE.to_bytes(2, "little") + b"\0", second=0))


@pytest.mark.parametrize("carrier", ["mtp3", "m2pa", "m2ua", "m3ua"])
def test_a_japanese_capture_is_played(tmp_path, carrier):
    given = capture(tmp_path, carrier, [QUERY, subsystem_test(3, MSC, NODE)])
    result = replay_file(write_config(tmp_path, japanese()), given, tmp_path / "out.pcap")

    assert result.sent == [Msu(NODE, SCP, sccp(address("1", pc=SCP), address(pc=MSC), TCAP), sls=5),
                           subsystem_test(1, NODE, MSC)]
    if carrier == "mtp3":
        assert judged(given, "tcap", "mtp3.opc", "mtp3.dpc") == [(str(MSC), str(NODE))]
        assert judged(result.path, "sccp && !_ws.malformed", "sccp.called.pc", "sccpmg.pc") == [
            (str(SCP), ""), (str(MSC), str(NODE))]


@pytest.mark.parametrize("domain, carrier, message", [
    *(("itun", carrier, QUERY) for carrier in ("mtp3", "m2pa", "m2ua", "m3ua")),
    ("ansi", "mtp3", QUERY), ("itun24", "m3ua", QUERY),
    ("itun", "mtp3", Msu(200, 300, b"\1\0\x12", si=5)),
    ("itun", "mtp3", Msu(MSC, NODE, b"\0\x23\0\x11\x77", si=1))])
def test_a_node_of_another_domain_says_that_the_capture_is_japanese(tmp_path, domain, carrier,
                                                                    message):
    config = tcp_config(node={"point_codes": {domain: 100}}, selectors=[], gtt=[])
    result = sigport("replay", "-c", write_config(tmp_path, config),
                     capture(tmp_path, carrier, [message]), "-o", tmp_path / "out.pcap", status=1)

    assert "16-bit Japanese point codes" in result.stderr and "itun16" in result.stderr
    assert not packets.read_messages(tmp_path / "out.pcap")


class JapaneseLink(Link):
    """Keeps each management message with its spare octet taken off."""

    def send(self, msu):
        self.fsn += 1
        self.fsn &= 0xFFFFFF
        self.transmit(USER_DATA, bytes([msu.priority << 6]) + labelled(msu), 1)

    def take(self, message):
        if ss7.kind_of(message) != USER_DATA or len(message) == 16:
            return super().take(message)
        self.bsn = int.from_bytes(message[12:16])
        sio, label, data = message[17], message[18:23], message[23:]
        msu = Msu(int.from_bytes(label[2:4], "little"), int.from_bytes(label[:2], "little"),
                  data if sio & 15 > 2 else data[1:], sio & 63, sio >> 6, label[4],
                  message[16] >> 6)
        if msu.si == 1 and msu.data[0] == SRT:
            self.send(Msu(STP, NODE, bytes([0, SRA]) + msu.data[1:], si=1, sls=msu.sls))
        (self.stp.traffic if msu.si > 2 else self.stp.management).append(msu)


def listed(*codes):
    return bytes([len(codes)]) + b"".join(code.to_bytes(4, "little") for code in codes)


@pytest.mark.polling
def test_an_m2pa_link_speaks_japanese_mtp3(tmp_path, namespace):
    wire = Wire(open_tap(namespace, "sig0"))
    config = japanese(
        m2pa_linkset("stp", STP, {"restart_ms": 0}),
        stpopts={"defcc": "81", "route_test_ms": 200},
        routes=[{"point_code": code, "via": "stp"} for code in (BEYOND, BEYOND + 1)],
        dataplane={"idle_sleep_us": 100, "ports": [
            {"name": "sig0", "device": "net_af_packet0,iface=sig0", "address": "192.0.2.1/24",
             "mac": NODE_MAC.hex(":")}]})
    stp = Stp(wire, 16)
    with Node(tmp_path, write_config(tmp_path, config), prefix=namespace.prefix):
        stp.links.append(link := JapaneseLink(stp, 0))
        link.align()
        stp.await_message(TFP, listed(MSC))
        link.send(Msu(STP, NODE, b"\0\x23\0\x11\x77", si=1))
        assert stp.until(lambda: stp.take(SRA, si=1)).data == b"\x84\0\x11\x77"
        with namespace.entered():
            msc = join(config, "msc").activate()
        stp.await_message(TFA, listed(MSC))

        call = Msu(MSC, BEYOND, b"\1\0\x12", si=5, sls=19, priority=2)
        msc.send_data(call)
        assert stp.until(lambda: stp.traffic) == [call]
        link.send(answer := Msu(BEYOND, MSC, b"\1\0\x12", si=5, sls=19, priority=1))
        assert msc.receive_data() == answer

        for lacking in (listed(BEYOND, BEYOND + 1)[:-1], b"\0" * 5, listed(BEYOND, BEYOND + 1)):
            link.send(Msu(STP, NODE, bytes([0, TFP]) + lacking, si=0))
        stp.await_message(RST, listed(BEYOND + 1))
        assert [ss7.parameters(msc.expect(ss7.DUNA))[AFFECTED] for _ in range(2)] == [
            u32(BEYOND), u32(BEYOND + 1)]
    os.close(wire.tap)
    sent = packets.write_pcap(tmp_path / "sent.pcap", wire.frames)
    ours = f"mtp3.opc == {NODE}"

    assert not judged(sent, f"{ours} && (_ws.malformed || mtp3mg.h0 > 5)", "frame.number")
    assert (str(MSC),) in judged(sent, ours, "mtp3mg.japan_apc")
    assert set(judged(sent, f"{ours} && mtp3mg.test", "mtp3mg.test", "mtp3mg.test.pattern")) == {
        ("0x23", "0x7711"), ("0x84", "0x7711")}
