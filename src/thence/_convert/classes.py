"""Spells out anonymous classes, which the text of a query has no way to name."""

from collections.abc import Callable, Iterator

from thence._convert.model import Filter, UnconvertibleError
from thence._rules.model import Atom
from thence._rules.safety import is_range_atom
from thence._rules.swrl_manchester import described_term
from thence._syntax.sparql.tree import apply
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_iri
from thence._terms.vocabulary import OWL, RDF

_MAX_PARTS = 200


def spelled_out(
    graph: Graph, atom: Atom, fresh: Callable[[str], str] | None
) -> Iterator[Atom | Filter]:
    """An atom without anonymous classes. A head, which can have no `fresh` variable, has fewer."""
    pending = [atom]
    for _ in range(_MAX_PARTS):
        part = pending.pop(0)
        if part.p == RDF.type and is_blank(part.o) and not is_range_atom(graph, part):
            parts = _parts(graph, part.s, part.o, fresh)
            yield from (test for test in parts if isinstance(test, Filter))
            pending[:0] = [pattern for pattern in parts if isinstance(pattern, Atom)]
        else:
            yield part
        if not pending:
            return
    raise UnconvertibleError("a class expression in it is cyclic or too large")


def _parts(
    graph: Graph, member: Term, node: Term, fresh: Callable[[str], str] | None
) -> list[Atom | Filter]:
    def listed(predicate: Term) -> list[Term]:
        return graph.members(graph.value(node, predicate) or RDF.nil)

    if operands := listed(OWL.intersectionOf):
        return [Atom(member, RDF.type, operand) for operand in operands]
    if predicate := graph.value(node, OWL.onProperty):
        inverse = graph.value(predicate, OWL.inverseOf) if is_blank(predicate) else None

        def link(value: Term) -> Atom:
            return Atom(value, inverse, member) if inverse else Atom(member, predicate, value)

        if value := graph.value(node, OWL.hasValue):
            return [link(value)]
        if graph.objects(node, OWL.hasSelf):
            return [link(member)]
        if fresh and (filler := graph.value(node, OWL.someValuesFrom)):
            witness = fresh("some")
            return [link(witness), Atom(witness, RDF.type, filler)]
    if fresh and (individuals := listed(OWL.oneOf)):
        return [Filter(apply("IN", member, *individuals))]
    if fresh and (classes := listed(OWL.unionOf)) and all(map(is_iri, classes)):
        kind = fresh("class")
        return [Atom(member, RDF.type, kind), Filter(apply("IN", kind, *classes))]
    raise UnconvertibleError(
        f"no triple pattern says {described_term(graph, node)}; give that class a name with "
        "owl:equivalentClass, and use the name in the rule"
    )
