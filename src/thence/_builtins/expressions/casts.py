"""`xsd:integer(?x)` and its like. https://www.w3.org/TR/sparql11-query/#FunctionMapping"""

import math
from fractions import Fraction

from thence._builtins.arguments import read_exact
from thence._builtins.expressions.operators import value
from thence._builtins.library.strings import string_concat
from thence._terms.datatypes.numbers import INTEGER_BOUNDS, Number, to_single
from thence._terms.datatypes.times import LAYOUTS, Moment
from thence._terms.datatypes.values import READERS, Value, term_of
from thence._terms.text import Term, address_of, is_iri, literal, split_literal
from thence._terms.vocabulary import XSD


def text_of(term: Term) -> str:
    """What `STR` gives."""
    if is_iri(term):
        return address_of(term)
    return split_literal(term).lexical  # Raises ValueError for a blank node.


def cast(target: Term, term: Term) -> Term:
    found = value(term)
    if target == XSD.string:
        return literal(string_concat(found) if isinstance(found, Number) else text_of(term))
    match found:
        case str():
            lexical = found.strip(" \t\r\n")
        case int() | float() | Fraction():
            lexical = text_of(term_of(_from_number(target, found)))
        case Moment(datatype=XSD.dateTime | XSD.date) if target in LAYOUTS:
            lexical = text_of(term_of(found._replace(datatype=target)))
        case _ if found and (term.endswith(target) or target == XSD.dateTimeStamp):
            lexical = text_of(term)
        case _:
            raise ValueError(term)
    return literal(text_of(term_of(READERS[target](lexical))), target)


def _from_number(target: Term, amount: Number) -> Value:
    if target in INTEGER_BOUNDS or target == XSD.decimal:
        exact = Fraction(read_exact(term_of(int(amount) if isinstance(amount, bool) else amount)))
        return exact if target == XSD.decimal else math.trunc(exact)
    if target == XSD.boolean:
        return bool(amount) and amount == amount
    if target in (XSD.double, XSD.float):
        return float(amount) if target == XSD.double else to_single(amount)
    raise ValueError(target)
