"""Reads a `.swrl` file, in the syntax that people type, as SWRL's RDF form."""

from itertools import count
from typing import NamedTuple

from thence._rules.swrl_expressions import Expression, ExpressionReader, Nodes, is_standard_datatype
from thence._rules.swrl_rdf import EQUALITY_ATOMS, VARIABLE_NAMESPACE, names_builtin
from thence._syntax.tokens import Tokens
from thence._terms.ids import text_hash
from thence._terms.text import Term, Triple, iri, is_blank, is_literal, literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRL

_AND = ("^", "∧", ",")
_FULL_STOPS = (".", ";")
_SQWRL_SEPARATORS = (".", "°", "˚")
_KEYWORDS = {"sameas": OWL.sameAs, "differentfrom": OWL.differentFrom}
_AN_ATOM = "an atom such as Person(?p)"


def parse_swrl(text: str, location: str) -> tuple[list[Triple], dict[str, str]]:
    """The triples of a file's rules, and the prefixes that it declares."""
    tokens = Tokens(text, location)
    triples: list[Triple] = []
    while tokens.peek().kind != "end":
        if _at_directive(tokens):
            tokens.directive()
        else:
            triples += _RuleReader(tokens).read()
    return list(dict.fromkeys(triples)), tokens.declared


def _at_directive(tokens: Tokens) -> bool:
    keyword = tokens.peek().text.lower()
    if keyword in ("prefix", "prefix:"):
        return tokens.peek(1).text.endswith(":") or tokens.peek(2).kind == "iri"
    return keyword in ("@prefix", "@base") or (keyword == "base" and tokens.peek(1).kind == "iri")


class _TypedAtom(NamedTuple):
    predicate: Expression
    arguments: list[Term]

    @property
    def is_call(self) -> bool:
        return len(self.arguments) > 2 or names_builtin(self.predicate.node)


