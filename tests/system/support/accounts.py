"""What a node's accounting says, and what it should say of some messages."""

TALLIES = ("messages_in", "octets_in", "messages_out", "octets_out")


def summed(rows):
    """The tallies of each key, over all periods. A key is its columns with spaces between."""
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
