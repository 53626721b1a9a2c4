"""The real programs, as the benchmarks run them."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
EXAMPLES = ROOT / "config/examples"
SAMPLE = (EXAMPLES / "idp-relay.yaml").read_text()
SAMPLE_HEAD = SAMPLE[:SAMPLE.index("dataplane:")]  # a node with no links


def note(text: str) -> None:
    print(text, file=sys.stderr)


def cpu_seconds(pid: int, thread: int | None = None) -> tuple[float, float]:
    """User and system time, of the process or of one of its threads."""
    folder = f"/proc/{pid}/task/{thread}" if thread else f"/proc/{pid}"
    fields = Path(folder, "stat").read_text().rsplit(")", 1)[1].split()
    ticks = os.sysconf("SC_CLK_TCK")
    return int(fields[11]) / ticks, int(fields[12]) / ticks


@contextmanager
def running_node(config: Path, program: Path = BUILD / "sigport") -> Iterator[int]:
    """Gives its process ID once it is ready, and stops it afterwards."""
    with subprocess.Popen([program, "run", "-c", config], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as node:
        try:
            assert node.stdout
            if b"ready" not in node.stdout.readline():
                sys.exit(f"the node of {config} did not start")
            yield node.pid
        finally:
            node.terminate()
            node.communicate()
