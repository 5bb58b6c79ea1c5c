"""Read the pieces of tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from thence._formats.faults import ContentError
from thence._formats.locations import open_delta, open_location
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._tables.cells import ROWS_AT_ONCE, Cells, RowBatch, cells_of, numbered
from thence._tables.delimited import read_delimited
from thence._tables.drivers import Session, connect
from thence._tables.json_lines import read_json_lines
from thence._tables.model import Column
from thence._tables.pieces import DatabasePiece, DeltaPiece, FilePiece, Piece


class Reader(ExitStack):
    """All that one reader takes from a database is of one snapshot."""

    def __init__(self, options: ReadOptions) -> None:
        super().__init__()
        self._options = options
        self._sessions: dict[str, Session] = {}

    def rows(self, piece: Piece, columns: Sequence[Column], report: Report) -> Iterator[RowBatch]:
        if isinstance(piece, DatabasePiece):
            if piece.url not in self._sessions:
                self._sessions[piece.url] = self.enter_context(connect(piece.url, self._options))
            return self._sessions[piece.url].rows(piece.table, columns)
        if isinstance(piece, DeltaPiece):
            return _delta(piece, columns)
        return _partitioned(piece.partition, columns, lambda own: self._file(piece, own, report))

    def _file(
        self, piece: FilePiece, columns: Sequence[Column], report: Report
    ) -> Iterator[RowBatch]:
        if piece.format == "csv":
            return read_delimited(piece.name, piece.dialect, columns, self._options, report)
        if piece.format == "jsonl":
            return read_json_lines(piece.name, columns, self._options, report)
        return _parquet(piece.name, columns)


def _partitioned(
    partition: Mapping[str, str | None],
    columns: Sequence[Column],
    read: Callable[[Sequence[Column]], Iterator[RowBatch]],
) -> Iterator[RowBatch]:
    """A folder such as `year=2026` gives a column to the files below it."""
    keys = list(partition)
    given = {c: partition[keys[c.place_in(keys)]] for c in columns if c.places_in(keys)}
    for rows in read([column for column in columns if column not in given]):
        own, count = iter(rows.columns), len(rows.numbers)
        yield rows._replace(
            columns=[
                Cells(_repeated(given[c], pa.string(), count)) if c in given else next(own)
                for c in columns
            ]
        )


def _parquet(location: str, columns: Sequence[Column]) -> Iterator[RowBatch]:
    with open_location(location) as stream:
        try:
            file = pq.ParquetFile(stream)
            names = _names(columns, file.schema_arrow.names)
            yield from _typed(file.iter_batches(ROWS_AT_ONCE, columns=names), names)
        except (pa.ArrowException, OSError) as error:
            raise ContentError(f"it cannot be read as Parquet: {error}") from error


def _delta(piece: DeltaPiece, columns: Sequence[Column]) -> Iterator[RowBatch]:
    from deltalake.exceptions import DeltaError

    names = _names(columns, piece.schema.names)
    distinct = list(dict.fromkeys(names)) or piece.schema.names[:1]
    try:
        if piece.version is not None:
            scan = open_delta(piece.name, piece.version).scan(distinct)
            yield from _typed(pa.RecordBatchReader.from_stream(scan), names)
            return
        with open_location(piece.name) as stream:
            file = pq.ParquetFile(stream, coerce_int96_timestamp_unit="us")
            stored = {*file.schema_arrow.names} - {*piece.partition}
            batches = file.iter_batches(ROWS_AT_ONCE, columns=[n for n in distinct if n in stored])
            yield from _typed((_completed(batch, piece, distinct) for batch in batches), names)
    except (DeltaError, pa.ArrowException) as error:
        raise ContentError(f"the Delta table cannot be read: {error}") from error


def _completed(batch: pa.RecordBatch, piece: DeltaPiece, names: Sequence[str]) -> pa.RecordBatch:
    """A file lacks the partition's columns, and those that the table has gained since."""
    kinds = {name: piece.schema.field(name).type for name in names}
    return pa.record_batch(
        {
            name: batch[name].cast(kind)
            if name in batch.schema.names
            else _repeated(piece.partition.get(name), kind, batch.num_rows)
            for name, kind in kinds.items()
        }
    )


def _names(columns: Sequence[Column], names: Sequence[str]) -> list[str]:
    return [names[column.place_in(names)] for column in columns]


def _typed(batches: Iterable[pa.RecordBatch], names: Sequence[str]) -> Iterator[RowBatch]:
    first = 1
    for batch in batches:
        yield RowBatch([cells_of(batch[name], name) for name in names], numbered(len(batch), first))
        first += len(batch)


def _repeated(value: Any, kind: pa.DataType, count: int) -> pa.Array:
    return pa.repeat(pa.scalar(value, kind), count)
