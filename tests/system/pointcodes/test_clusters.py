"""ANSI cluster and network routes."""

import pytest

import m2pa_peer
import ss7
from calls import MSC, NODE, numbered
from gateways import behind_gateways, data_in
from m2pa_peer import RST, TFA, TFP, send_series
from product import eventually, replay, sigport, tcp_config, tcp_linkset, tshark, write_config
from ss7 import AFFECTED, DAVA, DUNA, Msu, address, sccp

ANSI = {"node": {"point_codes": {"ansi": NODE}}, "selectors": [], "gtt": []}
TCP, TCA, RCP = 0x24, 0x64, 0x35


def code(network, cluster, member, mask=0):
    return mask << 24 | network << 16 | cluster << 8 | member


def news_of(messages):
    return [(ss7.kind_of(message), int.from_bytes(ss7.parameters(message)[AFFECTED]))
            for message in messages if ss7.kind_of(message) in (DAVA, DUNA)]


def test_the_most_specific_route_wins(tmp_path):
    routes = {"network": "20-*-*", "cluster": "20-2-*", "member": "20-2-5"}
    config = tcp_config(
        *(tcp_linkset(name, 400 + i, routing_context=i) for i, name in enumerate(routes)), **ANSI,
        routes=[{"point_code": to, "via": name} for name, to in routes.items()],
        mated_sets={"pair": {"mode": "solitary", "members": [{"point_code": "20-2-8"}]}})
    config["gtt"] = [{"match": {"gti": 2}, "translations": [
        {"prefix": "1", "point_code": "20-7-7"}, {"prefix": "2", "set": "pair"}]}]
    members = [code(20, 2, 5), code(20, 2, 0), code(20, 2, 255), code(20, 0, 0), code(20, 3, 5)]
    result = replay(tmp_path, config, [
        *(numbered(0, dpc) for dpc in [*members, code(21, 2, 5)]),
        *(Msu(MSC, NODE, sccp(address(digits, gti=2, ansi=True), address(pc=MSC, ansi=True), b"x"))
          for digits in ("11", "22"))])

    assert [msu.dpc for msu in result.sent] == [*members, code(20, 7, 7), code(20, 2, 8)]
    assert [row[0] for row in tshark(result.path, "m3ua.routing_context")] == list("2110001")
    assert result.summary["reasons"]["unknown_dpc"] == 1


@pytest.mark.parametrize("domain, route, complaint", [
    *(("ansi", {"point_code": text}, "is neither a cluster")
      for text in ("20-*-1", "*-*-*", "256-*-*", "20-*", "20-2-**")),
    ("itun24", {"point_code": "20-2-*"}, "is neither a cluster"),
    ("ansi", {"point_code": "20-2-*", "homescp": True}, "it needs the point code of one node")])
def test_a_faulty_group_is_refused(tmp_path, domain, route, complaint):
    config = tcp_config(**ANSI | {"node": {"point_codes": {domain: NODE}}},
                        routes=[route | {"via": "scp"}])
    result = sigport("check", "-c", write_config(tmp_path, config), status=None)

    assert result.returncode and complaint in result.stdout + result.stderr


def test_members_and_groups_have_their_own_states_in_m3ua(tmp_path):
    def tell(peer, kind, affected):
        peer.send(kind, (AFFECTED, affected))
        peer.drain()

    def goes_by(dpc):
        sent = node.counters()["messages_out"]
        send_series(msc, [0], dpc)
        node.counted("messages_out", sent + 1)
        return [len(data_in(peer.drain())) for peer in peers].index(1)

    def hears(*expected):
        heard = []
        eventually(lambda: heard.extend(news_of(msc.drain())) or expected[-1] in heard)
        assert heard[-len(expected):] == list(expected)

    routes = [{"point_code": "20-*-*", "via": "a"}, {"point_code": "20-9-9", "via": "b"},
              {"point_code": "20-*-*", "via": "b", "cost": 20}]
    with behind_gateways(tmp_path, {"a": (400, 1, {}), "b": (401, 1, {})}, **ANSI, routes=routes,
                         stpopts={"defcc": "1", "rerouting_ms": 0}) as (node, msc, gateways):
        first, second = peers = [gateway.accept().serve() for gateway in gateways]
        assert ss7.parameters(first.expect(ss7.DAUD, ignoring=()))[AFFECTED] == b"\x10\x14\0\0"
        tell(first, DUNA, code(20, 1, 1))
        tell(first, DUNA, code(20, 2, 0, mask=8))
        members = [code(20, 1, 1), code(20, 1, 2), code(20, 2, 7), code(20, 3, 7)]
        assert list(map(goes_by, members)) == [1, 0, 1, 0]

        tell(second, DUNA, code(20, 1, 1))
        hears((DUNA, code(20, 1, 1)))
        tell(first, DAVA, code(20, 1, 0, mask=8))
        hears((DAVA, code(20, 1, 1)))
        assert goes_by(code(20, 1, 1)) == 0

        tell(first, DUNA, code(20, 0, 0, mask=16))
        tell(second, DUNA, code(20, 0, 0, mask=16))
        tell(second, DAVA, code(20, 9, 9))
        eventually(lambda: "ansi 20-*-*" in node.command("alarms", status=None).stdout)
        assert {"domain": "ansi", "point_code": "20-*-*", "state": "unavailable",
                "via": []} in node.report("status")["routes"]["listed"]
        msc.drain()
        msc.send(ss7.DAUD, (AFFECTED, code(20, 9, 0, mask=8)))
        assert news_of(msc.drain()) == [(DUNA, code(20, 9, 0, mask=8)), (DAVA, code(20, 9, 9))]
        tell(first, DAVA, code(20, 0, 0, mask=16))
        hears((DAVA, code(20, 0, 0, mask=16)), (DAVA, code(20, 9, 9)))


@pytest.mark.polling
def test_clusters_are_told_and_tested_in_m2pa(tmp_path, namespace):
    def change(config, _):
        config["routes"] += [{"point_code": "20-2-*", "via": "stp"},
                             {"point_code": "30-3-*", "via": "msc"}]

    beyond, behind = bytes([0, 2, 20]), bytes([0, 3, 30])
    with m2pa_peer.gateway(tmp_path, namespace, "ansi", change=change) as (node, stp, connect_msc):
        link, msc = stp.start(), connect_msc()
        stp.await_message(TCA, behind)
        link.manage(RCP, behind)
        stp.await_message(TCA, behind)
        link.manage(RST, bytes([9, 3, 30]))
        stp.await_message(TFA, bytes([9, 3, 30]))
        msc.drain()

        link.manage(TFP, bytes([5, 2, 20]))
        stp.await_message(RST, bytes([5, 2, 20]))
        assert news_of([msc.expect(DUNA, ignoring=())]) == [(DUNA, code(20, 2, 5))]
        send_series(msc, [1], code(20, 2, 5))
        send_series(msc, [2], code(20, 2, 6))
        assert stp.until(stp.serials) == [2]
        link.manage(TCP, beyond)
        stp.await_message(RCP, beyond)
        assert news_of([msc.expect(DUNA)]) == [(DUNA, code(20, 2, 0, mask=8))]
        msc.close()
        stp.await_message(TCP, behind)
    assert ("RCP",) in {(info.split()[-1],) for info, in tshark(
        tmp_path / "sent.pcap", "_ws.col.Info", ansi=True, only="mtp3mg")}
