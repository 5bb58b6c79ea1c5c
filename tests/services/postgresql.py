"""A PostgreSQL server on loopback, which asks for a password."""

import os
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import pytest

from scripts.cassandra import HOST, free_ports
from tests.needs import require

PASSWORD = "s3cret-of-the-tests"
_numbers = count()


class Database:
    def __init__(self, port, name):
        self.port, self.name = port, name
        self.url = f"postgresql://thence:{PASSWORD}@{HOST}:{port}/{name}"
        self.place = f"postgresql://{HOST}:{port}/{name}"

    def execute(self, script):
        command = [_programs() / "psql", "-qtAX", "-v", "ON_ERROR_STOP=1", "-f", "-", self.url]
        done = subprocess.run(command, input=script, text=True, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()


def _programs():
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    require(found[0], "PostgreSQL's server")
    return Path(found[0]).resolve().parent


@pytest.fixture(scope="session")
def postgresql_server():
    programs, (port,) = _programs(), free_ports(1)
    with tempfile.TemporaryDirectory(prefix="thence-postgresql-") as home:
        Path(home, "password").write_text(PASSWORD)
        user = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.
        if user:
            shutil.chown(home, user)

        def call(program, *arguments):
            command = [programs / program, "-D", f"{home}/data", *arguments]
            subprocess.run(command, check=True, cwd=home, user=user, stdout=subprocess.DEVNULL)

        call("initdb", "-N", "-Uthence", "-Apassword", "-EUTF8", "--no-locale", "--pwfile=password")
        settings = f"-h {HOST} -p {port} -k '' -c fsync=off -c shared_buffers=16MB"
        call("pg_ctl", "-w", "-l", "log", "-o", settings, "start")
        try:
            yield Database(port, "postgres")
        finally:
            call("pg_ctl", "-w", "-m", "immediate", "stop")


@pytest.fixture
def postgresql(postgresql_server):
    """An empty database."""
    name = f"test_{next(_numbers)}"
    postgresql_server.execute(f"CREATE DATABASE {name}")
    return Database(postgresql_server.port, name)
