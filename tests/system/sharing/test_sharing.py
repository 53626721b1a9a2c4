"""How a mated set shares by key and by transaction, in sets of up to 128, and its thresholds."""

import contextlib
import dataclasses
import math
from collections import Counter

import pytest

import ss7
import tcap
from calls import MSC, NODE, SCP, SCP_ADDRESS, query
from m3ua_peer import Peer, connecting, listening
from product import Node, faults, join, replay, sigport, tcp_config, tshark, write_config
from ss7 import UDTS, XUDT, Msu, address, ber, cut, initial_dp, isup_number, sccp

FIRST = 1001
SSA, SSP = 1, 2
COMPONENTS = ber(0x6C, tcap.CONTINUE)


def pool(members, mode="loadshare", **options):
    """Every title leads to the set, whose members lie behind the linkset `scp`."""
    return tcp_config(
        selectors=[], routes=[{"point_code": FIRST + i, "via": "scp"} for i in range(129)],
        mated_sets={"pool": {"mode": mode, "members": members, **options}},
        gtt=[{"match": {"gti": 4}, "translations": [{"prefix": "*", "set": "pool", "ri": "ssn"}]}])


def first(count):
    return list(range(FIRST, FIRST + count))


def owning(count):
    """Member i has the IDs whose first octet is i."""
    return [{"point_code": FIRST + i, "transaction_ids": f"{i:02x}000000-{i:02x}ffffff"}
            for i in range(count)]


def begin(own):
    return initial_dp(isup_number("7000009"), otid=own.to_bytes(4))


def itu_dialogue(own, members):
    otid, dtid = ber(0x48, own.to_bytes(4)), ber(0x49, members.to_bytes(4))
    return [begin(own), ber(0x65, otid, dtid, COMPONENTS), ber(0x64, dtid, COMPONENTS),
            ber(0x67, dtid, ber(0x4A, b"\1"))]


def ansi_dialogue(own, members):
    own, members = own.to_bytes(4), members.to_bytes(4)
    return [ber(0xE2, ber(0xC7, own)), ber(0xE5, ber(0xC7, own + members)),
            ber(0xE4, ber(0xC7, members)), ber(0xF6, ber(0xC7, members), ber(0xD7, b"\1"))]


def begins(count):
    return [query(begin(serial), sls=serial % 16) for serial in range(count)]


def chosen(folder, config, messages):
    sent = replay(folder, config, messages).sent
    assert len(sent) == len(messages)
    return [msu.dpc for msu in sent]


def explained(folder, frame=1):
    return sigport("explain", "-c", folder / "node.yaml", folder / "in.pcap", "--frame",
                   frame).stdout


def near(count, total, share):
    """Within four and a half standard deviations of a fair draw."""
    return abs(count - total * share) < 4.5 * math.sqrt(total * share * (1 - share))


@pytest.mark.parametrize("share_by, step, message", [
    ("mtp", "by OPC 200 and SLS 0", lambda key, noise: query(
        begin(noise), address(f"99{noise}"), address(f"88{noise}"), sls=key, second=noise % 2)),
    ("called", "by the called digits 00000000", lambda key, noise: query(
        begin(noise), address(f"9{noise}{key:08}"), address(f"88{noise}"), sls=noise, second=0)),
    ("calling", "by the calling title 880", lambda key, noise: query(
        begin(noise), address(f"99{noise}"), address(f"88{key}"), sls=noise, second=0)),
    ("tcap", "by the originating transaction ID 00000000", lambda key, noise: dataclasses.replace(
        query(begin(key), address(f"99{noise}"), address(f"88{noise}"), sls=noise,
              second=noise % 2), opc=(MSC, SCP)[noise % 2]))])
def test_the_key_alone_decides(tmp_path, share_by, step, message):
    members = chosen(tmp_path, pool(first(3), share_by=share_by),
                     [message(key, noise) for key in range(32) for noise in range(4)])

    assert all(len(set(members[at:at + 4])) == 1 for at in range(0, 128, 4))
    assert set(members) == set(first(3))
    assert f"set pool shares it {step} (node.yaml:" in explained(tmp_path)


