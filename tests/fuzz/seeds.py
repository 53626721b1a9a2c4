"""Writes a folder of first inputs for each fuzz target: seeds.py FOLDER [PYTEST'S FOLDER]

With what the offline tests have left, their configurations and messages are among the seeds.
"""

import bz2
import gzip
import hashlib
import json
import lzma
import re
import struct
import subprocess
import sys
from pathlib import Path

import link_seeds
import packets
import ss7
import verify_seeds
import tcap
from calls import call
from capture_forms import taken
from product import EXAMPLES, OPTIMISED, ROOT
from roaming.encodings import DOUBTFUL_IMSIS, broken_forms, lawful_forms
from roaming.operations import NAMED, OPERATIONS

DOMAINS = ["itui", "itun", "itun24", "ansi", "itui_s", "itun_s", "itun16"]
BORDER = EXAMPLES / "interconnect.yaml"
# The services that each kind of query is for.
WANTED_BY = {"idp": "idpr|ttr|idps", "idp-sms": "ttr", "inp": "inpq", "sri": "mnp|gflex|inpmr",
             "sri-sm": "mnp", "ati": "atinpq", "mo-sms": "smsmr", "update-location": "gflex",
             "locreq": "mnp", "smsreq": "mnp", "smdpp": "smsmr", "iar": "ttr", "npreq": "inpq"}


def explained(config, *arguments):
    """The messages as they came, or none if the node refuses."""
    result = subprocess.run([OPTIMISED / "sigport", "explain", "-c", config,
                             "--json", *arguments], capture_output=True)
    return [message["received"] for message in json.loads(result.stdout or "{}").get("messages", [])
            if "received" in message]


def from_abroad(types):
    """Each operation of MAP and each unusual form, under each of these translation types."""
    forms = lawful_forms(NAMED["insertSubscriberData"]) | broken_forms(NAMED["updateLocation"])
    messages = [*(operation.begin() for operation in OPERATIONS), *forms.values(),
                *DOUBTFUL_IMSIS.values(), tcap.locreq(tcap.ansi_digits("7000001"))]
    return [{"domain": "itun", "opc": 400, "dpc": 200 if index % 7 == 0 else 100,
             "data": ss7.sccp(ss7.address("9997000001", ssn=6 + index % 3, tt=tt),
                              ss7.address("88812000001", ssn=6), message).hex()}
            for tt in types for index, message in enumerate(messages)]


def nodes(harvest):
    """Each configuration with its messages. The samples come first, and so keep their places."""
    for config in sorted(EXAMPLES.glob("*.yaml")):
        text = config.read_text()
        if "load:" in text and config != BORDER:
            yield config, [message for query, services in WANTED_BY.items()
                           if re.search(f"service: ({services})", text)
                           for number in ("7000001", "7000003", "7000009")
                           for message in explained(config, f"--{query}", number)]
    yield BORDER, from_abroad([0])
    yield Path(__file__).resolve().with_name("chains.yaml"), from_abroad([1, 2])
    for capture in sorted(harvest.glob("*[0-9]/in.pcap")) if harvest else []:
        if messages := explained(capture.with_name("node.yaml"), capture)[:8]:
            yield capture.with_name("node.yaml"), messages


def parts_of(sccp):
    """The two addresses, each with its length, and the data of a UDT."""
    called, calling, data = (sccp[at + sccp[at]:][:1 + sccp[at + sccp[at]]] for at in (2, 3, 4))
    return called + calling + data[1:]


def engine_seeds(configurations):
    for index, (_, messages) in enumerate(configurations):
        for message in messages:
            sccp = bytes.fromhex(message["data"])
            label = (struct.pack("<HB", index, DOMAINS.index(message["domain"]))
                     + message["opc"].to_bytes(3, "little") + message["dpc"].to_bytes(3, "little"))
            yield "sccp", label + sccp
            if len(sccp) > 20 and sccp[0] == ss7.UDT and max(sccp[2:5]) < len(sccp) - 4:
                yield "tcap", label + parts_of(sccp)


