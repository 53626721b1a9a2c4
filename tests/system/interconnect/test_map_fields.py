"""Sets that are searched by a field of MAP find what tshark finds, and doubt what it might not."""

import subprocess
from xml.etree import ElementTree

import pytest

import packets
import tcap
from product import example, faults, replay
from roaming.encodings import DOUBTFUL_IMSIS, broken_forms, call, lawful_forms
from roaming.operations import (CENTRE, DELIVER, IMSI, MSISDN, NAMED, NUMBERS, OPERATIONS, USSD,
                                VLR, imsi, imsi_reference, msisdn, number, sequence,
                                user_information)
from ss7 import CONTEXTS, Msu, address, ber, initial_dp, integer, parts_of, sccp

pytestmark = pytest.mark.offline

KEYS = ["imsi", "msisdn", "vlr", "sm_rp_oa", "sm_rp_da"]
ABSENT, ANOTHER, MALFORMED = "absent", "another number", "malformed"
RESULTS = [*NUMBERS.values(), ABSENT, ANOTHER]
TSHARK_NAMES = {"imsi": "imsi", "msisdn": "msisdn", "storedMSISDN": "msisdn", "vlr_Number": "vlr",
                "vlr_number": "vlr", "sm_RP_OA": "sm_rp_oa", "sm_RP_DA": "sm_rp_da"}


def addressed(messages):
    return [Msu(400, 100, sccp(address("999", ssn=7), address(f"{index:04}", ssn=6), message,
                               second=0)) for index, message in enumerate(messages)]


def found(folder, key, messages):
    """Each result has a destination. The set can refuse, so it drops what it cannot read."""
    def to(result):
        return {"point_code": 1000 + RESULTS.index(result)}

    config = {name: example("interconnect.yaml")[name] for name in ("version", "node", "linksets")}
    config |= {
        "routes": [to(result) | {"via": "hlr"} for result in RESULTS],
        "gtt_actions": {"drop": {"do": "discard"}},
        "gtt": [{"name": "without", "translations": [{"prefix": "*"} | to(ABSENT)]},
                {"match": {"gti": 4}, "key": key, "absent": "without", "translations": [
                    *({"regex": f"^{digits}$"} | to(digits) for digits in NUMBERS.values()),
                    {"prefix": "5", "actions": ["drop"]}, {"prefix": "*"} | to(ANOTHER)]}]}
    given = addressed(messages)
    result = replay(folder, config, given)
    sent = {parts_of(msu).calling: RESULTS[msu.dpc - 1000] for msu in result.sent}
    assert result.summary["reasons"].get("gtt_unreadable", 0) == len(given) - len(sent)
    return [sent.get(parts_of(msu).calling, MALFORMED) for msu in given]


def found_by_name(folder, key, messages):
    return dict(zip(messages, found(folder, key, messages.values())))


def fields_by_tshark(packet):
    fields = {}
    for field in packet.iter("field"):
        protocol, name = field.get("name").split(".")[0], field.get("name").split(".")[-1]
        if name == "destinationReference":
            name = "imsi" if field.find("*[@name='e212.imsi']") is not None else "msisdn"
        for digits in NUMBERS.values():
            if (protocol in ("gsm_map", "gsm_old") and name in TSHARK_NAMES
                    and field.get("value", "").endswith(tcap.imsi(digits).hex())):
                fields[TSHARK_NAMES[name]] = digits
    return fields


def test_tshark_finds_the_same_fields_in_every_operation(tmp_path):
    messages = addressed(operation.begin() for operation in OPERATIONS)
    capture = packets.write_pcap(tmp_path / "all.pcap",
                                 packets.m3ua_frames(msu.m3ua() for msu in messages))
    decoded = subprocess.run(["tshark", "-n", "-r", capture, "-T", "pdml"], capture_output=True)

    assert faults(capture) == set()
    assert dict(zip(NAMED, map(fields_by_tshark, ElementTree.fromstring(decoded.stdout)))) == {
        operation.name: operation.fields() for operation in OPERATIONS}


@pytest.mark.parametrize("key", KEYS)
def test_the_node_finds_the_field_in_every_operation(tmp_path, key):
    assert found_by_name(tmp_path, key, {name: NAMED[name].begin() for name in NAMED}) == {
        operation.name: operation.fields().get(key, ABSENT) for operation in OPERATIONS}


