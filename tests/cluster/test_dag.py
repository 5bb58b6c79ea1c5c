import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, takewhile

import psutil
import pytest

import thence
from tests.cassandra_store.keyspaces import HEADER, assert_holds, exported
from tests.services.airflow import add_dag, dags_test
from tests.services.cassandra import PASSWORD, USERNAME
from thence._cassandra import Target
from thence._store.store import Store

pytestmark = pytest.mark.slow

DAG = """
from thence.airflow import reasoning_dag

dag = reasoning_dag(
    "cluster",
    options={"classifier": "never"},
    unrolled_rounds=1,
    cassandra_conn_id="serving",
    default_args={"retries": 0},
)  # An Airflow DAG.
"""
# Each task starts a driver and executors, so the input is the least that gives them all work.
INPUTS = {
    "schema.ttl": ":Cat rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Animal .",
    "data.ttl": ":tom a :Cat ; :owner :ann . :kit :owner :bob . :owner rdfs:domain :Pet .",
}


def own_processes():
    """The command line and listening addresses of each process below this one."""
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            sockets = process.net_connections()
            listening = {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}
            yield " ".join(process.cmdline()), listening


def test_a_run_by_spark_submit_from_s3_to_cassandra_while_a_worker_is_killed(
    spark_cluster, s3_bucket, cassandra_node, keyspace, new_airflow_home, tmp_path
):
    store = f"{s3_bucket.url}/store"
    for name, turtle in INPUTS.items():
        s3_bucket.put(f"inputs/{name}", HEADER + turtle)
    target = Target.parse(keyspace)
    serving = {
        "conn_type": "cassandra",
        "host": target.hosts[0],
        "port": target.port,
        "schema": target.keyspace,
        "login": USERNAME,
        "password": PASSWORD,
        "extra": {"ssl_options": {"ca_certs": str(cassandra_node.folder / "node.pem")}},
    }
    master, _, port = spark_cluster.master.url.rpartition(":")
    home = new_airflow_home(
        AIRFLOW_CONN_SERVING=json.dumps(serving),
        AIRFLOW_CONN_SPARK_DEFAULT=json.dumps({"conn_type": "spark", "host": master, "port": port}),
        THENCE_CASSANDRA_USERNAME="",
        THENCE_CASSANDRA_PASSWORD="",
        **spark_cluster.environment,
    )
    add_dag(home, "cluster", DAG)

    killed, command_lines, addresses = None, set(), set()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(
            dags_test, home, "cluster", inputs=[f"{s3_bucket.url}/inputs"], store=store
        )
        for tick in takewhile(lambda _: not running.done(), count()):
            for command_line, listening in own_processes() if tick % 6 == 0 else ():
                command_lines.add(command_line)
                addresses |= listening
            for worker in spark_cluster.workers:
                if not killed and "Finished task" in worker.executor_log("thence round_1"):
                    worker.kill()
                    killed = worker
            time.sleep(0.5)
    run = running.result()

    assert run.state == "success", run.log[-8000:]
    assert killed and "Lost executor" in run.log
    assert run.counts[0] > 0 == run.counts[-1]
    (survivor,) = set(spark_cluster.workers) - {killed}
    for task in ("more_rounds", "publish"):
        assert "Finished task" in survivor.executor_log(f"thence {task}")
    on_duckdb = thence.reason(f"{s3_bucket.url}/inputs", classifier="never")
    assert exported(store, tmp_path) == exported(on_duckdb.store, tmp_path)
    assert_holds(keyspace, exported(store, tmp_path))
    animals = thence.query("SELECT ?x { ?x a :Animal }", keyspace)
    assert {row.x.rpartition("/")[2] for row in animals} == {"tom", "kit"}

    assert addresses <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    assert any("SparkSubmit" in line and " publish " in line for line in command_lines)
    logs = [*(home.path / "logs").rglob("*.log"), *survivor.folder.parent.rglob("std*")]
    shown = [run.log, run.xcoms, command_lines, Store(store).records(), survivor.log]
    for text in (*map(str, shown), *(log.read_text() for log in logs)):
        assert PASSWORD not in text
        assert spark_cluster.environment["AWS_SECRET_ACCESS_KEY"] not in text
