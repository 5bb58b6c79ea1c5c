"""Manchester syntax's class expressions, data ranges and rules.

The syntax spells classes and data ranges alike. What the document declares tells them apart, and
for a property that it does not declare, what the property is used with.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from thence._builtins import is_builtin
from thence._formats.owl.scanner import Scanner, Token, token_pattern, tokens
from thence._formats.owl.tree import Node, check_depth
from thence._formats.slips import Mender
from thence._rules.swrl_expressions import FACETS, is_standard_datatype
from thence._rules.swrl_rdf import VARIABLE_NAMESPACE, names_builtin
from thence._syntax.tokens import bare_literal
from thence._terms.text import Term, is_literal, literal
from thence._terms.vocabulary import SWRLB, XSD

Item = TypeVar("Item")

_KEYWORDS = """
    Prefix Ontology Import Annotations Datatype Class ObjectProperty DataProperty AnnotationProperty
    Individual Rule SubClassOf SuperClassOf EquivalentTo DisjointWith DisjointUnionOf HasKey Domain
    Range Characteristics SubPropertyOf SuperPropertyOf InverseOf SubPropertyChain Types Facts
    SameAs DifferentFrom EquivalentClasses DisjointClasses EquivalentProperties DisjointProperties
    SameIndividual DifferentIndividuals
