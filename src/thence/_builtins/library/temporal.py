"""SWRLAPI's temporal built-ins, over dates, times and strings that spell them.

They count granules: at "Days", 23:59 and 00:01 of the next morning are one day apart.
"""

import operator
from collections.abc import Callable
from fractions import Fraction

from thence._builtins.arguments import AnyTerm, Whole, decode, read_moment
from thence._builtins.defining import BUILTINS, function, test_mode
from thence._builtins.model import Builtin, BuiltinError, Constants
from thence._terms.datatypes.times import DAY, Moment
from thence._terms.text import Term, address_of, literal
from thence._terms.vocabulary import TEMPORAL, XSD, shorten

_MONTHS = {"years": 12, "months": 1}
_SECONDS: dict[str, int | Fraction] = {
    "days": DAY,
    "hours": 3600,
    "minutes": 60,
    "seconds": 1,
    "milliseconds": Fraction(1, 1000),
}
_EARLIEST = "0000-01-01T00:00:00"

# How the time t lies to the period from s to f. SWRLAPI's `finishes` is Allen's `finishedBy`.
_RELATIONS: dict[str, tuple[str, Callable[[int, int, int], bool]]] = {
    "before": ("time < start", lambda t, s, f: t < s),
    "after": ("time > finish", lambda t, s, f: t > f),
    "equals": ("time = start = finish", lambda t, s, f: s == t == f),
    "meets": ("time + 1 = start", lambda t, s, f: t + 1 == s),
    "metBy": ("time = finish + 1", lambda t, s, f: t == f + 1),
    "overlaps": ("time = start", lambda t, s, f: t == s),
    "overlappedBy": ("time = finish", lambda t, s, f: t == f),
    "contains": ("time = start = finish", lambda t, s, f: s == t == f),
    "during": ("start ≤ time ≤ finish, and start < finish", lambda t, s, f: s <= t <= f != s),
    "starts": ("time = start < finish", lambda t, s, f: t == s < f),
    "startedBy": ("time is a period, which it never is", lambda t, s, f: False),
    "finishes": ("time is a period, which it never is", lambda t, s, f: False),
    "finishedBy": ("start < finish = time", lambda t, s, f: s < f == t),
    "intersects": ("time = start, or start < time < finish", lambda t, s, f: t == s or s < t < f),
}
_COMPARISONS = {
    "durationLessThan": ("<", operator.lt),
    "durationLessThanOrEqualTo": ("≤", operator.le),
    "durationEqualTo": ("=", operator.eq),
    "durationGreaterThan": (">", operator.gt),
    "durationGreaterThanOrEqualTo": ("≥", operator.ge),
}


def _granularity_named(term: Term) -> str | None:
    name = address_of(term).removeprefix(TEMPORAL.address) if term in TEMPORAL else decode(term)
    return name.lower() if isinstance(name, str) and name.lower() in _MONTHS | _SECONDS else None


def _granularity(term: Term) -> str:
    if name := _granularity_named(term):
        return name
    names = ", ".join(map(str.title, _MONTHS | _SECONDS))
    raise BuiltinError(f"{shorten(term)} is no granularity; use one of {names}")


def _moment(term: Term) -> Moment:
    value = decode(term)
    if isinstance(value, Moment) and value.datatype in (XSD.date, XSD.dateTime):
        return value._replace(datatype=XSD.dateTime)
    if not isinstance(value, str):
        raise BuiltinError(f"{shorten(term)} is not a date or a time, nor a string that spells one")
    if value == "now":
        raise BuiltinError('"now" is not read from the clock; state the present time as a fact')
    text = value.strip().replace(" ", "T")
    return read_moment(XSD.dateTime, literal(text + _EARLIEST[len(text) :], XSD.dateTime))


def _granules(term: Term, granularity: str) -> int:
    moment = _moment(term)
    if granularity in _SECONDS:
        return int(moment.instant // _SECONDS[granularity])
    in_utc = moment.plus_seconds(-60 * (moment.zone or 0))
    return (12 * in_utc.year + in_utc.month - 1) // _MONTHS[granularity]


def _check_constants(arguments: Constants) -> None:
    for argument in arguments:
        if argument == literal("now"):
            _moment(argument)


def _check_with_granularity(arguments: Constants) -> None:
    _check_constants(arguments)
    if arguments[-1]:
        _granularity(arguments[-1])


@function(namespace=TEMPORAL, check=_check_with_granularity)
def duration(a: AnyTerm, b: AnyTerm, granularity: AnyTerm) -> int:
    """How many granules lie between two times, whichever is first."""
    unit = _granularity(granularity)
    return abs(_granules(a, unit) - _granules(b, unit))


@function(namespace=TEMPORAL, check=_check_with_granularity)
def add(time: AnyTerm, count: Whole, granularity: AnyTerm) -> Moment:
    """The xsd:dateTime so many granules later."""
    unit, moment = _granularity(granularity), _moment(time)
    if unit in _MONTHS:
        return moment.plus_months(count * _MONTHS[unit])
    return moment.plus_seconds(count * _SECONDS[unit])


def _relation(holds: Callable[[int, int, int], bool], expected: bool) -> Callable[..., bool]:
    def test(time: AnyTerm, *rest: AnyTerm) -> bool:
        unit = _granularity(rest[-1]) if len(rest) == 3 else _granularity_named(rest[-1])
        period = [_granules(t, unit or "milliseconds") for t in (rest[:-1] if unit else rest)]
        if not period or period[0] > period[-1]:
            raise BuiltinError("a period needs a start, and cannot finish before it")
        return holds(_granules(time, unit or "milliseconds"), period[0], period[-1]) == expected

    return test


def _comparison(holds: Callable[[int, int], bool], expected: bool) -> Callable[..., bool]:
    def test(count: Whole, a: AnyTerm, b: AnyTerm, granularity: AnyTerm) -> bool:
        return holds(count, duration(a, b, granularity)) == expected

    return test


def _define_tests() -> None:
    """Each has a twin that starts with `not`."""
    for name in (*_RELATIONS, *_COMPARISONS):
        for spelling, expected in ((name, True), (f"not{name[0].upper()}{name[1:]}", False)):
            if name in _RELATIONS:
                meaning, relation = _RELATIONS[name]
                test, check = _relation(relation, expected), _check_constants
                parameters = ("time", "start", "finish?", "granularity?")
            else:
                sign, comparison = _COMPARISONS[name]
                meaning = f"count {sign} the duration between a and b"
                test, check = _comparison(comparison, expected), _check_with_granularity
                parameters = ("count", "a", "b", "granularity")
            description = f"Holds {'if' if expected else 'unless'} {meaning}."
            BUILTINS[TEMPORAL[spelling]] = Builtin(
                TEMPORAL[spelling], parameters, description, (test_mode(test),), check=check
            )


_define_tests()
