"""What a translation can do to both addresses, and its loop set."""

import dataclasses

import pytest

import ss7
import tcap
from calls import MSC, MSC_ADDRESS, NODE, SCP, SCP_ADDRESS, call, query, relayed
from product import (Node, eventually, example, faults, join, replay, sigport, tcp_config,
                     tcp_linkset, tshark, write_config)
from ss7 import UDTS, Msu, address, cut, initial_dp, isup_number, sccp

TCAP = initial_dp(isup_number("7000009"))
E164 = {"np": "e164", "nai": "intl"}


def changing(change, gti=4, **sections):
    return example(selectors=[], gtt=[{"match": {"gti": gti}, "translations": [
        {"prefix": "*", "point_code": SCP, **change}]}]) | sections


def explained(folder):
    return sigport("explain", "-c", folder / "node.yaml", folder / "in.pcap", "--frame", 1).stdout


@pytest.mark.parametrize("party", ["called", "calling"])
@pytest.mark.parametrize("change, gti, before, digits, form", [
    ({"strip_end": 3}, 4, "9995550", "9995", {}),
    ({"append": "12"}, 4, "999", "99912", {}),
    ({"strip": 1, "prepend": "44", "strip_end": 2, "append": "7"}, 4, "12345", "44237", {}),
    ({"strip": 3, "prepend": "44", "strip_end": 4, "append": "7"}, 4, "12345", "447", {}),
    ({"tt": 9, "np": "e214", "nai": "natl"}, 4, "999", "999", {"tt": 9, "np": 7, "nai": 3}),
    ({"gti": 2, "tt": 10}, 4, "12345", "123450", {"gti": 2, "tt": 10}),
    ({"gti": 1}, 4, "12345", "12345", {"gti": 1}),
    ({"gti": 3}, 4, "12345", "12345", {"gti": 3}),
    ({"gti": 4, **E164}, 2, "123450", "123450", {}),
    ({"gti": 4, **E164, "gt0fill": True}, 2, "123450", "12345", {}),
    ({"gti": 4, **E164, "gt0fill": True}, 2, "123456", "123456", {}),
    ({"append": "9", "gt0fill": True}, 2, "123450", "123459", {"gti": 2}),
    ({"gti": 4, "tt": 3, "np": "e164"}, 1, "1234", "1234", {"tt": 3}),
], ids=str)
def test_changes_to_a_title(tmp_path, party, change, gti, before, digits, form):
    keys = {key if party == "called" or key == "gt0fill" else f"calling_{key}": value
            for key, value in change.items()}
    result = replay(tmp_path, changing(keys, gti if party == "called" else 4),
                    [query(TCAP, **{party: address(before, gti=gti)})])

    assert result.sent == [relayed(TCAP, **{party: address(digits, **form)})]
    assert tshark(result.path, f"sccp.{party}.gti", f"sccp.{party}.digits", "_ws.malformed") == [
        (f"0x{form.get('gti', 4):02x}", digits, "")]


def test_the_gti_of_ansi_addresses(tmp_path):
    def message(opc, dpc, **form):
        return Msu(opc, dpc, sccp(address("2125550100", ansi=True, ssn=6, **form),
                                  address("2125550199", ansi=True, ssn=8, **form),
                                  tcap.locreq(tcap.ansi_digits("2125550100"))))

    config = tcp_config(tcp_linkset("msc", "1-1-2"), tcp_linkset("scp", "1-1-3"), selectors=[],
                        node={"point_codes": {"ansi": "1-1-1"}})
    change = {"prefix": "*", "point_code": "1-1-3", "gti": 1, "np": "e164", "calling_gti": 1,
              "calling_np": "e164"}
    config["gtt"] = [{"match": {"gti": 2}, "translations": [change]}]
    result = replay(tmp_path, config, [message(0x10102, 0x10101, gti=2)])

    assert result.sent == [message(0x10101, 0x10103, gti=1)]
    assert not faults(result.path, ansi=True)
    change["gti"] = 4
    assert "an ANSI address has gti 1 or 2" in sigport(
        "check", "-c", write_config(tmp_path, config), status=2).stderr


def test_a_calling_address_with_no_title_gets_only_its_ssn(tmp_path):
    result = replay(tmp_path, changing({"cgpassn": 8, "calling_prepend": "44"}), [
        query(TCAP, calling=address()), query(TCAP, calling=address("1", ssn=None))])

    assert result.sent == [relayed(TCAP, calling=address(pc=MSC, ssn=8)),
                           relayed(TCAP, calling=address("441", ssn=8))]
    assert "the calling address becomes" in explained(tmp_path)


