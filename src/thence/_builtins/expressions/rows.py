"""An expression as a function of one solution."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from thence._builtins.expressions import FAILURES
from thence._builtins.expressions.functions import FUNCTIONS
from thence._builtins.expressions.operators import equal, truth
from thence._syntax.sparql.tree import Exists, Expression, Variable, is_variable
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term

Row = Mapping[Variable, Term | None]
Evaluator = Callable[[Row], Term]


def attempt(evaluator: Evaluator, row: Row) -> Term | None:
    try:
        return evaluator(row)
    except FAILURES:
        return None


def _bound(term: Term | None) -> Term:
    if term is None:
        raise ValueError("unbound")
    return term


def _decide(decisive: bool, tests: Iterable[Callable[[], bool]]) -> Term:
    """`||` and `&&`: one decisive operand outweighs an error in another."""
    failed = False
    for test in tests:
        try:
            if test() == decisive:
                return term_of(decisive)
        except FAILURES:
            failed = True
    return _bound(None if failed else term_of(not decisive))


def _first(operands: list[Evaluator], row: Row) -> Term:
    for operand in operands:
        with suppress(*FAILURES):
            return operand(row)
    return _bound(None)


def compile_expression(expression: Expression) -> Evaluator:
    """EXISTS must have been answered, and NOW(), BNODE() and their like replaced, already."""
    assert not isinstance(expression, Exists)
    if isinstance(expression, str):
        node = expression
        return (lambda row: _bound(row.get(node))) if is_variable(node) else lambda _: node
    operands = [compile_expression(argument) for argument in expression.arguments]
    match expression.name, operands:
        case ("||" | "&&") as name, _:
            return lambda row: _decide(
                name == "||", (lambda each=each: truth(each(row)) for each in operands)
            )
        case "IN", [sought, *members]:
            return lambda row: _decide(
                True, (lambda each=each: equal(sought(row), each(row)) for each in members)
            )
        case "IF", [condition, then, otherwise]:
            return lambda row: then(row) if truth(condition(row)) else otherwise(row)
        case "BOUND", [variable]:
            return lambda row: term_of(attempt(variable, row) is not None)
        case "COALESCE", _:
            return lambda row: _first(operands, row)
    function = FUNCTIONS[expression.name]
    return lambda row: function(*[operand(row) for operand in operands])
