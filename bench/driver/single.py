"""One configuration's relay: a sample of its rate, or callgrind's counts, which do not drift."""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from programs import BUILD

COUNTED = 50000
COUNTED_NUMBERS = 10**6  # callgrind takes long to load more
# The last level stands for the cache that a core has to itself.
CACHES = ["--cache-sim=yes", "--I1=32768,8,64", "--D1=49152,12,64", "--LL=1048576,16,64"]


class Counts(NamedTuple):
    """For each message."""

    instructions: float
    cache_misses: float


def once(config: Path, *options: str, wrapper: tuple[str, ...] = ()) -> float:
    result = subprocess.run([*wrapper, BUILD / "sigport-bench", "-c", config, "--only=once",
                             *options], capture_output=True, text=True)
    if result.returncode:
        sys.exit(result.stderr)
    return float(json.loads(result.stdout)["once"][0])


def rate(config: Path, numbers: int, seconds: float, *options: str) -> float:
    return once(config, f"--numbers={numbers}", f"--seconds={seconds}", *options)


def counts(config: Path, numbers: int, *options: str) -> Counts:
    """The profile stays beside the configuration, for callgrind_annotate."""
    profile = config.with_suffix(".callgrind")
    messages = once(config, f"--numbers={min(numbers, COUNTED_NUMBERS)}", f"--count={COUNTED}",
                    *options, wrapper=("valgrind", "--tool=callgrind", *CACHES,
                                       "--toggle-collect=counted_poll",
                                       f"--callgrind-out-file={profile}"))
    lines = dict(line.split(": ", 1) for line in profile.read_text().splitlines()
                 if line.startswith(("events: ", "totals: ")))
    totals = dict(zip(lines["events"].split(), map(int, lines["totals"].split())))
    misses = sum(totals.get(event, 0) for event in ("ILmr", "DLmr", "DLmw"))
    return Counts(totals["Ir"] / messages, misses / messages)
