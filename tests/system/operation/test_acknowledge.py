"""An operator marks an alarm as seen."""

import http.client

import pytest

from product import Node, eventually, join, tcp_config, write_config
from stores import Api, loopback

ROUTE = "/v1/alarms/acknowledge"


@pytest.fixture
def node(tmp_path):
    tokens = [{"name": role, "file": role, "role": role} for role in ("viewer", "operator")]
    for token in tokens:
        (tmp_path / token["file"]).write_text(token["role"] * 3)
    config = tcp_config(management={"http": loopback(), "tokens": tokens})
    with Node(tmp_path, write_config(tmp_path, config)) as running:
        running.config = config
        eventually(lambda: len(running.report("alarms")["active"]) == 4)
        yield running


def api(node, role):
    return Api(http.client.HTTPConnection(node.config["management"]["http"], timeout=60),
               Authorization=f"Bearer {role * 3}")


def marks(node, kind="active"):
    return {(alarm["name"], alarm["object"]): alarm["acknowledged"]
            for alarm in node.report("alarms")[kind] if "acknowledged" in alarm}


def test_the_mark_stays_until_the_alarm_clears(node):
    node.command("alarms", "acknowledge", "linkset_down", "msc", "--note", "ticket 17")
    node.command("reload")
    mark = marks(node)["linkset_down", "msc"]

    assert len(marks(node)) == 1 and mark["note"] == "ticket 17" and mark["by"].startswith("user ")
    assert f"acknowledged at {mark['at']} by {mark['by']}: ticket 17" in node.command(
        "alarms").stdout
    assert "linkset_down msc: ticket 17" in node.command("audit-log").stdout

    peer = join(node.config, "msc").activate()
    eventually(lambda: marks(node, "cleared") == {("linkset_down", "msc"): mark})
    peer.close()
    eventually(lambda: len(node.report("alarms")["active"]) == 4)
    assert not marks(node)


def test_a_name_or_all_can_be_marked_and_unmarked(node):
    assert len(api(node, "operator")("POST", ROUTE, {"name": "all"})["active"]) == 4
    node.command("alarms", "unacknowledge", "destination_unreachable")

    assert set(marks(node)) == {("linkset_down", "msc"), ("linkset_down", "scp")}
    assert marks(node)["linkset_down", "msc"]["by"].startswith("token operator")
    api(node, "operator")("POST", "/v1/alarms/unacknowledge", {"name": "all"})
    assert not marks(node)


def test_what_is_refused_marks_nothing(node):
    api(node, "viewer")("POST", ROUTE, {"name": "all"}, status=403)
    for body in ({}, {"name": 1}, {"name": "all", "notes": ""}, {"name": "all", "note": "x" * 201}):
        api(node, "operator")("POST", ROUTE, body, status=400)
    assert "no such alarm" in node.command(
        "alarms", "acknowledge", "linkset_down", "hlr", status=1).stderr
    node.command("alarms", "acknowledge", status=2)
    assert not marks(node)
