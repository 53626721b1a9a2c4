"""`replay --verify` on a capture of a real transfer point, over Linux's own SCTP."""

import json
from pathlib import Path

import pytest

from product import sigport, tcp_linkset, write_config
from taps import differences
from unpacked import find_program

pytestmark = pytest.mark.guest
OSMO_STP = """\
cs7 instance 0
 point-code 0.50.0
""" + "".join(f"""\
 asp {name} {3000 + context} 2905 m3ua
  remote-ip 127.0.0.1
 as {name} m3ua
  asp {name}
  routing-key {context} {point_code}
""" for name, context, point_code in [("msc", 2, "0.25.0"), ("scp", 3, "0.37.4")]) + """\
 route-table system
  update route 0.25.0 7.255.7 linkset msc
  update route 0.37.4 7.255.7 linkset scp
 listen m3ua 2905
"""


def test_sigport_would_do_what_osmo_stp_did_unless_its_routes_differ(tmp_path, namespace):
    (tmp_path / "osmo-stp.cfg").write_text(OSMO_STP)
    script = f"""{find_program("usr/bin/osmo-stp")} -c osmo-stp.cfg >osmo.log 2>&1 &
                 /usr/bin/python3 {Path(__file__).with_name("around_osmo_stp.py")}"""
    with namespace.guest(tmp_path, script) as guest:
        calls = guest.result()["calls"]

    def verify(status, *linksets):
        config = {"version": 1, "node": {"point_codes": {"itun": 400}},
                  "linksets": [tcp_linkset(f"to{pc}", pc) for pc in linksets]}
        return json.loads(sigport("replay", "-c", write_config(tmp_path, config), "--verify",
                                  tmp_path / "osmo.pcap", "--json", status=status).stdout)

    same, other = verify(0, 200, 300), verify(1, 300, 999)

    assert (same["received"], same["sent"]) == (3 * calls + 1, 3 * calls)
    assert same["agree"] == 3 * calls + 1
    assert (other["agree"], other["differ"]) == (2 * calls, calls + 1)
    assert differences(other) == [{"action": ("sent it on, to 200", "sent nothing")},
                                  {"action": ("sent nothing", "sent it on, to 999")}]
