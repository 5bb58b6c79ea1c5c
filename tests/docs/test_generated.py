"""`python -m scripts.generate` rewrites what these tests find stale."""

from pathlib import Path

import duckdb
import pytest
import sqlglot

from scripts import generate
from tests.needs import ROOT
from thence._algebra.calls import functions
from thence._engines.duckdb import DuckDB
from thence._evaluation.gauge import Gauge
from thence._store.manifest import COLUMNS, FACT


def test_the_sql_plans_are_current():
    assert {path: path.read_text() for path in ROOT.glob("sql_plans/*/*.sql")} == generate.plans()


def test_the_command_reference_is_current():
    ((path, text),) = generate.command_reference().items()
    assert path.read_text() == text


@pytest.mark.parametrize("folder", ["owl-rl", "rdfs"])
def test_a_shown_plan_is_sql_that_runs(folder):
    with DuckDB() as engine, Gauge(engine, 1000).watching():
        for view in ("facts", "delta", "old", "stored", "statements"):
            engine.attach(view, [], FACT)
        engine.attach("terms", [], COLUMNS["terms"])
        for function in functions({}):
            engine.define(function)
        macros, *texts = map(Path.read_text, sorted(ROOT.glob(f"sql_plans/{folder}/*.sql")))
        engine.connection.execute(macros)
        statements = [s.query for text in texts for s in duckdb.extract_statements(text)]
        widths = {len(engine.connection.execute(s).description) for s in statements}
    assert widths <= {4, 6, 7} and len(statements) >= len(texts) > 5


def test_the_examples_plan_is_spark_sql():
    functions, *texts = map(Path.read_text, sorted(ROOT.glob("sql_plans/lineage/*.sql")))
    assert texts and isinstance(sqlglot.parse(functions, "spark")[0], sqlglot.exp.Create)
    assert all(isinstance(sqlglot.parse(text, "spark")[0], sqlglot.exp.Query) for text in texts)
