"""What `replay --verify` says, as text, as JSON and as a page."""

import json
import os
import pty
import subprocess
from html.parser import HTMLParser

import pytest

from product import CHECKED, sigport, write_config
from ss7 import address
from taps import (OTHER, SCP, amid_calls, asked, good_call, idp, node_config, passed, run_verify,
                  verify, write_capture)

pytestmark = pytest.mark.offline
CONFIG = """\
version: 1
node: {point_codes: {itun: 100}}
linksets:
  - {name: msc, point_code: 200, links: [{transport: tcp, connect: "127.0.0.1:1"}]}
  - {name: "scp", point_code: 300, links: [{transport: tcp, connect: "127.0.0.1:2"}]}
gtt:
  - match: {gti: 4}
    translations:
      - {prefix: "1", point_code: 300}
      - {prefix: "2", point_code: 300}
"""


def misrouted(serial, title, dpc=OTHER):
    return [asked(idp(serial), address(title)), passed(idp(serial), address(title), dpc=dpc)]


@pytest.fixture
def command(tmp_path):
    """Three messages go astray by line 10, one by line 9, and two agree."""
    (tmp_path / "node.yaml").write_text(CONFIG)
    seen = [*misrouted(1, "11"), *misrouted(2, "21"), *misrouted(3, "22"), *misrouted(4, "23"),
            *misrouted(5, "24", SCP), *misrouted(6, "12", SCP)]
    return ["replay", "-c", tmp_path / "node.yaml", write_capture(tmp_path / "a.pcap", seen),
            "--verify"]


def test_differences_are_grouped_by_line_with_the_commonest_first(command):
    report = json.loads(sigport(*command, "--json", status=1).stdout)

    assert (report["compared"], report["share"]) == (6, pytest.approx(1 / 3))
    assert [(cause["count"], cause["fields"], cause["line"], cause["frames"], cause["outcome"])
            for cause in report["causes"]] == [(3, ["mtp.dpc"], 10, [3, 5, 7], "translated"),
                                               (1, ["mtp.dpc"], 9, [1], "translated")]
    assert {"stage": "gtt", "text": "21 has a translation (node.yaml:10)"} in (
        report["causes"][0]["example"]["steps"])


def test_a_changed_number_is_put_down_to_its_rule_and_not_to_the_translation(tmp_path):
    [cause] = verify(tmp_path, [asked(idp(1)), passed(idp(1))], status=1)["causes"]
    [step] = [step for step in cause["example"]["steps"] if "has a rule" in step["text"]]

    assert f"has a rule for it (node.yaml:{cause['line']})" in step["text"]


def test_the_text(command):
    text = sigport(*command, status=1).stdout

    assert text.startswith("2 of 6 messages agree (33.33%)\n")
    assert "\n3 differ in mtp.dpc, after node.yaml:10\n  received  frame 3 of a.pcap: " in text
    assert "  mtp.dpc\n    captured  301\n    sigport   300\n" in text
    assert "\n1 differs in mtp.dpc, after node.yaml:9\n" in text


def test_causes_past_the_limit_are_grouped_without_their_lines(tmp_path):
    titles = [str(5000 + n) for n in range(520)]
    config = node_config()
    config["gtt"][0]["translations"] += [{"prefix": title, "point_code": SCP} for title in titles]
    seen = [each for title in titles for each in misrouted(int(title), title)]
    report = verify(tmp_path, seen, config=config, status=1)

    assert [(cause["count"], "line" in cause) for cause in report["causes"]] == (
        [(20, False)] + [(1, True)] * 500)
    assert "481 rarer causes" in run_verify(tmp_path, seen, config=config, status=1).stdout


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_the_page_stands_alone_and_escapes_what_it_shows(tmp_path, command):
    name = "<img src=x onerror='a'>&amp;$.pcap"
    command[3] = command[3].rename(tmp_path / name)
    sigport(*command, "--html", tmp_path / "page.html", status=1)
    page = Page(tmp_path / "page.html")

    assert not page.tags & {"img", "script", "link"} and not page.attributes & {"src", "href"}
    for text in ("2 of 6 messages agree (33.33%)", f"frame 3 of {name}: from 200 to 100",
                 "3 in mtp.dpc", "21 has a translation (node.yaml:10)", "Frames: 3 5 7"):
        assert text in page.text


def test_a_page_that_cannot_be_written_fails_and_the_report_is_still_given(tmp_path):
    result = run_verify(tmp_path, good_call(1), "--html", tmp_path / "no/page.html", status=1)

    assert "1 of 1 messages agree (100.00%)" in result.stdout and "page.html" in result.stderr


def test_a_capture_that_breaks_off_is_reported_as_far_as_it_goes(tmp_path):
    path = write_capture(tmp_path / "a.pcap", amid_calls([]))
    path.write_bytes(path.read_bytes()[:-20])
    result = sigport("replay", "-c", write_config(tmp_path, node_config()), path, "--verify",
                     status=1)

    assert "9 of 9 messages agree" in result.stdout and "a.pcap" in result.stderr


def test_wrong_usage(command):
    assert "give either" in sigport(*command, "-o", "out.pcap", status=2).stderr
    assert "need --verify" in sigport(*command[:-1], "--compare", command[2], "--window-ms", 5,
                                      status=2).stderr
    for path in command[2:4]:
        assert "would be overwritten" in sigport(*command, "--html", path, status=2).stderr


def test_progress_is_drawn_only_on_a_terminal(command):
    near, far = pty.openpty()
    subprocess.run([CHECKED / "sigport", *command], stdout=subprocess.DEVNULL, stderr=far)
    os.close(far)
    drawn = os.read(near, 4096)
    os.close(near)

    assert drawn.startswith(b"\rverifying  [") and drawn.endswith(b"%\r\033[K")
    assert not sigport(*command, status=1).stderr
