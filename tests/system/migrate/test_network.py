"""Point codes, links, routes and screening."""

import pytest

from eagle import CARRIER, MSC, NETWORK, migrate
from ss7 import Msu, address, sccp

pytestmark = pytest.mark.offline


def isup(opc, dpc, kind=1, si=5):
    return Msu(opc, dpc, bytes([1, 0, kind, 0, 0]), si=si)


def test_links(tmp_path):
    result = migrate(tmp_path, """\
ent-ip-host:host=stpb:ipaddr=198.51.100.1
ent-ip-host:host=mate:ipaddr=192.0.2.2
ent-ip-host:host=mateb:ipaddr=198.51.100.2
ent-assoc:aname=mate:lhost=stp:alhost=stpb:lport=3565:rhost=mate:rport=3566
chg-assoc:aname=mate:rhost=mateb:rhosttype=alternate
ent-spc:spcn=310
ent-ls:lsn=old:apcn=305:spcn=310:lst=c
ent-slk:loc=1201:port=b:lsn=old:slc=3:aname=mate
dact-slk:loc=1201:link=b
chg-ls:lsn=old:nlsn=mate
chg-ls:lsn=msc:rcontext=1
ent-ls:lsn=vlr:apcn=4002:adapter=m3ua:rcontext=2
ent-slk:loc=1101:link=b:lsn=vlr:slc=0:aname=msc
""")
    msc, _, _, *others = result.config["linksets"]

    assert msc["links"] == [{"transport": "sctp", "listen": "192.0.2.1:2906", "peer": "192.0.2.11"}]
    assert others == [
        {"name": "mate", "point_code": "305", "local_point_code": "310", "protocol": "m2pa",
         "links": [
            {"transport": "sctp", "local": ["192.0.2.1:3565", "198.51.100.1:3565"], "slc": "3",
             "connect": ["192.0.2.2:3566", "198.51.100.2:3566"], "status": "offline"}]},
        {"name": "vlr", "point_code": "4002", "protocol": "m3ua", "routing_context": "2",
         "links_of": "msc"}]


def test_a_tdm_linkset_keeps_its_routes_and_is_reported(tmp_path):
    result = migrate(tmp_path, """\
ent-ls:lsn=e1:apcn=700:lst=a
ent-slk:loc=1301:link=a:lsn=e1:slc=0:ts=1
ent-rte:dpcn=701:lsn=e1:rc=10
""", status=1)

    assert result.lost == [(1, "lsn"), (2, "")] and result.report["valid"]
    assert result.destinations(isup(MSC, 701)) == [[701]]


def test_costs_count_from_the_direct_route(tmp_path):
    script = """\
ent-rte:dpcn=6000:lsn=carrier:rc=10
ent-rte:dpcn=4000:lsn=carrier:rc=25
chg-rte:dpcn=6001:lsn=core:nlsn=carrier:rc=5
dlt-rte:dpcn=6002:all=yes
dlt-rte:dpcn=6003:lsn=core
"""
    routes = migrate(tmp_path, script).config["routes"]

    assert [tuple(route.values()) for route in routes] == [
        ("6000", "carrier", "0"), ("4000", "carrier", "15"), ("6001", "carrier", "5")]
    assert migrate(tmp_path, "ent-rte:dpcn=6000:lsn=msc:rc=9\n", status=1).lost == [(1, "rc")]


def test_several_domains(tmp_path):
    result = migrate(tmp_path, """\
chg-stpopts:npcfmti=3-8-3-0
chg-sid:pci=2-001-1:pca=001-001-001:cpcn=0-040-1-aa
chg-sid:pcn=s-0-1-1
chg-dstn:dpcn=6001:aliasi=2-002-2:sccpmsgcnv=udt2xudt
ent-assoc:aname=us:lhost=stp:lport=3000:rhost=msc:adapter=m3ua
ent-assoc:aname=far:lhost=stp:lport=3001:rhost=msc:adapter=m3ua
ent-ls:lsn=us:apca=002-002-002
ent-ls:lsn=far:apci=3-003-3
ent-slk:loc=1:link=a:lsn=us:slc=0:aname=us
ent-slk:loc=1:link=b:lsn=far:slc=0:aname=far
ent-rte:dpc=020-002-*:lsn=us:rc=10
ent-dstn:dpci=3-3-3:aliasn=1-000-0
""")
    config = result.config

    assert config["node"] == {"name": "stp", "capability_point_codes": {"itun": ["0-40-1"]},
                              "point_codes": {"itun": "304", "itui": "2-1-1", "ansi": "1-1-1",
                                              "itun_s": "0-1-1"}}
    assert config["routes"][-1] == {"domain": "ansi", "point_code": "20-2-*", "via": "us",
                                    "cost": "10"}
    assert config["routes"][0]["sccpmsgcnv"] == "udt2xudt"
    (sent,) = result.send(isup(6001, 1 << 11))
    assert (sent.opc, sent.dpc) == (2 << 11 | 2 << 3 | 2, 3 << 11 | 3 << 3 | 3)


