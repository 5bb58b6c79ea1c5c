"""A step's session on Spark Connect, opened for its first query. It needs no Airflow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from operator import methodcaller
from typing import TYPE_CHECKING, Any, cast

from thence._engines.spark_settings import local_settings
from thence.airflow._environment import hide_secret, interruptions
from thence.airflow._local_spark import LocalServer
from thence.errors import InputError

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

    from thence._engines import Engine


class NeedsDriver(BaseException):
    """The step has work for Spark, so it must start again under `spark-submit`."""


@dataclass(frozen=True)
class Route:
    """How a step reaches Spark."""

    conf: Mapping[str, str]
    memory: str | None
    url: str | None = None
    """A Spark Connect server. With none, the run has its own on this machine."""
    obstacle: BaseException | None = None
    """What to raise instead, but only if the step has work for Spark."""

    @contextmanager
    def engine(self, key: str) -> Iterator[Engine]:
        with ExitStack() as closing:
            yield cast("Engine", OnDemand(lambda: self._session(key, closing)))

    def _session(self, key: str, closing: ExitStack) -> SparkSession:
        if self.obstacle:
            raise self.obstacle
        if self.url:
            return _connect(self.url, self.conf, closing)
        return _local_session(key, {**local_settings(self.memory), **self.conf}, closing)


class OnDemand:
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


def _connect(url: str, conf: Mapping[str, str], closing: ExitStack) -> SparkSession:
    from pyspark.sql import SparkSession

    session = SparkSession.builder.remote(url).config(map=dict(conf)).create()
    closing.callback(session.stop)
    interruptions.append(session.interruptAll)
    closing.callback(interruptions.pop)
    return session


def _local_session(key: str, settings: Mapping[str, str], closing: ExitStack) -> SparkSession:
    from thence._engines.spark import has_jdk

    if not (find_spec("pyspark") and find_spec("pyspark.java_gateway")):
        raise InputError("with no Spark connection, Spark runs here: install 'thence[spark]'")
    if not has_jdk():
        raise InputError("Spark needs a JDK, 17 or newer: install one, or set engine to duckdb")
    url = closing.enter_context(LocalServer(key).leased(settings))
    hide_secret(url)

    from pyspark.sql.connect.client.retries import DefaultPolicy

    session: Any = _connect(url, {}, closing)
    session.release_session_on_close = False
    # By default the client would call a dead server for ten minutes. A new try restarts it.
    session.client.set_retry_policies([DefaultPolicy(max_retries=3)])
    return cast("SparkSession", session)
