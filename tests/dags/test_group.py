"""Groups in a team's own DAG, under a real scheduler."""

import json
from importlib.util import find_spec

import pytest

import thence
from tests.needs import require
from tests.random_graphs import write
from tests.services.airflow import DagRun, add_dag, scheduled_run
from thence._store.store import Store
from thence.airflow._turns import TURNS

pytestmark = pytest.mark.slow

PETS = ":Cat rdfs:subClassOf :Pet . :tom a :Cat ."
BEYOND_THE_RULES = ":Pet rdfs:subClassOf [ owl:onProperty :owner ; owl:someValuesFrom :Person ] ."

TEAM = """
import json
import sys

from airflow.providers.openlineage.utils.selective_enable import enable_lineage
from airflow.sdk import DAG, Asset, task

from thence.airflow import reasoning_group


def tell(context):
    (FOLDER / "findings.json").write_text(json.dumps(context["findings"]))


with DAG("team", params={"rounds": 0, "name": ""}) as dag:

    @task(outlets=[Asset("named otherwise", (FOLDER / "pets.ttl").as_uri())])
    def export():
        return [str(FOLDER / "more.ttl")]

    @task
    def report(ti):
        return [ti.xcom_pull(f"{group}.commit", key="version") for group in ("fresh", "stale")]

    exported = export()
    fresh = reasoning_group(
        "fresh",
        inputs=[FOLDER / "pets.ttl", exported],
        store=FOLDER / "{{ params.name }}",
        engine="duckdb",
        options={"classifier": "never", "max_rounds": "{{ params.rounds }}"},
        unrolled_rounds=1,
        on_findings=tell,
    )
    stale = reasoning_group(
        "stale",
        inputs=exported,
        store=SHOWN,
        engine="duckdb",
        options={"classifier": "never"},
        python=sys.executable,
    )
    [fresh, stale] >> report()
    enable_lineage(dag.get_task("fresh.commit"))
"""

DAILY = """
from datetime import datetime

from airflow.sdk import DAG, task
from airflow.sdk.exceptions import AirflowSkipException

from thence.airflow import reasoning_dag, reasoning_group

small = {"engine": "duckdb", "options": {"classifier": "never"}, "unrolled_rounds": 0}
days = {"schedule": "@daily", "start_date": datetime(2026, 1, 1), "end_date": datetime(2026, 1, 3)}
daily = reasoning_dag("daily", inputs=FOLDER / "pets.ttl", store=FOLDER / "daily", **days, **small)

with DAG("holiday"):

    @task
    def export():
        raise AirflowSkipException

    @task
    def report():
        pass

    reasoning_group("kb", inputs=export(), store=FOLDER / "never", **small) >> report()
"""


def with_paths(source, **paths):
    lines = (f"{name} = Path({str(path)!r})" for name, path in paths.items())
    return "\n".join(["from pathlib import Path", *lines, source])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("team")
    write(folder / "pets.ttl", [PETS, BEYOND_THE_RULES])
    write(folder / "more.ttl", [":kit a :Cat ."])
    return folder


@pytest.fixture(scope="module")
def team(airflow_server, airflow_other_store, folder):
    """A run in which one group makes a store, and the other finds no change."""
    require(find_spec("openlineage") and find_spec("statsd"), "OpenLineage's provider and statsd")
    thence.reason(folder / "more.ttl", airflow_other_store, classifier="never")
    source = with_paths(TEAM, FOLDER=folder, SHOWN=airflow_other_store)
    add_dag(airflow_server.home, "team", source)
    return scheduled_run(airflow_server, "team", rounds=7, name="kb")


@pytest.fixture(scope="module")
def server(airflow_server, folder):
    add_dag(airflow_server.home, "daily", with_paths(DAILY, FOLDER=folder))
    return airflow_server


def test_two_groups_run_between_a_teams_own_tasks(team, folder):
    assert team.state == "success"
    assert team.xcoms["report", "return_value"] == [1, 1]
    assert thence.query("ASK { :kit a :Pet }", folder / "kb").askAnswer
    assert team.xcoms["fresh.round_1", "new_triples"] > 0
    ran = {name for name, state in team.states.items() if state == "success" and "stale" in name}
    assert ran == {"stale.ingest", "stale.commit", "stale.done", "stale.clean_up"}


