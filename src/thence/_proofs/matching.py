"""Find the applications of a rule that conclude a fact: depth first, earliest premises first.

A constant in a rule matches every term that is the same, since the reasoner replaced it by
whichever was its representative at the time. A built-in is tried on every name of a term.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice, product

from thence._builtins import BuiltinError, Lists, by_position, reads_lists, solve
from thence._planning.instance import Instance
from thence._planning.schema import is_schema
from thence._proofs.equality import Equality, Match
from thence._proofs.facts import Facts
from thence._proofs.groups import Groups
from thence._proofs.implicit import Implicit
from thence._proofs.leads import EVER, Absence, Fact, Lead, Total, follows
from thence._rules.model import Aggregation, Argument, Atom, Call, Pattern, is_variable, variables
from thence._rules.safety import is_ready
from thence._store.counts import ANY
from thence._store.views import SAME_AS, TYPE
from thence._terms.ids import BLANKS, LITERALS, RESERVED, term_id, value_id
from thence._terms.text import Triple
from thence._terms.vocabulary import OWL, RDF

_MOST_CONTRIBUTORS = 100


@dataclass(frozen=True)
class _Partial:
    """A body as far as it has been matched. Atoms and calls go by their places in it."""

    values: Mapping[Argument, int]
    written: Mapping[Argument, int] = field(default_factory=dict)
    """The terms of those variables that the body has bound, as built-ins see them."""
    premises: Mapping[int, Lead] = field(default_factory=dict)
    calls: Mapping[int, Call] = field(default_factory=dict)
    groups: frozenset[int] = frozenset()
    names: Mapping[Argument, int] = field(default_factory=dict)
    """The alias that a variable goes by, once a built-in has seen it."""


@dataclass(frozen=True)
class Matcher:
    facts: Facts
    equality: Equality
    implicit: Implicit
    lists: Callable[[], Lists]
    stored: Match
    """Where a body's atoms find their facts."""
    groups: Groups
    fires_once: Callable[[int], bool]
    """Whether a rule's negations and aggregations saw only the facts of earlier steps."""

    def concluding(self, instance: Instance, goal: Fact, before: int) -> Iterator[Lead]:
        closed = EVER
        if instance.pattern.nested and self.fires_once(instance.rule.id):
            closed = self.facts.origins[goal].step if goal in self.facts.origins else before
        matcher = replace(self, stored=self._seen_by_shapes) if instance.rule.is_check else self
        for atom in instance.head:
            if (values := self.unified(atom, goal)) is None:
                continue
            body = _Body(matcher, instance.pattern, instance.axioms, before, closed)
            for match in body.matches(_Partial(values)):
                s, p, o = _terms(atom, {**values, **match.names})
                fact = Fact(s, p, o, goal.spelling if o == goal.o else 0)
                lead = follows(fact, instance.rule, body.premises(match), body.uses(match))
                if (lead := self.equality.restated(body.closing(lead, match), goal)).step < before:
                    yield lead

    def _seen_by_shapes(self, s: int, p: int, o: int, before: int) -> Iterator[Lead]:
        """Not the classes of a literal, nor inferred memberships of anonymous classes."""
        for lead in self.stored(s, p, o, before):
            is_hidden = lead.fact.s in LITERALS or (lead.step and lead.fact.o in BLANKS)
            if not (lead.fact.p == TYPE and is_hidden):
                yield lead

    def bodies(
        self, instance: Instance, values: Mapping[Argument, int], before: int
    ) -> Iterator[tuple[list[Lead], list[Call]]]:
        body = _Body(self, instance.pattern, instance.axioms, before, EVER)
        return ((body.premises(each), body.uses(each)) for each in body.matches(_Partial(values)))

    def bindings(
        self, pattern: Pattern, values: Mapping[Argument, int]
    ) -> Iterator[dict[Argument, int]]:
        """The term of each variable, in each match."""
        matches = _Body(self, pattern, (), EVER, EVER).matches(_Partial(values))
        return ({**values, **each.written} for each in matches)

    def unified(self, atom: Atom, goal: Fact) -> dict[Argument, int] | None:
        values: dict[Argument, int] = {}
        for argument, term in zip(atom, goal, strict=False):
            if is_variable(argument):
                if values.setdefault(argument, term) != term:
                    return None
            elif (own := value_id(argument)) != term and (
                own < RESERVED.stop or own not in self.equality.group(term)
            ):
                return None
        return values


