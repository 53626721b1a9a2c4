"""Runs in the guest: sends calls through osmo-stp, and captures both its sides on the loopback."""

import json
import socket
import threading
import time

import packets
from m3ua_peer import Peer, new_socket
from ss7 import Msu, address, initial_dp, isup_number, sccp
from tcap import CONTINUE, end

MSC, SCP, NOWHERE, CALLS = 200, 300, 999, 50
ETH_P_IP = 0x0800


def capture(tap, frames, times):
    while True:
        frames.append(tap.recv(65536))
        times.append(time.monotonic())


def attach(context):
    """The STP may still be starting."""
    for _ in range(300):
        peer = new_socket(socket.IPPROTO_SCTP, "127.0.0.1")
        peer.bind(("127.0.0.1", 3000 + context))
        if not peer.connect_ex(("127.0.0.1", 2905)):
            peer.settimeout(60)
            return Peer(peer, context).activate()
        peer.close()
        time.sleep(0.1)
    raise TimeoutError("osmo-stp")


def main():
    frames, times = [], []
    tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_IP))
    tap.bind(("lo", ETH_P_IP))
    threading.Thread(target=capture, args=(tap, frames, times), daemon=True).start()
    msc, scp = attach(2), attach(3)
    parties = address(ssn=146, pc=SCP), address(ssn=146, pc=MSC)
    for serial in range(CALLS):
        query = initial_dp(isup_number("7000001"), otid=serial.to_bytes(4, "big"))
        if serial == 10:
            msc.send_data(Msu(MSC, NOWHERE, b"\1\0\x10\0", si=5))
        msc.send_data(Msu(MSC, SCP, sccp(*parties, query), sls=serial % 16))
        msc.send_data(Msu(MSC, SCP, bytes([serial, 0, 0x12]), si=5))
        scp.receive_data()
        scp.receive_data()
        scp.send_data(Msu(SCP, MSC, sccp(*parties[::-1], end(CONTINUE))))
        msc.receive_data()
        time.sleep(0.02)
    time.sleep(0.5)
    packets.write_pcap("osmo.pcap", frames[:len(times)], times=times)
    print(json.dumps({"calls": CALLS}))


main()
