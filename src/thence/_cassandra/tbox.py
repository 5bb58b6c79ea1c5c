"""Which facts are axioms, and class expressions as Turtle that needs no blank node labels."""

from contextlib import suppress

from thence._store.views import TYPE, ids
from thence._terms.graph import Graph, MalformedListError
from thence._terms.ids import BLANKS
from thence._terms.text import Term, is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS, shorten

_CLASS_AXIOMS = (RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith)
_AXIOMS = (
    *_CLASS_AXIOMS,
    *(OWL.intersectionOf, OWL.unionOf, OWL.complementOf, OWL.oneOf, OWL.disjointUnionOf),
    *(RDFS.subPropertyOf, OWL.equivalentProperty, OWL.propertyDisjointWith, OWL.inverseOf),
    *(RDFS.domain, RDFS.range, OWL.propertyChainAxiom, OWL.hasKey),
)
_GROUPS = (OWL.AllDisjointClasses, OWL.AllDisjointProperties)
_KINDS = (
    *_GROUPS,
    *(OWL.Class, RDFS.Class, RDFS.Datatype, RDF.Property),
    *(OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty),
    *(OWL.FunctionalProperty, OWL.InverseFunctionalProperty, OWL.TransitiveProperty),
    *(OWL.SymmetricProperty, OWL.AsymmetricProperty),
    *(OWL.ReflexiveProperty, OWL.IrreflexiveProperty),
)
AXIOM_KEYS = (f"p IN ({ids(*_AXIOMS)})", f"p = {TYPE} AND written IN ({ids(*_KINDS)})")
"""Every axiom passes one of these tests, by which an engine can skip data."""
IS_AXIOM = f"""CASE WHEN s < {BLANKS.start}
    THEN p IN ({ids(*_AXIOMS)}) OR p = {TYPE} AND written IN ({ids(*_KINDS)})
    ELSE NOT inferred AND (
        p IN ({ids(*_CLASS_AXIOMS)}) OR p = {TYPE} AND written IN ({ids(*_GROUPS)})) END"""

# Expressions may be cyclic, or share parts exponentially. Past these, a node keeps its label.
_MOST_NODES = 2000
_DEEPEST = 40


def expressions(graph: Graph) -> dict[Term, str]:
    """The text of each blank node that the axioms describe, lists' later cells aside."""
    later_cells = {cell for _, _, cell in graph.with_predicate(RDF.rest)}
    nodes = {s for s, _, _ in graph if is_blank(s)} - later_cells
    return {node: _Turtle(graph).text(node, ()) for node in nodes}


class _Turtle:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._nodes_left = _MOST_NODES

    def text(self, term: Term, within: tuple[Term, ...]) -> str:
        about = sorted(self._graph.about(term)) if is_blank(term) else []
        parts = [(p, o) for _, p, o in about if p not in _CLASS_AXIOMS]
        if not parts:
            return shorten(term)
        self._nodes_left -= 1
        if term in within or len(within) > _DEEPEST or self._nodes_left < 0:
            return term
        within += (term,)
        if self._graph.value(term, RDF.first):
            with suppress(MalformedListError):
                members = self._graph.members(term)
                return f"( {' '.join(self.text(member, within) for member in members)} )"
        pairs = sorted(f"{shorten(p)} {self.text(o, within)}" for p, o in parts)
        return f"[ {' ; '.join(pairs)} ]"
