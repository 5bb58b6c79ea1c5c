"""A team's pipeline: keep the lineage example up to date, and report on it when it changes."""

from pathlib import Path

from airflow.sdk import DAG, task

import thence
from thence.airflow import reasoning_dag, store_asset

try:
    from airflow.sdk import CronTriggerTimetable
except ImportError:  # Airflow 3.1
    from airflow.timetables.trigger import CronTriggerTimetable

PROJECT = Path(__file__).parent.parent
EXAMPLE = PROJECT / "examples/lineage"
STORE = PROJECT / "build/lineage"

lineage = reasoning_dag(
    "lineage",
    inputs=EXAMPLE / "inputs",
    store=STORE,
    schedule=CronTriggerTimetable("@hourly", timezone="UTC", run_immediately=True),
    engine="duckdb",
    options={"max_retract": 0.2},  # A half-written export should not wipe out the graph.
    doc_md=__doc__,
)

with DAG("lineage_report", schedule=store_asset(STORE), tags=["thence"]):

    @task
    def datasets_to_review() -> list[str]:
        rows = thence.query(EXAMPLE / "queries/privacy.rq", STORE)
        return sorted({str(row.dataset) for row in rows})

    datasets_to_review()
