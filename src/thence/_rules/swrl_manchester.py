"""Prints class expressions and data ranges in Manchester syntax."""

from thence._rules.printing import brief_text
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, is_blank, is_literal, split_literal
from thence._terms.vocabulary import OWL, RDF, XSD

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
    "totalDigits": XSD.totalDigits,
    "fractionDigits": XSD.fractionDigits,
    "langRange": RDF.langRange,
}
_QUANTIFIERS = {"some": OWL.someValuesFrom, "only": OWL.allValuesFrom}
_CARDINALITIES = {
    "min": (OWL.minCardinality, OWL.minQualifiedCardinality),
    "max": (OWL.maxCardinality, OWL.maxQualifiedCardinality),
    "exactly": (OWL.cardinality, OWL.qualifiedCardinality),
}
_MAX_NODES = 50
_FACET_NAMES = {facet: name for name, facet in reversed(FACETS.items())}
_COMBINATIONS = {OWL.intersectionOf: " and ", OWL.unionOf: " or "}
_FILLERS = {**_QUANTIFIERS, "value": OWL.hasValue}


def described_term(graph: Graph, term: Term) -> str:
    """A term's brief text; for a blank node, what it means, whichever label a parser gave it."""
    try:
        return _Printer(graph).show(term)
    except MalformedListError:
        return "[]"


class _Printer:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._nodes_left = _MAX_NODES  # Expressions may be cyclic, or share parts exponentially.

    def show(self, term: Term) -> str:
        if not is_blank(term):
            return brief_text(term)
        self._nodes_left -= 1
        if self._nodes_left < 0:
            return "..."
        parts = {predicate: value for _, predicate, value in sorted(self._graph.about(term))}
        for predicate, keyword in _COMBINATIONS.items():
            if predicate in parts:
                return f"({self._joined(parts[predicate], keyword)})"
        if OWL.oneOf in parts:
            return f"{{{self._joined(parts[OWL.oneOf], ', ')}}}"
        if negated := parts.get(OWL.complementOf) or parts.get(OWL.datatypeComplementOf):
            return f"(not {self.show(negated)})"
        if OWL.inverseOf in parts:
            return f"inverse({self.show(parts[OWL.inverseOf])})"
        if OWL.onProperty in parts:
            return f"({self.show(parts[OWL.onProperty])} {self._bound(parts)})"
        if OWL.onDatatype in parts and OWL.withRestrictions in parts:
            facets = self._joined(parts[OWL.withRestrictions], ", ")
            return f"{self.show(parts[OWL.onDatatype])}[{facets}]"
        for facet in parts.keys() & _FACET_NAMES.keys():
            return f"{_FACET_NAMES[facet]} {self.show(parts[facet])}"
        return "[]"

    def _joined(self, members: Term, separator: str) -> str:
        return separator.join(map(self.show, self._graph.members(members)))

    def _bound(self, parts: dict[Term, Term]) -> str:
        for keyword, predicate in _FILLERS.items():
            if predicate in parts:
                return f"{keyword} {self.show(parts[predicate])}"
        for keyword, (plain, qualified) in _CARDINALITIES.items():
            count = parts.get(plain) or parts.get(qualified)
            if count and is_literal(count):
                filler = parts.get(OWL.onClass) or parts.get(OWL.onDataRange)
                bound = f"{keyword} {split_literal(count).lexical}"
                return f"{bound} {self.show(filler)}" if filler else bound
        return "Self" if OWL.hasSelf in parts else "[]"
