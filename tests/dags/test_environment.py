"""Work in another Python environment: what comes back, and how it ends."""

import logging
import os
import subprocess
import sys
import time
from contextlib import closing
from threading import Timer

import pytest

from thence._stages.run import last_record
from thence.airflow import _turns
from thence.airflow._environment import OtherEnvironment
from thence.airflow._turns import Ticket
from thence.errors import InputError, ServiceError

WITHOUT_DEPENDENCIES = """
import sys

before = set(sys.modules)
import thence._cassandra, thence.airflow._plugin_stores
from thence.airflow import _converting, _environment, _job, _sessions, _steps, _turns
print(*{name.partition(".")[0] for name in sys.modules.keys() - before} - sys.stdlib_module_names)
"""


@pytest.fixture
def other():
    with closing(OtherEnvironment(sys.executable)) as environment:
        yield environment


def test_what_airflow_imports_needs_only_the_standard_library():
    said = subprocess.check_output([sys.executable, "-c", WITHOUT_DEPENDENCIES], text=True)
    assert said == "thence\n"


def test_results_logs_and_errors_come_back_and_prints_do_no_harm(other, tmp_path, caplog):
    assert other.call(os.getpid) == other.call(os.getpid) != os.getpid()
    other.call(print, "noise", flush=True)
    other.call(logging.getLogger("thence").warning, "%d axioms", 2)
    assert caplog.record_tuples == [("thence", logging.WARNING, "2 axioms")]
    with pytest.raises(InputError, match="there is no store"):
        other.call(last_record, str(tmp_path), "key")
    with pytest.raises(ServiceError, match=r"(?s)Traceback.*ValueError"):
        other.call(int, "x")
    with pytest.raises(InputError, match="has no absent: install Thence there"):
        other.call(__import__, "absent")


def test_a_process_that_dies_is_an_error_and_the_next_call_has_a_new_one(other):
    with pytest.raises(ServiceError, match="ended with status 9"):
        other.call(os._exit, 9)
    assert other.call(abs, -1) == 1


def test_the_work_stops_with_its_task(other):
    other.call(os.getpid)
    Timer(0.2, other.interrupt).start()
    with pytest.raises(ServiceError, match="during a step"):
        other.call(time.sleep, 3600)


@pytest.mark.parametrize(
    ("program", "message"),
    [
        (None, "No such file"),
        ("exit 2", "has no Thence"),
        ("echo hi; echo thence 0.0", "has Thence 0.0"),
    ],
)
def test_a_python_that_cannot_do_the_work_is_named(tmp_path, program, message):
    if program:
        (tmp_path / "python").write_text(f"#!/bin/sh\n{program}\n")
        (tmp_path / "python").chmod(0o755)
    with pytest.raises(InputError, match=message):
        OtherEnvironment(str(tmp_path / "python")).call(os.getpid)


def test_a_turn_is_kept_until_it_is_left_and_then_goes_to_the_earliest(tmp_path):
    store = str(tmp_path / "kb")
    first, second, third = (Ticket(n, f"key{n}", "dag", f"run{n}", "end") for n in (1, 2, 3))

    def ahead_of(ticket):
        return [each.key for each in _turns.claim(store, ticket, is_due=True)]

    assert ahead_of(third) == []
    assert (ahead_of(second), ahead_of(first), ahead_of(third)) == (["key3"], ["key3"], [])
    _turns.leave(store, ["key3"])
    assert (ahead_of(second), ahead_of(first)) == (["key1"], [])
