"""The parties of config/examples/idp-relay.yaml, their messages, and the accounting of those."""

from ss7 import Msu, address, initial_dp, isup_number, sccp

NODE, MSC, SCP = 100, 200, 300
MSC_ADDRESS, SCP_ADDRESS = address("9995550200"), address("9995550300")
TALLIES = ("messages_in", "octets_in", "messages_out", "octets_out")


def query(tcap, called=SCP_ADDRESS, calling=MSC_ADDRESS, sls=0, **options):
    """What the MSC sends."""
    return Msu(MSC, NODE, sccp(called, calling, tcap, **options), sls=sls)


def relayed(*arguments, **options):
    """What the SCP gets."""
    sent = query(*arguments, **options)
    return Msu(NODE, SCP, sent.data, sls=sent.sls)


def call(serial, ported=False):
    """One of many calls that can be told apart, as it is sent or as it arrives."""
    tcap = initial_dp(isup_number("D101" * ported + "7000001"), otid=serial.to_bytes(4, "big"))
    return (relayed if ported else query)(tcap, sls=serial % 16)


def numbered(serial, dpc=SCP, size=100, opc=MSC):
    """A message that is routed on its point code, and that tells its place in a series."""
    return Msu(opc, dpc, serial.to_bytes(4, "big") * (size // 4), si=9, sls=serial % 16)


def serial_of(msu):
    return int.from_bytes(msu.data[:4], "big")


def in_order(serials):
    """Whether each SLS has its messages once and in order."""
    last = {}
    for serial in serials:
        if last.get(serial % 16, -1) >= serial:
            return False
        last[serial % 16] = serial
    return True


def summed(rows):
    """The accounting of each key, over all periods. A key is its columns with spaces between."""
    sums = {}
    for row in rows:
        key = " ".join(value for name, value in row.items()
                       if name not in ("start", "seconds", *TALLIES))
        sums[key] = tuple(earlier + int(row[name])
                          for earlier, name in zip(sums.get(key, (0,) * 4), TALLIES))
    return sums


def accounted(node, by="linkset", period="day"):
    return summed(node.report("accounting", "--by", by, "--period", period)["rows"])


def tallies(came=(), went=(), bits=14):
    """Octets are those of the message as MTP3 would carry it."""
    return tuple(figure for messages in (came, went)
                 for figure in (len(messages), sum(len(msu.mtp3(bits)) for msu in messages)))
