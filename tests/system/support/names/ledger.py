"""What each passing test gave to `replay` or `explain`, and what that raised.

The ledger is in the build folder. A test's entry holds until it runs again or its file changes.
"""

import functools
import hashlib
import json
import os
import re
from pathlib import Path

import pytest
import yaml

from product import CHECKED, ROOT, WATCHERS

AREAS = [ROOT / "tests/system" / area
         for area in ("prepaid", "services", "routing", "gtt", "pointcodes")]


@functools.cache
def page_of(test_file):
    digest = hashlib.sha256(test_file.read_bytes()).hexdigest()[:16]
    return CHECKED / "names" / f"{test_file.stem}-{digest}.jsonl"


def call_of(result):
    """The configuration of a command, with what its messages raised or the keys that it refused."""
    words = [str(word) for word in result.args]
    refused = re.findall(r"\.yaml:\d+:\d+: (?!warning)(\w+)\S*\.(\w+)\S*: ",
                         result.stdout + result.stderr) if result.returncode else []
    ran = result.returncode == 0 and {"replay", "explain"} & set(words)
    if "-c" not in words or not (ran or refused):
        return None
    path = Path(words[words.index("-c") + 1])
    if not path.is_file():
        return None
    config = yaml.load(path.read_text(), yaml.CBaseLoader)
    if refused:
        return {"config": config, "refused": refused}
    raised = re.findall(r"UIM (\d+)", result.stderr + result.stdout)
    raised += re.findall(r'"(\w+)": [1-9]', result.stdout)
    raised += re.findall(r'"reason": "(\w+)"', result.stdout)
    return {"config": config, "raised": sorted(set(raised))}


class Keeper:
    """The pytest plugin that writes the ledger."""

    def __init__(self):
        self.calls = []

    def watch(self, result):
        if self.calls is not None and (call := call_of(result)):
            self.calls.append(call)

    def pytest_collection_modifyitems(self, items):
        if os.environ.get("SIGPORT_NOT_IN_LEDGER"):
            items[:] = lacking(items)
        items.sort(key=lambda item: item.path.name == "test_names.py")  # it reads the ledger

    def pytest_runtest_logreport(self, report):
        if not report.passed:
            self.calls = None

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item):
        self.calls = [] if is_kept(item) else None
        WATCHERS.append(self.watch)
        outcome = yield
        WATCHERS.remove(self.watch)
        if is_kept(item):
            write(item, None if outcome.excinfo else self.calls)


def is_kept(item):
    return item.path.parent in AREAS and item.get_closest_marker("offline")


def lacking(items):
    entries = {path: read(path) for path in {item.path for item in items}}
    return [item for item in items if is_kept(item) and item.nodeid not in entries[item.path]]


def write(item, calls):
    """`calls` is None for a test that did not pass."""
    page = page_of(item.path)
    page.parent.mkdir(exist_ok=True)
    with page.open("a") as file:
        file.write(json.dumps([item.nodeid, calls]) + "\n")


def read(test_file):
    """The calls of each test that passed when it last ran."""
    page = page_of(test_file)
    entries = dict(map(json.loads, page.read_text().splitlines())) if page.exists() else {}
    return {name: calls for name, calls in entries.items() if calls is not None}
