"""SQL for the common cases of built-ins, as templates in DuckDB's dialect.

A template applies to a row when each input has its shape. Any other row, and any for which the
template gives NULL, goes to the Python definition, so a template need be right but not complete.
"""

from collections.abc import Sequence
from hashlib import md5
from typing import NamedTuple

from thence._terms.datatypes.spellings import MONTH_AND_DAY, TIME_OF_DAY, typed
from thence._terms.text import Term
from thence._terms.vocabulary import XSD


class Shape(NamedTuple):
    pattern: str
    """The terms that have this shape."""
    value: str
    """SQL for the value of the term `{}`."""
    guard: str | None = None
    """SQL that is cheaper than matching the pattern, and means the same."""
    longest: int | None = None
    """No longer term is matched against the pattern: Java would run out of stack."""


class Native(NamedTuple):
    shapes: tuple[Shape, ...]
    sql: str
    """A test's boolean, or the terms to bind, a line each. `{0}` is the first input's value and
    `t0` is its term."""
    when: str | None = None
    dialect: str | None = None
    """The only engine on which it keeps the semantics."""
    many: bool = False
    """Whether it gives several solutions, with a carriage return between them."""


LEXICAL = """SUBSTRING({0}, 2, STRPOS({0}, '"^') - 2)"""
DECIMAL_PLACES = 6


def _integers(digits: int) -> list[tuple[str, str]]:
    return [
        (f"-?[0-9]{{1,{digits}}}", "integer|long"),
        (f"-?[0-9]{{1,{min(digits, 9)}}}", "int"),
        (f"[0-9]{{1,{digits}}}", "nonNegativeInteger"),
    ]


def _decimals(digits: int) -> list[tuple[str, str]]:
    numeral = f"-?[0-9]{{1,{digits}}}(?:[.][0-9]{{1,{DECIMAL_PLACES}}})?"
    return [*_integers(digits), (numeral, "decimal")]


def integer(digits: int) -> Shape:
    return Shape(typed(*_integers(digits)), f"CAST({LEXICAL} AS BIGINT)")


def decimal(digits: int) -> Shape:
    """An integer or a decimal, with at most so many digits before the point."""
    return Shape(typed(*_decimals(digits)), f"CAST({LEXICAL} AS DECIMAL(18, {DECIMAL_PLACES}))")


def _promoted(name: str, exponent: str) -> Shape:
    numeral = f"-?[0-9]{{1,18}}(?:[.][0-9]{{1,20}})?(?:[eE][+-]?{exponent})?"
    return Shape(typed(*_decimals(18), (numeral, name)), f"CAST({LEXICAL} AS {name.upper()})")


INTEGER = integer(18)
DECIMAL = decimal(12)
AS_DOUBLE = _promoted("double", "[0-9]{1,2}")
AS_FLOAT = _promoted("float", "0?[0-9]")
POSITION = Shape(typed(("[1-9][0-9]{0,8}", "integer|int|long")), f"CAST({LEXICAL} AS INT)")
BOOLEAN = Shape(typed(("(?:true|false)", "boolean")), """STARTS_WITH({0}, '"t')""")
TERM = Shape("", "{0}", "TRUE")
STRING = Shape(
    r'^"[^\\]*"$',
    "SUBSTRING({0}, 2, LENGTH({0}) - 2)",
    r"""ENDS_WITH({0}, '"') AND NOT CONTAINS({0}, '\')""",
)
ASCII = Shape(r'^"[ -\[\]-~]*"$', STRING.value)

_DAY = f"[12][0-9]{{3}}-{MONTH_AND_DAY}"
DATE = Shape(typed((_DAY, "date")), "SUBSTRING({0}, 2, 10)")
DATE_TIME = Shape(typed((f"{_DAY}T{TIME_OF_DAY}Z?", "dateTime")), "SUBSTRING({0}, 2, 19)")
UTC_DATE = DATE._replace(pattern=typed((f"{_DAY}Z?", "date")))
INSTANT = Shape(
    typed((f"{_DAY}T{TIME_OF_DAY}(?:[.][0-9]*[1-9])?Z?", "dateTime")),
    """REGEXP_EXTRACT({0}, '[^"Z]+', 0)""",
)
"""Its value sorts as the time does."""
DAYS = Shape(
    typed(("P[0-9]{1,5}D", "dayTimeDuration|duration")),
    """CAST(SUBSTRING({0}, 3, STRPOS({0}, 'D') - 3) AS INT)""",
)


def as_literal(lexical: str, datatype: Term | None = None) -> str:
    suffix = f"^^{datatype}" if datatype else ""
    return f"""'"' || {lexical} || '"{suffix}'"""


def as_integer(sql: str) -> str:
    return as_literal(f"CAST({sql} AS TEXT)", XSD.integer)


def as_decimal(sql: str) -> str:
    """For a DECIMAL with at least one place."""
    return as_literal(f"RTRIM(RTRIM(CAST({sql} AS TEXT), '0'), '.')", XSD.decimal)


def let(name: str, value: str, body: str) -> str:
    """Evaluate something once for several uses. For DuckDB only."""
    return f"LIST_TRANSFORM([{value}], LAMBDA {name}: {body})[1]"


def as_double(sql: str) -> str:
    """For DuckDB, whose shortest digits are Python's. NULL for zero, or with an exponent."""
    digits = "LTRIM(REPLACE(plain, '.', ''), '-0')"
    written = f"""CASE WHEN REGEXP_MATCHES(plain, '^-?[0.]*[1-9][0-9.]*$') THEN
        REGEXP_REPLACE(REGEXP_REPLACE(REPLACE(plain, '.', ''),
            '^(-?)0*([1-9])([0-9]*?)0*$', '\\1\\2.\\3E'), '[.]E', '.0E')
        || CAST(LENGTH({digits}) + STRPOS(plain, '.') - LENGTH(plain) - 1 AS TEXT) END"""
    return as_literal(let("plain", f"CAST({sql} AS TEXT)", written), XSD.double)


def digest_of(terms: Sequence[Term]) -> str:
    return md5("\n".join(terms).encode(), usedforsecurity=False).hexdigest()


def digest(count: int) -> str:
    """`digest_of` so many inputs."""
    return f"MD5({as_lines(*(f't{index}' for index in range(count)))})"


def as_lines(*terms: str) -> str:
    return " || CHR(10) || ".join(terms)
