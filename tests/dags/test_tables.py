"""Tables in and tables out, under a real scheduler."""

import pyarrow.parquet as pq
import pytest

import thence
from tests.services.airflow import add_connection, add_dag, scheduled_run
from tests.services.postgresql import PASSWORD

pytestmark = pytest.mark.slow

MAPPING = """
prefixes: {ex: "http://example.org/"}
mappings:
  account:
    sources: [{access: crm, table: accounts}]
    s: ex:account$(id)
    po: [[ex:balance, $(balance)]]
"""
RULE = """
PREFIX ex: <http://example.org/>
ex:balance(?a, ?b) ^ swrlb:lessThan(?b, 0) -> ex:Overdrawn(?a)
"""
DAGS = """
from pathlib import Path

from airflow.sdk import DAG, task

from thence.airflow import reasoning_dag, table_asset

HERE = Path({folder!r})
QUERY = "SELECT ?balance {{ ?a a ex:Overdrawn ; ex:balance ?balance }}"

crm = reasoning_dag(
    "crm",
    inputs=HERE / "rule.swrl",
    mapping=HERE / "mapping.yml",
    database_conn_id={{"crm": "crm_replica"}},
    store=HERE / "kb",
    queries={{"overdrawn": {{"query": QUERY, "output": HERE / "overdrawn.parquet"}}}},
    engine="duckdb",
    unrolled_rounds=0,
)

with DAG("crm_report", schedule=table_asset(HERE / "overdrawn.parquet")):
    task(lambda: None, task_id="report")()
"""


def test_an_update_in_postgresql_reaches_the_table_and_its_readers(
    airflow_server, postgresql, tmp_path
):
    server, table = airflow_server, tmp_path / "overdrawn.parquet"
    postgresql.execute("""
        CREATE TABLE accounts (id int PRIMARY KEY, balance int);
        INSERT INTO accounts VALUES (1, -5), (2, 20), (3, 30)""")
    (tmp_path / "mapping.yml").write_text(MAPPING)
    (tmp_path / "rule.swrl").write_text(RULE)
    login = {"login": "thence", "password": PASSWORD, "schema": postgresql.name}
    address = {"conn_type": "postgres", "host": "127.0.0.1", "port": postgresql.port}
    add_connection(server, "crm_replica", **address, **login)
    add_dag(server.home, "crm", DAGS.format(folder=str(tmp_path)))
    server.unpause("crm_report")

    def run_and_read(reports):
        run = scheduled_run(server, "crm")
        assert run.state == "success"

        def reported():
            runs = server.api("GET", "dags/crm_report/dagRuns")["dag_runs"]
            return [each["state"] for each in runs] == ["success"] * reports

        server.wait_for(reported, "the report", 300)
        return run.states["query_overdrawn"], sorted(pq.read_table(table)["balance"].to_pylist())

    assert run_and_read(1) == ("success", [-5])
    postgresql.execute("UPDATE accounts SET balance = -20 WHERE id = 2")
    assert run_and_read(2) == ("success", [-20, -5])
    postgresql.execute("UPDATE accounts SET balance = 31 WHERE id = 3")
    assert run_and_read(2) == ("skipped", [-20, -5])

    proof = thence.explain("ex:account2", "a", "ex:Overdrawn", tmp_path / "kb")
    rows = [row for step in proof["steps"] for s in step.get("sources", ()) for row in s["rows"]]
    assert [(row["table"], row["key"]) for row in rows] == [
        (f"{postgresql.place}/accounts", "id=2")
    ]
    logs = [*server.home.path.glob("logs/dag_id=crm/**/*.log"), *(tmp_path / "kb").rglob("*.json")]
    assert logs
    assert [path for path in logs if PASSWORD in path.read_text()] == []
