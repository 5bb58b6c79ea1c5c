"""SPARQL's syntax tree, after https://www.w3.org/TR/sparql11-query/#sparqlAlgebra.

A variable is `?name`. Those that no one can select are `?.1` and, for blank nodes, `?_:label`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from thence._terms.text import Term

Variable = str
Node = Term | Variable
Form = Literal["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]

THIS = "?this"
"""The focus node of a SHACL or SPIN query."""

_numbers = count()


def is_variable(node: Node) -> bool:
    return node[0] == "?"


def is_hidden(variable: Variable) -> bool:
    return variable.startswith(("?.", "?_:"))


def fresh(prefix: str = "?.") -> Variable:
    return f"{prefix}{next(_numbers)}"


@dataclass(frozen=True)
class Call:
    """An operator, a function by its name in upper case, or a cast or other function by its IRI."""

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Exists:
    pattern: Pattern


Expression = Node | Call | Exists


@dataclass(frozen=True)
class Triple:
    s: Node
    p: Node
    o: Node

    def __iter__(self) -> Iterator[Node]:
        return iter((self.s, self.p, self.o))


@dataclass(frozen=True)
class Closure:
    """`s path* o`, `path+` or `path?`. One `step` of the path leads from `start` to `end`."""

    s: Node
    o: Node
    step: Pattern
    start: Variable
    end: Variable
    reflexive: bool
    transitive: bool


@dataclass(frozen=True)
class Values:
    variables: tuple[Variable, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True)
class Join:
    parts: tuple[Pattern, ...] = ()


@dataclass(frozen=True)
class Union:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True)
class LeftJoin:
    left: Pattern
    right: Pattern
    condition: Expression | None


@dataclass(frozen=True)
class Minus:
    left: Pattern
    right: Pattern


@dataclass(frozen=True)
class Filter:
    pattern: Pattern
    condition: Expression


@dataclass(frozen=True)
class Extend:
    pattern: Pattern
    variable: Variable
    expression: Expression


@dataclass(frozen=True)
class Aggregate:
    result: Variable
    name: str
    argument: Variable | None
    """None in `COUNT(*)`."""
    distinct: bool
    separator: str


@dataclass(frozen=True)
class Group:
    pattern: Pattern
    keys: tuple[Variable, ...]
    aggregates: tuple[Aggregate, ...]


@dataclass(frozen=True)
class Select:
    pattern: Pattern
    variables: tuple[Variable, ...]
    distinct: bool = False
    order: tuple[tuple[Variable, bool], ...] = ()
    """Each key, and whether it descends."""
    offset: int = 0
    limit: int | None = None


Pattern = (
    Triple | Closure | Values | Join | Union | LeftJoin | Minus | Filter | Extend | Group | Select
)


_PARTS = Pattern | Expression


@dataclass(frozen=True)
class Query:
    form: Form
    select: Select
    prefixes: dict[str, str]
    """Those that were predeclared, and the query's own."""
    template: tuple[Triple, ...] = ()
    described: tuple[Node, ...] = ()


def apply(function: str, *arguments: Expression) -> Call:
    return Call(function, arguments)


def rewritten(expression: Expression, rewrite: Callable[[Expression], Expression]) -> Expression:
    """With each part rewritten, the innermost first. It does not look inside an EXISTS."""
    if isinstance(expression, Call):
        arguments = tuple(rewritten(argument, rewrite) for argument in expression.arguments)
        expression = Call(expression.name, arguments)
    return rewrite(expression)


def substituted(expression: Expression, values: Mapping[Any, Expression]) -> Expression:
    return rewritten(expression, lambda part: values.get(part, part))


def joined(*patterns: Pattern) -> Join:
    groups = (each.parts if isinstance(each, Join) else (each,) for each in patterns)
    return Join(tuple(part for group in groups for part in group))


def in_scope(pattern: Pattern) -> list[Variable]:
    """The variables that a solution may bind, in the order in which they are first written."""
    nodes: list[Node]
    match pattern:
        case Triple():
            nodes = list(pattern)
        case Closure():
            nodes = [pattern.s, pattern.o]
        case Values() | Select():
            nodes = list(pattern.variables)
        case Join() | Union():
            nodes = [variable for part in pattern.parts for variable in in_scope(part)]
        case LeftJoin():
            nodes = in_scope(pattern.left) + in_scope(pattern.right)
        case Minus(inner) | Filter(inner):
            nodes = in_scope(inner)
        case Extend():
            nodes = [*in_scope(pattern.pattern), pattern.variable]
        case Group():
            nodes = [*pattern.keys, *(each.result for each in pattern.aggregates)]
    return list(dict.fromkeys(filter(is_variable, nodes)))


def walk(tree: Pattern | Expression) -> Iterator[Pattern | Expression]:
    """The tree and every pattern, expression and node in it, in order."""
    pending: list[object] = [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, tuple):
            pending += reversed(item)
        elif isinstance(item, _PARTS):
            yield item
            if isinstance(item, Call):
                pending += reversed(item.arguments)
            elif not isinstance(item, str):
                pending += reversed(vars(item).values())


def mentioned(tree: Pattern | Expression) -> set[Variable]:
    return {item for item in walk(tree) if isinstance(item, str) and is_variable(item)}
