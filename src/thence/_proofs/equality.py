"""Equality in a proof: the W3C rules that the reasoner's representatives stand in for."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import product

from thence._proofs.facts import Facts
from thence._proofs.leads import Fact, Lead, follows
from thence._store.counts import ANY
from thence._store.views import SAME_AS
from thence._terms.digraphs import spanning_tree
from thence._terms.ids import RESERVED

Match = Callable[[int, int, int, int], Iterable[Lead]]
Tree = dict[int, tuple[int, Lead] | None]
"""The members of a group, each with its parent and the fact that links them."""


class Equality:
    def __init__(self, facts: Facts, *, has_aliases: bool) -> None:
        self._facts, self._has_aliases = facts, has_aliases
        self._trees: dict[int, Tree] = {}

    def group(self, term: int) -> Collection[int]:
        return self._tree(term) if self._has_aliases and term != ANY else (term,)

    def same(self, first: int, second: int) -> Lead:
        """`first sameAs second`, for two members of a group, by the earliest links there are."""
        if first == second:
            return follows(Fact(first, SAME_AS, first), "eq-ref")
        tree = self._tree(first)
        up, down = _ascent(tree, first), _ascent(tree, second)
        while up and down and up[-1] is down[-1]:
            del up[-1], down[-1]
        links, end = [], first
        for link in (*up, *reversed(down)):
            s, _, o, _ = link.fact
            links.append(link if s == end else follows(Fact(o, SAME_AS, s), "eq-sym", [link]))
            end = links[-1].fact.o
        return _joined(links)

    def restated(self, lead: Lead, wanted: Fact) -> Lead:
        """A lead's fact, with some of its terms replaced by their equals."""
        for position, name in enumerate("spo"):
            old, new = lead.fact[position], wanted[position]
            if old != new:
                fact = lead.fact._replace(**{name: new})
                fact = fact._replace(spelling=0) if name == "o" else fact
                lead = follows(fact, f"eq-rep-{name}", [self.same(old, new), lead])
        return lead

    def respelled(self, lead: Lead, wanted: Fact) -> Lead:
        """As `restated`, down to the way that a literal is written."""
        lead = self.restated(lead, wanted)
        return lead if lead.fact == wanted else follows(wanted, "dt-eq", [lead])

    def match(
        self, match: Match, terms: Sequence[int], loose: Sequence[bool], before: int
    ) -> Iterator[Lead]:
        """The matches of a pattern in which the loose terms may go by any of their names."""
        groups = [self.group(t) if free else (t,) for t, free in zip(terms, loose, strict=True)]
        subjects, predicates, objects = groups
        if all(len(group) == 1 for group in groups):
            yield from match(terms[0], terms[1], terms[2], before)
            return
        both = len(subjects) > 1 and len(objects) > 1
        found = [
            lead
            for s, p, o in product(subjects, predicates, (ANY,) if both else objects)
            for lead in match(s, p, o, before)
            if not both or lead.fact.o in objects
        ]
        for lead in sorted(found):
            s, p, o = (term or own for term, own in zip(terms, lead.fact, strict=False))
            if (restated := self.restated(lead, Fact(s, p, o))).step < before:
                yield restated

    def _tree(self, term: int) -> Tree:
        if term in self._trees:
            return self._trees[term]
        misses = self._facts.misses
        members, links = [term], set[Lead]()
        seen = {term}
        for member in members:
            for s, o in ((member, ANY), (ANY, member)):
                for link in self._facts.match(s, SAME_AS, o):
                    # Literals and the standard's own terms are never merged with each other.
                    if max(link.fact.s, link.fact.o) >= RESERVED.stop:
                        links.add(link)
                        members += (new := {link.fact.s, link.fact.o} - seen)
                        seen |= new
        if self._facts.misses > misses:
            return {term: None}
        tree = _spanning_tree(min(members), links)
        self._trees.update(dict.fromkeys(tree, tree))
        return tree


def _spanning_tree(root: int, links: Iterable[Lead]) -> Tree:
    """Kruskal's tree joins two members by links that were all there when the two became equal."""
    leaders: dict[int, int] = {}

    def leader(member: int) -> int:
        while (above := leaders.get(member, member)) != member:
            leaders[member], member = leaders.get(above, above), above
        return member

    neighbours: dict[int, dict[int, Lead]] = defaultdict(dict)
    for link in sorted(links):
        s, _, o, _ = link.fact
        if (first := leader(s)) != (second := leader(o)):
            leaders[first] = second
            neighbours[s][o] = neighbours[o][s] = link
    edges = spanning_tree(neighbours, root, neighbours)
    return {root: None} | {member: (parent, neighbours[parent][member]) for parent, member in edges}


def _ascent(tree: Tree, member: int) -> list[Lead]:
    links = []
    while above := tree.get(member):
        member, link = above
        links.append(link)
    return links


def _joined(links: Sequence[Lead]) -> Lead:
    """By halves, so that a long path gives a shallow proof."""
    if len(links) == 1:
        return links[0]
    first, second = _joined(links[: len(links) // 2]), _joined(links[len(links) // 2 :])
    return follows(Fact(first.fact.s, SAME_AS, second.fact.o), "eq-trans", [first, second])
