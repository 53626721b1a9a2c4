"""G-Port's rules beside its table: what is counted, home RNs, prepaid SCPs and short messages."""

import pytest

from cases import DN, HLR_ID, ITU, NO_ENTITY, NUMBER, OWN_IS41, RN, SP, UNKNOWN, measured, uims
from gsm_cases import ANY_TITLE, OTHER, SRF_IMSI, numbered, reasons, sri_result, sri_sm_result
from ss7 import bcd_number, ber
from tcap import begin, end, error, imsi, invoke, map_context, msisdn, result, sri, sri_sm

pytestmark = pytest.mark.offline
TITLE, MSRN, ELSEWHERE = ITU.address(NUMBER), "999D101" + DN, ITU.address("9997999999")
REPORT = begin(invoke(47, ber(0x30, ber(4, msisdn(NUMBER)))), map_context(20, 3))
SRI, SRI_SM = sri(msisdn(NUMBER)), sri_sm(msisdn(NUMBER))


def play(folder, queries, record=RN, others=None, entities=None, **sections):
    sections = {"gtt": ANY_TITLE, "selectors": [{"gti": 4, "service": "gport"}]} | sections
    return ITU.play(folder, ITU.config("gport", **sections),
                    [ITU.query(*query) for query in queries], record, entities, others)


def test_each_outcome_has_its_counter(tmp_path):
    ported, own, prepaid, unknown = records = numbered(RN, SP, {"pt": 3}, UNKNOWN)
    counts = {ported: 1, own: 2, prepaid: 3, unknown: 4}
    queries = [(ITU.address(number), tcap) for number, count in counts.items()
               for tcap in (sri(msisdn(number)), sri_sm(msisdn(number)), OTHER) * count]
    outcome = play(tmp_path, queries, others=records, gsmopts={"sridnnotfound": "srinack"})

    assert measured(outcome) == {
        "GPSRRCV": 10, "GPSRACK": 1, "GPSRRLY": 2, "GPSRGTT": 3, "GPSRERR": 4, "GPSRSMREP": 1,
        "vstpGportNonCallRelay": 5, "vstpGportNonCallGtt": 14}
    assert reasons(outcome) == {"sri_answered": 1, "sri_unknown": 4, "mt_sms_answered": 1,
                                "relayed_to_entity": 7, "no_entity": 9, "dn_not_found": 8}


@pytest.mark.parametrize("sridn, srismdn", [("tcap", "sccp"), ("sccp", "tcap")])
def test_which_number_is_looked_up(tmp_path, sridn, srismdn):
    sent = play(tmp_path, [(ELSEWHERE, tcap) for tcap in (SRI, SRI_SM, REPORT)],
                gsmopts={"sridn": sridn, "srismdn": srismdn, "sridnnotfound": "gtt"}).sent

    assert sent == [
        ITU.answered(ELSEWHERE, sri_result(MSRN)) if sridn == "tcap"
        else ITU.translated(ELSEWHERE, SRI),
        ITU.answered(ELSEWHERE, sri_sm_result("D101" + NUMBER, MSRN)) if srismdn == "tcap"
        else ITU.translated(ELSEWHERE, SRI_SM), ITU.translated(ELSEWHERE, REPORT)]


def test_only_an_sri_is_refused_for_its_msisdn(tmp_path):
    empty = sri_sm(b"\x91")
    outcome = play(tmp_path, [(TITLE, empty), (TITLE, sri(b"")), (TITLE, SRI[:-1])],
                   gsmopts={"srismdn": "tcap"})

    assert outcome.sent == [ITU.sent_to(301, TITLE, empty),
                            ITU.answered(TITLE, end(error(36), map_context(5, 3))),
                            ITU.sent_to(301, TITLE, SRI[:-1])]
    assert sorted(uims(outcome)) == [1169, 1294, 1294]
    assert reasons(outcome)["msisdn_invalid"] == 2
    assert measured(outcome) == {"GPSRRCV": 1, "GPSRERR": 1, "vstpGportNonCallRelay": 2}


