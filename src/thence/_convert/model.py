"""A converted rule, between SWRL and its two written forms."""

from collections.abc import Mapping
from typing import NamedTuple

from thence._rules.model import Argument, Atom
from thence._syntax.sparql.signatures import MATH
from thence._syntax.sparql.tree import Expression, substituted
from thence._terms.text import Term
from thence._terms.vocabulary import STANDARD_PREFIXES, Namespace

SPIF = Namespace("http://spinrdf.org/spif#")
PREFIXES: Mapping[str, str] = {**STANDARD_PREFIXES, "math": MATH.address, "spif": SPIF.address}


class UnconvertibleError(Exception):
    """SPARQL cannot say what a rule says. The message gives the reason."""


class Filter(NamedTuple):
    expression: Expression


class Bind(NamedTuple):
    expression: Expression
    variable: Argument


class Member(NamedTuple):
    """`items rdf:rest*/rdf:first member`"""

    items: Argument
    member: Argument


class Split(NamedTuple):
    """`token spif:split (text pattern)`"""

    token: Argument
    text: Argument
    pattern: Argument


class Length(NamedTuple):
    """A subquery that counts the cells after the first in each list, `rdf:nil` among them."""

    items: Argument
    length: Argument
    context: tuple["Element", ...]
    """The patterns that lead to `items`, since a subquery sees none of those around it."""


Element = Atom | Filter | Bind | Member | Split | Length


class Query(NamedTuple):
    templates: list[Atom]
    patterns: list[Atom]
    steps: list[Element]
    """What the built-ins became. They follow the patterns, each after its inputs."""
    host: Term | None = None
    """The class that `?this` ranges over."""


def renamed(element: Element, names: Mapping[Argument, Argument]) -> Element:
    match element:
        case Filter(expression):
            return Filter(substituted(expression, names))
        case Bind(expression, variable):
            return Bind(substituted(expression, names), names.get(variable, variable))
        case Length(items, length, context):
            inner = tuple(renamed(part, names) for part in context)
            return Length(names.get(items, items), names.get(length, length), inner)
    return type(element)(*(names.get(term, term) for term in element))
