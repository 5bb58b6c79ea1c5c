"""How the facts of a constraint's hidden predicate stand for its results."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypedDict

from thence._rules.model import Rule, Unused
from thence._rules.printing import internal_predicate
from thence._terms.text import Term, is_literal, split_literal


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


def filled(message: str, values: Mapping[str, Term], show: Callable[[Term], str]) -> str:
    """With each `{?name}` or `{$name}` that has a value replaced by it."""

    def text(quoted: re.Match[str]) -> str:
        if (term := values.get(f"?{quoted[1]}")) is None:
            return quoted[0]
        return split_literal(term).lexical if is_literal(term) else show(term)

    return re.sub(r"\{[?$](\w+)\}", text, message)
