"""What all tasks share: their run, the environment that does the work, failures, and a link."""

from __future__ import annotations

import logging
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

from airflow.sdk import BaseOperator, BaseOperatorLink, TriggerRule

from thence._formats.locations import absolute
from thence._stages.run import last_record
from thence._store.record import Record
from thence.airflow import _steps
from thence.airflow._compat import AirflowFailException, AirflowSkipException, conf
from thence.airflow._environment import Environment, OtherEnvironment
from thence.airflow._settings import Settings, plain
from thence.errors import ConflictError, InputError, ServiceError, ThenceError

if TYPE_CHECKING:
    from airflow.sdk import Context

HANDLE = "handle"


class Handle(NamedTuple):
    """How a task finds its run. `ingest` pushes it, so templates are rendered once for all."""

    store: str
    key: str
    engine: str
    memory: str | None


class RunLink(BaseOperatorLink):
    """The run's page in the plugin, if `[thence] stores` lists the store."""

    name = "Thence run"

    def get_link(self, operator: BaseOperator, *, ti_key: Any) -> str:
        from thence.airflow._plugin_stores import configured_stores

        if not (isinstance(operator, RunTask) and operator.record):
            return ""
        base = (conf.get("api", "base_url", fallback="") or "").rstrip("/")
        for name, shown in configured_stores(
            conf.get("thence", "stores", fallback="") or ""
        ).items():
            if absolute(shown.location) == operator.handle.store:
                return f"{base}/thence/{quote(name)}/runs/{quote(operator.record['run'], safe='')}"
        return ""


class RunTask(BaseOperator):
    """A task about the reasoning run that belongs to its DAG run and its group.

    Airflow may have none of Thence's dependencies, so whatever touches the store, an input or an
    engine goes through `self.environment.call`.
    """

    ui_color = "#e3f0e8"
    operator_extra_links = (RunLink(),)

    handle: Handle
    record: Record | None = None
    """The run's record, as this task last saw it."""

    def __init__(self, *, name: str, prefix: str, settings: Settings, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.name, self.prefix, self.settings = name, prefix, settings
        self.environment = Environment()

    def execute(self, context: Context) -> None:
        logging.getLogger("thence").setLevel(logging.INFO)
        if python := self.rendered(self.settings.python, context):
            self.environment = OtherEnvironment(python)
        with closing(self.environment):
            try:
                self.handle = self.find_run(context)
                self.work(context)
            except ThenceError as error:
                self._record_failure(error)
                if isinstance(error, ServiceError) and not isinstance(error, ConflictError):
                    raise
                raise AirflowFailException(str(error)) from None  # Another try would end the same.

    def work(self, context: Context) -> None:
        raise NotImplementedError

    def find_run(self, context: Context) -> Handle:
        if fields := context["ti"].xcom_pull(task_ids=f"{self.prefix}ingest", key=HANDLE):
            return Handle(**fields)
        if self.trigger_rule != TriggerRule.ALL_SUCCESS:  # It runs though its group was skipped.
            raise AirflowSkipException("No run has begun")
        raise InputError("no run has begun: clear the task ingest and all after it")

    def read_record(self) -> Record:
        self.record = self.environment.call(last_record, self.handle.store, self.handle.key)
        return self.record

    def rendered(self, setting: Any, context: Context) -> Any:
        return plain(self.render_template(plain(setting), context))

    def on_kill(self) -> None:
        self.environment.interrupt()

    def _record_failure(self, error: ThenceError) -> None:
        if hasattr(self, "handle"):
            with suppress(ThenceError):
                self.environment.call(_steps.record_failure, *self.handle[:2], error)
                self.read_record()
