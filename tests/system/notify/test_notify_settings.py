"""What `check` refuses of SNMP and syslog, and that no secret is shown."""

import pytest

from product import sigport, tcp_config, write_config
from stores import loopback
from watched import Watched, user

TO = {"address": "127.0.0.1:1162"}
NOC = {"name": "noc", "authentication_file": "a"}


@pytest.mark.offline
@pytest.mark.parametrize("management, complaint", [
    ({"snmp": {"traps": [TO]}}, 'give one of "community"'),
    ({"snmp": {"traps": [TO | {"community": "a", "user": "b"}]}}, 'give one of "community"'),
    ({"snmp": {"traps": [TO | {"user": "noc"}]}}, 'has no user "noc"'),
    ({"snmp": {"traps": [TO | {"community": "a"}, TO | {"community": "b"}]}}, "listed twice"),
    ({"snmp": {"traps": [TO | {"community": "a" * 256}]}}, "1 to 255 characters"),
    ({"snmp": {"listen": "127.0.0.1"}}, "nobody could poll"),
    ({"snmp": {"communities": [{"community": "a"}]}}, "needs management.snmp.listen"),
    ({"snmp": {"listen": "127.0.0.1", "communities": [{"access": "read-only"}]}}, "give either"),
    ({"snmp": {"users": [NOC, dict(NOC)]}}, "already a user"),
    ({"snmp": {"users": [NOC | {"name": "n" * 33}]}}, "1 to 32 characters"),
    ({"snmp": {"users": [NOC | {"privacy": "aes"}]}}, 'needs "privacy_file"'),
    ({"snmp": {"engine_id": "80007ed9"}}, "5 to 32 octets"),
    ({"snmp": {"engine_id": "ff" * 6}}, "5 to 32 octets"),
    ({"syslog": [TO | {"ca": "ca.pem"}]}, 'needs "transport: tls"'),
    ({"syslog": [TO | {"transport": "tls", "key": "k"}]}, "give both"),
    ({"syslog": [TO | {"transport": "tls", "server_name": ""}]}, "server_name"),
    ({"syslog": ["127.0.0.1", "127.0.0.1:514"]}, "listed twice"),
    ({"syslog": ["logs.example"]}, "logs.example")])
def test_a_mistake_is_refused(tmp_path, management, complaint):
    path = write_config(tmp_path, tcp_config(management=management))

    assert complaint in sigport("check", "-c", path, status=2).stderr


def test_a_node_does_not_start_without_its_secrets(tmp_path):
    path = write_config(tmp_path, tcp_config(management={"snmp": {
        "traps": [{"address": loopback(), "community_file": "gone"}]}}))

    assert "gone: No such file" in sigport("run", "-c", path, status=1).stderr


def test_no_secret_is_shown(tmp_path):
    with Watched(tmp_path) as node:
        node.reload(snmp={"traps": [{"address": loopback(), "community": "hush, hush"}],
                          "users": [user(tmp_path, "hush") | {"name": "noc"}]})
        text = node.write().read_text()
        in_braces = f'  snmp: {{traps: [{{community: hush-hush, address: "{loopback()}"}}]}}\n'
        node.config_path.write_text(text.replace("management:\n", "management:\n" + in_braces))
        node.command("reload")
        shown = [node.command("config", *words, status=None) for words in (
            ["get", "management"], ["get", "management/snmp/traps/0/community"], ["get"],
            ["history"], ["diff", "1", "2"], ["diff", "2", "3"], ["rollback", "2"])]
        everything = "".join(result.stdout + result.stderr for result in shown) + node.log() + str(
            [node.api("GET", route) for route in ("/v1/status", "/v1/events", "/metrics")])
        everything += node.command("audit-log").stdout

    assert "community: ****" in everything and ", address: " in everything
    assert "hush" not in everything.replace("hush.auth", "").replace("hush.priv", "")
