"""Selectors, subsystems, lists, the NPP and the option tables."""

import re

import pytest

from eagle import NETWORK, migrate
from product import sigport

pytestmark = pytest.mark.offline

BEFORE = NETWORK + "chg-stpopts:defcc=220\n"


def test_selectors_subsystems_and_states(tmp_path):
    config = migrate(tmp_path, """\
ent-srvsel:gtin=4:tt=0:np=e164:nai=intl:ssn=6:serv=gflex:snp=e164:snai=intl
ent-srvsel:gtin=2:tt=9:ssn=*:serv=atinp
ent-srvsel:gtin=2:tt=8:ssn=7:serv=idpr
chg-srvsel:gtin=4:tt=0:npv=1:naiv=4:ssn=6:nserv=mnp:nsnp=none
dlt-srvsel:gtin=2:tt=8:ssn=7:serv=idpr
chg-sid:cpcn=305:cpctype=atinpq
chg-sid:cpcn=306:cpctype=mnp
chg-sid:cpcn=306:ncpcn=307
ent-map:pcn=304:ssn=10:rc=10:mpcn=6001:mssn=11:materc=20
ent-ss-appl:appl=atinpq:ssn=10
chg-ss-appl:appl=atinpq:nstat=online
ent-ss-appl:appl=inp:ssn=12
chg-sccp-serv:serv=mnp:pcn1=6002:rc1=10:pcn2=6003:rc2=20:gtt=no:state=offline
dlt-sccp-serv:serv=mnp:pcn1=6002
""", BEFORE).config

    assert config["selectors"] == [
        {"gti": "4", "tt": "0", "np": "e164", "nai": "intl", "ssn": "6", "service": "mnp",
         "snai": "intl"},
        {"gti": "2", "tt": "9", "service": "atinpq"}]
    assert config["subsystems"] == [
        {"service": "atinpq", "ssn": "10", "mate": {"point_code": "6001", "ssn": "11"},
         "capability_point_codes": ["305"]}, {"service": "inpq", "ssn": "12", "status": "offline"}]
    assert config["sccp_serv"] == [
        {"service": "mnp", "state": "offline", "gtt": "no", "capability_point_codes": ["307"],
         "alternates": [{"point_code": "6003", "cost": "20"}]}]


def test_lists_and_the_npp(tmp_path):
    config = migrate(tmp_path, """\
ent-csl:feature="Prepaid IDP":list=skbcsm:ds=010002:scpgta=123:p2=idprcdpn2
chg-csl:feature=" IDP Service Key Routing":list=skbcsm:ds=010002:p1=prepaid3
chg-ppsopts:ppt=3:pcn=6001:ri=ssn:ssn=146
ent-csl:pn=893016001:list=delpfx:ds=00:p1=2
ent-csl:feature="Prepaid IDP":list=gt:ds=0044
ent-csl:feature="Prepaid IDP":list=gt:ds=45
dlt-csl:feature="Prepaid IDP Query Relay":list=gt:ds=45
chg-csl:feature="IDP Screening for Prepaid":list=skts:ds=0a11
ent-csl:feature="Info Analyzed Relay Base":list=trig:ds=1f
ent-npp-as:asn=a:ca1=cc3:ca2=dnx:sa1=cdpnnp:fa1=dlma:fa2=dn
chg-npp-as:asn=a:ofnai=natl:fa3=rn
ent-npp-srs:srvn=idprcdpn2:fnai=intl:fpfx=220:fdl=10:asn=a
chg-npp-serv:srvn=idprcdpn2:dlma=d0
""", BEFORE).config

    assert config["csl"] == {
        "idpr": {"gt": [{"prefix": "0044"}], "delpfx": [{"prefix": "00", "fnai": "intl"}],
                 "skbcsm": [{"service_key": "256", "bcsm": "2", "npp_service": "idprcdpn2",
                             "scpgta": "123", "ppt": "3"}]},
        "idps": {"skts": [{"service_key": "10", "teleservice": "17"}]}, "iar": {"trig": ["31"]}}
    assert config["ppsopts"] == {
        "servers": [{"ppt": "3", "point_code": "6001", "ri": "ssn", "ssn": "146"}]}
    assert config["npp"] == {
        "action_sets": {"a": {"ca": ["cc3", "dnx"], "sa": ["cdpnnp"], "fa": ["dlma", "dn", "rn"],
                              "ofnai": "natl"}},
        "services": {"idprcdpn2": {"status": "off", "dlma": "d0", "rules": [
            {"fnai": "intl", "fpfx": "220", "fdl": "10", "asn": "a"}]}}}


