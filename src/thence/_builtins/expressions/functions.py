"""The functions that need all their arguments, by name."""

import hashlib
import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from urllib.parse import quote
from uuid import UUID

from thence._builtins.arguments import is_number, read_number
from thence._builtins.expressions import casts, operators, strings
from thence._builtins.expressions.operators import compare, equal, value
from thence._builtins.expressions.strings import changed, compatible, simple, tagged
from thence._builtins.library import arithmetic
from thence._builtins.library.strings import substring_after, substring_before
from thence._builtins.native import digest_of
from thence._syntax.sparql.signatures import MATH, is_cast
from thence._syntax.tokens import IRI
from thence._terms.datatypes import is_ill_typed
from thence._terms.datatypes.numbers import Number
from thence._terms.datatypes.times import Duration, Moment, write_zone
from thence._terms.datatypes.values import READERS, Value, term_of
from thence._terms.iris import SCHEME, resolved
from thence._terms.text import Term, iri, is_blank, is_iri, is_literal, literal, split_literal
from thence._terms.vocabulary import RDF, THENCE, XSD

Function = Callable[..., Term]

_LANGUAGE = re.compile("[A-Za-z]+(-[A-Za-z0-9]+)*")


def _valued(function: Callable[..., Value], *leading: object) -> Function:
    """The function with its result written as a literal."""
    return lambda *terms: term_of(function(*leading, *terms))


def _resolve(term: Term, base: Term = '""') -> Term:
    if is_iri(term):
        return term
    address = resolved(simple(base), simple(term))
    if not (SCHEME.match(address) and re.fullmatch(IRI, iri(address))):
        raise ValueError(term)
    return iri(address)


def _with_datatype(text: Term, datatype: Term) -> Term:
    if not is_iri(datatype) or datatype == RDF.langString:
        raise ValueError(datatype)
    return literal(simple(text), datatype)


def _has_datatype(term: Term, datatype: Term) -> bool:
    """As `sh:datatype` means it: the literal is written with it, and is well formed."""
    return is_literal(term) and split_literal(term).datatype == datatype and not is_ill_typed(term)


def _with_language(text: Term, tag: Term) -> Term:
    if not _LANGUAGE.fullmatch(simple(tag)):
        raise ValueError(tag)
    return literal(simple(text), language=simple(tag))


def _numeric(function: Callable[..., Number]) -> Function:
    return lambda *terms: term_of(function(*map(read_number, terms)))


def _moment(term: Term, *also: Term) -> Moment:
    found = value(term)
    if not isinstance(found, Moment) or (also and found.datatype not in (XSD.dateTime, *also)):
        raise ValueError(term)
    return found


def _field(name: str, *also: Term) -> Function:
    return lambda term: term_of(getattr(_moment(term, *also), name))


def _timezone(term: Term) -> Duration:
    if (minutes := _moment(term).zone) is None:
        raise ValueError(term)
    return Duration(XSD.dayTimeDuration, 0, minutes * 60)


def _digest(name: str, term: Term) -> str:
    return hashlib.new(name, simple(term).encode(), usedforsecurity=False).hexdigest()


_HASHES = ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")

FUNCTIONS: dict[str, Function] = {
    "!": _valued(lambda term: not operators.truth(term)),
    "positive": _numeric(arithmetic.unary_plus),
    "negative": _numeric(arithmetic.unary_minus),
    "IRI": _resolve,
    "URI": _resolve,
    "ISIRI": _valued(is_iri),
    "ISURI": _valued(is_iri),
    "ISBLANK": _valued(is_blank),
    "ISLITERAL": _valued(is_literal),
    "ISNUMERIC": _valued(lambda term: is_number(value(term))),
    "STR": _valued(casts.text_of),
    "LANG": lambda term: literal(split_literal(term).language or ""),
    "DATATYPE": lambda term: split_literal(term).datatype,
    "STRLEN": _valued(lambda term: len(tagged(term).text)),
    "UCASE": partial(changed, str.upper),
    "LCASE": partial(changed, str.lower),
    "ENCODE_FOR_URI": _valued(lambda term: quote(tagged(term).text, safe="")),
    "ABS": _numeric(arithmetic.abs_),
    "CEIL": _numeric(arithmetic.ceiling),
    "FLOOR": _numeric(arithmetic.floor),
    "ROUND": _numeric(arithmetic.round_),
    MATH.sin: _numeric(arithmetic.sin),
    MATH.cos: _numeric(arithmetic.cos),
    MATH.tan: _numeric(arithmetic.tan),
    MATH.sqrt: _numeric(arithmetic.sqrt),
    MATH.log: _numeric(arithmetic.log),
    "YEAR": _field("year", XSD.date, XSD.gYear, XSD.gYearMonth),
    "MONTH": _field("month", XSD.date, XSD.gYearMonth, XSD.gMonth, XSD.gMonthDay),
    "DAY": _field("day", XSD.date, XSD.gMonthDay, XSD.gDay),
    "HOURS": _field("hour", XSD.time),
    "MINUTES": _field("minute", XSD.time),
    "SECONDS": _valued(lambda term: Fraction(_moment(term, XSD.time).second)),
    "TIMEZONE": _valued(_timezone),
    "TZ": _valued(lambda term: write_zone(_moment(term).zone)),
    **{name: _valued(_digest, name.lower()) for name in _HASHES},
    **{target: partial(casts.cast, target) for target in filter(is_cast, READERS)},
    "=": _valued(equal),
    "!=": _valued(lambda left, right: not equal(left, right)),
    "<": _valued(compare, operator.lt),
    ">": _valued(compare, operator.gt),
    "<=": _valued(compare, operator.le),
    ">=": _valued(compare, operator.ge),
    "+": _valued(operators.add),
    "-": _valued(partial(operators.add, sign=-1)),
    "*": _numeric(arithmetic.multiply),
    "/": _numeric(operators.divide),
    THENCE.resolve: _resolve,
    THENCE.hasDatatype: _valued(_has_datatype),
    MATH.pow: _numeric(lambda *numbers: arithmetic.real(math.pow, *numbers)),
    "SAMETERM": _valued(operator.eq),
    "STRDT": _with_datatype,
    "STRLANG": _with_language,
    "LANGMATCHES": _valued(strings.language_matches),
    "CONTAINS": _valued(lambda *terms: operator.contains(*compatible(*terms))),
    "STRSTARTS": _valued(lambda *terms: str.startswith(*compatible(*terms))),
    "STRENDS": _valued(lambda *terms: str.endswith(*compatible(*terms))),
    "STRBEFORE": partial(strings.beside, substring_before),
    "STRAFTER": partial(strings.beside, substring_after),
    "CONCAT": strings.concatenate,
    "SUBSTR": strings.substring,
    "REGEX": _valued(strings.matches),
    "REPLACE": strings.replace,
    THENCE.blank: lambda *terms: f"_:n{digest_of(terms)}",
    THENCE.random: _valued(lambda *terms: int(digest_of(terms)[:13], 16) / 16**13),
    THENCE.uuid: _valued(lambda *terms: str(UUID(digest_of(terms), version=4))),
}
