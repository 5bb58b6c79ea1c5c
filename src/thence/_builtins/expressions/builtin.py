"""The internal built-in that evaluates every SPARQL expression, in a rule, a shape or a query.

Its arguments are the result, an expression over `?a1`, `?a2`..., and their values.
"""

from collections.abc import Sequence
from functools import lru_cache

from thence._builtins.arguments import check_length, equal_terms, read_text
from thence._builtins.expressions.operators import truth
from thence._builtins.expressions.rows import Evaluator, compile_expression
from thence._builtins.model import (
    FIRST,
    NOTHING,
    UNBOUND,
    Builtin,
    BuiltinError,
    Constants,
    Mode,
    Row,
)
from thence._syntax.sparql.expressions import parse_expression
from thence._syntax.sparql.signatures import VARYING
from thence._syntax.sparql.tree import Call, Expression, walk
from thence._terms.datatypes.values import TRUE
from thence._terms.text import Term, is_literal
from thence._terms.vocabulary import THENCE
from thence.errors import InputError


@lru_cache(maxsize=1024)
def expression_of(text: Term) -> Expression:
    return parse_expression(read_text(text), {})


@lru_cache(maxsize=1024)
def _evaluator(text: Term) -> Evaluator:
    try:
        expression = expression_of(text)
    except InputError as error:
        raise BuiltinError(f"cannot evaluate the SPARQL {error}") from None
    for part in walk(expression):
        if isinstance(part, Call) and part.name in VARYING:
            raise BuiltinError(f"{part.name}() changes with each call, so it has no one result")
    return compile_expression(expression)


def _value(text: Term, *values: Term) -> Term:
    row = {f"?a{place}": term for place, term in enumerate(values, 1) if term != UNBOUND}
    result = _evaluator(text)(row)
    if is_literal(result) and len(result) > max(map(len, values), default=0):
        check_length(result.rindex('"') - 1)
    return result


def _bind(terms: Sequence[Term], _: object) -> list[Row]:
    return [(_value(*terms),)]


def _test(terms: Sequence[Term], _: object) -> list[Row]:
    """A FILTER expects true, and goes by the effective boolean value."""
    expected, found = terms[0], _value(*terms[1:])
    return [()] if (truth(found) if expected == TRUE else equal_terms(expected, found)) else []


def _check(constants: Constants) -> None:
    if not constants[1]:
        raise BuiltinError("the expression must be a constant")
    _evaluator(constants[1])


SPARQL = Builtin(
    THENCE.sparql,
    ("result", "expression", "values..."),
    "The value of a SPARQL expression.",
    (Mode(NOTHING, _test), Mode(FIRST, _bind)),
    check=_check,
)