@pytest.mark.parametrize("mnpcrp", [True, False])
def test_a_home_rn_in_an_msisdn_is_removed_only_with_mnpcrp(tmp_path, mnpcrp):
    tcaps = [make(number) for make in (sri, sri_sm) for number in (
        msisdn("999d000" + DN), msisdn("d000" + NUMBER), msisdn("44d0007000002"),
        bcd_number("d000" + DN), bcd_number("d000" + DN[1:], 4))]
    outcome = play(tmp_path, [(ELSEWHERE, tcap) for tcap in tcaps], SP, {"447000002": SP},
                   stpopts={"defndc": "7"},
                   gsmopts={"mnpcrp": mnpcrp, "srismdn": "tcap", "multcc": ["44"]})

    assert outcome.sent == [ITU.sent_to(301 if mnpcrp else 300, ELSEWHERE, tcap) for tcap in tcaps]


def test_a_home_rn_in_a_title_stands_where_the_selector_says(tmp_path):
    forms = [("rnidn", "d000" + NUMBER, 301), ("rnndn", "d000" + DN, 301),
             ("rnsdn", "d000" + DN[1:], 301), ("rnldn", "d000" + DN[1:], 301),
             ("ccrndn", "999d000" + DN, 301), ("ccrndn", "d000" + NUMBER, 300),
             ("ccrndn", "44d0007000002", 300), ("intl", "d000" + NUMBER, 300), ("natl", DN, 301),
             ("sub", DN[1:], 301)]
    titles = [ITU.address(digits, tt=tt) for tt, (_, digits, _) in enumerate(forms)]
    outcome = play(tmp_path, [(title, OTHER) for title in titles], SP, {"447000002": SP},
                   stpopts={"defndc": "7"}, gsmopts={"mnpcrp": False},
                   selectors=[{"gti": 4, "tt": tt, "service": "gport", "snai": form[0]}
                              for tt, form in enumerate(forms)])

    assert outcome.sent == [ITU.sent_to(form[2], title, OTHER)
                            for title, form in zip(titles, forms)]


@pytest.mark.parametrize("options, circular", [
    ({}, 3), ({"mnpcrp": False}, 0), ({"crptt": 0}, 4), ({"crptt": 1}, 3)])
def test_circular_routes_are_counted(tmp_path, options, circular):
    records = numbered(RN, {"pt": 3}, {"pt": 5}, SP, UNKNOWN)
    titles = [ITU.address("d000" + number) for number in records] + [TITLE]
    outcome = play(tmp_path, [(title, OTHER) for title in titles], others=records, gsmopts=options,
                   selectors=[{"gti": 4, "service": "gport", "snai": "rnidn"}])

    assert [msu.dpc for msu in outcome.sent] == [300 if circular else 301, 300, 300, 301, 300,
                                                 300 if circular == 4 else 301]
    assert (measured(outcome).get("MNPCRCD", 0), uims(outcome)) == (circular, [1256] * circular)


def test_an_entity_changes_only_what_its_routing_indicator_allows(tmp_path):
    entities = ("type,id,domain,point_code,ri,ssn,tt,np,nai\nsp,1,itun,301,gt,7,8,3,23\n"
                "sp,2,itun,301,ssn,7,8,3,23\n")
    first, second = records = numbered({"sp": "1"}, {"sp": "2"})
    titles = [ITU.address(first), ITU.address(first, gti=2), ITU.address(second)]
    outcome = play(tmp_path, [(title, OTHER) for title in titles], SP, records, entities,
                   selectors=[{"gti": gti, "service": "gport"} for gti in (2, 4)])

    assert outcome.sent == [ITU.sent_to(301, title, OTHER) for title in (
        ITU.address(first, ssn=7, tt=8, np=3, nai=23), ITU.address(first, ssn=7, gti=2, tt=8),
        ITU.address(second, ssn=7, on_ssn=True))]


def test_the_fields_of_an_answer_without_a_context(tmp_path):
    outcome = play(tmp_path, [(TITLE, sri(msisdn(NUMBER), 1))], RN | {"pt": 36},
                   gsmopts={"defmapvr": 3, "msrnnp": 9, "msrnnai": 3})

    assert outcome.sent == [ITU.answered(TITLE, end(result(22, ber(
        0xA3, ber(0x89, imsi(SRF_IMSI)), ber(4, b"\xb9" + msisdn(MSRN)[1:])))))]


