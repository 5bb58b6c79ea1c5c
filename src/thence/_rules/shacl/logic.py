"""Conditions that are always true or false, and never an error.

A condition with no EXISTS is one expression, and runs as one. In any other, `||` makes a rule or a
negation of each operand. That keeps conditions positive, and lets shapes share their SQL.
"""

from collections.abc import Iterable
from math import prod

from thence._rules.lowering.heads import ANYWHERE
from thence._syntax.sparql.tree import Call, Exists, Expression, Filter, Pattern, Union, apply, walk
from thence._terms.datatypes.values import FALSE, TRUE

_MOST_WAYS = 8


def holds(test: Expression) -> Expression:
    """An error is false."""
    return apply("COALESCE", test, FALSE)


def where(pattern: Pattern, condition: Expression) -> Pattern:
    return pattern if condition == TRUE else Filter(pattern, condition)


def exists(pattern: Pattern) -> Expression:
    match pattern:
        case Filter(inner, condition) if inner == ANYWHERE or condition == FALSE:
            return condition
    return TRUE if pattern == ANYWHERE else Exists(pattern)


def negation(condition: Expression) -> Expression:
    match condition:
        case str():
            return FALSE if condition == TRUE else TRUE
        case Call("!", [inner]):
            return inner
        case Call("&&", parts) if _reads_facts(condition):
            return any_of(map(negation, parts))
        case Call("||", parts) if _reads_facts(condition):
            return all_of(map(negation, parts))
    return apply("!", condition)


def any_of(conditions: Iterable[Expression]) -> Expression:
    return _connected("||", operands("||", conditions))


def all_of(conditions: Iterable[Expression]) -> Expression:
    """Disjunctions multiply, so where there are many each becomes a double negation."""
    parts = operands("&&", conditions)
    ways = list(map(_ways, parts))
    if prod(ways) > max([_MOST_WAYS, *ways]):
        parts = [_sealed(part) if n > 1 else part for part, n in zip(parts, ways, strict=True)]
    return _connected("&&", parts)


def as_one(condition: Expression) -> Expression:
    """The same, but it stays one condition when it is negated or counted."""
    is_one = isinstance(condition, Exists) or not _reads_facts(condition)
    return condition if is_one else Exists(Filter(ANYWHERE, condition))


def _sealed(condition: Expression) -> Expression:
    return negation(Exists(Filter(ANYWHERE, negation(as_one(condition)))))


def operands(name: str, conditions: Iterable[Expression]) -> list[Expression]:
    groups = (c.arguments if isinstance(c, Call) and c.name == name else (c,) for c in conditions)
    return list(dict.fromkeys(part for group in groups for part in group))


def _connected(name: str, parts: list[Expression]) -> Expression:
    decisive, neutral = (TRUE, FALSE) if name == "||" else (FALSE, TRUE)
    if decisive in parts:
        return decisive
    tests = [part for part in parts if part != neutral and not _reads_facts(part)]
    kept = [*([apply(name, *tests)] if tests[1:] else tests), *filter(_reads_facts, parts)]
    return apply(name, *kept) if kept[1:] else kept[0] if kept else neutral


def size(condition: Expression) -> int:
    return sum(isinstance(part, Exists) for part in walk(condition))


def _reads_facts(condition: Expression) -> bool:
    return any(isinstance(part, Exists) for part in walk(condition))


def _ways(part: Expression | Pattern) -> int:
    """About how many rules it takes."""
    match part:
        case Call("||", parts) if _reads_facts(part):
            return sum(map(_ways, parts))
        case Call("&&", parts):
            return prod(map(_ways, parts))
        case Exists(pattern):
            return _ways(pattern)
        case Filter(pattern, condition):
            return _ways(pattern) * _ways(condition)
        case Union(choices):
            return sum(map(_ways, choices))
    return 1
