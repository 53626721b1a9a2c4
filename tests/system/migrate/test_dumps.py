"""Terminal output as the manuals have it, in other shapes, and cut short."""

import re

import pytest

from eagle import NETWORK, TITLES, message, migrate
from product import shared

pytestmark = pytest.mark.offline

BANNER = "    stp1 24-03-05 10:15:00 UTC  EAGLE 46.9.0\n"
HEADING = "START GTA  END GTA  XLAT  RI  PCN\n"
ROWS = "220        221      DPC   GT  06001\n" "230        230      DPC   GT  06002\n"
SELECTORS = "GTIN  TT  NP    NAI   SSN  SERV\n4     0   e164  intl  6    gport\n"


def asked(table, command="rtrv-gta:gttsn=e164", end=";\n"):
    return f"> {command}\n{BANNER}{table}{end}"


def translate(folder, log, status=0):
    result = migrate(folder, log, NETWORK + TITLES, status)
    return result, result.destinations(message("2211"), message("2301"))


def reasons(result):
    return [entry["reason"] for entry in result.report["entries"] if entry["changes_routing"]]


def sample(manual, first, last):
    """Some lines of a manual, without the marks of its markup."""
    (path,) = shared("manuals").glob(f"{manual}_*.txt")
    return "".join(path.read_text().splitlines(True)[first - 1:last]).replace("```", "")


ALL_DOMAINS = NETWORK + "chg-sid:pca=1-1-9:pci=1-1-1\nchg-stpopts:defcc=220\n"
ATINP = "ent-srvsel:gtin=4:tt=4:np=e164:nai=natl:ssn=4:serv={0}\n" + "".join(
    f"ent-srvsel:gtii=4:tt={tt}:np=e164:nai=intl:ssn={ssn}:serv={{0}}\n"
    for tt, ssn in ((1, 3), (2, "*")))
FIVE = ATINP + ("ent-srvsel:gtin=4:tt=35:np=e214:nai=natl:ssn=100:serv={0}\n"
                "ent-srvsel:gtin=2:tt=57:ssn=75:serv={0}\n")


@pytest.mark.parametrize("place, script", [
    (("000", 2700, 2716), ATINP.format("idpr")),
    (("000", 2732, 2745), FIVE.format("idpr")),
    (("000", 3730, 3743), FIVE.format("idps")),
    (("000", 4058, 4071), FIVE.format("ttr")),
    (("003", 1292, 1305), FIVE.format("atinp")),
    (("003", 1175, 1180), "ent-ss-appl:appl=atinpq:ssn=100:stat=online\n"),
    (("003", 1101, 1121), "chg-sid:clli=tekelecstp:cpctype=atinp:cpca=4-4-4\n"
                          "chg-sid:cpctype=atinp:cpci=5-12-0\nchg-sid:cpctype=atinp:cpcn=12345\n")])
def test_the_samples_of_the_manuals_give_what_their_commands_give(tmp_path, place, script):
    def entries(text):
        config = migrate(tmp_path, text, ALL_DOMAINS, status=None).config
        return {key: sorted(map(str, value)) if isinstance(value, list) else value
                for key, value in config.items()}

    assert entries(sample(*place)) == entries(script) != entries("")


def test_the_sample_of_an_option_table(tmp_path):
    options = migrate(tmp_path, sample("001", 1509, 1525), status=None).config["is41smsopts"]

    assert {"mtsmsdnfmt": "rndn", "mtsmstype": "rn", "mtsmsssn": "6"}.items() <= options.items()


@pytest.mark.parametrize("place, command, rows", [
    (("001", 1981, 1983), "ent-dstn", 1), (("001", 2580, 2586), "ent-ip-host", 5),
    (("001", 2787, 2794), "ent-home-smsc", 3), (("000", 2981, 2987), "chg-ctrl-feat", 3),
    (("001", 1682, 1708), "chg-sccp-serv", 12), (("000", 2771, 2776), "ent-srvsel", 4)])
def test_each_row_of_a_sample_becomes_a_command(tmp_path, place, command, rows):
    result = migrate(tmp_path, sample(*place) + ";\n", ALL_DOMAINS, status=None)

    assert len(result.lines(command=command, parameter=None)) == rows
    assert not {line for line, _ in result.lost} - set(result.lines(command=command))


