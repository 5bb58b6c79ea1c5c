"""Regular expressions.

https://www.w3.org/TR/xpath-functions-31/#string.match
"""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

from thence._builtins.arguments import MAX_CHARACTERS, Text, check_length, read_text
from thence._builtins.defining import function, predicate
from thence._builtins.model import BuiltinError, Constants
from thence._builtins.native import ASCII, STRING, Native, Shape, as_literal
from thence._terms.datatypes.patterns import MATCH_LIMITS, compile_pattern

# Patterns that are valid and mean the same in XPath, RE2 and Java, over printable ASCII. No group
# repeats, so none backtracks exponentially. They are matched as terms, with backslashes doubled.
_CLASS = r"\[\^?(?:a-z|A-Z|[01]-9|[A-Za-z0-9 _@.,;:/])+\]"
_ATOM = rf"(?:[A-Za-z0-9 _@.,;:/#=-]|\\\\[ds.]|{_CLASS})"
_PIECE = rf"{_ATOM}(?:[*+?]|[{{][1-9][}}])?"
PORTABLE = Shape(
    rf'^"\^?(?:{_PIECE}|[(](?:{_PIECE}[|]?)+[)])+[$]?"$',
    rf"REPLACE({STRING.value}, '\\', '\')",
    longest=100,
)
_PLAIN_REPLACEMENT = Shape(r'^"[^\\$]*"$', STRING.value)
_ADVANCES = "NOT REGEXP_MATCHES('', {1})"

_MATCHES = Native((ASCII, PORTABLE), "REGEXP_MATCHES({0}, {1})")
_REPLACE = Native(
    (ASCII, PORTABLE, _PLAIN_REPLACEMENT),
    as_literal("REGEXP_REPLACE({0}, {1}, {2}, 'g')"),
    when=f"{_ADVANCES} AND CAST(LENGTH(t0) AS BIGINT) * LENGTH(t2) <= {MAX_CHARACTERS}",
)
_TOKENIZE = Native(
    (ASCII, PORTABLE),
    as_literal("""REGEXP_REPLACE({0}, {1}, '"' || CHR(13) || '"', 'g')"""),
    when=f"{_ADVANCES} AND LENGTH(t0) BETWEEN 3 AND {MAX_CHARACTERS}",
    many=True,
)


@lru_cache(maxsize=1024)
def _compile(pattern: str, flags: str, *, must_advance: bool) -> Any:
    try:
        compiled = compile_pattern(pattern, flags)
    except ValueError as error:
        raise BuiltinError(f"{pattern!r} is no XPath regular expression: {error}") from None
    if must_advance and compiled.search("", **MATCH_LIMITS):
        raise BuiltinError(f"the pattern {pattern!r} must not match the empty string")
    return compiled


def _check_pattern(pattern_at: int, flags_at: int, constants: Constants) -> None:
    pattern, flags = constants[pattern_at], (*constants, '""')[flags_at]
    if flags:
        text = read_text(pattern) if pattern else "."
        _compile(text, read_text(flags), must_advance=pattern_at > 1)


def _check_replace(constants: Constants) -> None:
    _check_pattern(2, 4, constants)
    replacement, flags = constants[3], (*constants, '""')[4]
    if replacement and flags and "q" not in read_text(flags):
        _template(read_text(replacement), 0)


@lru_cache(maxsize=1024)
def _template(replacement: str, groups: int) -> list[str | int]:
    """The replacement as pieces of text and numbers of groups."""
    pieces: list[str | int] = []
    for plain, escaped, digits, stray in re.findall(
        r"([^\\$]+)|\\([\\$])|\$([0-9]{1,9})|([\\$])", replacement
    ):
        if stray:
            raise BuiltinError(f"write \\{stray} for a {stray} in the replacement {replacement!r}")
        while digits and int(digits) > max(groups, 9):
            digits, plain = digits[:-1], digits[-1] + plain
        if digits and int(digits) <= groups:
            pieces.append(int(digits))
        pieces.append(plain + escaped)
    return pieces


@predicate(_MATCHES, check=partial(_check_pattern, 1, 2))
def matches(text: Text, pattern: Text, flags: Text = "") -> bool:
    """The regular expression matches somewhere in the text."""
    return bool(_compile(pattern, flags, must_advance=False).search(text, **MATCH_LIMITS))


@function(_REPLACE, check=_check_replace)
def replace(text: Text, pattern: Text, replacement: Text, flags: Text = "") -> str:
    """The text with every match replaced. `$1` in the replacement is the first group."""
    compiled = _compile(pattern, flags, must_advance=True)
    pieces = [replacement] if "q" in flags else _template(replacement, compiled.groups)
    written = 0

    def expand(match: Any) -> str:
        nonlocal written
        parts = [piece if isinstance(piece, str) else match[piece] or "" for piece in pieces]
        check_length(written := written + sum(map(len, parts)))
        return "".join(parts)

    return str(compiled.sub(expand, text, **MATCH_LIMITS))


@function(_TOKENIZE, check=partial(_check_pattern, 2, 3), result="token")
def tokenize(text: Text, pattern: Text, flags: Text = "") -> Iterator[str]:
    """Each piece of the text between matches of the regular expression."""
    compiled = _compile(pattern, flags, must_advance=True)
    if text:
        yield from compiled.split(text, **MATCH_LIMITS)[:: compiled.groups + 1]
