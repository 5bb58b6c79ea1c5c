"""The keywords, variables and terms of SPARQL, in a query or in a rule."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from thence._syntax.habits import IN_SPARQL
from thence._syntax.sparql.tree import Node
from thence._syntax.tokens import IRI, Token, Tokens
from thence._terms.text import Term, literal
from thence._terms.vocabulary import XSD

_MARKS = r"\u00b7\u0300-\u036f\u203f\u2040"
_LETTER = rf"[\w{_MARKS}-]"
_LOCAL_LETTER = rf"(?:{_LETTER}|:|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?\#@%-])"
_GRAMMAR = re.compile(
    rf"""
      (?P<space>[\s\ufeff]+)
    | (?P<comment>\#[^\n\r]*)
    | (?P<iri>{IRI})
    | (?P<string>\"\"\"(?:"{{0,2}}(?:[^"\\]|\\.))*\"\"\"|'''(?:'{{0,2}}(?:[^'\\]|\\.))*'''
        |"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
    | (?P<at>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)
    | (?P<variable>[?$]\w[\w{_MARKS}]*)
    | (?P<number>[0-9]+\.[0-9]*[eE][+-]?[0-9]+|(?:[0-9]*\.)?[0-9]+(?:[eE][+-]?[0-9]+)?)
    | (?P<name>_:\w(?:\.*{_LETTER})*
        |(?:[^\W\d_](?:\.*{_LETTER})*)?:(?:(?!-){_LOCAL_LETTER}(?:\.*{_LOCAL_LETTER})*)?)
    | (?P<word>\w+)
    | (?P<symbol>\^\^|<=|>=|!=|&&|\|\||[-+*/=!<>()\[\]{{}},.;^|?])
    """,
    re.VERBOSE,
)
_CODE_POINT = re.compile(r"\\\\|\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})")

Item = TypeVar("Item")


def _decoded(escape: re.Match[str]) -> str:
    """A character that could end a string keeps its escape until the string is read."""
    character = chr(int(escape[1] or escape[2] or "0", 16))
    return character if character.isprintable() and character not in "\"'\\" else escape[0]


class QueryTokens(Tokens):
    habits = IN_SPARQL
    place_of_aggregates = "SELECT, HAVING or ORDER BY"
    max_nesting = 40
    is_lenient = False
    """Whether to let pass what the engines of SHACL and SPIN rules do."""

    def __init__(self, text: str, location: str, prefixes: Mapping[str, str]) -> None:
        super().__init__(_CODE_POINT.sub(_decoded, text), location, _GRAMMAR)
        self.declared.update(prefixes)
        self._depth = 0

    @property
    def word(self) -> str:
        """The next token in upper case, to compare with keywords and symbols."""
        return self.peek().text.upper()

    def directive(self) -> None:
        if self.word == "PREFIX" and self.peek(1).text.count(":") > 1:
            self.fail("a prefix has one colon, at its end", self.peek(1))
        super().directive()

    def refuse(self, cause: str, token: Token | None = None) -> NoReturn:
        """Stop at something that may be legal, and that Thence does not evaluate."""
        self.fail(cause, token)

    def keyword(self, word: str) -> bool:
        return self.word == word and bool(self.take())

    def require(self, word: str) -> None:
        if not self.keyword(word):
            self.unexpected(word)

    def at_term(self) -> bool:
        return self.peek().kind in ("variable", "iri", "name")

    def at_signed_number(self) -> bool:
        sign, number = self.peek(), self.peek(1)
        touching = (number.line, number.column) == (sign.line, sign.column + 1)
        return sign.text in ("+", "-") and number.kind == "number" and touching

    def variable(self) -> Node:
        if self.peek().kind != "variable":
            self.unexpected("a variable")
        return "?" + self.take().text[1:]

    def named(self, wanted: str) -> Term:
        if self.peek().kind not in ("iri", "name") or self.word.startswith("_:"):
            self.unexpected(wanted)
        return self.resource(wanted)

    def term(self, wanted: str) -> Term:
        if self.at_signed_number():
            return '"' + self.take().text + self.constant(wanted)[1:]
        if self.word in ("TRUE", "FALSE"):
            return literal(self.take().text.lower(), XSD.boolean)
        return self.constant(wanted) if self.at_literal() else self.named(wanted)

    def node(self, wanted: str) -> Node:
        return self.variable() if self.peek().kind == "variable" else self.term(wanted)

    def separated(self, separator: str, read: Callable[[], Item]) -> list[Item]:
        items = [read()]
        while self.keyword(separator):
            items.append(read())
        return items

    @contextmanager
    def within(self, brackets: str) -> Iterator[None]:
        if self._depth == self.max_nesting:
            self.refuse(f"brackets are nested over {self.max_nesting} deep")
        self.expect(brackets[0])
        self._depth += 1
        yield
        self._depth -= 1
        self.expect(brackets[1])
