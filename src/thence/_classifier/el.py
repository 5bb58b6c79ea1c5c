"""Classifies OWL 2 EL by saturation, after Kazakov, Krötzsch and Simančík's "The Incredible ELK".

Each class, and each filler of an existential, is a context: the set of concepts that hold of any
member. An existential that is concluded is a link to its filler's context, and hands what follows
from that to every context that has it. All contexts take each step together.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import starmap

import numpy as np

from thence._classifier.el_axioms import Axioms
from thence._classifier.el_concepts import Compounds
from thence._classifier.roles import Role
from thence._terms.pairs import NO_NUMBERS, GrowingPairs, Numbers, Pairs, distinct, packed
from thence._terms.transitive import without_shortcuts

_MOST_TRIED_AT_ONCE = 20_000


def direct_subsumptions(axioms: Axioms) -> Pairs:
    """Between named classes. Equivalent ones form a ring, and the least stands for them."""
    above = _Saturation(axioms).between_names()
    is_empty = np.zeros(axioms.concepts.size, bool)
    empty = above.where(above.seconds == axioms.nothing)
    is_empty[empty.firsts] = True
    if is_empty[axioms.thing]:
        return Pairs.of(axioms.thing, axioms.nothing)
    above = above.where(~is_empty[above.firsts])
    groups = (above & above.flipped).least().flipped
    leaders, members = groups.firsts, groups.seconds
    is_last = np.diff(leaders, append=-1) != 0
    rings = Pairs.of(members, np.where(is_last, leaders, np.roll(members, -1)))
    is_leader = np.zeros_like(is_empty)
    is_leader[leaders] = True
    strict = above.where(is_leader[above.firsts] & is_leader[above.seconds]).irreflexive()
    edges = without_shortcuts(strict)
    return Pairs.union([empty, rings, edges - edges.then(strict)]).irreflexive()


class _Saturation:
    def __init__(self, axioms: Axioms) -> None:
        self._axioms = axioms
        self._subsumers = GrowingPairs()
        self._conjunctions, self._links = _Conjunctions(axioms), _Links(axioms)
        contexts = distinct(np.concatenate([axioms.names, axioms.links.seconds]))
        found = Pairs.of(contexts, contexts) | Pairs.of(contexts, axioms.thing)
        with ThreadPoolExecutor(1) as beside:
            while new := self._subsumers.add(found):
                met = beside.submit(Pairs.union, self._conjunctions.met(new))
                steps = [new.then(axioms.implied), *self._links.handed(new)]
                found = Pairs.union(steps) | met.result()

    def between_names(self) -> Pairs:
        found, is_name = self._subsumers.whole(), np.zeros(self._axioms.concepts.size, bool)
        is_name[self._axioms.names] = True
        return found.where(is_name[found.firsts] & is_name[found.seconds])


class _Conjunctions:
    def __init__(self, axioms: Axioms) -> None:
        firsts, seconds, wholes = axioms.concepts.conjunctions[True].columns()
        keys = np.concatenate([packed(firsts, seconds), packed(seconds, firsts)])
        order = keys.argsort()
        self._partners, self._wholes = Pairs(keys[order]), np.tile(wholes, 2)[order]
        self._held = GrowingPairs()
        """The parts of conjunctions that each context has."""

    def met(self, new: Pairs) -> Iterator[Pairs]:
        """A part is tried with its partners or with what its context has, whichever are fewer."""
        new = new.where(self._partners.counts(new.seconds) > 0)
        self._held.add(new)
        for some in new.split(_MOST_TRIED_AT_ONCE):
            held = self._held.of_firsts(distinct(some.firsts))
            has_fewer = self._partners.counts(some.seconds) <= held.counts(some.firsts)
            few, many = some.where(has_fewer), some.where(~has_fewer)
            rows, partners = self._partners.join(few.seconds)
            is_held = held.has(packed(few.firsts[rows], partners))
            yield self._made(few, rows[is_held], partners[is_held])
            yield self._made(many, *held.join(many.firsts))

    def _made(self, parts: Pairs, rows: Numbers, partners: Numbers) -> Pairs:
        is_found, places = self._partners.find(packed(parts.seconds[rows], partners))
        return Pairs.of(parts.firsts[rows[is_found]], self._wholes[places])


class _Links:
    def __init__(self, axioms: Axioms) -> None:
        self._axioms, self._roles = axioms, axioms.roles
        self._chains = list(_binary_chains(axioms))
        self._composed = cache(self._compositions)
        self._made = Compounds(axioms.concepts)
        self._role_of = self._target_of = NO_NUMBERS
        """For each concept, or -1 if it is no link."""
        self._by_target, self._holders, self._given = (GrowingPairs() for _ in range(3))
        self._offered = GrowingPairs()
        """What each context has that a link to it may make something of."""
        self._fresh = NO_NUMBERS
        self._add(axioms.links.numbers, axioms.links.firsts, axioms.links.seconds)
        roles, fillers, asked = axioms.concepts.existentials[True].columns()
        self._asked, self._asked_role = Pairs.of(fillers, asked), Pairs.of(asked, roles)
        self._telling = Pairs.of(np.concatenate([fillers, [axioms.thing, axioms.nothing]]), 0)
        self._above = axioms.by_role(lambda role: map(axioms.number, self._roles.above(role)))
        seconds = {second for _, second, _ in self._chains}
        self._continuing = [
            number
            for role, number in list(axioms.role_numbers.items())
            if not seconds.isdisjoint(self._roles.above(role))
        ]

    def handed(self, new: Pairs) -> Iterator[Pairs]:
        held = new.where(self._role_of[new.seconds] >= 0)
        self._holders.add(held.flipped)
        offered = new.where(self._telling.counts(new.seconds) > 0)
        offered |= held.where(np.isin(self._role_of[held.seconds], self._continuing))
        fresh, self._fresh = self._fresh, NO_NUMBERS
        rows, earlier = self._offered.join(self._target_of[fresh])
        places, links = self._by_target.join(offered.firsts)
        self._offered.add(offered)
        offers = (
            np.concatenate([fresh[rows], links]),
            np.concatenate([earlier, offered.seconds[places]]),
        )
        gains = self._given.add(Pairs.union(self._gains(*offers)))
        rows, contexts = self._holders.join(gains.firsts)
        yield Pairs.of(contexts, gains.seconds[rows])
        rows, given = self._given.join(held.seconds)
        yield Pairs.of(held.firsts[rows], given)

    def _gains(self, links: Numbers, concepts: Numbers) -> Iterator[Pairs]:
        """What each link implies, given that its target has a concept."""
        axioms, roles = self._axioms, self._role_of[links]
        yield Pairs.of(links[concepts == axioms.nothing], axioms.nothing)
        is_thing = concepts == axioms.thing
        yield from axioms.domains.followed(links[is_thing], roles[is_thing])
        rows, asked = self._asked.join(concepts)
        is_below = self._above.has(packed(roles[rows], self._asked_role.only(asked)))
        yield Pairs.of(links[rows[is_below]], asked[is_below])
        if (goes_on := self._role_of[concepts] >= 0).any():
            yield self._chained(links[goes_on], concepts[goes_on])

    def _chained(self, firsts: Numbers, seconds: Numbers) -> Pairs:
        keys, places = np.unique(
            packed(self._role_of[firsts], self._role_of[seconds]), return_inverse=True
        )
        wholes = starmap(self._composed, Pairs(keys))
        rows, roles = Pairs.listing(enumerate(wholes)).join(places)
        targets = self._target_of[seconds[rows]]
        links = self._made.number(roles, targets)
        is_new = links >= len(self._role_of)
        if is_new.any():
            self._add(links[is_new], roles[is_new], targets[is_new])
        return Pairs.of(firsts[rows], links)

    def _add(self, links: Numbers, roles: Numbers, targets: Numbers) -> None:
        more = np.full(self._axioms.concepts.size - len(self._role_of), -1)
        self._role_of = np.concatenate([self._role_of, more])
        self._target_of = np.concatenate([self._target_of, more])
        self._role_of[links], self._target_of[links] = roles, targets
        self._fresh = self._by_target.add(Pairs.of(targets, links)).seconds

    def _compositions(self, first: int, second: int) -> list[int]:
        before, after = (self._roles.above(self._axioms.role(each)) for each in (first, second))
        wholes = (whole for a, b, whole in self._chains if a in before and b in after)
        return list(map(self._axioms.number, wholes))


def _binary_chains(axioms: Axioms) -> Iterator[tuple[Role, Role, Role]]:
    for number, ((start, *middle, last), whole) in enumerate(axioms.chains):
        for place, link in enumerate(middle):
            piece = Role(f"chain {number} up to {place}")
            axioms.number(piece)
            yield start, link, piece
            start = piece
        axioms.number(whole)
        yield start, last, whole
