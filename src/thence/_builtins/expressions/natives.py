"""SQL for the common cases of SPARQL's functions, shared with SWRL's where they mean the same."""

from collections.abc import Sequence
from functools import cache

from thence._builtins.library import BUILTINS
from thence._builtins.library.regular_expressions import PORTABLE
from thence._builtins.library.strings import concatenation
from thence._builtins.native import (
    ASCII,
    BOOLEAN,
    DATE,
    DATE_TIME,
    DECIMAL,
    INTEGER,
    STRING,
    TERM,
    Native,
    Shape,
    as_decimal,
    as_integer,
    as_literal,
    digest,
)
from thence._terms.datatypes.spellings import OWN_VALUE, REWRITES
from thence._terms.vocabulary import RDF, SWRLB, THENCE, XSD

# fmt: off
_LIKE_SWRL = {
    "=": "equal", "!=": "notEqual", "<": "lessThan", "<=": "lessThanOrEqual", ">": "greaterThan",
    ">=": "greaterThanOrEqual", "*": "multiply", "/": "divide",
    "+": "add addDayTimeDurationToDate addDayTimeDurationToDateTime",
    "-": "subtract subtractDayTimeDurationFromDate subtractDayTimeDurationFromDateTime "
         "subtractDates subtractDateTimesYieldingDayTimeDuration",
    "positive": "unaryPlus", "negative": "unaryMinus", "ABS": "abs", "CEIL": "ceiling",
    "FLOOR": "floor", "ROUND": "round", "STRLEN": "stringLength", "UCASE": "upperCase",
    "LCASE": "lowerCase", "SUBSTR": "substring", "CONTAINS": "contains", "STRSTARTS": "startsWith",
    "STRENDS": "endsWith", "STRBEFORE": "substringBefore", "STRAFTER": "substringAfter",
    "REGEX": "matches", "REPLACE": "replace",
}
# fmt: on

_QUOTED = """REGEXP_EXTRACT({0}, '(?s)^".*"', 0)"""
_SUFFIX = """REGEXP_EXTRACT({0}, '(?s)^".*"[@^]*(.*)$', 1)"""
_LITERAL = Shape('^"', "{0}", """STARTS_WITH({0}, '"')""")
_NAME = Shape('^[^"]', "{0}", """NOT STARTS_WITH({0}, '"')""")
_TAGGED = Shape(r'^"[^\\"]*"@[a-z0-9-]+$', """REGEXP_EXTRACT({0}, '^"([^"]*)', 1)""")
_IRI = Shape(
    r'^<[^\\"]*$',
    STRING.value,
    r"""STARTS_WITH({0}, '<') AND NOT CONTAINS({0}, '\') AND NOT CONTAINS({0}, '"')""",
)
_ADDRESS = Shape('^"[A-Za-z][A-Za-z0-9+.-]*:[!#-;=?-Z_a-z~]*"$', STRING.value)
_DIGITS = Shape('^"-?[0-9]{1,18}"$', f"CAST({STRING.value} AS BIGINT)")
_LANGUAGE = Shape('^"[A-Za-z0-9-]*"$', f"LOWER({STRING.value})")
_WELL_TYPED = Shape("|".join([OWN_VALUE, *(spelling for spelling, _, _ in REWRITES)]), "{0}")
_IGNORE_CASE = Shape('^"i"$', "'(?i)'")

TRUTH = (
    Native((BOOLEAN,), "{0}"),
    Native((STRING,), "LENGTH(t0) > 2"),
    Native((DECIMAL,), "{0} <> 0"),
)
"""The effective boolean value."""


def _of_names(operator: str) -> list[Native]:
    return [Native(shapes, f"t0 {operator} t1") for shapes in ((_NAME, TERM), (TERM, _NAME))]


def _field(start: int, length: int, *shapes: Shape) -> list[Native]:
    sql = as_integer(f"CAST(SUBSTRING(t0, {start}, {length}) AS INT)")
    return [Native((shape,), sql) for shape in shapes]


