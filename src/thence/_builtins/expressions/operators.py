"""Truth, comparison, arithmetic and order.

https://www.w3.org/TR/sparql11-query/#OperatorMapping
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from thence._builtins.arguments import (
    Verbatim,
    common_type,
    comparable,
    decode,
    equal_terms,
    read_number,
)
from thence._builtins.library import arithmetic
from thence._builtins.model import BuiltinError
from thence._terms.datatypes.numbers import INTEGER_BOUNDS, Number
from thence._terms.datatypes.texts import Tagged
from thence._terms.datatypes.times import Duration, Moment
from thence._terms.datatypes.values import Value
from thence._terms.text import Term, is_blank, is_iri, is_literal, split_literal
from thence._terms.vocabulary import XSD

NUMBER_TYPES = {*INTEGER_BOUNDS, XSD.decimal, XSD.float, XSD.double}


def value(term: Term) -> Value | None:
    """None for a non-literal, an unknown datatype and an ill-typed literal."""
    try:
        found = decode(term)
    except BuiltinError:
        return None
    return None if isinstance(found, Verbatim) else found


def truth(term: Term) -> bool:
    """The effective boolean value."""
    found = value(term)
    if isinstance(found, int | str | float | Fraction):
        return bool(found) and found == found
    if isinstance(found, Tagged):
        return bool(found.text)
    if is_literal(term) and split_literal(term).datatype in (*NUMBER_TYPES, XSD.boolean):
        return False
    raise ValueError(term)


def equal(left: Term, right: Term) -> bool:
    if not (is_literal(left) and is_literal(right)):
        return left == right
    a, b = value(left), value(right)
    if a is not None and b is not None:
        return equal_terms(left, right)
    if left != right and Tagged not in (type(a), type(b)):
        raise ValueError("a literal of unknown value may yet equal another")
    return left == right


def compare(holds: Callable[[Any, Any], bool], left: Term, right: Term) -> bool:
    if not (pair := comparable(value(left), value(right))):
        raise ValueError("these terms have no order")
    return holds(*pair)


def add(left: Term, right: Term, sign: int = 1) -> Value:
    """Or subtract. As in most engines, this works on times too."""
    match value(left), value(right):
        case Moment() as start, Duration() as span:
            return start.plus_months(sign * span.months).plus_seconds(sign * span.seconds)
        case Moment() as end, Moment() as start if sign < 0 and end.datatype == start.datatype:
            return Duration(XSD.dayTimeDuration, 0, end.instant - start.instant)
    operation = arithmetic.add if sign > 0 else arithmetic.subtract
    return operation(read_number(left), read_number(right))


def divide(left: Number, right: Number) -> Number:
    """Unlike in SWRL, a floating-point number can be divided by zero."""
    if right or not (isinstance(left, float) or isinstance(right, float)):
        return arithmetic.divide(left, right)
    quotient: Number = common_type(left, right)(left * math.copysign(math.inf, right))
    return quotient


def sort_key(term: Term) -> tuple[Any, ...]:
    """https://www.w3.org/TR/sparql11-query/#modOrderBy. Equal values have equal keys."""
    if is_blank(term):
        return 0, term
    if is_iri(term):
        return 1, term[1:-1]
    match found := value(term):
        case bool():
            return 3, found
        case int() | float() | Fraction() if found == found:
            return 2, found
        case Moment():
            return 4, found.datatype, found.instant
        case Duration():
            return 5, found.months, found.seconds
    lexical, datatype, language = split_literal(term)
    return 6, lexical, language or "", datatype
