"""Built-ins made of users' functions, which see ordinary Python values."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from thence._builtins.arguments import Verbatim, decode, encode
from thence._builtins.defining import parameter_names
from thence._builtins.model import FIRST, NOTHING, Builtin, BuiltinError, Lists, Mode, Row
from thence._terms.datatypes.numbers import is_decimal, write_exact
from thence._terms.datatypes.times import Duration, Moment, read_moment, write_moment
from thence._terms.datatypes.values import Value
from thence._terms.text import Term, iri, literal
from thence._terms.vocabulary import XSD, shorten
from thence.errors import InputError

_MICROSECOND = dt.timedelta(microseconds=1)
# A datetime is also a date, so it comes first.
_MOMENTS: dict[Term, type[dt.date | dt.time]] = {
    XSD.dateTime: dt.datetime,
    XSD.date: dt.date,
    XSD.time: dt.time,
}


def from_function(name: Term, function: Callable[..., object], *, test: bool) -> Builtin:
    if not callable(function):
        raise InputError(f"cannot register {shorten(name)}: {function!r} is not a function")
    try:
        parameters = parameter_names(function)
    except ValueError:  # Some functions written in C do not tell.
        parameters = ("values...",)
    if test and not parameters:
        raise InputError(f"cannot register {shorten(name)}: a test needs a parameter")

    def run(terms: Sequence[Term], _: Lists) -> list[Row]:
        try:
            outcome = function(*map(_to_python, terms))
            if test:
                return [()] if outcome else []
            results = outcome if isinstance(outcome, Iterator | list | set) else [outcome]
            return [(encode(_from_python(result)),) for result in results if result is not None]
        except Exception as error:
            raise BuiltinError(repr(error)) from error

    if test:
        return Builtin(name, parameters, "", (Mode(NOTHING, run),))
    return Builtin(name, ("result", *parameters), "", (Mode(FIRST, run),))


def _to_python(term: Term) -> object:
    value = decode(term)
    with suppress(ValueError, OverflowError):  # Python's dates and durations have narrower ranges.
        match value:
            case str() | int():
                return value
            case float():
                return float(value)
            case Fraction():
                return Decimal(write_exact(value)) if is_decimal(value) else value
            case Moment(datatype) if datatype in _MOMENTS:
                plain = value._replace(zone=None) if datatype == XSD.date else value
                return _MOMENTS[datatype].fromisoformat(write_moment(plain))
            case Duration(datatype, 0, seconds) if datatype != XSD.yearMonthDuration:
                return int(seconds * 10**6) * _MICROSECOND
    from thence._terms.rdflib_nodes import to_node

    return to_node(term)


def _from_python(result: object) -> Value | Verbatim:
    for datatype, kind in _MOMENTS.items():
        if isinstance(result, kind):
            return read_moment(datatype, result.isoformat())
    match result:
        case bool():
            return result
        case Integral():
            return int(result)
        case Decimal() | Fraction():
            return Fraction(result)
        case Real():
            return float(result)
        case dt.timedelta():
            return Duration(XSD.dayTimeDuration, 0, Fraction(result // _MICROSECOND, 10**6))
        case str():
            result.encode()  # Half a surrogate pair cannot be stored.
            return _from_rdflib(result) if hasattr(result, "n3") else str(result)
    raise TypeError(f"{type(result).__name__} is no RDF value")


def _from_rdflib(node: str) -> Verbatim:
    import pyoxigraph
    import rdflib

    if isinstance(node, rdflib.Literal):
        datatype = iri(pyoxigraph.NamedNode(node.datatype).value) if node.datatype else XSD.string
        return Verbatim(literal(str(node), datatype, node.language))
    if isinstance(node, rdflib.BNode):
        return Verbatim(str(pyoxigraph.BlankNode(node)))
    return Verbatim(iri(pyoxigraph.NamedNode(node).value))
