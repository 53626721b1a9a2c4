"""Traps, as snmptrapd reads them with the MIB."""

import os
import socket
import subprocess
from datetime import datetime, timezone

from managers import BASE_MIBS, MIB, Trapd, snmp
from product import eventually, join, tcp_linkset
from stores import loopback
from watched import Watched, user

MSC_DOWN = {"sigportAlarmName": "linkset_down", "sigportAlarmObject": "msc"}
ENGINE = "0x80007ed904" + b"stp1".hex()


def numbers(traps):
    return [int(trap["sigportSequence"]) for trap in traps]


def test_the_mib_passes_smilint():
    result = subprocess.run(["smilint", "-c", "/dev/null", "-l", "6", MIB], text=True,
                            capture_output=True, env=os.environ | {"SMIPATH": str(BASE_MIBS)})

    assert (result.returncode, result.stdout + result.stderr) == (0, "")


def test_an_alarm_is_told_from_its_raising_to_its_clearing(tmp_path):
    with Trapd(tmp_path) as trapd:
        with Watched(tmp_path, snmp={"traps": [trapd.destination]}) as node:
            raised = trapd.wait("sigportAlarmRaised", **MSC_DOWN)
            node.command("alarms", "acknowledge", "linkset_down", "msc")
            seen = trapd.wait("sigportAlarmAcknowledged", **MSC_DOWN)
            node.command("alarms", "unacknowledge", "linkset_down", "msc")
            unseen = trapd.wait("sigportAlarmAcknowledged", 2, **MSC_DOWN)
            msc = join(node.config, "msc").activate()
            cleared = trapd.wait("sigportAlarmCleared", **MSC_DOWN)
            msc.close()
            again = trapd.wait("sigportAlarmRaised", 2, **MSC_DOWN)
            eventually(lambda: node.metric("notifications_sent_total") == len(trapd.traps()))
        trapd.wait("sigportStopping")

    when = datetime.strptime(raised["sigportAlarmRaisedTime"], "%Y-%m-%d,%H:%M:%S.0,+0:0")
    assert abs(when.replace(tzinfo=timezone.utc) - datetime.now(timezone.utc)).seconds < 120
    assert raised.items() >= {
        "security": "TRAP2, SNMP v2c, community public", "sigportNodeName": "stp1",
        "sigportAlarmSeverity": "major", "sigportAlarmIsAcknowledged": "false",
        "sigportAlarmText": "no link of the linkset carries traffic"}.items()
    assert seen["sigportAlarmIsAcknowledged"] == "true" and seen["sigportAlarmAcknowledgedBy"]
    assert unseen["sigportAlarmIsAcknowledged"] == "false"
    assert raised["row"] == seen["row"] == cleared["row"] != again["row"]
    assert trapd.traps()[0]["kind"] == "coldStart"
    assert numbers(trapd.traps()) == list(range(1, len(trapd.traps()) + 1))


def test_a_manager_that_was_away_sees_the_gap_and_asks_for_the_alarms(tmp_path):
    agent = loopback()
    with Trapd(tmp_path) as trapd, Watched(tmp_path, snmp={
            "traps": [trapd.destination], "heartbeat_seconds": 1, "listen": agent,
            "communities": [{"community": "rw", "access": "read-write"}]}) as node:
        beat = trapd.wait("sigportHeartbeat", sigportMajorAlarms="2")
        trapd.stop()
        before = numbers(trapd.traps())
        msc = join(node.config, "msc").activate()
        eventually(lambda: snmp(tmp_path, "snmpget", "-v2c", "-crw", "-Ov", agent,
                                "sigportMajorAlarms.0").stdout == "1\n")
        eventually(lambda: node.metric("notifications_queued") == 0)
        trapd.start()
        snmp(tmp_path, "snmpset", "-v2c", "-crw", agent, "sigportResendAlarms.0", "=", "true")
        end = trapd.wait("sigportStandingEnd")
        active = node.report("alarms")["active"]
        msc.close()

    standing = trapd.traps("sigportAlarmStanding")
    assert (beat["sigportCriticalAlarms"], beat["sigportMinorAlarms"]) == ("2", "0")
    assert numbers(trapd.traps())[len(before)] > before[-1] + 1
    assert sorted((trap["sigportAlarmName"], trap["sigportAlarmObject"]) for trap in standing) \
        == sorted((alarm["name"], alarm["object"]) for alarm in active)
    assert numbers([end])[0] - numbers(standing)[0] == len(standing) == 2
    assert (end["sigportCriticalAlarms"], end["sigportMajorAlarms"]) == ("1", "1")