def test_how_many_called_digits_count(tmp_path):
    members = chosen(tmp_path, pool(first(4), share_by="called", share_digits=2),
                     [query(begin(1), address(f"99{i:03}")) for i in range(300)])

    assert members[:100] == members[100:200] == members[200:]
    assert members[:10] != members[10:20]


@pytest.mark.parametrize("dialogue", [itu_dialogue, ansi_dialogue])
@pytest.mark.parametrize("size", [3, 128])
def test_a_whole_dialogue_stays_with_one_member(tmp_path, dialogue, size):
    """The mate, which lists the members the other way round, gets all but the Begin."""
    takers = chosen(tmp_path, pool(owning(size), share_by="tcap"),
                    [query(dialogue(own, 0)[0]) for own in range(100)])
    later = [query(part, sls=sls, second=0) for own, pc in enumerate(takers)
             for sls, part in enumerate(dialogue(own, pc - FIRST << 24 | 7 * own)[1:])]
    result = replay(tmp_path, pool(owning(size)[::-1], share_by="tcap"), later)

    assert len(set(takers)) > min(size - 1, 50)
    assert [msu.dpc for msu in result.sent] == [pc for pc in takers for _ in range(3)]
    assert [ss7.parts_of(msu).data for msu in result.sent] == [
        ss7.parts_of(msu).data for msu in later]
    assert not faults(result.path)
    assert (f"the destination transaction ID {takers[0] - FIRST:02X}000000 belongs to {takers[0]} "
            "(node.yaml:") in explained(tmp_path, 2)


@pytest.mark.parametrize("dialogue", [itu_dialogue, ansi_dialogue])
def test_a_continue_follows_its_begin_without_ranges(tmp_path, dialogue):
    members = chosen(tmp_path, pool(first(5), share_by="tcap"), [
        query(part) for own in range(50) for part in dialogue(own, 1000 - own)[:2]])

    assert members[::2] == members[1::2] and set(members) == set(first(5))


def test_an_answer_of_the_node_goes_to_the_member_that_asked(tmp_path):
    config = pool(owning(4), share_by="tcap")
    config["subsystems"] = [{"service": "atinpq", "ssn": 6}]
    asked = tcap.ati(tcap.msisdn("9997000001"))
    result = replay(tmp_path, config, [
        query(asked.replace(ber(0x48, tcap.ID), ber(0x48, bytes([i % 4, 0, 0, i]))),
              address(ssn=6), address("9995550200", ssn=147)) for i in range(12)])

    assert tshark(result.path, "m3ua.protocol_data_dpc", "tcap.dtid") == [
        (str(FIRST + i % 4), f"{i % 4:02x}0000{i:02x}") for i in range(12)]


def test_what_has_no_transaction_id_goes_by_its_sender(tmp_path):
    def of_sender(calling):
        return [query(b"\x62\x7f not TCAP", calling=calling, second=0),
                query(ber(0x61, COMPONENTS), calling=calling, second=0, sls=1),
                query(begin(1), calling=calling, kind=UDTS, second=1, sls=2),
                cut(MSC, NODE, SCP_ADDRESS, calling, begin(2), 30)[1]]

    senders = [address(f"88{i}") for i in range(20)] + [address(pc=500 + i) for i in range(20)]
    config = pool(first(3), share_by="tcap") | {"sccpopts": {"reassembly": False}}
    members = chosen(tmp_path, config, [msu for sender in senders for msu in of_sender(sender)])

    assert all(len(set(members[at:at + 4])) == 1 for at in range(0, 160, 4))
    assert set(members[:80]) == set(members[80:]) == set(first(3))
    assert "it has no transaction ID that can be read" in explained(tmp_path)


@pytest.mark.parametrize("share_by", ["mtp", "called", "calling", "tcap"])
def test_segments_stay_together(tmp_path, share_by):
    result = replay(tmp_path, pool(first(16), share_by=share_by), [
        msu for i in range(10)
        for msu in cut(MSC, NODE, address(f"99{i}"), address(f"88{i}"), begin(i), 25, reference=i)])

    for i in range(10):
        assert ss7.joined([msu for msu in result.sent if ss7.parts_of(msu).calling
                           == address(f"88{i}")]) == begin(i)
    assert {msu.data[0] for msu in result.sent} == {XUDT}


