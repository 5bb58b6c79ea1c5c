"""An expression as text, which parses to the same tree."""

from collections.abc import Callable

from thence._syntax.sparql.signatures import INFIX, PREFIX
from thence._syntax.sparql.tree import Call, Expression, Node
from thence._terms.text import is_iri

_RUNS = ({"+", "-"}, {"*", "/"})
"""Operators that need no brackets in a row."""


def expression_text(expression: Expression, show: Callable[[Node], str]) -> str:
    """For an expression without EXISTS."""

    def operand(part: Expression) -> str:
        text = expression_text(part, show)
        is_infix = isinstance(part, Call) and (part.name in INFIX or _membership(part))
        return f"({text})" if is_infix else text

    def listed(parts: tuple[Expression, ...]) -> str:
        return f"({', '.join(expression_text(part, show) for part in parts)})"

    if isinstance(expression, str):
        return show(expression)
    assert isinstance(expression, Call)
    name, arguments = expression.name, expression.arguments
    if membership := _membership(expression):
        operator, parts = membership
        return f"{operand(parts[0])} {operator} {listed(parts[1:])}"
    if name in INFIX:
        first, *others = arguments
        is_run = isinstance(first, Call) and any({name, first.name} <= run for run in _RUNS)
        start = expression_text(first, show) if is_run else operand(first)
        return f" {name} ".join([start, *map(operand, others)])
    return (show(name) if is_iri(name) else PREFIX.get(name, name)) + listed(arguments)


def _membership(call: Call) -> tuple[str, tuple[Expression, ...]] | None:
    match call:
        case Call("IN", parts):
            return "IN", parts
        case Call("!", (Call("IN", parts),)):
            return "NOT IN", parts
    return None
