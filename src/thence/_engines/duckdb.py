"""The embedded engine."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import gettempdir
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import duckdb

from thence._engines import s3
from thence._engines.base import BatchFunction, Engine, Item, Query, Result, string_sql
from thence.errors import InputError, LimitError, ServiceError

if TYPE_CHECKING:
    import pyarrow as pa


def _exact_path(path: str) -> str:
    """DuckDB reads every path as a glob."""
    return string_sql(re.sub(r"[*?[]", r"[\g<0>]", path))


@contextmanager
def _clear_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        cause = str(error).splitlines()[0]
        raise LimitError(
            f"DuckDB needs more memory or disk to spill to: {cause}. "
            "Raise --memory, or set TMPDIR to a folder with more room"
        ) from error
    except (duckdb.IOException, duckdb.InvalidInputException) as error:
        if limit := re.search(f"{LimitError.__name__}: (.*)", str(error)):  # In a batch function.
            raise LimitError(limit[1]) from error
        raise ServiceError(f"DuckDB failed: {error}") from error


class DuckDB(Engine):
    name = "duckdb"

    def __init__(self, *, memory: str | None = None) -> None:
        settings: dict[str, Any] = {
            "allocator_background_threads": True,  # Freed pages then serve the next statement.
            "autoinstall_known_extensions": False,
            "preserve_insertion_order": False,
            "python_enable_replacements": False,
            "temp_directory": str(Path(gettempdir(), f"thence-spill-{uuid4().hex}")),
        }
        self.memory = memory
        if memory:
            settings["memory_limit"] = memory
        try:
            self.connection = duckdb.connect(config=settings)
        except duckdb.Error as error:
            raise InputError(f"{memory!r} is no amount of memory; write it like 4GB") from error
        self.connection.execute("SET parquet_metadata_cache = true; SET enable_progress_bar = 0")
        self._views: dict[str, str] = {}
        self._functions: set[str] = set()

    def attach(self, view: str, paths: Sequence[str], columns: Mapping[str, str]) -> None:
        if paths:
            self._reach(paths[0])
            files = ", ".join(map(_exact_path, paths))
            source = f"{', '.join(columns)} FROM read_parquet([{files}], hive_partitioning = false)"
        else:
            source = ", ".join(f"NULL::{kind} AS {name}" for name, kind in columns.items())
            source += " WHERE false"
        self.view(view, f"SELECT {source}")

    def view(self, view: str, query: Query) -> None:
        if self._views.get(view) != (text := self._sql(query)):
            self._execute(f"CREATE OR REPLACE TEMP VIEW {view} AS {text}")
            self._views[view] = text

    def table(self, view: str, rows: pa.Table) -> None:
        # A copy has the statistics that a registered Arrow table lacks.
        self.connection.register("incoming", rows)
        self._execute(f"CREATE OR REPLACE TEMP TABLE {view} AS FROM incoming")
        self.connection.unregister("incoming")

    def define(self, function: BatchFunction) -> None:
        # Before 2.0, COALESCE keeps a function's text after its memory is freed, so it is copied.
        is_copied = function.returns == "VARCHAR" and duckdb.__version__.startswith("1.")
        name = f"{function.name}_uncopied" if is_copied else function.name
        if name in self._functions:
            self.connection.remove_function(name)
        self._functions.add(name)
        self.connection.create_function(  # type: ignore[call-overload]
            name,
            function.function,
            [duckdb.sqltype(kind) for kind in function.parameters],
            duckdb.sqltype(function.returns),
            type="arrow",
            null_handling="special",
        )
        if is_copied:
            call = "({})".format(", ".join(f"p{n}" for n in range(len(function.parameters))))
            self._execute(f"CREATE OR REPLACE MACRO {function.name}{call} AS {name}{call} || ''")

    def write(self, query: Query, folder: str) -> None:
        self._reach(folder)
        if not folder.startswith(s3.SCHEME):
            Path(folder).mkdir(parents=True)
        self._execute(f"COPY ({self._sql(query)}) TO {string_sql(f'{folder}/0.parquet')}")

    def rows(self, query: Query) -> list[tuple[Any, ...]]:
        with _clear_errors():
            return self.connection.execute(self._sql(query)).fetchall()

    def columns(self, query: Query) -> pa.Table:
        with _clear_errors():
            return self.connection.sql(self._sql(query)).to_arrow_table()

    def batches(self, query: Query, size: int = 100_000) -> Iterator[pa.RecordBatch]:
        """Stream a large result. No other statement can run until it is exhausted."""
        with _clear_errors():
            yield from self.connection.sql(self._sql(query)).to_arrow_reader(size)

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        pool = ThreadPoolExecutor(os.cpu_count())
        try:
            return list(pool.map(function, items))
        finally:
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        self.connection.close()

    def _reach(self, path: str) -> None:
        """DuckDB's own S3 client is an extension, which it would have to download."""
        if path.startswith(s3.SCHEME) and not self.connection.filesystem_is_registered("s3"):
            self.connection.register_filesystem(s3.for_duckdb())

    def _sql(self, query: Query) -> str:
        return query if isinstance(query, str) else query.sql("duckdb", copy=False)

    def _execute(self, statement: str) -> None:
        with _clear_errors():
            self.connection.execute(statement)
