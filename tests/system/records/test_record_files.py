"""The files of query records: their limits, and a disk that fails."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from calls import call
from product import eventually, need, sigport, tcp_config, write_config
from recording import lines, place, start


def name(hours_ago):
    return time.strftime("queries-%Y%m%d-%H%M%S.000.csv.gz",
                         time.gmtime(time.time() - 3600 * hours_ago))


def alarm(node):
    return next((alarm["detail"] for alarm in node.report("alarms")["active"]
                 if alarm["name"] == "records_not_kept"), "")


@pytest.mark.parametrize("limits, left", [({"keep_hours": 3, "enabled": False}, 2),
                                          ({"keep_mb": 5, "file_mb": 1, "file_minutes": 1}, 4)])
def test_only_its_own_old_files_are_deleted(tmp_path, limits, left):
    folder = tmp_path / "records"
    folder.mkdir()
    own = [name(hours + 0.5) for hours in range(1, 7)]
    others = ["notes.txt", name(99) + ".saved", name(99).replace(".000", "")]
    for each in own + others:
        (folder / each).write_bytes(bytes(2**20))
    with start(tmp_path, **limits):
        eventually(lambda: len(os.listdir(folder)) <= left + len(others))

    assert set(os.listdir(folder)) == {*own[:left], *others}


def test_a_file_must_fit_twice_in_the_folder(tmp_path):
    config = tcp_config(records={"folder": "records", "keep_mb": 100, "file_mb": 51})

    assert "at most half of keep_mb" in sigport(
        "check", "-c", write_config(tmp_path, config), status=2).stderr


def test_a_kill_leaves_whole_files(tmp_path):
    node = start(tmp_path).__enter__()
    try:
        place(node, ["7000001"] * 5)
        eventually(lambda: len(lines(tmp_path)) == 5)
    finally:
        node.process.kill()
        node.process.wait()
    with start(tmp_path) as again:
        place(again, ["7000002"])

    assert [record["digits"] for record in lines(tmp_path)] == ["7000001"] * 5 + ["7000002"]


def test_a_folder_that_fails_costs_counted_records_and_no_call(tmp_path):
    with start(tmp_path) as node:
        msc, scp = place(node, ["7999999"])
        eventually(lambda: lines(tmp_path))
        shutil.rmtree(tmp_path / "records")
        (tmp_path / "records").write_text("not a folder")
        for serial in range(3):
            msc.send_data(call(serial))
            assert scp.receive_data() == call(serial, ported=True)
        node.counted("records_lost", 3)
        assert "records" in eventually(lambda: alarm(node))

        (tmp_path / "records").unlink()
        msc.send_data(call(3))
        scp.receive_data()

    assert len(lines(tmp_path)) == 1
    assert (node.counters()["records_taken"], node.counters()["records_lost"]) == (5, 3)


def test_a_full_disk_tears_no_file(tmp_path):
    """The node has a file system of one page to itself."""
    need(os.geteuid() == 0, "root")
    (tmp_path / "records").mkdir()
    mount = f'mount -t tmpfs -o size=4k none {tmp_path}/records && exec "$@"'
    with start(tmp_path, prefix=["unshare", "--mount", "sh", "-c", mount, "-"]) as node:
        node.prefix = ()
        inside = tmp_path / f"/proc/{node.process.pid}/root{tmp_path}"
        msc, scp = place(node, ["7999999"])
        eventually(lambda: len(lines(inside)) == 1)
        for serial in range(5000):
            msc.send_data(call(serial))
            scp.receive_data()
        assert "No space left" in eventually(lambda: alarm(node))
        eventually(lambda: node.counters()["records_lost"] + len(lines(inside)) == 5001)
        assert node.report("records")["damaged"] == []


def test_a_writer_that_hangs_holds_up_neither_calls_nor_the_stop(tmp_path):
    """Its thread alone is stopped, by tracing it, which keeps the search for leaks from that."""
    need(os.geteuid() == 0, "root")
    with start(tmp_path, prefix=["env", "ASAN_OPTIONS=detect_leaks=0"]) as node:
        tasks = f"/proc/{node.process.pid}/task"
        [writer] = [task for task in os.listdir(tasks)
                    if open(f"{tasks}/{task}/comm").read() == "records\n"]
        holder = subprocess.Popen(
            ["/usr/bin/python3", "-c", "import ctypes, time\n"
             "for request in (0x4206, 0x4207):  # seize, interrupt\n"
             f"    ctypes.CDLL(None).ptrace(request, {writer}, 0, 0)\n"
             "print(flush=True)\ntime.sleep(60)"], stdout=subprocess.PIPE)
        try:
            holder.stdout.readline()
            place(node, ["7000001"] * 3)
            node.command("reload")
            node.process.send_signal(signal.SIGTERM)
            node.logged("the last query records are not written")
        finally:
            holder.kill()
        node.process.wait(20)
