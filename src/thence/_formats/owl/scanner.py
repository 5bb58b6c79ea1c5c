"""The tokens that functional and Manchester syntax share."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from thence._formats.faults import ContentError, excerpt
from thence._formats.owl.tree import Names
from thence._formats.slips import Mender
from thence._syntax.tokens import bare_literal
from thence._terms.text import Term
from thence._terms.vocabulary import RDF

_SHARED = r"""
    (?P<space>\s+|\#[^\n]*)
  | (?P<iri><(?![\s=\d+-])[^<>"\n]*>)
  | (?P<string>"(?:[^"\\]++|\\.)*+")
  | (?P<language>@[\w-]+)
"""
_ESCAPE = re.compile(r'\\(["\\])')


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def token_pattern(own_tokens: str) -> re.Pattern[str]:
    return re.compile(rf"{_SHARED} | {own_tokens} | (?P<mark>\^\^|.)", re.VERBOSE | re.DOTALL)


def tokens(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    line = 1
    for match in pattern.finditer(text):
        found = match[0]
        if found == '"':
            raise ContentError("a string is never closed", line)
        if match.lastgroup != "space":
            yield Token(match.lastgroup or "", found, line)
        line += found.count("\n")


class Scanner:
    def __init__(self, text: str, pattern: re.Pattern[str], mender: Mender) -> None:
        self.names = Names(mender)
        self._mender = mender
        self._tokens = tokens(text, pattern)
        self._token = Token("start", "", 1)
        self.take()

    def peek(self) -> Token:
        return self._token

    def take(self) -> Token:
        passed = self._token
        self._token = next(self._tokens, None) or Token("end", "", passed.line)
        return passed

    def accept(self, *texts: str) -> bool:
        found = self._token.text in texts
        if found:
            self.take()
        return found

    def expect(self, text: str, wanted: str = "") -> None:
        if not self.accept(text):
            self.unexpected(wanted or f"'{text}'")

    def unexpected(self, wanted: str) -> NoReturn:
        found = f"'{excerpt(self._token.text, 60)}'" if self._token.text else "the end of the file"
        raise ContentError(f"expected {wanted}, but found {found}", self._token.line)

    def at_name(self) -> bool:
        return self._token.kind in ("iri", "name")

    def resource(self, wanted: str = "a name or an IRI") -> Term:
        if not self.at_name():
            self.unexpected(wanted)
        return self.term_of(self.take())

    def term_of(self, token: Token) -> Term:
        if token.kind == "iri":
            return self._mender.iri(token.text[1:-1])
        return self.names.expand(token.text, token.line)

    def prefix_declaration(self, sign: str | None) -> None:
        if not self._token.text.endswith(":"):
            self.unexpected("a prefix such as 'ex:'")
        prefix = self.take().text[:-1]
        if sign:
            self.expect(sign)
        if self._token.kind != "iri":
            self.unexpected("an IRI in angle brackets")
        self.names.declare(prefix, self.take().text[1:-1])

    def constant(self, wanted: str = "an individual or a literal") -> Term:
        if self._token.kind == "string":
            return self.quoted_literal()
        if self._token.kind == "number" or self._token.text in ("true", "false"):
            return bare_literal(self.take().text)
        return self.resource(wanted)

    def quoted_literal(self) -> Term:
        lexical = _ESCAPE.sub(r"\1", self.take().text[1:-1])
        if self._token.kind == "language":
            return self._mender.tagged(lexical, self.take().text[1:])
        if not self.accept("^^"):
            return self._mender.tagged(lexical, "")
        if self._token.text.startswith("_:"):
            self.unexpected("a datatype")
        datatype = self.resource()
        if datatype == RDF.PlainLiteral and "@" in lexical:
            text, _, tag = lexical.rpartition("@")
            return self._mender.tagged(text, tag)
        return self._mender.typed(lexical, datatype)
