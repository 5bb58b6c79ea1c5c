"""Comparisons and booleans."""

from typing import Any

from thence._builtins.arguments import AnyTerm, Anything, Truth, comparable, equal_terms
from thence._builtins.defining import function, predicate
from thence._builtins.model import FIRST, SECOND, BuiltinError, Mode
from thence._builtins.native import (
    AS_DOUBLE,
    AS_FLOAT,
    BOOLEAN,
    DECIMAL,
    INSTANT,
    INTEGER,
    STRING,
    TERM,
    UTC_DATE,
    Native,
    Shape,
    as_literal,
)
from thence._terms.vocabulary import XSD

_NAME = Shape(f"^[<_]|{BOOLEAN.pattern}", "{0}")
_ORDERED = (INTEGER, STRING, DECIMAL, UTC_DATE, INSTANT)


def _ordering(operator: str) -> list[Native]:
    sql = f"{{0}} {operator} {{1}}"
    return [
        *(Native((shape, shape), sql) for shape in _ORDERED),
        Native((AS_DOUBLE, AS_DOUBLE), sql, when="CONTAINS(t0 || t1, '#double')"),
        Native((AS_FLOAT, AS_FLOAT), sql, when="CONTAINS(t0 || t1, '#float')"),
    ]


def _equality(operator: str) -> list[Native]:
    return [*_ordering(operator), Native((_NAME, _NAME), f"{{0}} {operator} {{1}}")]


def _copy_to(position: slice) -> Mode:
    return Mode(position, lambda terms, _: [(terms[0],)], [Native((TERM,), "{0}")])


def _ordered(a: Anything, b: Anything) -> tuple[Any, Any]:
    if (pair := comparable(a, b)) is None:
        raise BuiltinError("values of these types have no order")
    return pair


@predicate(*_equality("="), also=[_copy_to(FIRST), _copy_to(SECOND)])
def equal(a: AnyTerm, b: AnyTerm) -> bool:
    """The two are equal. If one is free, it is bound to the other."""
    return equal_terms(a, b)


@predicate(*_equality("<>"))
def not_equal(a: AnyTerm, b: AnyTerm) -> bool:
    """The two are not equal."""
    return not equal_terms(a, b)


@predicate(*_ordering("<"))
def less_than(a: Anything, b: Anything) -> bool:
    """`a` comes before `b`."""
    x, y = _ordered(a, b)
    return bool(x < y)


@predicate(*_ordering("<="))
def less_than_or_equal(a: Anything, b: Anything) -> bool:
    """`a` comes before `b` or equals it."""
    x, y = _ordered(a, b)
    return bool(x <= y)


@predicate(*_ordering(">"))
def greater_than(a: Anything, b: Anything) -> bool:
    """`a` comes after `b`."""
    return less_than(b, a)


@predicate(*_ordering(">="))
def greater_than_or_equal(a: Anything, b: Anything) -> bool:
    """`a` comes after `b` or equals it."""
    return less_than_or_equal(b, a)


@function(Native((BOOLEAN,), as_literal("CAST(NOT {0} AS TEXT)", XSD.boolean)))
def boolean_not(value: Truth) -> bool:
    """The opposite truth value."""
    return not value
