"""The triples that match one pattern, for callers that ask thousands of times.

A statement costs milliseconds however little it finds. So after a few of them the triples are kept
in memory, if they fit, and searched there. No result is left open, so look-ups can nest.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from thence._algebra.relations import SPELLING, Project, Scan, Sorted
from thence._algebra.terms import written
from thence._algebra.trees import columns
from thence._sparql.dataset import Dataset, TriplePattern
from thence._sparql.dictionary import Integers
from thence._sparql.working_copy import MAX_TRIPLES_HELD
from thence._sparql.workspace import Workspace
from thence._terms.ids import value_id
from thence._terms.text import Triple

_STATEMENTS_BEFORE_HOLDING = 8
_TRIPLES_AT_ONCE = 100_000


class Lookups:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._statements = 0
        self._held: Integers | None = None
        self._indexes: dict[int, tuple[Integers, Integers]] = {}

    @cached_property
    def size(self) -> int:
        with self._dataset.lock:
            [(count,)] = self._dataset.engine.rows(f"SELECT COUNT(*) FROM {self._dataset.view}")
        return int(count)

    def matching(self, pattern: TriplePattern) -> Iterator[Triple]:
        """A literal matches by value, and comes back as it was written."""
        fixed = {place: value_id(term) for place, term in enumerate(pattern) if term}
        with self._dataset.lock:
            found = self._find(fixed)
        for start in range(0, len(found), _TRIPLES_AT_ONCE):
            ids = found[start : start + _TRIPLES_AT_ONCE, [0, 1, 3]]
            with self._dataset.lock:
                terms = iter(self._dataset.dictionary.terms(ids.ravel()).to_pylist())
            yield from zip(terms, terms, terms, strict=True)

    def _find(self, fixed: dict[int, int]) -> Integers:
        self._statements += 1
        if self._statements == _STATEMENTS_BEFORE_HOLDING and self.size <= MAX_TRIPLES_HELD:
            self._held = self._read({})
        if self._held is None:
            return self._read(fixed)
        if not fixed:
            return self._held
        runs = (self._run(self._held, place, wanted) for place, wanted in fixed.items())
        rows = self._held[min(runs, key=len)]
        for place, wanted in fixed.items():
            rows = rows[rows[:, place] == wanted]
        return rows

    def _run(self, held: Integers, place: int, wanted: int) -> Integers:
        """The numbers of the rows that have this id in this place."""
        if place not in self._indexes:
            order = np.argsort(held[:, place], kind="stable")
            self._indexes[place] = order, held[order, place]
        order, ids = self._indexes[place]
        return order[ids.searchsorted(wanted) : ids.searchsorted(wanted, "right")]

    def _read(self, fixed: dict[int, int]) -> Integers:
        among = {"spo"[place]: [wanted] for place, wanted in fixed.items()}
        with Workspace(self._dataset) as space:
            triples = Scan(
                space.view, {"s": "s", "p": "p", "o": "o", "o" + SPELLING: "spelling"}, among
            )
            rows = Project(triples, columns(*"spo") | {"written": written(triples, "o")})
            return space.ids(Sorted(rows, [*columns("s", "p", "written").values()])).T
