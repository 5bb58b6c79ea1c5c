"""Thence installs outside the checkout, and runs with no system Java, no Spark and no Airflow."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.command import without_progress
from tests.needs import ROOT
from tests.random_graphs import write

pytestmark = pytest.mark.slow

UV = Path(sys.executable).with_name("uv")
# Only a DL reasoner finds that a Tabby is a Cat, so the run needs the Java that comes with Thence.
TBOX = """
    :Cat a owl:Class . :Dog a owl:Class ; owl:disjointWith :Tabby .
    :Tabby a owl:Class ; rdfs:subClassOf [ a owl:Class ; owl:unionOf (:Cat :Dog) ] .
    :tom a :Tabby ."""


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def uv(*arguments):
    done = run(UV, *arguments, "--quiet")
    assert done.returncode == 0, done.stderr


def newer_python():
    """The newest Python on the path or under pyenv, which may be the one that runs the tests."""
    versions = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    for minor in range(14, sys.version_info.minor, -1):
        for python in (*versions.glob(f"3.{minor}.*/bin/python"), shutil.which(f"python3.{minor}")):
            if python and run(python, "--version").returncode == 0:
                return python
    return sys.executable


def install(folder, requirement, python=sys.executable):
    uv("venv", "--python", python, folder / "venv")
    constraints = ("-c", ROOT / "constraints.txt") if python == sys.executable else ()
    uv("pip", "install", "--python", folder / "venv/bin/python", *constraints, requirement)
    # An empty path has no java.
    environment = {"PATH": str(folder / "venv/bin"), "THENCE_CACHE": str(folder / "cache")}
    return lambda *arguments: run("thence", *arguments, cwd=folder, env=environment)


def assert_reasons(thence, folder):
    done = thence("reason", write(folder / "cats.ttl", [TBOX]), "--store", "store", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["classifier"]["status"] == "ran"
    assert thence("query", "ASK { :tom a :Cat }", "--store", "store").stdout == "true\n"
    shutil.copytree(ROOT / "examples/banking", folder / "bank")
    done = thence("reason", "bank/model", "--mapping", "bank/mapping.yml", "--store", "kb")
    assert done.returncode == 0, done.stderr
    asked = thence("query", "ASK { bank:A300 a bank:Unverified }", "--store", "kb")
    assert asked.stdout == "true\n"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def test_a_wheel_on_the_newest_python_at_hand(wheel, tmp_path):
    thence = install(tmp_path, wheel, newer_python())
    assert_reasons(thence, tmp_path)
    assert thence("history", "--store", "store", "--html", "runs.html").returncode == 0
    for arguments, extra in (
        (("reason", "cats.ttl", "--engine", "spark"), "spark"),
        (("publish", "--store", "store", "--to", "cassandra://127.0.0.1/cats"), "cassandra"),
    ):
        done = thence(*arguments)
        (line,) = without_progress(done.stderr).splitlines()
        assert (done.returncode, f"thence[{extra}]" in line) == (2, True)


def test_a_git_url(tmp_path):
    assert_reasons(install(tmp_path, f"thence @ git+{ROOT.as_uri()}"), tmp_path)


def test_with_the_extras_a_users_own_airflow_finds_the_plugin_and_runs_a_dag(wheel, tmp_path):
    uv("venv", "--python", sys.executable, tmp_path / "venv")
    into = ("--python", tmp_path / "venv/bin/python", "-c", ROOT / "constraints.txt")
    uv("pip", "install", *into, f"thence[airflow] @ {wheel.as_uri()}")
    (tmp_path / "dags").mkdir()
    store = tmp_path / "store"
    inputs = write(tmp_path / "pets.ttl", [":Cat rdfs:subClassOf :Pet . :tom a :Cat ."])
    (tmp_path / "dags/pets.py").write_text(
        "from thence.airflow import reasoning_dag\n"
        f"dag = reasoning_dag('pets', inputs='{inputs}', store='{store}', engine='duckdb')\n"
    )
    environment = {
        "PATH": str(tmp_path / "venv/bin"),
        "AIRFLOW_HOME": str(tmp_path),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "PYTHONPYCACHEPREFIX": str(tmp_path / "bytecode"),
    }
    for arguments in (("db", "migrate"), ("dags", "test", "pets"), ("plugins", "--output", "json")):
        done = run("airflow", *arguments, cwd=tmp_path, env=environment)
        assert done.returncode == 0, done.stdout + done.stderr
    assert '"name": "thence"' in done.stdout
    asked = run(
        "thence", "query", "ASK { :tom a :Pet }", "--store", "store", cwd=tmp_path, env=environment
    )
    assert asked.stdout == "true\n"


def test_spark_without_a_jdk_says_what_to_install(tmp_path):
    inputs = write(tmp_path / "cats.ttl", [":tom a :Cat ."])
    done = run(
        sys.executable, "-m", "thence", "reason", inputs, "--engine", "spark", env={"PATH": ""}
    )
    assert done.returncode == 2
    assert without_progress(done.stderr).splitlines() == [
        "error: Spark needs a JDK, 17 or newer: install one, or use --engine duckdb"
    ]
