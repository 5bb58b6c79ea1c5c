"""Strings.

https://www.w3.org/TR/xpath-functions-31/#string-functions
"""

import math
import re
from decimal import Decimal

from thence._builtins.arguments import (
    MAX_CHARACTERS,
    Anything,
    Numeric,
    Text,
    Verbatim,
)
from thence._builtins.defining import function, predicate
from thence._builtins.library.arithmetic import add, round_
from thence._builtins.model import BuiltinError
from thence._builtins.native import (
    ASCII,
    POSITION,
    STRING,
    Native,
    Shape,
    as_integer,
    as_literal,
)
from thence._terms.datatypes.spellings import typed
from thence._terms.datatypes.values import term_of
from thence._terms.text import is_literal, split_literal
from thence._terms.vocabulary import shorten

_SPELLED = Shape(
    STRING.pattern + "|" + typed(("(?:0|-?[1-9][0-9]{0,8})", "integer|int|long")),
    """SUBSTRING({0}, 2, STRPOS(SUBSTRING({0}, 2), '"') - 1)""",
)
_TIDY = Shape(r'^"[^\\ \t]+(?: [^\\ \t]+){0,50}"$', STRING.value)
_FOUND = "STRPOS({0}, {1})"


def _string(shapes: tuple[Shape, ...], sql: str) -> Native:
    """No result is longer than all the inputs together."""
    length = " + ".join(f"LENGTH(t{index})" for index in range(len(shapes)))
    return Native(shapes, as_literal(sql), when=f"{length} <= {MAX_CHARACTERS}")


def concatenation(shape: Shape, count: int) -> Native:
    return _string((shape,) * count, " || ".join(f"{{{index}}}" for index in range(count)))


def _cast_to_string(value: Anything) -> str:
    """https://www.w3.org/TR/xpath-functions-31/#casting-to-string"""
    if isinstance(value, str):
        return value
    term = value.term if isinstance(value, Verbatim) else term_of(value)
    if not is_literal(term):
        raise BuiltinError(f"{shorten(term)} is not a literal")
    lexical = split_literal(term).lexical
    if isinstance(value, float) and (value == 0 or 1e-6 <= abs(value) < 1e6):
        plain = f"{Decimal(lexical):f}"
        return plain.rstrip("0").rstrip(".") if "." in plain else plain
    return lexical


@predicate(Native((ASCII, ASCII), "LOWER(t0) = LOWER(t1)"))
def string_equal_ignore_case(a: Text, b: Text) -> bool:
    """The two are equal after Unicode case folding."""
    return a.casefold() == b.casefold()


@function(*(concatenation(_SPELLED, count) for count in range(1, 13)))
def string_concat(*parts: Anything) -> str:
    """The parts joined. A literal of any type is cast to a string."""
    return "".join(map(_cast_to_string, parts))


@function(
    _string((STRING, POSITION), "SUBSTRING({0}, {1})"),
    _string((STRING, POSITION, POSITION), "SUBSTRING({0}, {1}, {2})"),
)
def substring(text: Text, start: Numeric, length: Numeric = None) -> str:  # type: ignore[assignment]
    """So many characters from `start`, or all the rest. The first character is at 1."""
    first = round_(start)
    end = math.inf if length is None else add(first, round_(length))
    if not first < end:
        return ""
    low, high = (int(min(max(position, 1), len(text) + 1)) - 1 for position in (first, end))
    return text[low:high]


@function(Native((STRING,), as_integer("LENGTH(t0) - 2")))
def string_length(text: Text) -> int:
    """The number of Unicode code points."""
    return len(text)


@function(_string((_TIDY,), "{0}"))
def normalize_space(text: Text) -> str:
    """The text without outer white space, and with one space for each inner run of it."""
    return re.sub(r"[ \t\n\r]+", " ", text).strip(" ")


@function(_string((ASCII,), "UPPER({0})"))
def upper_case(text: Text) -> str:
    """The text in upper case."""
    return text.upper()


@function(_string((ASCII,), "LOWER({0})"))
def lower_case(text: Text) -> str:
    """The text in lower case."""
    return text.lower()


@function()
def translate(text: Text, old: Text, new: Text) -> str:
    """The text with each character of `old` changed to the one at its place in `new`, if any."""
    table = {ord(old[place]): new[place : place + 1] for place in reversed(range(len(old)))}
    return text.translate(table)


@predicate(Native((STRING, STRING), "CONTAINS({0}, {1})"))
def contains(text: Text, part: Text) -> bool:
    """The text contains the part."""
    return part in text


@predicate(Native((ASCII, ASCII), "CONTAINS(LOWER({0}), LOWER({1}))"))
def contains_ignore_case(text: Text, part: Text) -> bool:
    """The text contains the part after Unicode case folding."""
    return part.casefold() in text.casefold()


@predicate(Native((STRING, STRING), "STARTS_WITH({0}, {1})"))
def starts_with(text: Text, part: Text) -> bool:
    """The text starts with the part."""
    return text.startswith(part)


@predicate(Native((STRING, STRING), "ENDS_WITH({0}, {1})"))
def ends_with(text: Text, part: Text) -> bool:
    """The text ends with the part."""
    return text.endswith(part)


@function(_string((STRING, STRING), f"SUBSTRING(t0, 2, GREATEST({_FOUND} - 1, 0))"))
def substring_before(text: Text, part: Text) -> str:
    """What comes before the part's first occurrence, or the empty string."""
    return text[: max(text.find(part), 0)]


@function(
    _string(
        (STRING, STRING),
        f"CASE WHEN CONTAINS({{0}}, {{1}}) THEN SUBSTRING({{0}}, {_FOUND} + LENGTH(t1) - 2) "
        "ELSE '' END",
    )
)
def substring_after(text: Text, part: Text) -> str:
    """What comes after the part's first occurrence, or the empty string."""
    return text.partition(part)[2] if part else text