def test_a_sample_that_lacks_rows_is_noticed(tmp_path):
    result = migrate(tmp_path, sample("000", 2944, 2950), status=1)

    assert "the footer counts 6 entries, but there are 1" in reasons(result)


@pytest.mark.parametrize("table", [
    "PCN    RI  XLAT  END GTA  START GTA\n06001  GT  DPC   221      220\n"
    "06002  GT  DPC   230      230\n",
    "gta egta xlat ri pcn\n220 221 dpc gt 6001\n230 230 dpc gt 6002\n",
    HEADING + ROWS.replace("230      ", "         ", 2).replace("\n     ", "\n230  "),
    HEADING + ROWS.replace("\n", "\n" + BANNER + HEADING + "   SSN=--- CCGT = no\n"),
    re.sub("  +", "\t", HEADING + ROWS),
    HEADING.replace("\n", "     COLOUR\n") + ROWS.replace("\n", "   ---\n"),
    "GTTSN  NETDOM\ne164   itu\nGTT table is (90 of 269999) 1% full.\n;\n" + BANNER + HEADING + ROWS
], ids=["moved", "by parameter", "blank cell", "new page", "tabs", "empty extra", "two parts"])
def test_columns_are_found_by_name(tmp_path, table):
    assert translate(tmp_path, asked(table))[1] == [[6001], [6002]]


@pytest.mark.parametrize("table, line", [
    (HEADING.replace("\n", "     COLOUR\n") + ROWS.replace("\n", "   red\n", 1), 4),
    (HEADING + ROWS + "    COLOUR=red\n", 6)])
def test_an_unknown_column_is_reported_and_its_row_is_kept(tmp_path, table, line):
    result, went = translate(tmp_path, asked(table), status=1)

    assert went == [[6001], [6002]]
    assert result.lost == [(line, "")]
    assert reasons(result) == ["the column COLOUR of rtrv-gta is not known"]


@pytest.mark.parametrize("row", ["225 225 DPC GT 06003 7", "2 2 DPC", "x" * 1025, "1 " * 65])
def test_a_row_that_does_not_fit_takes_its_details_with_it(tmp_path, row):
    table = HEADING + ROWS.replace("\n", f"\n{row}\n    PCN=06003\n", 1)
    result, went = translate(tmp_path, asked(table), status=1)

    assert went == [[6001], [6002]]
    assert result.lost == [(5, ""), (6, "")]


@pytest.mark.parametrize("heading, code, key", [
    ("PC", "001-002-003", "pca"), ("ITU PC", "2-100-3", "pci"), ("ITU PC", "00077", "pcn"),
    ("ITU PC", "001-002-003", "pcn24")])
def test_a_code_under_a_bare_heading_has_the_domain_of_its_shape(tmp_path, heading, code, key):
    def report(text):
        result = migrate(tmp_path, text, ALL_DOMAINS + "chg-sid:pcn24=9-9-9\n" + TITLES, None)
        return result.config["gtt"]

    assert report(asked(f"START GTA  XLAT  RI  {heading}\n220  DPC  GT  {code}\n")) == report(
        f"ent-gta:gttsn=e164:gta=220:xlat=dpc:ri=gt:{key}={code}\n")


@pytest.mark.parametrize("log, reason", [
    (asked("NAME  MODE\nring  discard\n", "rtrv-loopset"), "layout of rtrv-loopset is not known"),
    (BANNER + "NAME  MODE\nring  discard\n;\n", "no rtrv- command before it"),
    (BANNER + "SR    NPC    NSFI  NSR/ACT\npeer  04000  STOP  ---\n;\n", "several tables"),
    (asked("PCN    Mate PCN  SSN  RC\n       06001     6    10\n", "rtrv-map"), "a mate that"),
    (asked("PCN    RC\n06001  10\n06002  20\n", "rtrv-mrn"), "where each set begins")])
def test_what_is_not_known_is_not_guessed(tmp_path, log, reason):
    result = migrate(tmp_path, log, status=1)

    assert any(reason in each for each in reasons(result))
    assert result.lines(fate="carried_over") == []


