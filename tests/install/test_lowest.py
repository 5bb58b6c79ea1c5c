"""The oldest Airflow that Thence supports: without Thence's dependencies, and with their oldest."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import thence
from tests.needs import ROOT
from tests.random_graphs import write

pytestmark = pytest.mark.slow

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = ("airflow", "cassandra", "databases", "s3", "spark")
# What Airflow's constraints pin: the packages of the day after its release.
AIRFLOW_AS_OF = "2025-09-27"

LIGHT = """
from airflow.sdk import DAG

from thence.airflow import reasoning_group

with DAG("light"):
    reasoning_group(
        "kb", inputs={inputs!r}, store={store!r}, engine="duckdb", python={python!r},
        unrolled_rounds=1, convert={{"to": "spin", "output": {rules!r}}},
    )
"""


def lowest(requirements):
    return [re.sub(r">=([\w.]+)(,<[\w.]+)?", r"==\1", each) for each in requirements]


class Team:
    """A copy of the project's DAGs and examples, with an environment and an Airflow home."""

    def __init__(self, folder):
        self.folder, self.programs = folder, folder / "venv/bin"
        for name in ("dags", "examples"):
            shutil.copytree(ROOT / name, folder / name)
        self.uv("venv", "--python", sys.executable, folder / "venv")

    def uv(self, *arguments):
        return _succeed([Path(sys.executable).with_name("uv"), *arguments])

    def install(self, *arguments):
        return self.uv("pip", "install", "--python", self.programs / "python", *arguments)

    def run(self, program, *arguments):
        environment = {
            **{name: v for name, v in os.environ.items() if not name.startswith("AIRFLOW_")},
            "AIRFLOW_HOME": str(self.folder),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "PYSPARK_PYTHON": str(self.programs / "python"),
        }
        return _succeed([self.programs / program, *arguments], env=environment, cwd=self.folder)


def _succeed(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, (done.stdout + done.stderr)[-8000:]
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    """The team, what it had installed, and the log of a run whose steps were done elsewhere."""
    team = Team(tmp_path_factory.mktemp("team"))
    airflow, *_ = lowest(PROJECT["optional-dependencies"]["airflow"])
    team.install("--exclude-newer", AIRFLOW_AS_OF, airflow)
    team.install("--no-deps", ROOT)
    places = {"inputs": "examples/lineage/inputs", "store": "light", "rules": "rules.ttl"}
    places = {name: str(team.folder / path) for name, path in places.items()}
    (team.folder / "dags/light.py").write_text(LIGHT.format(python=sys.executable, **places))
    team.run("airflow", "db", "migrate")
    installed = team.uv("pip", "freeze", "--python", team.programs / "python")
    return team, installed, team.run("airflow", "dags", "test", "light")


@pytest.fixture(scope="module")
def oldest(light):
    team, *_ = light
    extras = [each for name in EXTRAS for each in PROJECT["optional-dependencies"][name]]
    team.install(*lowest([*PROJECT["dependencies"], *extras]))
    return team


def assert_has_the_example(store):
    rows = thence.query(ROOT / "examples/lineage/queries/privacy.rq", store)
    assert {row.dataset.fragment for row in rows} == {"partner_export"}
    assert thence.history(store)[-1]["classifier"]["status"] == "ran"


def test_an_airflow_with_neither_duckdb_nor_pyarrow_runs_the_example(light):
    team, installed, log = light
    assert "apache-airflow==3.1.0" in installed
    assert not re.search("duckdb|pyarrow", installed)
    assert_has_the_example(team.folder / "light")
    assert f"Version 1 of {team.folder}/light" in log
    assert "spin:rule" in (team.folder / "rules.ttl").read_text()


def test_the_lowest_versions_run_the_examples_dag(oldest):
    oldest.run("airflow", "dags", "test", "lineage")
    assert_has_the_example(oldest.folder / "build/lineage")


def test_the_lowest_click_and_duckdb_order_by_a_key_that_python_makes(oldest):
    data = write(oldest.folder / "sizes.ttl", [":s :size :unknown, 10, 9.5, 1e0, 1e300, [] ."])
    oldest.run("thence", "reason", data, "--store", "sizes", "--classifier", "never")
    query = "SELECT ?n { :s :size ?n } ORDER BY ?n"
    rows = oldest.run("thence", "query", query, "--store", "sizes", "--format", "csv").split()
    assert rows[1].startswith("_:")
    assert rows[3:] == ["1e0", "9.5", "10", "1e300"]


def test_the_lowest_spark_runs_a_rule_with_a_built_in(oldest, jdk):
    data = write(oldest.folder / "pets.ttl", [':tom :name "Tom" .'])
    rule = oldest.folder / "pets.swrl"
    rule.write_text('name(?x, ?n) ^ swrlb:replace(?m, ?n, "o", "i") -> :nick(?x, ?m)')
    options = ("--store", "pets", "--engine", "spark", "--classifier", "never")
    oldest.run("thence", "reason", data, rule, *options)
    assert thence.query('ASK { :tom :nick "Tim" }', oldest.folder / "pets").askAnswer


def test_the_spark_extra_resolves_beside_delta_spark(oldest):
    said = oldest.install("--dry-run", f"thence[spark] @ {ROOT.as_uri()}", "delta-spark==4.4.*")
    assert "+ delta-spark==4.4." in said
