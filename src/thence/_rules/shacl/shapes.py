"""The shapes graph: the values of a shape's properties, each checked for its kind."""

from collections.abc import Mapping
from functools import cached_property

from thence._rules.membership import Membership
from thence._rules.printing import brief_text
from thence._terms.datatypes import is_ill_typed
from thence._terms.datatypes.values import value_of
from thence._terms.digraphs import edges_of, reachable
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, is_iri, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SH
from thence.errors import InputError

DISABLED = "disabled by sh:deactivated"


class Shapes:
    def __init__(self, graph: Graph, prefixes: Mapping[str, str], membership: Membership) -> None:
        """`prefixes` serve SPARQL text that leans on the prefixes of its file."""
        self.graph, self.prefixes, self.membership = graph, prefixes, membership

    def values(self, node: Term, predicate: Term) -> list[Term]:
        return sorted(self.graph.objects(node, predicate))

    def value(self, node: Term, predicate: Term) -> Term | None:
        found = self.graph.objects(node, predicate)
        if found[1:]:
            raise InputError(f"it has {len(found)} values of {brief_text(predicate)}, not one")
        return found[0] if found else None

    def members(self, predicate: Term, head: Term) -> list[Term]:
        try:
            return self.graph.members(head)
        except MalformedListError:
            raise InputError(f"its {brief_text(predicate)} is not a list") from None

    def is_deactivated(self, node: Term) -> bool:
        return is_set(self.graph, node, SH.deactivated)

    def is_class(self, node: Term) -> bool:
        return not self._metaclasses.isdisjoint(self.graph.objects(node, RDF.type))

    @cached_property
    def components(self) -> list[Term]:
        return own_components(self.graph)

    @cached_property
    def _metaclasses(self) -> set[Term]:
        return metaclasses(self.graph)


def metaclasses(graph: Graph) -> set[Term]:
    below = edges_of((upper, lower) for lower, _, upper in graph.with_predicate(RDFS.subClassOf))
    return reachable(below, (RDFS.Class, OWL.Class, SH.ShapeClass))


def own_components(graph: Graph) -> list[Term]:
    """The constraint components that the inputs define."""
    validators = (SH.validator, SH.nodeValidator, SH.propertyValidator)
    found = {node for p in validators for node, _, _ in graph.with_predicate(p)}
    found.update(graph.subjects(RDF.type, SH.ConstraintComponent))
    return sorted(node for node in found if node not in SH)


def is_set(graph: Graph, node: Term, flag: Term) -> bool:
    return graph.lexical(node, flag) in ("true", "1")


def as_iri(predicate: Term, value: Term) -> Term:
    if not is_iri(value):
        raise ill_formed(predicate, value, "an IRI")
    return value


def as_literal(predicate: Term, value: Term) -> Term:
    if not is_literal(value) or is_ill_typed(value):
        raise ill_formed(predicate, value, "a well-formed literal")
    return value


def as_count(predicate: Term, value: Term) -> int:
    number = value_of(as_literal(predicate, value))
    if not isinstance(number, int) or isinstance(number, bool) or number < 0:
        raise ill_formed(predicate, value, "a whole number")
    return number


def ill_formed(predicate: Term, value: Term, expected: str) -> InputError:
    found = brief_text(value) if is_iri(value) or is_literal(value) else "a blank node"
    return InputError(f"its {brief_text(predicate)} is {found[:200]}, which is not {expected}")
