"""Finds SPIN and SHACL rules, and says what `?this` ranges over in each."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, NoReturn

from thence._rules.lowering.heads import ANYWHERE, implications
from thence._rules.membership import Membership
from thence._rules.model import Argument, Implication, UnusableRuleError, variables
from thence._rules.printing import brief_text
from thence._rules.shacl_paths import read_path
from thence._rules.sparql_spin import construct_text
from thence._syntax.sparql import tree
from thence._syntax.sparql.queries import UPDATES, QueryParser
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import THIS, Triple, fresh, in_scope, is_hidden, mentioned, walk
from thence._syntax.tokens import Token
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_literal, split_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SH, SP, SPIN, Namespace
from thence.errors import InputError

_MAGIC = [
    Namespace(address)
    for address in (
        "http://spinrdf.org/spif#",
        "http://www.topbraid.org/tops#",
        "http://jena.apache.org/ARQ/",
        "http://jena.hpl.hp.com/ARQ/",
    )
]
"""Where other engines keep the properties that they compute instead of matching."""


class Construct(NamedTuple):
    templates: tuple[Triple, ...]
    where: tree.Pattern


class _RuleTokens(QueryTokens):
    is_lenient = True

    def refuse(self, cause: str, token: Token | None = None) -> NoReturn:
        raise UnusableRuleError(f"Thence cannot evaluate it: {cause}")


def read_sparql_rule(
    graph: Graph, node: Term, prefixes: Mapping[str, str], membership: Membership
) -> list[Implication]:
    """What a rule means for each class that hosts it and each target of its shapes."""
    rules: list[Implication] = []
    for host in sorted(graph.subjects(SPIN.rule, node)):
        query = _spin_query(graph, node, prefixes)
        rules += _lowered(graph, query, _members(graph, node, host, query, membership), (0, 0))
    if shapes := sorted(graph.subjects(SH.rule, node)):
        rules += _shacl_rules(graph, node, shapes, prefixes, membership)
    return rules


def parse_query(text: str, location: str, prefixes: Mapping[str, str], form: str) -> tree.Query:
    """A query in a rule or a shape. Raises UnusableRuleError if it is legal, yet cannot be run."""
    tokens = _RuleTokens(text, location, prefixes)
    while tokens.word in ("PREFIX", "BASE"):
        tokens.directive()
    if tokens.word != form and tokens.word in (*UPDATES, "SELECT", "ASK", "CONSTRUCT", "DESCRIBE"):
        raise UnusableRuleError(f"it uses {tokens.word}, and is no {form} query")
    return QueryParser(tokens).query(ANYWHERE)


def _construct(text: str, location: str, prefixes: Mapping[str, str]) -> Construct:
    query = parse_query(text, location, prefixes, "CONSTRUCT")
    is_sliced = query.select.limit is not None or query.select.offset
    return Construct(query.template, query.select if is_sliced else query.select.pattern)


def _lowered(
    graph: Graph, query: Construct, given: tree.Pattern, order: tuple[float, float]
) -> list[Implication]:
    if not query.templates:
        raise UnusableRuleError("it constructs nothing")
    parts = list(walk(query.where))
    for p in (part.p for part in parts if isinstance(part, Triple)):
        if any(p in each for each in _MAGIC) or (p, RDF.type, SPIN.MagicProperty) in graph:
            raise UnusableRuleError(f"it uses {brief_text(p)}, a magic property")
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
    if (text := _lexical(graph, node, SP.text)) is not None:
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


def _members(
    graph: Graph, node: Term, host: Term, query: Construct, membership: Membership
) -> tree.Pattern:
    is_global = host in (OWL.Thing, RDFS.Resource) and THIS in in_scope(query.where)
    is_unused = THIS not in (*mentioned(query.where), *variables(query.templates))
    if is_global or is_unused or _is_set(graph, node, SPIN.thisUnbound):
        return ANYWHERE
    return _instances(OWL.Thing if host == RDFS.Resource else host, membership)


def _instances(kind: Term, membership: Membership) -> Triple:
    if is_blank(kind):
        raise UnusableRuleError("it is attached to a class that has no name")
    return Triple(*membership.atom(THIS, kind))


def _shacl_rules(
    graph: Graph,
    node: Term,
    shapes: list[Term],
    prefixes: Mapping[str, str],
    membership: Membership,
) -> list[Implication]:
    active = [shape for shape in shapes if not _is_set(graph, shape, SH.deactivated)]
    if not active or _is_set(graph, node, SH.deactivated):
        raise UnusableRuleError("disabled by sh:deactivated")
    if graph.objects(node, SH.condition):
        raise UnusableRuleError("it has an sh:condition")
    if (text := _lexical(graph, node, SH.construct)) is not None:
        query = _construct(text, "sh:construct", {**prefixes, **_declared(graph, node)})
    elif graph.objects(node, SH.predicate):
        query = _triple_rule(graph, node)
    else:
        raise UnusableRuleError("it is neither an sh:SPARQLRule nor an sh:TripleRule")
    rules: list[Implication] = []
    for shape in active:
        order = (_order(graph, shape), _order(graph, node))
        for target in _targets(graph, shape, prefixes, membership):
            rules += _lowered(graph, query, target, order)
    if not rules:
        raise UnusableRuleError("its shape has no target")
    return rules


def _targets(
    graph: Graph, shape: Term, prefixes: Mapping[str, str], membership: Membership
) -> Iterator[tree.Pattern]:
    classes = set(graph.objects(shape, SH.targetClass))
    if {RDFS.Class, OWL.Class} & set(graph.objects(shape, RDF.type)):
        classes.add(shape)
    yield from (_instances(kind, membership) for kind in sorted(classes))
    for predicate in sorted(graph.objects(shape, SH.targetSubjectsOf)):
        yield Triple(THIS, predicate, fresh())
    for predicate in sorted(graph.objects(shape, SH.targetObjectsOf)):
        yield Triple(fresh(), predicate, THIS)
    for focus in sorted(graph.objects(shape, SH.targetNode)):
        if is_blank(focus):
            raise UnusableRuleError("its shape has a blank sh:targetNode")
        yield tree.Values((THIS,), ((focus,),))
    for target in sorted(graph.objects(shape, SH.target)):
        if (text := _lexical(graph, target, SH.select)) is None:
            raise UnusableRuleError("its shape has a custom sh:target without an sh:select")
        query = parse_query(text, "sh:select", {**prefixes, **_declared(graph, target)}, "SELECT")
        if THIS not in query.select.variables:
            raise InputError("the sh:select of its shape's target must select ?this")
        yield replace(query.select, variables=(THIS,))


def _triple_rule(graph: Graph, node: Term) -> Construct:
    where: list[tree.Pattern] = []

    def argument(part: Term, name: Argument) -> Argument:
        if (value := graph.value(node, part)) is None:
            raise InputError(f"it has no {brief_text(part)}")
        if not is_blank(value):
            return THIS if value == SH.this else value
        path = graph.value(value, SH.path)
        if path is None or graph.objects(value, SH.nodes):
            raise UnusableRuleError(f"its {brief_text(part)} is more than a term or a path")
        steps = graph.members(path) if graph.objects(path, RDF.first) else [path]
        stops = [THIS, *(f"{name}{place}" for place in range(1, len(steps))), name]
        for step, start, end in zip(steps, stops, stops[1:], strict=False):
            where.append(read_path(graph, step).between(start, end))
        return name

    template = Triple(
        argument(SH.subject, "?s"), argument(SH.predicate, "?p"), argument(SH.object, "?o")
    )
    return Construct((template,), tree.joined(*where))


def _order(graph: Graph, node: Term) -> float:
    try:
        return float(_lexical(graph, node, SH.order) or 0)
    except ValueError:
        raise InputError("its sh:order, or its shape's, is not a number") from None


def _declared(graph: Graph, node: Term) -> dict[str, str]:
    """The prefixes at the end of `sh:prefixes/owl:imports*/sh:declare`."""
    sources = sorted(graph.objects(node, SH.prefixes))
    prefixes: dict[str, str] = {}
    for source in sources:
        sources += sorted(set(graph.objects(source, OWL.imports)) - set(sources))
        for declaration in sorted(graph.objects(source, SH.declare)):
            prefix, address = (_lexical(graph, declaration, p) for p in (SH.prefix, SH.namespace))
            if prefix is not None and address is not None:
                prefixes.setdefault(prefix, address)
    return prefixes


def _lexical(graph: Graph, node: Term, predicate: Term) -> str | None:
    value = graph.value(node, predicate)
    return split_literal(value).lexical if value and is_literal(value) else None


def _is_set(graph: Graph, node: Term, flag: Term) -> bool:
    return _lexical(graph, node, flag) in ("true", "1")
