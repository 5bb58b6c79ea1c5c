"""Reads class expressions out of triples, one level at a time.

https://www.w3.org/TR/owl2-mapping-to-rdf/#Parsing_of_Expressions
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from thence._terms.datatypes import DATATYPES, value_term
from thence._terms.datatypes.values import TRUE
from thence._terms.graph import Graph, MalformedListError
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, Pairs
from thence._terms.text import Term, is_literal, split_literal
from thence._terms.transitive import reached
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD, shorten

LISTS = (OWL.intersectionOf, OWL.unionOf, OWL.oneOf)
UNQUALIFIED = {
    OWL.minQualifiedCardinality: OWL.minCardinality,
    OWL.maxQualifiedCardinality: OWL.maxCardinality,
    OWL.qualifiedCardinality: OWL.cardinality,
}
CARDINALITIES = (*UNQUALIFIED, *UNQUALIFIED.values())
RESTRICTIONS = (OWL.someValuesFrom, OWL.allValuesFrom, OWL.hasValue, OWL.hasSelf, *CARDINALITIES)
QUALIFIERS = (OWL.onClass, OWL.onDataRange)


class Expression(NamedTuple):
    """What one constructor triple, with the triples that complete it, says a node is."""

    predicate: Term
    value: Term
    operands: tuple[Term, ...] = ()
    on: Term = ""
    """A restriction's property."""
    number: int = 0
    fault: str = ""
    """Why it is malformed, if it is."""

    @property
    def kind(self) -> Term:
        return UNQUALIFIED.get(self.predicate, self.predicate)


_CONSTRUCTORS = (*LISTS, OWL.complementOf, *RESTRICTIONS)


class Definitions(Mapping[Term, list[Expression]]):
    """Each node that is stated to be an expression. RDF lets one node be several at once."""

    def __init__(self, graph: Graph) -> None:
        self._graph = NumberedGraph.of(graph)
        self._constructors = [p for p in _CONSTRUCTORS if graph.count(p)]
        self.counts = count_definitions(self._graph)

    def __getitem__(self, node: Term) -> list[Expression]:
        graph, number = self._graph, self._graph.numbering.numbers.get(node, len(self.counts))
        if number >= len(self.counts) or not self.counts[number]:
            raise KeyError(node)
        found = [
            _restriction(graph, node, p, value)
            if p in RESTRICTIONS
            else _combination(graph, p, value)
            for p in self._constructors
            for value in graph.objects(node, p)
        ]
        if len(found) < self.counts[number]:
            fault = "a restriction states no value, filler or cardinality"
            found.append(Expression(RDF.type, OWL.Restriction, fault=fault))
        return found

    def __iter__(self) -> Iterator[Term]:
        return iter(self._graph.numbering.chosen(self.counts > 0))

    def __len__(self) -> int:
        return int(np.count_nonzero(self.counts))


def count_definitions(graph: NumberedGraph) -> Numbers:
    mask = graph.numbering.mask
    declared = mask(graph.having(OWL.onProperty), graph.typed(OWL.Restriction))
    counts = np.bincount(graph.having(*_CONSTRUCTORS), minlength=len(declared))
    return counts + (declared & ~mask(graph.having(*RESTRICTIONS)))


def data_ranges(graph: Graph) -> set[Term]:
    """The nodes that stand for sets of literals, whether or not Thence knows which."""
    graph = NumberedGraph.of(graph)
    numbering, equal = graph.numbering, graph.pairs(OWL.equivalentClass)
    fillers = graph.values_of(RDFS.range, OWL.someValuesFrom, OWL.allValuesFrom, OWL.onDataRange)
    fillers = fillers[numbering.iris[fillers]]
    found = [
        numbering.find(DATATYPES),
        graph.typed(RDFS.Datatype, OWL.DataRange),
        graph.having(OWL.onDatatype, OWL.withRestrictions, OWL.datatypeComplementOf),
        fillers[numbering.passing(XSD.__contains__, fillers)],
    ]
    for node, _, head in graph.with_predicate(OWL.oneOf):
        if (listed := graph.members_or_none(head)) and all(map(is_literal, listed)):
            found.append(numbering.find([node]))
    combined = graph.pairs(OWL.intersectionOf) | graph.pairs(OWL.unionOf)
    rows, members, _ = graph.all_members(combined.seconds)
    is_first = np.diff(rows, prepend=-1) > 0
    built_from = (
        Pairs.of(members[is_first], combined.firsts[rows[is_first]]) | equal | equal.flipped
    )
    return {*DATATYPES, *numbering.texts(reached(np.concatenate(found), built_from))}


def _combination(graph: Graph, predicate: Term, value: Term) -> Expression:
    if predicate == OWL.complementOf:
        return Expression(predicate, value, (value,))
    try:
        return Expression(predicate, value, tuple(graph.members(value)))
    except MalformedListError:
        return Expression(predicate, value, fault=f"{shorten(predicate)} has no well-formed list")


def _restriction(graph: Graph, node: Term, predicate: Term, value: Term) -> Expression:
    def malformed(fault: str) -> Expression:
        return Expression(predicate, value, fault=fault)

    properties = graph.objects(node, OWL.onProperty)
    if len(properties) != 1 or is_literal(properties[0]):
        return malformed("a restriction needs exactly one property, given by owl:onProperty")
    if predicate == OWL.hasSelf and value_term(value) != TRUE:
        return malformed("owl:hasSelf takes only the value true")
    if predicate not in CARDINALITIES:
        return Expression(predicate, value, (value,), properties[0])
    number = split_literal(value_term(value)) if is_literal(value) else None
    if not (number and number.datatype == XSD.integer and number.lexical.isdecimal()):
        return malformed("a cardinality must be a non-negative integer")
    fillers = tuple(filler for p in QUALIFIERS for filler in graph.objects(node, p))
    if predicate in UNQUALIFIED and len(fillers) != 1:
        return malformed("a qualified cardinality needs one owl:onClass or owl:onDataRange")
    if predicate not in UNQUALIFIED and fillers:
        return malformed(f"{shorten(predicate)} takes no filler: use the qualified form")
    return Expression(predicate, value, fillers, properties[0], int(number.lexical[:30]))
