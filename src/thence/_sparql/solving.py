"""From a pattern of a query to the relation that holds its solutions.

EXISTS is answered for all outer solutions at once. Their distinct bindings are numbered and `given`
to the inner pattern as its starting point; the numbers that come out are those that have a match.
"""

from functools import partial

from thence._algebra.calls_templates import fill
from thence._sparql import closures, computing, joins, modifiers
from thence._sparql.solutions import Solutions, numbered
from thence._sparql.workspace import Workspace
from thence._syntax.sparql.tree import (
    Call,
    Closure,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    Join,
    LeftJoin,
    Minus,
    Pattern,
    Select,
    Triple,
    Union,
    Values,
    fresh,
    mentioned,
)
from thence._terms.datatypes.values import FALSE, TRUE


def solve(space: Workspace, pattern: Pattern, given: Solutions | None = None) -> Solutions:
    return space.shallow(_solve(space, pattern, given).without(computing.SOLUTION))


def _solve(space: Workspace, pattern: Pattern, given: Solutions | None) -> Solutions:
    if isinstance(pattern, Join):
        return _join(space, pattern.parts, given)
    if isinstance(pattern, Closure) or (given and not _sees_given(pattern)):
        return _join(space, (pattern,), given)
    match pattern:
        case Triple():
            return joins.scan(space, pattern)
        case Values():
            return space.values(pattern)
        case Union():
            return space.union([solve(space, part, given) for part in pattern.parts])
        case LeftJoin(left, right, condition):
            optional = solve(space, right, given if _sees_given(right) else None)
            restrict = partial(_filter, space, condition=condition) if condition else None
            return joins.left_join(space, solve(space, left, given), optional, restrict)
        case Minus(left, right):
            return joins.minus(space, solve(space, left, given), solve(space, right))
        case Filter(inner, condition):
            return _filter(space, solve(space, inner, given), condition)
        case Extend():
            return _extend(space, space.shallow(_solve(space, pattern.pattern, given)), pattern)
        case Group():
            return modifiers.group(space, solve(space, pattern.pattern), pattern)
        case Select():
            return modifiers.select(space, solve(space, pattern.pattern), pattern)


def _sees_given(pattern: Pattern) -> bool:
    """Whether it matters that outer bindings come first, and are not just joined afterwards."""
    if isinstance(pattern, Join | Union):
        return any(map(_sees_given, pattern.parts))
    return isinstance(pattern, LeftJoin | Minus | Filter | Extend)


def _join(space: Workspace, parts: tuple[Pattern, ...], given: Solutions | None) -> Solutions:
    paths = [part for part in parts if isinstance(part, Closure)]
    solved = [given] if given and not any(map(_sees_given, parts)) else []
    solved += [
        solve(space, part, given if _sees_given(part) else None)
        for part in parts
        if not isinstance(part, Closure)
    ]
    while paths:
        anchored = (n for n, path in enumerate(paths) if closures.is_anchored(path, solved))
        path = paths.pop(next(anchored, 0))
        solved.append(closures.reach(space, path, solve(space, path.step), solved))
    return joins.join(space, solved)


def _filter(space: Workspace, solutions: Solutions, condition: Expression) -> Solutions:
    answered, condition = _answer_exists(space, solutions, condition)
    kept = computing.restrict(space, answered, condition)
    return kept if answered is solutions else kept.project(solutions.variables)


def _extend(space: Workspace, solutions: Solutions, clause: Extend) -> Solutions:
    variable = clause.variable
    answered, expression = _answer_exists(space, solutions, clause.expression)
    if variable not in solutions.variables:
        return computing.extend(space, answered, variable, expression)
    # Inside EXISTS, an outer solution may have bound the variable already.
    new = fresh()
    both = computing.extend(space, answered, new, expression)
    space.matched.add(variable)
    pairs = list(zip(both.spelled(variable), both.spelled(new), strict=True))
    merged = tuple(fill("COALESCE(t0, t1)", *pair) for pair in pairs)
    return both.where(fill("COALESCE(t0 = t1, TRUE)", *pairs[0])).extend({variable: merged})


def _answer_exists(
    space: Workspace, solutions: Solutions, expression: Expression
) -> tuple[Solutions, Expression]:
    """The solutions with a boolean variable for each EXISTS, and the expression in their terms."""
    if isinstance(expression, Call):
        arguments = []
        for argument in expression.arguments:
            solutions, answered = _answer_exists(space, solutions, argument)
            arguments.append(answered)
        return solutions, Call(expression.name, tuple(arguments))
    if not isinstance(expression, Exists):
        return solutions, expression
    inputs = sorted(mentioned(expression).intersection(solutions.variables))
    key, answer = fresh(), fresh(computing.ANSWERED)
    number = numbered("DENSE_RANK", map(solutions.term, inputs))
    rows = space.hold(solutions.extend({key: number})).surely([key])
    given = space.hold(rows.project([*inputs, key], distinct=True))
    found = solve(space, expression.pattern, given)
    marked = found.select({key: key, answer: space.binding(TRUE)[:1]}, distinct=True)
    rows = joins.left_join(space, rows, marked.surely([key]))
    truth = fill("COALESCE(t0, t1)", rows.term(answer), space.binding(FALSE)[0])
    return rows.extend({answer: (truth,)}).without(key), answer
