"""What SQL leaves of an aggregate. A group's members come as one argument, `APART` between them."""

from thence._builtins.arguments import AnyTerm, Text, Verbatim, read_number
from thence._builtins.defining import function
from thence._builtins.expressions.casts import text_of
from thence._builtins.expressions.operators import sort_key
from thence._builtins.library.arithmetic import add
from thence._builtins.native import TERM, Native
from thence._terms.datatypes.numbers import Number
from thence._terms.text import literal
from thence._terms.vocabulary import THENCE

APART = "\r"
"""No term holds it."""

_ALONE = Native((TERM,), "{0}", when="NOT CONTAINS(t0, CHR(13))")


@function(_ALONE, namespace=THENCE)
def sum_(members: AnyTerm) -> Number:
    """The sum. The first is what SQL added up, and floating-point sums depend on the order."""
    first, *others = members.split(APART)
    return add(*map(read_number, (first, *sorted(others))))


@function(_ALONE, namespace=THENCE)
def min_(members: AnyTerm) -> Verbatim:
    """The first in the order of ORDER BY."""
    return Verbatim(min(sorted(members.split(APART)), key=sort_key))


@function(_ALONE, namespace=THENCE)
def max_(members: AnyTerm) -> Verbatim:
    """The last in the order of ORDER BY."""
    return Verbatim(max(sorted(members.split(APART), reverse=True), key=sort_key))


@function(namespace=THENCE)
def group_concat(separator: Text, members: AnyTerm) -> Verbatim:
    """The members' texts. Each comes after `APART`, since no argument can be empty."""
    texts = map(text_of, filter(None, members.split(APART)))
    return Verbatim(literal(separator.join(texts)))  # Of any length: it cannot feed on itself.
