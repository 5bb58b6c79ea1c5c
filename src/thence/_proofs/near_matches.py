"""How near each rule comes to a fact that does not hold.

A rule's conditions are given to the matcher one more at a time. One that leaves no match is unmet,
and is set aside.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from thence._planning.instance import Instance
from thence._planning.schema import is_schema
from thence._proofs.leads import Fact, Lead
from thence._proofs.matching import Matcher
from thence._rules.model import Aggregation, Argument, Atom, Call, Pattern, is_variable
from thence._rules.printing import Part, parts_of
from thence._rules.safety import is_ready
from thence._terms.vocabulary import RDF

Values = Mapping[Argument, int]

_MOST_AXIOMS_PER_RULE = 50
_MOST_FACTS_TRIED = 100_000


class Candidate(NamedTuple):
    """A rule that could conclude the fact."""

    instance: Instance
    values: Values
    """What the fact gives its variables. The axioms that a built-in rule reads give more."""
    given: tuple[Atom, ...] = ()
    """The atoms that those axioms match."""


class NearMatch(NamedTuple):
    candidate: Candidate
    met: list[Part]
    unmet: list[Part]
    untested: list[Part]
    """They need a value that an unmet part would have given."""
    written: Values
    """The variables' terms."""


class GaveUpError(Exception):
    pass


def candidates(matcher: Matcher, instance: Instance, goal: Fact) -> list[Candidate]:
    """A built-in rule counts once for each match of its axioms, and not at all without one."""
    axioms = tuple(a for a in instance.body if not is_variable(a.p) and is_schema(a.p, a.o))
    if instance.rule.node or len(axioms) == len(instance.body):
        axioms = ()
    return [
        Candidate(instance, {**found, **values}, axioms)
        for atom in instance.head
        if (values := matcher.unified(atom, goal)) is not None
        for found in islice(matcher.bindings(Pattern(axioms), values), _MOST_AXIOMS_PER_RULE)
    ]


def nearest(matcher: Matcher, candidate: Candidate) -> NearMatch:
    """Raises GaveUpError where there are too many partial matches to try."""
    tried = count()

    def stored(s: int, p: int, o: int, before: int) -> Iterator[Lead]:
        for lead in matcher.stored(s, p, o, before):
            if next(tried) > _MOST_FACTS_TRIED:
                raise GaveUpError
            yield lead

    bounded = replace(matcher, stored=stored)
    parts = [part for part in parts_of(candidate.instance.pattern) if part not in candidate.given]
    first = _grown(bounded, candidate, parts)
    if len(first.unmet) + len(first.untested) < 2:
        return first
    # An early part may have tied a variable to a value that suits few of the others.
    orders = ([part, *(other for other in parts if other != part)] for part in first.unmet)
    others = (_grown(bounded, candidate, order) for order in orders)
    return max((first, *others), key=lambda found: len(found.met))


def match(matcher: Matcher, parts: Sequence[Part], values: Values) -> Values | None:
    """The terms that the first match of some of a rule's parts gives to variables."""
    return next(matcher.bindings(_pattern(parts), values), None)


def variables_of(parts: Sequence[Part]) -> set[Argument]:
    """Those that the parts bind."""
    return set(_pattern(parts).bound)


def _grown(matcher: Matcher, candidate: Candidate, parts: Sequence[Part]) -> NearMatch:
    met: list[Part] = []
    unmet: list[Part] = []
    rest, written = list(parts), candidate.values
    while (part := _next(rest, met, unmet, candidate)) is not None:
        rest.remove(part)
        found = match(matcher, [*met, part], candidate.values)
        (unmet if found is None else met).append(part)
        written = written if found is None else found
    return NearMatch(candidate, met, unmet, rest, written)


def _next(
    rest: Sequence[Part], met: Sequence[Part], unmet: Sequence[Part], candidate: Candidate
) -> Part | None:
    """What hangs on known values goes first, then what stands on its own, and negations last."""
    matched = variables_of(met)
    known = matched | candidate.values.keys()
    for part in rest:
        if isinstance(part, Atom):
            ends = (part.s,) if part.p == RDF.type else (part.s, part.o)
            if any(end in known or not is_variable(end) for end in ends):
                return part
        elif isinstance(part, Aggregation) and known.intersection(part.keys):
            return part
    for call in (part for part in rest if isinstance(part, Call)):
        if is_ready(call, matched):
            return call
    lacking = variables_of(unmet) - known
    for _ in rest:
        lacking |= variables_of([part for part in rest if variables_of([part]) & lacking]) - known
    for part in rest:
        if isinstance(part, Atom | Aggregation) and not variables_of([part]) & lacking:
            return part
    unbound = set(candidate.instance.pattern.bound) - matched
    negations = (part for part in rest if isinstance(part, Pattern))
    return next((n for n in negations if all(unbound.isdisjoint(p.bound) for p in n.walk())), None)


def _pattern(parts: Sequence[Part]) -> Pattern:
    return Pattern(
        tuple(part for part in parts if isinstance(part, Atom)),
        tuple(part for part in parts if isinstance(part, Call)),
        tuple(part for part in parts if isinstance(part, Pattern)),
        tuple(part for part in parts if isinstance(part, Aggregation)),
    )
