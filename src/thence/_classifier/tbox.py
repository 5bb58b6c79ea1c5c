"""The schema axioms of a graph, as an OWL 2 DL document in functional syntax.

Thence writes the document itself, so the OWL API has nothing to guess or repair. Whatever is left
out only weakens the TBox, so what HermiT concludes from it holds in the user's graph too. Names
are encoded, which makes reserved terms and puns ordinary, and sorted text is the cache's key.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple
from urllib.parse import quote, unquote

from thence._classifier.data_ranges import NotInDLError, connected, literal_text, range_text
from thence._classifier.expressions import Definitions, Expression, data_ranges
from thence._classifier.hierarchy import anonymous_types, groups
from thence._terms.datatypes import read_range
from thence._terms.digraphs import edges_of, reachable
from thence._terms.graph import Graph
from thence._terms.ids import text_hash
from thence._terms.text import Term, address_of, is_blank, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE

_MAX_DEPTH = 100
_MAX_TEXT = 2**20  # Expressions that share their parts can be exponentially long.
_MAX_CARDINALITY = 2**30
_NAME = re.compile(r"urn:name:([\w%./:~-]*)")
_BEYOND_RULES = re.compile("SomeValuesFrom|(Min|Exact)Cardinality|UnionOf|OneOf|ComplementOf")
_RESTRICTIONS = {
    OWL.someValuesFrom: "SomeValuesFrom",
    OWL.allValuesFrom: "AllValuesFrom",
    OWL.minCardinality: "MinCardinality",
    OWL.maxCardinality: "MaxCardinality",
    OWL.cardinality: "ExactCardinality",
}
_CHARACTERISTICS = ("Transitive", "Symmetric", "Reflexive")
_OF_SIMPLE_PROPERTIES = ("Functional", "InverseFunctional", "Asymmetric", "Irreflexive")


class TBox(NamedTuple):
    axioms: list[str]
    left_out: int


def read_tbox(graph: Graph) -> TBox:
    axioms, left_out = set(), 0
    for write in _Writer(graph).axioms():
        try:
            axioms.add(write())
        except NotInDLError:
            left_out += 1
    return TBox(sorted(axioms - {""}), left_out)


def stand_ins(graph: Graph) -> dict[Term, list[Term]]:
    """HermiT only speaks of names, so anonymous types that read alike get one named subclass."""
    return _Writer(graph).stand_ins()


def decoded(text: str) -> str:
    """HermiT's output with the user's names back in place."""
    return _NAME.sub(lambda name: unquote(name[1]), text)


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._definitions = Definitions(graph)
        self._ranges = data_ranges(graph)
        self._data_properties = _data_properties(graph, self._ranges)
        self._composite = _composite_properties(graph)
        self._classes: dict[Term, str] = {OWL.Thing: OWL.Thing, OWL.Nothing: OWL.Nothing}
        self._depth = 0
        self._name = cache(_name)

    def axioms(self) -> Iterator[Callable[[], str]]:
        """Each axiom, as a function that writes it or raises."""
        graph = self._graph
        writers: dict[Term, Callable[[Term, Term], str]] = {
            RDFS.subClassOf: self._subclass,
            OWL.equivalentClass: self._equivalent_classes,
            OWL.disjointWith: lambda s, o: self._disjoint_classes([s, o]),
            OWL.disjointUnionOf: self._disjoint_union,
            RDFS.subPropertyOf: self._subproperty,
            OWL.equivalentProperty: self._equivalent_properties,
            OWL.propertyDisjointWith: lambda s, o: self._disjoint_properties([s, o]),
            OWL.inverseOf: self._inverse,
            OWL.propertyChainAxiom: self._chain,
            RDFS.domain: self._domain,
            RDFS.range: self._range,
        }
        for predicate, write in writers.items():
            yield from (partial(write, s, o) for s, _, o in graph.with_predicate(predicate))
        for members in groups(graph, OWL.AllDisjointClasses):
            yield partial(self._disjoint_classes, members)
        for members in groups(graph, OWL.AllDisjointProperties):
            yield partial(self._disjoint_properties, members)
        for name in _CHARACTERISTICS + _OF_SIMPLE_PROPERTIES:
            for node in graph.subjects(RDF.type, OWL[f"{name}Property"]):
                yield partial(self._characteristic, name, node)
        for node, expressions in self._definitions.items():
            if is_iri(node) and node not in self._ranges:
                yield from (partial(self._definition, node, each) for each in expressions)
        for name, nodes in self.stand_ins().items():
            yield partial(self._subclass, name, nodes[0])

    def stand_ins(self) -> dict[Term, list[Term]]:
        found: dict[Term, list[Term]] = defaultdict(list)
        for node in sorted(anonymous_types(self._graph)):
            with suppress(NotInDLError):
                if _BEYOND_RULES.search(text := self._class(node)):
                    found[THENCE[f"type{text_hash(text):x}"]].append(node)
        return found

    def _subclass(self, lower: Term, upper: Term) -> str:
        return f"SubClassOf({self._class(lower)} {self._class(upper)})"

    def _equivalent_classes(self, first: Term, second: Term) -> str:
        if first in self._ranges:
            return ""  # A datatype's definition is written out wherever the datatype is used.
        return _both_ways("SubClassOf", self._class(first), self._class(second))

    def _definition(self, node: Term, expression: Expression) -> str:
        return _both_ways("SubClassOf", self._class(node), self._expression(expression))

    def _disjoint_classes(self, members: list[Term]) -> str:
        texts = sorted(map(self._class, members))
        if len(texts) == 2:
            return f"SubClassOf({connected('ObjectIntersectionOf', texts)} {OWL.Nothing})"
        return _pairwise("DisjointClasses", texts)

    def _disjoint_union(self, whole: Term, head: Term) -> str:
        members = self._graph.members_or_none(head)
        disjointness = self._disjoint_classes(members)
        union = Expression(OWL.unionOf, head, tuple(members))
        return f"{disjointness} {self._definition(whole, union)}"

    def _subproperty(self, lower: Term, upper: Term) -> str:
        sort = self._sort(lower, upper)
        return f"Sub{sort}PropertyOf({self._property(lower)} {self._property(upper)})"

    def _equivalent_properties(self, first: Term, second: Term) -> str:
        axiom = f"Sub{self._sort(first, second)}PropertyOf"
        return _both_ways(axiom, self._property(first), self._property(second))

    def _disjoint_properties(self, members: list[Term]) -> str:
        texts = sorted(map(self._simple_property, members))
        return _pairwise(f"Disjoint{self._sort(*members)}Properties", texts)

    def _inverse(self, first: Term, second: Term) -> str:
        if is_blank(first):
            return ""
        pair = sorted(map(self._object_property, (first, second)))
        return f"InverseObjectProperties({' '.join(pair)})"

    def _chain(self, upper: Term, head: Term) -> str:
        links = self._graph.members_or_none(head)
        if not links:
            raise NotInDLError
        chain = " ".join(map(self._object_property, links))
        lower = f"ObjectPropertyChain({chain})" if len(links) > 1 else chain
        return f"SubObjectPropertyOf({lower} {self._object_property(upper)})"

    def _domain(self, node: Term, domain: Term) -> str:
        return f"{self._sort(node)}PropertyDomain({self._property(node)} {self._class(domain)})"

    def _range(self, node: Term, filler: Term) -> str:
        sort = self._sort(node)
        return f"{sort}PropertyRange({self._property(node)} {self._filler(sort, filler)})"

    def _characteristic(self, name: str, node: Term) -> str:
        if name != "Functional":
            self._object_property(node)
        text = self._property(node) if name in _CHARACTERISTICS else self._simple_property(node)
        return f"{name}{self._sort(node)}Property({text})"

    def _class(self, node: Term) -> str:
        if node not in self._classes:
            self._classes[node] = self._anonymous(node) if is_blank(node) else self._name(node)
        return self._classes[node]

    def _anonymous(self, node: Term) -> str:
        expressions = self._definitions.get(node, ())
        if not expressions or self._depth == _MAX_DEPTH or node in self._ranges:
            raise NotInDLError
        self._depth += 1
        try:
            # A node with several constructors equals each, and so their intersection.
            text = connected("ObjectIntersectionOf", [*map(self._expression, expressions)])
        finally:
            self._depth -= 1
        if len(text) > _MAX_TEXT:
            raise NotInDLError
        return text

    def _expression(self, expression: Expression) -> str:
        kind, operands = expression.kind, expression.operands
        if expression.fault:
            raise NotInDLError
        if expression.on:
            return self._restriction(expression)
        if not operands:
            return OWL.Thing if kind == OWL.intersectionOf else OWL.Nothing
        if kind == OWL.complementOf:
            return f"ObjectComplementOf({self._class(operands[0])})"
        if kind == OWL.oneOf:
            return f"ObjectOneOf({' '.join(sorted(map(self._name, operands)))})"
        connective = "ObjectUnionOf" if kind == OWL.unionOf else "ObjectIntersectionOf"
        return connected(connective, [*map(self._class, operands)])

    def _restriction(self, expression: Expression) -> str:
        kind, on, sort = expression.kind, expression.on, self._sort(expression.on)
        if kind == OWL.hasValue:
            value = (literal_text if sort == "Data" else self._name)(expression.value)
            return f"{sort}HasValue({self._property(on)} {value})"
        if kind == OWL.hasSelf:
            self._object_property(on)
            return f"ObjectHasSelf({self._simple_property(on)})"
        if kind in (OWL.someValuesFrom, OWL.allValuesFrom):
            parts = [self._property(on)]
        elif expression.number <= _MAX_CARDINALITY:
            parts = [str(expression.number), self._simple_property(on)]
        else:
            raise NotInDLError
        parts += (self._filler(sort, filler) for filler in expression.operands)
        return f"{sort}{_RESTRICTIONS[kind]}({' '.join(parts)})"

    def _filler(self, sort: str, node: Term) -> str:
        return range_text(read_range(self._graph, node)) if sort == "Data" else self._class(node)

    def _sort(self, *properties: Term) -> str:
        sorts = {"Data" if node in self._data_properties else "Object" for node in properties}
        if len(sorts) != 1:
            raise NotInDLError
        return sorts.pop()

    def _property(self, node: Term) -> str:
        if not is_blank(node):
            return self._name(node)
        inverses = self._graph.objects(node, OWL.inverseOf)
        if len(inverses) != 1 or self._sort(node, *inverses) == "Data":
            raise NotInDLError
        return f"ObjectInverseOf({self._name(inverses[0])})"

    def _object_property(self, node: Term) -> str:
        if node in self._data_properties:
            raise NotInDLError
        return self._property(node)

    def _simple_property(self, node: Term) -> str:
        if node in self._composite:
            raise NotInDLError
        return self._property(node)


def _name(term: Term) -> str:
    if not is_iri(term):
        raise NotInDLError
    return f"<urn:name:{quote(address_of(term), safe='/:')}>"


def _both_ways(axiom: str, first: str, second: str) -> str:
    first, second = sorted((first, second))
    return f"{axiom}({first} {second}) {axiom}({second} {first})"


def _pairwise(axiom: str, operands: list[str]) -> str:
    if len(operands) < 2 or len(set(operands)) < len(operands):
        raise NotInDLError
    return f"{axiom}({' '.join(operands)})"


def _data_properties(graph: Graph, ranges: set[Term]) -> set[Term]:
    """Those whose values are certainly literals. To RDF, any other relates resources."""
    certain = {*graph.subjects(RDF.type, OWL.DatatypeProperty)}
    certain.update(s for s, _, o in graph.with_predicate(RDFS.range) if o in ranges)
    below = edges_of((o, s) for s, _, o in graph.with_predicate(RDFS.subPropertyOf))
    return reachable(below, certain).difference(graph.subjects(RDF.type, OWL.ObjectProperty))


def _composite_properties(graph: Graph) -> set[Term]:
    """Those that a chain implies. OWL 2 DL forbids counting their values."""
    pairs = [(s, o) for s, _, o in graph.with_predicate(RDFS.subPropertyOf)]
    for predicate in (OWL.equivalentProperty, OWL.inverseOf):
        pairs += (pair for s, _, o in graph.with_predicate(predicate) for pair in ((s, o), (o, s)))
    chained = [node for node, _, _ in graph.with_predicate(OWL.propertyChainAxiom)]
    return reachable(edges_of(pairs), [*chained, *graph.subjects(RDF.type, OWL.TransitiveProperty)])
