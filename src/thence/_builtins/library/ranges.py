"""The internal built-ins that test data values. None is ever an error."""

import json
from functools import lru_cache

from thence._builtins.arguments import AnyTerm, read_text
from thence._builtins.defining import predicate
from thence._builtins.native import POSITION, TERM, Native, Shape
from thence._terms.datatypes import DATATYPES, DataRange, is_ill_typed, value_term
from thence._terms.datatypes.spellings import OWN_VALUE
from thence._terms.datatypes.values import value_of
from thence._terms.text import Term, is_iri, is_literal, literal
from thence._terms.vocabulary import RDF, RDFS, THENCE, XSD

_NOT_LITERAL = Native((TERM, TERM), "FALSE", when="""NOT STARTS_WITH(t0, '"')""")
_DECLARED = f"""CASE
    WHEN t1 = '{RDFS.Literal}' THEN TRUE
    WHEN ENDS_WITH(t0, '>') THEN ENDS_WITH(t0, t1)
        OR t1 = '{XSD.decimal}' AND ENDS_WITH(t0, '{XSD.integer}')
    WHEN ENDS_WITH(t0, '"') THEN t1 IN ('{XSD.string}', '{RDF.PlainLiteral}')
    ELSE t1 IN ('{RDF.langString}', '{RDF.PlainLiteral}') END"""
_WELL_TYPED = Shape(f"[^>]$|{OWN_VALUE}", "{0}")
_HOLDS_POSITIONS = "t1 IN ({})".format(
    ", ".join(
        f"'{name}'"
        for name in sorted(DATATYPES)
        if DataRange(name).contains(literal("999999999", XSD.integer))
    )
)


def _natives(answer_within: str, declared: Shape) -> list[Native]:
    return [
        _NOT_LITERAL,
        Native((declared, TERM), answer_within, when=_DECLARED),
        Native((POSITION, TERM), answer_within, when=_HOLDS_POSITIONS),
    ]


@lru_cache(maxsize=4096)
def _decode(encoded: Term) -> DataRange:
    if is_iri(encoded):
        return DataRange(encoded)
    return DataRange.from_lists(json.loads(read_text(encoded)))


@predicate(*_natives("TRUE", _WELL_TYPED), namespace=THENCE)
def in_range(term: AnyTerm, data_range: AnyTerm) -> bool:
    """The term is a literal in the range."""
    return _decode(data_range).contains(term)


@predicate(*_natives("FALSE", TERM), namespace=THENCE)
def outside_range(term: AnyTerm, data_range: AnyTerm) -> bool:
    """The term is a literal whose value is known to be outside the range."""
    return _decode(data_range).excludes(term)


@predicate(_NOT_LITERAL, namespace=THENCE)
def different_values(a: AnyTerm, b: AnyTerm) -> bool:
    """The literals are known to be two values. Those of an unknown datatype may be one."""
    are_known = (is_literal(t) and not is_ill_typed(t) and value_of(t) is not None for t in (a, b))
    return all(are_known) and value_term(a) != value_term(b)
