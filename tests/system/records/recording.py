"""A node that writes query records, and the lines in its files."""

import csv
import gzip

from calls import query
from product import Node, eventually, join, tcp_config, write_config
from ss7 import initial_dp, isup_number


def start(folder, workers=1, prefix=(), **records):
    config = tcp_config(workers=workers, records={"folder": "records"} | records)
    node = Node(folder, write_config(folder, config), prefix=prefix)
    node.config = config
    return node


def place(node, numbers):
    msc, scp = (join(node.config, name).activate() for name in ("msc", "scp"))
    eventually(lambda: not node.report("alarms")["active"])
    for number in numbers:
        msc.send_data(query(initial_dp(isup_number(number))))
        scp.receive_data()
    return msc, scp


def lines(folder):
    return [row for path in sorted((folder / "records").glob("queries-*"))
            for row in csv.DictReader(gzip.open(path, "rt"))]