def _starts(mark: str) -> list[Native]:
    return [Native((TERM,), f"STARTS_WITH(t0, '{mark}')")]


_DATATYPE = f"""CASE WHEN ENDS_WITH(t0, '"') THEN '{XSD.string}'
    WHEN ENDS_WITH(t0, '>') THEN {_SUFFIX} ELSE '{RDF.langString}' END"""
_TAG = f"CASE WHEN ENDS_WITH(t0, '>') THEN '' ELSE {_SUFFIX} END"
_OWN: dict[str, list[Native]] = {
    "=": _of_names("="),
    "!=": _of_names("<>"),
    "SAMETERM": [Native((TERM, TERM), "t0 = t1")],
    "ISIRI": _starts("<"),
    "ISURI": _starts("<"),
    "ISBLANK": _starts("_"),
    "ISLITERAL": _starts('"'),
    "ISNUMERIC": [
        Native((DECIMAL,), "TRUE"),
        Native((TERM,), "FALSE", "NOT CONTAINS(t0, '\"^^')"),
    ],
    "STR": [
        Native((STRING,), "t0"),
        Native((_IRI,), as_literal("{0}")),
        Native((_LITERAL,), _QUOTED),
    ],
    "DATATYPE": [Native((_LITERAL,), _DATATYPE)],
    THENCE.hasDatatype: [
        Native((_NAME, TERM), "FALSE"),
        Native((TERM, TERM), f"t1 = '{XSD.string}'", """ENDS_WITH(t0, '"')"""),
        Native((TERM, TERM), f"t1 = '{RDF.langString}'", "NOT ENDS_WITH(t0, '>')"),
        Native((TERM, TERM), "FALSE", "NOT ENDS_WITH(t0, t1)"),
        Native((_WELL_TYPED, TERM), "TRUE"),
    ],
    "LANG": [Native((_LITERAL,), as_literal(_TAG))],
    "LANGMATCHES": [Native((_LANGUAGE, _LANGUAGE), "STARTS_WITH({0} || '-', {1} || '-')")],
    "IRI": [Native((_ADDRESS,), "'<' || {0} || '>'")],
    "CONTAINS": [Native((_TAGGED, STRING), "CONTAINS({0}, {1})")],
    "STRSTARTS": [Native((_TAGGED, STRING), "STARTS_WITH({0}, {1})")],
    "STRENDS": [Native((_TAGGED, STRING), "ENDS_WITH({0}, {1})")],
    "STRLEN": [Native((_TAGGED,), as_integer("LENGTH({0})"))],
    "REGEX": [Native((ASCII, PORTABLE, _IGNORE_CASE), "REGEXP_MATCHES({0}, {2} || {1})")],
    "MD5": [Native((STRING,), as_literal("MD5({0})"))],
    "YEAR": _field(2, 4, DATE, DATE_TIME),
    "MONTH": _field(7, 2, DATE, DATE_TIME),
    "DAY": _field(10, 2, DATE, DATE_TIME),
    "HOURS": _field(13, 2, DATE_TIME),
    "MINUTES": _field(16, 2, DATE_TIME),
    XSD.integer: [Native((shape,), as_integer("{0}")) for shape in (INTEGER, _DIGITS)],
    XSD.decimal: [Native((DECIMAL,), as_decimal("{0}"))],
    XSD.date: [Native((DATE,), "t0")],
    XSD.dateTime: [Native((DATE_TIME,), "t0")],
}


@cache
def natives_of(function: str, count: int) -> Sequence[Native]:
    """The templates for a call with so many arguments."""
    if function == "CONCAT":
        return [concatenation(STRING, count)] if count else []
    if function == THENCE.blank:
        return [Native((TERM,) * count, f"'_:n' || {digest(count)}")]
    builtins = [BUILTINS[SWRLB[name]] for name in _LIKE_SWRL.get(function, "").split()]
    return [*_OWN.get(function, ()), *(n for each in builtins for n in each.modes[0].natives)]
