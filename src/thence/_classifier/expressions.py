"""Reads class expressions out of triples, one level at a time.

https://www.w3.org/TR/owl2-mapping-to-rdf/#Parsing_of_Expressions
"""

from collections import defaultdict
from typing import NamedTuple

from thence._terms.datatypes import DATATYPES, value_term
from thence._terms.datatypes.values import TRUE
from thence._terms.digraphs import reachable
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, is_literal, split_literal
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


Definitions = dict[Term, list[Expression]]


def read_definitions(graph: Graph) -> Definitions:
    """Each node that is stated to be an expression. RDF lets one node be several at once."""
    definitions: Definitions = defaultdict(list)
    for predicate in (*LISTS, OWL.complementOf):
        for node, _, value in graph.with_predicate(predicate):
            definitions[node].append(_combination(graph, predicate, value))
    restrictions = set()
    for predicate in RESTRICTIONS:
        for node, _, value in graph.with_predicate(predicate):
            definitions[node].append(_restriction(graph, node, predicate, value))
            restrictions.add(node)
    declared = {node for node, _, _ in graph.with_predicate(OWL.onProperty)}
    for node in declared.union(graph.subjects(RDF.type, OWL.Restriction)) - restrictions:
        fault = "a restriction states no value, filler or cardinality"
        definitions[node].append(Expression(RDF.type, OWL.Restriction, fault=fault))
    return dict(definitions)


def data_ranges(graph: Graph, definitions: Definitions) -> set[Term]:
    """The nodes that stand for sets of literals, whether or not Thence knows which."""
    found = {*DATATYPES, *graph.subjects(RDF.type, RDFS.Datatype)}
    found.update(graph.subjects(RDF.type, OWL.DataRange))
    for predicate in (OWL.onDatatype, OWL.withRestrictions, OWL.datatypeComplementOf):
        found.update(node for node, _, _ in graph.with_predicate(predicate))
    for predicate in (RDFS.range, OWL.someValuesFrom, OWL.allValuesFrom, OWL.onDataRange):
        found.update(o for _, _, o in graph.with_predicate(predicate) if o in XSD)
    built_from = defaultdict(list)
    for predicate in LISTS:
        for node, _, _ in graph.with_predicate(predicate):
            for expression in definitions[node]:
                if expression.kind in LISTS and (members := expression.operands):
                    if expression.kind != OWL.oneOf:
                        built_from[members[0]].append(node)
                    elif all(map(is_literal, members)):
                        found.add(node)
    for first, _, second in graph.with_predicate(OWL.equivalentClass):
        built_from[first].append(second)
        built_from[second].append(first)
    return reachable(built_from, found)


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