class _Body:
    def __init__(
        self,
        matcher: Matcher,
        pattern: Pattern,
        axioms: Sequence[Triple],
        before: int,
        closed: int,
        *,
        is_nested: bool = False,
    ) -> None:
        """Its atoms match facts from before a step, and what is nested in it before another."""
        self.atoms = [*(Atom(*axiom) for axiom in axioms), *pattern.atoms]
        self.calls, self._pattern = pattern.calls, pattern
        self._matcher, self._before, self._closed = matcher, before, closed
        self._is_nested = is_nested
        # Of the atoms that share a literal, the one with the least predicate spells it.
        by_predicate = sorted(enumerate(self.atoms), key=lambda pair: pair[1].p, reverse=True)
        self._spelled_by = {atom.o: n for n, atom in by_predicate if atom.p != RDF.type}
        matcher.facts.learn(a for atom in pattern.atoms for a in atom if not is_variable(a))

    def matches(self, start: _Partial) -> Iterator[_Partial]:
        sizes = len(self.atoms), len(self.calls), len(self._pattern.aggregations)
        inner = (each for negation in self._pattern.negations for each in negation.walk())
        tested = variables(call.arguments for each in inner for call in each.calls)
        choices = [iter([start])]
        while choices:
            partial = next(choices[-1], None)
            if partial is None:
                choices.pop()
            elif (len(partial.premises), len(partial.calls), len(partial.groups)) != sizes:
                choices.append(self.extended(partial))
            else:
                for named in self._named(partial, tested):
                    if not any(any(self._inside(each, named)) for each in self._pattern.negations):
                        yield named

    def premises(self, match: _Partial) -> list[Lead]:
        """Under the names that the built-ins saw."""

        def named(atom: Atom, lead: Lead) -> Lead:
            s, p, o = (match.names.get(a, term) for a, term in zip(atom, lead.fact, strict=False))
            return self._matcher.equality.restated(lead, Fact(s, p, o))

        return [named(atom, match.premises[n]) for n, atom in enumerate(self.atoms)]

    def uses(self, match: _Partial) -> list[Call]:
        return [match.calls[n] for n in range(len(self.calls))]

    def closing(self, lead: Lead, match: _Partial) -> Lead:
        """A lead with its absences and totals. Contributors are of lower strata, not earlier."""

        def terms(wanted: Sequence[Argument]) -> tuple[tuple[Argument, int], ...]:
            return tuple((each, match.written[each]) for each in wanted if each in match.written)

        absences = (Absence(each, terms(self._pattern.bound)) for each in self._pattern.negations)
        totals, premises = [], list(lead.premises)
        for aggregation in self._pattern.aggregations:
            found = list(islice(self._contributors(aggregation, match), _MOST_CONTRIBUTORS + 1))
            shown = found[:_MOST_CONTRIBUTORS]
            premises += dict.fromkeys(premise for each in shown for premise in each)
            facts = tuple(tuple(premise.fact for premise in each) for each in shown)
            totals.append(Total(aggregation, terms(aggregation.bound), facts, shown == found))
        return lead._replace(premises=tuple(premises), absences=(*absences,), totals=(*totals,))

    def _nested(self, pattern: Pattern) -> _Body:
        return _Body(self._matcher, pattern, (), self._closed, self._closed, is_nested=True)

    def _inside(self, pattern: Pattern, outer: _Partial) -> Iterator[_Partial]:
        return self._nested(pattern).matches(
            _Partial(outer.values, outer.written, names=outer.names)
        )

    def _contributors(self, aggregation: Aggregation, match: _Partial) -> Iterator[list[Lead]]:
        group = self._matcher.equality.group
        keys = _Partial({key: match.values[key] for key in aggregation.keys})
        for alternative in aggregation.alternatives:
            body, seen = self._nested(alternative), set()
            for each in body.matches(keys):
                values = (each.values[v] for v in alternative.bound)
                spellings = (lead.fact.spelling for lead in each.premises.values())
                if (identity := (*map(min, map(group, values)), *sorted(spellings))) not in seen:
                    seen.add(identity)
                    yield body.premises(each)

    def _grouped(self, n: int, partial: _Partial) -> Iterator[_Partial]:
        aggregation, group = self._pattern.aggregations[n], self._matcher.equality.group
        known = {v: min(group(partial.values[v])) for v in aggregation.bound if v in partial.values}
        keys = {key: known[key] for key in aggregation.keys if key in known}
        for found in self._matcher.groups.matching(aggregation, keys, self._closed):
            if all(found[variable][0] == value for variable, value in known.items()):
                values = {**{v: value for v, (value, _) in found.items()}, **partial.values}
                written = {v: values[v] if term > 0 else term for v, (_, term) in found.items()}
                written |= partial.written
                yield replace(partial, values=values, written=written, groups=partial.groups | {n})

    def _named(self, partial: _Partial, wanted: Sequence[Argument]) -> Iterator[_Partial]:
        """Each way to choose among the aliases of some variables."""
        unnamed = [v for v in wanted if v in partial.written and v not in partial.names]
        own = [partial.values[variable] for variable in unnamed]
        groups = (dict.fromkeys((v, *self._matcher.equality.group(v))) for v in own)
        for choice in product(*groups):
            others = {
                v: name for v, name, old in zip(unnamed, choice, own, strict=True) if name != old
            }
            names = {**partial.names, **dict(zip(unnamed, choice, strict=True))}
            yield replace(partial, written={**partial.written, **others}, names=names)

    def extended(self, partial: _Partial) -> Iterator[_Partial]:
        open_atoms = {
            n: _terms(atom, partial.values)
            for n, atom in enumerate(self.atoms)
            if n not in partial.premises
        }
        if ground := [n for n, terms in open_atoms.items() if ANY not in terms]:
            # All are looked up before any is used, so that one fetch serves them all.
            options = [self._first_of_each(n, partial) for n in ground]
            found = (self._with(partial, ground, leads) for leads in product(*options))
            return filter(None, found)
        is_test = self._matcher.implicit.is_test
        listable = [n for n, terms in open_atoms.items() if not is_test(*terms)]
        best = min(listable, key=lambda n: _cost(self.atoms[n], *open_atoms[n]), default=None)
        if best is not None and _is_anchored(*open_atoms[best]):
            return self._joined(best, partial)
        if (call := self._ready_call(partial)) is not None:
            # A computed value anchors an atom, but only a test finds 1.0e0 equal to 1.
            rest = () if best is None else self._joined(best, partial)
            named = self._named(partial, variables([self.calls[call].arguments]))
            return chain((each for one in named for each in self._called(call, one)), rest)
        if open_groups := set(range(len(self._pattern.aggregations))) - partial.groups:
            return self._grouped(min(open_groups), partial)
        if best is not None or open_atoms:
            return self._joined(min(open_atoms) if best is None else best, partial)
        return iter(())

    def _joined(self, n: int, partial: _Partial) -> Iterator[_Partial]:
        return filter(None, (self._with(partial, [n], [lead]) for lead in self._leads(n, partial)))

    def _first_of_each(self, n: int, partial: _Partial) -> list[Lead]:
        """One lead for each spelling is enough: the earliest."""
        found: dict[Fact, Lead] = {}
        for lead in self._leads(n, partial):
            if lead.step < found.setdefault(lead.fact, lead).step:
                found[lead.fact] = lead
        return list(found.values())

    def _leads(self, n: int, partial: _Partial) -> Iterator[Lead]:
        matcher, atom = self._matcher, self.atoms[n]
        s, p, o = terms = _terms(atom, partial.values)
        yield from (lead for lead in matcher.implicit.match(*terms) if lead.step < self._before)
        loose = [
            (self._is_nested or not is_variable(argument)) and term >= RESERVED.stop
            for argument, term in zip(atom, terms, strict=True)
        ]
        yield from matcher.equality.match(matcher.stored, terms, loose, self._before)
        if (s, p, o) == (ANY, SAME_AS, ANY):
            for thing in matcher.stored(ANY, TYPE, term_id(OWL.Thing), self._before):
                yield matcher.equality.same(thing.fact.s, thing.fact.s)

    def _with(
        self, partial: _Partial, places: Sequence[int], leads: Sequence[Lead]
    ) -> _Partial | None:
        values, written = dict(partial.values), dict(partial.written)
        for n, lead in zip(places, leads, strict=True):
            for argument, value, term in zip(
                self.atoms[n], lead.fact, lead.fact.written, strict=False
            ):
                if is_variable(argument):
                    if values.setdefault(argument, value) != value:
                        return None
                    is_own = self._spelled_by.get(argument) == n and not (
                        self._is_nested and argument in partial.written
                    )
                    if argument not in written or (is_own and value < 0):
                        written[argument] = term
        premises = {**partial.premises, **dict(zip(places, leads, strict=True))}
        return replace(partial, values=values, written=written, premises=premises)

    def _ready_call(self, partial: _Partial) -> int | None:
        """Tests go first, as they do in the reasoner."""

        def binds(n: int) -> bool:
            return any(v not in partial.written for v in variables([self.calls[n].arguments]))

        waiting = (n for n in range(len(self.calls)) if n not in partial.calls)
        ready = [n for n in waiting if is_ready(self.calls[n], partial.written)]
        return min(ready, key=binds, default=None)

    def _called(self, n: int, partial: _Partial) -> Iterator[_Partial]:
        facts, builtin = self._matcher.facts, self.calls[n].builtin
        arguments = by_position(builtin, self.calls[n].arguments)
        needed = {variable for call in self.calls for variable in variables([call.arguments])}
        texts = {v: facts.text(term) for v, term in partial.written.items() if v in needed}
        if None in texts.values():
            return
        given = [texts.get(a) if is_variable(a) else a for a in arguments]
        try:
            rows = solve(builtin, given, self._matcher.lists() if reads_lists(builtin) else {})
        except BuiltinError:
            return
        for row in rows:
            made = {a: term for a, term in zip(arguments, row, strict=True) if is_variable(a)}
            facts.learn(made.values())
            new = {v: value_id(term) for v, term in made.items() if v not in partial.written}
            called = replace(
                partial,
                written={**partial.written, **{v: term_id(t) for v, t in made.items()}},
                calls={**partial.calls, n: Call(builtin, tuple(row))},
                names={**partial.names, **new},
            )
            # The reasoner went on with the representative of a name that it had made.
            options = [
                [each for each in self._matcher.equality.group(name) if each == known or not known]
                for known, name in zip(map(partial.values.get, new), new.values(), strict=True)
            ]
            for choice in product(*options):
                yield replace(
                    called, values={**called.values, **dict(zip(new, choice, strict=True))}
                )


def _terms(atom: Atom, values: Mapping[Argument, int]) -> tuple[int, int, int]:
    s, p, o = (values.get(a, ANY) if is_variable(a) else value_id(a) for a in atom)
    return s, p, o


def _is_anchored(s: int, p: int, o: int) -> bool:
    return s != ANY or (o != ANY and p != TYPE)


def _cost(atom: Atom, s: int, p: int, o: int) -> tuple[bool, ...]:
    """A subject has few objects, an object may have many subjects, and the schema is small."""
    is_data = is_variable(atom.p) or not is_schema(atom.p, atom.o)
    return p == ANY, not _is_anchored(s, p, o), is_data, s == ANY, o == ANY
