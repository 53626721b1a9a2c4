"""A migrated node translates as the script says."""

import pytest

import tcap
from eagle import ATI, CARRIER, NETWORK, TITLES, message, migrate
from ss7 import UDTS, Msu, address, parts_of, sccp

pytestmark = pytest.mark.offline

BEFORE = NETWORK + TITLES


def test_part_of_a_range_is_changed_or_deleted(tmp_path):
    result = migrate(tmp_path, """\
ent-gta:gttsn=e164:gta=22000:egta=22999:xlat=dpc:ri=gt:pcn=6001
ent-gta:gttsn=e164:gta=22:xlat=dpc:ri=gt:pcn=06003
chg-gta:gttsn=e164:gta=22100:egta=22199:pcn=6002
dlt-gta:gttsn=e164:gta=22500
ent-gta:gttsn=e164:gta=330:egta=339:xlat=dpc:ri=gt:pcn=6001
chg-gta:gttsn=e164:gta=330:egta=334:split=no
chg-gttset:gttsn=e164:ngttsn=world
""", BEFORE)
    wanted = {"22099": [6001], "22100": [6002], "22199": [6002], "22200": [6001], "22499": [6001],
              "22500": [6003], "22501": [6001], "334": [6001], "335": []}

    assert result.destinations(*map(message, wanted)) == list(wanted.values())
    assert result.config["gtt"][0]["name"] == "world"


def test_the_older_commands(tmp_path):
    result = migrate(tmp_path, """\
ent-tt:typen=7:ttn=hlr
ent-tt:typen=7:alias=8
ent-tt:typen=9
ent-gtt:ttn=hlr:gta=220:xlat=dpcssn:ri=ssn:pcn=6001:ssn=7
ent-gtt:typen=9:gta=220:xlat=dpcngt:ri=gt:pcn=6002:ngt=3
""")
    sent = result.send(message(tt=7), message(tt=8, gti=2), message(tt=9), message(tt=10))

    assert [(msu.dpc, parts_of(msu).called) for msu in sent] == [
        (6001, address("2207010001", tt=7, ssn=7, on_ssn=True)),
        (6001, address("2207010001", tt=8, gti=2, ssn=7, on_ssn=True)),
        (6002, address("2207010001", tt=3, ssn=6))]


def test_modifications_maps_and_loops(tmp_path):
    result = migrate(tmp_path, """\
ent-ttmap:lsn=msc:io=i:ett=10:mtt=0
ent-ttmap:lsn=core:io=o:ett=5:mtt=6
ent-gtmod:gtmodid=m:ntt=5:nnai=3:npdd=3:npds=9:nsdd=1:nsds=77:cgpassn=9
ent-loopset:name=l:pcln=6002:mode=discard
chg-loopset:name=l:apcln=4001
ent-gta:gttsn=e164:gta=220:xlat=dpc:ri=gt:pcn=6001:gtmodid=m:loopset=l
""", BEFORE)
    (sent,) = result.send(message(tt=10), message(opc=CARRIER))

    assert parts_of(sent).called == address("970100077", tt=6, nai=3, ssn=6)
    assert parts_of(sent).calling == address("4477000001", ssn=9)


CHAIN = """\
ent-gta:gttsn=e164:gta=220:xlat=dpc:ri=gt:pcn=6000
ent-gta:gttsn=e164:gta=44:xlat=dpc:ri=gt:pcn=4001
ent-gttact:actid=back:act=udts:udtserr=3
ent-gttact:actid=copy:act=dup:pcn=6002:ri=gt
ent-gttaset:actsn=refuse:actid1=back
ent-gttaset:actsn=drop:actid1=disc
ent-gttaset:actsn=copy:actid1=copy
ent-gttset:gttsn=ops:netdom=itu:settype=opcode
ent-gttset:gttsn=from:netdom=itu:settype=cggta
ent-gttsel:gtin=4:tt=0:npv=1:naiv=4:lsn=carrier:cdgttsn=ops
chg-ls:lsn=carrier:gttmode=fcd
ent-gta:gttsn=from:gta=4477:xlat=dpc:ri=gt:pcn=6001:actsn=copy
ent-gta:gttsn=ops:opcode=71:pkgtype=bgn:acn=*:xlat=none:actsn=refuse
ent-gta:gttsn=ops:opcode=45:pkgtype=any:acn=*:xlat=dpc:ri=gt:pcn=6003:optsn=from:fallback=yes
ent-gta:gttsn=ops:opcode=*:pkgtype=any:acn=*:xlat=none:optsn=e164:actsn=copy:fallback=no
"""


def from_carrier(*arguments, **fields):
    return message("2207010001", *arguments, opc=CARRIER, **fields)


def test_a_chain_with_actions(tmp_path):
    result = migrate(tmp_path, CHAIN, BEFORE)
    (returned,) = result.send(from_carrier(ATI))

    assert (returned.dpc, parts_of(returned).kind, parts_of(returned).second) == (CARRIER, UDTS, 3)
    assert result.destinations(
        message(data=ATI), from_carrier(), from_carrier(calling="33600"),
        from_carrier(tcap.sri(tcap.msisdn("22070"))), from_carrier(b"\x62\x05")) == [
        [6000], [6001, 6002], [6003], [6000], [6000]]
    assert result.lines(parameter="actsn", fate="not_needed") == [15]