def test_segments_reach_the_member_of_their_dialogue(tmp_path):
    config = pool(first(16), share_by="tcap")
    for i in range(4):
        segments = cut(MSC, NODE, SCP_ADDRESS, address("88"), begin(i), 25)
        assert len(set(chosen(tmp_path, config, [query(begin(i)), *segments]))) == 1


@pytest.mark.parametrize("weights", [[1, 1], [1, 9], [999, 500, 100], [1, 2, 3] * 4, [1] * 128],
                         ids=len)
def test_keys_are_shared_by_weight(tmp_path, weights):
    members = [{"point_code": FIRST + i, "weight": weight} for i, weight in enumerate(weights)]
    shares = Counter(chosen(tmp_path, pool(members, "weighted", share_by="tcap"), begins(6000)))

    assert all(near(shares[FIRST + i], 6000, weight / sum(weights))
               for i, weight in enumerate(weights)), shares


def test_128_members_take_turns_by_weight(tmp_path):
    members = [{"point_code": FIRST + i, "weight": 1 + i % 2} for i in range(128)]

    assert Counter(chosen(tmp_path, pool(members, "weighted"), [query(begin(1), second=0)] * 384)
                   ) == {FIRST + i: 2 + i % 2 * 2 for i in range(128)}


@pytest.mark.parametrize("size", [3, 8, 40])
def test_a_new_member_moves_nothing_between_the_others(tmp_path, size):
    before = chosen(tmp_path, pool(first(size), share_by="tcap"), begins(1000))
    after = chosen(tmp_path, pool([FIRST + size, *first(size)[::-1]], share_by="tcap"),
                   begins(1000))
    moved = [new for old, new in zip(before, after) if new != old]

    assert set(moved) == {FIRST + size} and near(len(moved), 1000, 1 / (size + 1))


def test_the_choice_is_that_of_weighted_rendezvous_hashing(tmp_path):
    """A mate may run another release, so this must hold in every one."""
    def mix(value):
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            value = (value ^ value >> shift) * factor % 2**64
        return value ^ value >> 31

    def winner(key):
        bucket = mix(key + 0x9E3779B97F4A7C15) >> 48
        return max(first(12), key=lambda pc: mix(pc << 24 | bucket))

    assert chosen(tmp_path, pool(first(12), share_by="tcap"), begins(200)) == [
        winner(key) for key in range(200)]


class Network:
    """A running node and its peers. The members are all behind `scp`, which is its SG."""

    def __init__(self, node, scp, msc):
        self.node, self.scp, self.msc = node, scp, msc

    def routes(self, kind, point_codes):
        for pc in point_codes:
            self.scp.send(kind, (ss7.AFFECTED, pc))
        self.scp.drain()

    def subsystem(self, kind, pc, ssn):
        self.scp.send_data(Msu(pc, NODE, sccp(address(pc=NODE, ssn=1), address(pc=pc, ssn=1), bytes(
            [kind, ssn]) + pc.to_bytes(2, "little") + b"\0", second=0)))
        self.scp.drain()

    def chosen(self, messages):
        for msu in messages:
            self.msc.send_data(msu)
        return [self.scp.receive_data().dpc for _ in messages]


@contextlib.contextmanager
def running(folder, config):
    with listening() as server:
        config["linksets"][1] = connecting("scp", SCP, server)
        with Node(folder, write_config(folder, config)) as node:
            scp, msc = Peer(server.accept()[0]).serve(), join(config, "msc").activate()
            scp.drain()
            yield Network(node, scp, msc)
            scp.close()
            msc.close()


