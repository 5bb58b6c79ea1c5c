"""What a query gives. It stays usable after its store is closed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import TypeVar

import pyarrow as pa

from thence._sparql.dictionary import Integers
from thence._syntax.sparql.tree import Form
from thence._terms.text import Term

Cell = TypeVar("Cell")

_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Answer:
    """A table of terms. A graph has the variables s, p and o; ASK has none, and a row if true."""

    form: Form
    variables: tuple[str, ...]
    """Without their question marks."""
    terms: pa.Array
    """Each different term once, and null if any cell is unbound."""
    places: Integers
    """For each variable and row, the place of its term in `terms`."""
    prefixes: Mapping[str, str]

    def __len__(self) -> int:
        return int(self.places.shape[1])

    @property
    def is_graph(self) -> bool:
        return self.form in ("CONSTRUCT", "DESCRIBE")

    def rows(self) -> Iterator[tuple[Term | None, ...]]:
        return self.rows_of(self.terms.to_pylist())

    def rows_of(self, cells: Sequence[Cell]) -> Iterator[tuple[Cell, ...]]:
        """The rows, given what stands for each of `terms`."""
        if not self.variables:
            yield from repeat((), len(self))
        for chunk in self._chunks():
            yield from zip(*(map(cells.__getitem__, each) for each in chunk.tolist()), strict=True)

    def batches(self, cells: pa.Array) -> Iterator[list[pa.Array]]:
        """The columns of some rows at a time, given what stands for each of `terms`."""
        for chunk in self._chunks():
            yield [cells.take(column) for column in chunk]

    def _chunks(self) -> Iterator[Integers]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield self.places[:, start : start + _ROWS_AT_ONCE]
