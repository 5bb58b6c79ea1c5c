"""Read a database through its Arrow driver: read-only, in batches, and from one snapshot."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow as pa
import pyarrow.compute as pc

from thence._engines.base import string_sql
from thence._formats.faults import ContentError
from thence._formats.options import ReadOptions
from thence._tables.cells import ROWS_AT_ONCE, Cells, RowBatch, cells_of, numbered
from thence._tables.databases import DatabaseUrl
from thence._tables.model import Column, DatabaseTable, suggestion
from thence.errors import InputError, ServiceError

_IDENTIFIER = r'"(?:[^"]|"")+"|[^\W\d][\w$]*'
_TABLE_NAME = re.compile(rf"(?:{_IDENTIFIER})(?:\.(?:{_IDENTIFIER})){{0,2}}")
_DRIVER_NOISE = re.compile(
    r"^[A-Z_]+: |\[(?:libpq|SQLite)\] |Failed to [\w ]+: |ERROR: +"
    r"|\s*(?:LINE \d|Query was|query:).*",
    re.DOTALL,
)
_NO_TABLE = re.compile(r"no such table|(relation|Table with name) .* does not exist")
_LOST = re.compile(r"connection|terminating|server closed|\block", re.IGNORECASE)


class Session(ABC):
    folds_case = False
    errors: tuple[type[Exception], ...]
    _tables: str
    _primary_key: str
    """Given a table's name as a string literal."""

    def __init__(self, url: DatabaseUrl, options: ReadOptions) -> None:
        self._url = url

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _batches(self, query: str) -> Iterable[pa.RecordBatch]: ...

    @abstractmethod
    def _fields(self, source: str) -> list[pa.Field]: ...

    def _selection(self, field: pa.Field) -> list[str]:
        """What to select for a column."""
        is_plain = not (pa.types.is_nested(field.type) or pa.types.is_interval(field.type))
        return [_quoted(field.name) if is_plain else f"CAST({_quoted(field.name)} AS TEXT)"]

    def _cells(self, field: pa.Field, arrays: Iterator[pa.Array]) -> Cells:
        """What a column's selection gave."""
        return cells_of(next(arrays), field.name)

    def _restart(self) -> None:  # noqa: B027
        """Become usable after an error."""

    def rows(self, table: DatabaseTable, columns: Sequence[Column]) -> Iterator[RowBatch]:
        try:
            yield from self._rows(table, columns)
        except self.errors as error:
            cause = _cause_of(error, self._url)
            if isinstance(error, OSError) or _LOST.search(re.sub(r'"[^"]*"', "", cause)):
                raise ServiceError(f"reading from {self._url} failed: {cause}") from None
            if table.name and _NO_TABLE.search(cause):
                self._restart()
                names = [_as_written(name) for name in self._values(self._tables)]
                cause = f"there is no such table{suggestion(table.name.rpartition('.')[2], names)}"
            raise ContentError(cause) from None

    def _rows(self, table: DatabaseTable, columns: Sequence[Column]) -> Iterator[RowBatch]:
        name = table.name or ""
        name = name if _TABLE_NAME.fullmatch(name) else _quoted(name)
        query = table.query.strip().rstrip(";") if table.query else f"SELECT * FROM {name}"
        fields = self._fields(query)
        names = [field.name for field in fields]
        if twice := {each for each in names if names.count(each) > 1 and each != "?column?"}:
            raise ContentError(f"two columns are called {min(twice)!r}")
        folds_case = self.folds_case and not table.query
        wanted = [fields[column.place_in(names, folds_case=folds_case)] for column in columns]
        key = [] if table.query else self._key(name)
        wanted += [fields[names.index(each)] for each in key if each in names]
        parts = [part for field in wanted for part in self._selection(field)] or ["1"]
        selected = ", ".join(f"{part} AS c{n}" for n, part in enumerate(parts))
        first = 1
        for batch in self._batches(f"SELECT {selected} FROM (\n{query}\n) AS mapped"):
            arrays = iter(batch.columns)
            cells = [self._cells(field, arrays) for field in wanted]
            keys = {f.name: c.texts for f, c in [*zip(wanted, cells, strict=True)][len(columns) :]}
            yield RowBatch(cells[: len(columns)], numbered(len(batch), first), keys)
            first += len(batch)

    def _key(self, name: str) -> list[str]:
        last = re.findall(_IDENTIFIER, name)[-1].removeprefix('"').removesuffix('"')
        return self._values(self._primary_key.format(whole=string_sql(name), last=string_sql(last)))

    def _values(self, query: str) -> list[str]:
        return [value for batch in self._batches(query) for value in batch.column(0).to_pylist()]


