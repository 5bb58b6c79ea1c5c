"""A user's rule as it runs over representatives, and over facts that are true but not stored."""

from collections.abc import Collection, Iterator, Mapping

from thence._builtins import by_position, in_range_call
from thence._planning import lists
from thence._planning.instance import Instance
from thence._planning.unstored import UNIVERSAL_CLASSES
from thence._rules.model import (
    Aggregation,
    Argument,
    Atom,
    Call,
    Pattern,
    Rule,
    is_variable,
    substituted,
    variables,
)
from thence._terms.datatypes import DataRange, value_term
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, THENCE


class Rewriter:
    def __init__(
        self, aliases: Mapping[Term, Term], ranges: Mapping[Term, DataRange], profile: str
    ) -> None:
        self._aliases, self._ranges = dict(aliases), ranges
        self._has_equality = profile == "owl-rl"
        self._universal = () if profile == "none" else tuple(UNIVERSAL_CLASSES)

    def instances(self, rule: Rule) -> Iterator[Instance]:
        """One, or none if it can never match."""
        calls = tuple(Call(call.builtin, by_position(*call)) for call in rule.calls)
        whole = Instance.whole(rule)._replace(calls=calls, head=self._renamed(rule.head))
        instance = whole.matching(self._pattern(whole.pattern, ()))
        # Equal terms have one representative, so `sameAs` in a body is identity.
        tested = variables(each.bound for each in instance.pattern._replace(atoms=()).walk())
        while atom := next(filter(self._is_equality, instance.body), None):
            free, other = (atom.s, atom.o) if is_variable(atom.s) else (atom.o, atom.s)
            if not is_variable(free) and value_term(free) != value_term(other):
                return
            body = tuple(each for each in instance.body if each != atom)
            exists = (Atom(other, RDF.type, OWL.Thing),) if is_variable(other) else ()
            if free in tested or other in tested:  # Each side may then go by any of its names.
                is_known = free in variables(body)
                instance = instance._replace(
                    body=body + (() if is_known else exists),
                    calls=(*instance.calls, Call(THENCE.same, (free, other))),
                )
            else:
                body, head = (substituted(s, {free: other}) for s in (body + exists, instance.head))
                instance = instance._replace(body=body, head=head)
        yield instance

    def _renamed(self, atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        """A constant in a built-in keeps its name."""
        return substituted(atoms, self._aliases) if self._aliases else atoms

    def _is_equality(self, atom: Atom) -> bool:
        return self._has_equality and atom.p == OWL.sameAs

    def _pattern(self, pattern: Pattern, outer: Collection[Argument]) -> Pattern:
        atoms, aggregations = list(self._renamed(pattern.atoms)), []
        for aggregation in pattern.aggregations:
            alternatives = tuple(self._nested(each, ()) for each in aggregation.alternatives)
            tests, aggregation = _without_key_tests(aggregation._replace(alternatives=alternatives))
            atoms += tests
            aggregations.append(aggregation)
        negations = (self._nested(each, {*outer, *pattern.bound}) for each in pattern.negations)
        return Pattern(tuple(atoms), pattern.calls, tuple(negations), tuple(aggregations))

    def _nested(self, pattern: Pattern, outer: Collection[Argument]) -> Pattern:
        """Tests take the place of atoms, where something else gives their variables values."""
        pattern = self._pattern(pattern, outer)
        atoms, calls = list(pattern.atoms), list(pattern.calls)
        for atom in pattern.atoms:
            others = pattern._replace(atoms=tuple(each for each in atoms if each != atom))
            s, o = (not is_variable(a) or a in outer or a in others.bound for a in atom[::2])
            if self._is_equality(atom) and (s or o):
                calls.append(Call(THENCE.same, atom[::2]))
            elif atom.p == RDF.type and atom.o in self._ranges and s:
                calls.append(Call(*in_range_call(self._ranges[atom.o], atom.s)))
            elif not (atom.p == RDF.type and atom.o in self._universal and s):
                continue
            atoms.remove(atom)
        return pattern._replace(atoms=tuple(atoms), calls=tuple(calls))


def _without_key_tests(aggregation: Aggregation) -> tuple[list[Atom], Aggregation]:
    """A key's class only picks groups. Outside, it can be derived from the aggregates."""
    alternatives = aggregation.alternatives

    def picks_groups(atom: Atom) -> bool:
        return all(
            atom in each.atoms and atom.s in variables(a for a in each.atoms if a.p != RDF.type)
            for each in alternatives
        )

    tests = [
        atom
        for each in alternatives[:1]
        for atom in each.atoms
        if atom.s in aggregation.keys and atom.p == RDF.type and not is_variable(atom.o)
        if picks_groups(atom)
    ]
    kept = (p._replace(atoms=tuple(a for a in p.atoms if a not in tests)) for p in alternatives)
    return tests, aggregation._replace(alternatives=tuple(kept))


def closed_readings(instance: Instance) -> Iterator[Instance]:
    """What its negations and aggregations read, as instances that ask for those facts."""

    def readings(pattern: Pattern, context: tuple[Atom, ...]) -> Iterator[Instance]:
        for inner in pattern.nested:
            atoms = (*context, *inner.atoms)
            yield Instance(lists.named("closed-world"), (), atoms, (Atom("?", "?", "?"),))
            yield from readings(inner, atoms)

    return readings(instance.pattern, instance.body)
