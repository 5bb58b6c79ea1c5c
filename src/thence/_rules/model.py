"""The typed rule that RDFS, OWL 2 RL, SWRL, SPIN, SHACL and SPARQL-RL rules all become.

An argument is a term or a variable, written `?name`. SWRL's class, property, `sameAs`,
`differentFrom` and data range atoms are all triple patterns here: `C(?x)` is `?x rdf:type C`, where
C may be a blank class expression, a datatype or a blank data range.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from thence._terms.ids import text_hash
from thence._terms.text import Term
from thence._terms.vocabulary import THENCE

Argument = str

NOW = THENCE.now
"""As an argument of a call, the run's time: the planner puts an `xsd:dateTime` in its place."""


class Atom(NamedTuple):
    s: Argument
    p: Argument
    o: Argument

    def substituted(self, binding: Mapping[Argument, Argument]) -> Atom:
        s, p, o = self
        return Atom(binding.get(s, s), binding.get(p, p), binding.get(o, o))


class Call(NamedTuple):
    """A built-in atom."""

    builtin: Term
    arguments: tuple[Argument, ...]

    def substituted(self, binding: Mapping[Argument, Argument]) -> Call:
        return Call(self.builtin, tuple(binding.get(each, each) for each in self.arguments))


class Pattern(NamedTuple):
    """A conjunction. The order of its parts means nothing."""

    atoms: tuple[Atom, ...] = ()
    calls: tuple[Call, ...] = ()
    negations: tuple[Pattern, ...] = ()
    """None may have a match. Each sees the variables bound around it; its others are its own."""
    aggregations: tuple[Aggregation, ...] = ()

    @property
    def nested(self) -> tuple[Pattern, ...]:
        """The patterns directly inside it, which read a closed world."""
        return (*self.negations, *(p for each in self.aggregations for p in each.alternatives))

    @property
    def bound(self) -> list[Argument]:
        """The variables that have a value in each match."""
        results = (each.bound for each in self.aggregations)
        return variables([*self.atoms, *(call.arguments for call in self.calls), *results])

    def walk(self) -> Iterator[Pattern]:
        """Itself, and every pattern inside it."""
        yield self
        for inner in self.nested:
            yield from inner.walk()

    def substituted(self, binding: Mapping[Argument, Argument]) -> Pattern:
        def put(arguments: Iterable[Argument]) -> tuple[Argument, ...]:
            return tuple(binding.get(argument, argument) for argument in arguments)

        def aggregation(old: Aggregation) -> Aggregation:
            aggregates = tuple(
                each._replace(result=put([each.result])[0], argument=put([each.argument])[0])
                for each in old.aggregates
            )
            alternatives = tuple(each.substituted(binding) for each in old.alternatives)
            return Aggregation(tuple(variables([put(old.keys)])), aggregates, alternatives)

        return Pattern(
            substituted(self.atoms, binding),
            tuple(call.substituted(binding) for call in self.calls),
            tuple(inner.substituted(binding) for inner in self.negations),
            tuple(map(aggregation, self.aggregations)),
        )


class Aggregate(NamedTuple):
    result: Argument
    function: str
    """COUNT, SUM, MIN, MAX, AVG, SAMPLE or GROUP_CONCAT, as in SPARQL."""
    argument: Argument = "*"
    """A variable, which is unbound in an alternative that lacks it, or `*` for whole matches."""
    distinct: bool = False
    separator: str = " "


class Aggregation(NamedTuple):
    """Binds its keys and results, once for each group that has a match.

    Its alternatives are matched on their own, and each binds every key. Their other variables occur
    nowhere outside it. With no keys there is always one group. A group is dropped if an aggregate
    has no value, such as the sum of a string or the least of nothing.
    """

    keys: tuple[Argument, ...]
    aggregates: tuple[Aggregate, ...]
    alternatives: tuple[Pattern, ...]
    """Their matches add up, as those of a UNION do."""

    @property
    def bound(self) -> tuple[Argument, ...]:
        return (*self.keys, *(aggregate.result for aggregate in self.aggregates))


@dataclass(frozen=True)
class Rule:
    """Where its `pattern` matches, `head` holds. An empty head is a clash."""

    name: str
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    calls: tuple[Call, ...] = ()
    origin: str = "W3C"
    """Who says so: the standard, Thence's own additions, or the user's file."""
    node: Term | None = None
    """The RDF resource that states a user's rule."""
    negations: tuple[Pattern, ...] = ()
    aggregations: tuple[Aggregation, ...] = ()
    line: int | None = field(default=None, compare=False)
    order: tuple[float, ...] | None = None
    """Its turn in a cycle through negation: in SHACL, the `sh:order` of its shape and its own.

    None in a language where such a cycle is an error.
    """
    is_check: bool = False
    """Whether it serves to find violations of a shape. No other kind of rule reads its facts."""

    @classmethod
    def of(cls, lowered: Implication, name: str, origin: str, node: Term) -> Rule:
        (atoms, calls, negations, aggregations), head, order, is_helper = lowered
        if is_helper:  # Its name is part of its id, by which rules share it.
            name = "property path" if atoms else "list of values"
        return cls(name, atoms, head, calls, origin, node, negations, aggregations, order=order)

    @property
    def pattern(self) -> Pattern:
        return Pattern(self.body, self.calls, self.negations, self.aggregations)

    @property
    def place(self) -> str:
        return f"{self.origin}, line {self.line}" if self.line else self.origin

    @cached_property
    def id(self) -> int:
        """What a fact stores to name its rule: positive, and blind to atom order and origin."""
        if self.node is None:
            return text_hash(self.name) or 1
        parts = (self.name, sorted(self.body), sorted(self.calls), sorted(self.head))
        nested = (sorted(self.negations), sorted(self.aggregations)) if self.pattern.nested else ()
        return text_hash(repr((*parts, *nested))) or 1


class Implication(NamedTuple):
    """A rule as its reader gives it, before it is named and checked."""

    pattern: Pattern
    head: tuple[Atom, ...]
    order: tuple[float, ...] | None = None
    is_helper: bool = False
    """Whether it derives an internal predicate, which other rules may share."""


class UnusableRuleError(Exception):
    """A rule that is not at fault, yet is not run. The message says why."""


class Unused(NamedTuple):
    """An axiom or rule that a run could not use in full."""

    statement: str
    reason: str


def is_variable(argument: Argument) -> bool:
    return argument[0] == "?"


def variables(groups: Iterable[Iterable[Argument]]) -> list[Argument]:
    """The variables of some atoms or argument lists, in order of first appearance."""
    return list(dict.fromkeys(a for group in groups for a in group if is_variable(a)))


def substituted(atoms: Iterable[Atom], binding: Mapping[Argument, Argument]) -> tuple[Atom, ...]:
    return tuple([atom.substituted(binding) for atom in atoms])
