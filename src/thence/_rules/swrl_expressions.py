"""Reads class expressions and data ranges in Manchester syntax, as Protégé shows them in rules."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from thence._syntax.tokens import Tokens
from thence._terms.text import Term, Triple, is_literal, literal
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD

MAX_NESTING = 40

FACETS = {
    ">": XSD.minExclusive,
    ">=": XSD.minInclusive,
    "≥": XSD.minInclusive,
    "<": XSD.maxExclusive,
    "<=": XSD.maxInclusive,
    "≤": XSD.maxInclusive,
    "length": XSD.length,
    "minLength": XSD.minLength,
    "maxLength": XSD.maxLength,
    "pattern": XSD.pattern,
    "langRange": RDF.langRange,
}
QUANTIFIERS = {"some": OWL.someValuesFrom, "only": OWL.allValuesFrom}
CARDINALITIES = {
    "min": (OWL.minCardinality, OWL.minQualifiedCardinality),
    "max": (OWL.maxCardinality, OWL.maxQualifiedCardinality),
    "exactly": (OWL.cardinality, OWL.qualifiedCardinality),
}
_RESTRICTIONS = {*QUANTIFIERS, *CARDINALITIES, "value", "Self"}
_BARE_DATATYPES = {"boolean", "dateTime", "decimal", "double", "float", "int", "integer", "string"}
_OTHER_DATATYPES = {
    RDFS.Literal,
    RDF.PlainLiteral,
    RDF.langString,
    RDF.XMLLiteral,
    RDF.HTML,
    OWL.real,
    OWL.rational,
}


def is_standard_datatype(term: Term) -> bool:
    return term in XSD or term in _OTHER_DATATYPES


class Nodes:
    """Collects the triples of new blank nodes, numbered in order of creation."""

    def __init__(self, prefix: str = "") -> None:
        self.triples: list[Triple] = []
        self._prefix = prefix
        self._count = 0

    def node(self, *properties: tuple[Term, Term]) -> Term:
        self._count += 1
        node = f"_:{self._prefix}{self._count}"
        self.triples += [(node, predicate, value) for predicate, value in properties]
        return node

    def list(self, members: Sequence[Term], *properties: tuple[Term, Term]) -> Term:
        rest = RDF.nil
        for member in reversed(members):
            rest = self.node(*properties, (RDF.first, member), (RDF.rest, rest))
        return rest


class Expression(NamedTuple):
    node: Term
    is_data: bool = False


class ExpressionReader:
    def __init__(self, tokens: Tokens, nodes: Nodes) -> None:
        self._tokens = tokens
        self._nodes = nodes
        self._depth = 0

    def primary(self, wanted: str = "a class or a datatype") -> Expression:
        """A name, an enumeration, a datatype with facets, a negation or anything in brackets."""
        tokens = self._tokens
        self._depth += 1
        if self._depth > MAX_NESTING:
            tokens.fail(f"this expression is nested over {MAX_NESTING} deep; name a part of it")
        if tokens.accept("("):
            expression = self._combination("or", OWL.unionOf, self._intersection)
            tokens.expect(")")
        elif tokens.accept("{"):
            expression = self._enumeration()
        elif tokens.accept("not"):
            operand = self._restriction()
            predicate = OWL.datatypeComplementOf if operand.is_data else OWL.complementOf
            expression = self._anonymous(operand.is_data, (predicate, operand.node))
        else:
            expression = self._named(wanted)
        self._depth -= 1
        return expression

    def property(self) -> Term:
        tokens = self._tokens
        if not self.at_inverse():
            return tokens.resource("a property")
        tokens.take()
        bracketed = tokens.accept("(")
        named = tokens.resource("a property")
        if bracketed:
            tokens.expect(")")
        return self._nodes.node((OWL.inverseOf, named))

    def at_inverse(self) -> bool:
        """Tells `inverse(p)` and `inverse p` from an atom whose own property is named so."""
        peek = self._tokens.peek
        return peek().text == "inverse" and (peek(1).text != "(" or peek(3).text == ")")

    def _intersection(self) -> Expression:
        return self._combination("and", OWL.intersectionOf, self._restriction)

    def _combination(
        self, keyword: str, predicate: Term, read: Callable[[], Expression]
    ) -> Expression:
        operands = [read()]
        while self._tokens.accept(keyword):
            operands.append(read())
        if len(operands) == 1:
            return operands[0]
        members = self._nodes.list([operand.node for operand in operands])
        return self._anonymous(any(operand.is_data for operand in operands), (predicate, members))

    def _restriction(self) -> Expression:
        tokens = self._tokens
        if not self.at_inverse() and tokens.peek(1).text not in _RESTRICTIONS:
            return self.primary()
        on_property = (OWL.onProperty, self.property())
        return Expression(
            self._nodes.node((RDF.type, OWL.Restriction), on_property, *self._bound())
        )

    def _bound(self) -> list[tuple[Term, Term]]:
        tokens = self._tokens
        if tokens.peek().text not in _RESTRICTIONS:
            tokens.unexpected("some, only, value, min, max, exactly or Self")
        keyword = tokens.take().text
        if keyword == "Self" or (keyword == "some" and tokens.accept("Self")):
            return [(OWL.hasSelf, literal("true", XSD.boolean))]
        if keyword == "value":
            return [(OWL.hasValue, tokens.constant("an individual or a literal"))]
        if keyword in QUANTIFIERS:
            return [(QUANTIFIERS[keyword], self.primary().node)]
        if tokens.peek().kind != "number" or not tokens.peek().text.isdigit():
            tokens.unexpected("a whole number")
        count = literal(tokens.take().text, XSD.nonNegativeInteger)
        plain, qualified = CARDINALITIES[keyword]
        filler = None if tokens.peek().text in (")", "and", "or") else self.primary()
        if filler is None or filler.node in (OWL.Thing, RDFS.Literal):
            return [(plain, count)]
        return [
            (qualified, count),
            (OWL.onDataRange if filler.is_data else OWL.onClass, filler.node),
        ]

    def _enumeration(self) -> Expression:
        members = [self._tokens.constant("an individual or a literal")]
        while self._tokens.accept(","):
            members.append(self._tokens.constant("an individual or a literal"))
        self._tokens.expect("}", "',' or '}'")
        return self._anonymous(is_literal(members[0]), (OWL.oneOf, self._nodes.list(members)))

    def _named(self, wanted: str) -> Expression:
        tokens = self._tokens
        token = tokens.peek()
        faceted = tokens.peek(1).text == "[" and token.kind == "name" and ":" not in token.text
        if token.text in _BARE_DATATYPES or faceted:
            name = XSD[tokens.take().text]
        else:
            name = tokens.resource(wanted)
        if not tokens.accept("["):
            return Expression(name, is_standard_datatype(name))
        facets = [self._facet()]
        while tokens.accept(","):
            facets.append(self._facet())
        tokens.expect("]", "',' or ']'")
        restrictions = (OWL.withRestrictions, self._nodes.list(facets))
        return self._anonymous(True, (OWL.onDatatype, name), restrictions)

    def _facet(self) -> Term:
        tokens = self._tokens
        wanted = "a facet such as >= 18 or maxLength 5"
        if tokens.peek().text in FACETS:
            facet = FACETS[tokens.take().text]
        elif ":" in tokens.peek().text:
            facet = tokens.resource(wanted)
        else:
            tokens.unexpected(wanted)
        if not tokens.at_literal():
            tokens.unexpected("a literal")
        return self._nodes.node((facet, tokens.constant("a literal")))

    def _anonymous(self, is_data: bool, *properties: tuple[Term, Term]) -> Expression:
        kind = RDFS.Datatype if is_data else OWL.Class
        return Expression(self._nodes.node((RDF.type, kind), *properties), is_data)