@pytest.mark.parametrize("size", [4, 128])
def test_only_the_dialogues_of_a_member_that_fails_move(tmp_path, size):
    config = pool(first(size), share_by="tcap") | {"dataplane": {"workers": 2}}
    messages = begins(300)
    with running(tmp_path, config) as network:
        last = at_first = network.chosen(messages)
        down = []
        for more in (first(1), first(size // 2)[1:], first(size - 1)[size // 2:]):
            down += more
            network.routes(ss7.DUNA, more)
            now = network.chosen(messages)
            assert not set(now) & set(down)
            assert all(new == old for old, new in zip(last, now) if old not in down)
            last = now
        network.routes(ss7.DAVA, down)
        assert network.chosen(messages) == at_first
        network.node.command("reload")
        assert network.chosen(messages) == at_first


def test_a_large_set_follows_each_subsystem(tmp_path):
    config = pool(first(12))
    with running(tmp_path, config) as network:
        for ssn in range(6, 12):
            network.subsystem(SSP, FIRST + ssn, ssn)
        ssns = [*range(6, 13)] * 24
        members = network.chosen([query(begin(1), address("99", ssn=ssn), second=0)
                                  for ssn in ssns])

    for ssn in range(6, 13):
        assert set(members[ssn - 6::7]) == set(first(12)) - {FIRST + ssn}


def test_a_dialogue_stays_with_a_standby_when_the_first_member_returns(tmp_path):
    config = pool(owning(2), "dominant", share_by="tcap")
    at_first, at_standby = ([query(part) for part in itu_dialogue(5, own)] for own in (1, 1 << 24))
    with running(tmp_path, config) as network:
        network.routes(ss7.DUNA, [FIRST])
        assert network.chosen(at_standby[:1] + at_first[1:]) == [FIRST + 1] * 4
        network.routes(ss7.DAVA, [FIRST])
        assert network.chosen(at_standby[1:] + at_first) == [FIRST + 1] * 3 + [FIRST] * 4


@pytest.mark.parametrize("share_by", ["turn", "tcap"])
@pytest.mark.parametrize("standbys", [2, 20])
def test_members_below_their_threshold_stand_down(tmp_path, share_by, standbys):
    spare = range(FIRST + 3, FIRST + 3 + standbys)
    config = pool([{"point_code": FIRST, "weight": 5, "threshold": 50},
                   {"point_code": FIRST + 1, "weight": 4}, FIRST + 2,
                   *({"point_code": pc, "cost": 20, "threshold": 100} for pc in spare)],
                  "weighted", share_by=share_by)
    messages = [query(begin(i), second=0) for i in range(200)]
    with running(tmp_path, config) as network:
        network.routes(ss7.DUNA, [FIRST])
        assert set(network.chosen(messages)) == {FIRST + 1, FIRST + 2}
        network.routes(ss7.DUNA, [FIRST + 2])
        assert set(network.chosen(messages)) == set(spare)

        network.subsystem(SSP, spare[0], 146)
        network.msc.send_data(query(begin(1), calling=address()))
        assert network.msc.receive_data().data[:2] == bytes([UDTS, 5])
        assert ("the members of cost 10 have a weight of 4 available, and their threshold needs 5 "
                "(node.yaml:") in network.node.command("explain", "--live", "--idp", "7000001",
                                                       "--called-gt", "99").stdout
        network.subsystem(SSA, spare[0], 146)
        network.routes(ss7.DAVA, [FIRST])
        assert set(network.chosen(messages)) == {FIRST, FIRST + 1}


def ids(pc, text):
    return {"point_code": pc, "transaction_ids": text}


@pytest.mark.parametrize("members, options, complaint", [
    (first(129), {}, "it has 129 entries, and 128 is the most"),
    (first(2), {"share_digits": 4}, "it needs share_by: called"),
    (owning(2), {}, "it needs share_by: tcap"),
    ([FIRST, FIRST], {"share_by": "mtp"}, "it is a member already, on line"),
    ([ids(FIRST, "1-2")], {"share_by": "tcap"}, "is not two IDs of 8 hex digits"),
    ([ids(FIRST, "00000002-00000001")], {"share_by": "tcap"}, "its end is below its start"),
    ([ids(FIRST, "00000000-00000010"), ids(FIRST + 1, "00000010-00000020")], {"share_by": "tcap"},
     "has some of these IDs too"),
    ([{"point_code": FIRST, "threshold": 50}], {"mode": "dominant"}, "it needs mode: loadshare"),
    ([{"point_code": FIRST + i, "threshold": 50 + i} for i in (0, 1)], {},
     "has the same cost, and the threshold 50")], ids=lambda value: str(value)[:20])
def test_what_check_refuses(tmp_path, members, options, complaint):
    path = write_config(tmp_path, pool(members, **options))

    assert complaint in sigport("check", "-c", path, status=2).stderr
