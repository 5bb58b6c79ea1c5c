"""What one task does to a run, in whichever process drives the engine. It needs no Airflow."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from thence._stages.run import Run, last_record
from thence.airflow._sessions import NeedsDriver, Route
from thence.errors import ConflictError, InputError, ServiceError, ThenceError

if TYPE_CHECKING:
    from thence._cassandra.target import Target
    from thence._engines import Engine
    from thence._stages.options import Options
    from thence._store.record import Record
    from thence._tables.databases import DatabaseUrl

_STAGES = ("ingest", "classify", "retract", "plan", "check", "commit")
"""Each is the function of that name in the module of that name."""


@dataclass(frozen=True)
class Step:
    name: str
    """The task's name: a stage, `round_N`, `more_rounds` or `publish`."""
    store: str
    key: str
    target: Target | None = None
    """Where to publish."""
    databases: Mapping[str, DatabaseUrl] | None = None
    """With their passwords, which the run's state lacks."""

    def perform(self, engine: Engine | None = None) -> None:
        """Doing a step again changes nothing. Its results are in the run's record."""
        if self.target is not None:
            from thence._cassandra.publishing import publish

            publish(self.store, self.target, engine)
        elif run := self.reopen(engine):
            with run:
                if self.databases:
                    run.state.options = replace(run.options, database=self.databases)
                _advance(run, self.name)
                run.store.save_record(run.record)

    def reopen(self, engine: Engine | None = None) -> Run | None:
        """The run, on record as running whatever became of an earlier try. None once it is done."""
        if last_record(self.store, self.key)["status"] in ("committed", "unchanged"):
            return None
        try:
            run = Run.resume(self.store, self.key, engine)
        except InputError as error:
            raise InputError(f"{error}; to do so, clear the task ingest and all after it") from None
        run.store.save_record(run.record)
        return run


def begin(
    store: str,
    key: str,
    inputs: Sequence[str],
    options: Options,
    *,
    by: Mapping[str, str],
    trigger: Mapping[str, str],
    excluded: Sequence[str],
) -> None:
    """Begin a new attempt at the run."""
    from thence._stages.ingest import choose_engine

    give_up(store, key)
    run = Run.start(store, inputs, options, by=by, trigger=trigger, key=key, excluded=excluded)
    choose_engine(run)


def perform(step: Step, spark: Route | None = None) -> Record | None:
    """The record after the step, or None if the step must be submitted to Spark instead."""
    if spark is None:
        step.perform()
    else:
        try:
            with spark.engine(step.key) as engine:
                step.perform(engine)
        except NeedsDriver:
            return None
    return last_record(step.store, step.key)


def save_answer(
    query: str | os.PathLike[str], store: str, version: int, output: str
) -> dict[str, Any]:
    """Keep a query's answer as a table. Returns what the table's asset is told."""
    from thence._api.reading import query as ask

    saved = ask(query, store, at=version, output=output)
    return {"rows": saved.rows, "digest": saved.digest, "version": version}


def summary(record: Mapping[str, Any], store: str) -> str:
    from thence._audit.summary import summary

    return summary(record, store, None, findings=False)


def _advance(run: Run, name: str) -> None:
    # Each task is a new process, which should import its own stage only.
    if name in _STAGES:
        getattr(import_module(f"thence._stages.{name}"), name)(run)
        return
    from thence._stages.rounds import run_remaining_rounds, run_round

    match name.split("_"):
        case ["round", number] if number.isdecimal():
            run_round(run, int(number))
        case ["more", "rounds"]:
            run_remaining_rounds(run)
        case _:
            raise InputError(f"there is no step called {name!r}")


def record_failure(store: str, key: str, error: BaseException) -> None:
    """Stages record their own failures. This is for those around them, such as a lost driver."""
    with suppress(ThenceError):
        run = Run.resume(store, key)
        if last_record(store, key)["status"] == "running":
            with run.working("task"):
                raise ServiceError(str(error))


def give_up(store: str, key: str) -> None:
    """Free whatever the last attempt has left behind. If it has not ended, it has now failed."""
    with suppress(InputError, ConflictError):  # It never began, or nothing is left of it.
        run = Run.resume(store, key)
        run.state.record = last_record(store, key)
        run.discard()
