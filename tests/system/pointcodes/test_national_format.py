"""`stpopts.npcfmti`. The examples 14781 = 7-55-5 and 695 = 0-86-7 are those of EAGLE's guide."""

import pytest

from product import Node, replay, sigport, tcp_config, tcp_linkset, write_config
from ss7 import Msu
from stores import Pdbi, Store, loopback


def formatted(widths, own, msc):
    return tcp_config(tcp_linkset("msc", msc), node={"point_codes": {"itun": own}},
                      stpopts={"defcc": "999", "npcfmti": widths}, gtt=[])


@pytest.mark.offline
@pytest.mark.parametrize("widths, first, second", [
    ("3-8-3-0", "7-55-5", "0-86-7"), ("0-0-4-10", "14-445", "0-695"),
    ("4-3-4-3", "14-3-7-5", "0-5-6-7"), ("4-3-4-3", 14781, 695), ("14-0-0-0", "7-55-5", 695)])
def test_point_codes_are_read_in_the_format(tmp_path, widths, first, second):
    config = formatted(widths, first, 200) | {"routes": [{"point_code": second, "via": "scp"}]}
    result = replay(tmp_path, config, [Msu(200, dpc, b"\1\0\x12", si=5) for dpc in (14781, 695)])

    assert [msu.dpc for msu in result.sent] == [695]
    assert result.summary["reasons"]["unknown_user_part"] == 1


@pytest.mark.offline
@pytest.mark.parametrize("widths, own, complaint", [
    ("3-8-3", 1, 'stpopts.npcfmti: "3-8-3" is not four widths that add up to 14'),
    ("3-8-4-0", 1, "is not four widths"), ("3-8-2-0", 1, "is not four widths"),
    ("7-7-0-0", "7-55-5", "write 0 to 16383, or 0-0 to 127-127"),
    ("7-7-0-0", "128-0", 'node.point_codes.itun: "128-0" is not a point code of itun')])
def test_what_does_not_fit_is_refused(tmp_path, widths, own, complaint):
    result = sigport("check", "-c", write_config(tmp_path, formatted(widths, own, 200)),
                     status=None)

    assert result.returncode and complaint in result.stdout + result.stderr


def test_a_node_shows_the_format_of_the_configuration_that_it_runs(tmp_path):
    def shown():
        return node.report("status")["linksets"][0]["point_code"]

    config = formatted("3-8-3-0", 100, 14781)
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        assert shown() == "7-55-5"
        config["stpopts"]["npcfmti"] = "0-0-4-10"
        write_config(tmp_path, config | {"routes": [{"point_code": "1-1", "via": "nowhere"}]})
        assert node.command("reload", status=None).returncode
        assert shown() == "7-55-5"
        write_config(tmp_path, config)
        node.command("reload")
        assert shown() == "14-445"


def test_stored_entities_outlast_a_change_of_format(tmp_path):
    def use(widths):
        store.config["stpopts"]["npcfmti"] = widths
        write_config(tmp_path, store.config)

    store = Store(tmp_path)
    use("0-0-4-10")
    store.load("type,id,domain,point_code\nsp,1,itun,14-445\nsp,2,itun,695\nsp,3,itun16,65535\n")
    use("3-8-3-0")

    assert store.rows("entities") == [
        f"type=sp id={serial} domain={domain} point_code={code} ri=gt" for serial, domain, code in
        [(1, "itun", "7-55-5"), (2, "itun", "0-86-7"), (3, "itun16", "127-15-31")]]


def test_pdbi_answers_with_plain_numbers_and_has_a_type_for_japan(tmp_path):
    store = Store(tmp_path, {"pdbi": {"listen": (address := loopback()), "clients": "127.0.0.1"}})
    store.config["stpopts"]["npcfmti"] = "3-8-3-0"
    write_config(tmp_path, store.config)
    with store.node():
        client = Pdbi(address)
        client("connect(txnmode single)")
        for serial, kind, given, kept in [(1, "natl", "7-55-5", 14781), (2, "nl16", 33, "0-1-1")]:
            client(f"ent_entity(id {serial}, type SP, pctype {kind}, pc {given}, ri GT)")
            client(f"upd_entity(id {serial}, type SP, ssn 6)")
            answer = client(f"rtrv_entity(id {serial}, type SP)")
            assert f"pctype {kind}, pc {kept}" in answer and "ssn 6" in answer
