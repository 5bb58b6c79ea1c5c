"""SQWRL queries as SPARQL's syntax tree. A body is converted as a rule's is."""

import re
from collections.abc import Mapping, Sequence

from thence._convert import model
from thence._convert.strings import Strings
from thence._convert.translating import translated
from thence._formats.swrl_text import parse_swrl
from thence._rules.model import Atom, Call, Rule, is_variable, variables
from thence._rules.printing import atom_text, local_name
from thence._rules.reading import rule_label
from thence._rules.safety import check_rule
from thence._rules.swrl_rdf import read_swrl, swrl_nodes
from thence._syntax.sparql import tree
from thence._terms.graph import Graph
from thence._terms.text import Term, is_literal, split_literal
from thence._terms.vocabulary import OWL, RDF, SQWRL, STANDARD_PREFIXES, SWRL
from thence.errors import InputError

_SELECTING = ("select", "selectDistinct")
_AGGREGATES = ("count", "countDistinct", "sum", "avg", "min", "max")
_ORDERING = ("orderBy", "orderByDescending")
_OPERATORS = (*_SELECTING, *_AGGREGATES, *_ORDERING, "limit", "columnNames")


def from_text(text: str, prefixes: Mapping[str, str], location: str) -> tree.Query:
    triples, declared = parse_swrl(text, location, lent=prefixes)
    graph = Graph(triples)
    if len(nodes := swrl_nodes(graph)) != 1:
        raise InputError(
            f"{location}: it holds {len(nodes):,} rules or queries; give one, or reason over the "
            "file and ask for a query by its name"
        )
    return _query(graph, nodes.pop(), {**prefixes, **declared}, location)


def named_queries(graph: Graph) -> dict[str, list[Term]]:
    """The nodes that state SQWRL queries, by their names."""
    found: dict[str, list[Term]] = {}
    for node in sorted(swrl_nodes(graph)) if graph.with_predicate(SWRL.head) else ():
        try:
            _, head = read_swrl(graph, node)
        except InputError:  # The run that stored it has listed it as unused.
            continue
        if any(map(_is_operator, head)) and (name := rule_label(graph, node)):
            found.setdefault(name, []).append(node)
    return found


def from_node(graph: Graph, node: Term, prefixes: Mapping[str, str]) -> tree.Query:
    return _query(graph, node, prefixes, f"query {rule_label(graph, node)}")


def _is_operator(atom: Atom | Call) -> bool:
    return isinstance(atom, Call) and atom.builtin in SQWRL


def _query(graph: Graph, node: Term, prefixes: Mapping[str, str], place: str) -> tree.Query:
    try:
        body, head = read_swrl(graph, node)
        operators = [a for a in head if isinstance(a, Call) and local_name(a.builtin) in _OPERATORS]
        for atom in (*filter(_is_operator, body), *(a for a in head if a not in operators)):
            raise InputError(
                f"{atom_text(atom)} is not supported there; a head may hold sqwrl:"
                f"{', '.join(_OPERATORS)}. For sets and bags, use GROUP BY in SPARQL"
            )
        select = _table(_matches(graph, node, body), operators)
    except (InputError, model.UnconvertibleError) as error:
        raise InputError(f"{place}: {error}") from error
    return tree.Query("SELECT", select, {**STANDARD_PREFIXES, **prefixes})


def _matches(graph: Graph, node: Term, body: Sequence[Atom | Call]) -> tree.Select:
    """One row for each way to give values to the body's variables."""
    atoms = tuple(atom for atom in body if isinstance(atom, Atom))
    calls = tuple(atom for atom in body if isinstance(atom, Call))
    rule = Rule("query", atoms, (), calls, node=node)
    check_rule(rule, graph)
    # With no triples to go by, no property may pass for one that holds only strings.
    converted, _ = translated(rule, graph, Strings(((node, a.p, node) for a in atoms), ()))
    pattern: tree.Pattern = tree.Join()
    for element in (*converted.patterns, *converted.steps):
        pattern = _extended(pattern, element)
    names = variables([*atoms, *(call.arguments for call in calls)])
    if tree.THIS in names:  # SPIN reserves the name, so the conversion gave it another.
        own = next(n for n in tree.in_scope(pattern) if n.startswith("?self") and n not in names)
        pattern = tree.Extend(pattern, tree.THIS, own)
    return tree.Select(pattern, tuple(names), distinct=True)


