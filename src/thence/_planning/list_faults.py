"""The axioms whose RDF lists are broken, in the user's terms and not by their blank cells."""

from collections.abc import Iterator
from itertools import repeat

from thence._rules.swrl_manchester import described_term
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import OWL, RDF, shorten

_GROUPS = (OWL.AllDifferent, OWL.AllDisjointClasses, OWL.AllDisjointProperties)
_OF_GROUPS = (OWL.members, OWL.distinctMembers)
_OF_TERMS = (
    *(OWL.intersectionOf, OWL.unionOf, OWL.disjointUnionOf, OWL.oneOf),
    *(OWL.propertyChainAxiom, OWL.hasKey),
)
_SHOWN = 5


def malformed_lists(graph: Graph) -> Iterator[tuple[Triple, str]]:
    graph = NumberedGraph.of(graph)
    for predicate in (*_OF_TERMS, *_OF_GROUPS):
        axioms = graph.pairs(predicate)
        broken = axioms.where(graph.all_members(axioms.seconds)[2])
        owners, heads = map(graph.numbering.texts, (broken.firsts, broken.seconds))
        for axiom in zip(owners, repeat(predicate), heads):
            if predicate in _OF_TERMS or any((axiom[0], RDF.type, g) in graph for g in _GROUPS):
                yield axiom, _described(graph, axiom)


def _described(graph: Graph, axiom: Triple) -> str:
    owner, predicate, cell = axiom
    members: dict[Term, Term] = {}
    while cell not in members and _links(graph, cell) == (1, 1):
        members[cell], cell = graph.objects(cell, RDF.first)[0], graph.objects(cell, RDF.rest)[0]
    if cell == RDF.nil:
        fault = "is too long"
    elif cell in members:
        fault = "runs in a circle"
    elif _links(graph, cell) == (0, 0) and not is_blank(cell):
        fault = f"goes on with {shorten(cell)}, which is neither a list nor rdf:nil"
    else:
        fault = "goes on with a cell that has {} rdf:first and {} rdf:rest".format(
            *_links(graph, cell)
        )
    shown = [described_term(graph, member) for member in list(members.values())[:_SHOWN]]
    return (
        f"the list of {_owner(graph, owner)} {shorten(predicate)} ({' '.join([*shown, '...'])}) is "
        f"malformed: it {fault}. Give each cell one rdf:first and one rdf:rest, and end with "
        "rdf:nil; in Turtle, ( a b c ) does that"
    )


def _links(graph: Graph, cell: Term) -> tuple[int, int]:
    return len(graph.objects(cell, RDF.first)), len(graph.objects(cell, RDF.rest))


def _owner(graph: Graph, node: Term) -> str:
    """An anonymous expression is known by a name that it is said of."""
    for s, p, o in graph if is_blank(node) else ():
        if o == node and not is_blank(s):
            return f"{described_term(graph, s)} {shorten(p)} []"
    return "[]" if is_blank(node) else described_term(graph, node)