class _Adbc(Session):
    _batch_size: tuple[str, int]

    def __init__(self, url: DatabaseUrl, options: ReadOptions) -> None:
        from adbc_driver_manager import Error

        super().__init__(url, options)
        self.errors = (Error, OSError, pa.ArrowException)
        self._connection: Any = None

    def close(self) -> None:
        with suppress(*self.errors):
            self._connection.close()

    def _execute(self, statement: str) -> None:
        with self._connection.cursor() as cursor:
            cursor.adbc_statement.set_sql_query(statement)
            cursor.adbc_statement.execute_update()

    def _batches(self, query: str) -> Iterator[pa.RecordBatch]:
        with self._connection.cursor() as cursor:
            cursor.adbc_statement.set_options(**{self._batch_size[0]: str(self._batch_size[1])})
            cursor.execute(query)
            yield from cursor.fetch_record_batch()

    def _fields(self, source: str) -> list[pa.Field]:
        with self._connection.cursor() as cursor:
            cursor.execute(f"SELECT * FROM (\n{source}\n) AS mapped LIMIT 0")
            return list(cursor.fetch_arrow_table().schema)


class _PostgreSQL(_Adbc):
    folds_case = True
    _batch_size = "adbc.postgresql.batch_size_hint_bytes", 8 << 20
    _tables = """
        SELECT table_name::text FROM information_schema.tables
        WHERE table_schema NOT IN ('pg_catalog', 'information_schema')"""
    _primary_key = """
        SELECT attname::text FROM pg_index JOIN pg_attribute
            ON attrelid = indrelid AND attnum = ANY (indkey)
        WHERE indrelid = to_regclass({whole}) AND indisprimary
            AND has_column_privilege(attrelid, attnum, 'SELECT')
        ORDER BY attnum"""

    def open(self) -> None:
        from adbc_driver_postgresql import dbapi

        usual = {"connect_timeout": "30", "keepalives_idle": "60", "application_name": "thence"}
        settings = {k: v for k, v in usual.items() if f"{k}=" not in self._url}
        settings |= {"client_encoding": "UTF8", **self._url.secrets}
        more = "&".join(f"{name}={quote(value, safe='')}" for name, value in settings.items())
        uri = f"{self._url}{'&' if '?' in self._url else '?'}{more}"
        self._connection = dbapi.connect(uri, autocommit=True)
        self._execute("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        self._execute("SET LOCAL TimeZone = 'UTC'")
        self._execute("SET LOCAL IntervalStyle = iso_8601")

    def _restart(self) -> None:
        self._execute("ROLLBACK")

    def _selection(self, field: pa.Field) -> list[str]:
        """The driver gives the types that it does not know as bytes; the server can spell them."""
        if _type_name(field) or field.type == pa.binary():
            name = _quoted(field.name)
            return [f"{name}::text", f"pg_typeof({name})::text"]
        return super()._selection(field)

    def _cells(self, field: pa.Field, arrays: Iterator[pa.Array]) -> Cells:
        if not (_type_name(field) or field.type == pa.binary()):
            return super()._cells(field, arrays)
        texts, kinds = next(arrays), next(arrays)
        if kinds[:1].to_pylist() == ["bytea"]:
            return Cells(pc.ascii_upper(pc.utf8_slice_codeunits(texts, 2)), "hexBinary")
        return Cells(texts, "decimal" if _type_name(field) == "numeric" else "string")


class _SQLite(_Adbc):
    _batch_size = "adbc.sqlite.query.batch_rows", ROWS_AT_ONCE
    _tables = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
    _primary_key = "SELECT name FROM pragma_table_info({last}) WHERE pk > 0 ORDER BY pk"

    def open(self) -> None:
        from adbc_driver_sqlite import dbapi

        self._connection = dbapi.connect(
            f"{Path(self._url.path).as_uri()}?mode=ro", autocommit=True
        )
        self._execute("PRAGMA busy_timeout = 30000")
        self._execute("BEGIN")

    def _selection(self, field: pa.Field) -> list[str]:
        """Each value has a type of its own, where the driver wants one for a column."""
        name = _quoted(field.name)
        return [
            f"""CASE typeof({name}) WHEN 'null' THEN '' WHEN 'blob' THEN hex({name})
                WHEN 'real' THEN quote({name}) ELSE CAST({name} AS TEXT) END""",
            f"""CASE typeof({name}) WHEN 'text' THEN 'string' WHEN 'blob' THEN 'hexBinary'
                WHEN 'real' THEN 'double' ELSE typeof({name}) END""",
        ]

    def _cells(self, field: pa.Field, arrays: Iterator[pa.Array]) -> Cells:
        texts, kinds = next(arrays).cast(pa.string()), next(arrays).cast(pa.string())
        return Cells(pc.if_else(pc.equal(kinds, "null"), None, texts), kinds)


class _DuckDB(Session):
    _tables = "SELECT table_name FROM information_schema.tables"
    _primary_key = """
        SELECT DISTINCT unnest(constraint_column_names) FROM duckdb_constraints()
        WHERE constraint_type = 'PRIMARY KEY' AND lower(table_name) = lower({last}) ORDER BY 1"""

    def __init__(self, url: DatabaseUrl, options: ReadOptions) -> None:
        import duckdb

        super().__init__(url, options)
        self.errors = (duckdb.Error, pa.ArrowException)
        self._reads_files = options.allow_local_files
        self._connection = duckdb.connect(
            config={"autoinstall_known_extensions": False, "python_enable_replacements": False}
        )

    def open(self) -> None:
        execute = self._connection.execute
        execute(
            f"ATTACH {string_sql(self._url.path)} AS source (READ_ONLY, TYPE duckdb); USE source"
        )
        if not self._reads_files:
            execute("SET enable_external_access = false")
        execute("SET lock_configuration = true; BEGIN")

    def close(self) -> None:
        self._connection.close()

    def _restart(self) -> None:
        self._connection.execute("ROLLBACK")

    def _batches(self, query: str) -> Iterable[pa.RecordBatch]:
        return self._select(query).to_arrow_reader(ROWS_AT_ONCE)  # type: ignore[no-any-return]

    def _fields(self, source: str) -> list[pa.Field]:
        relation = self._select(source)
        schema = relation.limit(0).to_arrow_table().schema
        return [f.with_name(name) for f, name in zip(schema, relation.columns, strict=True)]

    def _select(self, query: str) -> Any:
        statements = self._connection.extract_statements(query)
        if [statement.type.name for statement in statements] != ["SELECT"]:
            raise ContentError("a query must be one SELECT")
        return self._connection.sql(query)


@contextmanager
def connect(url: DatabaseUrl, options: ReadOptions) -> Iterator[Session]:
    if not (url.is_server or Path(url.path).is_file()):
        raise InputError(f"{url.path}: no such file")
    try:
        session = _SESSIONS[url.kind](url, options)
        try:
            session.open()
        except session.errors as error:
            raise ServiceError(f"cannot connect to {url}: {_cause_of(error, url)}") from None
    except ImportError:
        raise InputError(f"{url.kind} needs its extra: install 'thence[databases]'") from None
    with closing(session):
        yield session


_SESSIONS: dict[str, type[Session]] = {
    "postgresql": _PostgreSQL,
    "sqlite": _SQLite,
    "duckdb": _DuckDB,
}


def _cause_of(error: Exception, url: DatabaseUrl) -> str:
    text = str(error)
    for secret in filter(None, url.secrets.values()):
        text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
    return " ".join(_DRIVER_NOISE.sub("", text).split())


def _type_name(field: pa.Field) -> str:
    """PostgreSQL's name for a type that Arrow lacks."""
    return str(getattr(field.type, "type_name", ""))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _as_written(name: str) -> str:
    return name if re.fullmatch(r"[a-z_][a-z0-9_]*", name) else _quoted(name)
