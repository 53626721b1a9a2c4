"""The accounting of an M2PA linkset."""

import pytest

from calls import accounted, numbered, tallies
from m2pa_peer import BEYOND, CBA, CBD, XCA, XCO

pytestmark = pytest.mark.polling


def test_a_changeover_counts_each_message_once_and_management_not_at_all(start):
    sent = [numbered(serial, BEYOND) for serial in range(64)]
    with start(workers=2) as (node, stp, connect_msc):
        survivor, failing, msc = stp.start(), stp.add_link(), connect_msc()
        survivor.manage(CBA, *stp.expect(CBD))
        failing.deaf = True
        for message in sent:
            msc.send_data(message)
        stp.until(lambda: len(stp.traffic) >= len(sent) // 2)
        survivor.manage(XCO, failing.bsn.to_bytes(3, "little"), 1)
        stp.expect(XCA)
        stp.until(lambda: len(stp.traffic) == len(sent))
        assert node.counters()["messages_rerouted"] > 0
        assert accounted(node) == {"msc": tallies(sent), "stp": tallies((), sent)}
