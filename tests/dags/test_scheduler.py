"""The DAGs under a real scheduler. What is not about Spark runs on DuckDB."""

import pytest

import thence
from tests.services.airflow import DagRun, add_dag, scheduled_run
from thence._store.store import DATA, STAGING, Store

pytestmark = pytest.mark.slow

LINEAGE = "@prefix : <https://example.org/lineage#> .\n"
NEW_EXPORT = """
:mailing_list a :Table, :Public ; :ownedBy :marketing ; :hasColumn :mailing_list.to .
:mailing_list.to :copiedFrom :partner_export.recipient .
"""

# The store's data vanishes during the first try of a round, as when a mount drops out.
DAGS = """
from datetime import timedelta
from pathlib import Path

from thence.airflow import reasoning_dag
from thence._store.store import DATA


def break_store(context):
    if context["ti"].try_number == 1:
        data = Path(context["params"]["store"], DATA)
        data.rename(data.with_name("away"))


def mend_store(context):
    store = Path(context["params"]["store"])
    (store / "away").rename(store / DATA)


retries = {"retries": 1, "retry_delay": timedelta(seconds=1)}
convert = {"to": "shacl", "output": Path(__file__).with_name("rules.ttl")}
flaky = reasoning_dag(
    "flaky", engine="duckdb", unrolled_rounds=2, default_args=retries, convert=convert
)
flaky.get_task("round_2").on_execute_callback.append(break_store)
flaky.get_task("round_2").on_retry_callback.append(mend_store)

limited = reasoning_dag("limited", engine="duckdb", unrolled_rounds=1, options={"max_rounds": 2})
"""


@pytest.fixture(scope="module")
def server(airflow_server):
    add_dag(airflow_server.home, "faults", DAGS)
    return airflow_server


def test_a_retried_round_and_rounds_beyond_the_unrolled_give_the_same_result(
    server, inputs, tmp_path
):
    run = scheduled_run(server, "flaky", inputs=[inputs], store=tmp_path / "kb")

    assert run.state == "success"
    assert run.tries["round_2"] == 2
    (record,) = Store(str(tmp_path / "kb")).records()
    assert (record["status"], record["error"]) == ("committed", None)
    assert record["by"] == {"dag_id": "flaky", "run_id": run.run_id}
    direct = thence.reason(inputs, tmp_path / "direct")
    assert set(thence.graph(tmp_path / "kb")) == set(direct.graph)
    assert run.counts == counts(record) == counts(direct.record)
    assert run.xcoms["more_rounds", "new_triples"] == run.counts[2:]
    assert len(run.counts) > 3
    assert run.counts[-1] == 0
    assert "sh:SPARQLRule" in (server.home.dags / "rules.ttl").read_text()
    events = server.api("GET", "assets/events", params={"source_dag_id": "flaky"})
    assert [each["uri"] for each in events["asset_events"]] == [(tmp_path / "kb").as_uri()]


def test_a_run_that_does_not_converge_fails_at_once_and_commits_nothing(server, inputs, tmp_path):
    run = scheduled_run(server, "limited", inputs=[inputs], store=tmp_path / "kb")

    assert run.state == "failed"
    assert (run.states["more_rounds"], run.tries["more_rounds"]) == ("failed", 1)
    assert run.states["commit"] == "upstream_failed"
    store = Store(str(tmp_path / "kb"))
    (record,) = store.records()
    assert record["status"] == "failed"
    assert "limit of 2 rounds" in record["error"]
    assert store.version == 0
    assert store.folder.names(STAGING) == store.folder.names(DATA) == []


def test_the_scheduled_example_follows_its_folder_and_wakes_the_report(server):
    project = server.home.dags.parent
    store = project / "build/lineage"
    server.unpause("lineage_report")
    server.unpause("lineage")

    assert reports(server, 1) == [["partner_export"]]
    assert DagRun(server.home, "lineage").run_id.startswith("scheduled")

    (project / "examples/lineage/inputs/new.ttl").write_text(LINEAGE + NEW_EXPORT)
    changed = scheduled_run(server, "lineage")
    record = Store(str(store)).records()[-1]
    assert (changed.state, record["mode"]) == ("success", "incremental")
    assert changed.counts == counts(record)
    assert reports(server, 2)[1] == ["mailing_list", "partner_export"]

    idle = scheduled_run(server, "lineage")
    assert idle.state == "success"
    ran = {task for task, state in idle.states.items() if state != "skipped"}
    assert ran == {"ingest", "commit", "clean_up"}
    assert Store(str(store)).records()[-1]["status"] == "unchanged"
    events = server.api("GET", "assets/events", params={"source_dag_id": "lineage"})
    assert sorted(each["extra"]["version"] for each in events["asset_events"]) == [1, 2]
    assert server.api("GET", "dags/lineage_report/dagRuns")["total_entries"] == 2
    server.api("PATCH", "dags/lineage", json={"is_paused": True})


def test_the_servers_want_a_login(server):
    assert server.client.get("/api/v2/dags", headers={"Authorization": ""}).status_code == 401
    assert server.api("GET", "importErrors")["import_errors"] == []


def counts(record):
    return [each["new_triples"] for each in record["rounds"]]


def reports(server, expected):
    """What each run of the downstream DAG found, once there are that many."""

    def ended():
        runs = server.api("GET", "dags/lineage_report/dagRuns", params={"order_by": "id"})
        runs = [run for run in runs["dag_runs"] if run["end_date"]]
        return len(runs) >= expected and runs

    found = [
        DagRun(server.home, "lineage_report", run["dag_run_id"]).xcoms
        for run in server.wait_for(ended, "the report", 900)
    ]
    return [
        [name.rpartition("#")[2] for name in xcoms["datasets_to_review", "return_value"]]
        for xcoms in found
    ]
