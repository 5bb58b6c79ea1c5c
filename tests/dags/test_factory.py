"""What `reasoning_dag` makes, and what it refuses."""

import pickle
import subprocess
import sys
from base64 import b64decode
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

import thence.airflow
from tests.needs import require
from thence._stages.options import Options
from thence.errors import InputError

pytestmark = pytest.mark.slow

PARSING = """
import sys
from thence.airflow import reasoning_dag

def watch(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo") or "'/team/" in str(arguments[:1]):
        print(event, arguments[:1])

sys.addaudithook(watch)
reasoning_dag(
    "team", inputs="/team/in", store="/team/kb", schedule="@daily", cassandra_conn_id="serving",
    convert={"to": "spin", "output": "/team/rules.ttl"},
)
print(*{"cassandra", "duckdb", "pyspark", "rdflib", "sqlglot"} & sys.modules.keys(), end="")
"""


@pytest.fixture(scope="module")
def reasoning_dag(tmp_path_factory):
    require(find_spec("airflow"), "Airflow")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AIRFLOW_HOME", str(tmp_path_factory.mktemp("home")))
        yield thence.airflow.reasoning_dag


def test_the_tasks_come_in_the_order_of_the_pipeline(reasoning_dag):
    dag = reasoning_dag("team", unrolled_rounds=2, cassandra_conn_id="serving")
    assert " ".join(task.task_id for task in dag.topological_sort()) == (
        "ingest classify retract plan round_1 converged_1 round_2 converged_2 more_rounds"
        " check commit announce publish clean_up"
    )
    assert dag.params["engine"] == "spark"


def test_the_graph_is_a_few_boxes(reasoning_dag):
    dag = reasoning_dag("team", inputs=["/team/in", "relative"], store="/team/kb")
    boxes = "ingest prepare rounds check commit announce clean_up"
    assert [each.label for each in dag.task_group.topological_sort()] == boxes.split()
    assert [each.uri for each in dag.get_task("ingest").inlets] == ["file:///team/in"]


def test_an_input_keeps_the_name_that_its_dag_gave_it(reasoning_dag):
    from airflow.sdk import Asset

    exports, schema = Asset("exports", "file:///team/in"), Asset("schema", "file:///team/schema")
    dag = reasoning_dag("team", inputs=["/team/in", schema], store="/team/kb", schedule=[exports])
    assert dag.get_task("ingest").inlets == [exports, schema]
    assert dag.params["inputs"] == ["/team/in", "file:///team/schema"]


def test_a_group_has_one_way_in_and_one_way_out(reasoning_dag):
    from airflow.sdk import DAG, TaskGroup, task

    with DAG("team", default_args={"retries": 5}) as dag, TaskGroup("outer"):
        exported, sized = (task(task_id=name)(lambda: None)() for name in ("export", "size"))
        group = thence.airflow.reasoning_group(
            "kb", inputs=exported, store="/team/{{ ds }}", spark_conf=sized, cassandra_conn_id="c"
        )
    assert [each.task_id for each in (*group.roots, *group.leaves)] == [
        "outer.kb.ingest",
        "outer.kb.done",
    ]
    assert dag.get_task("outer.kb.ingest").upstream_task_ids == {"outer.export", "outer.size"}
    last = dag.get_task("outer.kb.more_rounds")
    assert (last.retries, last.retry_delay.seconds) == (5, 30)


def test_a_group_cannot_be_mapped(reasoning_dag):
    from airflow.sdk import DAG, task_group

    @task_group
    def each(store):
        thence.airflow.reasoning_group("kb", inputs="/team/in", store=store)

    with DAG("team"), pytest.raises(InputError, match="cannot be mapped"):
        each.expand(store=["/team/a", "/team/b"])


