"""Text that sorts as SPARQL's ORDER BY sorts terms. SQL writes it for the common kinds of term."""

import math
from fractions import Fraction

import pyarrow as pa
import pyarrow.compute as pc
from sqlglot import exp

from thence._algebra.calls_templates import fill, native_template
from thence._builtins.expressions.operators import sort_key
from thence._builtins.native import DATE, DATE_TIME, DECIMAL, STRING, TERM, Native
from thence._engines.base import BatchFunction
from thence._terms.datatypes.numbers import Number, write_integer
from thence._terms.text import Term
from thence._terms.vocabulary import XSD

_SMALL = 10**12
"""Twice this, plus a number that is smaller in size, always has 13 digits before the point."""
_SECONDS_BEFORE_1970 = 62_135_596_800
_COMPLEMENTS = str.maketrans("0123456789", "9876543210")


def _instant(datatype: Term) -> str:
    seconds = f"CAST(EPOCH(CAST({{0}} AS TIMESTAMP)) AS BIGINT) + {_SECONDS_BEFORE_1970}"
    return f"'4{datatype}' || CHR(0) || '2' || CAST({seconds} + {2 * _SMALL} AS TEXT)"


_NUMBER = f"CAST(CAST({{0}} AS DECIMAL(19, 6)) + {2 * _SMALL} AS TEXT)"
_NATIVES = (
    Native((TERM,), "'1' || SUBSTRING(t0, 2, LENGTH(t0) - 2)", "STARTS_WITH(t0, '<')"),
    Native((STRING,), f"'6' || {{0}} || CHR(0) || CHR(0) || '{XSD.string}'"),
    Native((DECIMAL,), f"'22' || RTRIM(RTRIM({_NUMBER}, '0'), '.')"),
    Native((DATE,), _instant(XSD.date)),
    Native((DATE_TIME,), _instant(XSD.dateTime)),
)


def sort_key_sql(text: exp.Expr) -> exp.Expr:
    """For DuckDB, which must have `SORT_KEY` defined. Null for null."""
    native = native_template(_NATIVES, [None], "duckdb")
    return fill(f"CASE WHEN t0 IS NOT NULL THEN COALESCE({native}, {SORT_KEY.name}(t0)) END", text)


def _sort_keys(terms: pa.Array) -> pa.Array:
    different = terms.unique().drop_null()
    keys = pa.array(map(_sort_text, different.to_pylist()), pa.string())
    return keys.take(pc.index_in(terms, different))


def _sort_text(term: Term) -> str:
    kind, *parts = sort_key(term)
    return str(kind) + "\0".join(p if isinstance(p, str) else _number_text(p) for p in parts)


def _number_text(number: Number) -> str:
    """Its first character tells its range, and a large number's length comes before its digits."""
    if number in (math.inf, -math.inf):
        return "4" if number > 0 else "0"
    exact = Fraction(number)
    if abs(exact) < _SMALL:
        return "2" + _numeral(exact + 2 * _SMALL)
    large = f"{len(write_integer(int(abs(exact)))):09}{_numeral(abs(exact))}"
    return "3" + large if exact > 0 else f"1{large.translate(_COMPLEMENTS)}~"


def _numeral(positive: Fraction) -> str:
    """Exact if its decimal places end, as all do but those of an owl:rational."""
    places = positive.denominator.bit_length() + 20
    digits = write_integer(int(positive * 10**places))
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


SORT_KEY = BatchFunction("thence_sort_key", _sort_keys, ("VARCHAR",), "VARCHAR")
