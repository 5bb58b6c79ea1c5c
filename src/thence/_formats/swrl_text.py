"""Reads a `.swrl` file, in the syntax that people type, as SWRL's RDF form."""

from collections.abc import Mapping
from itertools import count

from thence._formats.owl.manchester_expressions import RESTRICTIONS, ExpressionParser
from thence._formats.owl.mapping import rule_triples
from thence._formats.owl.tree import Node
from thence._formats.report import Report
from thence._rules.swrl_rdf import VARIABLE_NAMESPACE, names_builtin
from thence._syntax.tokens import Tokens
from thence._terms.text import Term, Triple, iri, literal
from thence._terms.vocabulary import OWL, QUERY, RDFS, XSD

MAX_NESTING = 40

_AND = ("^", "∧", ",")
_FULL_STOPS = (".", ";")
_SQWRL_SEPARATORS = (".", "°", "˚")
_KEYWORDS = {"sameas": OWL.sameAs, "differentfrom": OWL.differentFrom}
_EQUALITIES = {OWL.sameAs: "SameIndividualAtom", OWL.differentFrom: "DifferentIndividualsAtom"}
_BARE_DATATYPES = {"boolean", "dateTime", "decimal", "double", "float", "int", "integer", "string"}
_AN_ATOM = "an atom such as Person(?p)"


def parse_swrl(
    text: str, location: str, report: Report | None = None, lent: Mapping[str, str] | None = None
) -> tuple[list[Triple], dict[str, str]]:
    """The triples of a file's rules, and the prefixes that it declares."""
    report = report or Report()
    tokens = Tokens(text, location)
    tokens.lent = {"query": QUERY.address, **(lent or {})}
    triples: list[Triple] = []
    while tokens.peek().kind != "end":
        if _at_directive(tokens):
            tokens.directive()
        else:
            triples += rule_triples(_RuleParser(tokens).rule(), report.lines)
    report.borrowed = dict(tokens.borrowed.items() & (lent or {}).items())
    return list(dict.fromkeys(triples)), tokens.declared


def _at_directive(tokens: Tokens) -> bool:
    keyword = tokens.peek().text.lower()
    if keyword in ("prefix", "prefix:"):
        return tokens.peek(1).text.endswith(":") or tokens.peek(2).kind == "iri"
    return keyword in ("@prefix", "@base") or (keyword == "base" and tokens.peek(1).kind == "iri")


