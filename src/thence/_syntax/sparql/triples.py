"""Triple patterns, with their abbreviations and property paths."""

from collections.abc import Container

from thence._syntax.sparql.paths import (
    Path,
    alternative,
    any_but,
    inverse,
    link,
    repeated,
    sequence,
)
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import (
    Node,
    Pattern,
    Triple,
    fresh,
)
from thence._terms.text import Term
from thence._terms.vocabulary import RDF

BLANK = "?_:"


def template(tokens: QueryTokens) -> tuple[Triple, ...]:
    """Triples in braces, without paths."""
    found: list[Pattern] = []
    with tokens.within("{}"):
        while tokens.word != "}":
            found += TriplesParser(tokens, paths=False).same_subject()
            if not tokens.accept(".") and not tokens.is_lenient:
                break
    return tuple(triple for triple in found if isinstance(triple, Triple))


class TriplesParser:
    def __init__(self, tokens: QueryTokens, *, paths: bool, taken: Container[Node] = ()) -> None:
        """`taken` has the blank nodes of the query's other basic patterns."""
        self._taken = taken
        self._tokens = tokens
        self._paths = paths
        self._found: list[Pattern] = []

    def same_subject(self) -> list[Pattern]:
        subject = self._node("a triple pattern or '}'")
        if not self._found or self._at_verb():
            self._properties(subject)
        return self._found

    def _at_verb(self) -> bool:
        return self._tokens.at_term() or self._tokens.peek().text in ("a", "^", "!", "(")

    def _properties(self, subject: Node) -> None:
        tokens = self._tokens
        while True:
            verb = self._verb()
            while True:
                place = len(self._found)
                self._found.insert(place, verb.between(subject, self._node("an object")))
                if not tokens.accept(","):
                    break
            if tokens.word != ";":
                return
            while tokens.accept(";"):
                pass
            if not self._at_verb():
                return

    def _node(self, wanted: str) -> Node:
        tokens = self._tokens
        if tokens.word == "[":
            node = fresh(BLANK + ".")
            with tokens.within("[]"):
                if tokens.word != "]":
                    self._properties(node)
            return node
        if tokens.word == "(":
            return self._collection()
        if tokens.word.startswith("_:"):
            if "?" + tokens.peek().text in self._taken and not tokens.is_lenient:
                tokens.fail("a blank node belongs to one basic pattern; use a variable")
            return "?" + tokens.take().text
        return tokens.node(wanted)

    def _collection(self) -> Node:
        members = []
        with self._tokens.within("()"):
            while self._tokens.word != ")":
                members.append(self._node("a member of the list or ')'"))
        cells = [*(fresh(BLANK + ".") for _ in members), RDF.nil]
        for cell, member, rest in zip(cells, members, cells[1:], strict=False):
            self._found += [Triple(cell, RDF.first, member), Triple(cell, RDF.rest, rest)]
        return cells[0]

    def _verb(self) -> Path:
        if self._tokens.peek().kind == "variable":
            return link(self._tokens.variable())
        return self._path() if self._paths else link(self._predicate())

    def _predicate(self) -> Term:
        return RDF.type if self._tokens.accept("a") else self._tokens.named("a predicate")

    def _path(self) -> Path:
        separated = self._tokens.separated
        return alternative(separated("|", lambda: sequence(separated("/", self._step))))

    def _step(self) -> Path:
        tokens = self._tokens
        backwards = tokens.accept("^")
        if tokens.word == "(":
            with tokens.within("()"):
                path = self._path()
        else:
            path = self._negated() if tokens.accept("!") else link(self._predicate())
        if tokens.word in ("*", "+", "?") and not tokens.at_signed_number():
            path = repeated(path, tokens.take().text)
        return inverse(path) if backwards else path

    def _negated(self) -> Path:
        tokens = self._tokens

        def member() -> tuple[bool, Term]:
            return tokens.accept("^"), self._predicate()

        if tokens.word == "(":
            with tokens.within("()"):
                members = [] if tokens.word == ")" else tokens.separated("|", member)
        else:
            members = [member()]
        forward = [predicate for backwards, predicate in members if not backwards]
        backward = [predicate for backwards, predicate in members if backwards]
        paths = [any_but(forward)] if forward or not backward else []
        return alternative(paths + ([inverse(any_but(backward))] if backward else []))