def test_only_the_listed_senders_are_prepaid_scps(tmp_path):
    scp = ITU.address("9995550200777", ssn=8)
    senders = [(ITU.address(NUMBER, tt=5), SRI), (TITLE, SRI, scp), (TITLE, SRI),
               (TITLE, SRI, ITU.address(ssn=8, pc=200)), (ITU.address(NUMBER, tt=5), OTHER)]
    options = {"gserv": {"tt": [5], "domain": "itun", "opc": [201], "gta_addr": ["9995550200777"]},
               "dfltrn": "d9", "serverpfx": "12", "sporttype": "none"}
    answer = sri_result("12999D9" + DN, with_imsi=False)
    relayed = [ITU.sent_to(301, *query) for query in senders]

    assert play(tmp_path, senders, SP, gsmopts=options).sent == relayed
    assert play(tmp_path, senders, SP, gsmopts=options | {"sriprepaid": True}).sent == [
        ITU.answered(senders[0][0], answer), ITU.answered(TITLE, answer, scp), *relayed[2:]]


@pytest.mark.parametrize("key", ["gta", "gta_addr"])
def test_the_titles_of_prepaid_scps(tmp_path, key):
    entries = [{"prefix": "441"}, {"from": "4420", "to": "4429"}, {"regex": "^443+$"},
               {"file": "titles.csv"}]
    (tmp_path / "titles.csv").write_text("prefix\n444\n")
    senders = [ITU.address(digits, ssn=8) for digits in ("4415", "4425", "4433", "4440", "4434")]
    outcome = play(tmp_path, [(TITLE, SRI, sender) for sender in senders], SP,
                   gsmopts={"sriprepaid": True, "gserv": {key: entries}})

    assert [msu.dpc for msu in outcome.sent] == [300, 300, 300, 300, 301]
    assert (measured(outcome)["GPSRACK"], measured(outcome)["GPSRRLY"]) == (4, 1)


@pytest.mark.parametrize("domain", ["ansi", "itui", "itui_s", "itun_s", "itun24", "itun16"])
def test_the_same_opc_in_another_domain_is_no_prepaid_scp(tmp_path, domain):
    gserv = {"domain": domain, "opc": [ITU.msc]}

    assert play(tmp_path, [(TITLE, SRI)], SP, gsmopts={"sriprepaid": True, "gserv": gserv}
                ).sent == [ITU.sent_to(301, TITLE, SRI)]


@pytest.mark.parametrize("sporttype, gsm, is41", [("gsm", "E1", "D101"), ("is41", HLR_ID, "E2"),
                                                  ("all", "E1", "E2")])
def test_what_a_prepaid_scp_is_told(tmp_path, sporttype, gsm, is41):
    a, b, c, d, e = records = numbered(SP | {"grn": "e1", "pt": 1}, OWN_IS41 | {"grn": "e2"},
                                       RN | {"pt": 2}, {"pt": 3}, UNKNOWN)
    outcome = play(tmp_path, [(TITLE, sri(msisdn("d000" + number))) for number in records],
                   others=records, sccpopts={"service_portability": True},
                   gsmopts={"sriprepaid": True, "gserv": {"opc": [200]}, "sporttype": sporttype,
                            "sridnnotfound": "srinack", "serverpfx": "none"})

    assert outcome.sent == [ITU.answered(TITLE, answer) for answer in (
        sri_result("999" + gsm + a[3:], None, False), sri_result("999" + is41 + b[3:], 0),
        sri_result("999D101" + c[3:], 2), sri_result(d, None, False), sri_result(e, None, False))]


def test_srismgttrtg_gives_a_new_title_and_counts_as_gtt(tmp_path):
    home, plain, lookalike, bare = records = numbered(
        SP | {"grn": "d000"}, SP, SP | {"grn": "d0001"}, NO_ENTITY | {"grn": "e1"})
    rows = [(ITU.address(DN, nai=3), REPORT, 300, ITU.address(MSRN)),
            (ITU.address(NUMBER + "F"), SRI_SM, 300, ITU.address(MSRN + "F")),
            (ITU.address("447000002"), SRI_SM, 300, ITU.address("D101447000002")),
            (ITU.address(lookalike), SRI_SM, 300, ITU.address("999D0001" + lookalike[3:])),
            (ITU.address("447000021"), SRI_SM, 300, ITU.address("1" * 12 + "447000021")),
            (ITU.address("4470000022"), SRI_SM, 300, None), (ITU.address(bare), SRI_SM, 300, None),
            (ELSEWHERE, SRI_SM, 300, None), (ITU.address(home), SRI_SM, 301, None),
            (ITU.address(plain), SRI_SM, 301, None), (TITLE, OTHER, 301, None)]
    long = {"rn": "1" * 12}
    outcome = play(tmp_path, [row[:2] for row in rows], gsmsmsopts={"mtsmsnp": False},
                   others=records | {"447000002": RN, "447000021": long, "4470000022": long},
                   gsmopts={"srismgttrtg": True})

    assert outcome.sent == [ITU.sent_to(dpc, new or old, tcap) for old, tcap, dpc, new in rows]
    assert measured(outcome) == {"vstpGportNonCallGtt": 8, "vstpGportNonCallRelay": 3}
    assert (uims(outcome), reasons(outcome)["sri_sm_retitled"]) == ([1297], 5)