class _RuleParser(ExpressionParser[Tokens]):
    def rule(self) -> Node:
        tokens = self.tokens
        line = tokens.peek().line
        label = tokens.label = self._label()
        body = [] if tokens.peek().kind == "arrow" else self._atoms()
        if tokens.peek().kind != "arrow":
            tokens.unexpected("'^' and another atom, or '->' and the rule's head")
        head = self._head()
        at_line_end = tokens.peek().kind == "end" or tokens.peek().line > tokens.peek(-1).line
        if not tokens.accept(*_FULL_STOPS) and not at_line_end:
            tokens.unexpected("'^' and another atom, or the end of the rule")
        tokens.label = None
        _find_data_properties(body + head)
        labels = [self.node("Annotation", RDFS.label, literal(label))] if label else []
        return Node(
            "DLSafeRule", [*labels, self.node("Body", *body), self.node("Head", *head)], line
        )

    def name(self, wanted: str) -> Term:
        """Protégé writes `int` for `xsd:int`."""
        token, following = self.tokens.peek(), self.tokens.peek(1).text
        has_facets = following == "[" and token.kind == "name" and ":" not in token.text
        if has_facets or (token.text in _BARE_DATATYPES and following not in RESTRICTIONS):
            return XSD[self.tokens.take().text]
        return super().name(wanted)

    def check_depth(self, depth: int) -> None:
        if depth > MAX_NESTING:
            self.tokens.fail(
                f"this expression is nested over {MAX_NESTING} deep; name a part of it"
            )

    def _label_length(self) -> int:
        """How many tokens make up a leading `some words:` or `"any text":`."""
        peek = self.tokens.peek
        for ahead in count():
            token = peek(ahead)
            if token.kind not in ("name", "number", "string") or token.line != peek().line:
                break
            if token.text.endswith(":"):
                return ahead + 1
        return 0

    def _label(self) -> str | None:
        tokens = self.tokens
        words = [
            tokens.string() if tokens.peek().kind == "string" else tokens.take().text.rstrip(":")
            for _ in range(self._label_length())
        ]
        label = " ".join(words).strip()
        return None if label in ("", "Rule") else label  # `Rule:` is Manchester syntax's keyword.

    def _head(self) -> list[Node]:
        tokens = self.tokens
        arrow = tokens.take()
        following = tokens.peek()
        if tokens.accept("false", "⊥") or following.kind == "end" or following.text in _FULL_STOPS:
            return []
        if following.line > arrow.line and self._at_next_statement():
            return []
        return self._atoms()

    def _at_next_statement(self) -> bool:
        """After an arrow that ends its line: is this a new rule, and that rule's head empty?"""
        tokens = self.tokens
        if tokens.peek().kind == "arrow" or _at_directive(tokens) or self._label_length():
            return True
        start = tokens.position
        self._atoms()
        following, last = tokens.peek(), tokens.peek(-1)
        tokens.position = start
        return following.kind == "arrow" and (
            following.line == last.line or tokens.peek().after_blank_line
        )

    def _atoms(self) -> list[Node]:
        tokens = self.tokens
        atoms = [self._atom()]
        while tokens.accept(*_AND) or (
            tokens.peek(1).text.startswith("sqwrl:") and tokens.accept(*_SQWRL_SEPARATORS)
        ):
            atoms.append(self._atom())
        return atoms

    def _atom(self) -> Node:
        tokens = self.tokens
        start = tokens.peek()
        predicate = self._predicate()
        tokens.expect("(", "'(' and the atom's arguments")
        arguments = self.listed(self._argument)
        tokens.expect(")", "',' or ')'")
        equality = _EQUALITIES.get(predicate) if isinstance(predicate, str) else None
        if equality or (isinstance(predicate, Node) and predicate.name == "ObjectInverseOf"):
            if len(arguments) != 2:
                tokens.fail(f"{start.text} takes two arguments, not {len(arguments)}", start)
        elif len(arguments) > 1 and isinstance(predicate, Node):
            tokens.fail("a class expression or data range takes one argument", start)
        elif len(arguments) > 1 and self.kind(predicate) == "Data":
            tokens.fail(f"{start.text} is a datatype, and takes one argument", start)
        if equality:
            return self.node(equality, *arguments)
        is_built_in = isinstance(predicate, str) and names_builtin(predicate)
        return self.rule_atom(predicate, arguments, is_built_in)

    def _predicate(self) -> Node | Term:
        """A name before two arguments is a property's, even if it is spelt like a keyword."""
        tokens = self.tokens
        if keyword := _KEYWORDS.get(tokens.peek().text.lower()):
            tokens.take()
            return keyword
        is_property = tokens.peek(1).text == "(" and tokens.peek(3).text == ","
        if is_property and tokens.peek().kind == "name":
            return tokens.resource(_AN_ATOM)
        return self.primary(_AN_ATOM)

    def _argument(self) -> Node | Term:
        if self.tokens.peek().kind != "variable":
            return self.tokens.constant("a variable, an individual or a literal")
        name = self.tokens.take().text[1:]
        is_full = name[0] == "<" and ":" in name
        return self.node(
            "Variable", name if is_full else iri(VARIABLE_NAMESPACE + name.strip("<>"))
        )


def _find_data_properties(atoms: list[Node]) -> None:
    """The text declares nothing, but a value that is tested or computed is a data value."""
    tests = [atom for atom in atoms if atom.name in ("BuiltInAtom", "DataRangeAtom")]
    values = {repr(argument) for atom in tests for argument in atom.arguments[1:]}
    for atom in atoms:
        if atom.name == "ObjectPropertyAtom" and repr(atom.arguments[2]) in values:
            atom.name = "DataPropertyAtom"
