"""From a pattern of the algebra to the relation that holds its solutions.

EXISTS is answered for all outer solutions at once. Their distinct bindings are numbered and `given`
to the inner pattern as its starting point; the numbers that come out are those that have a match.
"""

from functools import partial

from thence._sparql import closures, computing, joins, modifiers
from thence._sparql.relations import Relation, value_column
from thence._sparql.workspace import Workspace, classify, with_numbers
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


def solve(space: Workspace, pattern: Pattern, given: Relation | None = None) -> Relation:
    return space.shallow(_solve(space, pattern, given))


def _solve(space: Workspace, pattern: Pattern, given: Relation | None) -> Relation:
    if isinstance(pattern, Join):
        return _join(space, pattern.parts, given)
    if isinstance(pattern, Closure) or (given and not _sees_given(pattern)):
        return _join(space, (pattern,), given)
    match pattern:
        case Triple():
            return joins.scan(space.view, space.dataset.counts, pattern)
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
            return _extend(space, solve(space, pattern.pattern, given), pattern)
        case Group():
            return modifiers.group(space, solve(space, pattern.pattern), pattern)
        case Select():
            return modifiers.select(space, solve(space, pattern.pattern), pattern)


def _sees_given(pattern: Pattern) -> bool:
    """Whether it matters that outer bindings come first, and are not just joined afterwards."""
    if isinstance(pattern, Join | Union):
        return any(map(_sees_given, pattern.parts))
    return isinstance(pattern, LeftJoin | Minus | Filter | Extend)


def _join(space: Workspace, parts: tuple[Pattern, ...], given: Relation | None) -> Relation:
    paths = [part for part in parts if isinstance(part, Closure)]
    relations = [given] if given and not any(map(_sees_given, parts)) else []
    relations += [
        solve(space, part, given if _sees_given(part) else None)
        for part in parts
        if not isinstance(part, Closure)
    ]
    while paths:
        anchored = (n for n, path in enumerate(paths) if closures.is_anchored(path, relations))
        path = paths.pop(next(anchored, 0))
        relations.append(closures.reach(space, path, solve(space, path.step), relations))
    return joins.join(space, relations)


def _filter(space: Workspace, relation: Relation, condition: Expression) -> Relation:
    answered, condition = _answer_exists(space, relation, condition)
    kept = computing.restrict(space, answered, condition)
    return kept if answered is relation else kept.project(relation.variables)


def _extend(space: Workspace, relation: Relation, clause: Extend) -> Relation:
    variable = clause.variable
    answered, expression = _answer_exists(space, relation, clause.expression)
    if variable not in relation.variables:
        return computing.extend(space, answered, variable, expression)
    # Inside EXISTS, an outer solution may have bound the variable already.
    new = fresh()
    both = computing.extend(space, answered, new, expression)
    (old_value, old_term), (new_value, new_term) = both.bindings([variable, new]).values()
    merged = f"COALESCE({old_value}, {new_value})", f"COALESCE({old_term}, {new_term})"
    return both.where(f"COALESCE({old_value} = {new_value}, TRUE)").extend(variable, merged)


def _answer_exists(
    space: Workspace, relation: Relation, expression: Expression
) -> tuple[Relation, Expression]:
    """The relation with a boolean variable for each EXISTS, and the expression in their terms."""
    if isinstance(expression, Call):
        arguments = []
        for argument in expression.arguments:
            relation, answered = _answer_exists(space, relation, argument)
            arguments.append(answered)
        return relation, Call(expression.name, tuple(arguments))
    if not isinstance(expression, Exists):
        return relation, expression
    inputs = sorted(mentioned(expression).intersection(relation.variables))
    key, answer = fresh(), fresh(computing.ANSWERED)
    rows = space.rows(relation)
    numbers, examples = classify(rows, inputs)
    given = space.load(with_numbers(rows, key, numbers).take(examples), [*inputs, key])
    found = space.rows(solve(space, expression.pattern, given).project([key], distinct=True))
    holds = 0 * examples
    holds[found[value_column(key)].to_numpy()] = 1
    rows = space.with_terms(rows, answer, [FALSE, TRUE], holds[numbers])
    return space.load(rows, [*relation.variables, answer]), answer
