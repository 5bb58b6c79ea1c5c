"""The cluster engine. It works alike on a classic session and over Spark Connect."""

from __future__ import annotations

import os
import pickle
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, cast

import pyarrow as pa
from sqlglot import exp, parse_one

from thence._engines import s3
from thence._engines.base import BatchFunction, Engine, Item, Query, Result
from thence._engines.dialects import render
from thence._engines.spark_settings import PARQUET_OPTIONS, PREFERRED, REQUIRED, local_settings
from thence.errors import InputError, ServiceError, ThenceError

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession


def has_jdk() -> bool:
    return bool(os.environ.get("JAVA_HOME") or shutil.which("java"))


def session(memory: str | None = None) -> SparkSession:
    """The active session, else that of `spark-submit` or `SPARK_REMOTE`, else a local one."""
    try:
        from pyspark.sql import SparkSession
    except ImportError:
        raise InputError("the Spark engine needs its extra: install 'thence[spark]'") from None
    if active := SparkSession.getActiveSession():
        return active
    builder = SparkSession.builder
    if not {"SPARK_REMOTE", "PYSPARK_GATEWAY_PORT"} & os.environ.keys():
        if not has_jdk():
            raise InputError("Spark needs a JDK, 17 or newer: install one, or use --engine duckdb")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        builder = builder.appName("thence").config(map=dict(local_settings(memory)))
    with _clear_errors():
        return builder.getOrCreate()


@contextmanager
def _clear_errors() -> Iterator[None]:
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    try:
        yield
    except (PySparkException, Py4JError) as error:
        if "S3AFileSystem not found" in str(error):
            raise InputError("for S3, Spark needs hadoop-aws: see spark.jars.packages") from error
        lines = [line for line in str(error).splitlines() if not line.startswith("\tat ")]
        raise ServiceError("Spark failed: " + "\n".join(lines[:30])[:4000]) from error


def _tree(query: Query) -> exp.Query:
    return cast(exp.Query, parse_one(query, read="duckdb")) if isinstance(query, str) else query


def _sql(query: Query) -> str:
    return render(_tree(query), "spark")


def _spark_type(kind: str) -> str:
    return exp.DataType.build(kind, dialect="duckdb").sql("spark")


def _exact_path(path: str) -> str:
    """Hadoop reads every path as a glob."""
    return re.sub(r"[][*?{}\\]", r"\\\g<0>", path)


class Spark(Engine):
    name = "spark"

    def __init__(self, spark: SparkSession) -> None:
        self.spark = spark
        self._s3_settings = s3.hadoop_settings()
        self._views: dict[str, object] = {}
        with _clear_errors():
            chosen = spark.conf.getAll
            for key, value in {**PREFERRED, **chosen, **REQUIRED}.items():
                if chosen.get(key) != value:
                    spark.conf.set(key, value)

    def attach(self, view: str, paths: Sequence[str], columns: Mapping[str, str]) -> None:
        if self._views.get(view) == (paths, columns):
            return
        typed = [(name, _spark_type(kind)) for name, kind in columns.items()]
        with _clear_errors():
            if paths:
                reader = self.spark.read.schema(", ".join(map(" ".join, typed)))
                frame = reader.parquet(*(_exact_path(self._reach(path)) for path in paths))
            else:
                nulls = ", ".join(f"CAST(NULL AS {kind}) AS {name}" for name, kind in typed)
                frame = self.spark.sql(f"SELECT {nulls} WHERE false")
            frame.createOrReplaceTempView(view)
        self._views[view] = (list(paths), columns)

    def view(self, view: str, query: Query) -> None:
        if self._views.get(view) != query:
            with _clear_errors():
                self.spark.sql(f"CREATE OR REPLACE TEMP VIEW {view} AS {_sql(query)}")
            self._views[view] = query if isinstance(query, str) else None

    def table(self, view: str, rows: pa.Table) -> None:
        with _clear_errors():
            self.spark.createDataFrame(rows).createOrReplaceTempView(view)

    def define(self, function: BatchFunction) -> None:
        from pyspark.sql.functions import arrow_udf  # type: ignore[attr-defined]

        compute = function.function

        def call(*columns):  # type: ignore[no-untyped-def]  # Spark would interpret annotations.
            return compute(*columns)

        with _clear_errors():
            self.spark.udf.register(function.name, arrow_udf(call, _spark_type(function.returns)))

    def write(self, query: Query, folder: str) -> None:
        query = _tree(query)
        if order := query.args.pop("order", None):  # A total order costs a pass and a shuffle.
            query.set("sort", exp.Sort(expressions=order.expressions))
        with _clear_errors():
            self._frame(query).write.options(**PARQUET_OPTIONS).parquet(self._reach(folder))

    def rows(self, query: Query) -> list[tuple[Any, ...]]:
        with _clear_errors():
            return [tuple(row) for row in self._frame(query).collect()]

    def columns(self, query: Query) -> pa.Table:
        with _clear_errors():
            return self._frame(query).toArrow()

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        def apply(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                for index in batch["id"].to_pylist():
                    outcome: Result | ThenceError
                    try:
                        outcome = function(items[index])
                    except ThenceError as error:  # Bad input is no reason for Spark to retry.
                        outcome = error
                    yield pa.record_batch({"outcome": [pickle.dumps(outcome)]})

        if not items:
            return []
        with _clear_errors():
            tasks = self.spark.range(0, len(items), 1, len(items))
            rows = tasks.mapInArrow(apply, "outcome BINARY").collect()
        outcomes = [pickle.loads(row[0]) for row in rows]
        for outcome in outcomes:
            if isinstance(outcome, ThenceError):
                raise outcome
        return outcomes

    def close(self) -> None:
        """The session stays up for the next run: it may be the caller's, and is slow to start."""

    def _reach(self, path: str) -> str:
        """Hadoop's name for a path. It gets S3's address from us, unless Spark was given one."""
        if not path.startswith(s3.SCHEME):
            return path
        while self._s3_settings:
            name, value = self._s3_settings.popitem()
            if not any(self.spark.conf.get(key, None) for key in (name, f"spark.hadoop.{name}")):
                self.spark.conf.set(name, value)
        return "s3a://" + path.removeprefix(s3.SCHEME)

    def _frame(self, query: Query) -> DataFrame:
        return self.spark.sql(_sql(query))