def test_every_segment_is_changed(tmp_path):
    result = replay(tmp_path, changing({"append": "1", "calling_append": "2"}),
                    cut(MSC, NODE, SCP_ADDRESS, MSC_ADDRESS, TCAP, 30))

    assert result.sent == cut(NODE, SCP, address("99955503001"), address("99955502002"), TCAP, 30,
                              hops=14)
    assert not faults(result.path)


@pytest.mark.parametrize("key", ["append", "calling_append"])
def test_a_title_that_grows_too_long_is_returned_as_it_came(tmp_path, key):
    config = changing({key: "1" * 21, "calling_tt": 7})
    config["gtt"][0]["translations"].append({"prefix": "8", "point_code": MSC})
    called, calling = address("9" * 12), address("8" * 12)
    result = replay(tmp_path, config, [query(TCAP, called, calling)])

    assert result.sent == [Msu(NODE, MSC, sccp(calling, called, TCAP, kind=UDTS, second=9))]


def test_the_changes_are_columns_of_a_table(tmp_path):
    (tmp_path / "titles.csv").write_text(
        "prefix,point_code,strip_end,append,calling_prepend,cgpassn,loop_set\n"
        "1,300,1,77,,,\n2,300,,,44,8,\n3,300,,,,,back\n4,300,,,,,\n")
    config = example(selectors=[], loop_sets={"back": {"point_codes": MSC, "action": "discard"}},
                     gtt=[{"match": {"gti": 4}, "translations": [{"file": "titles.csv"}]}])
    result = replay(tmp_path, config, [query(TCAP, address(f"{i}00"), second=0) for i in "1234"])

    assert result.sent == [relayed(TCAP, address("1077"), second=0),
                           relayed(TCAP, address("200"), address("449995550200", ssn=8), second=0),
                           relayed(TCAP, address("400"), second=0)]


def test_a_query_record_has_the_calling_title_as_it_came(tmp_path):
    config = tcp_config(records={"folder": "records"})
    config["gtt"][0]["translations"][0] |= {"calling_strip": 3, "calling_prepend": "44"}
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        scp, msc = (join(config, name).activate() for name in ("scp", "msc"))
        msc.send_data(call(1))
        assert ss7.parts_of(scp.receive_data()).calling == address("445550200")
        [record] = eventually(lambda: node.report("records", status=None)["records"])

    assert record["calling_gt"] == "9995550200"


def looping(action):
    """All translations have the loop set, even that which leads back to the MSC."""
    config = example(selectors=[], subsystems=[{"service": "atinpq", "ssn": 6}],
                     routes=[{"point_code": 201, "via": "msc"}],
                     loop_sets={"back": {"domain": "itun", "point_codes": [SCP, MSC],
                                         "action": action}})
    for translation in config["gtt"][0]["translations"]:
        translation["loop_set"] = "back"
    return config


def test_a_loop_set_that_logs(tmp_path):
    result = replay(tmp_path, looping("log"),
                    [query(TCAP), dataclasses.replace(query(TCAP), opc=201)])

    assert result.sent == [relayed(TCAP)] * 2
    assert result.summary["reasons"]["gtt_loop_logged"] == 1
    assert "OPC 200 is in loop set back (node.yaml:" in explained(tmp_path)


def test_a_loop_set_that_discards(tmp_path):
    result = replay(tmp_path, looping("discard"), [
        query(TCAP, second=0), query(TCAP, calling=SCP_ADDRESS, second=0),
        query(TCAP, kind=UDTS, second=1), dataclasses.replace(query(TCAP), opc=201)])

    assert result.sent == [relayed(TCAP)]
    assert result.summary["results"]["discarded"] == {"gtt_loop": 3}


def test_what_the_node_sends_back_is_no_loop(tmp_path):
    result = replay(tmp_path, looping("discard"), [
        query(TCAP), query(tcap.ati(tcap.msisdn("9997000001")), address(ssn=6))])

    assert [(msu.dpc, msu.data[0]) for msu in result.sent] == [(MSC, UDTS), (MSC, ss7.UDT)]
    assert not faults(result.path)


@pytest.mark.parametrize("change, gti, complaint", [
    ({"gti": 4, "np": "e164"}, 2, "give nai too, which a global title with gti 2 does not bring"),
    ({"gti": 2, "np": "e164"}, 4, "a global title with gti 2 has no np"),
    ({"calling_gti": 2, "calling_nai": "intl"}, 4, "has no nai; leave out calling_nai"),
    ({"ri": "ssn", "cancel_gt": True, "append": "1"}, 4, "it leaves no title for"),
    ({"loop_set": "nowhere"}, 4, "loop set")], ids=str)
def test_what_check_refuses(tmp_path, change, gti, complaint):
    path = write_config(tmp_path, changing(change, gti))

    assert complaint in sigport("check", "-c", path, status=2).stderr
