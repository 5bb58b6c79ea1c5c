"""Lowers SPIN and SHACL rules, each for all that its `?this` ranges over."""

from collections.abc import Iterator, Mapping

from thence._rules.lowering.heads import ANYWHERE, implications
from thence._rules.model import Implication, UnusableRuleError, variables
from thence._rules.shacl.conformance import Conformance
from thence._rules.shacl.queries import parse_query, refuse_magic
from thence._rules.shacl.rules import Construct, applications, hosts_of
from thence._rules.shacl.shapes import Shapes, is_set
from thence._rules.shacl.targets import instances
from thence._rules.sparql_spin import construct_text
from thence._syntax.sparql import tree
from thence._syntax.sparql.tree import THIS, in_scope, is_hidden, mentioned, walk
from thence._terms.graph import Graph
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDFS, SP, SPIN
from thence.errors import InputError


def read_sparql_rule(shapes: Shapes, node: Term) -> list[Implication]:
    """What a rule means for each class that hosts it and each target of its shapes."""
    rules: list[Implication] = []
    for host in sorted(shapes.graph.subjects(SPIN.rule, node)):
        query = _spin_query(shapes.graph, node, shapes.prefixes)
        refuse_magic(shapes, query.where)
        rules += _lowered(query, _members(shapes, node, host, query), (0, 0))
    conformance = Conformance(shapes)
    for application in applications(conformance, node) if hosts_of(shapes.graph, node) else ():
        rules += _lowered(*application)
    return [*rules, *conformance.helpers]


def _construct(text: str, location: str, prefixes: Mapping[str, str]) -> Construct:
    return Construct.of(parse_query(text, location, prefixes, "CONSTRUCT"))


def _lowered(
    query: Construct, given: tree.Pattern, order: tuple[float, float]
) -> list[Implication]:
    if not query.templates:
        raise UnusableRuleError("it constructs nothing")
    parts = list(walk(query.where))
    rules = implications(*query, given)
    bound = {*in_scope(given), *in_scope(query.where)}
    for name in variables(query.templates):
        if name not in bound and not is_hidden(name):
            raise UnusableRuleError(f"it constructs with {name}, which nothing binds")
    if all(rule.is_helper for rule in rules):
        raise UnusableRuleError(next(_early_reads(parts, given), "its pattern can never match"))
    return [rule._replace(order=order) for rule in rules]


def _early_reads(parts: list[tree.Pattern | tree.Expression], given: tree.Pattern) -> Iterator[str]:
    for part in parts:
        match part:
            case tree.Extend(before, _, expression) | tree.Filter(before, expression):
                for name in sorted(mentioned(expression) - {*in_scope(before), *in_scope(given)}):
                    if not is_hidden(name):
                        yield f"it reads {name} before anything binds it"


def _spin_query(graph: Graph, node: Term, prefixes: Mapping[str, str]) -> Construct:
    has_tree = bool(graph.objects(node, SP.templates))
    if (text := graph.lexical(node, SP.text)) is not None:
        try:
            return _construct(text, "sp:text", prefixes)
        except InputError:
            if not has_tree:  # TopBraid's text leans on prefixes that it declares elsewhere.
                raise
    if not has_tree:
        raise UnusableRuleError("it is an update or a template call, not an sp:Construct")
    try:
        return _construct(construct_text(graph, node), "its SPIN form as text", {})
    except InputError as error:
        raise UnusableRuleError(str(error)) from error


def _members(shapes: Shapes, node: Term, host: Term, query: Construct) -> tree.Pattern:
    is_global = host in (OWL.Thing, RDFS.Resource) and THIS in in_scope(query.where)
    is_unused = THIS not in (*mentioned(query.where), *variables(query.templates))
    if is_global or is_unused or is_set(shapes.graph, node, SPIN.thisUnbound):
        return ANYWHERE
    return instances(shapes, OWL.Thing if host == RDFS.Resource else host)