MMSC = ITU.address("9995550200444", ssn=8)
# Whether a number with an RN, an SP, no entity and no record is answered.
TYPES = {"rn": "1000", "sp": "0100", "sprn": "1100", "all": "1110", "nonsp": "1010"}


@pytest.mark.parametrize("sms, mms", zip(TYPES, [*list(TYPES)[1:], "rn"]))
def test_the_smsc_and_the_mmsc_each_have_their_type(tmp_path, sms, mms):
    records = numbered(RN, SP, NO_ENTITY, UNKNOWN)
    refuses = sms in ("rn", "all")
    queries = [(ITU.address(number), sri_sm(msisdn(number)), sender)
               for sender in (ITU.sender(), MMSC) for number in records]
    outcome = play(tmp_path, queries, others=records, gsmsmsopts={
        "mtsmstype": sms, "mtmmstype": mms, "mtmmsgta": "9995550200444", "mtsmsimsi": "dn",
        "mtsmsnni": "dn", "mtsmsackn": "nack" if refuses else "ack",
        "mtmmsackn": "ack" if refuses else "nack"})

    def expected(index, called, tcap, sender):
        number = list(records)[index % 4]
        if (TYPES[sms] + TYPES[mms])[index] == "0":
            return ITU.sent_to(301 if index % 4 < 2 else 300, called, tcap, sender)
        return ITU.answered(called, end(error(1), map_context(20, 3)) if refuses == (index < 4)
                            else sri_sm_result(number, number), sender)

    assert outcome.sent == [expected(index, *query) for index, query in enumerate(queries)]
    assert reasons(outcome)["mt_sms_refused"] == TYPES[sms if refuses else mms].count("1")


@pytest.mark.parametrize("formats, delimiter, imsi_digits, node", [
    (("rn", "srfimsi"), "postrn", "D101B1", SRF_IMSI), (("ccrndn", "none"), "no", MSRN, ""),
    (("rndn", "rndn"), "prern", ("B1D101" + NUMBER)[:15], "B1D101" + NUMBER)])
def test_the_digits_of_an_sri_sm_answer(tmp_path, formats, delimiter, imsi_digits, node):
    home = ITU.address("9995550300", ssn=8)
    outcome = play(tmp_path, [(TITLE, SRI_SM, home)], gsmsmsopts={
        "mtsmsimsi": formats[0], "mtsmsnni": formats[1], "mtsmsdltr": delimiter, "mtsmsdltrv": "b1",
        "mtsmschksrc": True})

    assert outcome.sent == [ITU.message(100, 300, home, TITLE, sri_sm_result(imsi_digits, node),
                                        second=1)]


def test_an_answer_needs_an_imsi_and_a_node_of_at_most_21_digits(tmp_path):
    fits, too_long, bare = records = numbered({"rn": "1" * 11}, {"rn": "1" * 12}, NO_ENTITY)
    outcome = play(tmp_path, [(ITU.address(number), SRI_SM) for number in records], others=records,
                   gsmsmsopts={"mtsmsimsi": "rn", "mtsmsnni": "rndn", "mtsmstype": "all"})

    assert outcome.sent == [
        ITU.answered(ITU.address(fits), sri_sm_result("1" * 11, "1" * 11 + fits)),
        *(ITU.translated(ITU.address(number), SRI_SM) for number in (too_long, bare))]
    assert uims(outcome) == [1376, 1376]


def test_a_new_title_that_does_not_fit_leaves_the_old_one(tmp_path):
    size = len(ITU.query(TITLE, SRI_SM).data) + 4  # with the routing label
    outcome = play(tmp_path, [(TITLE, SRI_SM)], sccpopts={"max_sif": size},
                   gsmsmsopts={"mtsmsnp": False}, gsmopts={"srismgttrtg": True})

    assert outcome.sent == [ITU.translated(TITLE, SRI_SM)]
    assert reasons(outcome) == {"sccp_too_long": 1}
