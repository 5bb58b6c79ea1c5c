"""The constraints that read nothing but a value's own term."""

import re
from collections.abc import Callable
from functools import partial

from thence._rules.shacl.logic import any_of, holds
from thence._rules.shacl.shapes import Shapes, as_count, as_iri, as_literal, ill_formed
from thence._syntax.sparql.signatures import check_call
from thence._syntax.sparql.tree import Expression, Variable, apply
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term, literal, split_literal
from thence._terms.vocabulary import SH, THENCE, XSD
from thence.errors import InputError

TermTest = Callable[[Shapes, Term, Term, Variable], Expression]
"""From a shape, its parameter's value and a value node to the condition that it conforms."""

_ZONE = "(Z|[+-][0-9][0-9]:[0-9][0-9])$"
_WIDEST_ZONE = literal("PT14H", XSD.dayTimeDuration)
_KINDS = {
    SH.IRI: ["ISIRI"],
    SH.BlankNode: ["ISBLANK"],
    SH.Literal: ["ISLITERAL"],
    SH.BlankNodeOrIRI: ["ISBLANK", "ISIRI"],
    SH.BlankNodeOrLiteral: ["ISBLANK", "ISLITERAL"],
    SH.IRIOrLiteral: ["ISIRI", "ISLITERAL"],
}


def _datatype(_: Shapes, __: Term, datatype: Term, node: Variable) -> Expression:
    return apply(THENCE.hasDatatype, node, as_iri(SH.datatype, datatype))


def _node_kind(_: Shapes, __: Term, kind: Term, node: Variable) -> Expression:
    if kind not in _KINDS:
        raise ill_formed(SH.nodeKind, kind, "one of SHACL's six kinds")
    return any_of(apply(test, node) for test in _KINDS[kind])


def _bound(
    parameter: Term, operator: str, _: Shapes, __: Term, bound: Term, node: Variable
) -> Expression:
    test = apply(operator, node, as_literal(parameter, bound))
    if split_literal(bound).datatype != XSD.dateTime:
        return holds(test)
    # A time with no zone may be in any, so beside one with a zone it is ordered only if far apart.
    has_zone = apply("REGEX", apply("STR", node), literal(_ZONE))
    is_alike = has_zone if re.search(_ZONE, split_literal(bound).lexical) else apply("!", has_zone)
    margin = apply("+" if operator[0] == ">" else "-", bound, _WIDEST_ZONE)
    return holds(apply("&&", test, apply("||", is_alike, apply(operator[0], node, margin))))


def _length(
    parameter: Term, operator: str, _: Shapes, __: Term, bound: Term, node: Variable
) -> Expression:
    length = apply("STRLEN", apply("STR", node))
    return holds(apply(operator, length, term_of(as_count(parameter, bound))))


def _pattern(shapes: Shapes, shape: Term, pattern: Term, node: Variable) -> Expression:
    flags = shapes.value(shape, SH.flags)
    texts = [_text(SH.pattern, pattern), *([_text(SH.flags, flags)] if flags else [])]
    call = apply("REGEX", apply("STR", node), *texts)
    try:
        check_call(call)
    except ValueError as error:
        raise InputError(f"its sh:pattern {error}") from None
    return holds(call)


def _language_in(shapes: Shapes, _: Term, head: Term, node: Variable) -> Expression:
    ranges = (_text(SH.languageIn, each) for each in shapes.members(SH.languageIn, head))
    return holds(any_of(apply("LANGMATCHES", apply("LANG", node), each) for each in ranges))


def _text(parameter: Term, value: Term) -> Term:
    return literal(split_literal(as_literal(parameter, value)).lexical)


TERM_TESTS: dict[Term, TermTest] = {
    SH.datatype: _datatype,
    SH.nodeKind: _node_kind,
    SH.minExclusive: partial(_bound, SH.minExclusive, ">"),
    SH.minInclusive: partial(_bound, SH.minInclusive, ">="),
    SH.maxExclusive: partial(_bound, SH.maxExclusive, "<"),
    SH.maxInclusive: partial(_bound, SH.maxInclusive, "<="),
    SH.minLength: partial(_length, SH.minLength, ">="),
    SH.maxLength: partial(_length, SH.maxLength, "<="),
    SH.pattern: _pattern,
    SH.languageIn: _language_in,
}
