"""Medians of the samples and their ratios, as text, as JSON and as a plot."""

import statistics
from typing import Any, NamedTuple

from processes import LOADS

SERVICE = "service "
Samples = dict[str, Any]


class Figure(NamedTuple):
    sample: str
    name: str  # in JSON
    title: str
    unit: str = "/s"


class Ratio(NamedTuple):
    ours: str
    theirs: str
    title: str


def counted(sample: str) -> list[Figure]:
    return [Figure(f"{sample}_{kind}", f"{sample}_{kind}", f"    {title} a message", "")
            for kind, title in (("instructions", "instructions"), ("cache_misses", "cache misses"))]


FIGURES = [
    Figure("relay", "relay_per_core", "IDP relay, one message a frame"),
    *counted("relay"),
    Figure("relay_recorded", "relay_recorded_per_core", "  with query records"),
    *counted("relay_recorded"),
    Figure("records_offered", "records_offered", "queries to a node that records them"),
    Figure("records_lost", "records_lost", "  records lost", ""),
    Figure("records_writer", "records_writer_percent", "  the writer's share of a CPU", "%"),
    Figure("record_bytes", "record_bytes", "  a record on the disk", "bytes"),
    Figure("records_searched", "records_searched", "  records searched"),
    Figure("translation", "translation_per_core", "translation by one set"),
    *counted("translation"),
    Figure("chain", "chain_per_core", "  by a chain of three"),
    *counted("chain"),
    Figure("relay_eager_sacks", "relay_eager_sacks_per_core", "  a SACK for every second packet"),
    Figure("relay_bundled", "relay_bundled_per_core", "  bundled"),
    Figure("floor", "floor_per_core", "floor"),
    Figure("tcp", "tcp_per_core", "IDP relay over TCP, per CPU-second"),
    Figure("osmo_stp", "osmo_stp_per_core", "osmo-stp, per CPU-second"),
    Figure("osmo_stp_user", "osmo_stp_per_user_second", "  per second of user time"),
    Figure("sctp", "sctp_messages", "our SCTP, both ends in memory"),
    Figure("usrsctp", "usrsctp_messages", "usrsctp, the same"),
    Figure("handoff_nanoseconds", "handoff_nanoseconds", "hand-off between workers", "ns"),
    Figure("relay_small", "relay_small_per_core", "IDP relay again"),
    Figure("relay_tenfold", "relay_tenfold_per_core", "  with ten times the numbers"),
    Figure("relay_blocks", "relay_blocks_per_core", "  with a block for each 100 numbers"),
    Figure("relay_rules", "relay_rules_per_core", "  with 8,192 NPP rules"),
    Figure("relay_translations", "relay_translations_per_core", "  with as many GTs as blocks"),
    Figure("relay_associations", "relay_associations_per_core", "  with 1,000 associations"),
    Figure("relay_large", "relay_large_per_core", "  with the last four together"),
    Figure("memif_flat_out", "memif_flat_out", "two processes over memif, flat out"),
    Figure("memif_generator_idle", "memif_generator_idle_percent", "  the generator idled", "%"),
    Figure("memif_lossless", "memif_lossless", "  paced, with no loss"),
    *(Figure(f"latency_{load}_{cut}", f"latency_us_{load}_{cut}", f"  at {load}%, {cut}", "us")
      for load in LOADS for cut in ("p50", "p99", "p99.9")),
    Figure("rtdb_lookups", "rtdb_lookups", "RTDB lookups"),
    Figure("rte_hash_lookups", "rte_hash_lookups", "rte_hash bulk lookups"),
    Figure("rtdb_bytes_per_number", "rtdb_bytes_per_number", "RTDB, a number", "bytes"),
    Figure("rtdb_bytes_per_random_number", "rtdb_bytes_per_random_number",
           "  a random one of 15 digits", "bytes"),
    Figure("rte_hash_bytes_per_number", "rte_hash_bytes_per_number", "rte_hash, a number", "bytes"),
    Figure("import_rows", "import_rows", "import of unsorted rows"),
    Figure("import_megabytes", "import_megabytes", "  its most memory", "MB"),
    Figure("import_pairs", "import_pairs", "import of IMSI-and-number pairs"),
    Figure("undo_seconds", "undo_seconds", "  undo of their replacement", "s"),
    Figure("restart_seconds", "restart_seconds", "from start to ready", "s"),
    Figure("relay_quiet", "relay_quiet_per_core", "IDP relay from the store"),
    Figure("relay_paced", "relay_provisioned_per_core", "  beside paced provisioning"),
    Figure("changes_paced", "changes_paced", "    its durable changes"),
    Figure("relay_flat_out", "relay_provisioned_flat_out_per_core", "  beside it flat out"),
    Figure("changes_flat_out", "changes_flat_out", "    its durable changes"),
    Figure("relay_small_batches", "relay_small_batches_per_core", "  in batches of 1,000"),
    Figure("changes_small_batches", "changes_small_batches", "    its durable changes"),
    Figure("capacity_megabytes", "capacity_megabytes", "ten times the entries, half IMSIs", "MB"),
    Figure("capacity_number_lookups", "capacity_number_lookups", "  lookups of numbers"),
    Figure("capacity_imsi_lookups", "capacity_imsi_lookups", "  lookups of IMSIs"),
    Figure("publish_seconds", "publish_seconds", "publishing to PostgreSQL", "s"),
    Figure("bootstrap_seconds", "bootstrap_seconds", "until a new node serves all", "s"),
    Figure("upstream_bytes_per_number", "upstream_bytes_per_number", "a number there", "bytes"),
    Figure("store_bytes_per_number", "store_bytes_per_number", "a number in a store", "bytes"),
    Figure("served_milliseconds_p50", "served_milliseconds_p50", "until all serve a change", "ms"),
    Figure("served_milliseconds_p99", "served_milliseconds_p99", "  99th percentile", "ms"),
    Figure("served_milliseconds_max", "served_milliseconds_max", "  at most", "ms"),
    Figure("shared_changes", "shared_changes", "changes in batches of 10,000"),
    *(Figure(f"{form}_{work}", f"{form}_{work}_milliseconds", f"{work} of a table in {form}", "ms")
      for form in ("csv", "yaml") for work in ("reload", "add", "delete")),
    *(Figure(f"{form}_peak", f"{form}_peak_megabytes", f"memory of a reload: {form}", "MB")
      for form in ("csv", "yaml", "other")),
    Figure("verify", "verified_per_core", "messages verified, 1% different"),
    Figure("verify_peak", "verify_peak_megabytes", "  memory", "MB"),
    Figure("verify_wrong", "verified_different_per_core", "messages verified, all different"),
    Figure("verify_wrong_peak", "verify_different_peak_megabytes", "  memory", "MB"),
    Figure("other_reload", "other_reload_milliseconds", "reload by the other build", "ms"),
    Figure("status_cpu", "status_cpu_milliseconds", "CPU time of sigport status", "ms"),
]
RATIOS = [
    Ratio("yaml_reload", "other_reload", "time of a reload to that of the other build"),
    Ratio("yaml_peak", "other_peak", "memory of a reload to that of the other build"),
    Ratio("relay", "osmo_stp", "relay to osmo-stp, which only routes and pays for kernel sockets"),
    Ratio("relay", "osmo_stp_user", "relay to osmo-stp's user time alone"),
    Ratio("relay_recorded", "relay", "relay with query records to the relay"),
    Ratio("chain", "translation", "chain to translation by one set"),
    Ratio("relay", "floor", "relay to the floor"),
    Ratio("tcp", "osmo_stp", "relay over TCP to osmo-stp"),
    Ratio("sctp", "usrsctp", "our SCTP to usrsctp"),
    Ratio("rtdb_lookups", "rte_hash_lookups", "RTDB to rte_hash"),
    Ratio("relay_tenfold", "relay_small", "ten times the numbers to the relay"),
    Ratio("relay_large", "relay_small", "those four together to the relay"),
    Ratio("relay_paced", "relay_quiet", "relay beside paced provisioning to relay alone"),
]
PLOTTED = {"floor": "The floor", "relay_bundled": "IDP relay, bundled",
           "relay": "IDP relay, one message a frame",
           "relay_tenfold": "The same, ten times the numbers",
           "relay_large": "The same, large configuration", "tcp": "IDP relay over TCP",
           "osmo_stp_user": "osmo-stp, user time alone", "osmo_stp": "osmo-stp (only routes)"}
