"""Syslog, as rsyslog parses it."""

import re
import socket
import time
from datetime import datetime, timezone

import pytest

from managers import Rsyslog, certificate
from product import eventually, join, tcp_linkset
from watched import Watched

OURS = "sigport@32473"


def numbers(lines):
    return [int(line["data"]["meta"]["sequenceId"]) for line in lines]


def fill_the_log(node, rounds):
    """Each refusal logs a line for each unknown key."""
    text = node.config_path.read_text()
    node.config_path.write_text(text + "".join(f"unknown{n}: 1\n" for n in range(200)))
    for _ in range(rounds):
        node.api("POST", "/v1/reload", status=400)
    node.config_path.write_text(text)


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_alarms_and_lines_arrive_with_their_severity_and_fields(tmp_path, transport):
    odd = 'zürich "a" [b] c\\d'
    with Rsyslog(tmp_path, transport) as rsyslog:
        with Watched(tmp_path, tcp_linkset(odd, 400), syslog=[rsyslog.destination]) as node:
            raised = rsyslog.wait("alarm linkset_down raised: msc")
            node.command("alarms", "acknowledge", "linkset_down", "msc", "--note", "called them")
            with join(node.config, "msc").activate().socket:
                cleared = rsyslog.wait("alarm linkset_down cleared: msc")
            node.reload(2, unknown=1)
            minor = rsyslog.wait("alarm configuration_refused raised")
        last = rsyslog.wait("stopping")

    assert raised.items() >= {"version": "1", "facility": "daemon", "program": "sigport",
                              "host": socket.gethostname(), "pid": str(node.process.pid),
                              "kind": "alarm", "severity": "err"}.items()
    assert (datetime.now(timezone.utc) - datetime.fromisoformat(raised["time"])).seconds < 120
    assert raised["data"][OURS].items() >= {
        "node": "stp1", "alarm": "linkset_down", "severity": "major", "object": "msc",
        "change": "raised"}.items()
    assert [line["severity"] for line in (
        rsyslog.wait("destination_unreachable raised"), rsyslog.wait("unknown"), minor,
        rsyslog.wait("reload refused"), cleared, last)] == [
        "crit", "err", "warning", "warning", "notice", "info"]
    assert rsyslog.wait("linkset_down acknowledged: msc")["data"][OURS]["note"] == "called them"
    strange = rsyslog.wait(f"linkset_down raised: {odd}")
    assert strange["data"][OURS]["object"] == odd and strange["message"][0] == "\ufeff"
    assert any(line["kind"] == "event" and line["data"][OURS]["linkset"] == "msc"
               for line in rsyslog.lines())
    assert node.log().splitlines()[0].endswith(rsyslog.lines()[0]["message"])
    assert len(rsyslog.lines("linkset_down cleared: msc")) == 1
    assert numbers(rsyslog.lines()) == list(range(1, len(rsyslog.lines()) + 1))


def test_each_server_gets_what_it_asks_for_from_the_next_reload(tmp_path):
    with Rsyslog(tmp_path) as grave, Rsyslog(tmp_path) as alarms, Watched(
            tmp_path, syslog=[grave.destination | {"severity": "critical"}]) as node:
        grave.wait("destination_unreachable raised", 2)
        node.reload(syslog=[grave.destination | {"severity": "critical"},
                            alarms.destination | {"alarms_only": True, "facility": "local3"}])
        with join(node.config, "msc").activate().socket:
            alarms.wait("linkset_down cleared")
            grave.wait("destination_unreachable cleared")

    assert {line["data"][OURS]["alarm"] for line in grave.lines()} == {"destination_unreachable"}
    assert numbers(grave.lines())[:3] == [1, 2, 3]
    assert {(line["kind"], line["facility"]) for line in alarms.lines()} == {("alarm", "local3")}


