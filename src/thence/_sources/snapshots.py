"""Copy the mapped columns of a table's pieces into the store, each row with a hash of its cells.

The next run compares hashes with this copy, a join reads it while the table is unchanged, and a
proof finds its row in it.
"""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from hashlib import sha256

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from thence._compiler.encoding import Encoder, arrow_schema
from thence._formats.discovery import digest, inspect
from thence._formats.faults import ContentError
from thence._formats.locations import access_to
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._sources.mapped import MappedTable
from thence._store.folder import Folder
from thence._store.manifest import COLUMNS
from thence._tables.cells import RowBatch
from thence._tables.json_lines import AbsentKeyError
from thence._tables.model import Column
from thence._tables.pieces import DeltaPiece, FilePiece, Piece
from thence._tables.reading import Reader
from thence._terms.ids import text_hash
from thence.errors import InputError, ServiceError

# Bytes that UTF-8 never has.
_BETWEEN_CELLS, _NULL = b"\xff", b"\xfe"


@dataclass(frozen=True)
class Layout:
    """What is copied of one table."""

    location: str
    columns: Sequence[Column]
    typed: Sequence[int]
    key: Sequence[int]
    counts_position: bool
    """Where each row has a blank node of its own, equal rows must stay apart."""
    is_one_piece: bool

    @classmethod
    def of(cls, table: MappedTable) -> "Layout":
        return cls(
            table.location,
            table.columns,
            sorted(map(table.columns.index, table.typed)),
            [table.columns.index(column) for column in table.key],
            any(term.is_row_node for term in table.terms),
            len(table.pieces) == 1,
        )

    @property
    def stored(self) -> dict[str, str]:
        names = [*(f"c{n}" for n in range(len(self.columns))), *(f"t{n}" for n in self.typed)]
        return COLUMNS["rows"] | dict.fromkeys(names, "VARCHAR")


@dataclass(frozen=True)
class Copy:
    piece: Piece
    layout: Layout
    path: str


@dataclass(frozen=True)
class Task:
    copies: Sequence[Copy]
    folder: Folder
    options: ReadOptions


def perform(task: Task) -> list[Report]:
    """Each report has its piece's digest as its one checksum."""
    with Reader(task.options) as reader, Encoder() as encoder:
        return [_copy(each, reader, encoder, task.folder) for each in task.copies]


def _copy(copy: Copy, reader: Reader, encoder: Encoder, folder: Folder) -> Report:
    piece, layout, report = copy.piece, copy.layout, Report()
    schema = arrow_schema(layout.stored)
    before = inspect(piece.name).stamp if isinstance(piece, FilePiece) else None
    repetitive = ["piece", *(f"t{n}" for n in layout.typed)]
    checksum = count = 0

    def write(contents: pa.Array, columns: list[pa.Array]) -> int:
        """No hash is 0, which stands for no row, and no two tables share one."""
        origins = (encoder.text_hashes(contents) ^ text_hash(ascii(layout.location))) | 1
        writer.write_table(pa.table([origins, *columns], schema=schema))
        return int(origins.sum())

    with (
        folder.create(copy.path) as file,
        pq.ParquetWriter(file, schema, use_dictionary=repetitive, write_statistics=False) as writer,
        ThreadPoolExecutor(1) as writing,
    ):
        batches = reader.rows(piece, layout.columns, report)
        written = writing.submit(int)
        while rows := _next(batches, copy, report):
            if len(rows.numbers):
                prepared = _contents(rows, copy), _columns(rows, copy)
                checksum += written.result()
                written = writing.submit(write, *prepared)  # The next rows are parsed meanwhile.
                count += len(rows.numbers)
        checksum += written.result()
    if before is not None:
        report.checksums = [digest(piece.name)]
        if inspect(piece.name).stamp != before:
            raise ServiceError(f"{piece.name} changed while it was being read: run again")
    else:
        content = piece.name + piece.stamp if isinstance(piece, DeltaPiece) else ""
        report.checksums = [sha256(f"{content} {count} {checksum % 2**64}".encode()).hexdigest()]
    return report


def _next(batches: Iterator[RowBatch], copy: Copy, report: Report) -> RowBatch | None:
    """Only the table's own faults are put down to it, and not the store's."""
    name = copy.layout.location if isinstance(copy.piece, DeltaPiece) else copy.piece.name
    try:
        with access_to(copy.piece.name):
            return next(batches, None)
    except ContentError as error:
        if isinstance(error, AbsentKeyError) and not copy.layout.is_one_piece:
            report.warnings.append(f"{name}: {error.cause}")
            return None
        place = name if error.line is None else f"{name}, row {error.line}"
        raise InputError(f"{place}: {error.cause}") from error


def _contents(rows: RowBatch, copy: Copy) -> pa.Array:
    """The bytes that are hashed. Two rows with the same give the same triples."""
    parts = [cells.texts for cells in rows.columns]
    parts += [*(rows.columns[n].types for n in copy.layout.typed), *(rows.key or {}).values()]
    if copy.layout.counts_position or not parts:
        parts += [ascii(copy.piece.name), pa.array(rows.numbers).cast(pa.string())]
    cells = [
        each.encode() if isinstance(each, str) else each.cast(pa.binary()).fill_null(_NULL)
        for each in parts
    ]
    return pc.binary_join_element_wise(*cells, _BETWEEN_CELLS)


def _columns(rows: RowBatch, copy: Copy) -> list[pa.Array]:
    layout, count = copy.layout, len(rows.numbers)
    texts = [cells.texts for cells in rows.columns]
    types = [rows.columns[n].types for n in layout.typed]
    key = rows.key or {layout.columns[n].name: texts[n] for n in layout.key}
    name = copy.piece.name if isinstance(copy.piece, FilePiece) else ""
    return [
        pa.repeat(name, count),
        rows.numbers if name or not key else np.zeros(count, np.int64),
        _labels(key, count),
        *texts,
        *(pa.repeat(each, count) if isinstance(each, str) else each for each in types),
    ]


def _labels(key: Mapping[str, pa.Array], count: int) -> pa.Array:
    """Like `country=DE, id=7`."""
    parts = [part for name, texts in key.items() for part in (", ", f"{name}=", texts)][1:]
    if not parts:
        return pa.repeat("", count)
    return pc.binary_join_element_wise(*parts, "", null_handling="replace")