# A generator that idles less than this cannot have kept the node busy.
LIMITING_IDLE_PERCENT = 10


def services(samples: Samples) -> dict[str, float]:
    """The rate of each type of traffic."""
    return {key.removeprefix(SERVICE): statistics.median(values)
            for key, values in samples.items() if key.startswith(SERVICE)}


def summarise(numbers: int, samples: Samples) -> dict[str, Any]:
    taken = [(name, samples[key]) for key, name, _, _ in FIGURES if key in samples]
    report: dict[str, Any] = {"numbers": numbers}
    if "message_bytes" in samples:
        report["message_bytes"] = samples["message_bytes"][0]
    report.update({name: statistics.median(values) for name, values in taken})
    if rates := services(samples):
        report["services_per_core"] = rates
    report["spread"] = {name: [min(values), max(values)] for name, values in taken if values[1:]}
    return report


def print_text(numbers: int, samples: Samples) -> None:
    sizes = [f"; SCCP messages of {size:.0f} bytes" for size in samples.get("message_bytes", [])]
    print(f"\n{numbers:,} numbers", *sizes[:1], sep="")
    for figure in FIGURES:
        if values := samples.get(figure.sample):
            form = ",.0f" if figure.unit == "/s" else ",.1f"
            spread = f"({min(values):{form}} to {max(values):{form}})" if values[1:] else ""
            print(f"  {figure.title:<38}{statistics.median(values):>14{form}} {figure.unit:<5}",
                  spread)
    for ours, theirs, title in RATIOS:
        if ours in samples and theirs in samples:
            ratio = statistics.median(samples[ours]) / statistics.median(samples[theirs])
            print(f"  {ratio:8.2f}  {title}")
    if samples.get("memif_generator_idle", [100])[0] < LIMITING_IDLE_PERCENT:
        print("  Over memif the generator was the limit, not the node.")
    rates = services(samples)
    for name, rate in rates.items():
        print(f"  traffic {name:<30}{rate:>14,.0f} /s    ({rate / rates['idp']:.0%} of idp)")


def plot(numbers: int, samples: Samples) -> str:
    """SVG: a bar for each median, with a line from the least sample to the greatest."""
    scale, left, pitch = 420 / max(samples["floor"]), 230, 28
    height = pitch * (len(PLOTTED) + 2)
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{height}"'
             ' font-family="sans-serif" font-size="13">',
             '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{left}" y="22" font-weight="bold">Million messages a CPU-second, with'
             f' {numbers:,} numbers</text>']
    for row, (key, title) in enumerate(PLOTTED.items(), 2):
        y, median = pitch * row, statistics.median(samples[key])
        low, high = (left + scale * pick(samples[key]) for pick in (min, max))
        colour = "#2b6cb0" if "relay" in key or key == "tcp" else "#a0aec0"
        lines += [f'<text x="{left - 8}" y="{y}" text-anchor="end">{title}</text>'
                  f'<rect x="{left}" y="{y - 14}" width="{scale * median:.0f}" height="18"'
                  f' fill="{colour}"/><path d="M{low:.0f} {y - 5}H{high:.0f}" stroke="black"/>'
                  f'<text x="{high + 6:.0f}" y="{y}">{median / 1e6:.2f}</text>']
    return "\n".join([*lines, "</svg>\n"])
