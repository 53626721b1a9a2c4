"""The manual's examples work as they are shown, and its links lead somewhere.

A page is followed from top to bottom in an empty folder, as a reader would follow it:

- A `yaml` or `csv` block is saved under the name that ends the sentence before it:
  "Save the numbers as `numbers.csv`:".
- In a `console` block, each line that begins with "$ " is run by bash. The lines after it must be
  exactly what the command prints, warnings included.

After an intended change of a page or of the product, this writes the real outputs into the pages.
Read `git diff` afterwards, and mend the prose that the new outputs contradict.

    SIGPORT_REFRESH=1 /usr/bin/python3 -m pytest tests/system/project/test_manual.py
"""

import os
import re
import subprocess
from urllib.parse import unquote

import pytest

from product import CHECKED, ROOT

pytestmark = pytest.mark.offline

DOCS = ROOT / "docs"
README = ROOT / "README.md"
MANUAL = sorted(DOCS.rglob("*.md"))
SERVICE_PAGES = [page for page in MANUAL
                 if page.parent == DOCS / "services" and page.name != "README.md"]

BLOCK = re.compile(r"^```(?P<kind>\w*)\n(?P<body>.*?)^```$", re.MULTILINE | re.DOTALL)


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(text, kind):
    return [block["body"] for block in BLOCK.finditer(text) if block["kind"] == kind]


def prose(text):
    return BLOCK.sub("", text)


def output_of(command, folder):
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], cwd=folder, text=True, timeout=120,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        env={"ASAN_OPTIONS": "detect_leaks=0", **os.environ,
             "PATH": f"{CHECKED}:{os.environ['PATH']}"})
    assert result.returncode == 0, f"$ {command}\n{result.stdout}"
    return result.stdout


def with_real_outputs(text, folder):
    """The page, with what its commands really print in its `console` blocks."""
    def follow(block):
        if block["kind"] in ("yaml", "csv"):
            named = re.search(r"`([\w.-]+)`:\s*\Z", text[:block.start()])
            assert named, f"the sentence before this block names no file:\n{block[0]}"
            (folder / named[1]).write_text(block["body"])
        if block["kind"] != "console":
            return block[0]
        session = "".join(f"$ {command}\n{output_of(command, folder)}"
                          for command in re.findall(r"^\$ (.*)", block["body"], re.MULTILINE))
        return f"```console\n{session}```"

    (folder / "build").symlink_to(CHECKED)
    return BLOCK.sub(follow, text)


@pytest.mark.parametrize("page", [README, *SERVICE_PAGES, DOCS / "guides/interconnect.md"],
                         ids=name_of)
def test_the_commands_print_what_the_page_shows(page, tmp_path):
    shown = page.read_text()
    real = with_real_outputs(shown, tmp_path)

    assert "sigport explain" in "".join(blocks(shown, "console"))
    if os.environ.get("SIGPORT_REFRESH") == "1":
        page.write_text(real)
    else:
        assert shown == real, "if the change is intended, run this test with SIGPORT_REFRESH=1"


@pytest.mark.parametrize("page", [README, *SERVICE_PAGES], ids=name_of)
def test_the_diagram_shows_the_numbers_of_the_example(page):
    text = page.read_text()
    number = r"\b(?=[A-F]*\d)[\dA-F]{4,}\b"
    drawn = set(re.findall(number, blocks(text, "text")[0]))

    assert drawn and drawn <= set(re.findall(number, "".join(blocks(text, "console"))))


@pytest.mark.parametrize("page", SERVICE_PAGES, ids=name_of)
def test_a_service_page_opens_with_problem_flow_configuration_and_explanation(page):
    parts = re.split(r"^## (.*)\n", page.read_text(), flags=re.MULTILINE)
    titles, bodies = parts[1::2], parts[2::2]

    assert titles[:4] == ["The problem", "The call flow", "The smallest configuration",
                          "What `explain` shows"]
    problem, flow, configuration, explanation = bodies[:4]
    assert prose(problem).strip()
    assert blocks(flow, "text")
    assert blocks(configuration, "yaml") and blocks(configuration, "csv")
    assert "$ sigport explain " in "".join(blocks(explanation, "console"))
    assert not re.search(r"^\|", prose(parts[0] + "".join(bodies[:4])), re.MULTILINE), \
        "tables come after the opening"


def links(page):
    """(link as written, file, anchor) for each relative link and image."""
    text = re.sub(r"`[^`]*`", "", prose(page.read_text()))
    inline = re.findall(r"\]\(([^)\s]+)[^)]*\)", text)
    defined = re.findall(r"^\[[^\]]+\]: +(\S+)", text, re.MULTILINE)
    for link in inline + defined:
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = unquote(link).partition("#")
            yield link, (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """The anchors that GitHub gives to the headings. A repeated one gets -1, -2 and so on."""
    found = set()
    for heading in re.findall(r"^#+ +(.*?) *$", prose(page.read_text()), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading).lower()
        anchor = first = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


@pytest.mark.parametrize("page", [README, *ROOT.glob("CONTRIBUTING.md"), *MANUAL], ids=name_of)
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert [link for link, file, anchor in links(page)
            if not file.exists() or (anchor and anchor not in anchors(file))] == []


def test_the_manual_links_to_nothing_outside_itself():
    """docs/ is installed alone, as /usr/share/doc/sigport."""
    assert [(name_of(page), link) for page in MANUAL for link, file, _ in links(page)
            if not file.is_relative_to(DOCS)] == []


def test_the_index_links_to_every_page():
    index = DOCS / "README.md"
    listed = {index} | {file for _, file, _ in links(index)}

    assert [name_of(page) for page in MANUAL if page not in listed] == []
