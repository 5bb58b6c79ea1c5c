"""Tables in, tables out: apply the banking example's policies, and list the accounts to review."""

import csv
from pathlib import Path

from airflow.sdk import DAG, task

from thence.airflow import reasoning_dag, table_asset

PROJECT = Path(__file__).parent.parent
EXAMPLE = PROJECT / "examples/banking"
RESULTS = PROJECT / "build/banking"

banking = reasoning_dag(
    "banking",
    inputs=EXAMPLE / "model",
    mapping=EXAMPLE / "mapping.yml",
    store=RESULTS / "store",
    queries={
        name: {"query": EXAMPLE / f"queries/{name}.rq", "output": RESULTS / f"{name}.csv"}
        for name in ("review", "control")
    },
    schedule="@daily",
    engine="duckdb",
    spark_job=PROJECT / "spark_jobs/step.py",
    options={"max_retract": 0.5},  # A half-written export should not wipe out a table.
    doc_md=__doc__,
)

with DAG("banking_review", schedule=table_asset(RESULTS / "review.csv"), tags=["thence"]):

    @task
    def accounts_to_review() -> list[str]:
        with (RESULTS / "review.csv").open() as table:
            return sorted({row["account"] for row in csv.DictReader(table)})

    accounts_to_review()
