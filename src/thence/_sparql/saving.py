"""An answer as a typed table in a file, which is replaced only if its rows are different.

Types are known only when every row has been seen, so the rows wait in a temporary file.
"""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from thence._formats.locations import absolute, access_to, is_within, open_delta, open_location
from thence._formats.serializers import write_delta
from thence._formats.syntaxes import compression_of, extension_of
from thence._formats.writing import atomic_output, check_output
from thence._sparql.columns import Column, canonical, converted
from thence._sparql.saved import SavedTable
from thence.errors import InputError

logger = logging.getLogger("thence")

_DIGEST = "thence.rows"
_UPKEEP = ("OPTIMIZE", "VACUUM", "SET TBLPROPERTIES")
"""Delta's operations that leave the rows as they are."""


class _Earlier(NamedTuple):
    """What an output holds already."""

    digest: str | None = None
    types: Sequence[pa.Field] = ()


def check_table_output(output: str, store: str) -> None:
    if extension_of(output) not in (".parquet", ".delta", ".csv"):
        raise InputError(f"{output}: a result table's extension is .parquet, .delta or .csv")
    if is_within(absolute(output), absolute(store)):
        raise InputError(f"{output}: a result table cannot be written into the store")
    check_output(output)


def save(
    names: Sequence[str], batches: Iterable[Sequence[pa.Array]], output: str, *, raw: bool = False
) -> SavedTable:
    """Each batch has a column of terms for each name. `raw` leaves CSV's formulas unguarded."""
    location, extension = absolute(output), extension_of(output)
    if not names:
        raise InputError(f"{output}: a table needs a column, and the query selects no variable")
    if extension == ".delta" and len({name.lower() for name in names}) < len(names):
        raise InputError(f"{output}: Delta's columns must differ by more than case; rename one")
    with access_to(output), TemporaryFile() as waiting:
        columns, count = _survey(names, batches, waiting)
        earlier = _earlier(location, extension)
        schema = _schema(columns, earlier, output)
        digest = sha256(b"" if extension == ".csv" else str(schema.types).encode())
        for text in _csv(schema, _read(waiting), raw=raw or extension != ".csv"):
            digest.update(text)
        saved = SavedTable(output, count, digest.hexdigest() != earlier.digest, digest.hexdigest())
        if not saved.changed:
            return saved
        typed = (
            pa.record_batch([*map(converted, batch.columns, schema.types)], schema)
            for batch in _read(waiting)
        )
        if extension == ".delta":
            rows = pa.RecordBatchReader.from_batches(schema, typed)
            write_delta(rows, location, {_DIGEST: saved.digest})
            return saved
        with atomic_output(location) as stream:
            if extension == ".csv":
                stream.writelines(_csv(schema, _read(waiting), raw=raw))
            else:
                marked = schema.with_metadata({_DIGEST: saved.digest})
                with pq.ParquetWriter(stream, marked, compression="zstd") as writer:
                    for batch in typed:
                        writer.write_batch(batch)
    return saved


def _survey(
    names: Sequence[str], batches: Iterable[Sequence[pa.Array]], waiting: IO[bytes]
) -> tuple[dict[str, Column], int]:
    columns, count = {name: Column() for name in names}, 0
    schema = pa.schema(dict.fromkeys(names, pa.string()))
    options = pa.ipc.IpcWriteOptions(compression="lz4")
    with pa.ipc.new_stream(waiting, schema, options=options) as writer:
        for terms in batches:
            batch = pa.record_batch([each.cast(pa.string()) for each in terms], schema)
            for name, column in columns.items():
                column.survey(batch[name])
            writer.write_batch(batch)
            count += len(batch)
    return columns, count


def _read(waiting: IO[bytes]) -> Iterator[pa.RecordBatch]:
    waiting.seek(0)
    yield from filter(len, pa.ipc.open_stream(waiting))


def _schema(columns: dict[str, Column], earlier: _Earlier, output: str) -> pa.Schema:
    """A column without a value keeps the type that it had, so that its readers go on working."""
    kept = {each.name: each.type for each in earlier.types if not pa.types.is_nested(each.type)}
    for name, column in columns.items():
        if reason := column.why_text:
            logger.warning("%s: the column %s is written as text, since %s", output, name, reason)
    return pa.schema(
        (name, column.type if column.kinds else kept.get(name, column.type))
        for name, column in columns.items()
    )


def _earlier(location: str, extension: str) -> _Earlier:
    if extension == ".delta":
        return _earlier_delta(location)
    with suppress(FileNotFoundError, pa.ArrowInvalid), open_location(location) as file:
        if extension == ".parquet":
            schema = pq.read_schema(file)
            return _Earlier((schema.metadata or {}).get(_DIGEST.encode(), b"").decode(), [*schema])
        digest, text = sha256(), pa.input_stream(file, compression_of(location))
        while chunk := text.read(1 << 20):
            digest.update(chunk)
        return _Earlier(digest.hexdigest())
    return _Earlier()


def _earlier_delta(location: str) -> _Earlier:
    from deltalake.exceptions import DeltaError

    try:
        table = open_delta(location)
    except DeltaError:  # If there is more to it than a missing table, writing will say so.
        return _Earlier()
    commits = [each for each in table.history(10) if not each["operation"].startswith(_UPKEEP)]
    if any("thence.format" in commit for commit in commits):
        raise InputError(f"{location} is a store; write the result somewhere else")
    digest = commits[0].get(_DIGEST) if commits else None
    return _Earlier(digest, [*pa.schema(table.schema().to_arrow())])


def _csv(schema: pa.Schema, batches: Iterable[pa.RecordBatch], *, raw: bool) -> Iterator[bytes]:
    yield ",".join(schema.names).encode() + b"\r\n"
    missing = '""' if len(schema) == 1 else ""  # Readers pass over an empty line.
    for batch in batches:
        cells = (_cells(batch[each.name], each.type, raw).fill_null(missing) for each in schema)
        lines = pc.binary_join_element_wise(*cells, ",")
        yield pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\r\n")[
            0
        ].as_buffer()
        yield b"\r\n"


def _cells(terms: pa.Array, kind: pa.DataType, raw: bool) -> pa.Array:
    """Only text is quoted, so that a reader can tell `"007"` from a number and `""` from null."""
    if pa.types.is_temporal(kind):
        return pc.replace_substring(converted(terms, kind).cast(pa.string()), " ", "T")
    if kind != pa.string():
        return canonical(terms)
    texts = converted(terms, kind)
    if not raw:
        texts = pc.replace_substring_regex(texts, r"^([=+\-@\t\r])", r"'\1")
    return pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
