"""Expressions within one branch, where it is known which variables are bound."""

from itertools import islice

from thence._builtins.expressions.operators import truth
from thence._builtins.expressions.rows import attempt, compile_expression
from thence._rules.expressions import filter_call
from thence._rules.lowering.branches import Branch
from thence._rules.model import UnusableRuleError
from thence._syntax.sparql.signatures import TESTS
from thence._syntax.sparql.tree import Call, Expression, Variable, apply, is_variable, walk
from thence._terms.datatypes.values import FALSE, TRUE, term_of

MAX_OPERATIONS = 2000
TOO_LARGE = "an expression in it is too large"

ERROR = apply("COALESCE")
"""An expression that has no value."""


def resolved(expression: Expression, branch: Branch) -> Expression:
    """The expression over the variables of the branch's pattern, without what they decide."""

    def resolve(part: Expression) -> Expression:
        if isinstance(part, str):
            return branch.values.get(part, ERROR) if is_variable(part) else part
        assert isinstance(part, Call)
        return _simplified(part.name, [resolve(argument) for argument in part.arguments])

    result = resolve(expression)
    if any(islice(walk(result), MAX_OPERATIONS, None)):
        raise UnusableRuleError(TOO_LARGE)
    return result


def _simplified(name: str, arguments: list[Expression]) -> Expression:
    match name, arguments:
        case "BOUND", [value]:
            return _has_value(value)
        case "&&" | "||", _:
            return _connected(name, arguments)
        case "!", [value] if value in (TRUE, FALSE):
            return term_of(value == FALSE)
        case "IF", [condition, then, otherwise]:
            if condition in (TRUE, FALSE, ERROR):
                return then if condition == TRUE else otherwise if condition == FALSE else ERROR
        case "COALESCE", _:
            arguments = [argument for argument in arguments if argument != ERROR]
            if arguments and (isinstance(arguments[0], str) or not arguments[1:]):
                return arguments[0]
        case "IN", [sought, *members]:
            if members and sought == ERROR:
                return ERROR
        case _ if ERROR in arguments:
            return ERROR
    return Call(name, tuple(arguments))


def _connected(name: str, operands: list[Expression]) -> Expression:
    decisive, neutral = (TRUE, FALSE) if name == "||" else (FALSE, TRUE)
    if decisive in operands:
        return decisive
    first, *others = [operand for operand in operands if operand != neutral] or [neutral]
    is_boolean = first in (neutral, ERROR) or (isinstance(first, Call) and first.name in TESTS)
    if is_boolean and all(other == first for other in others):
        return first
    return apply(name, first, *(others or [neutral]))


def _has_value(value: Expression) -> Expression:
    if isinstance(value, str) or value == ERROR:
        return term_of(value != ERROR)
    return apply("COALESCE", apply("SAMETERM", value, value), FALSE)


def tested(branch: Branch, condition: Expression) -> list[Branch]:
    """The branch with a condition that has no EXISTS, unless that can never hold."""
    match condition:
        case Call("BOUND", [str(variable)]) if variable in branch.values:
            return [branch.forced(variable)]
    call = filter_call(condition := resolved(condition, branch))
    if call.arguments[2:]:
        return [branch.calling(call)]
    verdict = attempt(compile_expression(apply("IF", condition, TRUE, FALSE)), {})
    return [branch] if verdict and truth(verdict) else []


def settled(branch: Branch, variables: list[Variable]) -> list[Branch]:
    """A branch for each way in which the expressions of these variables can succeed or fail."""
    branches = [branch]
    for variable in variables:
        if not isinstance(branch.values.get(variable, ""), str):
            failing = apply("!", apply("BOUND", variable))
            others = set(branch.values) - {variable}
            failed = [each.only(others) for one in branches for each in tested(one, failing)]
            branches = [each.forced(variable) for each in branches] + failed
    return branches