def test_options_that_build_up_over_several_commands(tmp_path):
    config = migrate(tmp_path, """\
chg-gsmopts:multcc=1:on=encodecug,mnpcrp:srfaddr=123
chg-gsmopts:multcc=2:off=mnpcrp:srfaddr=none
chg-gsmopts:multcc=3
chg-gsmopts:multcc=1:nmultcc=none
chg-gsmopts:multcc=2:nmultcc=4
chg-gsmopts:ccnc=22070:mccmnc=60701:maplyrrtgon=regss,intross
chg-gsmopts:maplyrrtgoff=regss
chg-ttropts:map=nai2ton:nai=3:ton=1
chg-ttropts:map=nai2ton:nai=4:ton=2
chg-inpopts:dra=rn:cdpnpfx=00:dltpfx=yes
chg-atinpopts:atisnai=intl
chg-ctrl-feat:partnum=893017401:status=on
ent-gserv-data:tt=5
""", BEFORE).config

    assert config["gsmopts"] == {
        "encodecug": "on", "mnpcrp": "off", "multcc": ["3", "4"], "maplyrrtg_regss": "off",
        "maplyrrtg_intss": "on", "mgt2imsi": [{"ccnc": "22070", "mccmnc": "60701"}],
        "gserv": {"tt": ["5"]}, "sriprepaid": "on"}
    assert config["ttropts"] == {"nai2ton": [{"nai": "3", "ton": "1"}, {"nai": "4", "ton": "2"}]}
    assert config["inpopts"] == {"inpdra": "rn", "cdpnpfx": [{"prefix": "00", "dltpfx": "yes"}]}
    assert config["atinpqopts"] == {"snai": "intl"} and config["stpopts"]["mtp_routed_sccp"] == "on"


def test_every_option_with_a_default_is_carried_over_under_its_name(tmp_path):
    reference = sigport("reference", "options").stdout
    tables = {name: dict(re.findall(r"^\| `(\w+)` \|[^|]*\| `([^`]+)` \|", rows, re.MULTILINE))
              for name, rows in re.findall(r"(?ms)^## `(\w+opts)`\n(.*?)(?=^## )", reference)}
    tables = {name: options for name, options in tables.items() if options}
    result = migrate(tmp_path, "".join(f"chg-{name}:{key}={value}\n"
                                       for name, options in tables.items()
                                       for key, value in options.items()),
                     BEFORE + "chg-gsmopts:defmcc=607\n")
    config = result.config

    assert len(tables) >= 11
    assert [name for name in tables if not tables[name].items() <= config[name].items()] == []


@pytest.mark.parametrize("line, lost", [
    ("chg-gsmopts:eirrsptype=type2", "eirrsptype"), ("chg-ttropts:nptype=new", "nptype"),
    ("chg-vflexopts:dra=rn", ""),
    ("ent-npp-as:asn=a:sa=nosuch", ""), ("ent-csl:feature=vflex:list=vmpfx:ds=1", ""),
    ("ent-csl:feature=prepaid:list=skbcsm:ds=xyz", ""), ("ent-ss-appl:appl=lnp:ssn=9", "")])
def test_what_sigport_lacks_is_reported(tmp_path, line, lost):
    result = migrate(tmp_path, line + "\n", BEFORE, status=1)

    assert result.lost == [(1, lost)] and result.report["valid"]