SCREENS = """\
ent-scr-tt:sr=tt1:type=0&&2:nsfi=stop
ent-scr-cgpa:sr=cg1:npc=*:ssn=*:ri=*:sccpmt=9:nsfi=tt:nsr=tt1
ent-scr-isup:sr=is1:isupmt=1:nsfi=stop
ent-scr-blkdpc:sr=bd1:npc=c:nsfi=isup:nsr=is1
ent-scr-blkdpc:sr=bd1:npc=6002:nsfi=fail
ent-scr-dpc:sr=dp1:npc=6001:nsfi=cgpa:nsr=cg1
ent-scr-sio:sr=si1:nic=2:si=5:pri=0&&3:nsfi=blkdpc:nsr=bd1
ent-scr-sio:sr=si1:nic=2:si=3:pri=*:nsfi=dpc:nsr=dp1
ent-scr-sio:sr=si1:nic=0:si=4:pri=*:nsfi=stop
ent-scr-opc:sr=op1:npc=4001:nsfi=sio:nsr=si1
ent-scr-opc:sr=op1:npc=4002:nsfi=sio:nsr=si1
ent-scr-opc:sr=op1:npc=4003:nsfi=stop
ent-scr-opc:sr=op1:ni=1:nc=*:ncm=*:nsfi=stop
ent-scrset:scrn=scr1:nsfi=opc:nsr=op1
ent-rte:dpcn=4002:lsn=carrier:rc=10
ent-rte:dpcn=4003:lsn=carrier:rc=10
ent-rte:dpcn=4004:lsn=carrier:rc=10
"""


def titled(dpc, tt):
    return Msu(CARRIER, dpc, sccp(address("220", tt=tt), address("44"), b"\1", second=1))


@pytest.mark.parametrize("switches, enforced", [
    ("gwsa=on", True), ("gwsa=off:gwsm=on", False), ("gwsa=off", False)])
def test_screening(tmp_path, switches, enforced):
    result = migrate(tmp_path, f"{SCREENS}chg-ls:lsn=carrier:scrn=scr1:{switches}\n")
    cases = {isup(CARRIER, 6001): True, isup(4002, 6003): True, isup(CARRIER, 6002): False,
             isup(CARRIER, 6001, kind=12): False, isup(CARRIER, 6001, si=4): False,
             isup(4003, 6002): True, isup(4004, 6001): False, isup(MSC, 6002): True,
             titled(6001, 2): True, titled(6001, 3): False, titled(6003, 2): False}

    assert result.destinations(*cases) == [[msu.dpc] if passes or not enforced else []
                                           for msu, passes in cases.items()]


@pytest.mark.parametrize("more, lost", [
    ("ent-scr-cgpa:sr=cg1:npc=*:ssn=8:sccpmt=17:nsfi=stop", "ssn"),
    ("ent-scr-opc:sr=op1:npc=1:nsfi=sio:nsr=gone", ""), ("ent-scr-opc:sr=op1:npc=x:nsfi=fail", ""),
    ("ent-scr-opc:sr=op1:npc=1:nsfi=opc:nsr=op1", "")])
def test_a_screen_that_cannot_be_kept_is_reported(tmp_path, more, lost):
    before = f"{NETWORK}{SCREENS}chg-ls:lsn=carrier:scrn=scr1:gwsa=on\n"

    assert migrate(tmp_path, more + "\n", before, status=1).lost == [(1, lost)]
