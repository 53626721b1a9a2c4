"""The tables that FTRA exports as CSV."""

import json
import re

import pytest

from eagle import NETWORK, TITLES, Migration, migrate, numbers
from product import sigport

pytestmark = pytest.mark.offline

EXPORT = """\
CLLI,SWREL,DBLEVEL,DBDATE,DBTIME,RPTDATE,RPTIME,TZ,RPTDATA,NUMENTRIES,MAXENTRIES,PCNTFULL
stp1,EAGLE 46.9.0,482,2024-03-05,10:15:00,2024-03-05,10:16:00,UTC,TABLE,3,36000,1%
DOMAIN,PC,MPC,SSN,MAPSET,RC,MULT,SRM,MRC,GRPNAME,SSO,WT,%WT,THR,MAPSET REFCNT
ITU-N  ,06001   ,        ,6,DFLT ,10,DOM,---,---,--------,OFF,--,--,--,1
ITU-N  ,        ,06002   ,7,DFLT ,20,DOM,---,---,--------,OFF,--,--,--,1
ITU-N  ,06001   ,06003   ,8,DFLT ,30,DOM,---,---,--------,OFF,--,--,--,1
"""
MAP = EXPORT.split("\n", 2)[2]
SYSTEM = EXPORT.removesuffix(MAP).replace(",3,", ",{},")
MAP_SCRIPT = """\
ent-map:pcn=6001:ssn=6:rc=10:mpcn=6002:mssn=7:materc=20
chg-map:pcn=6001:ssn=6:mpcn=6003:mssn=8:materc=30
"""
BEFORE = NETWORK + TITLES + "ent-gta:gttsn=e164:gta=220:xlat=dpcssn:ri=ssn:pcn=6001:ssn=6\n"
SCREENED = BEFORE + "ent-scrset:scrn=edge:nsfi=opc:nsr=peer\nchg-ls:lsn=msc:scrn=edge:gwsa=on\n"


def export(folder, text, name="map_20240305_1016.csv", before=BEFORE, status=0):
    (folder / "before.txt").write_text(before)
    (folder / name).write_bytes(text.encode())
    said = sigport("migrate", "eagle", folder / "before.txt", folder / name, "-o", folder / "node",
                   "--json", "--force", status=status).stdout
    return Migration(folder / "node", json.loads(said))


def losses(result):
    return {line: entry["reason"] for entry in result.report["entries"] if entry["changes_routing"]
            for line in numbers(entry["places"])}


def each_line(change):
    return "".join(change(line) + "\n" for line in EXPORT.splitlines())


FORMS = {
    "plain": EXPORT,
    "quoted": each_line(lambda line: '"' + line.replace(",", '","') + '"\r'),
    "padded by a spreadsheet": each_line(lambda line: line + "," * (17 - line.count(","))),
    "moved": SYSTEM.format(3) + "".join(",".join(reversed(line.split(","))) + "\n"
                                        for line in MAP.splitlines()),
    "semicolons": EXPORT.replace(",", ";"),
    "empty rows": EXPORT.replace("\n", "\n\n,,,\n"),
    "header again": EXPORT + MAP.splitlines()[0],
    "counted by sets": SYSTEM.format(1) + MAP}


@pytest.mark.parametrize("form", FORMS)
def test_an_export_gives_the_node_that_its_script_gives(tmp_path, form):
    wanted = migrate(tmp_path, MAP_SCRIPT, BEFORE).config

    assert export(tmp_path, FORMS[form]).config == wanted != migrate(tmp_path, "", BEFORE).config


@pytest.mark.parametrize("name, table, script, before", [
    ("renamed.csv", MAP, MAP_SCRIPT, BEFORE),
    ("gta_20240305_1016.csv", "GTTSN,START GTA,END GTA,XLAT,RI,DOMAIN,PC\n"
     "e164,0230,0239,DPC,GT,ITU-N,06002\n",
     "ent-gta:gttsn=e164:gta=0230:egta=0239:xlat=dpc:ri=gt:pcn=6002\n", BEFORE),
    ("scr-opc_20240305_1016.csv", "SR,REF,DOMAIN,PC,NSFI,NSR/ACT\npeer,YES,ITU-N,04000,STOP,---\n"
     "peer,YES,ANSI,001-002-*,STOP,---\npeer,YES,ITU-I,2-100-3,STOP,---\n",
     "ent-scr-opc:sr=peer:npc=4000:nsfi=stop\nent-scr-opc:sr=peer:ni=1:nc=2:ncm=*:nsfi=stop\n"
     "ent-scr-opc:sr=peer:zone=2:area=100:id=3:nsfi=stop\n",
     SCREENED + "chg-sid:pca=1-1-9:pci=1-1-1\n"),
    ("stpopts_20240305_1016.csv", "DEFCC,DEFNDC\n220,---\n", "chg-stpopts:defcc=220\n", BEFORE)])
def test_other_tables_are_known_by_their_file_or_columns(tmp_path, name, table, script, before):
    wanted = migrate(tmp_path, script, before).config
    text = SYSTEM.format(table.count("\n") - 1) + table

    assert export(tmp_path, text, name, before).config == wanted


@pytest.mark.parametrize("text, line, reason", [
    (SYSTEM.format(4) + MAP, 2, "NUMENTRIES counts 4 entries, but there are 3"),
    (SYSTEM.format(2) + MAP, 2, "NUMENTRIES counts 2 entries, but there are 3"),
    (SYSTEM.format("many") + MAP, 2, "not a number"),
    (SYSTEM.format(3), 2, "ends before its table"),
    (EXPORT[:-30], 6, "does not have the 15 columns"),
    (EXPORT[:-1] + ",7\n", 6, "does not have the 15 columns"),
    (EXPORT + '"ITU-N","060', 7, "open quote"),
    (EXPORT.replace("ITU-N  ,06001   ,06003", "MARS,06001,06003"), 6, "DOMAIN"),
    (EXPORT.replace("06001   ,06003", "06002,06003"), 6, "a mate that does not follow"),
    (EXPORT.replace("MULT", "COLOUR"), 5, "the column COLOUR of rtrv-map is not known")])
def test_a_damaged_export_is_reported_at_its_line(tmp_path, text, line, reason):
    assert re.search(reason, losses(export(tmp_path, text, status=1))[line])


@pytest.mark.parametrize("table", ["VLRIDX,FILTER\n1,block\n",
                                   "SR,DOMAIN,PC,NSFI,NSR/ACT\npeer,ITU-N,04000,STOP,---\n"])
def test_a_table_that_is_unknown_or_could_be_several_is_not_guessed(tmp_path, table):
    assert list(losses(export(tmp_path, SYSTEM.format(1) + table, "a.csv", status=1))) == [4]


def test_a_table_of_cards_is_not_needed(tmp_path):
    result = export(tmp_path, SYSTEM.format(1) + "LOC,TYPE\n1101,ENET\n", "card_20240305_1016.csv")

    assert [entry["fate"] for entry in result.report["entries"]
            if entry["command"] == "rtrv-card"] == ["not_needed"]
