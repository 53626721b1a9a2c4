"""Messages cross between ITU domains, in each of which a node has an alias."""

import pytest

import ss7
from calls import MSC, NODE, SCP
from gateways import data_in, of_kind
from product import (Node, faults, join, replay, sigport, tcp_config, tcp_linkset, tshark,
                     write_config)
from ss7 import AFFECTED, UDTS, Msu, address, initial_dp, isup_number, sccp, u32

TCAP = initial_dp(isup_number("7000009"))
STRANGER, SCP_ALIAS, FAR_NODE, MSC_ALIAS = 201, 333, 1100, 1200
SSA, SSP, SST = 1, 2, 3


def two_networks(far="itui", base=0, **sections):
    """The MSC is national and the SCP is not. `base` lifts the far point codes past 14 bits."""
    return tcp_config(
        tcp_linkset("msc", MSC, domain="itun", aliases={far: base + MSC_ALIAS}, recovery_ms=0),
        tcp_linkset("scp", base + SCP, domain=far, aliases={"itun": SCP_ALIAS}, recovery_ms=0),
        node={"point_codes": {"itun": NODE, far: base + FAR_NODE}}, selectors=[],
        routes=[{"domain": "itun", "point_code": STRANGER, "via": "msc"}],
        gtt=[{"match": {"domain": "itun", "gti": 4}, "translations": [
            {"prefix": "1", "point_code": SCP_ALIAS, "ri": "ssn", "ssn": 146},
            {"prefix": "2", "domain": "itun", "point_code": SCP_ALIAS}]}]) | sections


def scmg(opc, dpc, kind, about, ssn=146, ni=2, size=2):
    return Msu(opc, dpc, sccp(address(pc=dpc, ssn=1, pc_size=size),
                              address(pc=opc, ssn=1, pc_size=size),
                              bytes([kind, ssn]) + about.to_bytes(size, "little") + b"\0",
                              second=0), ni=ni)


@pytest.mark.parametrize("far, base, ni, size", [
    ("itui", 0, 0, 2), ("itun_s", 0, 3, 2), ("itun24", 1 << 20, 2, 3), ("itun16", 1 << 15, 2, 2)])
def test_every_point_code_in_a_message_is_changed_on_crossing(tmp_path, far, base, ni, size):
    msc, scp = base + MSC_ALIAS, base + SCP
    near = [Msu(MSC, SCP_ALIAS, b"\1\0\x12", si=5, sls=9),
            Msu(MSC, SCP_ALIAS, sccp(address(pc=SCP_ALIAS), address("123", pc=MSC), TCAP)),
            scmg(MSC, SCP_ALIAS, SST, SCP_ALIAS)]
    beyond = [Msu(msc, scp, b"\1\0\x12", si=5, sls=9, ni=ni),
              Msu(msc, scp, sccp(address(pc=scp, pc_size=size),
                                 address("123", pc=msc, pc_size=size), TCAP), ni=ni),
              scmg(msc, scp, SST, scp, ni=ni, size=size)]
    result = replay(tmp_path, two_networks(far, base),
                    [*near, scmg(scp, msc, SSA, scp, ni=ni, size=size)])

    assert result.sent == [*beyond, scmg(SCP_ALIAS, MSC, SSA, SCP_ALIAS)]


def test_a_translation_leads_to_an_alias_or_to_the_true_point_code(tmp_path):
    config = two_networks()
    config["gtt"][0]["translations"][1] |= {"domain": "itui", "point_code": SCP}
    result = replay(tmp_path, config, [
        Msu(MSC, NODE, sccp(address("1", pc=NODE), address(), TCAP)),
        Msu(MSC, NODE, sccp(address("2"), address(pc=MSC), TCAP))])

    assert result.sent == [
        Msu(FAR_NODE, SCP, sccp(called, address(pc=MSC_ALIAS), TCAP), ni=0)
        for called in (address("1", pc=SCP, on_ssn=True), address("2"))]
    assert tshark(result.path, "sccp.calling.pc") == [(str(MSC_ALIAS),)] * 2
    assert not faults(result.path)


