"""A data range as a SPARQL test."""

import math
from functools import reduce

from thence._convert.model import PREFIXES, UnconvertibleError
from thence._rules.model import Argument
from thence._rules.printing import brief_text
from thence._syntax.sparql.expressions import parse_expression
from thence._syntax.sparql.tree import Expression, apply, substituted
from thence._terms.datatypes import DATATYPES, DataRange, lies_within
from thence._terms.datatypes.numbers import INTEGER_BOUNDS
from thence._terms.text import Term, literal, split_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD

_EXACT = "isNumeric(?value) && DATATYPE(?value) NOT IN (xsd:float, xsd:double)"
_TESTS = {
    RDFS.Literal: "isLiteral(?value)",
    **dict.fromkeys((XSD.decimal, OWL.rational, OWL.real), _EXACT),
    XSD.minInclusive: "?value >= ?limit",
    XSD.minExclusive: "?value > ?limit",
    XSD.maxInclusive: "?value <= ?limit",
    XSD.maxExclusive: "?value < ?limit",
    XSD.length: "STRLEN(STR(?value)) = ?limit",
    XSD.minLength: "STRLEN(STR(?value)) >= ?limit",
    XSD.maxLength: "STRLEN(STR(?value)) <= ?limit",
    XSD.pattern: "REGEX(STR(?value), ?limit)",
    RDF.langRange: "LANGMATCHES(LANG(?value), ?limit)",
}
_CONNECTIVES = {OWL.unionOf: "||", OWL.intersectionOf: "&&"}


def range_test(data_range: DataRange, value: Argument) -> Expression:
    kind, limits, parts = data_range
    tests = [range_test(part, value) for part in parts]
    if kind in _CONNECTIVES:
        return reduce(lambda left, right: apply(_CONNECTIVES[kind], left, right), tests)
    if kind == OWL.datatypeComplementOf:
        inside = apply("COALESCE", tests[0], literal("false", XSD.boolean))
        return apply("&&", apply("ISLITERAL", value), apply("!", inside))
    if kind == OWL.oneOf:
        equalities: list[Expression] = [apply("=", value, member) for member in limits]
        return _any(equalities)
    if kind == XSD.pattern:
        limits = (literal(f"^({split_literal(limits[0]).lexical})$"),)
    test = parse_expression(_TESTS.get(kind) or _datatype_test(kind), PREFIXES)
    return substituted(test, dict(zip(("?value", "?limit"), (value, *limits), strict=False)))


def _any(tests: list[Expression]) -> Expression:
    """Balanced, so that a long enumeration is not a deep expression."""
    middle = len(tests) // 2
    return apply("||", _any(tests[:middle]), _any(tests[middle:])) if middle else tests[0]


def _datatype_test(datatype: Term) -> str:
    if datatype in INTEGER_BOUNDS:
        bounds = zip((">=", "<="), INTEGER_BOUNDS[datatype], strict=True)
        limits = [f" && ?value {sign} {limit}" for sign, limit in bounds if math.isfinite(limit)]
        return f"{_EXACT} && ?value = FLOOR(?value){''.join(limits)}"
    if datatype not in DATATYPES:
        raise UnconvertibleError(f"SPARQL has no test for {brief_text(datatype)}")
    narrower = sorted(other for other in DATATYPES if lies_within(other, datatype))
    return f"DATATYPE(?value) IN ({', '.join(narrower)})"
