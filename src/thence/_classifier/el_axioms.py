"""The axioms of a graph that are in OWL 2 EL, in the normal form that saturation takes.

Inverse properties are outside EL, but cost nothing unless something looks back along one.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from thence._classifier.el_concepts import BEYOND_EL, Columns, Concepts
from thence._classifier.hierarchy import groups
from thence._classifier.roles import Chain, Role, Roles
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, Pairs, distinct
from thence._terms.vocabulary import OWL, RDFS


class Axioms:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph = NumberedGraph.of(graph)
        self.thing, self.nothing = map(graph.numbering.add, (OWL.Thing, OWL.Nothing))
        self.concepts = Concepts(graph)
        self.roles = Roles(graph)
        self.role_numbers: dict[Role, int] = {}
        self.is_complete = True
        """Whether it is certain that the other axioms give no further subsumption."""
        self._unnamed: list[Role] = []

        stated = Pairs.union([self._subsumptions(), *self._definitions(), self._disjointness()])
        matter = self.roles.chains_that_matter(self._roles_of(asked=True))
        forward, domains = self._read_domains(matter)
        self.chains = [chain for chain in matter if forward.issuperset(chain.links)]
        self.is_complete &= self._looks_only_forward(forward, matter)
        self.domains = Pairs.listing((self.number(role), domains[role]) for role in forward)
        self.links = self._within_ranges(self.by_role(lambda role: domains.get(role.inverse, ())))
        """The role and the filler of each existential that is concluded."""
        firsts, seconds, wholes = self.concepts.conjunctions[False].columns()
        self.implied = Pairs.union([stated, Pairs.of(wholes, firsts), Pairs.of(wholes, seconds)])
        self.concepts.is_named[[self.thing, self.nothing]] = True
        self.names = np.flatnonzero(self.concepts.is_named)

    @property
    def are_all_told(self) -> bool:
        """Whether nothing can put a class under another but for a path of stated subsumptions."""
        return not (
            self.concepts.conjunctions[True]
            or self.concepts.existentials[True]
            or self.domains
            or self.thing in self.implied.firsts
            or self.nothing in self.implied.seconds
            or self.nothing in self.links.seconds
        )

    def number(self, role: Role) -> int:
        """That of its term, unless it is an inverse or a piece of a chain."""
        if role not in self.role_numbers:
            if role.is_inverse or (number := self._graph.numbering.numbers.get(role.name)) is None:
                number = len(self.concepts.is_named) + len(self._unnamed)
                self._unnamed.append(role)
            self.role_numbers[role] = number
        return self.role_numbers[role]

    def role(self, number: int) -> Role:
        place = number - len(self.concepts.is_named)
        return Role(self._graph.numbering.terms[number]) if place < 0 else self._unnamed[place]

    def by_role(self, values: Callable[[Role], Iterable[int]]) -> Pairs:
        return Pairs.listing((n, values(role)) for role, n in list(self.role_numbers.items()))

    def _subsumptions(self) -> Pairs:
        equal = self._graph.pairs(OWL.equivalentClass)
        equal = equal.where(~self.concepts.is_range[equal.firsts])
        pairs = Pairs.union([self._graph.pairs(RDFS.subClassOf), equal, equal.flipped])
        lowers, uppers = (
            self._read(pairs.firsts, asked=True),
            self._read(pairs.seconds, asked=False),
        )
        is_read = (lowers != BEYOND_EL) & (uppers != BEYOND_EL)
        return Pairs.of(lowers[is_read], uppers[is_read])

    def _definitions(self) -> Iterator[Pairs]:
        """OWL 1 defines a class by making the name itself the expression."""
        concepts = self.concepts
        is_defined = self._graph.numbering.iris & ~concepts.is_range & (concepts.definitions > 0)
        names = self._read(np.flatnonzero(is_defined), asked=True)
        owners, concluded = concepts.defining(names, asked=False)
        self.is_complete &= len(owners) == int(concepts.definitions[names].sum())
        yield Pairs.of(owners, concluded)
        yield Pairs.of(*concepts.defining(names, asked=True)).flipped

    def _disjointness(self) -> Pairs:
        graph = self._graph
        if graph.count(OWL.disjointUnionOf) or len(graph.typed(OWL.ReflexiveProperty)):
            self.is_complete = False
        pairs = graph.pairs(OWL.disjointWith) | Pairs.listing(
            (first, members[place + 1 :])
            for group in groups(graph, OWL.AllDisjointClasses)
            for members in [graph.numbering.find(group).tolist()]
            for place, first in enumerate(members)
        )
        firsts, seconds = (self._read(each, asked=True) for each in (pairs.firsts, pairs.seconds))
        is_read = (firsts != BEYOND_EL) & (seconds != BEYOND_EL)
        return Pairs.of(
            self.concepts.both(firsts[is_read], seconds[is_read], asked=True), self.nothing
        )

    def _read(self, nodes: Numbers, *, asked: bool) -> Numbers:
        concepts = self.concepts.of(nodes, asked=asked)
        self.is_complete &= BEYOND_EL not in concepts
        return concepts

    def _roles_of(self, *, asked: bool) -> set[Role]:
        terms = distinct(self.concepts.existentials[asked].columns().firsts)
        return set(map(Role, self._graph.numbering.texts(terms)))

    def _read_domains(self, chains: list[Chain]) -> tuple[set[Role], dict[Role, list[int]]]:
        """Only a role that some existential brings about has any effect."""
        domains: dict[Role, list[int]] = {}
        while True:  # A domain may hold further existentials.
            forward = self._implied(self._roles_of(asked=False), chains)
            if not (unread := {*forward, *(role.inverse for role in forward)} - domains.keys()):
                return forward, domains
            for role in unread:
                nodes = self._graph.numbering.find(self.roles.domains(role))
                domains[role] = list({*self._read(nodes, asked=False).tolist()} - {BEYOND_EL})

    def _within_ranges(self, ranges: Pairs) -> Columns:
        roles, fillers, links = self.concepts.existentials[False].columns()
        parts = Pairs.of(np.arange(len(links)), fillers) | Pairs.of(*ranges.join(roles))
        return Columns(roles, self.concepts.all_of(parts, asked=False)[1], links)

    def _implied(self, starts: set[Role], chains: list[Chain]) -> set[Role]:
        found: set[Role] = set()
        while starts:
            found.update(*map(self.roles.above, starts))
            starts = {whole for links, whole in chains if found.issuperset(links)} - found
        return found

    def _looks_only_forward(self, forward: set[Role], chains: list[Chain]) -> bool:
        """Whether what holds of a successor is independent of its predecessor and its siblings."""
        roles = self.roles
        backward = {role.inverse for role in forward}
        either = forward | backward
        if roles.constrained & either or backward & self._roles_of(asked=True):
            return False
        for links, whole in chains:
            if backward.issuperset(links) and forward.isdisjoint(links):
                continue  # The mirror image of a chain that goes forward.
            if either.issuperset(links) and (
                not backward.isdisjoint(links)
                or not roles.domains(whole.inverse) <= roles.domains(links[-1].inverse)
            ):
                return False
        return True
