"""Airflow on one machine, on loopback and behind a login. `make airflow` runs this module.

`airflow standalone` would listen on every interface, so the parts are started one by one.
"""

import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

import httpx

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".cache" / "airflow"
USER = "admin"

_PARTS = (["api-server"], ["dag-processor"], ["scheduler", "--skip-serve-logs"])
_SETTINGS = {
    "AIRFLOW__API__HOST": "127.0.0.1",
    "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
    "AIRFLOW__CORE__PARALLELISM": "4",
    "AIRFLOW__CORE__PLUGINS_FOLDER": str(ROOT / "plugins"),
    "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS": f"{USER}:admin",
    "AIRFLOW__DAG_PROCESSOR__PARSING_PROCESSES": "1",
    # A reasoning run is a chain of short tasks, so the pauses between them add up.
    "AIRFLOW__SCHEDULER__SCHEDULER_IDLE_SLEEP_TIME": "0.3",
    "AIRFLOW__WORKERS__MIN_HEARTBEAT_INTERVAL": "1",
}

Found = TypeVar("Found")


class Home:
    """An Airflow home. Changes to `environment` reach the commands and servers started later."""

    def __init__(self, path: Path = HOME, dags: Path = ROOT / "dags") -> None:
        self.path, self.dags = path, dags
        self.environment = {
            **_SETTINGS,
            "AIRFLOW_HOME": str(path),
            "AIRFLOW__CORE__DAGS_FOLDER": str(dags),
        }
        self._passwords = path / "simple_auth_manager_passwords.json.generated"

    @property
    def password(self) -> str:
        return json.loads(self._passwords.read_text())[USER]

    def prepare(self) -> None:
        """Make the database and a password, or bring them up to date."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self._passwords.exists():
            self._passwords.write_text(json.dumps({USER: secrets.token_urlsafe(12)}))
        if (migration := self.command("db", "migrate")).returncode:
            raise RuntimeError(f"Airflow could not make its database:\n{migration.stdout}")

    def start(self, *arguments: str, **options: Any) -> subprocess.Popen[str]:
        """Start an `airflow` command. The user's own Airflow settings must not reach it."""
        inherited = {name: v for name, v in os.environ.items() if not name.startswith("AIRFLOW_")}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        return subprocess.Popen(
            [sys.executable, "-m", "airflow", *arguments],
            env={**inherited, "PATH": path, **self.environment},
            cwd=self.path,
            stdin=subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def command(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        with self.start(*arguments, stdout=subprocess.PIPE) as process:
            try:
                output, _ = process.communicate()
            finally:
                process.kill()
        return subprocess.CompletedProcess(arguments, process.returncode, output)

    @contextmanager
    def serve(self, port: int = 0) -> Iterator["Server"]:
        """Run the API server, the DAG processor and the scheduler. Port 0 is any free port."""
        with socket.create_server(("127.0.0.1", port)) as probe:
            port = probe.getsockname()[1]
        url = f"http://127.0.0.1:{port}"
        self.environment |= {"AIRFLOW__API__PORT": str(port), "AIRFLOW__API__BASE_URL": url}
        with ExitStack() as running:
            parts = {}
            for part in _PARTS:
                path = self.path / f"{part[0]}.log"
                with path.open("w") as log:
                    parts[path] = self.start(*part, stdout=log, start_new_session=True)
                running.callback(_end, parts[path])
            (self.path / "url").write_text(url)
            running.callback((self.path / "url").unlink)
            server = Server(self, parts)
            running.callback(server.client.close)
            yield server


class Server:
    """A client of a home's running Airflow, logged in."""

    def __init__(self, home: Home, parts: Mapping[Path, subprocess.Popen[str]] = {}) -> None:
        self.home, self._parts = home, parts
        self.url, self.user, self.password = (home.path / "url").read_text(), USER, home.password
        self.client = httpx.Client(base_url=self.url, timeout=300, trust_env=False)
        self.token = self.wait_for(self._log_in, "the API server")
        self.client.headers["Authorization"] = f"Bearer {self.token}"

    def api(self, method: str, path: str, **options: Any) -> Any:
        response = self.client.request(method, f"/api/v2/{path}", **options)
        if response.is_error:
            raise RuntimeError(f"{method} {path}: {response.status_code} {response.text}")
        return response.json()

    def unpause(self, dag_id: str) -> None:
        self.wait_for(lambda: self._has_dag(dag_id), dag_id)
        self.api("PATCH", f"dags/{dag_id}", json={"is_paused": False})

    def run(self, dag_id: str, seconds: float = 900, **conf: object) -> dict[str, Any]:
        """Trigger a DAG, and return the DAG run once it has ended."""
        self.unpause(dag_id)
        run = self.api("POST", f"dags/{dag_id}/dagRuns", json={"logical_date": None, "conf": conf})
        path = f"dags/{dag_id}/dagRuns/{quote(run['dag_run_id'])}"
        self.wait_for(lambda: self.api("GET", path)["end_date"], path, seconds)
        return self.api("GET", path)

    def wait_for(self, look: Callable[[], Found | None], what: str, seconds: float = 300) -> Found:
        deadline = time.monotonic() + seconds
        while not (found := look()):
            for log, process in self._parts.items():
                if process.poll() is not None:
                    raise RuntimeError(f"{log.stem} has stopped:\n{log.read_text()[-3000:]}")
            if time.monotonic() > deadline:
                raise TimeoutError(f"waited {seconds} s for {what}; see {self.home.path}")
            time.sleep(0.5)
        return found

    def _has_dag(self, dag_id: str) -> bool:
        if self.client.get(f"/api/v2/dags/{dag_id}").is_success:
            return True
        if errors := self.api("GET", "importErrors")["import_errors"]:
            raise RuntimeError(f"a DAG's file cannot be imported:\n{errors[0]['stack_trace']}")
        return False

    def _log_in(self) -> str | None:
        with suppress(httpx.TransportError):
            login = {"username": self.user, "password": self.password}
            response = self.client.post("/auth/token", json=login).raise_for_status()
            return response.json()["access_token"]
        return None


def _end(process: subprocess.Popen[str]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def main(port: int) -> None:
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    home = Home()
    stores = [f"lineage={ROOT}/build/lineage", f"banking={ROOT}/build/banking/store"]
    home.environment["AIRFLOW__THENCE__STORES"] = ",".join(stores)
    print("Starting Airflow...", flush=True)
    home.prepare()
    with home.serve(port) as server:
        print(f"Open {server.url} and log in as {server.user}, password {server.password}")
        print(f"The logs are in {home.path}. Ctrl-C stops Airflow.", flush=True)
        server.wait_for(lambda: None, "Ctrl-C", float("inf"))


if __name__ == "__main__":
    try:
        with suppress(KeyboardInterrupt):
            main(int(sys.argv[1]))
    except (OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
