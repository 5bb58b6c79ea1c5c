"""How near each rule comes to a fact that does not hold.

A rule's conditions are given to the matcher one more at a time. One that leaves no match is unmet,
and is set aside.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from thence._builtins import by_position, can_run
from thence._planning.instance import Instance
from thence._planning.schema import is_schema
from thence._proofs.leads import EVER, Fact, Lead
from thence._proofs.matching import Matcher
from thence._rules.model import Argument, Atom, Call, is_variable, variables
from thence._terms.ids import term_id
from thence._terms.vocabulary import RDF

Part = Atom | Call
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


def candidates(matcher: Matcher, instance: Instance, goal: Fact) -> Iterator[Candidate]:
    """A built-in rule counts once for each match of its axioms, and not at all without one."""
    axioms = tuple(a for a in instance.body if not is_variable(a.p) and is_schema(a.p, a.o))
    if instance.rule.node or len(axioms) == len(instance.body):
        axioms = ()
    for atom in instance.head:
        if (values := matcher.unified(atom, goal)) is None:
            continue
        found = matcher.bodies(_only(instance, axioms), values, EVER)
        for premises, _ in islice(found, _MOST_AXIOMS_PER_RULE):
            facts = (premise.fact[:3] for premise in premises)
            yield Candidate(instance, {**values, **_bindings(axioms, facts)}, axioms)


def nearest(matcher: Matcher, candidate: Candidate) -> NearMatch:
    """Raises GaveUpError where there are too many partial matches to try."""
    tried = count()

    def stored(s: int, p: int, o: int, before: int) -> Iterator[Lead]:
        for lead in matcher.stored(s, p, o, before):
            if next(tried) > _MOST_FACTS_TRIED:
                raise GaveUpError
            yield lead

    bounded = replace(matcher, stored=stored)
    parts = [part for part in parts_of(candidate.instance) if part not in candidate.given]
    first = _grown(bounded, candidate, parts)
    if len(first.unmet) + len(first.untested) < 2:
        return first
    # An early part may have tied a variable to a value that suits few of the others.
    orders = ([part, *(other for other in parts if other != part)] for part in first.unmet)
    others = (_grown(bounded, candidate, order) for order in orders)
    return max((first, *others), key=lambda found: len(found.met))


def match(
    matcher: Matcher, instance: Instance, parts: Sequence[Part], values: Values
) -> Values | None:
    """The terms that the first match of some of a rule's parts gives to variables."""
    some = _only(instance, parts)
    for premises, calls in matcher.bodies(some, values, EVER):
        arguments = [by_position(call.builtin, call.arguments) for call in some.calls]
        return {
            **values,
            **_bindings(arguments, ([*map(term_id, call.arguments)] for call in calls)),
            **_bindings(some.body, (premise.fact.written for premise in premises)),
        }
    return None


def parts_of(instance: Instance) -> list[Part]:
    return [*instance.body, *instance.calls]


def variables_of(parts: Iterable[Part]) -> set[Argument]:
    return set(variables(part if isinstance(part, Atom) else part.arguments for part in parts))


def _grown(matcher: Matcher, candidate: Candidate, parts: Sequence[Part]) -> NearMatch:
    met: list[Part] = []
    unmet: list[Part] = []
    rest, written = list(parts), candidate.values
    while (part := _next(rest, met, unmet, candidate.values)) is not None:
        rest.remove(part)
        found = match(matcher, candidate.instance, [*met, part], candidate.values)
        (unmet if found is None else met).append(part)
        written = written if found is None else found
    return NearMatch(candidate, met, unmet, rest, written)


def _next(
    rest: Sequence[Part], met: Sequence[Part], unmet: Sequence[Part], values: Values
) -> Part | None:
    """An atom that hangs on what is known, else a test that can run, else an atom on its own."""
    matched = variables_of(met)
    known = matched | values.keys()
    atoms = [part for part in rest if isinstance(part, Atom)]
    for atom in atoms:
        ends = (atom.s,) if atom.p == RDF.type else (atom.s, atom.o)
        if any(end in known or not is_variable(end) for end in ends):
            return atom
    lacking = variables_of(unmet) - known
    for _ in rest:
        lacking |= variables_of(p for p in rest if variables_of([p]) & lacking) - known
    for call in (part for part in rest if isinstance(part, Call)):
        if can_run(call.builtin, [a in matched or not is_variable(a) for a in call.arguments]):
            return call
    return next((atom for atom in atoms if not variables_of([atom]) & lacking), None)


def _only(instance: Instance, parts: Sequence[Part]) -> Instance:
    atoms = tuple(part for part in parts if isinstance(part, Atom))
    calls = tuple(part for part in parts if isinstance(part, Call))
    return Instance(instance.rule, (), atoms, instance.head, calls)


def _bindings(
    arguments: Iterable[Sequence[Argument]], terms: Iterable[Sequence[int]]
) -> dict[Argument, int]:
    pairs = (zip(*each, strict=True) for each in zip(arguments, terms, strict=True))
    return {argument: term for pair in pairs for argument, term in pair if is_variable(argument)}
