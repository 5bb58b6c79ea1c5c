"""Classifies OWL 2 EL by saturation, after Kazakov, Krötzsch and Simančík's "The Incredible ELK".

Each class, and each filler of an existential, is a context: the set of concepts that hold of any
member. A link says that the members of one context have a successor in another.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from thence._classifier.el_axioms import NOTHING, THING, Axioms
from thence._classifier.roles import Role
from thence._terms.text import Term
from thence._terms.vocabulary import OWL


def direct_subsumptions(axioms: Axioms) -> list[tuple[Term, Term]]:
    """Between named classes. Equivalent ones form a ring, and the least stands for them."""
    subsumers = _Saturation(axioms).subsumers
    if NOTHING in subsumers[THING]:
        return [(OWL.Thing, OWL.Nothing)]
    name_of = {concept: name for name, concept in axioms.names.items()}
    named = set(name_of)
    above = {concept: subsumers[concept] & named for concept in named}
    pairs = []
    for concept, uppers in above.items():
        name = name_of[concept]
        if NOTHING in uppers:
            pairs += [(name, OWL.Nothing)] if concept != NOTHING else []
            continue
        ordered = sorted((-len(above[upper]), name_of[upper], upper) for upper in uppers)
        equal = [other for size, other, _ in ordered if -size == len(uppers)]
        if equal[1:]:
            pairs.append((name, equal[(equal.index(name) + 1) % len(equal)]))
        covered: set[int] = set()
        for _, other, upper in ordered[len(equal) :] if name == equal[0] else ():
            if upper not in covered:
                covered |= above[upper]
                pairs.append((name, other))
    return sorted(pairs)


class _Saturation:
    def __init__(self, axioms: Axioms) -> None:
        self.subsumers: dict[int, set[int]] = defaultdict(set)
        self._axioms = axioms
        self._predecessors: dict[int, dict[Role, set[int]]] = defaultdict(dict)
        self._successors: dict[int, list[tuple[Role, int]]] = defaultdict(list)
        self._exported: dict[tuple[int, Role], set[int]] = {}
        """What a context gives to those that are linked to it by a role."""
        self._waiting: dict[int, set[int]] = defaultdict(set)
        self._pairs = list(_binary_chains(axioms))
        self._gains = cache(self._gains_by_filler)
        self._composed = cache(self._compositions)
        self._is_chained = cache(self._is_in_chain)
        for concept in axioms.names.values():
            self._start(concept)
            while self._waiting:
                self._extend(*self._waiting.popitem())

    def _start(self, context: int) -> None:
        if context not in self.subsumers:
            self._waiting[context].update((context, THING))

    def _extend(self, context: int, found: set[int]) -> None:
        axioms, known = self._axioms, self.subsumers[context]
        implied, conjunctions, successors = axioms.implied, axioms.conjunctions, axioms.successors
        added: list[int] = []
        while new := found - known:
            known |= new
            added += new
            found = set()
            for concept in new:
                if concept in implied:
                    found.update(implied[concept])
                if concept in conjunctions:
                    partners = conjunctions[concept]
                    found.update(map(partners.__getitem__, partners.keys() & known))
                if concept in successors:
                    self._link(context, *successors[concept])
            found.update(self._waiting.pop(context, ()))
        for role, predecessors in self._predecessors.get(context, {}).items():
            exported = self._exported[context, role]
            if gained := self._given(role, added) - exported:
                exported |= gained
                for predecessor in predecessors:
                    self._waiting[predecessor] |= gained

    def _link(self, context: int, role: Role, target: int) -> None:
        links = [(context, role, target)]
        while links:
            start, role, end = links.pop()
            by_role = self._predecessors[end]
            if role not in by_role:
                by_role[role] = set()
                self._start(end)
                self._exported[end, role] = self._given(role, self.subsumers.get(end, ()))
            if start in by_role[role]:
                continue
            by_role[role].add(start)
            self._waiting[start] |= self._exported[end, role]
            if self._is_chained(role):
                self._successors[start].append((role, end))
                for onward, beyond in self._successors.get(end, ()):
                    links += ((start, whole, beyond) for whole in self._composed(role, onward))
                for before, origins in self._predecessors.get(start, {}).items():
                    for whole in self._composed(before, role):
                        links += ((origin, whole, end) for origin in origins)

    def _given(self, role: Role, concepts: Iterable[int]) -> set[int]:
        gains = self._gains(role)
        return {gain for concept in concepts if concept in gains for gain in gains[concept]}

    def _gains_by_filler(self, role: Role) -> dict[int, list[int]]:
        axioms = self._axioms
        gains = defaultdict(list, {NOTHING: [NOTHING], THING: list(axioms.domains.get(role, ()))})
        for upper in axioms.roles.above(role):
            for filler, existential in axioms.existentials.get(upper, {}).items():
                gains[filler].append(existential)
        return gains

    def _compositions(self, first: Role, second: Role) -> list[Role]:
        above = self._axioms.roles.above
        return [whole for a, b, whole in self._pairs if a in above(first) and b in above(second)]

    def _is_in_chain(self, role: Role) -> bool:
        above = self._axioms.roles.above(role)
        return any(first in above or second in above for first, second, _ in self._pairs)


def _binary_chains(axioms: Axioms) -> Iterator[tuple[Role, Role, Role]]:
    for number, ((start, *middle, last), whole) in enumerate(axioms.chains):
        for place, link in enumerate(middle):
            piece = Role(f"chain {number} up to {place}")
            yield start, link, piece
            start = piece
        yield start, last, whole
