"""The tasks. They hand over through the store, so any of them can be retried on any worker."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from airflow.sdk import AssetAlias, BaseOperator, BaseSensorOperator

from thence._formats.locations import absolute
from thence._store.record import Record
from thence.airflow import _lineage, _reporting, _steps, _turns
from thence.airflow._compat import (
    AirflowRescheduleException,
    AirflowSkipException,
    SkipMixin,
    has_scheduler,
)
from thence.airflow._converting import convert_stored_rules
from thence.airflow._databases import databases_from_connections
from thence.airflow._local_spark import LocalServer
from thence.airflow._settings import plain, rendered_locations, rendered_options
from thence.airflow._spark import SparkTask
from thence.airflow._steps import Step
from thence.airflow._task import HANDLE, Handle, RunTask
from thence.errors import InputError

if TYPE_CHECKING:
    from airflow.sdk import Context

NEW_TRIPLES = "new_triples"

_SECONDS_PER_PLACE = 5
"""How long a waiting run sleeps, for each run that is ahead of it."""


class Stage(RunTask):
    """Does the step that it is named after, on the run's engine."""

    _on_spark: SparkTask | None = None

    def work(self, context: Context) -> None:
        self.perform(context)

    def perform(self, context: Context, **extras: Any) -> Record:
        handle, settings = self.handle, self.settings
        step = Step(self.name, handle.store, handle.key, **extras)
        engine = self.read_record()["engine"] if handle.engine == "auto" else handle.engine
        if engine == "spark":
            self._on_spark = SparkTask(
                self.environment,
                self.rendered(settings.spark_conn_id, context),
                self.rendered(settings.spark_conf or {}, context),
                self.rendered(settings.spark_job, context),
                handle.memory,
                self.rendered(settings.python, context),
            )
            self.record = self._on_spark.perform(step)
        else:
            self.record = self.environment.call(_steps.perform, step)
        assert self.record
        return self.record

    def on_kill(self) -> None:
        if self._on_spark:
            self._on_spark.cancel()
        super().on_kill()


class Ingest(Stage, BaseSensorOperator, SkipMixin):
    """Begins the run. If no input has changed, it skips everything up to the commit.

    It is a sensor so that it can wait for its turn on the store without holding a worker.
    """

    template_fields = ("inputs", "store", "engine", "options")

    def __init__(
        self, *, inputs: Any, store: Any, engine: Any, options: Any, **arguments: Any
    ) -> None:
        """With `inputs` None, the DAG run's params give the inputs, the store and the engine."""
        super().__init__(mode="reschedule", **arguments)
        self.inputs, self.store, self.engine, self.options = inputs, store, engine, options

    def render_template_fields(self, context: Context, jinja_env: Any = None) -> None:
        # Inlets are for the graph. Airflow would fail the task if a DAG names one differently.
        self.inlets = []
        super().render_template_fields(context, jinja_env)

    def find_run(self, context: Context) -> Handle:
        if self.inputs is None:
            params = context["params"]
            self.inputs, self.store, self.engine = (params[n] for n in self.template_fields[:3])
        self._options = rendered_options(self.engine, self.options, context)
        stores = rendered_locations("store", self.store)
        if len(stores) != 1:
            raise InputError(f"store came to {len(stores)} locations, and must be one")
        key = _run_key(self.dag_id, self.prefix, context["run_id"], stores[0])
        handle = Handle(stores[0], key, self._options.engine, self._options.memory)
        context["ti"].xcom_push(HANDLE, handle._asdict())
        return handle

    def work(self, context: Context) -> None:
        settings, options = self.settings, self._options
        if settings.mapping is not None:
            mappings = rendered_locations("mapping", self.rendered(settings.mapping, context))
            options = replace(options, mapping=[*options.mappings, *mappings])
        if not ((inputs := rendered_locations("inputs", self.inputs)) or options.mapping):
            raise InputError("inputs came to an empty list, which would empty the store")
        if has_scheduler():  # With none, nothing would void the ticket of a run that was killed.
            self._wait_for_turn(context)
        databases = databases_from_connections(self.rendered(settings.database_conn_id, context))
        convert = self.rendered(settings.convert, context)
        written = [*settings.queries.values(), *([convert] if convert else [])]
        by = {"dag_id": self.dag_id, "run_id": context["run_id"]}
        self.environment.call(
            _steps.begin,
            self.handle.store,
            self.handle.key,
            inputs,
            replace(options, database=databases),
            by=by | ({"group_id": self.prefix[:-1]} if self.prefix else {}),
            trigger=_reporting.trigger(context),
            excluded=[plain(each["output"]) for each in written],
        )
        if self.perform(context, databases=databases)["mode"] == "unchanged":
            _skip_until(self, f"{self.prefix}commit", context)

    def _wait_for_turn(self, context: Context) -> None:
        dag_run, (store, key) = context["dag_run"], self.handle[:2]
        time = (dag_run.logical_date or dag_run.run_after).timestamp()
        ticket = _turns.Ticket(time, key, self.dag_id, dag_run.run_id, f"{self.prefix}clean_up")
        if (ahead := _turns.take_turn(self.environment, store, ticket, context)) is not None:
            names = ", ".join(f"{each.dag_id} {each.run_id}" for each in ahead)
            self.log.info("Waiting for a turn on %s, after %s", store, names or "an earlier run")
            pause = timedelta(seconds=_SECONDS_PER_PLACE * max(len(ahead), 1))
            raise AirflowRescheduleException(datetime.now(UTC) + pause)  # type: ignore[no-untyped-call]