def test_the_record_says_who_asked_and_for_what(team, airflow_server, folder):
    (record,) = Store(str(folder / "kb")).records()
    assert record["by"] == {"dag_id": "team", "run_id": team.run_id, "group_id": "fresh"}
    assert team.xcoms["fresh.commit", "head"] == record["head"] is not None
    assert record["trigger"] == {"type": "manual", "user": airflow_server.user}
    assert (record["options"]["max_rounds"], record["options"]["classifier"]) == (7, "never")


def test_a_green_run_hides_nothing(team, folder, airflow_other_store):
    (unused,) = json.loads((folder / "findings.json").read_text())["unused"]
    assert "owner some Person" in unused
    log = team.task_log("fresh.commit")
    assert f"warning unused: {unused}" in log
    assert f"info Version 1 of {folder}/kb: 6 asserted and " in log
    assert "info Looking for changes" in team.task_log("stale.ingest")
    assert f"No change: version 1 of {airflow_other_store}" in team.task_log("stale.commit")


def test_tasks_link_to_the_page_of_their_run(team, airflow_server):
    path = f"dags/team/dagRuns/{team.run_id}/taskInstances/stale.ingest/links"
    link = airflow_server.api("GET", path)["extra_links"]["Thence run"]
    assert link.endswith(team.xcoms["stale.commit", "run"])
    assert airflow_server.client.get(link).status_code == 200


def test_openlineage_has_the_datasets_and_their_counts(team, airflow_home, folder):
    events = map(json.loads, (airflow_home.path / "lineage.jsonl").read_text().splitlines())
    (event,) = (
        each
        for each in events
        if (each["job"]["name"], each["eventType"]) == ("team.fresh.commit", "COMPLETE")
    )
    assert [
        (each["namespace"], each["name"], each["inputFacets"]["inputStatistics"]["rowCount"])
        for each in event["inputs"]
    ] == [("file", f"{folder}/more.ttl", 1), ("file", f"{folder}/pets.ttl", 5)]
    (store,) = event["outputs"]
    assert (store["name"], store["facets"]["version"]["datasetVersion"]) == (f"{folder}/kb", "1")
    assert store["outputFacets"]["outputStatistics"]["rowCount"] == len(thence.graph(folder / "kb"))


def test_statsd_has_the_rounds_and_facts(team, airflow_metrics):
    _, lines = airflow_metrics
    rounds = f"rounds:{len(team.counts)}"
    for gauge in (rounds, f"team.fresh.{rounds}", "team.fresh.facts.asserted:6"):
        assert f"airflow.thence.{gauge}|g" in lines


def test_a_group_is_skipped_with_the_task_before_it(server, folder):
    run = scheduled_run(server, "holiday")
    assert (run.state, set(run.states.values())) == ("success", {"skipped"})
    assert not (folder / "never").exists()


def test_the_runs_of_a_backfill_take_turns_in_the_order_of_their_days(server, folder):
    server.unpause("daily")
    days = {"from_date": "2026-01-01T00:00:00Z", "to_date": "2026-01-03T00:00:00Z"}
    server.api("POST", "backfills", json={"dag_id": "daily", **days})

    def ended():
        runs = server.api("GET", "dags/daily/dagRuns")["dag_runs"]
        return len(runs) == 3 and all(run["end_date"] for run in runs) and runs

    runs = server.wait_for(ended, "the backfill", 900)
    assert [run["state"] for run in runs] == ["success"] * 3
    store = Store(str(folder / "daily"))
    assert [(each["options"]["now"], each["status"]) for each in store.records()] == [
        ("2026-01-01T00:00:00Z", "committed"),
        ("2026-01-02T00:00:00Z", "unchanged"),
        ("2026-01-03T00:00:00Z", "unchanged"),
    ]
    last = DagRun(server.home, "daily", store.records()[-1]["by"]["run_id"])
    assert "Waiting for a turn" in last.task_log("ingest")
    assert last.tries["ingest"] == 1
    assert store.folder.names(TURNS) == []
