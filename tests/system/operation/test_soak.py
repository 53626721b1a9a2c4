"""Mixed services under flaps, reloads, provisioning and faulty messages. scripts/test-soak is long.

sigport-gen sends InitialDPs over memif, in runs that each set up and end their associations. Peers
on TCP send each other service's queries, for numbers that are being ported meanwhile.
"""

import json
import os
import queue
import random
import re
import socket
import subprocess
import threading
import time
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

import ss7
from calls import accounted, tallies
from cases import ANSI, ITU
from mutations import damaged
from product import OPTIMISED, eventually, example, join, memif_config, tcp_linkset, write_config
from ss7 import Msu, bcd, initial_dp, isup_number
from stores import Store
from tcap import ansi_digits, ati, connect, locreq, msisdn, sri

pytestmark = pytest.mark.polling

SECONDS = float(os.environ.get("SIGPORT_SOAK_SECONDS", 12))
EDGE, FAULTY_SLS = replace(ITU, msc=210, far=310), 15
FAR_TITLE, EDGE_TITLE = "9996661111", "9996662222"
NUMBERS = [str(7100000 + serial) for serial in range(200)]


def configure(store):
    config = memif_config(database=store.config["database"])
    config["dataplane"] |= {"workers": 2, "idle_sleep_us": 100}
    write_config(store.folder, config).rename(store.folder / "peers.yaml")
    config["node"]["point_codes"]["ansi"] = "1-1-1"
    config["linksets"] += [tcp_linkset("edge", 210), tcp_linkset("far", 310, links=2),
                           tcp_linkset("ansi", "1-1-2", domain="ansi")]
    config["gtt"][0]["translations"] += [{"prefix": FAR_TITLE, "point_code": 310},
                                         {"prefix": EDGE_TITLE, "point_code": 210}]
    config["csl"]["idpr"]["gt"].append(FAR_TITLE)
    config["subsystems"] = [{"service": "inpq", "ssn": 241}, {"service": "atinpq", "ssn": 10}]
    config["selectors"] += [{"gti": 4, "ssn": ssn, "service": service}
                            for ssn, service in ((6, "mnp"), (241, "inpq"), (10, "atinpq"))]
    for entry in (*config["linksets"], *config["selectors"], *config["subsystems"],
                  config["gtt"][0]["match"]):
        entry.setdefault("domain", "itun")
    config["selectors"].append(example("aport.yaml")["selectors"][0] | {"domain": "ansi"})
    for sample, section in (("gport", "gsmopts"), ("inp", "inpopts"), ("atinp", "atinpqopts"),
                            ("aport", "is41opts")):
        config[section] = example(f"{sample}.yaml")[section]
    write_config(store.folder, config)
    return config


def exchanges(dn, rn):
    """For each service: the linkset, the query, where the result goes, and what it must hold."""
    def ask(ssn, tcap, title="999" + dn):
        return EDGE.query(ITU.address(title, ssn=ssn), tcap, ITU.address(EDGE_TITLE, ssn=8))

    idp = initial_dp(isup_number(dn))
    return [("edge", ask(146, idp, FAR_TITLE), 310, initial_dp(isup_number(rn + dn))),
            ("edge", ask(6, sri(msisdn("999" + dn))), 210, msisdn("999" + rn + dn)),
            ("edge", ask(241, idp), 210, connect(rn + dn)),
            ("edge", ask(10, ati(msisdn("999" + dn))), 210,
             b"\x80\2" + bcd(rn) + b"\x82\6" + msisdn("999" + dn)),
            ("ansi", ANSI.query(ANSI.address("999" + dn), locreq(ansi_digits(dn))), ANSI.msc,
             ansi_digits(rn + dn, kind=6))]


class Peers:
    """What comes on any link is put in one queue, except what faulty messages cause."""

    def __init__(self, config):
        self.config, self.arrivals, self.readers = config, queue.Queue(), {}
        self.counts, self.counting = defaultdict(lambda: (0, 0, 0, 0)), threading.Lock()
        self.links = {name: self.connect(name) for name in ("edge", "ansi", "far")}
        self.flapping = self.connect("far", 1)

    def connect(self, name, link=0):
        peer = join(self.config, name, link).activate()
        peer.socket.settimeout(None)
        self.readers[peer] = threading.Thread(target=self.read, args=(name, peer), daemon=True)
        self.readers[peer].start()
        return peer

    def count(self, name, came=(), went=()):
        """As the node should account for them."""
        more = tallies(came, went, bits=24 if name == "ansi" else 14)
        with self.counting:
            self.counts[name] = tuple(map(sum, zip(self.counts[name], more)))

    def send(self, name, msu):
        self.count(name, came=[msu])
        self.links[name].send_data(msu)

    def read(self, name, peer):
        while (message := peer.receive()) is not None:
            peer.received.clear()
            msu = ss7.kind_of(message) == ss7.DATA and Msu.from_m3ua(message)
            if msu:
                self.count(name, went=[msu])
            if msu and msu.sls != FAULTY_SLS:
                self.arrivals.put(msu)
            elif ss7.kind_of(message) == ss7.ASPDN_ACK:
                peer.socket.shutdown(socket.SHUT_WR)

    def flap(self):
        self.flapping.send(ss7.ASPDN)
        self.readers.pop(self.flapping).join(20)
        self.flapping.close()
        self.flapping = self.connect("far", 1)


