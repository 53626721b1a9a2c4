"""The forms of entry in the screening lists, the point code domains, and the NPP's constants."""

import pytest

from cases import ANSI, DN, ITU, NUMBER, RN, SP
from idp_cases import CALLER, SCP, answered, call, relayed, rules
from product import example, sigport, tcp_linkset, write_config
from ss7 import bcd_number, ber, initial_dp, isup_number
from tcap import CONTINUE, ansi_digits, ansi_query

pytestmark = pytest.mark.offline


def table(folder, name, text):
    (folder / f"{name}.csv").write_text(text)
    return [{"file": f"{name}.csv"}]


def entry(folder, form, digits):
    """It takes what begins with these digits, and nothing else."""
    if form == "file":
        return table(folder, digits, f"prefix\n555\n{digits}\n")
    return [{"prefix": {"prefix": digits}, "range": {"from": digits + "0", "to": digits + "9"},
             "regex": {"regex": "^" + digits}}[form]]


@pytest.mark.parametrize("form", ["prefix", "range", "regex", "file"])
def test_every_list_takes_every_form_of_entry(tmp_path, form):
    def analyzed(dn):
        return ansi_query(0x0940, ber(0x84, ansi_digits(dn)), ber(0x9F8217, b"\x26"))

    def screened(dn):
        return initial_dp(called_bcd=bcd_number("999" + dn, 1), calling=isup_number(CALLER, 4),
                          tail=ber(0xBF35, ber(0x83, b"\x11")))

    lists = {"gt": entry(tmp_path, form, "99955503"), "ccnc": entry(tmp_path, form, "9997")}
    for network, sample, name, more, tcap in [
            (ITU, "idp-relay", "idpr", {"skbcsm": [{"service_key": 10}]}, call),
            (ANSI, "iar", "iar", {"trig": [38]}, analyzed)]:
        scp, msc = (network.address(title, ssn=146) for title in ("9995550300", "9995550200"))
        result = network.play(tmp_path, network.config(sample, csl={name: lists | more}), [
            network.query(scp, tcap(DN)), network.query(scp, tcap("8000001")),
            network.query(msc, tcap(DN))], RN, others={"9998000001": RN})

        assert result.sent == [network.translated(scp, tcap("D101" + DN)),
                               network.translated(scp, tcap("8000001")),
                               network.sent_to(network.msc, msc, tcap(DN))]
    config = ITU.config("idp-screening")
    config["csl"]["idps"]["insl"] = entry(tmp_path, form, "9997")

    assert ITU.play(tmp_path, config, [ITU.query(SCP, screened(dn)) for dn in (DN, "8000001")]
                    ).sent == answered(CONTINUE) + [ITU.translated(SCP, screened("8000001"))]


def test_lists_of_keys_and_rules_may_stand_in_files(tmp_path):
    config = example("idp-screening.yaml")
    config["csl"]["idps"]["skts"] = table(tmp_path, "skts", "service_key,teleservice\n9,1\n10,17\n")
    text = sigport("explain", "-c", write_config(tmp_path, config), "--idp", "+999" + DN,
                   "--calling", CALLER, "--service-key", 10, "--teleservice", 17).stdout
    assert "the plan is unlimited" in text, text

    config = example("idp-mtp-routed.yaml")
    config["csl"]["idpr"] |= {"opcdpc": table(tmp_path, "pairs", "opc,dpc\n200,300\n"),
                              "skbcsm": table(tmp_path, "keys", "service_key,bcsm\n10,2\n")}
    config["npp"] = rules(["cdpnnp"])
    config["npp"]["services"]["idprcdpn"]["rules"] = table(
        tmp_path, "rules", "fnai,fpfx,action_set\nnatl,8,called\nnatl,7,called\n")
    text = sigport("explain", "-c", write_config(tmp_path, config), "--idp", DN).stdout
    assert "rules.csv:3" in text and "becomes D101" + DN in text, text


@pytest.mark.parametrize("domain", ["itun", "itui", "itun24", "ansi", "itui_s", "itun_s",
                                    "itun16"])
def test_point_codes_and_prepaid_servers_in_every_domain(tmp_path, domain):
    config = example("idp-routing.yaml", gtt=[], selectors=[], mated_sets={}, dataplane={},
                     node={"point_codes": {domain: "1-1-1"}},
                     stpopts={"defcc": "999", "mtp_routed_sccp": True},
                     linksets=[tcp_linkset(name, f"1-1-{n}")
                               for n, name in enumerate(["msc", "scp", "prepaid"], 2)],
                     ppsopts={"servers": [{"ppt": 2, "domain": domain, "point_code": "1-1-4"}]})
    config["csl"]["idpr"]["opcdpc"] = [{"domain": domain, "opc": "1-1-2", "dpc": "1-1-3"}]
    text = sigport("explain", "-c", write_config(tmp_path, config), "--idp", DN,
                   "--service-key", 20).stdout

    assert "in the OPCDPC list" in text and text.endswith("on linkset prepaid\n")


