"""A rule whose schema atoms have been matched."""

from typing import NamedTuple

from thence._rules.model import Aggregation, Atom, Call, Pattern, Rule
from thence._terms.text import Triple


class Instance(NamedTuple):
    """What is left of `rule` given `axioms`. With no body left, its head simply holds."""

    rule: Rule
    axioms: tuple[Triple, ...]
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    calls: tuple[Call, ...] = ()
    negations: tuple[Pattern, ...] = ()
    aggregations: tuple[Aggregation, ...] = ()

    @classmethod
    def whole(cls, rule: Rule) -> "Instance":
        return cls(rule, (), (), rule.head).matching(rule.pattern)

    @property
    def pattern(self) -> Pattern:
        return Pattern(self.body, self.calls, self.negations, self.aggregations)

    def matching(self, pattern: Pattern) -> "Instance":
        return Instance(self.rule, self.axioms, pattern.atoms, self.head, *pattern[1:])
