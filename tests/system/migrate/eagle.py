"""A small EAGLE to add commands to, and the means to migrate it and send messages through it."""

import json
from dataclasses import dataclass
from pathlib import Path

import yaml

import packets
import tcap
from product import replay_file, sigport
from ss7 import Msu, address, sccp

NODE, MSC, CARRIER, CORE = 304, 4000, 4001, 6000
SRI_SM, ATI = tcap.sri_sm(tcap.msisdn("2207010001")), tcap.ati(tcap.msisdn("2207010001"))


def linkset(name, code, number):
    return f"""\
ent-ip-host:host={name}:ipaddr=192.0.2.{10 + number}:type=remote
ent-dstn:dpcn={code}
ent-assoc:aname={name}:lhost=stp:lport={2905 + number}:rhost={name}:adapter=m3ua:open=yes
ent-ls:lsn={name}:apcn={code}:adapter=m3ua
ent-slk:loc=110{number}:link=a:lsn={name}:slc=0:aname={name}
ent-rte:dpcn={code}:lsn={name}:rc=10
"""


NETWORK = (f"chg-sid:pcn={NODE}:clli=stp\nent-ip-host:host=stp:ipaddr=192.0.2.1:type=local\n"
           + linkset("msc", MSC, 1) + linkset("carrier", CARRIER, 2) + linkset("core", CORE, 3)
           + "".join(f"ent-dstn:dpcn={code}\nent-rte:dpcn={code}:lsn=core:rc=10\n"
                     for code in (6001, 6002, 6003)))
TITLES = """\
ent-gttset:gttsn=e164:netdom=itu
ent-gttsel:gtin=4:tt=0:np=e164:nai=intl:cdgttsn=e164
"""


def numbers(places, file=None):
    return {number for place in places if file is None or Path(place["file"]).name == file
            for run in place["lines"].split(",")
            for number in range(int(run.split("-")[0]), int(run.split("-")[-1]) + 1)}


@dataclass
class Migration:
    folder: Path
    report: dict

    @property
    def config(self):
        return yaml.load((self.folder / "node.yaml").read_text(), yaml.BaseLoader)

    def lines(self, **wanted):
        """The lines of the last file whose entries in the report have these values."""
        return sorted(set().union(*(numbers(entry["places"], "script.txt")
                                    for entry in self.report["entries"]
                                    if wanted.items() <= entry.items())))

    @property
    def lost(self):
        return sorted((line, entry["parameter"] or "") for entry in self.report["entries"]
                      for line in numbers(entry["places"], "script.txt")
                      if entry["changes_routing"])

    def send(self, *messages):
        capture = packets.write_pcap(self.folder / "in.pcap",
                                     packets.m3ua_frames(each.m3ua() for each in messages))
        return replay_file(self.folder / "node.yaml", capture, self.folder / "out.pcap").sent

    def destinations(self, *messages):
        """For each message, where it and its copies went. They are told apart by their SLS."""
        assert len(messages) <= 16
        sent = self.send(*(Msu(**vars(each) | {"sls": sls}) for sls, each in enumerate(messages)))
        return [[msu.dpc for msu in sent if msu.sls == sls] for sls in range(len(messages))]


def migrate(folder, script, before=NETWORK, status=0):
    """Every line must be accounted for once, whatever else the test asks."""
    files = {"before.txt": before, "script.txt": script}
    for name, text in files.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    result = sigport("migrate", "eagle", *(folder / name for name in files), "-o", folder / "node",
                     "--json", "--force", status=status)
    report = json.loads(result.stdout)
    whole = [entry for entry in report["entries"] if not entry["parameter"]]
    covered = [numbers(entry["places"], name) for name in files for entry in whole]
    assert sum(map(len, covered)) == report["lines"]["total"]
    if isinstance(script, str):
        assert report["lines"]["total"] == len((before + script).splitlines())
    return Migration(folder / "node", report)


def message(called="2207010001", data=SRI_SM, calling="4477000001", opc=MSC, **fields):
    return Msu(opc, NODE, sccp(address(called, **{"ssn": 6} | fields), address(calling, ssn=8),
                               data, second=1))
