"""How the facts of a constraint's hidden predicate stand for its results."""

from dataclasses import dataclass, field
from typing import TypedDict

from thence._rules.model import Rule, Unused
from thence._rules.printing import internal_predicate
from thence._terms.text import Term


class Check(TypedDict):
    """A constraint as one shape with targets reaches it. A version keeps those that it violates."""

    predicate: Term
    variables: list[str]
    """What a fact's subject and object are, and then each of its details. "" is nothing."""
    shape: str
    """The nearest shape with a name, by which results are counted."""
    source_shape: Term
    source_constraint: Term | None
    component: Term
    severity: Term
    path: str | None
    """In SPARQL's syntax."""
    path_turtle: str | None
    messages: list[Term]
    blames_focus: bool
    """Whether the focus node is also the value, where no other is reported."""
    file: str


@dataclass
class Checks:
    rules: list[Rule] = field(default_factory=list)
    by_predicate: dict[Term, Check] = field(default_factory=dict)
    unused: list[Unused] = field(default_factory=list)


def detail(number: int) -> Term:
    """A result of over two terms is a new blank node, and these predicates give it the others."""
    return internal_predicate(f"detail{number}", "")


def suspected(predicate: Term) -> Term:
    """Links each focus node that has such a result to its check's predicate."""
    return internal_predicate("violates", predicate)
