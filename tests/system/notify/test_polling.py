"""The MIB, as Net-SNMP's tools poll it."""

import random
import socket

import pytest

from calls import call
from local import free_port
from managers import snmp
from product import eventually, join, tcp_linkset
from stores import loopback
from watched import Watched, user

PUBLIC = ["-v2c", "-cpublic"]
PRIVATE = ["-v2c", "-cprivate"]
SUITES = {"sha": ("SHA", "aes256", "AES-256"), "sha224": ("SHA-224", "aes", "AES"),
          "sha256": ("SHA-256", "aes", "AES"), "sha384": ("SHA-384", "aes192", "AES-192"),
          "sha512": ("SHA-512", "aes256", "AES-256")}


def as_user(name="sha256", level="authPriv", signs=None, hides=None):
    hash_name, _, cipher = SUITES.get(name, SUITES["sha256"])
    return ["-v3", "-u", name, "-l", level, "-a", hash_name, "-A", signs or f"{name}-signs-this",
            "-x", cipher, "-X", hides or f"{name}-hides-this"]


class Polled(Watched):
    def __init__(self, folder):
        self.agent = loopback()
        self.settings = {"listen": self.agent, "engine_id": "8000000001020304", "communities": [
            {"community": "public"},
            {"community": "private", "access": "read-write", "clients": ["127.0.0.0/8"]},
            {"community": "elsewhere", "clients": ["127.0.0.2"]}], "users": [
            *(user(folder, name, name, suite[1]) for name, suite in SUITES.items()),
            user(folder, "plain", privacy=None, access="read-write")]}
        super().__init__(folder, tcp_linkset("msc", 200, links=2), snmp=self.settings)

    def ask(self, tool, options, *objects):
        result = snmp(self.folder, tool, *options, self.agent, *objects)
        return result.stdout + result.stderr

    def walk(self, options=PUBLIC, tool="snmpbulkwalk", top="sigportMIB"):
        return dict(line.partition(" ")[::2] for line in self.ask(tool, options, top).splitlines()
                    if "No more variables" not in line)


@pytest.fixture(scope="module")
def node(tmp_path_factory):
    with Polled(tmp_path_factory.mktemp("polled")) as started:
        started.logged("linkset_down raised", 2)
        yield started


def test_the_tables_tell_of_alarms_links_and_traffic(tmp_path):
    with Polled(tmp_path) as node:
        msc, scp = (join(node.config, name).activate() for name in ("msc", "scp"))
        for serial in range(3):
            msc.send_data(call(serial))
            scp.receive_data()
        node.logged("link_down raised: msc/1")
        node.command("alarms", "acknowledge", "link_down", "msc/1")
        eventually(lambda: node.walk()["sigportMajorAlarms.0"] == "0")
        found = node.walk()

    [row] = [name.split(".")[1] for name in found if name.startswith("sigportAlarmName.")]
    expected = {
        "sigportNodeName.0": "stp1", "sigportReady.0": "true", "sigportMinorAlarms.0": "1",
        f"sigportAlarmName.{row}": "link_down", f"sigportAlarmObject.{row}": "msc/1",
        f"sigportAlarmSeverity.{row}": "minor", f"sigportAlarmIsAcknowledged.{row}": "true",
        'sigportLinksetState."msc"': "up", 'sigportLinksetPointCode."msc"': "200",
        'sigportLinksetLinkCount."msc"': "2", 'sigportLinksetActiveLinks."msc"': "1",
        'sigportLinkState."msc".0': "active", 'sigportLinkState."msc".1': "down",
        'sigportLinkTransport."scp".0': "tcp", 'sigportLinkPeer."scp".0': "127.0.0.1",
        'sigportCounterValue.measurement."IDPRMSRCV"': "3",
        'sigportCounterValue.outcome."relayed"': "3",
        'sigportCounterValue.reason."circular_route"': "0",
        'sigportMessageCount."idpr"."relayed"': "3", 'sigportMessageCount."idpr"."discarded"': "0"}
    assert {name: found.get(name) for name in expected} == expected
    assert all(name.startswith("sigport") for name in found) and "Wrong Type" not in str(found)


def test_every_kind_of_walk_finds_the_same(node):
    walks = [node.walk(), node.walk(tool="snmpwalk"), node.walk(as_user(), "snmpwalk"),
             node.walk([*as_user(), "-Cr1000"])]

    assert len(walks[0]) > 100 and all(walk == walks[0] for walk in walks)


def test_the_standard_objects_say_what_this_is(node):
    found = node.walk([*PUBLIC, "-On"], top=".1.3.6.1")

    assert found[".1.3.6.1.2.1.1.2.0"] == ".1.3.6.1.4.1.32473.2905"
    assert found[".1.3.6.1.2.1.1.5.0"] == '"stp1"'
    assert found[".1.3.6.1.6.3.10.2.1.1.0"] == '"80 00 00 00 01 02 03 04 "'
    assert found[".1.3.6.1.6.3.10.2.1.2.0"] == (node.folder / "history/snmp-boots").read_text()[:-1]


