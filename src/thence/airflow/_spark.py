"""How a task reaches Spark: by `spark-submit`, by Spark Connect, or on its own machine."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from airflow.sdk import BaseHook
from airflow.sdk.exceptions import AirflowException, AirflowNotFoundException
from airflow.sdk.log import mask_secret

from thence._engines.spark_settings import local_settings
from thence.airflow import _job
from thence.airflow._local_spark import LocalServer
from thence.airflow._steps import Step
from thence.errors import InputError

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

    from thence._engines import Engine

DEFAULT_CONNECTION = "spark_default"


@dataclass(frozen=True)
class SparkSettings:
    conn_id: str | None
    conf: Mapping[str, str]
    job: str
    memory: str | None


class _NeedsDriver(BaseException):
    """The step has work for Spark, so it must start again under `spark-submit`."""


class _OnDemand:
    """Stands for an engine, and opens it for the first query. Many steps turn out to need none."""

    name = "spark"

    def __init__(self, open_session: Callable[[], SparkSession]) -> None:
        self._open_session = open_session
        self._definitions: list[methodcaller] = []

    @cached_property
    def _engine(self) -> Engine:
        from thence._engines.spark import Spark

        return Spark(self._open_session())

    def __getattr__(self, name: str) -> Any:
        if name in ("attach", "view", "table", "define"):
            return lambda *arguments: self._definitions.append(methodcaller(name, *arguments))
        while self._definitions:
            self._definitions.pop(0)(self._engine)
        return getattr(self._engine, name)

    def close(self) -> None:
        """Whoever opened the session closes it."""


class SparkTask:
    """One step on Spark."""

    def __init__(self, step: Step, settings: SparkSettings) -> None:
        self._step, self._settings = step, settings
        self._closing = ExitStack()
        self.cancel: Callable[[], object] = lambda: None

    def perform(self) -> None:
        try:
            with self._closing:
                self._step.perform(cast("Engine", _OnDemand(self._session)))
        except _NeedsDriver as needed:
            self._submit(str(needed))

    def _session(self) -> SparkSession:
        if conn_id := self._settings.conn_id:
            kind = _connection_type(conn_id)
            if kind == "spark_connect":
                from airflow.providers.apache.spark.hooks.spark_connect import SparkConnectHook

                url = SparkConnectHook(conn_id).get_connection_url()
                return self._connect(url, self._settings.conf)
            if kind is not None:
                raise _NeedsDriver(conn_id)
        if url := os.environ.get("SPARK_REMOTE", ""):
            return self._connect(url, self._settings.conf)
        return self._local_session()

    def _connect(self, url: str, conf: Mapping[str, str]) -> SparkSession:
        from pyspark.sql import SparkSession

        session = SparkSession.builder.remote(url).config(map=dict(conf)).create()
        self._closing.callback(session.stop)
        self.cancel = session.interruptAll
        return session

    def _local_session(self) -> SparkSession:
        from thence._engines.spark import has_jdk

        if find_spec("pyspark.java_gateway") is None:
            raise InputError("with no Spark connection, Spark runs here: install 'thence[spark]'")
        if not has_jdk():
            raise InputError("Spark needs a JDK, 17 or newer: install one, or set engine to duckdb")
        settings = {**local_settings(self._settings.memory), **self._settings.conf}
        url = self._closing.enter_context(LocalServer(self._step.key).leased(settings))
        mask_secret(url)

        from pyspark.sql.connect.client.retries import DefaultPolicy

        session: Any = self._connect(url, {})
        session.release_session_on_close = False
        # By default the client would call a dead server for ten minutes. A new try restarts it.
        session.client.set_retry_policies([DefaultPolicy(max_retries=3)])
        return cast("SparkSession", session)

    def _submit(self, conn_id: str) -> None:
        from airflow.providers.apache.spark.hooks.spark_submit import SparkSubmitHook

        step, settings = self._step, self._settings
        step.reopen()
        secrets = _job.environment(step)
        hook = SparkSubmitHook(
            conn_id=conn_id,
            name=f"thence {step.name} {step.key}",
            application_args=_job.arguments(step),
            conf=dict(settings.conf),
            driver_memory=_driver_memory(settings.memory),
            deploy_mode="client" if secrets else None,  # Only a local driver inherits them.
        )
        self.cancel = hook.on_kill
        _job.forget_outcome(step)
        unreported = f"spark-submit succeeded, but {settings.job} never did the step {step.name}"
        try:
            hook.submit(settings.job, env={**_submit_environment(), **secrets})
        except (AirflowException, OSError) as failure:
            unreported = f"spark-submit failed: {failure}"
        if error := _job.take_error(step, unreported):
            raise error


def _connection_type(conn_id: str) -> str | None:
    try:
        return BaseHook.get_connection(conn_id).conn_type or "spark"
    except AirflowNotFoundException:
        if conn_id == DEFAULT_CONNECTION:
            return None
        raise InputError(
            f"spark_conn_id is {conn_id!r}, and Airflow has no such connection"
        ) from None


def _driver_memory(memory: str | None) -> str | None:
    return local_settings(memory)["spark.driver.memory"] if memory else None


def _submit_environment() -> dict[str, str]:
    """With no other Spark on the path, use the one that pip installed beside Thence."""
    environment = dict(os.environ)
    if not shutil.which("spark-submit"):
        environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    return environment
