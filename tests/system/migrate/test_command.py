"""sigport migrate as a whole: its input, its report, its files and its exit status."""

import gzip
import re
import shutil

import pytest

from eagle import NETWORK, TITLES, Migration, message, migrate
from product import shared, sigport
from ss7 import Msu, address, initial_dp, isup_number, parts_of, sccp

pytestmark = pytest.mark.offline

GTA = "ent-gta:gttsn=e164:gta={}:xlat=dpc:ri=gt:pcn={}"
SCRIPT = TITLES + GTA.format(220, 6001) + "\n"
BANNER = "    stp1 24-03-05 10:15:00 UTC  EAGLE 46.9.0\n"


def test_the_contract(tmp_path):
    said = sigport("migrate", "eagle", shared("contract/eagle.txt"), "-o", tmp_path / "new").stdout
    assert (tmp_path / "new/migration-report.txt").read_text() == said
    shutil.copy(shared("contract/numbers.csv"), tmp_path / "new")
    with open(tmp_path / "new/node.yaml", "a") as file:
        file.write("database: {load: [numbers.csv]}\n")
    sigport("check", "-c", tmp_path / "new/node.yaml")
    query = Msu(4000, 304, sccp(address("2207750004"), address("2207750007"),
                                initial_dp(isup_number("7010001"), key=110)))
    (sent,) = Migration(tmp_path / "new", {}).send(query)

    assert sent.dpc == 5000
    assert parts_of(sent).data == initial_dp(isup_number("D1017010001"), key=110)
    assert re.search(r"ent-card: sigport has no cards.*eagle.txt:6\)", said)
    assert "Lines: 47 read" in said and "AAAAAAAA" not in said


def answered(command, answer="ENT-GTA: MASP A - COMPLTD", typed=True):
    return (f"> {command}\n\nCommand Accepted - Processing\n" * typed
            + f"\n{BANNER}    {command}\n    Command entered at terminal #4.\n;\n\n"
            + f"{BANNER}    GTT table is (3 of 1000000) 1% full.\n    {answer}\n;\n")


FORMS = {
    "crlf": SCRIPT.replace("\n", "\r\n").encode(),
    "cr": SCRIPT.replace("\n", "\r").encode(),
    "telnet": SCRIPT.replace("\n", "\r\0\r\n").encode(),
    "mark": b"\xef\xbb\xbf" + SCRIPT.encode() + b"\x1a",
    "utf-16": SCRIPT.replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(SCRIPT.encode()),
    "capitals": SCRIPT.upper().rstrip().encode(),
    "colours": SCRIPT.replace("ent-", "\x1b]0;stp1\a\x1b[1;32m> \x1b[0m\x1b(Bent-").encode(),
    "backspaces": SCRIPT.replace("6001", "6092\b \b\b \b01").encode(),
    "pager": SCRIPT.replace("\nent-gta", "\n--More--(40%)\r        \rent-gta").encode(),
    "erased pager": SCRIPT.replace("ent-gta", "--More--" + "\b \b" * 8 + "ent-gta").encode(),
    "spaces": SCRIPT.replace(":", "\u00a0: ").replace("=", " = ").replace("\n", ";\n").encode(),
    "broken lines": SCRIPT.replace(":xlat", ":\n  xlat").replace(":pcn", "\n:pcn").encode(),
    "headings": ("Titles\n======\n# was: ent-gta:gta=1\n".encode() + "Zürich\n".encode("cp1252")
                 + SCRIPT.encode()),
    "log": "".join(map(answered, SCRIPT.splitlines())).encode(),
    "echoes alone": "".join(answered(each, typed=False) for each in SCRIPT.splitlines()).encode()}


@pytest.mark.parametrize("form", FORMS)
def test_a_script_is_read_however_it_was_saved(tmp_path, form):
    result = migrate(tmp_path, FORMS[form])

    assert result.config["gtt"][0]["translations"] == [{"prefix": "220", "point_code": "6001"}]
    assert len(result.lines(fate="carried_over")) == (5 if form == "broken lines" else 3)


