"""The configurations that are measured, all made from the samples."""

import json
import random
import re
from pathlib import Path

from local import free_port
from programs import SAMPLE

NPP_RULES = 8192
ASSOCIATIONS = 1000


def on_ring(sample: str) -> str:
    """With a ring in memory for its port."""
    return re.sub(r'"net_memif.*"', "net_ring_node", sample)


def with_store(sample: str, store: Path) -> str:
    return re.sub("load: .*", lambda _: f"path: {json.dumps(str(store))}", sample)


def between(sample: str, start: str, end: str, text: str) -> str:
    """With `text` in place of what lies between those two."""
    head = sample[:sample.index(start) + len(start)]
    return head + text + sample[sample.index(end, len(head)):]


def over_tcp() -> str:
    return re.sub("transport: dpdk.*}",
                  lambda _: f'transport: tcp, listen: "127.0.0.1:{free_port()}", peer: 127.0.0.1}}',
                  between(SAMPLE, "\ndataplane:", "\nlinksets:", " {workers: 1}"))


def with_translations(sample: str, count: int, point_codes: range) -> str:
    """Its translations give way to random prefixes of 8 and 9 digits."""
    chance = random.Random(1)
    return between(sample, "    translations:\n", "\nselectors:", "".join(
        f'      - {{prefix: "{prefix}", point_code: {chance.choice(point_codes)}}}\n'
        for prefix in chance.sample(range(2 * 10**7, 2 * 10**8), count)))


def enlarged(rules: int = 0, translations: int = 1, linksets: int = 2) -> str:
    """Half the linksets are MSCs, and half SCPs. The rules are for prefixes of the plan."""
    point_codes = range(1000, 1000 + linksets)
    text = between(on_ring(SAMPLE), "\nlinksets:\n", "\ngtt:", "".join(
        f'  - {{name: peer{pc}, point_code: {pc}, routing_context: {pc}, links: [{{transport: dpdk,'
        f' listen: "198.18.0.1:2905", peer: 198.18.{pc // 200}.{1 + pc % 200}}}]}}\n'
        for pc in point_codes))
    text = with_translations(text, translations, point_codes[linksets // 2:])
    title = next(re.finditer(r'prefix: ("\d+")', text))[1]
    more_rules = "".join(
        f'        - {{fnai: natl, fpfx: "{prefix}", action_set: national}}\n'
        f'        - {{fnai: intl, fpfx: "999{prefix}", action_set: international}}\n'
        for prefix in range(10000, 10000 + (rules - SAMPLE.count("{fnai:")) // 2))
    return (text.replace("192.0.2.1/24", "198.18.0.1/16")
            .replace('gt: ["9995550300"]', f'gt: [{title}, {{from: "1", to: "9"}}]')
            .replace("      rules:\n", "      rules:\n" + more_rules))


def large_ones(translations: int) -> dict[str, str]:
    return {"rules": enlarged(rules=NPP_RULES), "translations": enlarged(translations=translations),
            "associations": enlarged(translations=ASSOCIATIONS * 2, linksets=ASSOCIATIONS),
            "all": enlarged(NPP_RULES, translations, ASSOCIATIONS)}


def translating(count: int) -> dict[str, str]:
    """No service sees the MSC's calls. They are translated by one set, or by a chain to that."""
    plain = enlarged(translations=count).replace("idpr}", "idpr, linksets: peer1001}")
    chain = plain.replace("\ngtt:\n  - match:", "\ngtt:\n  - name: titles\n    match:").replace(
        "\nselectors:", """
  - name: operations
    match: {gti: 4, linksets: peer1000}
    key: opcode
    translations: [{opcode: 71, actions: refuse}, {opcode: 0, next: senders}]
  - name: senders
    key: calling
    translations: [{prefix: "1", actions: refuse}, {prefix: "999", next: titles}]
gtt_actions: {refuse: udts}
selectors:""")
    return {"translation": plain, "chain": chain}
