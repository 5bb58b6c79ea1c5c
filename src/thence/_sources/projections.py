"""The triples of a mapping's projection, which the engine has written as Parquet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from thence._formats.batches import Batch, Rows, rows_using
from thence._formats.faults import ContentError
from thence._formats.limits import MAX_BAD_LINES
from thence._formats.locations import open_location
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._mappings.lowering import Slot
from thence._mappings.terms import NONE, Context, Terms, terms_of
from thence._tables.model import row_text
from thence.errors import InputError

_TRIPLES_AT_ONCE = 640_000
_BYTES_PER_TRIPLE = 100
_PLACE = ["piece", "ordinal", "label"]
_TRACE = ["origin", "partner"]

Part = tuple[Slot, Context]
Triples = Sequence[tuple[int, Part, Part, Part]]
"""Each begins with the number of its map."""


@dataclass(frozen=True)
class ProjectionSplit:
    table: str
    location: str
    row_group: int
    size: int
    triples: Triples

    def batches(self, options: ReadOptions, report: Report) -> Iterator[Batch]:
        parts = dict.fromkeys(part for _, s, p, o in self.triples for part in (s, p, o))
        most_faults = MAX_BAD_LINES + 1 if options.skip_bad_lines else 1
        with open_location(self.location) as stream:
            file, first = pq.ParquetFile(stream), 0
            names = [name for name in file.schema_arrow.names if name not in _PLACE]
            count = _TRIPLES_AT_ONCE // len(self.triples) + 1
            for rows in file.iter_batches(count, [self.row_group], names, use_threads=False):
                made = {part: terms_of(part[0], rows, part[1], most_faults) for part in parts}
                if has_faults := any(each.faults for each in made.values()):
                    places = file.read_row_group(self.row_group, _PLACE).slice(first)
                    self._note_faults(made, places, options, report)
                first += len(rows)
                if (batch := self._batch(made, rows, has_faults=has_faults)).s:
                    yield batch

    def _batch(
        self, made: Mapping[Part, Terms], rows: pa.RecordBatch, *, has_faults: bool
    ) -> Batch:
        """A row's triples stay together, so that its subject and origin compress."""
        terms = [each.terms for each in made.values()]
        starts = accumulate(map(len, terms), initial=0)
        shifted = {
            part: np.where(each.indexes == NONE, NONE, each.indexes + start)
            for (part, each), start in zip(made.items(), starts, strict=False)
        }
        numbers, *positions = zip(*self.triples, strict=True)
        indexes = np.stack(
            [np.column_stack([shifted[p] for p in each]).ravel() for each in positions]
        )
        trace = [rows[name].to_numpy().astype(np.int64).repeat(len(numbers)) for name in _TRACE]
        trace.append(np.tile(np.array(numbers, np.int64), len(rows)))
        if not (whole := indexes.min(axis=0) != NONE).all():
            indexes, trace = indexes[:, whole], [each[whole] for each in trace]
        batch = (rows_using if has_faults else Rows)(pa.concat_arrays(terms), indexes).batch()
        return batch._replace(trace=trace)

    def _note_faults(
        self, made: Mapping[Part, Terms], places: pa.Table, options: ReadOptions, report: Report
    ) -> None:
        faults = {
            (place, ", ".join(repr(each.name) for each in slot.term.columns)): cause
            for (slot, _), terms in made.items()
            for place, cause in terms.faults.items()
        }
        for (place, columns), cause in sorted(faults.items()):
            piece, ordinal, label = (places[name][place].as_py() for name in _PLACE)
            where = f"{piece or self.table}, {row_text(ordinal, None if piece else label)}"
            fault = f"column {columns}: {cause}" if columns else cause
            if not options.skip_bad_lines:
                raise InputError(f"{where}, {fault}")
            try:
                report.set_aside(ordinal, fault, where)
            except ContentError as error:
                raise InputError(f"{where}: {error.cause}") from error


def splits_of(table: str, location: str, triples: Triples) -> list[ProjectionSplit]:
    with open_location(location) as stream:
        footer = pq.read_metadata(stream)
    counts = [footer.row_group(n).num_rows for n in range(footer.num_row_groups)]
    size = len(triples) * _BYTES_PER_TRIPLE
    return [
        ProjectionSplit(table, location, n, c * size, triples) for n, c in enumerate(counts) if c
    ]
