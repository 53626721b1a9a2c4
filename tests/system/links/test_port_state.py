"""Disabling and enabling a port, on DPDK's tap driver."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import packets
import ss7
from calls import MSC
from packets import chunk
from product import Node, eventually, sigport
from raw_peer import Association
from ss7 import Msu, tlv
from tap_ports import node_on_taps, port

pytestmark = pytest.mark.polling

PORTS = port("sig0", "192.0.2.1/24"), port("sig1", "198.51.100.1/24")
TWO_PATHS = {"listen": ["192.0.2.1:2905", "198.51.100.1"], "peer": ["192.0.2.20", "198.51.100.20"]}


def states(node):
    """Of the ports, and then of the MSC's link."""
    status = node.report("status")
    return [each["state"] for each in status["ports"] + status["linksets"][0]["links"]]


def port_alarms(node):
    return {(alarm["name"], alarm["object"]) for alarm in node.report("alarms")["active"]
            if alarm["name"] in ("port_down", "port_offline")}


def test_a_link_with_one_path_is_shut_down_before_its_port_falls_silent(tmp_path, namespace):
    with node_on_taps(tmp_path, namespace, PORTS[0]) as (node, cable), ThreadPoolExecutor() as pool:
        msc = Association(cable).connect().activate()
        disabling = pool.submit(node.command, "disable", "port", "sig0")
        msc.expect(packets.SHUTDOWN)
        msc.send(chunk(packets.SHUTDOWN_ACK, b""))
        msc.expect(packets.SHUTDOWN_COMPLETE)
        disabling.result()
        node.command("reload")

        assert states(node) == ["offline", "offline"]
        cable.receive(0.3)  # what it sent before
        cable.pull()
        node.logged("port sig0: link down")
        eventually(lambda: port_alarms(node) == {("port_offline", "sig0")})
        cable.plug()
        eventually(lambda: ", link up" in node.command("status").stdout)
        cable.receive(0.3)
        assert not cable.frames, "it has announced itself"

        node.command("enable", "port", "sig0")
        assert cable.heard(tmp_path / "heard.pcap", "arp.isannouncement",
                           "arp.src.proto_ipv4") == {("192.0.2.1",)}
        Association(cable).connect().activate()
        eventually(lambda: states(node) == ["up", "active"] and not port_alarms(node))


def test_a_link_with_two_paths_goes_on_by_the_other_port(tmp_path, namespace):
    with node_on_taps(tmp_path, namespace, *PORTS, link=TWO_PATHS) as (node, first, second):
        spare = Association(second, "198.51.100.20", "198.51.100.1")
        eventually(lambda: second.receive(0.1) or "198.51.100.20" in second.asked_for)
        msc = Association(first).connect(tlv(5, socket.inet_aton(spare.address))).activate()
        spare.node_tag = msc.node_tag
        spare.expect(packets.HEARTBEAT)
        spare.send(chunk(packets.HEARTBEAT, tlv(1, b"sync")))
        spare.expect(packets.HEARTBEAT_ACK)
        msc.send(msc.data(Msu(MSC, MSC, b"in flight", si=9).m3ua(), 1))
        while ss7.kind_of((sent := msc.next_data())[2]) != ss7.DATA:
            pass
        node.command("disable", "port", "sig0")
        spare.acked = msc.acked

        assert sent[2] in [spare.next_data()[2] for _ in range(sent[0])]
        eventually(lambda: states(node) == ["offline", "up", "active"])
        ignored = node.counters()["frame_not_ours"]
        msc.send(chunk(packets.HEARTBEAT, tlv(1, b"anyone?")))
        eventually(lambda: node.counters()["frame_not_ours"] > ignored)

        node.command("enable", "port", "sig0")
        msc.expect(packets.HEARTBEAT)
        node.counted("path_up")
        node.command("disable", "port", "sig0")
        node.command("disable", "port", "sig1")
        eventually(lambda: states(node) == ["offline"] * 3)


def test_a_port_stays_disabled_over_a_restart(tmp_path, namespace):
    with node_on_taps(tmp_path, namespace, *PORTS) as (node, *_):
        node.command("disable", "port", "sig0")
        assert "sig9" in node.command("disable", "port", "sig9", status=1).stderr
    with Node(tmp_path, node.config_path, prefix=namespace.prefix) as node:
        eventually(lambda: states(node) == ["offline", "up", "offline"])

    for key in "dataplane.ports.sig0.device", "dataplane.ports.sig0", "dataplane.workers":
        assert "only in the file itself" in sigport(
            "config", "-c", node.config_path, "set", key, "2", status=1).stderr
