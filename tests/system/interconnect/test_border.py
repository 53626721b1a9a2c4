"""config/examples/interconnect.yaml: roaming and short messages pass, and nothing slips by."""

from dataclasses import replace
from itertools import permutations

import pytest

import tcap
from product import Node, example, faults, join, replay, tcp_linkset, write_config
from roaming.encodings import (DOUBTFUL_IMSIS, DTID, HARMLESS, INVOKE_ID, OTID, broken_forms, call,
                               lawful_forms)
from roaming.operations import (DELIVER, IMSI, MSISDN, NAMED, OPERATIONS, SUBMIT, USSD, imsi,
                                imsi_reference, msisdn, number, sequence, user_information)
from ss7 import (LUDT, LUDTS, UDT, UDTS, XUDT, XUDTS, Msu, address, ber, cut, dialogue,
                 dialogue_portion, integer, joined, parts_of, sccp, segmentation)

offline = pytest.mark.offline

NODE, MSC, HLR, CARRIER = 100, 200, 300, 400
PARTNER_A, PARTNER_B, STRANGER = (address(digits, ssn=6) for digits in (
    "88812000001", "77734000001", "66656000001"))
TO_HLR, TO_VLR = address("9995550300", ssn=6), address("9995550200", ssn=7)
TO_ATINP, TO_PORTED = address("9995550100", ssn=10), address("9997000001", ssn=6)
VISITOR = "001020123456789"

ATI = replace(NAMED["anyTimeInterrogation by msisdn"], argument=sequence(
    ber(0xA0, number(0x81, "9997000001")), ber(0xA1, tcap.MNP_INFO), number(0x83)))
SRI = replace(NAMED["sendRoutingInfo"], argument=sequence(
    number(0x80, "9997000001"), integer(0x83, 0), number(0x86)))
OWN_PSI = NAMED["provideSubscriberInfo"]
FORBIDDEN = {"ATI for ATINP": (ATI, TO_ATINP), "SRI for G-Port": (SRI, TO_PORTED),
             "PSI of a home subscriber": (OWN_PSI, TO_VLR)}


def of_visitor(operation):
    def swap(octets):
        return octets.replace(tcap.imsi(IMSI), tcap.imsi(VISITOR))

    return replace(operation, argument=swap(operation.argument),
                   reference=swap(operation.reference))


PSI = of_visitor(OWN_PSI)


def border(**sections):
    return example("interconnect.yaml", **sections)


def from_abroad(data, called=TO_VLR, calling=PARTNER_A, dpc=NODE, **options):
    return Msu(CARRIER, dpc, sccp(called, calling, data, **options))


