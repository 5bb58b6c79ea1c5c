"""How many facts there are of each predicate and class: what a round knows before it starts."""

from collections import Counter
from collections.abc import Iterable

from thence._terms.ids import term_id
from thence._terms.vocabulary import RDF

ANY = 0
Key = tuple[int, int]
"""A predicate and, for `rdf:type`, a class. Either may be ANY."""

TYPE = term_id(RDF.type)


class Counts:
    def __init__(self, rows: Iterable[Iterable[int]] = ()) -> None:
        self._exact: Counter[Key] = Counter()
        for predicate, kind, count in rows:
            self._exact[predicate, kind] += count
        self._exact = +self._exact
        self.by_key: dict[Key, int] = dict(self._exact)
        """Every key that matches some fact, wildcards included."""
        if members := sum(n for (predicate, _), n in self._exact.items() if predicate == TYPE):
            self.by_key[TYPE, ANY] = members
        if self.total:
            self.by_key[ANY, ANY] = self.total

    @property
    def total(self) -> int:
        return self._exact.total()

    @property
    def rows(self) -> list[list[int]]:
        return [[*key, count] for key, count in self._exact.items()]

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.rows + other.rows)

    def __sub__(self, other: "Counts") -> "Counts":
        return Counts(self.rows + [[p, kind, -count] for p, kind, count in other.rows])
