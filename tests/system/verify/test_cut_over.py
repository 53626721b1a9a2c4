"""The worked example of docs/guides/cut-over.md, from the dump to a verification that agrees.

With SIGPORT_REFRESH=1, this writes the example's capture, and the real outputs into the page.
"""

import os
import re
import runpy
import shutil

import pytest

import tcap
from product import EXAMPLES, ROOT, faults
from ss7 import Msu, address
from taps import (MSC, MSC_ADDRESS, NODE_HOST, SCP, SCP_ADDRESS, asked, came, idp, passed, went,
                  write_capture)

pytestmark = pytest.mark.offline
EXAMPLE, PAGE = EXAMPLES / "migration", ROOT / "docs/guides/cut-over.md"
REFRESH = os.environ.get("SIGPORT_REFRESH") == "1"
HLR = 400
PEERS = {"10.0.0.200": "192.0.2.20", "10.0.1.44": "192.0.2.30", "10.0.1.144": "192.0.2.40",
         NODE_HOST: NODE_HOST}
# 7000003 was ported after numbers.csv had been exported.
ROUTING_NUMBERS = {"7000001": "D101", "7000002": "D102", "7000003": "D101", "7000004": ""}


def old_nodes_traffic():
    """What stp1.txt asks of an EAGLE: prepaid calls, answers, queries to the HLR, and ISUP."""
    for serial, (number, prefix) in enumerate([*ROUTING_NUMBERS.items()] * 5, 1):
        answer = tcap.end(tcap.CONTINUE).replace(tcap.ID, serial.to_bytes(4, "big"))
        query = (tcap.sri_sm(tcap.msisdn(f"999{number}")), address(f"999{number}", ssn=6),
                 address("9995550200", ssn=8))
        release_complete = Msu(MSC, HLR, bytes([serial, 0, 0x10, 0]), si=5)
        yield from (asked(idp(serial, number)), passed(idp(serial, prefix + number)),
                    asked(answer, MSC_ADDRESS, SCP_ADDRESS, SCP),
                    passed(answer, MSC_ADDRESS, SCP_ADDRESS, MSC),
                    asked(*query), passed(*query, HLR), came(release_complete),
                    went(release_complete))


def test_the_capture_is_what_the_commands_ask_for(tmp_path):
    seen = [(msu, PEERS[source], PEERS[to]) for msu, source, to in old_nodes_traffic()]
    made = write_capture((EXAMPLE if REFRESH else tmp_path) / "stp1.pcap", seen,
                         [index / 1000 for index in range(len(seen))])

    assert made.read_bytes() == (EXAMPLE / "stp1.pcap").read_bytes() and not faults(made)


def test_the_commands_print_what_the_page_shows(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    manual = runpy.run_path(ROOT / "tests/system/project/test_manual.py")
    real = manual["with_real_outputs"](PAGE.read_text(), tmp_path)
    if REFRESH:
        PAGE.write_text(real)

    assert PAGE.read_text() == real
    assert re.findall(r"^\d+ of 80 messages agree|^exit status \d", real, re.MULTILINE) == [
        "75 of 80 messages agree", "exit status 1", "80 of 80 messages agree", "exit status 0"]
