"""A table of triples as an input, read by token range.

Cassandra cannot say when a table last changed, so a table is known by the sum of its rows' hashes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from hashlib import sha256

import pyarrow as pa

from thence._cassandra.client import Row, TokenRange, connected
from thence._cassandra.target import Target
from thence._engines import Engine
from thence._formats.batches import Batch
from thence._formats.faults import ContentError
from thence._formats.options import ReadOptions
from thence._formats.reading import checked_batch
from thence._formats.report import Report, total
from thence._formats.slips import Mender
from thence._formats.syntaxes import triple_columns
from thence._formats.tables import TableReader
from thence.errors import InputError

_FEWEST_RANGES = 4
_NAMES = ["s", "p", "o"]


@dataclass(frozen=True)
class TableSplit:
    location: str
    scope: str
    target: Target
    table: str
    columns: tuple[str, ...]
    partition_key: tuple[str, ...]
    span: TokenRange
    size: int = 64 << 20
    """Unknown, so each is taken to be worth a task of its own."""

    def pages(self) -> Iterator[list[Row]]:
        with connected(self.target) as client:
            scan = client.scan(self.table, self.columns, self.partition_key, self.span)
            yield from client.pages([scan])

    def checksum(self) -> str:
        return total(map(_checksum, self.pages()))

    def batches(self, options: ReadOptions, report: Report) -> Iterator[Batch]:
        reader = TableReader(Mender(self.location, report), skip_bad_rows=True)

        def columnar() -> Iterator[pa.RecordBatch]:
            for page in self.pages():
                report.checksums.append(_checksum(page))
                columns = [pa.array(column, pa.string()) for column in zip(*page, strict=True)]
                yield pa.record_batch(columns, _NAMES)

        try:
            for rows in reader.columnar(columnar(), _NAMES):
                if report.bad_lines and not options.skip_bad_lines:  # Rows have no numbers.
                    raise ContentError("in the row {0.text}, {0.cause}".format(report.bad_lines[0]))
                if rows.indexes.size:
                    yield checked_batch(rows, self.scope, report)
        except ContentError as error:
            raise error.in_file(self.location) from error


class Table:
    def __init__(self, url: str) -> None:
        self._target, self._name = Target.parse_table(url)
        self.location, self.size = f"{self._target}/{self._name}", 0
        self.stamp: str | None = None

    def digest(self, engine: Callable[[], Engine]) -> str:
        return total(engine().map(TableSplit.checksum, self.splits("")))

    def update(self, scope: str, before: object, work: object) -> None:
        return None

    def has_moved_on(self) -> bool:
        return False  # Applications may be writing. The checksums are of what was read.

    def splits(self, scope: str) -> list[TableSplit]:
        location, target, table = self.location, self._target, self._name
        with connected(target) as client:
            found = client.rows(
                "SELECT position, column_name, kind, type FROM system_schema.columns "
                "WHERE keyspace_name = ? AND table_name = ?",
                *(target.keyspace, table),
            )
            spans = client.token_ranges(table, _FEWEST_RANGES)
        if not found:
            raise InputError(f"{location}: no such table")
        _, names, kinds, types = zip(*sorted(found), strict=True)
        places = triple_columns(list(names))
        if places is None or any(types[place] not in ("text", "ascii") for place in places):
            raise InputError(
                f"{location}: a table of triples needs the text columns s, p and o, or subject, "
                f"predicate and object; this one has {', '.join(map('{} {}'.format, names, types))}"
            )
        columns = tuple(names[place] for place in places)
        key = tuple(n for n, kind in zip(names, kinds, strict=True) if kind == "partition_key")
        return [TableSplit(location, scope, target, table, columns, key, span) for span in spans]


def _checksum(page: list[Row]) -> str:
    return total(sha256(ascii(row).encode()).hexdigest() for row in page)