def capture_seeds(scratch):
    message = call(1)
    m3ua, mtp3 = message.m3ua(1), message.mtp3()
    halves = [packets.data_chunk(1, m3ua[:40], flags=2), packets.data_chunk(2, m3ua[40:], flags=1)]
    others = [packets.data_chunk(3, ss7.sigtran(0x0B01, body=bytes(9) + mtp3), ppid=5),
              packets.data_chunk(4, ss7.sigtran(0x0601, (0x300, mtp3)), ppid=2)]
    packet = packets.sctp(*halves, *others)
    for link, frames in [
            (packets.LINK_ETHERNET, [packets.ethernet(packets.ip(packet), vlan=7)] * 2),
            (packets.LINK_ETHERNET, map(packets.ethernet, packets.ip_fragments(packet, 96))),
            (packets.LINK_ETHERNET,
             map(packets.ethernet, packets.ip_fragments(packet, 96, "::2", "::1"))),
            (packets.LINK_COOKED, [bytes(14) + b"\x08\0" + packets.ip(packet)]),
            (packets.LINK_COOKED_2, [b"\x08\0" + bytes(18) + packets.ip(packet)]),
            (packets.LINK_MTP2, [b"\0\0\x3f" + mtp3]), (packets.LINK_MTP3, [mtp3])]:
        yield packets.write_pcap(scratch, frames, link).read_bytes()
        yield subprocess.run(["editcap", "-F", "pcapng", scratch, "-"], capture_output=True).stdout


def capture_form_seeds():
    message = call(1)
    for link, make in (taken.FORMS | taken.UNMARKED_FORMS).values():
        yield taken.pcap([make(1)], link)
    stream = message.m3ua() * 6
    cuts = [(50, 200), (0, 50), (400, 500), (200, 300), (150, 260), (520, 999)]
    segments = [taken.tcp(start, stream[start:end]) for start, end in cuts]
    yield taken.pcap([*segments, taken.tcp(0, acknowledged=450, back=True)])
    yield taken.pcap([taken.tcp(-1, flags=taken.SYN), *segments], snap=180)
    label = (28, taken.point_code(200)), (29, taken.point_code(100))
    mixed = (taken.section(">") + taken.interface(252, [(9, b"\x8a"), (14, bytes(8))], ">")
             + taken.enhanced(taken.exported("sccp", message.data, *label), order=">")
             + taken.section() + taken.interface(141)
             + taken.block(3, b"\x40\0\0\0" + message.mtp3()))
    yield from (mixed, gzip.compress(mixed, mtime=0), lzma.compress(mixed), bz2.compress(mixed))


def csv_seeds():
    rows = ("Numbers\n\nMSISDN;End DN;RN;GRN;ASD;cgbl;split;sub_block\r\n"
            '+999 700-0001;;d1;d2;12;yes\r\n"60000";69999;d1;;;;no;no\r\n9.997E+09;;d1\r\n')
    texts = [path.read_text() for path in EXAMPLES.glob("*.csv")]
    texts += [rows, "imsi,imsi_prefix,dn,sp\n00101123,,55555,12\n,00101,,12\n"]
    return [*map(str.encode, texts), rows.encode("utf-16"), gzip.compress(rows.encode(), mtime=0)]


def config_seeds(configurations):
    paths = {*EXAMPLES.glob("*.yaml"), Path(__file__).with_name("node.yaml")}
    for path in sorted(paths | {path for path, _ in configurations}):
        yield path.read_bytes()
    for edit in [b"\0ttropts/nptype rn", b'\1gtt/0/translations {prefix: "1", point_code: 300}',
                 b"\2linksets/msc", b"\0linksets/scp/links/0/status offline", b"\2csl/idpr/gt/0"]:
        yield (EXAMPLES / "idp-relay.yaml").read_bytes() + b"\1" + edit