def play_round(peers, ported, chance, meanwhile, totals):
    awaited = Counter()
    for dn in chance.sample(NUMBERS, 20):
        for name, query, dpc, wanted in exchanges(dn, ported[dn]):
            peers.send(name, replace(query, sls=chance.randrange(FAULTY_SLS)))
            awaited[dpc, wanted] += 1
    name, query, _, _ = chance.choice(exchanges(dn, ported[dn]))
    peers.send(name, replace(damaged(query, chance), sls=FAULTY_SLS))
    meanwhile()
    for _ in range(awaited.total()):
        got = peers.arrivals.get(timeout=20)
        matches = [key for key in +awaited if key[0] == got.dpc and key[1] in got.data]
        assert matches, got
        awaited[matches[0]] -= 1
    totals.update(sound=100, faulty=1)


def generate(folder, end, reports):
    while (left := end - time.monotonic()) > 0:
        result = subprocess.run([OPTIMISED / "sigport-gen", "-c", folder / "peers.yaml", "--json",
                                 "--plan=100k", "--rate=20k",
                                 f"--seconds={min(left, SECONDS / 4, 30)}"], capture_output=True)
        reports.append((result.returncode, json.loads(result.stdout or "{}")))


def carried(reports):
    return tuple(sum(report[way][unit] for _, report in reports)
                 for way in ("to_node", "from_node") for unit in ("messages", "octets"))


def buffers_in_use(api):
    return int(re.search(rb"^sigport_frame_buffers_in_use (\d+)", api("GET", "/metrics"), re.M)[1])


def test_nothing_is_wrong_lost_or_leaked(tmp_path):
    chance, store, totals, reports, memory = random.Random(1), Store(tmp_path), Counter(), [], []
    config = configure(store)
    ported = dict.fromkeys(NUMBERS, "D101")
    plan = subprocess.check_output([OPTIMISED / "sigport-gen", "-c", store.path,
                                    "--write-numbers=100k"])
    store.load(plan + "".join(f"999{dn},D101,1\n" for dn in NUMBERS).encode())

    with store.node(build=OPTIMISED) as node:
        api, peers, end = store.api(), Peers(config), time.monotonic() + SECONDS
        idle_buffers = buffers_in_use(api)
        generator = threading.Thread(target=generate, args=(tmp_path, end, reports))
        generator.start()
        disturbances = {"flaps": peers.flap, "reloads": lambda: api("POST", "/v1/reload"),
                        "quiet": lambda: time.sleep(0.05)}
        while time.monotonic() < end:
            changes = {dn: f"D{chance.randrange(1000):03}" for dn in chance.sample(NUMBERS, 5)}
            api("POST", "transactions", {"changes": [{"set": {"dn": "999" + dn, "rn": rn, "pt": 1}}
                                                     for dn, rn in changes.items()]})
            ported |= changes
            [name] = chance.choices(list(disturbances), (1, 1, 10))
            play_round(peers, ported, chance, disturbances[name], totals)
            totals.update({name: 1, "changes": len(changes)})
            memory.append(node.memory_kb())
        generator.join()
        eventually(lambda: buffers_in_use(api) <= idle_buffers, what="the mbufs to come back")
        counters, outcomes = node.counters(), node.reports()[-1]["outcomes"]
        accounts = accounted(node)
    with store.node(build=OPTIMISED) as node:
        assert accounted(node, period="5m") == accounts

    totals["generated"] = sum(report.get("sent", 0) for _, report in reports)
    third = len(memory) // 3
    print(dict(totals), outcomes, "kB:", max(memory[third:2 * third]), max(memory[2 * third:]))
    assert all(status == 0 for status, _ in reports), reports
    assert sum(outcomes.values()) == totals["sound"] + totals["faulty"] + totals["generated"]
    assert not [name for name, count in counters.items() if name.startswith("lost_") and count]
    assert tuple(map(sum, zip(accounts.pop("msc"), accounts.pop("scp")))) == carried(reports)
    assert accounts == peers.counts
    assert totals["flaps"] and totals["reloads"] and peers.arrivals.empty()
    assert max(memory[2 * third:]) <= max(memory[third:2 * third]) + 4096