def test_a_sender_with_no_alias_crosses_only_by_its_title(tmp_path):
    result = replay(tmp_path, two_networks(), [
        Msu(STRANGER, SCP_ALIAS, b"\1\0\x12", si=5),
        Msu(STRANGER, NODE, sccp(address("2"), address("55", pc=STRANGER), TCAP)),
        Msu(STRANGER, NODE, sccp(address("2"), address(pc=STRANGER), TCAP))])

    assert result.sent == [
        Msu(FAR_NODE, SCP, sccp(address("2"), address("55"), TCAP), ni=0),
        Msu(NODE, STRANGER, sccp(address(pc=STRANGER), address("2"), TCAP, kind=UDTS, second=9))]
    assert result.summary["reasons"]["no_alias"] == 2


def test_only_tfc_and_upu_cross_of_mtp_management(tmp_path):
    result = replay(tmp_path, two_networks(), [
        Msu(MSC, SCP_ALIAS, bytes([heading, MSC, 0]) + more, si=0)
        for heading, more in ((0x23, b""), (0x1A, b"\x25"), (0x14, b""))])

    assert result.sent == [Msu(MSC_ALIAS, SCP, data, si=0, ni=0)
                           for data in (b"\x23\xb0\x04", b"\x1a\xb0\x04\x25")]


def test_each_network_hears_of_a_node_by_the_code_that_it_knows(tmp_path):
    config = two_networks(mated_sets={"scps": {
        "domain": "itui", "mode": "solitary", "members": [{"point_code": SCP, "ssn": 146}],
        "concerned": [MSC_ALIAS]}})
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc = join(config, "msc").activate()
        msc.drain()
        msc.send(ss7.DAUD, (AFFECTED, SCP_ALIAS))
        assert of_kind(msc.drain(), ss7.DUNA) == [{AFFECTED: u32(SCP_ALIAS)}]
        scp = join(config, "scp").activate()
        assert ss7.parameters(msc.expect(ss7.DAVA, ignoring=()))[AFFECTED] == u32(SCP_ALIAS)
        assert {"domain": "itui", "point_code": "0-37-4", "state": "available", "via": ["scp"],
                "aliases": {"itun": "333"}} in node.report("status")["routes"]["listed"]

        scp.send_data(scmg(SCP, FAR_NODE, SSP, SCP, ni=0))
        assert msc.receive_data() == scmg(NODE, MSC, SSP, SCP_ALIAS)
        msc.send_data(Msu(MSC, NODE, sccp(address("1"), address(pc=MSC), TCAP)))
        assert [msu.data[:2] for msu in data_in(msc.drain())] == [bytes([UDTS, 3])]

        scp.send(ss7.SCON, (AFFECTED, SCP))
        assert ss7.parameters(msc.expect(ss7.SCON))[AFFECTED] == u32(SCP_ALIAS)
        scp.close()
        assert ss7.parameters(msc.expect(ss7.DUNA, ignoring=()))[AFFECTED] == u32(SCP_ALIAS)


@pytest.mark.parametrize("aliases, complaint", [
    ({"itun": 7}, "in itun, this destination is already 201"),
    ({"itui": MSC_ALIAS}, "0-150-0 is already the alias of 200"),
    ({"itui": SCP}, "0-37-4 is already the point code of another destination"),
    ({"itui": FAR_NODE}, "is already the point code of this node"),
    ({"itun24": 7}, "node.point_codes has none in itun24"),
    ({"itun_s": 16384}, "is not a point code of itun_s"),
    ({"ansi": 7}, "unknown key")])
def test_an_alias_that_cannot_be_is_refused(tmp_path, aliases, complaint):
    config = two_networks()
    config["routes"][0]["aliases"] = aliases
    result = sigport("check", "-c", write_config(tmp_path, config), status=None)

    assert result.returncode and complaint in result.stdout + result.stderr
