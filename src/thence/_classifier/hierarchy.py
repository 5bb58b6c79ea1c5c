"""The class hierarchy as it is asserted: what the rules find without any help."""

from collections.abc import Iterator

from thence._classifier.expressions import LISTS, RESTRICTIONS
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Pairs, distinct
from thence._terms.text import Term
from thence._terms.transitive import paths_from
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRL, XSD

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


def _stated_subsumptions(graph: NumberedGraph) -> Pairs:
    equal = graph.pairs(OWL.equivalentClass)
    return Pairs.union([graph.pairs(RDFS.subClassOf), equal, equal.flipped])


def told_subsumptions(graph: NumberedGraph) -> Pairs:
    of_lists = graph.listed(OWL.intersectionOf), graph.listed(OWL.unionOf).flipped
    return Pairs.union([_stated_subsumptions(graph), *of_lists])


def groups(graph: Graph, kind: Term) -> Iterator[list[Term]]:
    """The members of each `owl:AllDisjointClasses`, or of another such axiom."""
    for node in graph.subjects(RDF.type, kind):
        for head in graph.objects(node, OWL.members):
            yield graph.members_or_none(head)


def anonymous_types(graph: Graph) -> set[Term]:
    """The expressions that no axiom mentions, which are the types of individuals or rules' atoms.

    Only those count that could be empty for a reason which the rules miss.
    """
    if not any(map(graph.count, _EXISTENTIAL)):
        return set()
    graph = NumberedGraph.of(graph)
    numbering, predicates = graph.numbering, graph.predicates
    nodes = numbering.mask(graph.having(*LISTS, *RESTRICTIONS, OWL.complementOf)) & numbering.blanks
    nodes[graph.values_of(*(p for p in predicates if p not in SWRL))] = False
    nodes[graph.having(*_CLASS_AXIOMS)] = False
    if not nodes.any():
        return set()
    values = numbering.chosen(numbering.mask(graph.values_of(*predicates)) & numbering.reserved)
    excludes = any(map(graph.count, _NEGATIVE)) or any(o in _EXCLUDING or o in XSD for o in values)
    return set(numbering.chosen(nodes)) if excludes else set()


def is_plain(graph: NumberedGraph) -> bool:
    """Whether it is certain that the told hierarchy is the whole hierarchy.

    If no class axiom has an expression and no property is reflexive, then a model may leave every
    property empty, which satisfies all axioms about properties. One individual that is in just
    the told superclasses of a class is then a model, unless two of those are disjoint.
    """
    if anonymous_types(graph):
        return False
    if graph.subjects(RDF.type, OWL.ReflexiveProperty) or graph.with_predicate(OWL.disjointUnionOf):
        return False
    numbering, told = graph.numbering, _stated_subsumptions(graph)
    disjoint = [[s, o] for s, _, o in graph.with_predicate(OWL.disjointWith)]
    disjoint += groups(graph, OWL.AllDisjointClasses)
    members = numbering.find(term for group in disjoint for term in group)
    is_class = numbering.mask(told.firsts, told.seconds, members) | numbering.iris
    if is_class[graph.having(*LISTS, OWL.complementOf, *RESTRICTIONS)].any():
        return False
    if numbering.mask(members, told.firsts)[numbering.find([OWL.Thing])].any():
        return False
    below = paths_from(members, told.flipped)
    families = (below.join(numbering.find(group))[1] for group in disjoint)
    return all(len(distinct(classes)) == len(classes) for classes in families)