def test_a_prepaid_server_may_be_addressed_by_title_or_by_subsystem(tmp_path):
    config = ITU.config("idp-routing", ppsopts={"servers": [
        {"ppt": 1, "point_code": 400, "ri": "gt"},
        {"ppt": 2, "point_code": 500, "ri": "ssn", "ssn": 150}]})
    result = ITU.play(tmp_path, config, [ITU.query(SCP, call(DN, dn)) for dn in (NUMBER, CALLER)],
                      SP | {"pt": 3}, others={CALLER: SP | {"pt": 4}})

    assert result.sent == [
        ITU.sent_to(400, SCP, call(DN, NUMBER)),
        ITU.sent_to(500, ITU.address("9995550300", ssn=150, on_ssn=True), call())]


@pytest.mark.parametrize("ofnai, nai", [("nai3", 7), ("unkn", 126)])
def test_the_last_delimiters_and_classes(tmp_path, ofnai, nai):
    npp = rules([], fa=["dlmk", "dlml", "dlmm", "dlmn", "dlmo", "dlmp", "dn"])
    npp["action_sets"]["called"]["ofnai"] = ofnai
    npp["services"]["idprcdpn"] |= {"nai3": 7, "unkn": 126} | {
        "dlm" + letter: str(n) for n, letter in enumerate("klmnop")}
    result = ITU.play(tmp_path, ITU.config("idp-relay", npp=npp), ITU.query(SCP, call()))

    assert result.sent == [ITU.translated(SCP, initial_dp(isup_number("012345" + DN, nai),
                                                          calling=isup_number(CALLER, 4)))]


@pytest.mark.parametrize("service, reason", [("idprcdpn", "idp_npp_service_off"),
                                             ("idprcgpn", "idp_calling_service_off")])
def test_the_reason_names_the_service_that_is_off(tmp_path, service, reason):
    npp = rules(["cdpnnp", "cgpnsvcrqd"], ["cgpnnp"])
    npp["services"][service]["status"] = "off"
    result = ITU.play(tmp_path, ITU.config("idp-relay", npp=npp), ITU.query(SCP, call()), RN)

    assert (result.sent, result.summary["results"]) == (relayed(), {"translated": {reason: 1}})


@pytest.mark.parametrize("form", ["prefix", "range", "regex", "file"])
def test_a_short_message_from_a_prepaid_server_is_not_sent_there_again(tmp_path, form):
    npp = {"action_sets": {"sender": {"sa": ["pprelay"]}},
           "services": {"mosmsgcgpn": {"rules": [{"fnai": "intl", "action_set": "sender"}]}}}
    path = write_config(tmp_path, example("mo-sms.yaml", npp=npp, ppsopts={
        "servers": [{"ppt": 1, "point_code": 200}], "gta": entry(tmp_path, form, "99955504")}),
        f"dn,pt\n{CALLER},3\n")

    for title, to_server in ("9995550400", False), ("9995550500", True):
        text = sigport("explain", "-c", path, "--mo-sms", DN, "--calling", CALLER,
                       "--calling-gt", title).stdout
        assert text.endswith("on linkset msc\n") == to_server, text


def test_the_sender_of_an_is41_short_message_has_rules_too(tmp_path):
    npp = rules(["cgpnasdrqd"], ["asdlkup"], ["asd", "dn"], ["orig"])
    npp["services"] = dict(zip(["mosmsicdpn", "mosmsicgpn"], npp["services"].values()))
    config = example("is41-sms.yaml", npp=npp, is41smsopts={"mosmsnai": "nai"})
    path = write_config(tmp_path, config, f"dn,asd\n{CALLER},77\n")

    assert f"becomes 77{DN}\n" in sigport("explain", "-c", path, "--smdpp", DN,
                                          "--calling", CALLER).stdout


def test_an_event_type_of_0_is_listed_like_any_other(tmp_path):
    config = ITU.config("idp-relay")
    config["csl"]["idpr"]["skbcsm"] = [{"service_key": 10, "bcsm": 0}]
    result = ITU.play(tmp_path, config, [ITU.query(SCP, call(bcsm=bcsm)) for bcsm in (0, 1)], RN)

    assert result.sent == relayed("D101" + DN, bcsm=0) + relayed(bcsm=1)


def test_an_international_sender_does_not_get_the_rule_for_national_ones(tmp_path):
    npp = {"action_sets": {"sender": {"ca": ["cc3", "dnx"], "sa": ["pprelay"]}},
           "services": {"mosmsgcgpn": {"rules": [{"action_set": "sender"}]}}}

    for fnai, to_server in ("intl", True), ("natl", False):
        npp["services"]["mosmsgcgpn"]["rules"][0]["fnai"] = fnai
        path = write_config(tmp_path, example("mo-sms.yaml", npp=npp, ppsopts={
            "servers": [{"ppt": 1, "point_code": 200}]}), f"dn,pt\n{CALLER},3\n")
        text = sigport("explain", "-c", path, "--mo-sms", DN, "--calling", CALLER).stdout
        assert text.endswith("on linkset msc\n") == to_server, text
