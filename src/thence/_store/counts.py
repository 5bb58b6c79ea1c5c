"""How many facts there are of each predicate and class: what a round knows before it starts."""

from collections.abc import Iterable
from functools import cached_property

from thence._terms.ids import term_id
from thence._terms.vocabulary import RDF

ANY = 0
Key = tuple[int, int]
"""A predicate and, for `rdf:type`, a class. Either may be ANY."""

TYPE = term_id(RDF.type)


class Counts:
    """A large hierarchy has a key for each class, so a sum loops only over what is added."""

    def __init__(self, rows: Iterable[Iterable[int]] = ()) -> None:
        self._exact: dict[Key, int] = {}
        self._add(((predicate, kind), count) for predicate, kind, count in rows)

    @cached_property
    def by_key(self) -> dict[Key, int]:
        """Every key that matches some fact, wildcards included."""
        members = sum([n for (predicate, _), n in self._exact.items() if predicate == TYPE])
        wildcards = {(TYPE, ANY): members, (ANY, ANY): self.total}
        return self._exact | {key: count for key, count in wildcards.items() if count}

    @property
    def total(self) -> int:
        return sum(self._exact.values())

    @property
    def rows(self) -> list[list[int]]:
        return [[predicate, kind, count] for (predicate, kind), count in self._exact.items()]

    def __add__(self, other: "Counts") -> "Counts":
        return self._with(other._exact.items())

    def __sub__(self, other: "Counts") -> "Counts":
        return self._with((key, -count) for key, count in other._exact.items())

    def _with(self, counts: Iterable[tuple[Key, int]]) -> "Counts":
        found = Counts()
        found._exact = dict(self._exact)
        found._add(counts)
        return found

    def _add(self, counts: Iterable[tuple[Key, int]]) -> None:
        exact = self._exact
        for key, count in counts:
            if (total := exact.get(key, 0) + count) > 0:
                exact[key] = total
            else:
                exact.pop(key, None)
