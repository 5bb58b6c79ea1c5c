"""A batch of rows as text. A cell's type is the name in XSD that R2RML calls natural."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import types

from thence._formats.faults import ContentError

ROWS_AT_ONCE = 100_000

_HEX_PAIRS = np.frombuffer(bytes(range(256)).hex().upper().encode(), np.uint16)


class Cells(NamedTuple):
    """Those of one column."""

    texts: pa.Array
    types: "pa.Array | str" = "string"


class RowBatch(NamedTuple):
    columns: Sequence[Cells]
    numbers: NDArray[np.int64]
    key: Mapping[str, pa.Array] | None = None
    """The primary key's columns, where the table has one."""


def numbered(count: int, first: int) -> NDArray[np.int64]:
    return np.arange(first, first + count, dtype=np.int64)


def cells_of(values: pa.Array, name: str) -> Cells:
    kind = values.type
    if isinstance(kind, pa.UuidType):
        digits = pc.ascii_lower(_hexadecimal(values.storage))
        return Cells(_replaced(digits, "^(.{8})(.{4})(.{4})(.{4})", r"\1-\2-\3-\4-"))
    if isinstance(kind, pa.BaseExtensionType):
        return cells_of(values.storage, name)
    if types.is_dictionary(kind):
        return cells_of(values.dictionary_decode(), name)
    if types.is_nested(kind) or types.is_interval(kind):
        raise ContentError(f"the column {name!r} holds {kind}, and a cell must be a single value")
    if "binary" in str(kind):
        return Cells(_hexadecimal(values), "hexBinary")
    if types.is_timestamp(kind):
        local = values.cast(pa.timestamp(kind.unit)).cast(pa.string())
        text = _without_trailing_zeros(pc.replace_substring(local, " ", "T"))
        return Cells(pc.binary_join_element_wise(text, "Z", "") if kind.tz else text, "dateTime")
    if types.is_duration(kind):
        scale = {"s": 0, "ms": 3, "us": 6, "ns": 9}[kind.unit]
        seconds = _plain_decimals(values.cast(pa.int64()).cast(pa.decimal128(38, 0)), scale)
        return Cells(_replaced(seconds, "^(-?)(.*)$", r"\1PT\2S"), "dayTimeDuration")
    if types.is_decimal(kind):
        return Cells(_plain_decimals(values), "decimal")
    text = values.cast(pa.string())
    if types.is_floating(kind):
        return Cells(_with_xsd_specials(text), "double")
    if types.is_time(kind):
        return Cells(_without_trailing_zeros(text), "time")
    names = {types.is_integer: "integer", types.is_boolean: "boolean", types.is_date: "date"}
    return Cells(text, next((each for test, each in names.items() if test(kind)), "string"))


def _with_xsd_specials(numbers: pa.Array) -> pa.Array:
    if not pc.any(pc.match_substring(numbers, "n")).as_py():
        return numbers
    return _replaced(_replaced(numbers, "(?i)inf(inity)?", "INF"), "(?i)^-?nan$", "NaN")


def without_exponent(numbers: pa.Array) -> pa.Array:
    """`1.5e-7` as `0.00000015`. Other texts stay as they are."""
    scientific = pc.match_substring_regex(numbers, r"^-?\d(\.\d*)?[eE][-+]?\d{1,3}$")
    if not scientific.true_count:
        return numbers
    pattern = r"(?P<sign>-?)(?P<first>\d)\.?(?P<rest>\d*)[eE]\+?(?P<exponent>-?\d+)"
    sign, first, rest, exponent = pc.extract_regex(numbers.filter(scientific), pattern).flatten()
    power = exponent.cast(pa.int64()).to_numpy()
    before = pc.binary_repeat("0", pa.array(np.maximum(-power, 0)))
    after = pc.binary_repeat("0", pa.array(np.maximum(power - pc.utf8_length(rest).to_numpy(), 0)))
    plain = pc.binary_join_element_wise(before, first, rest, after, "")
    for whole in np.unique(places := np.maximum(power, 0) + 1).tolist():
        plain = pc.if_else(places == whole, pc.utf8_replace_slice(plain, whole, whole, "."), plain)
    signed = pc.binary_join_element_wise(sign, pc.utf8_rtrim(plain, "."), "")
    return pc.replace_with_mask(numbers, scientific.fill_null(False), signed)


def _plain_decimals(values: pa.Array, more_scale: int = 0) -> pa.Array:
    if more_scale:
        values = values.view(pa.decimal128(38, more_scale))
    plain = without_exponent(values.cast(pa.string()))
    return _without_trailing_zeros(plain) if more_scale else plain


def _without_trailing_zeros(texts: pa.Array) -> pa.Array:
    return _replaced(texts, r"(\.\d*[1-9])0+$|\.0+$", r"\1")


def _hexadecimal(values: pa.Array) -> pa.Array:
    filled = values.cast(pa.binary()).fill_null(b"")
    offsets = np.frombuffer(filled.buffers()[1], np.int32, len(filled) + 1, 4 * filled.offset)
    digits = _HEX_PAIRS[np.frombuffer(filled.buffers()[2] or b"", np.uint8)]
    texts = pa.StringArray.from_buffers(len(filled), *map(pa.py_buffer, (2 * offsets, digits)))
    return pc.if_else(values.is_valid(), texts, None)


def _replaced(texts: pa.Array, pattern: str, replacement: str) -> pa.Array:
    return pc.replace_substring_regex(texts, pattern, replacement)
