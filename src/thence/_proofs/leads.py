"""A lead is the top of a proof: rule applications whose leaves are stored facts."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import NamedTuple

from thence._planning.lists import named
from thence._rules.model import Aggregation, Argument, Call, Pattern, Rule
from thence._terms.ids import spelling_id, value_id
from thence._terms.text import Triple

EVER = sys.maxsize
"""A step that every fact comes before."""


class Fact(NamedTuple):
    """A triple of ids, as the store has it."""

    s: int
    p: int
    o: int
    spelling: int = 0

    @property
    def written(self) -> tuple[int, int, int]:
        return self.s, self.p, self.spelling or self.o

    @classmethod
    def of(cls, triple: Triple) -> Fact:
        s, p, o = map(value_id, triple)
        return cls(s, p, o, spelling_id(triple[2]))


CLASH = Fact(0, 0, 0)
"""What a constraint concludes."""


class Absence(NamedTuple):
    negation: Pattern
    terms: tuple[tuple[Argument, int], ...]
    """The term of each variable that the rule had bound."""


class Total(NamedTuple):
    """One group of an aggregation."""

    aggregation: Aggregation
    terms: tuple[tuple[Argument, int], ...]
    """The term of each key and result."""
    contributors: tuple[tuple[Fact, ...], ...]
    """The facts of each of its first matches."""
    is_complete: bool


class Lead(NamedTuple):
    step: int
    """The latest step among its leaves. Asserted facts count as step 0."""
    fact: Fact
    rule: Rule | None = None
    """None for a stored fact, which is asserted or has yet to be proved."""
    premises: tuple[Lead, ...] = ()
    calls: tuple[Call, ...] = ()
    """The rule's built-in atoms, with a term for every argument."""
    absences: tuple[Absence, ...] = ()
    totals: tuple[Total, ...] = ()
    """Their contributors are among the premises, after the body's own."""

    @property
    def closed_terms(self) -> list[int]:
        bindings = [each.terms for each in self.absences] + [each.terms for each in self.totals]
        return [term for binding in bindings for _, term in binding]


def follows(
    fact: Fact, rule: Rule | str, premises: Iterable[Lead] = (), calls: Iterable[Call] = ()
) -> Lead:
    given = tuple(premises)
    step = max((premise.step for premise in given), default=0)
    return Lead(step, fact, named(rule) if isinstance(rule, str) else rule, given, tuple(calls))