def migration_seeds():
    """The scripts and the dumps that the tests of the migration hold."""
    for path in sorted(ROOT.glob("tests/system/migrate/*.py")):
        texts = re.findall(r'(?<=[ (])"""\\?\n(.*?)"""', path.read_text(), re.DOTALL)
        for text in texts:
            yield (EAGLE + text).encode()
            yield f"> {text}\r\n stp 24-03-05 10:15:00 UTC EAGLE 46.9\r\n{text};\r\n".encode()


EAGLE = """chg-sid:pcn=304
ent-assoc:aname=a:lhost=192.0.2.1:lport=1:rhost=192.0.2.2
ent-ls:lsn=carrier:apcn=4001:scrn=scr1
ent-slk:loc=1:link=a:lsn=carrier:aname=a
ent-gttset:gttsn=e164
"""
PDBI = b"""connect(iid 1, version 1.0, rspsize 1, txnmode single)
begin_txn(type write)
ent_entity(id 12, type sp, pctype ansi, pc 1-2-3, ri ssn, ssn 6, da prefix, srfimsi 00101)
ent_entity(id d1, type rn, pctype none)
ent_sub(dn 55555, dn 55556, imsi 00101123, sp 12, asd 12, cgbl yes)
ent_sub(bdn 60000, edn 69999, rn d1, pt 1, split yes)
ent_sub(bdn 60100, edn 60199, sp 12, force yes)
end_txn()
upd_sub(dn 55555, imsi 00101124)
upd_entity(id 12, type sp, ssn none)
rtrv_sub(bdn 00000, edn 99999, data all, num 5)
rtrv_sub(bimsi 00000000, eimsi 99999999, sp 12, data count)
rtrv_entity(bid 1, eid f)
dlt_sub(bdn 60100, edn 60199)
dlt_sub(imsi 00101123)
dlt_entity(id d1, type rn)
status()
disconnect()"""

API = b"""PUT /v1/db/entities/sp/12 {"domain": "itun", "point_code": "5", "ri": "gt"}
PUT /v1/db/numbers/55555 {"sp": "12", "imsi": "00101123", "cgbl": true}
PUT /v1/db/blocks/60000/69999 {"rn": "d1", "pt": 1}
PUT /v1/db/imsi-prefixes/00101 {"sp": "12"}
POST /v1/db/transactions?if_level=4 {"changes": [{"set": {"dn": "60010", "end_dn": "60019"}}]}
POST /v1/db/transactions?dry_run=true {"changes": [{"delete": {"imsi": "00101123"}}]}
POST /v1/db/import?replace=true dn,rn\r77777,d2\r
GET /v1/db/numbers/60011
GET /v1/db/export?format=pdbi
GET /v1/db/history?limit=2
GET /v1/db/entities
DELETE /v1/db/blocks/60000/69999
GET /v1/db/status"""


def main(folder, harvest=None):
    folder.mkdir(parents=True, exist_ok=True)
    configurations = list(nodes(harvest))
    (folder / "nodes").write_text("".join(f"{path}\n" for path, _ in configurations))
    seeds = [*engine_seeds(configurations), ("pdbi", PDBI), ("api", API)]
    seeds += [("verify", data) for data in verify_seeds.inputs()]
    for target, inputs in {"sctp": link_seeds.sctp(), "m3ua": link_seeds.m3ua(),
                           "m2pa": link_seeds.m2pa(),
                           "capture": [*capture_seeds(folder / "pcap"), *capture_form_seeds()],
                           "csv": csv_seeds(), "config": config_seeds(configurations)}.items():
        seeds += [(target, data) for data in inputs]
    seeds += [("migration", data) for data in migration_seeds()]
    seeds += [(path.parent.name, path.read_bytes()) for path in ROOT.glob("tests/fuzz/found/*/*")]
    for target, data in seeds:
        (folder / target).mkdir(exist_ok=True)
        (folder / target / hashlib.sha1(data).hexdigest()).write_bytes(data)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
