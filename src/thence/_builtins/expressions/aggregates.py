"""The aggregates that look at values. https://www.w3.org/TR/sparql11-query/#setFunctions"""

from thence._builtins.arguments import read_number
from thence._builtins.expressions import FAILURES
from thence._builtins.expressions.casts import text_of
from thence._builtins.expressions.operators import sort_key
from thence._builtins.library.arithmetic import add, divide
from thence._syntax.sparql.tree import Aggregate
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term, literal


def fold(aggregate: Aggregate, members: list[Term | None]) -> Term | None:
    """None among the members stands for an error, which spoils a sum or a concatenation."""
    terms = [term for term in members if term]
    if aggregate.name in ("MIN", "MAX", "SAMPLE"):
        return (max if aggregate.name == "MAX" else min)(terms, key=sort_key, default=None)
    if len(terms) < len(members):
        return None
    if aggregate.distinct:
        terms = list(dict.fromkeys(terms))
    try:
        if aggregate.name == "GROUP_CONCAT":
            return literal(aggregate.separator.join(map(text_of, terms)))
        total = add(0, *map(read_number, terms))
        return term_of(divide(total, len(terms)) if aggregate.name == "AVG" and terms else total)
    except FAILURES:
        return None