@pytest.mark.parametrize("rejection", [
    answered(GTA.format(220, 6002), "E2401 Cmd Rej: GTA range overlaps a current range"),
    answered(GTA.format(220, 6002), "ENT-GTA: MASP A - Command Aborted", typed=False),
    f"> {GTA.format(220, 6002)}\nE2016 Cmd Rej: pcn is out of range\n"])
def test_a_rejected_command_is_not_applied(tmp_path, rejection):
    result = migrate(tmp_path, TITLES + rejection + answered(GTA.format(220, 6001)))

    assert result.destinations(message()) == [[6001]]
    assert len(result.lines(reason="the EAGLE rejected this command")) == 1


@pytest.mark.parametrize("line", [
    "ent-gta:gttsn=e164:gta", 'ent-csl:feature="IDP:list=gt', "ent-gta:gttsn=e164:gta=1:gta=2",
    "ent-gta:gttsn=e164:gta=12:egta=1", "ent-gta:gttsn=e164:gta=1x", "ent-gta:gta=1:pcn=6001",
    GTA.format(220, 6002), GTA.format(221, "p-6002"), GTA.format(221, "6002-bb"),
    "chg-gta:gttsn=e164:gta=221:pcn=6002", "dlt-gta:gttsn=e164:gta=221",
    "ent-gta:gttsn=other:gta=1:pcn=6001", "ent-vflx-cd:vmdig=1", "ent-srvsel:gtin=2:tt=1:serv=eir",
    "gttsn=e164:gta=221", "2210000   2219999   DPC   GT   6001", "ent-rte:dpcn=1:lsn=no:rc=1",
    GTA.format("1" * 5000, 1), "ent-ls" + "".join(f":k{n}=1" for n in range(65))],
    ids=lambda line: line[:40])
def test_a_line_that_cannot_be_carried_over_is_named_and_fails_the_run(tmp_path, line):
    result = migrate(tmp_path, SCRIPT + line + "\n", status=1)

    assert result.lost == [(4, "")] and result.report["valid"]
    assert result.config["gtt"][0]["translations"] == [{"prefix": "220", "point_code": "6001"}]


def test_a_rejected_typing_error_leaves_the_command_above_it_alone(tmp_path):
    result = migrate(tmp_path, SCRIPT + "> sl\nE2000 Cmd Rej: Unrecognized command\n")

    assert result.destinations(message()) == [[6001]]


def test_output_that_is_pasted_below_a_script_is_not_taken_for_an_answer(tmp_path):
    result = migrate(tmp_path, f"{SCRIPT}{BANNER}    WHAT  EVER\n    1     2\n;\n", status=1)

    assert (6, "") in result.lost


def test_single_parameters_are_accounted_for(tmp_path):
    script = "chg-ls:lsn=msc:slktps=500:mtprse=yes:gsmscrn=off\nent-user:uid=a\nrept-stat-sys\n"
    mild = migrate(tmp_path, script)
    grave = migrate(tmp_path, script + "chg-ls:lsn=msc:gsmscrn=on:rcontext=7\n", status=1)

    assert mild.lines(parameter="slktps", fate="not_needed") == [1]
    assert mild.lines(parameter="gsmscrn", fate="not_needed") == [1]
    assert mild.lines(fate="not_supported") == [1, 2] and mild.lost == []
    assert grave.lost == [(4, "gsmscrn")] and grave.config["linksets"][0]["routing_context"] == "7"