@pytest.mark.parametrize("transport", ["tcp", "tls"])
def test_a_server_that_was_away_gets_what_it_missed(tmp_path, transport):
    with Rsyslog(tmp_path, transport) as rsyslog, \
            Watched(tmp_path, syslog=[rsyslog.destination]) as node:
        rsyslog.wait("destination_unreachable raised", 2)
        rsyslog.stop()
        eventually(lambda: "Connection refused" in node.trouble())
        with join(node.config, "msc").activate().socket:
            node.logged("linkset_down cleared")
        node.command("reload")
        rsyslog.start()
        rsyslog.wait("linkset_down raised: msc", 2)
        rsyslog.wait("reloaded")
        eventually(lambda: not node.trouble())

        assert node.metric("notifications_lost_total") == 0
    assert numbers(rsyslog.lines()) == list(range(1, len(rsyslog.lines()) + 1))


def test_a_server_that_does_not_read_costs_only_counted_lines(tmp_path):
    with socket.socket() as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        listener.bind(("127.0.0.1", 0))
        listener.listen()
        with Watched(tmp_path, syslog=[{"address": "%s:%d" % listener.getsockname(),
                                        "transport": "tcp", "queue": 300}]) as node, \
                listener.accept()[0] as server:
            eventually(lambda: node.metric("notifications_sent_total"))
            fill_the_log(node, 10)
            eventually(lambda: "does not read" in node.trouble())
            assert node.metric("notifications_queued") <= 301

            server.settimeout(15)
            stream, seen = server.makefile("rb"), []
            while not seen or b"notifications_failing cleared" not in seen[-1]:
                length = b"".join(iter(lambda: stream.read(1), b" "))
                seen.append(stream.read(int(length)))
            last = int(re.search(rb'sequenceId="(\d+)"', seen[-1])[1])
            assert node.metric("notifications_lost_total") == last - len(seen) > 0

            fill_the_log(node, 10)
            eventually(lambda: "does not read" in node.trouble())
            assert node.stop() == 0


def test_a_server_that_never_greets_does_not_delay_the_stop(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener, Watched(tmp_path, syslog=[
            {"address": "%s:%d" % listener.getsockname(), "transport": "tls"}]) as node:
        node.command("reload")
        begun = time.monotonic()

        assert node.stop() == 0 and time.monotonic() - begun < 8  # a greeting may take 10 s


def test_the_server_must_prove_who_it_is(tmp_path):
    stranger = str(certificate(tmp_path, "stranger")[0])
    with Rsyslog(tmp_path, "tls", "DNS:logs.example") as rsyslog, \
            Watched(tmp_path, syslog=[rsyslog.destination]) as node:
        eventually(lambda: "IP address mismatch" in node.trouble())
        for change, why in [({"server_name": "other.example"}, "hostname mismatch"),
                            ({"server_name": "logs.example", "ca": stranger}, "self-signed")]:
            node.reload(syslog=[rsyslog.destination | change])
            eventually(lambda: why in node.trouble())
        refusal = node.reload(2, syslog=[rsyslog.destination | {"ca": "none.pem"}])
        assert "none.pem: No such file" in refusal.stderr and not rsyslog.lines()

        node.reload(syslog=[rsyslog.destination | {"server_name": "logs.example"}])
        rsyslog.wait("linkset_down raised")


def test_the_node_proves_who_it_is(tmp_path):
    own, key = certificate(tmp_path, "node")
    with Rsyslog(tmp_path, "tls", client_ca=own) as rsyslog, \
            Watched(tmp_path, syslog=[rsyslog.destination]) as node:
        eventually(node.trouble)
        assert not rsyslog.lines()

        node.reload(syslog=[rsyslog.destination | {"certificate": str(own), "key": str(key)}])
        rsyslog.wait("reloaded")


def test_what_is_logged_while_the_node_drains_arrives_too(tmp_path):
    with Rsyslog(tmp_path, "tcp") as rsyslog:
        with Watched(tmp_path, syslog=[rsyslog.destination]) as node:
            msc = join(node.config, "msc").activate()
            rsyslog.wait("linkset_down cleared: msc")
        msc.socket.close()
        after = node.log().partition("stopping\n")[2].splitlines()

        assert any("msc" in line for line in after)
        eventually(lambda: after[-1].endswith(rsyslog.lines()[-1]["message"]))
        assert rsyslog.lines()[-1 - len(after)]["message"] == "stopping"