@pytest.mark.parametrize("more, asked, sent", [
    ("ent-gta:gttsn=ops:opcode=none:pkgtype=any:acn=*:xlat=dpc:ri=gt:pcn=6002",
     [from_carrier(b"\x62\x05"), from_carrier(tcap.end(tcap.error(1)))], [[6002], [6002]]),
    ("chg-gta:gttsn=ops:opcode=45:pkgtype=any:acn=*:fallback=sysdflt",
     [from_carrier(calling="33600")], [[]]),
    ("chg-gta:gttsn=ops:opcode=45:pkgtype=any:acn=*:fallback=sysdflt\n"
     "chg-sccpopts:dfltfallback=yes",
     [from_carrier(calling="33600")], [[6003]]),
    ("chg-gta:gttsn=from:gta=4477:actsn=drop", [from_carrier()], [[]]),
    ("chg-gta:gttsn=from:gta=4477:actsn=drop\nchg-gttaset:actsn=drop:on=testmode",
     [from_carrier()], [[6001]]),
    ("chg-gttact:actid=copy:act=fwd:nactid=away:defactid=udts", [from_carrier()], [[6002]]),
    ("ent-gttact:actid=few:act=sfthrot:threshold=2\nent-gttact:actid=same:act=scpval:sprm=cggta:"
     "tprm=smrpoa:ndgt=all\nchg-gttaset:actsn=copy:actid1=few:actid2=same",
     [from_carrier()] * 3, [[6001], [6001], []]),
    ("ent-gttset:gttsn=imsi:settype=imsi:npsn=from\nent-gta:gttsn=imsi:saddr=1:eaddr=9:pcn=6000\n"
     "chg-gta:gttsn=ops:opcode=45:pkgtype=any:acn=*:optsn=imsi", [from_carrier()], [[6001, 6002]]),
    ("ent-gttset:gttsn=who:settype=opc\nent-gta:gttsn=who:opcn=6001:eopcn=6002:pcn=4001\n"
     "ent-gttsel:gtin=4:tt=0:np=e164:nai=intl:selid=5:cdgttsn=who\n"
     "chg-gta:gttsn=e164:gta=220:cdselid=5:fallback=yes",
     [message(opc=6002), message(opc=6003)], [[4001], [6000]])], ids=range(9))
def test_changes_to_the_chain(tmp_path, more, asked, sent):
    assert migrate(tmp_path, CHAIN + more + "\n", BEFORE).destinations(*asked) == sent


@pytest.mark.parametrize("more, parameter", [
    ("chg-gta:gttsn=ops:opcode=45:pkgtype=any:acn=*:actsn=copy", "actsn"),
    ("chg-gta:gttsn=from:gta=4477:testmode=on", "testmode"),
    ("chg-gta:gttsn=from:gta=4477:gtmodid=missing", "gtmodid"),
    ("chg-gta:gttsn=from:gta=4477:mrnset=4", "mrnset"),
    ("chg-gttsel:gtin=4:tt=0:np=e164:nai=intl:cggttsn=from", "cggttsn"),
    ("ent-gttact:actid=few:act=sfthrot:threshold=1o0", "threshold"),
    ("ent-mrn:pcn=6001:rc=1o:pcn1=6002:rc1=20", "rc"), ("ent-ttmap:lsn=msc:io=in:ett=1:mtt=2", ""),
    ("chg-ls:lsn=msc:gttmode=fcg", "gttmode"), ("ent-gttsel:gtin=0:cdgttsn=ops", "")])
def test_what_would_route_otherwise_is_reported(tmp_path, more, parameter):
    assert migrate(tmp_path, CHAIN + more + "\n", BEFORE, status=1).lost == [(16, parameter)]


def test_mated_sets(tmp_path):
    result = migrate(tmp_path, """\
ent-cspc:grp=g:pcn=4000
ent-map:pcn=6001:ssn=6:rc=10:mpcn=6002:mssn=7:materc=20:grp=g
chg-map:pcn=6001:ssn=6:mpcn=6003:mssn=6:materc=30
dlt-map:pcn=6003:ssn=6
ent-mrn:pcn=6001:rc=10:pcn1=6002:rc1=10:pcn2=6003:rc2=20:mrnset=new
ent-mrn:pcn=6002:rc=10:wt=3:pcn1=6003:rc1=10:wt1=1:mrnset=new
ent-gta:gttsn=e164:gta=1:xlat=dpcssn:ri=ssn:pcn=6001:ssn=6
ent-gta:gttsn=e164:gta=2:xlat=dpcssn:ri=ssn:pcn=6002:ssn=7
ent-gta:gttsn=e164:gta=3:xlat=dpc:ri=gt:pcn=6001:mrnset=1
ent-gta:gttsn=e164:gta=4:xlat=dpc:ri=gt:pcn=6001:mrnset=none
ent-gta:gttsn=e164:gta=5:xlat=dpc:ri=gt:pcn=6003:mrnset=2
""", BEFORE)
    sets = result.config["mated_sets"]

    def spread(title):
        asked = Msu(4000, 304, sccp(address(title), address("44"), ATI, second=0))
        return sorted(msu.dpc for msu in result.send(*[asked] * 8))

    assert [spread(title) for title in "12345"] == [
        [6001] * 8, [6002] * 8, [6001] * 4 + [6002] * 4, [6001] * 8, [6002] * 6 + [6003] * 2]
    assert sets["map1"] == {"mode": "dominant", "concerned": ["4000"], "members": [
        {"point_code": "6001", "ssn": "6", "cost": "10"},
        {"point_code": "6002", "ssn": "7", "cost": "20"}]}
