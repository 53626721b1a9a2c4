"""The short pass of the fuzz targets: their seeds, the inputs that once failed, and mutations."""

import os
import subprocess
import sys

import pytest

from product import ROOT, sigport

pytestmark = pytest.mark.offline
MUTATIONS = {"sctp": 3000, "m3ua": 3000, "m2pa": 3000, "sccp": 40000, "tcap": 40000,
             "capture": 1000, "verify": 1000, "migration": 1000, "csv": 3000, "pdbi": 300,
             "api": 300, "config": 1000}


@pytest.fixture(scope="module")
def seeds(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seeds")
    subprocess.run([sys.executable, "-B", "tests/fuzz/seeds.py", folder], cwd=ROOT, check=True,
                   env=os.environ | {"PYTHONPATH": "bench/driver:tests/system/support"})
    return folder


@pytest.mark.parametrize("target, mutations", MUTATIONS.items())
def test_no_input_breaks_it(seeds, target, mutations):
    inputs = sorted((seeds / target).iterdir())
    settings = {"SIGPORT_FUZZ": target, "SIGPORT_FUZZ_NODES": str(seeds / "nodes"),
                "ASAN_OPTIONS": "detect_leaks=1"}
    result = sigport(mutations, *inputs, program="tests/fuzz/sigport-fuzz", errors="replace",
                     env=os.environ | settings)
    assert result.stdout.endswith(f"{len(inputs) + mutations} inputs\n")
