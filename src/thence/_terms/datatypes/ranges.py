"""Data ranges: sets of data values, as OWL describes them.

https://www.w3.org/TR/owl2-syntax/#Data_Ranges
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from thence._terms.datatypes.facets import is_facet, satisfies
from thence._terms.datatypes.spaces import DATATYPES, holds
from thence._terms.datatypes.values import Value, is_ill_typed, value_of, value_term
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, is_iri, is_literal, split_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD

MAX_DEPTH = 32
MAX_PARTS = 2000
"""A part counts once for each use, so that sharing cannot make a range exponentially large."""


class DataRange(NamedTuple):
    kind: Term
    """A datatype, a facet, or OWL's oneOf, unionOf, intersectionOf or datatypeComplementOf."""
    literals: tuple[Term, ...] = ()
    """The value terms of an enumeration, or a facet's limit."""
    parts: tuple["DataRange", ...] = ()

    @property
    def is_own(self) -> bool:
        """Whether it is a datatype with no definition, which holds the literals that name it."""
        return not (self.kind in DATATYPES or self.literals or self.parts)

    @property
    def is_decidable(self) -> bool:
        return not self.is_own and all(part.is_decidable for part in self.parts)

    def contains(self, term: Term) -> bool:
        return self._decide(term) is True

    def excludes(self, term: Term) -> bool:
        """Whether it is a literal whose value is known to lie outside."""
        return self._decide(term) is False

    def _decide(self, term: Term) -> bool | None:
        if not is_literal(term):
            return None
        try:
            return self._holds(term, value_of(term))
        except ValueError:
            return None

    def _holds(self, term: Term, value: Value | None) -> bool | None:
        """None when it cannot be known, as for a literal of an unknown datatype."""
        if self.kind == OWL.oneOf:
            if value_term(term) in self.literals:
                return True
            is_known = value is not None and None not in map(value_of, self.literals)
            return False if is_known else None
        if self.kind == OWL.datatypeComplementOf:
            inside = self.parts[0]._holds(term, value)
            return None if inside is None else not inside
        if self.kind in (OWL.unionOf, OWL.intersectionOf):
            decisive = self.kind == OWL.unionOf
            answers = {part._holds(term, value) for part in self.parts}
            return decisive if decisive in answers else None if None in answers else not decisive
        if self.is_own:
            return split_literal(term).datatype == self.kind or None
        if value is None:
            return True if self.kind == RDFS.Literal else None
        if self.kind in DATATYPES:
            return holds(self.kind, value)
        return satisfies(value, self.kind, value_of(self.literals[0]))

    @classmethod
    def from_lists(cls, nested: list[Any]) -> "DataRange":
        """Undo a round trip through JSON."""
        kind, literals, parts = nested
        return cls(kind, tuple(literals), tuple(map(cls.from_lists, parts)))


def read_range(graph: Graph, node: Term, *, with_own: bool = False) -> DataRange | None:
    """The data range that a node describes, or None if it is none that can be decided.

    `with_own` also accepts datatypes that are only declared, which can be decided in part.
    """
    visits = count()

    def read(node: Term, enclosing: frozenset[Term]) -> DataRange | None:
        if node in DATATYPES:
            return DataRange(node)
        if node in enclosing or len(enclosing) > MAX_DEPTH or next(visits) > MAX_PARTS:
            return None
        names = _equivalents(graph, node)
        read_part = partial(read, enclosing=enclosing | {node})
        is_own = with_own and is_iri(node) and (node, RDF.type, RDFS.Datatype) in graph
        definitions = (_definition(graph, name, read_part) for name in names)
        return next(filter(None, definitions), DataRange(node) if is_own else None)

    try:
        return read(node, frozenset())
    except MalformedListError:
        return None


def _equivalents(graph: Graph, node: Term) -> list[Term]:
    names, same = [node], OWL.equivalentClass
    for name in names:
        names += sorted({*graph.objects(name, same), *graph.subjects(same, name)}.difference(names))
    return names


def _definition(
    graph: Graph, node: Term, read: Callable[[Term], DataRange | None]
) -> DataRange | None:
    if node in DATATYPES:
        return DataRange(node)
    if head := graph.value(node, OWL.oneOf):
        members = graph.members(head)
        if members and all(is_literal(member) and not is_ill_typed(member) for member in members):
            return DataRange(OWL.oneOf, tuple(sorted({*map(value_term, members)})))
    for kind in (OWL.unionOf, OWL.intersectionOf):
        if head := graph.value(node, kind):
            return _combine(kind, map(read, graph.members(head)))
    if other := graph.value(node, OWL.datatypeComplementOf):
        return _combine(OWL.datatypeComplementOf, [read(other)])
    base, head = graph.value(node, OWL.onDatatype), graph.value(node, OWL.withRestrictions)
    if base and head:
        facets = [_facet(graph, restriction) for restriction in graph.members(head)]
        return _combine(OWL.intersectionOf, [read(base), *facets])
    return None


def _combine(kind: Term, parts: Iterable[DataRange | None]) -> DataRange | None:
    known = []
    for part in parts:
        if part is None:
            return None
        known.append(part)
    return DataRange(kind, parts=tuple(known)) if known else None


def _facet(graph: Graph, restriction: Term) -> DataRange | None:
    def read(facet: Term, limit: Term) -> DataRange | None:
        value = None if is_ill_typed(limit) else value_of(limit)
        return DataRange(facet, (limit,)) if value is not None and is_facet(facet, value) else None

    stated = sorted((p, o) for _, p, o in graph.about(restriction) if p in XSD or is_literal(o))
    return _combine(OWL.intersectionOf, (read(p, o) for p, o in stated if p not in RDFS))