def test_what_templates_give_is_read_by_its_type(reasoning_dag):
    from thence.airflow._settings import rendered_locations, rendered_options

    context = {"dag_run": SimpleNamespace(logical_date=None, run_after=datetime(2026, 3, 1))}
    given = {"full": "False", "max_retract": "0.2", "max_facts": "None", "memory": "4"}
    assert rendered_options("duckdb", given, context) == Options(
        max_retract=0.2, memory="4", now="2026-03-01"
    )
    assert rendered_options("duckdb", "{'now': '2020-01-01'}", context).now.startswith("2020")
    assert rendered_locations("inputs", ["['/a', '/b']", [Path("/c")]]) == ["/a", "/b", "/c"]
    for options in ({"max_rounds": "many"}, {"full": "perhaps"}, {"fulll": "True"}, "text"):
        with pytest.raises(InputError):
            rendered_options("duckdb", options, context)
    for nothing in (None, "", [None], 7):
        with pytest.raises(InputError, match="not a location"):
            rendered_locations("inputs", nothing)


def test_a_store_is_one_asset_however_it_is_written(reasoning_dag):
    follows = thence.airflow.store_asset("/team/other kb")
    dag = reasoning_dag("team", inputs="/team/in", store="/team/k b/", schedule=follows)
    assert dag.get_task("announce").outlets == [thence.airflow.store_asset("/team/in/../k b")]
    assert dag.params["inputs"] == ["/team/in"]
    with pytest.raises(ValueError, match="store"):
        dag.params["store"] = "/team/elsewhere"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"engine": "flink"}, "choose from duckdb, spark"),
        ({"options": {"max_retracts": 0.1}}, "options cannot have 'max_retracts'"),
        ({"options": {"max_retract": 20}}, "a share from 0 to 1"),
        ({"unrolled_rounds": -1}, "cannot be below 0"),
        ({"schedule": "@daily", "inputs": "/team/in"}, "needs both inputs and a store"),
        ({"inputs": []}, "inputs is empty"),
        ({"convert": {"to": "spin"}}, 'convert needs "to"'),
    ],
)
def test_a_slip_in_a_dag_file_is_named_when_it_is_parsed(reasoning_dag, arguments, message):
    with pytest.raises(InputError, match=message):
        reasoning_dag("team", **arguments)


def test_parsing_touches_no_data_and_imports_no_engine(reasoning_dag):
    assert python(PARSING) == ""


def test_a_spark_driver_needs_no_airflow():
    assert python("import sys, thence.airflow._job; print('airflow' in sys.modules)") == "False\n"


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True)


def test_a_mapping_needs_no_inputs_and_each_query_is_a_task_with_an_asset(reasoning_dag):
    queries = {"review": {"query": "/team/review.rq", "output": "/team/review.delta"}}
    dag = reasoning_dag(
        "team", mapping="/team/m.yml", store="/kb", queries=queries, schedule="@daily"
    )
    task = dag.get_task("query_review")
    assert (dag.params["inputs"], task.upstream_task_ids) == ([], {"commit"})
    assert task.outlets == [thence.airflow.table_asset("/team/review.delta")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"options": {"database": "postgresql://me:secret@db/crm"}}, "database_conn_id"),
        ({"database_conn_id": "crm"}, "only through a mapping"),
        ({"queries": {"a": "a.rq"}}, 'needs "query"'),
        ({"queries": {"a": {"query": "a.rq", "output": "a.txt"}}}, "extension"),
        ({"queries": {"a": {"query": "a.rq", "output": "{{ ds }}.csv"}}}, "cannot be a template"),
    ],
)
def test_what_tables_cannot_be_given(reasoning_dag, arguments, message):
    with pytest.raises(InputError, match=message):
        reasoning_dag("team", **arguments)


def test_a_connection_reaches_a_spark_job_by_its_environment_alone(reasoning_dag, monkeypatch):
    from airflow.sdk import Connection

    from thence.airflow import _databases, _job
    from thence.airflow._steps import Step

    login = {"login": "me", "password": "p@ss/word", "extra": '{"sslmode": "require", "iam": 0}'}
    connection = Connection(conn_id="c", conn_type="postgres", host="db", schema="crm", **login)
    monkeypatch.setattr(_databases, "require_connection", lambda *_: connection)
    step = Step("ingest", "/kb", "key", databases=_databases.databases_from_connections("c"))
    assert step.databases == {"": "postgresql://me@db:5432/crm?sslmode=require"}
    assert "word" not in repr((step, _job.arguments(step)))
    (sent,) = _job.environment(step).values()
    assert pickle.loads(b64decode(sent))[""].secrets == {"password": "p@ss/word"}
