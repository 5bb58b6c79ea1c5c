"""Why a fact does not hold, as plain data. docs/audit.md describes every field."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Literal, NotRequired, TypedDict

from thence._proofs.facts import Facts
from thence._proofs.leads import Fact
from thence._proofs.matching import Matcher
from thence._proofs.near_matches import (
    Candidate,
    GaveUpError,
    NearMatch,
    Values,
    candidates,
    match,
    nearest,
    variables_of,
)
from thence._proofs.rulebook import Rulebook
from thence._proofs.writing import Writer
from thence._rules.model import Aggregation, Atom, Call, Pattern, is_variable
from thence._rules.printing import Part, atom_text, parts_of, rule_text
from thence._store.counts import ANY
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import OWL, RDF

Kind = Literal["fact", "test", "absence", "aggregate"]

_KINDS: dict[type, Kind] = {
    Atom: "fact",
    Call: "test",
    Pattern: "absence",
    Aggregation: "aggregate",
}
_BUILT_IN_SHOWN = 6
_DEEPEST = 4
_CAUSES_SHOWN = 2
_MOST_FOLLOWED = 12
_VALUES_SHOWN = 3


class Condition(TypedDict):
    kind: Kind
    status: Literal["met", "unmet", "untested"]
    text: str
    fact: NotRequired[list[str]]
    """A variable that has no value stays as it is."""
    instead: NotRequired[list[str]]
    """What holds in its place."""
    attempts: NotRequired[list[Attempt]]
    """Why this fact does not hold either."""


class Attempt(TypedDict):
    rule: str
    origin: str
    statement: NotRequired[str]
    conditions: list[Condition]
    """None at all where the rule has too many partial matches to try."""


class Shortfalls:
    def __init__(self, facts: Facts, matcher: Matcher, rules: Rulebook, writer: Writer) -> None:
        self._facts, self._matcher, self._rules, self._writer = facts, matcher, rules, writer
        self._followed: set[Triple] = set()

    def attempts(self, triple: Triple) -> tuple[list[Attempt], int]:
        """The user's rules and the nearest built-in ones, and how many others there are."""
        found = self._attempts(triple, ())
        own = sum("statement" in attempt for attempt in found)
        shown = found[: own + _BUILT_IN_SHOWN]
        self._follow(shown, (triple,))
        return shown, len(found) - len(shown)

    def concluded(self, terms: Iterable[Term]) -> set[Term]:
        """Those of some terms that a rule's head names."""
        heads = (atom for instance in self._rules.everything() for atom in instance.head)
        return {term for atom in heads for term in atom}.intersection(terms)

    def names(self, attempts: Iterable[Attempt]) -> dict[Term, str]:
        names: dict[Term, str] = {}
        for each in (each for attempt in attempts for each in attempt["conditions"]):
            names |= self._writer.names(t for t in each.get("fact", ()) if not is_variable(t))
            names |= self.names(each.get("attempts", ()))
        return names

    def _follow(self, attempts: Sequence[Attempt], path: tuple[Triple, ...]) -> None:
        """Go on from a missing fact where some rule comes near it, or its class has no name."""
        for each in (each for attempt in attempts for each in attempt["conditions"]):
            if each["status"] != "unmet" or any(map(is_variable, each.get("fact", ["?"]))):
                continue
            s, p, o = each["fact"]
            is_spent = len(path) >= _DEEPEST or len(self._followed) >= _MOST_FOLLOWED
            if is_spent or (s, p, o) in self._followed:
                continue
            self._followed.add((s, p, o))
            causes = self._attempts((s, p, o), path)
            causes = [a for a in causes if "statement" in a or is_blank(o)][:_CAUSES_SHOWN]
            if causes:
                each["attempts"] = causes
                self._follow(causes, (*path, (s, p, o)))

    def _attempts(self, triple: Triple, path: tuple[Triple, ...]) -> list[Attempt]:
        self._facts.learn(triple)
        goal, matcher = Fact.of(triple), self._matcher
        instances = dict.fromkeys(self._rules.everything())
        found = self._facts.finish([partial(candidates, matcher, each, goal) for each in instances])
        every = [candidate for some in found for candidate in some]
        nears = self._facts.finish([partial(self._nearest, candidate) for candidate in every])
        self._facts.texts({term for near, _ in nears for term in near.written.values()})
        nears.sort(key=lambda pair: _distance(pair[0]))
        distinct: dict[object, Attempt] = {}
        for near, instead in nears:
            attempt = self._attempt(near, instead)
            unmet = [c.get("fact", ()) for c in attempt["conditions"] if c["status"] == "unmet"]
            if "statement" in attempt:
                distinct.setdefault(repr(attempt), attempt)
            elif (
                _has_footing(near)
                and unmet
                and not any(_is_idle(fact, (*path, triple)) for fact in unmet)
            ):
                distinct.setdefault(repr(unmet), attempt)
        return list(distinct.values())

    def _nearest(self, candidate: Candidate) -> tuple[NearMatch, dict[Part, list[str]]]:
        try:
            near = nearest(self._matcher, candidate)
        except GaveUpError:
            return NearMatch(candidate, [], [], [], {}), {}
        return near, {part: list(self._instead(near, part)) for part in near.unmet}

    def _instead(self, near: NearMatch, part: Part) -> Iterator[str]:
        """A property's real values, a computation's real result, or what a negation matched."""
        values = near.candidate.values
        if isinstance(part, Atom):
            s, p, _ = self._filled(part, near.written)
            if p != RDF.type and not is_variable(s) and not is_variable(p):
                known = Fact.of((s, p, s))
                for lead in islice(self._facts.match(known.s, known.p, ANY), _VALUES_SHOWN):
                    yield self._text(Atom(s, p, "?value"), {"?value": lead.fact.written[2]})
        elif isinstance(part, Pattern):
            positive = [each for each in near.met if not isinstance(each, Pattern)]
            if found := match(self._matcher, [*positive, *parts_of(part)], values):
                yield from (self._text(atom, found) for atom in part.atoms)
        else:
            keys = part.keys if isinstance(part, Aggregation) else ()
            free = variables_of([part]) - variables_of(near.met) - set(keys)
            others = {name: value for name, value in values.items() if name not in free}
            if found := match(self._matcher, [*near.met, part], others):
                yield self._text(part, found)

    def _attempt(self, near: NearMatch, instead: dict[Part, list[str]]) -> Attempt:
        instance = near.candidate.instance
        attempt = Attempt(rule=instance.rule.name, origin=instance.rule.origin, conditions=[])
        if instance.rule.node:
            attempt["statement"] = rule_text(instance.rule, self._writer.name)
        for part in parts_of(instance.pattern) if near.met or near.unmet else ():
            condition = Condition(
                kind=_KINDS[type(part)],
                status="unmet" if part in near.unmet else "met",
                text=self._text(part, near.written),
            )
            if part in near.untested:
                condition["status"] = "untested"
            if isinstance(part, Atom):
                condition["fact"] = list(self._filled(part, near.written))
            if instead.get(part):
                condition["instead"] = instead[part]
            attempt["conditions"].append(condition)
        return attempt

    def _terms(self, written: Values) -> dict[str, Term]:
        return {name: self._facts.text(term) or name for name, term in written.items()}

    def _filled(self, atom: Atom, written: Values) -> Atom:
        return atom.substituted(self._terms(written))

    def _text(self, part: Part, written: Values) -> str:
        name, terms = self._writer.name, self._terms(written)
        if isinstance(part, Atom):
            s, p, o = (t if is_variable(t) else name(t) for t in self._filled(part, written))
            return f"{s} {'a' if part.p == RDF.type else p} {o}"
        if isinstance(part, Call | Pattern):
            return atom_text(part.substituted(terms), name)
        values = ", ".join(f"{each} = {name(terms[each])}" for each in part.bound if each in terms)
        return " with ".join(filter(None, (atom_text(part, name), values)))


def _distance(near: NearMatch) -> tuple[bool, int, int]:
    is_built_in = near.candidate.instance.rule.node is None
    return is_built_in, -bool(near.met), len(near.unmet) + len(near.untested)


def _has_footing(near: NearMatch) -> bool:
    """A built-in rule is worth showing only if some axiom or fact speaks for it."""
    return bool(near.met or near.candidate.given or near.candidate.instance.axioms)


def _is_idle(missing: Sequence[Term], path: Sequence[Triple]) -> bool:
    """It helps no one to hear that a fact lacks itself, or a contradiction."""
    return tuple(missing) in path or tuple(missing[1:]) == (RDF.type, OWL.Nothing)
