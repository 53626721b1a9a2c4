"""An installed copy, used from outside the checkout."""

import json
import os
import re
import subprocess

import jsonschema
import pytest
import yaml

from product import EXAMPLES, OPTIMISED, example, free_port, sigport

pytestmark = pytest.mark.polling


def run(*command, **options):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, timeout=120,
                          **options).stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    run("meson", "install", "-C", OPTIMISED, "--no-rebuild", "--quiet", "--destdir", root)
    return root / "usr/local"


def test_the_demo_runs_and_leaves_nothing(prefix, tmp_path):
    output = run(prefix / "bin/sigport", "demo", "--seconds", "1", cwd=tmp_path,
                 env=os.environ | {"TMPDIR": str(tmp_path)})

    assert re.search(r"the MSC sent (\d+) +and the SCP got D\d{3}\1\n", output)
    assert "lost 0, wrong 0, duplicated 0, out of order 0" in output
    assert "IDPRMSSUCC" in output and not list(tmp_path.iterdir())


def test_init_writes_a_start_that_works_and_replaces_nothing(tmp_path):
    sigport("init", "new", cwd=tmp_path)
    sigport("db", "import", "-c", "node.yaml", "entities.csv", "numbers.csv", cwd=tmp_path / "new")

    assert "becomes D1017000001" in sigport("explain", "-c", tmp_path / "new/node.yaml", "--idp",
                                            7000001).stdout
    assert "is there already" in sigport("init", tmp_path / "new", status=1).stderr
    assert " gport " in sigport("init", "--sample", "none", status=2).stderr
    sigport("init", tmp_path / "gport", "--sample", "gport")
    sigport("check", "-c", tmp_path / "gport/node.yaml")


def test_the_first_hour_goes_as_it_is_told(prefix, tmp_path):
    page = (prefix / "share/doc/sigport/guides/first-hour.md").read_text()
    first, second = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    own_ports = "".join(f"sed -i s/:{port}/:{free_port()}/ node.yaml\n"
                        for port in (2905, 2906, 8470))
    output = run("bash", "-ec", "trap 'kill $(jobs -p) 2>/dev/null || :' EXIT\n" + first + own_ports
                 + second, cwd=tmp_path, env=os.environ | {"PATH": f"{prefix}/bin:/usr/bin:/bin"})

    assert [told for told in re.findall(r"`(\d+ becomes \w+)`", page) if told in output] == [
        "7000001 becomes D1017000001", "7000005 becomes 999D1027000005"]
    assert "no route to the destination" in output


def test_the_schema_takes_the_samples_and_refuses_mistakes(prefix):
    schema = json.loads((prefix / "share/sigport/schema.json").read_text())
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    installed = prefix / "share/sigport/examples"
    for path in EXAMPLES.glob("*.yaml"):
        validator.validate(yaml.safe_load((installed / path.name).read_text()))

    for mistake in ({"ttropts": {"nptype": "rnps"}}, {"gsmopt": {}}, {"sctp": {"dscp": 64}}):
        assert not validator.is_valid(example() | mistake)


def test_the_man_page_and_the_completion_know_every_command(prefix):
    commands = re.findall(r"^  (\w[\w-]*)", sigport("--help").stdout, re.MULTILINE)
    page = run("man", "--warnings", "-l", prefix / "share/man/man1/sigport.1",
               stderr=subprocess.STDOUT)

    def complete(*words):
        return run("bash", "-c", '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _sigport "$1";'
                   'echo "${COMPREPLY[@]}"', prefix / "share/bash-completion/completions/sigport",
                   prefix / "bin/sigport", *words).split()

    assert "warning" not in page and set(commands) <= set(re.findall(r"[\w-]+", page))
    assert complete("") == sorted(commands) and complete("db", "ex") == ["export"]
    assert complete("trace", "--se") == ["--seconds", "--service"]


def test_systemd_accepts_the_unit(prefix, tmp_path):
    unit = (prefix / "lib/systemd/system/sigport.service").read_text()
    (path := tmp_path / "sigport.service").write_text(unit.replace("/usr/local", str(prefix)))

    assert run("systemd-analyze", "verify", "--man=no", path, stderr=subprocess.STDOUT) == ""


@pytest.mark.parametrize("name", ["vfio", "uio", "verbs", "af-packet", "tap", "low-ports"])
def test_systemd_accepts_each_drop_in(prefix, tmp_path, name):
    unit = (prefix / "lib/systemd/system/sigport.service").read_text()
    drop_in = (prefix / f"share/sigport/systemd/{name}.conf").read_text()
    (path := tmp_path / "sigport.service").write_text(unit.replace("/usr/local", str(prefix))
                                                      + drop_in)

    assert run("systemd-analyze", "verify", "--man=no", path, stderr=subprocess.STDOUT) == ""
