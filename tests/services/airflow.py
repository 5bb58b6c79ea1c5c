"""A real Airflow for tests: one home and one set of servers for the whole run.

Settings and connections are environment variables in `airflow_home.environment`. The servers read
them when they start, so a test that needs its own asks `new_airflow_home` for a home and calls
`serve()` on it. A connection can also be added to running servers with `add_connection`.
"""

import json
import shutil
import socket
import sqlite3
import threading
import time
from contextlib import ExitStack, closing
from importlib.util import find_spec

import pytest

from tests.needs import ROOT, require

# The shared servers' secrets backend holds nothing, and fails while a file says so.
_VAULT = """
import os

from airflow.secrets import BaseSecretsBackend


class Vault(BaseSecretsBackend):
    def get_conn_value(self, conn_id, team_name=None):
        if os.path.exists(os.path.expandvars("$AIRFLOW_HOME/vault-is-down")):
            raise TimeoutError

    def get_variable(self, key, team_name=None):
        return None
"""
_SERVERS = pytest.StashKey[ExitStack]()


class DagRun:
    """What Airflow's database says of a DAG's latest run, or of the one named."""

    def __init__(self, home, dag_id, run_id=None, log=""):
        self.log, self._logs = log, home.path / "logs" / f"dag_id={dag_id}"
        with closing(sqlite3.connect(home.path / "airflow.db", timeout=60)) as database:
            run = database.execute(
                "SELECT run_id, state FROM dag_run WHERE dag_id = ?"
                " AND run_id = COALESCE(?, run_id) ORDER BY id DESC",
                (dag_id, run_id),
            ).fetchone()
            assert run, f"{dag_id} has not run:\n{log}"
            self.run_id, self.state = run
            where, run = "WHERE dag_id = ? AND run_id = ?", (dag_id, self.run_id)
            tasks = database.execute(
                f"SELECT task_id, state, try_number FROM task_instance {where}", run
            ).fetchall()
            values = database.execute(
                f"SELECT task_id, key, CAST(value AS TEXT) FROM xcom {where} ORDER BY timestamp",
                run,
            ).fetchall()
        self.states = {task: state for task, state, _ in tasks}
        self.tries = {task: tries for task, _, tries in tasks}
        self.xcoms = {(task, key): json.loads(value) for task, key, value in values}

    @property
    def counts(self):
        """Every round's XCom `new_triples`, in order."""
        pushed = [value for (_, key), value in self.xcoms.items() if key == "new_triples"]
        return [n for value in pushed for n in (value if isinstance(value, list) else [value])]

    def task_log(self, task_id):
        """What a task logged under the scheduler, as `LEVEL message` lines."""
        files = sorted(self._logs.glob(f"run_id={self.run_id}/task_id={task_id}/*.log"))
        entries = [json.loads(line) for file in files for line in file.read_text().splitlines()]
        return "\n".join(f"{each['level']} {each['event']}" for each in entries)


def dags_test(home, dag_id, **conf):
    """Run a DAG with `airflow dags test`."""
    ended = home.command("dags", "test", dag_id, "--conf", json.dumps(conf, default=str))
    return DagRun(home, dag_id, log=ended.stdout)


def scheduled_run(server, dag_id, **conf):
    """Trigger a DAG under the scheduler, and wait for its end."""
    run = server.run(dag_id, **json.loads(json.dumps(conf, default=str)))
    return DagRun(server.home, dag_id, run["dag_run_id"])


def add_dag(home, name, source):
    (home.dags / f"{name}.py").write_text(source)


def add_connection(server, conn_id, **fields):
    server.api("POST", "connections", json={"connection_id": conn_id, **fields})


def _put_off_the_hour(dag_file):
    """An hourly DAG's next run would come between a test's own, so its hour has just begun."""
    minute = (time.gmtime().tm_min - 1) % 60
    dag_file.write_text(dag_file.read_text().replace('"@hourly"', f'"{minute} * * * *"'))


