"""Measures a real node, with sigport-gen in another process as its peers."""

import gzip
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from osmo_stp import MOST_UNDER_WAY
from programs import BUILD, cpu_seconds, note, running_node

LOSSLESS_SECONDS = 30  # for each of --seconds
LATENCY_SECONDS = 10
RECORD_RATE = 100000
LOADS = (10, 50, 90)


def generate(config: Path, numbers: int, seconds: float, *options: str) -> Any:
    result = subprocess.run([BUILD / "sigport-gen", "-c", config, f"--plan={numbers}", "--json",
                             f"--seconds={seconds}", *options], capture_output=True, text=True)
    report = json.loads(result.stdout or "{}")
    if not report or report["wrong"] or report["duplicated"] or report["misordered"]:
        sys.exit(result.stdout + result.stderr)
    return report


def measure_tcp(config: Path, numbers: int, rounds: int, seconds: float) -> list[float]:
    """Messages for each second of the node's CPU time, with as many under way as for osmo-stp."""
    def sample(pid: int) -> float:
        before = sum(cpu_seconds(pid))
        report = generate(config, numbers, seconds, f"--window={MOST_UNDER_WAY}")
        return float(report["right"] / max(sum(cpu_seconds(pid)) - before, 0.01))

    with running_node(config) as node:
        return [sample(node) for _ in range(rounds)]


def measure_records(config: Path, numbers: int, seconds: float) -> dict[str, list[float]]:
    """Every message is a served query, so each must be a line in the files."""
    with running_node(config) as node:
        report = generate(config, numbers, LOSSLESS_SECONDS * seconds, f"--rate={RECORD_RATE}")
        [writer] = [int(task.name) for task in Path(f"/proc/{node}/task").iterdir()
                    if (task / "comm").read_text() == "records\n"]
        busy = sum(cpu_seconds(node, writer))
    files = list((config.parent / "records").iterdir())
    lines = sum(1 for path in files for _ in gzip.open(path)) - len(files)
    began = time.monotonic()
    subprocess.run([BUILD / "sigport", "records", "-c", config, "--number=ABCDEF"],
                   capture_output=True)
    return {"records_searched": [lines / (time.monotonic() - began)],
            "records_offered": [report["rate"]], "records_lost": [report["sent"] - lines],
            "records_writer": [100 * busy / report["seconds"]],
            "record_bytes": [sum(path.stat().st_size for path in files) / lines]}


def measure_memif(config: Path, numbers: int, seconds: float) -> dict[str, list[float]]:
    """Lowers the rate from that flat out until every message comes back, and on time."""
    with running_node(config):
        flat_out = generate(config, numbers, 3 * seconds)
        for share in range(100, 0, -5):
            rate = round(flat_out["rate"] * share / 100)
            note(f"trying {rate:,} messages a second over memif")
            report = generate(config, numbers, LOSSLESS_SECONDS * seconds, f"--rate={rate}")
            if not report["lost"] + report["retransmitted"] and report["rate"] >= 0.99 * rate:
                break
        else:
            sys.exit("no rate was without loss")
        samples = {"memif_lossless": [rate], "memif_flat_out": [flat_out["rate"]],
                   "memif_generator_idle": [100 * flat_out["idle_seconds"] / flat_out["seconds"]]}
        for load in LOADS:
            latency = generate(config, numbers, LATENCY_SECONDS * seconds,
                               f"--rate={rate * load // 100}")["latency_us"]
            samples |= {f"latency_{load}_{cut}": [latency[cut]] for cut in ("p50", "p99", "p99.9")}
    return samples
