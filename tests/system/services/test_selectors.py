"""Which service a message reaches: selectors, subsystems and the state of a service."""

import dataclasses
import json

import pytest

from cases import ANSI, DN, ITU, NUMBER, SP, reasons
from product import sigport, write_config
from tcap import ansi_digits, locreq, msisdn, sri

pytestmark = pytest.mark.offline
RELAYS = ["idpr", "ttr", "idps", "gport", "aport", "gflex", "inpmr", "smsmr", "mnp"]
SUBSYSTEMS = ["atinpq", "inpq"]
SRI, LOCREQ = sri(msisdn(NUMBER)), locreq(ansi_digits(DN))
# Q.713 3.4.2.3.1 and 3.4.2.3.3
PLANS = {"unknown": 0, "e164": 1, "generic": 2, "x121": 3, "f69": 4, "e210": 5, "e212": 6,
         "e214": 7, "private": 14}
NATURES = {"unknown": 0, "sub": 1, "rsvd": 2, "natl": 3, "intl": 4}


def play(folder, messages, **sections):
    return ITU.play(folder, ITU.config("gport", **sections), messages, SP)


def served(outcome):
    """The service that `explain` names for each message of the replay."""
    folder = outcome.path.parent
    result = sigport("explain", "-c", folder / "node.yaml", folder / "in.pcap", "--json")
    return [message.get("service") for message in json.loads(result.stdout)["messages"]]


@pytest.mark.parametrize("key", ["service", "serv", "subsystems"])
def test_each_service_gets_its_own_messages(tmp_path, key):
    ssns = {name: ssn for ssn, name in enumerate(RELAYS + SUBSYSTEMS, 20)}
    if key == "subsystems":
        sections = {key: [{"service": name, "ssn": ssn, "status": "online"}
                          for name, ssn in ssns.items()]}
    else:
        sections = {"selectors": [{"gti": 4, key: name, "ssn": ssn} for name, ssn in ssns.items()]}
    messages = [ITU.query(ITU.address(NUMBER, ssn=ssn, on_ssn=key == "subsystems"), SRI)
                for ssn in ssns.values()]

    assert served(play(tmp_path, messages, **sections)) == list(ssns)


@pytest.mark.parametrize("key, field, codes", [("np", "np", PLANS), ("npv", "np", PLANS),
                                               ("nai", "nai", NATURES), ("naiv", "nai", NATURES)])
def test_a_name_matches_its_code_and_no_other(tmp_path, key, field, codes):
    selectors = [{"gti": 4, "tt": tt, key: name, "service": "aport", "snai": "intl", "snp": "e164"}
                 for tt, name in enumerate(codes)]
    titles = [ITU.address(NUMBER, tt=tt, **{field: code})
              for tt in range(len(codes)) for code in codes.values()]
    outcome = play(tmp_path, [ITU.query(title, LOCREQ) for title in titles], selectors=selectors,
                   gtt=[{"match": {"gti": 4}, "translations": [
                       {"prefix": "999", "point_code": ITU.far}]}])

    assert [sent.dpc == ITU.entity for sent in outcome.sent] == [
        row == column for row in codes for column in codes]


@pytest.mark.parametrize("domain", ["ansi", "itui", "itui_s", "itun", "itun_s", "itun24",
                                    "itun16"])
def test_entries_hold_in_their_domain(tmp_path, domain):
    network = ANSI if domain == "ansi" else dataclasses.replace(ITU, domain=domain)
    gti = network.title.get("gti", 4)
    config = network.config(
        "aport" if domain == "ansi" else "gport",
        node={"point_codes": {domain: network.node}},
        selectors=[{"domain": domain, "gti": gti, "ssn": ssn, "service": service}
                   for ssn, service in [(6, "aport"), (7, "gflex")]],
        subsystems=[{"domain": domain, "service": "atinpq", "ssn": 10}],
        sccp_serv=[{"domain": domain, "service": "gflex", "state": "offline"}])
    outcome = network.play(tmp_path, config, [
        network.query(called, LOCREQ) for called in (
            network.address(NUMBER), network.address(NUMBER, ssn=7), network.address(ssn=10))], SP)

    assert served(outcome) == ["aport", None, "atinpq"]
    assert reasons(outcome)["service_offline"] == 1


@pytest.mark.parametrize("state", ["online", "offline"])
def test_every_relay_service_has_a_state(tmp_path, state):
    services = RELAYS[:-1]
    outcome = play(
        tmp_path, [ITU.query(ITU.address(NUMBER, ssn=20 + index), SRI)
                   for index in range(len(services))],
        selectors=[{"gti": 4, "ssn": 20 + index, "service": name}
                   for index, name in enumerate(services)],
        sccp_serv=[{"service": name, "state": state, "alternates": [ITU.entity]}
                   for name in services])

    if state == "online":
        assert served(outcome) == services
    else:
        assert [sent.dpc for sent in outcome.sent] == [ITU.entity] * len(services)
        assert reasons(outcome) == {"service_rerouted": len(services)}


def test_an_offline_service_does_not_reroute_messages_in_transit(tmp_path):
    passing = ITU.query(ITU.address(NUMBER), LOCREQ, dpc=ITU.far)
    outcome = play(tmp_path, passing, stpopts={"mtp_routed_sccp": True},
                   sccp_serv=[{"service": "mnp", "state": "offline", "gtt": False,
                               "alternates": [ITU.entity]}])

    assert (outcome.sent, reasons(outcome)) == ([passing], {"service_offline": 1})


def test_alternates_of_one_cost_share_by_weight(tmp_path):
    """The messages are of class 0, so they need not keep to one node."""
    alternates = [{"point_code": ITU.entity, "weight": 3}, {"point_code": ITU.far, "weight": 1}]
    outcome = play(tmp_path, [ITU.query(ITU.address(NUMBER), LOCREQ, second=0)] * 8,
                   sccp_serv=[{"service": "mnp", "state": "offline", "alternates": alternates}])

    assert sorted(sent.dpc for sent in outcome.sent) == [ITU.far] * 2 + [ITU.entity] * 6


def test_a_subsystem_has_no_entry_in_sccp_serv(tmp_path):
    config = ITU.config("gport", sccp_serv=[{"service": name} for name in SUBSYSTEMS])
    result = sigport("check", "-c", write_config(tmp_path, config), status=2)

    assert (result.stdout + result.stderr).count("it is a subsystem") == 2