def test_a_storm_arrives_whole_and_a_flood_is_cut_and_counted(tmp_path):
    linksets = [tcp_linkset(f"far{n}", 1000 + n) for n in range(300)]
    with Trapd(tmp_path) as trapd, Watched(tmp_path, *linksets,
                                           snmp={"traps": [trapd.destination]}) as node:
        trapd.wait("sigportAlarmRaised", 302, sigportAlarmName="linkset_down")
        assert node.metric("notifications_lost_total") == 0

        def flood():
            for action in ("acknowledge", "unacknowledge") * 5:
                node.api("POST", f"/v1/alarms/{action}", {"name": "all"})
            return node.metric("notifications_lost_total")

        trapd.stop()
        eventually(flood, 60, "the queue to overflow")
        assert node.metric("notifications_queued") <= 10000 + node.report("status")["alarms"]


def test_version_3_goes_on_after_restarts_whatever_became_of_the_boots(tmp_path):
    with Trapd(tmp_path, users=[f"-e {ENGINE} noc SHA-256 noc-signs-this AES noc-hides-this"]) \
            as trapd:
        boots, counts = tmp_path / "history/snmp-boots", []
        settings = {"users": [user(tmp_path, "noc")],
                    "traps": [{"address": trapd.address, "user": "noc"}]}
        for start, damage in enumerate([lambda: None, boots.unlink,
                                        lambda: boots.write_text("2000000000\n"), lambda: None], 1):
            damage()
            with Watched(tmp_path, snmp=settings):
                trap = trapd.wait("sigportAlarmRaised", start, **MSC_DOWN)
                counts.append(int(boots.read_text()))
                eventually(lambda: start > 1 or datetime.now().timestamp()
                           > boots.stat().st_mtime + 1)

    assert trap["security"] == "TRAP2, SNMP v3, user noc, context "
    assert counts[0] < counts[1] and counts[2:] == [2000000001, 2000000002]


def test_a_reload_changes_the_managers_and_one_that_fails_does_not(tmp_path):
    (tmp_path / "community").write_text("second\n")
    with Trapd(tmp_path) as first, Trapd(tmp_path, "second") as second, Watched(tmp_path) as node:
        node.logged("linkset_down raised", 2)
        node.reload(snmp={"traps": [first.destination]})
        first.wait("sigportAlarmStanding", **MSC_DOWN)

        moved = {"traps": [{"address": second.address, "community_file": "community"}]}
        with socket.socket(type=socket.SOCK_DGRAM) as taken:
            taken.bind(("127.0.0.1", 0))
            refusal = node.reload(2, snmp=moved | {"listen": "%s:%d" % taken.getsockname(),
                                                   "communities": [{"community": "public"}]})
        assert "Address already in use" in refusal.stderr
        first.wait("sigportAlarmRaised", sigportAlarmName="configuration_refused")

        node.reload(snmp=moved)
        second.wait("sigportAlarmStanding", **MSC_DOWN)
        with join(node.config, "msc").activate().socket:
            second.wait("sigportAlarmCleared", **MSC_DOWN)

    assert not first.traps("sigportAlarmCleared", **MSC_DOWN)


def test_net_snmp_leaves_the_files_of_the_host_alone(tmp_path):
    for name in ("conf", "state"):
        (tmp_path / name).mkdir()
    for name in ("snmp.conf", "sigport.conf"):
        os.mkfifo(tmp_path / "conf" / name)  # whoever reads one waits for ever
    places = {"SNMPCONFPATH": str(tmp_path / "conf"), "MIBDIRS": str(tmp_path / "conf"),
              "SNMP_PERSISTENT_DIR": str(tmp_path / "state")}
    with Trapd(tmp_path) as trapd, Watched(tmp_path, env=os.environ | places, snmp={
            "traps": [trapd.destination], "listen": loopback(), "users": [user(tmp_path, "noc")]}):
        trapd.wait("sigportAlarmRaised")

    assert not list((tmp_path / "state").iterdir())