def test_the_form_of_the_message_does_not_hide_the_field(tmp_path):
    forms = lawful_forms(NAMED["provideSubscriberInfo"])
    later = {"after a result", "after an error", "the sixteenth component"}

    assert found_by_name(tmp_path, "imsi", forms) == {
        name: ABSENT if name in later else IMSI for name in forms}


def test_what_could_be_read_otherwise_is_malformed(tmp_path):
    messages = DOUBTFUL_IMSIS | broken_forms(NAMED["provideSubscriberInfo"])

    assert found_by_name(tmp_path, "imsi", messages) == dict.fromkeys(messages, MALFORMED)


def under_cap(component):
    return tcap.begin(component, CONTEXTS["cap2"])


@pytest.mark.parametrize("key, cases", {
    "imsi": [
        (call(70, ber(0x30, ber(0x80, tcap.imsi(IMSI), form="long"), form="indefinite")), IMSI),
        (call(70, sequence(ber(0xBF20), imsi(0x80)), imsi_reference()), IMSI),
        (call(70, sequence(imsi(0x80)), user_information(number(0x80))), IMSI),
        (call(70, sequence(imsi(0x80, IMSI[:14]))), ANOTHER),
        # The receiver goes by the MSISDN, so the dialogue cannot vouch for it.
        (call(83, sequence(msisdn(0x83)), imsi_reference()), ABSENT),
        (call(7, sequence(msisdn(0x81))), ABSENT),
        (call(70, b""), ABSENT),
        (call(200, sequence(imsi(0x80))), ABSENT),
        (tcap.end(tcap.result(45, sequence(imsi()))), ABSENT),
        (tcap.locreq(tcap.ansi_digits("7000001")), ABSENT),
        (initial_dp(tail=imsi(0x9F32)), ABSENT),
        # RequestReportBCSMEvent and EventReportBCSM have the opcodes of MAP operations.
        (under_cap(tcap.invoke(23, sequence(ber(0xA0, sequence(integer(0x80, 7),
                                                               integer(0x81, 1)))))), ABSENT),
        (under_cap(tcap.invoke(24, sequence(integer(0x80, 7)))), ABSENT)],
    "msisdn": [
        (call(60, sequence(USSD, msisdn(0x80)), user_information(msisdn(0x80))), MSISDN),
        (call(60, sequence(USSD, msisdn(0x80)), user_information(number(0x80))), MALFORMED),
        (call(45, sequence(msisdn(0x80)), user_information(number(0x80))), MSISDN),
        (call(45, sequence(number(0x80, "999F7000003"))), MALFORMED),
        (call(45, sequence(number(0x80, "9" * 33))), MALFORMED),
        (call(45, sequence(ber(0x80, b"\x91"))), MALFORMED),
        (call(45, sequence(ber(0x80))), MALFORMED),
        (call(45, sequence(number(0x80, "999D1017000001"))), ANOTHER),
        (under_cap(tcap.release_call()), ABSENT),
        (tcap.initial_dp_sms(tcap.msisdn(MSISDN), tcap.msisdn(MSISDN), key=1000), ABSENT)],
    "vlr": [
        (call(2, sequence(imsi(), number(0x80), number(4, VLR))), VLR),
        (call(2, sequence(imsi(), number(), number(4, VLR))), MALFORMED),
        (call(2, sequence(imsi(), number(4, VLR), number(0x81))), MALFORMED)],
    "sm_rp_da": [
        (call(46, sequence(msisdn(0x83), number(0x84), ber(4, DELIVER))), MSISDN),
        (call(46, sequence(msisdn(0x82), number(0x84), ber(4, DELIVER))), MALFORMED)],
    "sm_rp_oa": [
        (call(44, sequence(imsi(0x80), ber(0xA4, number(4, CENTRE)), ber(4, DELIVER))), MALFORMED),
        (call(44, sequence(imsi(0x80), ber(0x85), ber(4, DELIVER), number(0x84))), MALFORMED),
        (call(44, sequence(imsi(0x80), ber(0x85), ber(4, DELIVER), msisdn(0x82))), MALFORMED)],
}.items())
def test_the_edges_of_each_field(tmp_path, key, cases):
    messages, expected = zip(*cases)

    assert tuple(found(tmp_path, key, messages)) == expected
