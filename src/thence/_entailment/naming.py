"""Gives a conclusion's anonymous expressions names, so that the premises can define them.

A definition of a new name says nothing about the old ones, so it is safe to assume.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from thence._classifier.expressions import LISTS, QUALIFIERS, Definitions
from thence._terms.datatypes import read_range
from thence._terms.graph import Graph, MalformedListError
from thence._terms.ids import is_reserved
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE

_PAIRWISE = {
    OWL.AllDifferent: OWL.differentFrom,
    OWL.AllDisjointClasses: OWL.disjointWith,
    OWL.AllDisjointProperties: OWL.propertyDisjointWith,
}
_MAX_DEPTH = 100


class Named(NamedTuple):
    definitions: list[Triple]
    claims: list[Triple]
    """What is left to prove."""


class _UndefinedError(Exception):
    """The node may be a variable, or describe something that need not exist."""


def name_expressions(triples: Sequence[Triple]) -> Named:
    graph = Graph(_with_anonymous_definitions(triples))
    reader = _Reader(graph)
    definitions: dict[Triple, None] = {}
    replaced: set[Triple] = set()
    pairs: list[Triple] = []
    for s, p, o in graph:
        try:
            if p == OWL.propertyChainAxiom:
                definitions.update(dict.fromkeys(reader.cells(o, 0)))
            elif p in (OWL.members, OWL.distinctMembers) and is_blank(s):
                definitions.update(dict.fromkeys(reader.cells(o, 0)))
                kind = graph.value(s, RDF.type) or ""
                if kind in _PAIRWISE and len(graph.about(s)) == 2 and not reader.is_used(s):
                    replaced.update(graph.about(s))
                    pairs += ((a, _PAIRWISE[kind], b) for a, b in combinations(graph.members(o), 2))
            else:
                definitions.update(dict.fromkeys(reader.definition(s, 0)))
        except (_UndefinedError, MalformedListError):
            continue
    nodes = dict.fromkeys(s for s, _, _ in definitions)
    names = {node: THENCE[f"expression-{n}"] for n, node in enumerate(nodes)}

    def renamed(some: list[Triple]) -> list[Triple]:
        return [(names.get(s, s), p, names.get(o, o)) for s, p, o in some]

    claims = [triple for triple in graph if triple not in definitions and triple not in replaced]
    return Named(renamed([*definitions]), renamed(claims + pairs))


def _with_anonymous_definitions(triples: Sequence[Triple]) -> Iterator[Triple]:
    """A constructor on a named class claims that the class equals an expression."""
    for n, (s, p, o) in enumerate(triples):
        if p in (*LISTS, OWL.complementOf) and not is_blank(s):
            yield from ((s, OWL.equivalentClass, f"_:defined{n}"), (f"_:defined{n}", p, o))
        else:
            yield s, p, o


class _Reader:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._expressions = Definitions(graph)
        self._objects = {o for _, _, o in graph}
        self._defined: dict[Term, list[Triple]] = {}

    def is_used(self, node: Term) -> bool:
        return node in self._objects

    def definition(self, node: Term, depth: int) -> list[Triple]:
        if not is_blank(node):
            return []
        if depth > _MAX_DEPTH:
            raise _UndefinedError
        if node not in self._defined:
            self._defined[node] = [*dict.fromkeys(self._read(node, depth + 1))]
        return self._defined[node]

    def cells(self, head: Term, depth: int) -> list[Triple]:
        members = self._graph.members(head)
        return self._list(head) + [t for member in members for t in self.definition(member, depth)]

    def _list(self, head: Term) -> list[Triple]:
        cells = self._graph.cells(head)
        if not all(is_blank(cell) for cell, _, _ in cells):
            raise _UndefinedError
        typings = [(cell, RDF.type, RDF.List) for cell, _, _ in cells]
        return cells + [typing for typing in typings if typing in self._graph]

    def _read(self, node: Term, depth: int) -> list[Triple]:
        graph = self._graph
        match self._expressions.get(node, []):
            case [expression] if not expression.fault and not is_reserved(expression.on):
                own = [(node, expression.predicate, expression.value)]
                if expression.on:
                    own += (t for t in graph.about(node) if t[1] in (OWL.onProperty, *QUALIFIERS))
                if expression.kind in LISTS:
                    parts = self.cells(expression.value, depth)
                else:
                    parts = [t for _, _, o in own for t in self.definition(o, depth)]
                restriction = [OWL.Restriction] if expression.on else []
                return own + parts + self._typings(node, OWL.Class, RDFS.Class, *restriction)
            case []:
                return self._inverse(node) or self._restricted_datatype(node)
        raise _UndefinedError

    def _inverse(self, node: Term) -> list[Triple]:
        match self._graph.objects(node, OWL.inverseOf):
            case [other] if not is_blank(other):
                return [(node, OWL.inverseOf, other), *self._typings(node, OWL.ObjectProperty)]
        return []

    def _restricted_datatype(self, node: Term) -> list[Triple]:
        graph = self._graph
        base, head = graph.value(node, OWL.onDatatype), graph.value(node, OWL.withRestrictions)
        if not (base and head and not is_blank(base) and read_range(graph, node)):
            raise _UndefinedError
        facets = graph.members(head)
        if not all(is_blank(facet) and len(graph.about(facet)) == 1 for facet in facets):
            raise _UndefinedError
        own = [(node, OWL.onDatatype, base), (node, OWL.withRestrictions, head)]
        limits = [graph.about(facet)[0] for facet in facets]
        return own + self._list(head) + limits + self._typings(node, RDFS.Datatype)

    def _typings(self, node: Term, *kinds: Term) -> list[Triple]:
        return [(node, RDF.type, kind) for kind in kinds if (node, RDF.type, kind) in self._graph]