def segments(data, called=TO_VLR, dpc=NODE, count=3, **options):
    return cut(CARRIER, dpc, called, PARTNER_A, data, -(-len(data) // count), **options)


def got_through(sent):
    """All but what is returned to the carrier as undeliverable."""
    return [msu for msu in sent if msu.dpc != CARRIER or msu.data[0] not in (UDTS, XUDTS, LUDTS)]


def passing(folder, messages, config=None):
    """The names of those that are sent on or answered. The SLS tells them apart."""
    assert len(messages) <= 256
    names = list(messages)
    given = [replace(msu, sls=sls) for sls, group in enumerate(messages.values())
             for msu in (group if isinstance(group, list) else [group])]
    return {names[msu.sls] for msu in got_through(replay(folder, config or border(), given).sent)}


def continued(*components):
    return ber(0x65, OTID, DTID, ber(0x6C, *components))


def empty_begin(context, *more):
    return ber(0x62, OTID, dialogue(context, *more))


ABOUT_VISITORS = {3, 4, 7, 8, 60, 61, 70}
ROAMING = {2, 10, 11, 12, 13, 14, 15, 17, 23, 37, 56, 57, 59, 66, 67}
FORWARD_SM, OTHER_SMS = {44, 46}, {45, 47, 49, 63, 64}


@offline
@pytest.mark.parametrize("calling, subscriber, allowed", [
    (PARTNER_A, of_visitor, ABOUT_VISITORS | ROAMING),
    (PARTNER_A, replace, ROAMING),
    (PARTNER_B, of_visitor, ROAMING - {2, 15, 67}),  # those name a VLR of partner A
    (STRANGER, of_visitor, set()),
], ids=["its own subscriber", "a home subscriber", "another's subscriber", "a stranger"])
def test_each_sender_may_send_only_its_operations(tmp_path, calling, subscriber, allowed):
    operations = [subscriber(one) for one in OPERATIONS if one.opcode not in FORWARD_SM]
    messages = {one.name: from_abroad(one.begin(), calling=calling) for one in operations}

    assert passing(tmp_path, messages) == {
        one.name for one in operations if one.opcode in allowed | OTHER_SMS
    } - {"unstructuredSS-Notify"}  # that one names its subscriber by the MSISDN alone


@offline
def test_lawful_traffic_passes_unchanged(tmp_path):
    mobile_terminated = NAMED["mt-forwardSM"]
    to_vlr = [
        PSI.begin(), mobile_terminated.begin(), NAMED["forwardSM v2 to a mobile"].begin(),
        empty_begin(tcap.map_context(25, 3)), continued(mobile_terminated.invoke()),
        continued(NAMED["mt-forwardSM that follows"].invoke()),
        continued(tcap.invoke(7, sequence(msisdn(0x81))), tcap.invoke(7, sequence())),
        continued(PSI.invoke()), continued(ber(0xA2, INVOKE_ID)),
        tcap.end(tcap.result(2, sequence(number())), tcap.map_context(1, 3)),
        tcap.end(tcap.result(4, sequence(number()))), tcap.end(tcap.error(1)),
        tcap.end(tcap.result(45, sequence(imsi(), ber(0xA0, number(0x81))))),
        ber(0x67, DTID, integer(0x4A, 1))]
    to_hlr = [NAMED["updateLocation"].begin(), call(46, sequence(
        number(0x84, "9995550300"), msisdn(0x82), ber(4, SUBMIT)), context=tcap.map_context(21, 3))]
    given = [*map(from_abroad, to_vlr), *(from_abroad(data, TO_HLR) for data in to_hlr),
             from_abroad(OWN_PSI.begin(), kind=UDTS, second=1), from_abroad(PSI.begin(), dpc=MSC),
             Msu(HLR, NODE, sccp(PARTNER_A, TO_HLR, OWN_PSI.begin()))]
    result = replay(tmp_path, border(), given)

    assert [msu.data for msu in result.sent] == [msu.data for msu in given]
    assert [msu.dpc for msu in result.sent] == [MSC] * len(to_vlr) + [HLR, HLR, MSC, MSC, CARRIER]
    assert faults(result.path) == set()


@offline
def test_the_services_answer_those_who_may_ask(tmp_path):
    home = address("9995550200", ssn=8)
    result = replay(tmp_path, border(), [
        Msu(MSC, NODE, sccp(TO_ATINP, home, ATI.begin())),
        Msu(MSC, NODE, sccp(TO_PORTED, home, SRI.begin())),
        from_abroad(tcap.sri_sm(tcap.msisdn("9997000001")), TO_PORTED, STRANGER),
        from_abroad(ATI.begin(), TO_ATINP), from_abroad(SRI.begin(), TO_PORTED)],
        numbers="dn,rn,pt\n9997000001,01,1\n", entities="type,id,srfimsi\nrn,01,001040000000000\n")

    assert [(msu.dpc, parts_of(msu).data[0]) for msu in result.sent] == [
        (MSC, 0x64), (MSC, 0x64), (CARRIER, 0x64)]
    assert result.summary["reasons"]["gtt_discarded"] == 2
    assert faults(result.path) == set()


@offline
@pytest.mark.parametrize("operation, called", FORBIDDEN.values(), ids=FORBIDDEN)
def test_no_encoding_slips_past(tmp_path, operation, called):
    forms = lawful_forms(operation) | broken_forms(operation)

    assert passing(tmp_path, {name: from_abroad(forms[name], called) for name in forms}) == set()


@offline
def test_an_unusual_encoding_of_what_is_allowed_passes_if_it_is_sound(tmp_path):
    forms = lawful_forms(PSI) | broken_forms(PSI)

    # A Begin that opens with an answer counts as empty.
    assert passing(tmp_path, {name: from_abroad(forms[name]) for name in forms}) == set(
        lawful_forms(PSI)) - {"after a result", "after an error", "the sixteenth component"}


@offline
def test_a_doubtful_imsi_does_not_pass_for_an_absent_one(tmp_path):
    """In a Continue, where a partner may leave the IMSI out."""
    def as_continue(begin):
        return ber(0x65, OTID, DTID, begin[2 + len(OTID):])

    messages = {name: from_abroad(as_continue(begin)) for name, begin in DOUBTFUL_IMSIS.items()
                if any(INVOKE_ID + integer(2, opcode) in begin for opcode in ABOUT_VISITORS)}
    messages["absent"] = from_abroad(as_continue(call(7, sequence())))

    assert len(messages) > 20 and passing(tmp_path, messages) == {"absent"}


@offline
def test_no_part_of_a_dialogue_vouches_for_another(tmp_path):
    notify = tcap.invoke(61, sequence(USSD))
    short_message = sequence(imsi(0x80), number(0x84, "77734000002"), ber(4, DELIVER))
    messages = {
        "a visitor, then a home subscriber": tcap.begin(PSI.invoke() + OWN_PSI.invoke()),
        "a result, then an Invoke": continued(tcap.result(70, sequence()), OWN_PSI.invoke()),
        "a Continue after an empty Begin": continued(ATI.invoke()),
        "an empty Begin for USSD": empty_begin(tcap.map_context(19, 2), imsi_reference()),
        "an empty Begin with no context": ber(0x62, OTID),
        "a Begin with only a result": tcap.begin(ber(0xA2, INVOKE_ID), tcap.map_context(19, 2)),
        "USSD by the MSISDN": tcap.begin(notify, tcap.map_context(19, 2),
                                         user_information(msisdn(0x80))),
        "a visitor only in the dialogue": call(70, sequence(ber(0x81, bytes(4))),
                                               imsi_reference(VISITOR)),
        "another's service centre": call(44, short_message),
        "that one second": tcap.begin(NAMED["mt-forwardSM"].invoke()
                                      + tcap.invoke(44, short_message)),
        "ANSI TCAP": tcap.locreq(tcap.ansi_digits(MSISDN)),
    }

    assert passing(tmp_path, {name: from_abroad(messages[name]) for name in messages}) == set()


def addressings(data):
    """Each leads to a node or a service at home, in the configuration below."""
    digits = "9995550200"
    return {
        "XUDT": from_abroad(data, kind=XUDT),
        "LUDT": from_abroad(data, kind=LUDT),
        "the only segment": from_abroad(data, kind=XUDT, optional=segmentation(True, 0)),
        "parts in another order": from_abroad(data, order=(2, 1, 0)),
        "another TT": from_abroad(data, address(digits, ssn=7, tt=9)),
        "another plan": from_abroad(data, address(digits, ssn=7, np=7)),
        "another GTI": from_abroad(data, address(digits, ssn=7, gti=2)),
        "no SSN": from_abroad(data, address(digits, ssn=None)),
        "the SSN of management": from_abroad(data, address(digits, ssn=1)),
        "routed on SSN to ATINP": from_abroad(data, address(ssn=10)),
        "MTP-routed on SSN": from_abroad(data, address(ssn=7), dpc=MSC),
        "MTP-routed on title": from_abroad(data, TO_HLR, dpc=HLR),
        "MTP-routed LUDT": from_abroad(data, dpc=MSC, kind=LUDT),
        "in segments": segments(data),
        "in segments to ATINP": segments(data, TO_ATINP, reference=2),
        "in segments to G-Port": segments(data, TO_PORTED, reference=3),
        "MTP-routed in segments": segments(data, dpc=MSC, reference=4),
        **{f"segments in order {order}": [segments(data, reference=5 + at)[i] for i in order]
           for at, order in enumerate(permutations(range(3)))},
    }


@offline
@pytest.mark.parametrize("mtp_routed_sccp", [False, True])
def test_no_address_or_message_type_slips_past(tmp_path, mtp_routed_sccp):
    config = border(stpopts={"defcc": "999", "mtp_routed_sccp": mtp_routed_sccp})
    config["gtt"] += [{"match": {"gti": gti}, "translations": [
        {"prefix": "*", "point_code": MSC, "ssn": 7, "ri": "ssn"}]} for gti in (2, 4)]
    allowed = addressings(PSI.begin())

    assert passing(tmp_path, allowed, config) == set(allowed)
    for operation, _ in FORBIDDEN.values():
        assert passing(tmp_path, addressings(operation.begin()), config) == set()


@offline
def test_the_subsystem_of_management_hides_nothing_from_a_service(tmp_path):
    config = border(stpopts={"defcc": "999", "mtp_routed_sccp": True},
                    selectors=[{"gti": 4, "tt": 0, "service": "mnp"}])
    called = address("9997000001", ssn=1, on_ssn=True)
    given = [from_abroad(SRI.begin(), called, dpc=dpc) for dpc in (NODE, HLR)]

    assert replay(tmp_path, config, given).sent == given[1:]  # for the HLR's own management


@offline
def test_a_second_context_does_not_hide_behind_an_allowed_one(tmp_path):
    sms, ussd = (bytes.fromhex(tcap.map_context(*name)) for name in ((25, 3), (19, 2)))

    def pdu(*contexts, tag=0x60):
        return ber(tag, *(ber(0xA1, *(ber(6, one) for one in names)) for names in contexts))

    pdus = {"two identifiers": pdu([sms, ussd]), "two contexts": pdu([sms], [ussd]),
            "two requests": pdu([sms]) + pdu([ussd]),
            "a response first": pdu([sms], tag=0x61) + pdu([ussd])}

    assert passing(tmp_path, {name: from_abroad(ber(0x62, OTID, dialogue_portion(pdus[name])))
                              for name in pdus}) == set()


@offline
def test_a_padded_context_does_not_slip_past_a_rule_that_names_it(tmp_path):
    config = border(screening=[{"linksets": ["carrier"], "default": "allow", "rules": [
        {"operations": [{"context": "0.4.0.0.1.0.29.3"}], "action": "discard"}]}])

    assert passing(tmp_path, {context: from_abroad(tcap.begin(ATI.invoke(), context))
                              for context in ("04000001001d03", "0400000100801d03")},
                   config) == set()


@offline
def test_a_returned_message_is_never_answered_or_made_an_ordinary_one(tmp_path):
    sent = replay(tmp_path, border(), [
        from_abroad(operation.begin(), called, kind=kind, second=1)
        for operation, called in [*FORBIDDEN.values(), (ATI, address(ssn=10))]
        for kind in (UDTS, XUDTS, LUDTS)]).sent

    assert sent and not [msu for msu in sent if msu.data[0] in (UDT, XUDT, LUDT)]


@offline
@pytest.mark.parametrize("sccpopts", [{}, {"reassembly": False}, {"segmentation": True}], ids=str)
@pytest.mark.parametrize("dpc", [NODE, MSC])
def test_no_segment_passes_alone(tmp_path, sccpopts, dpc):
    def parts(reference, data=ATI.begin()):
        return segments(data, dpc=dpc, reference=reference)

    def whole(first, remaining, reference, **options):
        return from_abroad(tcap.begin(HARMLESS), dpc=dpc, **{"kind": XUDT} | options,
                           optional=segmentation(first, remaining, reference))

    assert passing(tmp_path, {
        "the first": parts(1)[0], "a later one": parts(2)[1], "the last": parts(3)[2],
        "all but the first": parts(4)[1:], "all but the last": parts(5)[:2],
        "a first that looks whole": whole(True, 1, 6),
        "a last that looks whole": whole(False, 0, 7),
        "an LUDT that looks whole": whole(True, 1, 8, kind=LUDT),
        "a first that is replaced": [parts(9, PSI.begin())[0], *parts(9)],
        "one twice": [parts(10)[0], *parts(10)],
    }, border(sccpopts=sccpopts)) == set()


@offline
def test_what_is_not_sound_connectionless_sccp_is_discarded(tmp_path):
    sound = sccp(TO_VLR, PARTNER_A, PSI.begin())
    messages = {"a pointer past the end": sound[:4] + b"\xff" + sound[5:],
                "cut short": sound[:-1], "a connection request": b"\1" + sound[1:],
                "a broken address": sccp(TO_VLR, b"\x13", PSI.begin()),
                "a home sender": sccp(TO_VLR, TO_HLR, tcap.begin(HARMLESS))}

    assert passing(tmp_path, {
        (name, dpc): Msu(CARRIER, dpc, data) for name, data in messages.items()
        for dpc in (NODE, MSC)} | {"ISUP": Msu(CARRIER, MSC, sound, si=5)}) == set()


@offline
def test_with_log_only_everything_passes(tmp_path):
    config = border()
    config["screening"][0]["log_only"] = True
    forms = lawful_forms(OWN_PSI) | broken_forms(OWN_PSI)
    messages = {name: from_abroad(forms[name]) for name in forms}
    messages |= {"segments": segments(OWN_PSI.begin()),
                 "a segment": segments(OWN_PSI.begin(), reference=2)[0]}

    assert passing(tmp_path, messages, config) == set(messages)


def test_a_running_node_judges_segments_that_wait_through_a_reload(tmp_path):
    linksets = [tcp_linkset("carrier", CARRIER), tcp_linkset("msc", MSC), tcp_linkset("hlr", HLR)]
    config = border(linksets=linksets, sccpopts={"reassembly_ms": 20000},
                    management={"socket": str(tmp_path / "api")})
    forbidden, lone = segments(OWN_PSI.begin()), segments(OWN_PSI.begin(), reference=2)[0]
    allowed = segments(PSI.begin(), reference=3)
    forms = lawful_forms(OWN_PSI) | broken_forms(OWN_PSI)

    def send(*messages):
        for msu in messages:
            carrier.send_data(msu)

    def reload(**sections):
        write_config(tmp_path, config | sections)
        node.command("reload")

    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc, carrier = join(config, "msc").activate(), join(config, "carrier").activate()
        send(*map(from_abroad, forms.values()), lone, *forbidden[:2], *allowed[:2])
        node.counted("segment_held", 5)
        reload(linksets=linksets[::-1])
        send(forbidden[2], allowed[2])
        assert joined([msc.receive_data() for _ in allowed]) == PSI.begin()

        unreadable = node.counters()["gtt_unreadable"]
        assert unreadable == len(broken_forms(OWN_PSI))
        reload(sccpopts={"reassembly_ms": 10})
        node.counted("gtt_unreadable", unreadable + 1)
        send(from_abroad(PSI.begin()))
        assert msc.receive_data().data == from_abroad(PSI.begin()).data

        reload()
        send(segments(OWN_PSI.begin(), reference=4)[0])
        node.counted("segment_held", 6)
        reload(linksets=[linksets[0] | {"name": "renamed"}, *linksets[1:]],
               screening=[config["screening"][0] | {"linksets": ["renamed"]}],
               sccpopts={"reassembly_ms": 10})
        node.counted("screened")
        assert msc.answers() == []
