"""Cuts the text of rules into tokens, and reads the terms that they spell."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, NoReturn

from thence._syntax.habits import IN_SWRL, advice
from thence._terms.iris import SCHEME, resolved
from thence._terms.text import Term, iri, literal
from thence._terms.vocabulary import STANDARD_PREFIXES, XSD
from thence.errors import InputError

NAME_PART = r"\w(?:[\w.-]*\w)?"
IRI = r"<[^<>\"{}|^`\\\x00-\x20\ud800-\udfff]*>"
_TOKEN = re.compile(
    rf"""
      (?P<space>[\s\ufeff]+)
    | (?P<comment>(?:\#|//)[^\n]*)
    | (?P<arrow>->|→|=>|⇒|⟶)
    | (?P<iri>(?!<=?[-+]?[0-9.]+[,\]]){IRI})
    | (?P<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|“(?:[^”\\\n]|\\.)*”)
    | (?P<at>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)
    | (?P<variable>\?(?:{IRI}|(?:{NAME_PART})?:{NAME_PART}|{NAME_PART}))
    | (?P<number>[+-]?(?:[0-9]*\.)?[0-9]+(?:[eE][+-]?[0-9]+)?[fF]?(?![\w:]|[.-]\w))
    | (?P<name>(?:{NAME_PART})?:(?:{NAME_PART})?|{NAME_PART})
    | (?P<symbol>\^\^|<=|>=|[()\[\]{{}},^∧.;<>≤≥°˚⊥])
    """,
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", '"': '"', "'": "'", "\\": "\\"}
_SURROGATE = re.compile("[\ud800-\udfff]")


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int
    after_blank_line: bool = False


class Tokens:
    """A cursor over the tokens of one file, with the prefixes declared so far."""

    habits = IN_SWRL

    def __init__(self, text: str, location: str, grammar: re.Pattern[str] = _TOKEN) -> None:
        self.declared: dict[str, str] = {}
        self.lent: Mapping[str, str] = {}
        """Other files' prefixes, of which those that were needed become `borrowed`."""
        self.borrowed: dict[str, str] = {}
        self.base = ""
        self.label: str | None = None
        """The label of the rule being read, for error messages."""
        self.position = 0
        self._location = location
        self._lines = text.split("\n")
        self._tokens = list(_scan(text, grammar))

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self.position + ahead, len(self._tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *texts: str) -> bool:
        found = self.peek().text in texts
        self.position += found
        return found

    def expect(self, text: str, wanted: str = "") -> None:
        if not self.accept(text):
            self.unexpected(wanted or f"'{text}'")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        if token.kind == "stray" and token.text in "\"'“":
            self.fail("this quotation mark is never closed")
        found = "the end of the file" if token.kind == "end" else f"'{token.text[:40]}'"
        instead = advice(self.habits, self._lines[token.line - 1], token.column)
        self.fail(f"expected {wanted}, but found {found}{instead}")

    def fail(self, cause: str, token: Token | None = None) -> NoReturn:
        token = token or self.peek()
        rule = f" in rule '{self.label}':" if self.label else ""
        start = max(0, token.column - 80)
        excerpt = self._lines[token.line - 1][start : start + 120].replace("\t", " ").rstrip()
        raise InputError(
            f"{self._location}, line {token.line}, column {token.column}:{rule} {cause}\n"
            f"  {excerpt}\n  {'^':>{token.column - start}}"
        )

    def resource(self, wanted: str) -> Term:
        token = self.peek()
        if token.kind == "iri":
            return iri(self.address())
        if token.kind == "string" and token.text[0] == "'":
            self.fail(f"{token.text} is a label; write the name or <IRI> that it stands for")
        if token.kind != "name":
            self.unexpected(wanted)
        prefix, _, name = token.text.partition(":") if ":" in token.text else ("", "", token.text)
        if prefix == "_":
            self.fail("a rule cannot name a blank node; use a variable or an IRI")
        namespace = self.declared.get(prefix, STANDARD_PREFIXES.get(prefix))
        if namespace is None and prefix in self.lent:
            namespace = self.borrowed[prefix] = self.lent[prefix]
        if namespace is None:
            what = f"the prefix '{prefix}:' is not declared" if prefix else f"{name} has no prefix"
            self.fail(f"{what}; add a line such as: PREFIX {prefix}: <http://example.org/ns#>")
        self.take()
        return iri(namespace + name.replace("\\", ""))

    def directive(self) -> None:
        """A prefix or base declaration, as Turtle, SPARQL or Manchester syntax writes it."""
        if "base" in self.take().text.lower():
            self.base = self.address()
        else:
            if not self.peek().text.endswith(":"):
                self.unexpected("a prefix and its colon, such as ex:")
            prefix = self.take().text[:-1]
            self.declared[prefix] = self.address()
        self.accept(".")

    def address(self) -> str:
        if self.peek().kind != "iri":
            self.unexpected("an IRI in angle brackets")
        address = resolved(self.base, self.peek().text[1:-1])
        if not SCHEME.match(address):
            self.fail(f"<{address}> is a relative IRI; write it in full, or add a BASE line")
        self.take()
        return address

    def at_literal(self) -> bool:
        token = self.peek()
        return token.kind in ("string", "number") or token.text in ("true", "false")

    def constant(self, wanted: str) -> Term:
        """An individual or a literal."""
        if not self.at_literal():
            return self.resource(wanted)
        if self.peek().kind != "string":
            return bare_literal(self.take().text)
        lexical = self.string()
        if self.peek().kind == "at":
            return literal(lexical, language=self.take().text[1:])
        if not self.accept("^^"):
            return literal(lexical)
        if self.peek().kind == "name" and ":" not in self.peek().text:
            return literal(lexical, XSD[self.take().text])
        return literal(lexical, self.resource("a datatype"))

    def string(self) -> str:
        quoted = self.peek().text
        marks = 3 if quoted[:3] == quoted[0] * 3 else 1
        try:
            text = _ESCAPE.sub(_unescape, quoted[marks:-marks])
        except (ValueError, OverflowError):
            text = None
        if text is None or _SURROGATE.search(text):
            self.fail("this string holds a code point that is no character")
        self.take()
        return text


def _unescape(match: re.Match[str]) -> str:
    if match[3] is None:
        return chr(int(match[1] or match[2], 16))
    return _ESCAPED.get(match[3], match[0])  # Regular expressions are typed with one backslash.


def bare_literal(text: str) -> Term:
    """A boolean or a number, written without quotation marks."""
    if text in ("true", "false"):
        return literal(text, XSD.boolean)
    if text[-1] in "fF":
        return literal(text[:-1], XSD.float)
    if "e" in text.lower():
        return literal(text, XSD.double)
    return literal(text, XSD.decimal if "." in text else XSD.integer)


def _scan(text: str, grammar: re.Pattern[str]) -> Iterator[Token]:
    position, line, line_start, blank = 0, 1, 0, False
    end = Token("end", "", 1, 1)
    while position < len(text):
        match = grammar.match(text, position)
        kind, spelling = (match.lastgroup or "", match[0]) if match else ("stray", text[position])
        if kind == "space":
            blank |= spelling.count("\n") > 1
        elif kind != "comment":
            column = position - line_start + 1
            yield Token(kind, spelling, line, column, blank)
            end, blank = Token("end", "", line, column + len(spelling)), False
        if "\n" in spelling:
            line += spelling.count("\n")
            line_start = position + spelling.rindex("\n") + 1
        position += len(spelling)
    yield end