class _RuleReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._nodes = Nodes()
        self._expressions = ExpressionReader(tokens, self._nodes)
        self._variables: dict[Term, None] = {}

    def read(self) -> list[Triple]:
        tokens = self._tokens
        label = tokens.label = self._label()
        body = [] if tokens.peek().kind == "arrow" else self._atoms()
        if tokens.peek().kind != "arrow":
            tokens.unexpected("'^' and another atom, or '->' and the rule's head")
        head = self._head()
        at_line_end = tokens.peek().kind == "end" or tokens.peek().line > tokens.peek(-1).line
        if not tokens.accept(*_FULL_STOPS) and not at_line_end:
            tokens.unexpected("'^' and another atom, or the end of the rule")
        tokens.label = None
        return self._triples(label, body, head)

    def _label_length(self) -> int:
        """How many tokens make up a leading `some words:` or `"any text":`."""
        peek = self._tokens.peek
        for ahead in count():
            token = peek(ahead)
            if token.kind not in ("name", "number", "string") or token.line != peek().line:
                break
            if token.text.endswith(":"):
                return ahead + 1
        return 0

    def _label(self) -> str | None:
        tokens = self._tokens
        words = [
            tokens.string() if tokens.peek().kind == "string" else tokens.take().text.rstrip(":")
            for _ in range(self._label_length())
        ]
        label = " ".join(words).strip()
        return None if label in ("", "Rule") else label  # `Rule:` is Manchester syntax's keyword.

    def _head(self) -> list[_TypedAtom]:
        tokens = self._tokens
        arrow = tokens.take()
        following = tokens.peek()
        if tokens.accept("false", "⊥") or following.kind == "end" or following.text in _FULL_STOPS:
            return []
        if following.line > arrow.line and self._at_next_statement():
            return []
        return self._atoms()

    def _at_next_statement(self) -> bool:
        """After an arrow that ends its line: is this a new rule, and that rule's head empty?"""
        tokens = self._tokens
        if tokens.peek().kind == "arrow" or _at_directive(tokens) or self._label_length():
            return True
        start = tokens.position
        _RuleReader(tokens)._atoms()
        following, last = tokens.peek(), tokens.peek(-1)
        tokens.position = start
        return following.kind == "arrow" and (
            following.line == last.line or tokens.peek().after_blank_line
        )

    def _atoms(self) -> list[_TypedAtom]:
        tokens = self._tokens
        atoms = [self._atom()]
        while tokens.accept(*_AND) or (
            tokens.peek(1).text.startswith("sqwrl:") and tokens.accept(*_SQWRL_SEPARATORS)
        ):
            atoms.append(self._atom())
        return atoms

    def _atom(self) -> _TypedAtom:
        tokens = self._tokens
        start = tokens.peek()
        inverse = self._expressions.at_inverse()
        if inverse:
            predicate = Expression(self._expressions.property())
        elif start.text.lower() in _KEYWORDS:
            predicate = Expression(_KEYWORDS[tokens.take().text.lower()])
        elif tokens.peek(1).text == "(" and tokens.peek(3).text == "," and start.kind == "name":
            predicate = Expression(tokens.resource(_AN_ATOM))
        else:
            predicate = self._expressions.primary(_AN_ATOM)
        tokens.expect("(", "'(' and the atom's arguments")
        arguments = [self._argument()]
        while tokens.accept(","):
            arguments.append(self._argument())
        tokens.expect(")", "',' or ')'")
        if inverse or predicate.node in EQUALITY_ATOMS:
            if len(arguments) != 2:
                tokens.fail(f"{start.text} takes two arguments, not {len(arguments)}", start)
        elif len(arguments) > 1 and is_blank(predicate.node):
            tokens.fail("a class expression or data range takes one argument", start)
        elif len(arguments) > 1 and is_standard_datatype(predicate.node):
            tokens.fail(f"{start.text} is a datatype, and takes one argument", start)
        return _TypedAtom(predicate, arguments)

    def _argument(self) -> Term:
        tokens = self._tokens
        if tokens.peek().kind != "variable":
            return tokens.constant("a variable, an individual or a literal")
        name = tokens.take().text[1:]
        is_full = name[0] == "<" and ":" in name
        variable = name if is_full else iri(VARIABLE_NAMESPACE + name.strip("<>"))
        self._variables[variable] = None
        return variable

    def _triples(
        self, label: str | None, body: list[_TypedAtom], head: list[_TypedAtom]
    ) -> list[Triple]:
        values = {
            argument
            for atom in body + head
            if atom.is_call or atom.predicate.is_data
            for argument in atom.arguments
        }
        parts = [(RDF.type, SWRL.Imp), *([(RDFS.label, literal(label))] if label else [])]
        for part, atoms in ((SWRL.body, body), (SWRL.head, head)):
            members = [self._atom_node(atom, values) for atom in atoms]
            parts.append((part, self._nodes.list(members, (RDF.type, SWRL.AtomList))))
        self._nodes.node(*parts)
        declarations = [(variable, RDF.type, SWRL.Variable) for variable in self._variables]
        return declarations + _named_by_content(self._nodes.triples)

    def _atom_node(self, atom: _TypedAtom, values: set[Term]) -> Term:
        (predicate, is_data), arguments = atom
        if atom.is_call:
            listed = (SWRL.arguments, self._nodes.list(arguments))
            return self._nodes.node((RDF.type, SWRL.BuiltinAtom), (SWRL.builtin, predicate), listed)
        if predicate in EQUALITY_ATOMS:
            properties = [(RDF.type, EQUALITY_ATOMS[predicate])]
        elif is_data:
            properties = [(RDF.type, SWRL.DataRangeAtom), (SWRL.dataRange, predicate)]
        elif len(arguments) == 1:
            properties = [(RDF.type, SWRL.ClassAtom), (SWRL.classPredicate, predicate)]
        else:
            has_value = is_literal(arguments[1]) or arguments[1] in values
            kind = SWRL.DatavaluedPropertyAtom if has_value else SWRL.IndividualPropertyAtom
            properties = [(RDF.type, kind), (SWRL.propertyPredicate, predicate)]
        places = zip((SWRL.argument1, SWRL.argument2), arguments, strict=False)
        return self._nodes.node(*properties, *places)


def _named_by_content(triples: list[Triple]) -> list[Triple]:
    """Blank nodes get their rule's hash, so editing one rule changes no other rule's triples."""
    prefix = f"_:rule{text_hash(repr(triples)):x}n"
    return [(prefix + s[2:], p, prefix + o[2:] if is_blank(o) else o) for s, p, o in triples]