"""
_NAME_CHARACTER = r"""(?:(?!->)[^\s()\[\]{}<>=",^@?\#\\]|\\.)"""
_TOKENS = token_pattern(
    rf"""(?P<keyword>(?:{"|".join(_KEYWORDS.split())}):)
      | (?P<number>[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?
                   (?!{_NAME_CHARACTER}))
      | (?P<operator>->|<=|>=)
      | (?P<name>{_NAME_CHARACTER}+)"""
)
_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_BOUNDS = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_FACETS = {**FACETS, "totalDigits": XSD.totalDigits, "fractionDigits": XSD.fractionDigits}
_EQUALITIES = {"sameas": "SameIndividualAtom", "differentfrom": "DifferentIndividualsAtom"}
_DATA_RANGES = {
    "DataComplementOf",
    "DataIntersectionOf",
    "DataUnionOf",
    "DataOneOf",
    "DatatypeRestriction",
}
_DECLARING = ("Class:", "Datatype:", "ObjectProperty:", "DataProperty:")


class ExpressionParser(Scanner):
    def __init__(self, text: str, mender: Mender) -> None:
        super().__init__(text, _TOKENS, mender)
        self._text = text
        self._declared: dict[str, set[Term]] = {keyword: set() for keyword in _DECLARING}
        self._depth = 0

    def find_declarations(self) -> None:
        """To be called once the prefixes are known. A name may be used before its frame."""
        for keyword, name in pairwise(tokens(self._text, _TOKENS)):
            is_name = name.kind == "iri" or (name.kind == "name" and name.text != "inverse")
            if keyword.text in self._declared and is_name:
                self._declared[keyword.text].add(self.term_of(name))

    def node(self, name: str, *arguments: Node | Term) -> Node:
        return Node(name, list(arguments), self.token.line)

    def listed(self, item: Callable[[], Item], *separators: str) -> list[Item]:
        items = [item()]
        while self.accept(*separators or (",",)):
            items.append(item())
        return items

    def property_kind(self, expression: Node | Term, *values: Node | Term) -> str:
        is_data = isinstance(expression, str) and expression in self._declared["DataProperty:"]
        return "Data" if is_data else self._kind(*values)

    def expression(self) -> Node | Term:
        self._depth += 1
        check_depth(self._depth, self.token.line)
        alternatives: list[Node | Term] = []
        while not alternatives or self.accept("or"):
            parts = self.listed(self._primary, "and", "that")
            alternatives.append(self._combined("IntersectionOf", parts))
        self._depth -= 1
        return self._combined("UnionOf", alternatives)

    def property(self) -> Node | Term:
        if not self.accept("inverse"):
            return self.name()
        bracketed = self.accept("(")
        inverse = self.node("ObjectInverseOf", self.name())
        if bracketed:
            self.expect(")")
        return inverse

    def constant(self) -> Term:
        """An individual or a literal."""
        if self.token.kind == "string":
            return self.quoted_literal()
        if self.token.kind == "number" or self.token.text in ("true", "false"):
            return bare_literal(self.advance().text)
        return self.name()

    def rule(self) -> list[Node]:
        body = [] if self.token.text == "->" else self.listed(self._atom, ",", "^")
        self.expect("->")
        head = [] if self.token.kind in ("keyword", "end") else self.listed(self._atom, ",", "^")
        return [self.node("Body", *body), self.node("Head", *head)]

    def _combined(self, name: str, parts: list[Node | Term]) -> Node | Term:
        return self.node(self._kind(*parts) + name, *parts) if len(parts) > 1 else parts[0]

    def _kind(self, *expressions: Node | Term) -> str:
        """`Data` for data ranges and literals, else `Object`."""
        for expression in expressions:
            if isinstance(expression, Node):
                if expression.name in _DATA_RANGES:
                    return "Data"
            elif (
                is_literal(expression)
                or is_standard_datatype(expression)
                or expression in self._declared["Datatype:"]
            ):
                return "Data"
        return "Object"

    def _primary(self) -> Node | Term:
        if self.accept("not"):
            operand = self._nested_primary()
            return self.node(f"{self._kind(operand)}ComplementOf", operand)
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("{"):
            members = self.listed(self.constant)
            self.expect("}")
            return self.node(f"{self._kind(*members)}OneOf", *members)
        named = self.property()
        if self.accept("["):
            facets = self.listed(self._facet)
            self.expect("]")
            return self.node("DatatypeRestriction", named, *(x for pair in facets for x in pair))
        return self._restriction(named) or named

    def _nested_primary(self) -> Node | Term:
        self._depth += 1
        check_depth(self._depth, self.token.line)
        primary = self._primary()
        self._depth -= 1
        return primary

    def _restriction(self, on: Node | Term) -> Node | None:
        word = self.token.text
        if not self.accept("Self", "value", *_QUANTIFIERS, *_BOUNDS):
            return None
        if word == "Self" or (word == "some" and self.accept("Self")):
            return self.node("ObjectHasSelf", on)
        arguments: list[Node | Term] = [on]
        if word in _BOUNDS:
            if not self.token.text.isdecimal():
                self.fail("a whole number")
            arguments.insert(0, literal(self.advance().text, XSD.nonNegativeInteger))
        kind = self.property_kind(on)
        has_filler = self.token.text in ("(", "{") or (
            self.at_name() and self.token.text not in ("and", "or", "that")
        )
        if has_filler or word not in _BOUNDS:
            arguments.append(self.constant() if word == "value" else self._nested_primary())
            kind = self.property_kind(on, arguments[-1])
        return self.node(kind + (_QUANTIFIERS | _BOUNDS).get(word, "HasValue"), *arguments)

    def _facet(self) -> tuple[Term, Term]:
        facet = _FACETS[self.advance().text] if self.token.text in _FACETS else self.name()
        return facet, self.constant()

    def _atom(self) -> Node:
        start = self.token
        if equality := _EQUALITIES.get(start.text.lower()):
            self.advance()
            return self.node(equality, *self._atom_arguments())
        predicate = self._bare_built_in(start) or self._primary()
        arguments = self._atom_arguments()
        if len(arguments) > 2 or self._is_built_in(predicate, arguments):
            return self.node("BuiltInAtom", predicate, *arguments)
        if len(arguments) == 1:
            name = "DataRangeAtom" if self._kind(predicate) == "Data" else "ClassAtom"
            return self.node(name, predicate, *arguments)
        kind = self.property_kind(predicate, arguments[1])
        return self.node(f"{kind}PropertyAtom", predicate, *arguments)

    def _is_declared(self, term: Term) -> bool:
        return any(term in terms for terms in self._declared.values())

    def _is_built_in(self, predicate: Node | Term, arguments: list[Node | Term]) -> bool:
        if isinstance(predicate, Node) or self._is_declared(predicate):
            return False
        on_a_value = len(arguments) == 2 and self._kind(arguments[0]) == "Data"
        return on_a_value or names_builtin(predicate)

    def _bare_built_in(self, token: Token) -> Term | None:
        """Protégé 4 writes `greaterThan` for `swrlb:greaterThan`."""
        if token.kind != "name" or ":" in token.text or not is_builtin(SWRLB[token.text]):
            return None
        if self._is_declared(self.term_of(token)):
            return None
        self.advance()
        return SWRLB[token.text]

    def _atom_arguments(self) -> list[Node | Term]:
        self.expect("(")
        arguments = self.listed(self._atom_argument)
        self.expect(")")
        return arguments

    def _atom_argument(self) -> Node | Term:
        if not self.accept("?"):
            return self.constant()
        if self.token.kind in ("name", "number") and ":" not in self.token.text:
            name = self.names.mender.iri(VARIABLE_NAMESPACE + self.advance().text)
            return self.node("Variable", name)
        return self.node("Variable", self.name())
