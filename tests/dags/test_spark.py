"""The DAG on Spark: on its own machine, by Spark Connect and by `spark-submit`."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import pytest

import thence
from tests.needs import ROOT, require
from tests.services.airflow import add_connection, add_dag, dags_test, scheduled_run
from thence._engines.spark import has_jdk
from thence._engines.spark_settings import local_settings
from thence._store.store import STAGING, Store
from thence.airflow._local_spark import LocalServer
from thence.errors import ServiceError

pytestmark = pytest.mark.slow

SUBCLASS = "<urn:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:B> . <urn:x> a <urn:A> ."
DAGS = """
from pathlib import Path

from thence._engines.spark_settings import local_settings
from thence.airflow import reasoning_dag

small = {"unrolled_rounds": 0, "options": {"classifier": "never"}}
unconnected = reasoning_dag("unconnected", spark_conn_id="missing", **small)
unsure = reasoning_dag("unsure", default_args={"retries": 1, "retry_delay": 1}, **small)
connected = reasoning_dag("connected", spark_conn_id="connect", **small)
submitted = reasoning_dag(
    "submitted",
    spark_conn_id="submit",
    spark_conf=local_settings("1g"),
    spark_job=Path(__file__).parent.parent / "spark_jobs/step.py",
    **small,
)
"""


@pytest.fixture(scope="module", autouse=True)
def jdk():
    require(has_jdk(), "a JDK")


@pytest.fixture(scope="module")
def server(airflow_server):
    add_dag(airflow_server.home, "on_spark", DAGS)
    return airflow_server


@pytest.fixture
def local_server():
    server = LocalServer(uuid4().hex)
    yield server
    server.stop()


@pytest.fixture
def small_input(tmp_path):
    (tmp_path / "small.ttl").write_text(SUBCLASS)
    return tmp_path / "small.ttl"


def test_lubm_gives_the_reference_rows_with_no_connection(new_airflow_home, shared_data, tmp_path):
    lubm, store = shared_data / "lubm", tmp_path / "kb"
    inputs = [lubm / "univ-bench.owl", lubm / "data"]
    run = dags_test(new_airflow_home(), "thence_reasoning", inputs=inputs, store=store)

    assert run.state == "success", run.log
    (record,) = Store(str(store)).records()
    assert record["engine"] == "spark"
    assert run.counts == [each["new_triples"] for each in record["rounds"]]
    assert run.counts[-1] == 0
    assert run.states[f"round_{len(run.counts) + 1}"] == run.states["more_rounds"] == "skipped"
    assert not LocalServer(record["run"]).folder.exists()
    assert "token=" not in run.log
    graph = thence.graph(store)
    for number in range(1, 15):
        rows = graph.query((lubm / "queries" / f"q{number:02}.rq").read_text())
        _, *expected = (lubm / "answers" / f"answers_query{number}.txt").read_text().splitlines()
        assert sorted(map("\t".join, rows)) == sorted(filter(None, map(str.strip, expected)))


def test_a_run_with_no_change_does_not_reach_for_spark(server, small_input, tmp_path):
    store = tmp_path / "kb"
    thence.reason(small_input, store, classifier="never")
    assert (
        scheduled_run(server, "unconnected", inputs=[small_input], store=store).state == "success"
    )

    small_input.write_text(SUBCLASS + "<urn:y> a <urn:A> .")
    run = scheduled_run(server, "unconnected", inputs=[small_input], store=store)
    assert (run.state, run.tries["ingest"]) == ("failed", 1)
    assert "no such connection" in Store(str(store)).records()[-1]["error"]


def test_a_failing_secrets_backend_does_not_pass_for_no_connection(server, small_input, tmp_path):
    (outage := server.home.path / "vault-is-down").touch()
    try:
        run = scheduled_run(server, "unsure", inputs=[small_input], store=tmp_path / "kb")
    finally:
        outage.unlink()
    assert (run.state, run.tries["ingest"]) == ("failed", 2)
    assert Store(str(tmp_path / "kb")).records()[-1]["error"] == (
        "cannot look up the connection 'spark_default': "
        "the secrets backend Vault raised TimeoutError"
    )


def test_a_connect_server_is_used_and_ends_with_its_keeper(
    server, local_server, small_input, tmp_path
):
    with local_server.leased(local_settings("1g")) as url:
        port, token = re.search(r":(\d+)/;token=(\w+)", url).groups()
        connection = {"conn_type": "spark_connect", "host": "localhost", "password": token}
        add_connection(server, "connect", port=int(port), **connection)
        run = scheduled_run(server, "connected", inputs=[small_input], store=tmp_path / "kb")

        assert (run.state, run.counts[-1]) == ("success", 0)
        assert thence.query("ASK { <urn:x> a <urn:B> }", tmp_path / "kb").askAnswer
        assert is_listening(port)
        os.kill(int((local_server.folder / "keeper").read_text()), signal.SIGKILL)
        assert soon(lambda: not is_listening(port))


def test_a_local_server_that_nobody_uses_ends_by_itself(local_server):
    with local_server.leased(local_settings("1g"), idle_seconds=2) as url:
        port = re.search(r":(\d+)", url)[1]
        time.sleep(3)
        assert is_listening(port)
    assert soon(lambda: not local_server.folder.exists())
    assert not is_listening(port)


def test_a_local_server_that_cannot_start_says_why(local_server):
    with (
        pytest.raises(ServiceError, match="Invalid maximum heap size"),
        local_server.leased(local_settings("plenty")),
    ):
        pass


def test_bad_input_comes_back_from_spark_submit_and_is_not_retried(server, small_input, tmp_path):
    add_connection(server, "submit", conn_type="spark", host="local[1]")
    small_input.write_text(SUBCLASS + "\n<urn:y> a .")
    run = scheduled_run(server, "submitted", inputs=[small_input], store=tmp_path / "kb")

    assert (run.state, run.tries["ingest"]) == ("failed", 1)
    store = Store(str(tmp_path / "kb"))
    assert re.search(r"small\.ttl.*\b2\b", store.records()[-1]["error"])
    assert store.folder.names(STAGING) == []


def test_one_application_can_do_a_whole_run(small_input, tmp_path):
    programs = Path(sys.executable).parent
    settings = [f"--conf={name}={value}" for name, value in local_settings("1g").items()]
    job = [ROOT / "spark_jobs/reason.py", small_input, "--store", "kb", "--classifier", "never"]
    environment = {**os.environ, "PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    subprocess.run(
        [programs / "spark-submit", *settings, *job], env=environment, cwd=tmp_path, check=True
    )
    (record,) = Store(str(tmp_path / "kb")).records()
    assert (record["engine"], record["inferred"]) == ("spark", 1)


def is_listening(port):
    with suppress(ConnectionError), socket.create_connection(("127.0.0.1", int(port))):
        return True
    return False


def soon(condition):
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.2)
    return condition()
