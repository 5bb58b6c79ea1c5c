"""The class hierarchy as it is asserted: what the rules find without any help."""

from collections.abc import Iterable, Iterator, Mapping

from thence._classifier.expressions import LISTS, RESTRICTIONS
from thence._terms.digraphs import edges_of, reachable
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRL, XSD

Edges = Mapping[Term, Iterable[Term]]

_CLASS_AXIOMS = (RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith, OWL.hasKey)
_EXACT = (OWL.cardinality, OWL.qualifiedCardinality)
_EXISTENTIAL = (
    *(OWL.someValuesFrom, OWL.minCardinality, OWL.minQualifiedCardinality, *_EXACT),
    *(OWL.unionOf, OWL.oneOf, OWL.complementOf),
)
_NEGATIVE = (
    *(OWL.disjointWith, OWL.disjointUnionOf, OWL.complementOf, OWL.propertyDisjointWith),
    *(OWL.maxCardinality, OWL.maxQualifiedCardinality, *_EXACT, OWL.oneOf),
)
_EXCLUDING = {
    *(OWL.Nothing, OWL.AllDisjointClasses, OWL.AllDisjointProperties, OWL.FunctionalProperty),
    *(OWL.InverseFunctionalProperty, OWL.IrreflexiveProperty, OWL.AsymmetricProperty),
}


def _stated_subsumptions(graph: Graph) -> Iterator[tuple[Term, Term]]:
    for lower, _, upper in graph.with_predicate(RDFS.subClassOf):
        yield lower, upper
    for first, _, second in graph.with_predicate(OWL.equivalentClass):
        yield from ((first, second), (second, first))


def told_subsumptions(graph: Graph) -> Iterator[tuple[Term, Term]]:
    yield from _stated_subsumptions(graph)
    for whole, _, head in graph.with_predicate(OWL.intersectionOf):
        yield from ((whole, part) for part in graph.members_or_none(head))
    for whole, _, head in graph.with_predicate(OWL.unionOf):
        yield from ((part, whole) for part in graph.members_or_none(head))


def groups(graph: Graph, kind: Term) -> Iterator[list[Term]]:
    """The members of each `owl:AllDisjointClasses`, or of another such axiom."""
    for node in graph.subjects(RDF.type, kind):
        for head in graph.objects(node, OWL.members):
            yield graph.members_or_none(head)


def anonymous_types(graph: Graph) -> set[Term]:
    """The expressions that no axiom mentions, which are the types of individuals or rules' atoms.

    Only those count that could be empty for a reason which the rules miss.
    """
    if not any(map(graph.with_predicate, _EXISTENTIAL)):
        return set()
    constructors = (*LISTS, *RESTRICTIONS, OWL.complementOf)
    nodes = {s for p in constructors for s, _, _ in graph.with_predicate(p) if is_blank(s)}
    nodes -= {o for _, p, o in graph if o in nodes and p not in SWRL}
    nodes -= {s for p in _CLASS_AXIOMS for s, _, _ in graph.with_predicate(p)}
    excludes = (p in _NEGATIVE or o in _EXCLUDING or o in XSD for _, p, o in graph)
    return nodes if nodes and any(excludes) else set()


def is_plain(graph: Graph) -> bool:
    """Whether it is certain that the told hierarchy is the whole hierarchy.

    If no class axiom has an expression and no property is reflexive, then a model may leave every
    property empty, which satisfies all axioms about properties. One individual that is in just
    the told superclasses of a class is then a model, unless two of those are disjoint.
    """
    if anonymous_types(graph):
        return False
    if graph.subjects(RDF.type, OWL.ReflexiveProperty) or graph.with_predicate(OWL.disjointUnionOf):
        return False
    told = list(_stated_subsumptions(graph))
    disjoint = [[s, o] for s, _, o in graph.with_predicate(OWL.disjointWith)]
    disjoint += groups(graph, OWL.AllDisjointClasses)
    classes = {term for axiom in (*told, *disjoint) for term in axiom}
    for predicate in (*LISTS, OWL.complementOf, *RESTRICTIONS):
        for node, _, _ in graph.with_predicate(predicate):
            if node in classes or is_iri(node):
                return False
    if OWL.Thing in {term for group in disjoint for term in group}.union(s for s, _ in told):
        return False
    below = edges_of((upper, lower) for lower, upper in told)
    return not any(_overlap(below, group) for group in disjoint)


def _overlap(below: Edges, classes: list[Term]) -> bool:
    families = [reachable(below, [name]) for name in classes]
    return sum(map(len, families)) > len(set().union(*families))
