"""How a task reaches Spark: by `spark-submit`, by Spark Connect, or on its own machine."""

import logging
import os
import shutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from thence._engines.spark_settings import local_settings
from thence._store.record import Record
from thence.airflow import _job, _steps
from thence.airflow._compat import AirflowException
from thence.airflow._connections import find_connection, require_connection
from thence.airflow._environment import Environment
from thence.airflow._sessions import NeedsDriver, Route
from thence.airflow._settings import DEFAULT_SPARK_CONNECTION
from thence.airflow._steps import Step
from thence.errors import ThenceError

logger = logging.getLogger("thence")


@dataclass
class SparkTask:
    """One step on Spark."""

    environment: Environment
    conn_id: str | None
    conf: Mapping[str, str]
    job: str
    memory: str | None
    python: str | None
    cancel: Callable[[], object] = field(default=lambda: None, init=False)

    def perform(self, step: Step) -> Record:
        return self.environment.call(_steps.perform, step, self._route()) or self._submit(step)

    def _route(self) -> Route:
        route = Route(dict(self.conf), self.memory, os.environ.get("SPARK_REMOTE"))
        if not self.conn_id:
            return route
        try:
            if self.conn_id == DEFAULT_SPARK_CONNECTION:
                connection = find_connection(self.conn_id)
            else:
                connection = require_connection(self.conn_id, "spark_conn_id")
        except ThenceError as error:
            return replace(route, obstacle=error)
        if connection is None:
            where = "at SPARK_REMOTE" if route.url else "on this machine"
            logger.info("There is no connection %s, so Spark runs %s", self.conn_id, where)
            return route
        if connection.conn_type != "spark_connect":
            return replace(route, obstacle=NeedsDriver())
        from airflow.providers.apache.spark.hooks.spark_connect import SparkConnectHook

        return replace(route, url=SparkConnectHook(self.conn_id).get_connection_url())

    def _submit(self, step: Step) -> Record:
        from airflow.providers.apache.spark.hooks.spark_submit import SparkSubmitHook

        assert self.conn_id
        secrets = _job.environment(step)
        hook = SparkSubmitHook(
            conn_id=self.conn_id,
            name=f"thence {step.name} {step.key}",
            application_args=_job.arguments(step),
            conf=dict(self.conf),
            driver_memory=self.memory and local_settings(self.memory)["spark.driver.memory"],
            deploy_mode="client" if secrets else None,  # Only a local driver inherits them.
        )
        self.cancel = hook.on_kill
        self.environment.call(_job.prepare, step)
        unreported = f"spark-submit succeeded, but {self.job} never did the step {step.name}"
        try:
            hook.submit(self.job, env={**self._variables(), **secrets})
        except (AirflowException, OSError) as failure:
            unreported = f"spark-submit failed: {failure}"
        return self.environment.call(_job.conclude, step, unreported)

    def _variables(self) -> dict[str, str]:
        """With no other Spark on the path, use the one that pip installed beside Thence."""
        variables = dict(os.environ)
        if self.python:
            variables.setdefault("PYSPARK_PYTHON", self.python)
        if not shutil.which("spark-submit"):
            programs = Path(self.python or sys.executable).parent
            variables["PATH"] = f"{programs}{os.pathsep}{variables['PATH']}"
        return variables
