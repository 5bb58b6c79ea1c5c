"""SHACL-AF's rules, and `sh:values`. https://www.w3.org/TR/shacl-af/#rules"""

from collections.abc import Iterator
from typing import NamedTuple

from thence._rules.model import UnusableRuleError
from thence._rules.printing import brief_text
from thence._rules.shacl.conformance import Conformance
from thence._rules.shacl.logic import all_of, where
from thence._rules.shacl.node_expressions import NodeExpressions
from thence._rules.shacl.queries import query_of
from thence._rules.shacl.shapes import DISABLED
from thence._rules.shacl.targets import targets
from thence._syntax.sparql import tree
from thence._syntax.sparql.tree import THIS, Pattern, Triple, joined
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF, SH
from thence.errors import InputError


class Construct(NamedTuple):
    templates: tuple[Triple, ...]
    where: Pattern

    @classmethod
    def of(cls, query: tree.Query) -> "Construct":
        is_sliced = query.select.limit is not None or query.select.offset
        return cls(query.template, query.select if is_sliced else query.select.pattern)


class Application(NamedTuple):
    query: Construct
    given: Pattern
    """It binds `?this`."""
    order: tuple[float, float]


def hosts_of(graph: Graph, node: Term) -> list[Term]:
    """The shapes whose targets a rule applies to. A shape with `sh:values` is a rule."""
    if graph.objects(node, SH.values):
        return [*sorted(graph.subjects(SH.property, node)), node]
    return sorted(graph.subjects(SH.rule, node))


def applications(conformance: Conformance, node: Term) -> Iterator[Application]:
    shapes = conformance.shapes
    active = [each for each in hosts_of(shapes.graph, node) if not shapes.is_deactivated(each)]
    if shapes.is_deactivated(node) or active in ([], [node] * _has_parent(shapes.graph, node)):
        raise UnusableRuleError(DISABLED)
    query = _query(conformance, node)
    condition = all_of(conformance.conforms(c, THIS) for c in _conditions(conformance, node))
    found = [(shape, target) for shape in active for target in targets(shapes, shape)]
    if not found:
        raise UnusableRuleError("its shape has no target")
    for shape, target in found:
        order = (_order(shapes.graph, shape), _order(shapes.graph, node))
        yield Application(query, where(target, condition), order)


def _has_parent(graph: Graph, node: Term) -> bool:
    return bool(graph.subjects(SH.property, node))


def _conditions(conformance: Conformance, node: Term) -> Iterator[Term]:
    """pySHACL's users also write them as a list."""
    shapes = conformance.shapes
    for each in shapes.values(node, SH.condition):
        is_list = shapes.graph.objects(each, RDF.first)
        yield from shapes.members(SH.condition, each) if is_list else [each]


def _query(conformance: Conformance, node: Term) -> Construct:
    shapes, expressions = conformance.shapes, NodeExpressions(conformance, THIS)
    if query := query_of(shapes, node, SH.construct):
        return Construct.of(query)
    if sources := shapes.values(node, SH.values):
        path = shapes.value(node, SH.path)
        if not path or not is_iri(path):
            raise UnusableRuleError("it has sh:values, and its sh:path is not one property")
        choices = tuple(expressions.bound(each, "?o") for each in sources)
        return Construct((Triple(THIS, path, "?o"),), tree.Union(choices))
    if not shapes.graph.objects(node, SH.predicate):
        raise UnusableRuleError("it is neither an sh:SPARQLRule nor an sh:TripleRule")
    parts = []
    for part, name in ((SH.subject, "?s"), (SH.predicate, "?p"), (SH.object, "?o")):
        if (expression := shapes.graph.value(node, part)) is None:
            raise InputError(f"it has no {brief_text(part)}")
        parts.append(expressions.nodes(expression, name))
    patterns, terms = zip(*parts, strict=True)
    return Construct((Triple(*terms),), joined(*patterns))


def _order(graph: Graph, node: Term) -> float:
    try:
        return float(graph.lexical(node, SH.order) or 0)
    except ValueError:
        raise InputError("its sh:order, or its shape's, is not a number") from None