def _run_key(dag_id: str, prefix: str, run_id: str, store: str) -> str:
    """Readable, fit for a file name, and different for any two runs on a machine."""
    readable = re.sub(r"[^A-Za-z0-9]+", "-", f"{dag_id[:40]} {prefix[:20]} {run_id[:30]}")
    digest = sha256(ascii((dag_id, prefix + run_id, store)).encode()).hexdigest()
    return f"{readable.strip('-')}-{digest[:8]}"


class Round(Stage):
    def __init__(self, *, number: int, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.number = number

    def work(self, context: Context) -> None:
        counts = _counts(self.perform(context))
        count = counts[self.number - 1] if self.number <= len(counts) else 0
        context["ti"].xcom_push(NEW_TRIPLES, count)


class MoreRounds(Stage):
    """Runs the rounds that have no task of their own, and pushes the list of their counts."""

    def work(self, context: Context) -> None:
        counts = _counts(self.perform(context))
        context["ti"].xcom_push(NEW_TRIPLES, counts[self.settings.unrolled_rounds :])


def _counts(record: Record) -> list[int]:
    return [each["new_triples"] for each in record["rounds"]]


class Converged(BaseSensorOperator, SkipMixin):
    """Reads a round's count, and ends the loop at zero."""

    def __init__(self, *, number: int, prefix: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.number, self.prefix = number, prefix

    def poke(self, context: Context) -> bool:
        round_id = f"{self.prefix}round_{self.number}"
        count = context["ti"].xcom_pull(task_ids=round_id, key=NEW_TRIPLES)
        self.log.info("Round %d derived %s new triples", self.number, count)
        if count == 0:
            _skip_until(self, f"{self.prefix}check", context)
        return True


def _skip_until(task: Ingest | Converged, next_task: str, context: Context) -> None:
    """All at once: a skip that cascades would cost the scheduler a pass for each task."""
    later = task.get_flat_relative_ids(upstream=False)
    before = task.dag.get_task(next_task).get_flat_relatives(upstream=True)
    task.skip(context["ti"], [each for each in before if each.task_id in later])


class Commit(Stage):
    def work(self, context: Context) -> None:
        _reporting.report(self, self.perform(context), context)

    def get_openlineage_facets_on_complete(self, _: BaseOperator) -> Any:
        return _lineage.of_run(self.handle.store, self.record) if self.record else None

    def get_openlineage_facets_on_failure(self, _: BaseOperator) -> None:
        """Nothing was written."""


class Announce(RunTask):
    """Updates the store's asset. A skipped task updates none, and so triggers nothing."""

    def work(self, context: Context) -> None:
        record = self.read_record()
        if record["added"] + record["retracted"] == 0:
            raise AirflowSkipException("No fact has changed")
        (outlet,) = self.outlets
        event = context["outlet_events"][outlet]
        if isinstance(outlet, AssetAlias):
            event.add(_lineage.asset_of(self.handle.store), extra=_reporting.outcome(record))
        else:
            event.extra = _reporting.outcome(record)


class ConvertRules(RunTask):
    def work(self, context: Context) -> None:
        self.read_record()
        conversion = self.rendered(self.settings.convert, context)
        if not self.environment.call(convert_stored_rules, self.handle.store, **conversion):
            raise AirflowSkipException("The converted rules are up to date")


class SaveAnswer(RunTask):
    """Keeps a query's rows as a table, and updates its asset if they differ from the last event's.

    That an earlier try wrote the table does not mean that anyone was told.
    """

    def work(self, context: Context) -> None:
        named = self.settings.queries[self.name.removeprefix("query_")]
        version, (table,) = self.read_record()["version"], self.outlets
        self._output = absolute(plain(named["output"]))
        self._saved = self.environment.call(
            _steps.save_answer, named["query"], self.handle.store, version, self._output
        )
        self.log.info("%s has %d rows", self._output, self._saved["rows"])
        events = context["inlet_events"][table]
        if events and (events[-1].extra or {}).get("digest") == self._saved["digest"]:
            raise AirflowSkipException("No row has changed")
        context["outlet_events"][table].extra = self._saved

    def get_openlineage_facets_on_complete(self, _: BaseOperator) -> Any:
        if not (self.record and hasattr(self, "_saved")):
            return None
        return _lineage.of_query(self.handle.store, self.record, self._output, self._saved)


class Publish(Stage):
    def work(self, context: Context) -> None:
        from thence.airflow._cassandra import target_from_connection

        conn_id = self.rendered(self.settings.cassandra_conn_id, context)
        self.perform(context, target=target_from_connection(conn_id))


class CleanUp(RunTask):
    """Runs last, however the run went."""

    def work(self, context: Context) -> None:
        store, key = self.handle[:2]
        LocalServer(key).stop()
        self.environment.call(_steps.give_up, store, key)
        self.environment.call(_turns.leave, store, [key])