@pytest.fixture(scope="session")
def new_airflow_home(tmp_path_factory):
    """Makes migrated homes. Each lies in a copy of the project's DAGs, jobs and examples."""
    require(find_spec("airflow"), "Airflow")
    from scripts.local_airflow import Home

    migrated = Home(tmp_path_factory.mktemp("migrated"))
    migrated.prepare()

    def new_home(**environment):
        project = tmp_path_factory.mktemp("airflow")
        for name in ("dags", "examples", "spark_jobs"):
            shutil.copytree(ROOT / name, project / name)
        _put_off_the_hour(project / "dags/lineage.py")
        home = Home(project / "home", project / "dags")
        shutil.copytree(migrated.path, home.path, ignore=shutil.ignore_patterns("airflow.cfg"))
        home.environment |= {
            "AIRFLOW__API__SECRET_KEY": home.password,
            "AIRFLOW__API_AUTH__JWT_SECRET": home.password * 4,
            "AIRFLOW__CORE__FERNET_KEY": "",
            "AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "3600",
            "AIRFLOW__DAG_PROCESSOR__REFRESH_INTERVAL": "2",
            "AIRFLOW__DAG_PROCESSOR__BUNDLE_REFRESH_CHECK_INTERVAL": "1",
            **environment,
        }
        return home

    return new_home


@pytest.fixture(scope="session")
def airflow_store(tmp_path_factory):
    """A place for a store that the shared servers' plugin may show."""
    return tmp_path_factory.mktemp("shown") / "store"


@pytest.fixture(scope="session")
def airflow_other_store(airflow_store):
    """A second one, of the DAG `team`."""
    return airflow_store.with_name("other")


@pytest.fixture(scope="session")
def airflow_metrics():
    """A StatsD server: its port, and the lines that it has had about Thence."""
    listener = socket.socket(type=socket.SOCK_DGRAM)
    listener.bind(("127.0.0.1", 0))
    lines = []

    def listen():
        while True:
            lines.extend(x for x in listener.recv(4096).decode().split() if ".thence." in x)

    threading.Thread(target=listen, daemon=True).start()
    return listener.getsockname()[1], lines


@pytest.fixture(scope="session")
def airflow_home(new_airflow_home, airflow_store, airflow_other_store, airflow_metrics):
    """A DAG that enables lineage has its events written to `lineage.jsonl` in the home."""
    home = new_airflow_home(
        AIRFLOW__THENCE__STORES=f"{airflow_store}, team={airflow_other_store}",
        AIRFLOW__SECRETS__BACKEND="vault.Vault",
        AIRFLOW__METRICS__STATSD_ON=str(bool(find_spec("statsd"))),
        AIRFLOW__METRICS__STATSD_HOST="127.0.0.1",
        AIRFLOW__METRICS__STATSD_PORT=str(airflow_metrics[0]),
        AIRFLOW__OPENLINEAGE__SELECTIVE_ENABLE="true",
    )
    transport = {"type": "file", "log_file_path": str(home.path / "lineage.jsonl"), "append": True}
    home.environment["AIRFLOW__OPENLINEAGE__TRANSPORT"] = json.dumps(transport)
    (home.path / "vault.py").write_text(_VAULT)
    return home


@pytest.fixture(scope="session")
def airflow_server(airflow_home, request):
    """The API server, DAG processor and scheduler: `url`, `user`, `password`, `token`, `client`."""
    with ExitStack() as running:
        request.session.stash[_SERVERS] = running
        yield running.enter_context(airflow_home.serve())


def pytest_runtest_teardown(item):
    """Idle servers poll all the time, so they stop after the last test that needs them."""
    if "airflow_server" in item.fixturenames and _SERVERS in item.session.stash:
        users = [each for each in item.session.items if "airflow_server" in each.fixturenames]
        if item is users[-1]:
            item.session.stash[_SERVERS].close()