@pytest.mark.parametrize("others", [0, 30])
def test_an_error_of_the_result_names_the_line_of_the_input(tmp_path, others):
    script = (SCRIPT + "chg-gta:gttsn=e164:gta=220:pcn=99999\nchg-stpopts:defndc=7\n"
              "chg-stpopts:defcc=12345\n"
              + "".join(GTA.format(n, 6001) + "\n" for n in range(others)))
    report = migrate(tmp_path, script, status=1).report
    errors = {each["line"]: each for each in report["problems"] if each["severity"] == "error"}

    assert not report["valid"] and sorted(errors) == [3 if others else 4, 6]
    assert errors[6]["file"].endswith("script.txt") and "defcc" in errors[6]["message"]


def test_a_large_table_goes_into_a_file(tmp_path):
    result = migrate(tmp_path, TITLES + "".join(
        GTA.format(f"220{n:04}" + (f":egta=220{n + 4:04}" if n % 20 else ""), 6001 + n % 3) + "\n"
        for n in range(0, 10000, 10)))

    assert result.config["gtt"][0]["translations"] == [{"file": "gtt-e164.csv"}]
    assert (result.folder / "gtt-e164.csv").read_text().splitlines()[:3] == [
        "prefix,from,to,point_code", "2200000,,,6001", ",2200010,2200014,6002"]
    assert result.destinations(*map(message, ["22000001", "2200014", "2200015", "2209990"])) == [
        [6001], [6002], [], [6001]]


def test_files_that_exist_are_replaced_only_on_request(tmp_path):
    (tmp_path / "eagle.txt").write_text(NETWORK + "ent-homern:rn=d0\n")
    (tmp_path / "home.csv").write_text("mine")
    arguments = ["migrate", "eagle", tmp_path / "eagle.txt", "-o", tmp_path]

    assert "home.csv exists" in sigport(*arguments, status=1).stderr
    assert (tmp_path / "home.csv").read_text() == "mine" and not (tmp_path / "node.yaml").exists()
    sigport(*arguments, "--force")
    assert (tmp_path / "home.csv").read_text() == "type,id\nhome_rn,d0\n"


@pytest.mark.parametrize("kind, content, status, said", [
    ("eagle", None, 2, "No such file"), ("eagle", b"Dear Sir\n", 2, "hold no command"),
    ("eagle", gzip.compress(NETWORK.encode())[:-20], 2, "cannot be read"),
    ("other", NETWORK.encode(), 2, 'must be "eagle"'),
    ("eagle", NETWORK.encode(), 1, "cannot be made")],
    ids=["missing", "prose", "cut archive", "kind", "folder"])
def test_nothing_is_written_when_the_run_cannot_be_made(tmp_path, kind, content, status, said):
    if content:
        (tmp_path / "in").write_bytes(content)
    result = sigport("migrate", kind, tmp_path / "in", "-o", tmp_path / "a/b", status=status)

    assert said in result.stderr
    assert not (tmp_path / "a").exists()


def test_the_examples_of_the_manuals_are_all_accounted_for(tmp_path):
    text = "".join(path.read_text() for path in sorted(shared("manuals").glob("*.txt")))
    examples = list(dict.fromkeys(re.findall(
        r'\b(?:ent|chg|dlt|act|alw|inh|enable)-[a-z0-9-]+'
        r'(?::\w+=(?:"[^"\n]*"|[\w*.,-]+))+(?=[`\s])', text)))
    result = migrate(tmp_path, "\n".join(examples) + "\n",
                     before="chg-sid:pca=1-1-1:pci=1-1-7:pcn=304\n", status=1)
    carried = {examples[line - 1].split(":")[0] for line in result.lines(fate="carried_over")}
    config = result.config

    assert len(examples) > 60 and result.lines(command=None) == []
    assert carried >= {"ent-dstn", "ent-ls", "ent-rte", "ent-map", "ent-srvsel", "chg-is41opts",
                       "chg-is41smsopts", "chg-sccp-serv", "ent-homern", "ent-ss-appl"}
    assert config["is41opts"].items() >= {"dfltrn": "48607", "locreqrspnd": "on"}.items()
    assert config["stpopts"]["defcc"] == "49" and config["sccpopts"]["service_portability"] == "on"
