"""Runs the benchmarks beside their baselines, and reports medians and their ratios."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import cluster
import osmo_stp
import processes
import provisioning
import single
import tables
import verification
from configurations import large_ones, on_ring, over_tcp, translating, with_store
from programs import BUILD, EXAMPLES, SAMPLE, SAMPLE_HEAD, note
from report import Samples, plot, print_text, summarise

MOST_TRANSLATIONS = 10**6


def amount(text: str) -> int:
    scale = {"k": 10**3, "M": 10**6, "G": 10**9}.get(text[-1:], 1)
    return round(float(text[:-1] if scale > 1 else text) * scale)


class Run:
    """Its files lie in build/, since /tmp may be in memory."""

    def __init__(self, folder: Path, numbers: int, rounds: int, seconds: float) -> None:
        self.folder, self.numbers, self.rounds, self.seconds = folder, numbers, rounds, seconds
        self.translations = min(numbers // 100, MOST_TRANSLATIONS)
        self.store = folder / "store"

    def config(self, text: str, name: str = "node.yaml") -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def program(self, text: str, *options: str) -> Samples:
        result = subprocess.run(
            [BUILD / "sigport-bench", "-c", self.config(text), f"--numbers={self.numbers}",
             f"--rounds={self.rounds}", f"--seconds={self.seconds}", *options],
            stdout=subprocess.PIPE)
        if result.returncode:
            sys.exit(result.returncode)
        samples: Samples = json.loads(result.stdout)
        return samples

    def fill_store(self) -> Samples:
        note(f"importing {self.numbers:,} numbers")
        config = self.config(with_store(SAMPLE_HEAD + "database:\n  load: []\n", self.store))
        rate, memory = provisioning.time_import(config, self.numbers)
        return {"import_rows": [rate], "import_megabytes": [memory / 2**20],
                "restart_seconds": [provisioning.time_restart(config, self.store)]}

    def import_pairs(self) -> Samples:
        count = self.numbers // 10
        note(f"importing {count:,} pairs of IMSI and number, and undoing their replacement")
        with tempfile.TemporaryDirectory(dir=self.folder) as store:
            config = self.config(with_store(SAMPLE_HEAD + "database:\n  load: []\n", Path(store)))
            rate, undo_seconds = provisioning.time_pairs(config, count)
        return {"import_pairs": [rate], "undo_seconds": [undo_seconds]}

    def relay(self) -> Samples:
        note(f"measuring the relay with {self.numbers:,} numbers")
        return self.program(on_ring(SAMPLE), "--only=relay")

    def beside_baselines(self) -> Samples:
        note(f"measuring the relay, the services and the RTDB with {self.numbers:,} numbers")
        for path in EXAMPLES.glob("*.yaml"):
            self.config(on_ring(path.read_text()), path.name)
        samples = self.program(on_ring(SAMPLE), f"--samples={self.folder}")
        note("measuring osmo-stp")
        peer = osmo_stp.measure([bytes.fromhex(query) for query in samples["queries"]],
                                self.rounds, 2 * self.seconds)
        note("measuring SCTP and the hand-off")
        return samples | self.program(on_ring(SAMPLE), "--only=transport") | {
            "osmo_stp": [sample.per_cpu_second for sample in peer],
            "osmo_stp_user": [sample.per_user_second for sample in peer]}

    def at_scale(self) -> Samples:
        note(f"measuring with {10 * self.numbers:,} numbers, and with a large configuration")
        for name, text in large_ones(self.translations).items():
            self.config(text, f"{name}.yaml")
        return self.program(on_ring(SAMPLE), "--only=scale", f"--large={self.folder}")

    def between_processes(self) -> Samples:
        self.fill_store()
        note("measuring a node over TCP")
        config = self.config(with_store(over_tcp(), self.store))
        tcp = processes.measure_tcp(config, self.numbers, self.rounds, 2 * self.seconds)
        memif = SAMPLE.replace("sigport-example", self.folder.name)
        config = self.config(with_store(memif, self.store))
        return {"tcp": tcp} | processes.measure_memif(config, self.numbers, self.seconds)

    def signalling(self) -> Samples:
        return self.beside_baselines() | self.between_processes() | self.at_scale()

    def database(self) -> Samples:
        samples = self.import_pairs() | self.fill_store()
        note("measuring provisioning")
        samples |= self.program(with_store(on_ring(SAMPLE), self.store), "--only=provisioning")
        note(f"measuring an RTDB of {10 * self.numbers:,} entries")
        samples |= self.program(on_ring(SAMPLE), f"--numbers={10 * self.numbers}",
                                "--only=capacity")
        return samples | {"capacity_megabytes": [samples["capacity_bytes"][0] / 2**20]}

    def compare(self, texts: dict[str, str], *options: str) -> Samples:
        """Samples the configurations in turn, and counts the instructions of each."""
        configs = {name: self.config(text, f"{name}.yaml") for name, text in texts.items()}
        samples: Samples = {name: [] for name in configs}
        for _ in range(self.rounds):
            for name, config in configs.items():
                samples[name].append(single.rate(config, self.numbers, self.seconds, *options))
        for name, config in configs.items():
            counts = single.counts(config, self.numbers, *options)
            samples |= {f"{name}_{kind}": [count] for kind, count in counts._asdict().items()}
        return samples

    def records(self) -> Samples:
        note("measuring the relay with and without query records")
        recording = "\nrecords: {folder: records}\n"
        samples = self.compare({"relay": on_ring(SAMPLE),
                                "relay_recorded": on_ring(SAMPLE) + recording})
        self.fill_store()
        note("measuring a node that writes them")
        config = self.config(with_store(over_tcp(), self.store) + recording)
        return samples | processes.measure_records(config, self.numbers, self.seconds)

    def chains(self) -> Samples:
        note(f"measuring a chain of three sets, with {self.translations:,} translations")
        self.numbers = min(self.numbers, 10**6)  # none is looked up
        return self.compare(translating(self.translations), "--spread", "--unported")

    def cluster(self) -> Samples:
        note(f"measuring three nodes with {self.numbers:,} numbers")
        return cluster.measure(self.folder, self.numbers, self.rounds, self.seconds)

    def tables(self, other: Path | None) -> Samples:
        note(f"measuring a table of {self.translations:,} translations")
        return tables.measure(self.folder, self.translations, self.rounds, other)

    def verification(self) -> Samples:
        note(f"measuring the verification of {self.numbers:,} calls")
        return verification.measure(self.folder, self.numbers, self.rounds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--json", action="store_true", help="report in JSON")
    parser.add_argument("--numbers", type=amount, metavar="N",
                        help="ported numbers, as in 20M (by default 10M and then 100M)")
    parser.add_argument("--database", action="store_true",
                        help="measure import, restart, provisioning and capacity instead")
    parser.add_argument("--cluster", action="store_true",
                        help="measure three nodes on PostgreSQL instead (with 10M numbers)")
    parser.add_argument("--tables", action="store_true",
                        help="measure reloads and edits of N/100 translations instead")
    parser.add_argument("--records", action="store_true",
                        help="measure the cost of query records instead (with 10M numbers)")
    parser.add_argument("--chains", action="store_true",
                        help="measure a chain of sets with N/100 translations instead")
    parser.add_argument("--verify", action="store_true",
                        help="measure replay --verify instead, on a capture of N calls (1M)")
    parser.add_argument("--against", type=Path, metavar="PROGRAM",
                        help="with --tables, another build of sigport to compare with")
    parser.add_argument("--rounds", type=int, default=5, help="samples of each figure (5)")
    parser.add_argument("--seconds", type=float, default=1, help="the length of a sample (1)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the relay's rates as SVG")
    arguments = parser.parse_args()
    if arguments.plot and (arguments.database or arguments.cluster or arguments.tables
                           or arguments.records or arguments.chains or arguments.verify):
        parser.error("--plot is for the signalling figures")

    plan: list[tuple[int, Callable[[Run], Samples]]]
    if arguments.database:
        plan = [(10**8, Run.database)]
    elif arguments.cluster:
        plan = [(10**7, Run.cluster)]
    elif arguments.records:
        plan = [(10**7, Run.records)]
    elif arguments.chains:
        plan = [(10**8, Run.chains)]
    elif arguments.verify:
        plan = [(10**6, Run.verification)]
    elif arguments.tables:
        plan = [(10**8, lambda run: run.tables(arguments.against))]
    else:
        plan = [(10**7, Run.relay), (10**8, Run.signalling)]
    if arguments.numbers is not None:
        plan = [(arguments.numbers, plan[-1][1])]
    with tempfile.TemporaryDirectory(dir=BUILD, prefix="bench-") as folder:
        runs = {numbers: measure(Run(Path(folder), numbers, arguments.rounds, arguments.seconds))
                for numbers, measure in plan}

    if arguments.plot:
        arguments.plot.write_text(plot(plan[-1][0], runs[plan[-1][0]]))
    if arguments.json:
        report = summarise(*runs.popitem())
        report["smaller"] = [summarise(*run) for run in runs.items()]
        print(json.dumps(report, indent=2))
    else:
        for size, samples in runs.items():
            print_text(size, samples)


if __name__ == "__main__":
    main()
