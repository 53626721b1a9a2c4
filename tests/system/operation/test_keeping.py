"""The measurements through stops, kills, damaged files, a failing disk and a clock that steps."""

import csv
import http.client
import os
import time
from contextlib import contextmanager

import pytest

from calls import accounted, call, summed, tallies
from product import CHECKED, Node, eventually, join, tcp_config, write_config
from stores import Api, loopback

NEW_YEAR = 1893456000  # 2030-01-01T00:00:00Z


class Site:
    """A node's files, and the faults of its machine."""

    def __init__(self, folder):
        self.folder, self.reports = folder, folder / "measurements"
        self.kept = folder / "node.yaml.history/measurements"
        self.config = tcp_config(measurements={"folder": str(self.reports)},
                                 management={"http": loopback()})
        self.set("clock", NEW_YEAR)

    def set(self, fault, value):
        (self.folder / "next").symlink_to(str(value))
        (self.folder / "next").rename(self.folder / fault)

    def node(self):
        return Node(self.folder, write_config(self.folder, self.config), env=os.environ | {
            "LD_PRELOAD": str(CHECKED / "tests/libclock_and_disk.so"),
            "ASAN_OPTIONS": "verify_asan_link_order=0", "SIGPORT_FAULTS": str(self.folder)})

    @contextmanager
    def carrying(self, calls):
        with self.node() as node:
            self.connect(node)
            self.relay(calls)
            yield node

    def connect(self, node):
        self.msc, self.scp = (join(self.config, name).activate() for name in ("msc", "scp"))
        node.logged("link_active", 2)

    def relay(self, calls):
        for serial in range(calls):
            self.msc.send_data(call(serial))
            assert self.scp.receive_data() == call(serial, ported=True)

    def report(self, name):
        eventually((self.reports / name).exists, what=name)
        return list(csv.DictReader((self.reports / name).read_text().splitlines()))


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


def of_calls(count):
    return {"msc": tallies([call(0)] * count), "scp": tallies((), [call(0, ported=True)] * count)}


def failure(node):
    return "".join(alarm["detail"] for alarm in node.report("alarms")["active"]
                   if alarm["name"] == "measurements_not_kept")


def test_a_stop_loses_nothing_and_the_period_goes_on(site):
    with site.carrying(3):
        pass
    site.set("clock", NEW_YEAR + 130)
    with site.carrying(4) as node:
        assert len(node.report("accounting", "--period", "5m")["rows"]) == 2
        assert accounted(node) == of_calls(7)
        assert [row["IDPRMSSUCC"] for row in node.report("measurements")["rows"]] == [7]
        api = Api(http.client.HTTPConnection(site.config["management"]["http"], timeout=60))
        assert [(point["start"], point["received"], point["sent"], point["outcomes"]["relayed"],
                 point["linksets"]) for point in api("GET", "/v1/charts?span=hour")["points"]] == [
            (f"2030-01-01T00:0{minute}:00Z", count, count, count,
             {"msc": {"received": count, "sent": 0}, "scp": {"received": 0, "sent": count}})
            for minute, count in ((0, 3), (2, 4))]
        for span, step in (("day", 900), ("week", 3600)):
            chart = api("GET", f"/v1/charts?span={span}")
            assert (chart["span"], chart["step"], chart["points"][0]["sent"]) == (span, step, 7)
        api("GET", "/v1/charts?span=year", status=400)

        site.set("clock", NEW_YEAR + 300)
        flows = summed(site.report("accounting-5m-20300101-0000.csv"))
        assert flows == {"msc itun 200 100 3": of_calls(7)["msc"],
                         "scp itun 100 300 3": of_calls(7)["scp"]}
        assert site.report("translations-5m-20300101-0000.csv")[0]["messages_out"] == "7"


def test_a_kill_loses_only_what_came_since_the_last_half_minute(site):
    node = site.node().__enter__()
    try:
        site.connect(node)
        site.relay(5)
        site.set("clock", NEW_YEAR + 30)
        eventually(lambda: any("octets_in" in path.read_text()
                               for path in site.kept.glob("running-?")))
    finally:
        node.process.kill()
        node.process.wait()
    (site.kept / "running-0.Ab12Cd").write_text("sigport meas")
    with site.node() as node:
        assert accounted(node) == accounted(node, period="5m") == of_calls(5)
        assert not (site.kept / "running-0.Ab12Cd").exists()


@pytest.mark.parametrize("damage", [lambda text: text[:len(text) // 2], lambda text: "",
                                    lambda text: text.replace(":2,", ":9,")])
def test_a_damaged_file_is_reported_and_the_others_are_used(site, damage):
    with site.carrying(2):
        site.set("clock", NEW_YEAR + 300)
        site.report("accounting-5m-20300101-0000.csv")
        site.relay(2)
    for name in ("running-0", f"300s-{NEW_YEAR}"):
        (site.kept / name).write_text(damage((site.kept / name).read_text()))
    with site.node() as node:
        node.logged("is damaged", 2)
        assert (accounted(node), accounted(node, period="5m")) == (of_calls(4), of_calls(2))
    assert len(list(site.kept.glob("*.damaged"))) == 2


@pytest.mark.parametrize("fault, complaint", [("full", "No space left"), ("hang", "not answered")])
def test_a_failing_disk_raises_an_alarm_and_the_files_come_later(site, fault, complaint):
    with site.carrying(1) as node:
        site.set(fault, 1)
        for period in (1, 2):
            site.set("clock", NEW_YEAR + 300 * period)
            assert accounted(node) == of_calls(period)
            site.relay(1)
        eventually(lambda: complaint in failure(node) or time.sleep(0.5), 30)
        assert node.report("status")["ready"] and not list(site.reports.glob("*.csv"))
        site.set(fault, 0)
        site.set("clock", NEW_YEAR + 630)
        for minute in ("00", "05"):
            rows = site.report(f"accounting-5m-20300101-00{minute}.csv")
            assert [row["messages_in"] for row in rows] == ["1", "0"]
        eventually(lambda: not failure(node))


def test_files_are_deleted_only_once_a_limit_is_set(site):
    site.reports.mkdir()
    old = [site.reports / f"day-202001{day:02}-0000.csv" for day in range(1, 11)]
    for path in (*old, mine := site.reports / "bill-20200101-0000.csv"):
        path.write_text("start,seconds,".ljust(300_000))
    with site.node():
        pass
    with site.node() as node:
        assert all(path.exists() for path in old)
        for limits, left in (({"keep_days": 7}, 7), ({"keep_mb": 1}, 3)):
            site.config["measurements"] |= limits
            write_config(site.folder, site.config)
            node.command("reload")
            eventually(lambda: [path for path in old if path.exists()] == old[-left:])
    assert mine.exists()