def test_an_unknown_table_does_not_join_the_one_above_it(tmp_path):
    result = migrate(tmp_path, BANNER + SELECTORS + ";\n" + BANNER + "4 1 e164 intl 6 gport\n;\n",
                     status=1)

    assert result.lost == [(6, "")]


@pytest.mark.parametrize("log", [
    asked("CARD  TYPE  APPL\n1101  ENET  IPSG\n", "rtrv-card"),
    "rtrv-gta:gttsn=e164\n\nRoutes\n------\n",
    asked("E2390 Cmd Rej: GTT set does not exist\n"),
    asked("GTIN  TT  SERV\nNo SRV Selector found in range\n", "rtrv-srvsel") + "Next step\n"])
def test_what_holds_no_routing_data_does_no_harm(tmp_path, log):
    assert migrate(tmp_path, log).lines(fate="carried_over") == []


ALARM = BANNER + "*C  0014.0236 *C SLK 1201,A msc  REPT-LKF: not aligned\n;\n"
TWENTY = "".join(f"{number}  {number}  DPC  GT  06003\n" for number in range(300, 318))


@pytest.mark.parametrize("log, reason", [
    (asked(HEADING + ROWS, end=""), "does not end with a ;"),
    (asked(HEADING + ROWS, end=ALARM), "does not end with a ;"),
    (asked(HEADING + ROWS, end="ent-dstn:dpcn=7\n"), "does not end with a ;"),
    (asked(HEADING + ROWS + "Command aborted on terminal 4.\n"), "aborted"),
    (asked(HEADING + ROWS) + BANNER + "Command aborted on terminal 4.\n;\n", "aborted"),
    (asked(HEADING + ROWS + "Command cancelled\n"), "aborted"),
    (asked(HEADING + ROWS + "There are more entries to show\n"), "more entries"),
    (asked(HEADING + ROWS + "Command Retrieved 3 Entries\n"), "counts 3 entries, but there are 2"),
    (asked(HEADING + ROWS, "rtrv-gta:gttsn=e164:num=2"), "limit of 2 entries"),
    (asked(HEADING + ROWS + TWENTY), "limit of 20 entries"),
    (asked(HEADING + ROWS) + asked("GTTSN  NETDOM\ne164   itu\n"), "before the translations"),
    (asked(HEADING + ROWS) + asked("", end=ALARM), "before its table"),
    (asked(HEADING + ROWS) + asked(SELECTORS + "SRV SELECTOR table is (2 of 20992) 1 % full\n",
                                   "rtrv-srvsel"), "counts 2 entries, but there are 1")])
def test_a_dump_that_was_cut_short_is_noticed_and_its_rows_are_kept(tmp_path, log, reason):
    result = migrate(tmp_path, log, NETWORK + TITLES, status=1)

    assert any(re.search(reason, each) for each in reasons(result))
    assert result.config["gtt"][0]["translations"][1] == {"prefix": "230", "point_code": "6002"}


@pytest.mark.parametrize("log", [
    asked("GTT table is (2 of 269999) 1% full.\n" + HEADING + ROWS, "rtrv-gta:gttsn=e164:num=2"),
    asked(HEADING + ROWS + TWENTY, "rtrv-gta:gttsn=e164:num=21"),
    asked(SELECTORS + "SRV SELECTOR table is (2 of 20992) 1 % full\n", "rtrv-srvsel:tt=0")])
def test_a_whole_dump_is_not_taken_for_a_short_one(tmp_path, log):
    assert migrate(tmp_path, log, NETWORK + TITLES + "chg-stpopts:defcc=220\n").lost == []


def test_a_long_table_goes_whole_into_its_file(tmp_path):
    titles = [str(2200000000 + 2 * number) for number in range(5000)]
    rows = "".join(f"{title} {title} DPC GT 06001\n    SSN=--- CCGT=no\n" for title in titles)
    result = migrate(tmp_path, asked(HEADING + rows, "rtrv-gta:gttsn=e164:num=9999"),
                     NETWORK + TITLES)
    (file,) = result.config["gtt"][0]["translations"]

    assert re.findall(r"\d{10}", (result.folder / file["file"]).read_text()) == titles
