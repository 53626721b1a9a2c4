"""Captures from both sides of an old node, made from what it is said to have received and sent."""

import json
from collections import Counter
from dataclasses import replace

import packets
from product import example, sigport, write_config
from ss7 import Msu, address, initial_dp, isup_number, sccp

NODE, MSC, SCP, OTHER, THIRD = 100, 200, 300, 301, 302
NODE_HOST = "192.0.2.1"
MSC_ADDRESS, SCP_ADDRESS = address("9995550200"), address("9995550300")


def host(point_code):
    return f"10.0.{point_code // 256}.{point_code % 256}"


def came(msu):
    return msu, host(msu.opc), NODE_HOST


def went(msu):
    return msu, NODE_HOST, host(msu.dpc)


def idp(serial, number="7000001", **options):
    return initial_dp(isup_number(number), otid=serial.to_bytes(4, "big"), **options)


def asked(tcap, called=SCP_ADDRESS, calling=MSC_ADDRESS, opc=MSC, **options):
    return came(Msu(opc, NODE, sccp(called, calling, tcap, **options)))


def passed(tcap, called=SCP_ADDRESS, calling=MSC_ADDRESS, dpc=SCP, **options):
    return went(Msu(NODE, dpc, sccp(called, calling, tcap, **options)))


def relabelled(seen, **label):
    return replace(seen[0], **label), *seen[1:]


def good_call(serial):
    """7000001 is ported to D101 in the sample's numbers."""
    return [asked(idp(serial)), passed(idp(serial, "D1017000001"))]


def amid_calls(seen):
    """So that none of them is at an edge of the capture."""
    before, after = ([each for serial in range(first, first + 5) for each in good_call(serial)]
                     for first in (900_000, 900_005))
    return before + list(seen) + after


def write_capture(path, seen, times=None):
    """Each is a message with the addresses of its packet."""
    sent, frames = Counter(), []
    for msu, source, destination in seen:
        tsn = sent[source, destination] = sent[source, destination] + 1
        chunk = packets.data_chunk(tsn, msu.m3ua(), sequence=tsn % 2**16)
        tag = packets.crc32c(f"{source} {destination}".encode())
        packet = packets.ip(packets.sctp(chunk, tag=tag), source, destination)
        frames.append(packets.ethernet(packet))
    return packets.write_pcap(path, frames, times=times)


def node_config(name="idp-relay.yaml", **sections):
    config = example(name, **sections)
    config["routes"] = [{"point_code": pc, "via": config["linksets"][1]["name"]}
                        for pc in (OTHER, THIRD)]
    return config


def run_verify(folder, seen, *options, config=None, times=None, status=0):
    return sigport("replay", "-c", write_config(folder, config or node_config()),
                   write_capture(folder / "both.pcap", seen, times), "--verify", *options,
                   status=status)


def verify(folder, seen, *options, **more):
    return json.loads(run_verify(folder, seen, "--json", *options, **more).stdout)


def unpaired(report):
    return {kind: group["count"] for kind, group in report["no_partner"].items() if group["count"]}


def totals(report):
    return report["agree"], report["differ"], unpaired(report)


def differences(report):
    """Of each cause's example, in the order of the capture."""
    return [{each["field"]: (each["captured"], each["sigport"])
             for each in cause["example"]["differences"]}
            for cause in sorted(report["causes"], key=lambda cause: cause["frames"])]
