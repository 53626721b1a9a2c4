"""A line for each served query: what it says, which are chosen, and how they are found."""

import gzip
import http.client
from datetime import datetime, timezone

import pytest
import yaml

from calls import MSC_ADDRESS, call
from product import Node, eventually, example, join, sigport, tcp_config, write_config
from recording import lines, place, start
from stores import Api, loopback


def test_a_record_says_what_became_of_the_query(tmp_path):
    """The sample has 9997000001 ported to D101, and does not have 9997999999."""
    before = datetime.now(timezone.utc).replace(microsecond=0)
    with start(tmp_path, workers=2) as node:
        place(node, ["7000001", "7999999"])
    ported, unknown = lines(tmp_path)

    assert before <= datetime.fromisoformat(ported.pop("time")) <= datetime.now(timezone.utc)
    assert ported == {
        "origin": "200", "calling_gt": "9995550200", "service": "idpr", "digits": "7000001",
        "number": "9997000001", "found": "rn", "routing_number": "D101", "portability_type": "1",
        "second_number": "", "second_routing_number": "", "result": "relayed",
        "reason": "idp_rewritten", "destination": "300"}
    assert (unknown["number"], unknown["found"], unknown["routing_number"], unknown["result"]) == (
        "9997999999", "no", "", "translated")
    assert (node.counters()["records_taken"], node.counters()["records_lost"]) == (2, 0)
    assert {path.stat().st_mode & 0o007 for path in (tmp_path / "records").iterdir()} == {0}


def test_an_answer_names_the_one_who_asked(tmp_path):
    sample = example("idp-connect.yaml")
    config = tcp_config(records="records", **{
        key: sample[key] for key in ("ttropts", "npp", "csl", "selectors") if key in sample})
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        msc = join(config, "msc").activate()
        node.logged("link_active")
        msc.send_data(call(1))
        assert MSC_ADDRESS in msc.receive_data().data
    [record] = lines(tmp_path)

    assert (record["calling_gt"], record["result"], record["destination"]) == (
        "9995550200", "replied", "200")


@pytest.mark.parametrize("options, kept", [
    ({"sample": 2}, ["7999999", "7000002"]),
    ({"results": "translated"}, ["7999999"]),
    ({"numbers": ["99981"]}, ["8100001"]),
    ({"numbers": [{"regex": "^7000"}], "services": ["idpr", "gport"]}, ["7000001", "7000002"]),
    ({"services": "gport"}, []),
    ({"enabled": False}, [])])
def test_filters_and_sampling_choose_the_queries(tmp_path, options, kept):
    with start(tmp_path, **options) as node:
        place(node, ["7000001", "7999999", "8100001", "7000002"])

    assert [record["digits"] for record in lines(tmp_path)] == kept


def test_a_number_is_found_with_the_node_and_without_it(tmp_path):
    with start(tmp_path) as node:
        place(node, ["7000001", "7999999", "7000001"])
        eventually(lambda: len(lines(tmp_path)) == 3)
        live = node.report("records", "--number", "+9997000001", "--since", "1h")

    assert live == node.report("records", "--number", "7000001")
    assert [record["routing_number"] for record in live["records"]] == ["D101"] * 2
    assert node.command("records", "-n1").stdout.endswith(
        " idpr from 200 (9995550200): 7000001 as 9997000001 had rn D101; relayed to 300"
        " (idp_rewritten)\n")
    for nothing in (["--number", "5550200"], ["--number", "700000"], ["--until", "1h"]):
        assert "no record matches" in node.command("records", *nothing, status=1).stderr
    for wrong in (["--number", "70 00"], ["--since", "yesterday"]):
        node.command("records", *wrong, status=2)


def old_file(folder, minute, serials):
    path = folder / f"records/queries-20200101-00{minute:02}00.000.csv.gz"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress("".join(
        f"2020-01-01T00:{minute:02}:{serial % 60:02}.000Z,200,,idpr,{serial},,,,,99912345,,"
        "relayed,,300\n" for serial in serials).encode()))
    return path


def test_the_search_goes_through_the_files_and_past_their_damage(tmp_path):
    config = write_config(tmp_path, tcp_config(records="records"))
    old_file(tmp_path, 0, range(50))
    torn, rubbish = old_file(tmp_path, 10, range(60, 70)), old_file(tmp_path, 15, [])
    old_file(tmp_path, 20, range(120, 123))
    torn.write_bytes(torn.read_bytes() + torn.read_bytes()[:12])
    rubbish.write_bytes(b"\xff,99912345,\0" * 100000)

    def search(*options):
        found = yaml.safe_load(sigport("records", "-c", config, "--json", *options).stdout)
        return [int(record["digits"]) for record in found.pop("records")], found

    assert search("--number", "12345", "--limit", "15") == (
        [48, 49, *range(60, 70), 120, 121, 122],
        {"is_cut": True, "damaged": [rubbish.name, torn.name]})
    assert search("--since", "2020-01-01T00:00:47Z", "--until", "2020-01-01T01:10:01+01:00") == (
        [47, 48, 49, 60, 61], {"is_cut": False, "damaged": [torn.name]})


def test_records_are_off_until_a_reload_and_a_viewer_may_not_read_them(tmp_path):
    (tmp_path / "token").write_text("0123456789abcdef")
    config = tcp_config(management={"http": loopback(), "tokens": [{"name": "a", "file": "token"}]})
    with Node(tmp_path, write_config(tmp_path, config)) as node:
        node.config = config
        msc, scp = place(node, ["7999999"])
        assert "records are off" in node.command("records", status=1).stderr
        for serial, records in enumerate([{"records": "records"}, {}, {"records": "records"}]):
            write_config(tmp_path, config | records)
            node.command("reload")
            msc.send_data(call(serial))
            scp.receive_data()
        Api(http.client.HTTPConnection(config["management"]["http"], timeout=60),
            Authorization="Bearer 0123456789abcdef")("GET", "/v1/records", status=403)

    assert [record["digits"] for record in lines(tmp_path)] == ["7000001"] * 2