def test_a_bulk_request_repeats_only_what_it_should(node):
    answer = node.ask("snmpbulkget", [*PUBLIC, "-Cn1", "-Cr2"], "sigportNodeName",
                      "sigportLinksetState", "sigportLinksetLinkCount")

    assert answer.splitlines() == [
        "sigportNodeName.0 stp1", 'sigportLinksetState."msc" down',
        'sigportLinksetLinkCount."msc" 2', 'sigportLinksetState."scp" down',
        'sigportLinksetLinkCount."scp" 1']


@pytest.mark.parametrize("options", [*map(as_user, SUITES), as_user("plain", "authNoPriv")],
                         ids=[*SUITES, "plain"])
def test_each_hash_and_cipher_works(node, options):
    assert node.ask("snmpget", options, "sigportNodeName.0") == "sigportNodeName.0 stp1\n"


@pytest.mark.parametrize("options", [
    ["-v2c", "-cpubli"], ["-v2c", "-celsewhere"], ["-v1", "-cpublic"], ["-v2c", "-csha256"],
    as_user("nobody"), as_user(level="authNoPriv"), as_user(level="noAuthNoPriv"),
    as_user(signs="something else"), as_user(hides="something else")])
def test_a_stranger_learns_nothing_and_is_counted(node, options):
    before = node.metric("snmp_requests_total", "refused")

    assert "stp1" not in node.ask("snmpget", [*options, "-t", "0.3"], "sigportNodeName.0")
    eventually(lambda: node.metric("snmp_requests_total", "refused") > before)


@pytest.mark.parametrize("tool, options, objects, answer", [
    ("snmpget", PUBLIC, ["sigportNodeName.1"], "No Such Instance"),
    ("snmpget", PUBLIC, ["sigportMIB.9.0"], "No Such Object"),
    ("snmpgetnext", PUBLIC, [".2.0"], "No more variables"),
    ("snmpset", PUBLIC, ["sigportResendAlarms.0", "i", "1"], "noAccess"),
    ("snmpset", as_user(), ["sigportResendAlarms.0", "i", "1"], "noAccess"),
    ("snmpset", PRIVATE, ["sigportNodeName.0", "s", "x"], "notWritable"),
    ("snmpset", [*PRIVATE, "-Ir"], ["sigportResendAlarms.0", "s", "x"], "wrongType"),
    ("snmpset", [*PRIVATE, "-Ir"], ["sigportResendAlarms.0", "i", "3"], "wrongValue"),
    ("snmpset", as_user("plain", "authNoPriv"), ["sigportResendAlarms.0", "i", "1"], ".0 true")])
def test_the_answers_of_rfc_3416(node, tool, options, objects, answer):
    assert answer in node.ask(tool, options, *objects)


def test_damaged_requests_do_no_harm(node):
    bulk = bytes.fromhex("302602010104067075626c6963a519020101020100020105300e300c06082b06010201"
                         "0101000500")
    chance, log = random.Random(1), node.log()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.connect(("127.0.0.1", int(node.agent.split(":")[1])))
        sender.settimeout(10)
        sender.send(bulk)
        assert b"stp1" in sender.recv(2000)
        for _ in range(20):
            for _ in range(100):
                damaged = bytearray(bulk)
                for _ in range(2):
                    damaged[chance.randrange(len(bulk))] = chance.choice([0, 1, 3, 127, 128, 255])
                sender.send(damaged)
            assert "stp1" in node.ask("snmpget", PUBLIC, "sigportNodeName.0")

    assert node.log() == log


def test_a_reload_renews_the_secrets_and_moves_the_agent(tmp_path):
    with Polled(tmp_path) as node:
        (tmp_path / "sha256.auth").write_text("a new phrase\n")
        node.reload(snmp=node.settings)
        assert "stp1" not in node.ask("snmpget", as_user(), "sigportNodeName.0")
        assert "stp1" in node.ask("snmpget", as_user(signs="a new phrase"), "sigportNodeName.0")

        (tmp_path / "sha256.auth").write_text("tiny\n")
        assert "one line of 8 to 255" in node.reload(2, snmp=node.settings).stderr
        assert "stp1" in node.ask("snmpget", as_user(signs="a new phrase"), "sigportNodeName.0")

        node.agent = f"[::1]:{free_port()}"
        node.reload(snmp={"listen": node.agent, "users": [user(tmp_path, "sha256")],
                          "communities": [{"community": "public", "clients": ["::1"]}]})
        node.agent = f"udp6:{node.agent}"
        for options in (PUBLIC, as_user()):
            assert "stp1" in node.ask("snmpget", options, "sigportNodeName.0")
