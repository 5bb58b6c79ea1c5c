"""Manchester syntax's class expressions and data ranges, in an ontology or in a `.swrl` file.

The syntax spells classes and data ranges alike. What the document declares tells them apart, and
for a property that it does not declare, what the property is used with.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Generic, TypeVar

from thence._formats.owl.scanner import Scanner
from thence._formats.owl.tree import Node, check_depth
from thence._rules.swrl_manchester import FACETS
from thence._rules.swrl_rdf import is_standard_datatype
from thence._syntax.tokens import Tokens
from thence._terms.text import Term, is_literal, literal
from thence._terms.vocabulary import XSD

Item = TypeVar("Item")
Cursor = TypeVar("Cursor", bound=Scanner | Tokens)

_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_BOUNDS = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
RESTRICTIONS = ("Self", "value", *_QUANTIFIERS, *_BOUNDS)
_DATA_RANGES = {
    "DataComplementOf",
    "DataIntersectionOf",
    "DataUnionOf",
    "DataOneOf",
    "DatatypeRestriction",
}
_A_CONSTANT = "an individual or a literal"


class ExpressionParser(Generic[Cursor]):
    def __init__(self, tokens: Cursor) -> None:
        self.tokens = tokens
        self.declared: dict[str, set[Term]] = defaultdict(set)
        """The names that have a frame, by the frame's keyword."""
        self._depth = 0

    def node(self, name: str, *arguments: Node | Term) -> Node:
        return Node(name, list(arguments), self.tokens.peek().line)

    def listed(self, item: Callable[[], Item], *separators: str) -> list[Item]:
        items = [item()]
        while self.tokens.accept(*separators or (",",)):
            items.append(item())
        return items

    def kind(self, *expressions: Node | Term) -> str:
        """`Data` for data ranges and literals, else `Object`."""
        for expression in expressions:
            if isinstance(expression, Node):
                if expression.name in _DATA_RANGES:
                    return "Data"
            elif (
                is_literal(expression)
                or is_standard_datatype(expression)
                or expression in self.declared["Datatype:"]
            ):
                return "Data"
        return "Object"

    def property_kind(self, expression: Node | Term, *values: Node | Term) -> str:
        is_data = isinstance(expression, str) and expression in self.declared["DataProperty:"]
        return "Data" if is_data else self.kind(*values)

    def rule_atom(
        self, predicate: Node | Term, arguments: list[Node | Term], is_built_in: bool
    ) -> Node:
        if is_built_in or len(arguments) > 2:
            name = "BuiltInAtom"
        elif len(arguments) == 2:
            name = f"{self.property_kind(predicate, arguments[1])}PropertyAtom"
        else:
            name = "DataRangeAtom" if self.kind(predicate) == "Data" else "ClassAtom"
        return self.node(name, predicate, *arguments)

    def expression(self) -> Node | Term:
        alternatives: list[Node | Term] = []
        while not alternatives or self.tokens.accept("or"):
            parts = self.listed(self.primary, "and", "that")
            alternatives.append(self._combined("IntersectionOf", parts))
        return self._combined("UnionOf", alternatives)

    def primary(self, wanted: str = "a class or a datatype") -> Node | Term:
        """An expression with no `and` or `or` outside brackets."""
        self._depth += 1
        self.check_depth(self._depth)
        tokens = self.tokens
        found: Node | Term
        if tokens.accept("not"):
            operand = self.primary()
            found = self.node(f"{self.kind(operand)}ComplementOf", operand)
        elif tokens.accept("("):
            found = self.expression()
            tokens.expect(")")
        elif tokens.accept("{"):
            members = self.listed(lambda: tokens.constant(_A_CONSTANT))
            tokens.expect("}", "',' or '}'")
            found = self.node(f"{self.kind(*members)}OneOf", *members)
        else:
            found = self._restricted(self.property(wanted))
        self._depth -= 1
        return found

    def property(self, wanted: str = "a property") -> Node | Term:
        if not self.tokens.accept("inverse"):
            return self.name(wanted)
        bracketed = self.tokens.accept("(")
        inverse = self.node("ObjectInverseOf", self.tokens.resource("a property"))
        if bracketed:
            self.tokens.expect(")")
        return inverse

    def name(self, wanted: str) -> Term:
        return self.tokens.resource(wanted)

    def check_depth(self, depth: int) -> None:
        check_depth(depth, self.tokens.peek().line)

    def _combined(self, name: str, parts: list[Node | Term]) -> Node | Term:
        return self.node(self.kind(*parts) + name, *parts) if len(parts) > 1 else parts[0]

    def _restricted(self, name: Node | Term) -> Node | Term:
        """A datatype with its facets, a property with its restriction, or just the name."""
        tokens = self.tokens
        if tokens.accept("["):
            facets = self.listed(self._facet)
            tokens.expect("]", "',' or ']'")
            return self.node("DatatypeRestriction", name, *(x for pair in facets for x in pair))
        if tokens.peek().text not in RESTRICTIONS:
            return name
        word = tokens.take().text
        if word == "Self" or (word == "some" and tokens.accept("Self")):
            return self.node("ObjectHasSelf", name)
        count, filler = [], []
        if word in _BOUNDS:
            if not tokens.peek().text.isdecimal():
                tokens.unexpected("a whole number")
            count = [literal(tokens.take().text, XSD.nonNegativeInteger)]
        if word not in _BOUNDS or self._at_filler():
            filler = [tokens.constant(_A_CONSTANT) if word == "value" else self.primary()]
        construct = (_QUANTIFIERS | _BOUNDS).get(word, "HasValue")
        return self.node(self.property_kind(name, *filler) + construct, *count, name, *filler)

    def _at_filler(self) -> bool:
        kind, text = self.tokens.peek()[:2]
        return text in ("(", "{") or (kind in ("iri", "name") and text not in ("and", "or", "that"))

    def _facet(self) -> tuple[Term, Term]:
        tokens, wanted = self.tokens, "a facet such as >= 18 or maxLength 5"
        if tokens.peek().text not in FACETS and ":" not in tokens.peek().text:
            tokens.unexpected(wanted)
        is_short = tokens.peek().text in FACETS
        facet = FACETS[tokens.take().text] if is_short else tokens.resource(wanted)
        if tokens.peek().kind not in ("string", "number"):
            tokens.unexpected("a number or a quoted literal")
        return facet, tokens.constant("a literal")