def _extended(pattern: tree.Pattern, element: model.Element) -> tree.Pattern:
    match element:
        case Atom(s, OWL.differentFrom, o):
            ways = (tree.Triple(*element), tree.Triple(o, OWL.differentFrom, s))
            return tree.joined(pattern, tree.Union(ways))
        case Atom():
            return tree.joined(pattern, tree.Triple(*element))
        case model.Filter(expression):
            return tree.Filter(pattern, expression)
        case model.Bind(expression, variable):
            return tree.Extend(pattern, variable, expression)
        case model.Member(items, member):
            cell, start, end = tree.fresh(), tree.fresh(), tree.fresh()
            step = tree.Triple(start, RDF.rest, end)
            cells = tree.Closure(items, cell, step, start, end, reflexive=True, transitive=True)
            return tree.joined(pattern, cells, tree.Triple(cell, RDF.first, member))
    raise InputError("a query cannot tokenize or measure a list; conclude the result by a rule")


def _table(matches: tree.Select, operators: Sequence[Call]) -> tree.Select:
    """The selected columns group the rows that the aggregated ones sum up."""
    uses = [(local_name(call.builtin), a) for call in operators for a in call.arguments]
    for name, argument in uses:
        if is_variable(argument) and argument not in matches.variables:
            raise InputError(f"nothing in its body gives a value to {argument} in sqwrl:{name}")
        if name in (*_AGGREGATES, *_ORDERING) and not is_variable(argument):
            raise InputError(f"sqwrl:{name} takes a variable, not {argument}")
    columns = [use for use in uses if use[0] in (*_SELECTING, *_AGGREGATES)]
    if not columns:
        raise InputError("its head selects nothing; add sqwrl:select or an aggregate")
    values = [tree.fresh() if name in _AGGREGATES else argument for name, argument in columns]
    aggregates = tuple(
        tree.Aggregate(value, name.removesuffix("Distinct").upper(), a, "Distinct" in name, " ")
        for value, (name, a) in zip(values, columns, strict=True)
        if name in _AGGREGATES
    )
    pattern: tree.Pattern = matches
    if aggregates:
        keys = variables([[argument for name, argument in columns if name in _SELECTING]])
        pattern = tree.Group(pattern, tuple(keys), aggregates)
    titles = _titles(columns, [a for name, a in uses if name == "columnNames"], matches.variables)
    for title, value in zip(titles, values, strict=True):
        pattern = pattern if title == value else tree.Extend(pattern, title, value)
    title_of = {a: title for (_, a), title in reversed([*zip(columns, titles, strict=True)])}
    order = []
    for name, argument in (use for use in uses if use[0] in _ORDERING):
        if argument not in title_of:
            raise InputError(f"sqwrl:{name} needs {argument} to be selected or aggregated")
        order.append((title_of[argument], name == "orderByDescending"))
    is_distinct = any(name == "selectDistinct" for name, _ in uses)
    limit = min((_count(argument) for name, argument in uses if name == "limit"), default=None)
    return tree.Select(pattern, tuple(titles), is_distinct, tuple(order), limit=limit)


def _titles(
    columns: Sequence[tuple[str, str]], given: Sequence[Term], taken: Sequence[str]
) -> list[str]:
    """A variable for each column: `?x`, `?count_x`, or the name that `sqwrl:columnNames` gives."""
    titles: list[str] = []
    for place, (name, argument) in enumerate(columns):
        if place < len(given) and is_literal(given[place]):
            title = "?" + re.sub(r"\W", "_", split_literal(given[place]).lexical or "_")
        elif name in _AGGREGATES:
            title = f"?{name}_{argument[1:]}"
        else:
            title = argument if is_variable(argument) else f"?column{place + 1}"
        while title in titles or (title in taken and (title != argument or name in _AGGREGATES)):
            title += "_"
        titles.append(title)
    return titles


def _count(argument: Term) -> int:
    if not (is_literal(argument) and split_literal(argument).lexical.isdecimal()):
        raise InputError(f"sqwrl:limit takes a whole number, not {argument}")
    return int(split_literal(argument).lexical)
