"""Values as people write them, respelled for their datatype. What is in doubt is left alone."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from thence._tables.cells import without_exponent
from thence._tables.model import Dialect

_NUMBERS = re.compile(r"decimal|double|float|long|int|short|byte|.*[iI]nteger|unsigned.*")
_TIMES = ("date", "dateTime", "dateTimeStamp")
_GROUPED = r"^[-+]?(\d+|[1-9]\d{0,2}([. \x{A0}\x{202F}]\d{3})+)?(,\d*)?([eE][-+]?\d+)?$"
_FIELDS = {"d": r"(\d\d?)", "M": r"(\d\d?)", "y": r"(\d{4})"}


def respelled(texts: pa.Array, datatype: str, dialect: Dialect | None) -> pa.Array:
    """`datatype` is a name in XSD. Only CSV has a dialect. A value that breaks it becomes empty."""
    if datatype == "boolean":
        return pc.ascii_lower(pc.utf8_trim_whitespace(texts))
    if _NUMBERS.fullmatch(datatype):
        texts = pc.utf8_trim_whitespace(texts)
        if dialect is None:  # A spreadsheet's 1.2E+11 has lost its digits, but a double has not.
            return texts if datatype in ("double", "float") else without_exponent(texts)
        return _with_point(texts) if dialect.decimal_mark == "," else texts
    if datatype in _TIMES:
        texts = pc.utf8_trim_whitespace(texts)
        if dialect and dialect.date_format:
            texts = _iso_dates(texts, dialect.date_format)
        texts = pc.replace_substring_regex(texts, r"^(.{10}) (\d\d:)", r"\1T\2")
        return pc.replace_substring_regex(texts, r"^(.{10}T\d\d:\d\d)$", r"\1:00")
    return texts


def advice(text: str, datatype: str, dialect: Dialect | None) -> str:
    """Why a value does not fit, and what would make it."""
    text = text.strip()
    if _NUMBERS.fullmatch(datatype) and dialect and re.fullmatch(r"[-+]?[\d.,]+", text):
        if dialect.decimal_mark == ",":
            return "; the mapping says that the decimal mark is a comma"
        if "," in text:
            return '; a comma is ambiguous, so if it is the decimal mark, name decimalChar ","'
    if datatype in _TIMES and dialect and dialect.date_format:
        return f"; the mapping says that dates are written {dialect.date_format}"
    if datatype in _TIMES and dialect and re.match(r"\d\d?[-./]\d\d?[-./]\d", text):
        return "; its order is ambiguous, so name a date format, such as dd/MM/yyyy or MM/dd/yyyy"
    if datatype in _TIMES and dialect:
        return "; write it like 2026-04-03, or name a date format, such as yyyy/MM/dd"
    return ""


def canonical_doubles(texts: pa.Array) -> pa.Array:
    """`80.25` as `8.025E1`, which is how R2RML's cases have it."""
    pattern = r"^(?P<sign>-?)(?P<whole>\d+)\.?(?P<part>\d*)(?:[eE]\+?(?P<exponent>-?\d+))?$"
    sign, whole, part, exponent = pc.extract_regex(texts, pattern).flatten()
    digits = pc.utf8_ltrim(pc.binary_join_element_wise(whole, part, ""), "0")
    given = pc.if_else(pc.equal(exponent, ""), "0", exponent).cast(pa.int32())
    power = pc.add(pc.subtract(pc.utf8_length(digits), pc.utf8_length(part)), pc.subtract(given, 1))
    mantissa = pc.utf8_replace_slice(pc.utf8_rpad(pc.utf8_rtrim(digits, "0"), 2, "0"), 1, 1, ".")
    power = pc.if_else(pc.equal(digits, ""), 0, power).cast(pa.string())
    return pc.coalesce(pc.binary_join_element_wise(sign, mantissa, "E", power, ""), texts)


def _with_point(texts: pa.Array) -> pa.Array:
    ungrouped = pc.replace_substring_regex(texts, r"[. \x{A0}\x{202F}]", "")
    fits = pc.match_substring_regex(texts, _GROUPED)
    return pc.if_else(fits, pc.replace_substring(ungrouped, ",", "."), "")


def _iso_dates(texts: pa.Array, date_format: str) -> pa.Array:
    order = list(dict.fromkeys(filter(str.isalpha, date_format)))
    is_packed = date_format.isalpha()
    pattern = re.sub(r"d+|M+|y+|\.", lambda run: _FIELDS.get(run[0][0], "[.]"), date_format)
    pattern = pattern.replace("?", "") if is_packed else pattern
    year, month, day = (order.index(field) + 1 for field in "yMd")
    iso = pc.replace_substring_regex(texts, f"^{pattern}( |$)", rf"\{year}-\{month}-\{day}\4")
    iso = pc.replace_substring_regex(iso, r"^(\d{4})-(\d)-", r"\1-0\2-")
    iso = pc.replace_substring_regex(iso, r"^(\d{4}-\d\d)-(\d)( |$)", r"\1-0\2\3")
    return pc.replace_substring_regex(iso, r"^(.{10}) (\d:)", r"\1 0\2")
