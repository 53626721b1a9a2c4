"""The project's own scripts and generated pages."""

import json
import subprocess

import pytest

from product import ROOT, sigport

pytestmark = pytest.mark.polling


@pytest.mark.parametrize("page", ["options", "counters"])
def test_the_reference_pages_are_current(page):
    assert (ROOT / f"docs/reference/{page}.md").read_text() == sigport("reference", page).stdout


def script(name, *arguments):
    return subprocess.run([ROOT / "scripts" / name, *arguments], check=True, text=True,
                          stdout=subprocess.PIPE, timeout=600).stdout


def test_the_demo_script_runs():
    assert "lost 0, wrong 0" in script("demo", "--seconds", "0.2")


def test_the_benchmarks_run_and_report_their_figures():
    report = json.loads(script("bench", "--json", "--numbers", "100k", "--rounds", "1",
                               "--seconds", "0.03"))

    for name in ["relay_per_core", "osmo_stp_per_core", "floor_per_core", "rtdb_lookups",
                 "rte_hash_lookups", "rtdb_bytes_per_number", "tcp_per_core", "sctp_messages",
                 "usrsctp_messages", "handoff_nanoseconds", "relay_large_per_core",
                 "memif_lossless", "latency_us_90_p99.9"]:
        assert report[name] > 0


def test_the_benchmark_of_three_nodes_runs():
    report = json.loads(script("bench", "--cluster", "--json", "--numbers", "20k",
                               "--rounds", "1", "--seconds", "0.1"))

    for name in ["bootstrap_seconds", "served_milliseconds_p99", "shared_changes"]:
        assert report[name] > 0


def test_the_benchmark_of_large_tables_runs():
    report = json.loads(script("bench", "--tables", "--json", "--numbers", "100k", "--rounds", "1"))

    for name in ["csv_add_milliseconds", "yaml_reload_milliseconds", "yaml_peak_megabytes"]:
        assert report[name] > 0


def test_the_benchmark_of_the_store_runs():
    report = json.loads(script("bench", "--database", "--json", "--numbers", "100k",
                               "--rounds", "1", "--seconds", "0.1"))

    for name in ["import_rows", "import_pairs", "undo_seconds", "restart_seconds", "changes_paced",
                 "capacity_imsi_lookups"]:
        assert report[name] > 0


def test_the_benchmark_of_query_records_finds_each_in_the_files():
    report = json.loads(script("bench", "--records", "--json", "--numbers", "20k", "--rounds", "1",
                               "--seconds", "0.02"))

    assert report["records_lost"] == 0 and report["record_bytes"] > 0
    assert report["relay_recorded_instructions"] > report["relay_instructions"] > 0


def test_the_benchmark_of_chains_runs():
    report = json.loads(script("bench", "--chains", "--json", "--numbers", "20k", "--rounds", "1",
                               "--seconds", "0.02"))

    assert report["chain_instructions"] > report["translation_instructions"] > 0
