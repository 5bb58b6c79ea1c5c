"""The axioms of a graph that are in OWL 2 EL, in the normal form that saturation takes.

A concept is a number, and equal expressions get one. An expression has one number where it is
concluded, which saturation takes apart, and another where it is asked for, which it puts together.
Inverse properties are outside EL, but cost nothing unless something looks back along one.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import combinations

from thence._classifier.expressions import Expression, data_ranges, read_definitions
from thence._classifier.hierarchy import groups
from thence._classifier.roles import Chain, Role, Roles
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS

THING, NOTHING = 0, 1
_MAX_DEPTH = 100


class _BeyondELError(Exception):
    pass


class Axioms:
    def __init__(self, graph: Graph) -> None:
        self.names: dict[Term, int] = {OWL.Thing: THING, OWL.Nothing: NOTHING}
        self.implied: dict[int, list[int]] = defaultdict(list)
        self.conjunctions: dict[int, dict[int, int]] = defaultdict(dict)
        """For a concept, what it makes together with each of some others."""
        self.successors: dict[int, tuple[Role, int]] = {}
        """The role and the filler of each existential that is concluded."""
        self.existentials: dict[Role, dict[int, int]] = defaultdict(dict)
        """Those that are asked for, by role and filler."""
        self.domains: dict[Role, list[int]] = {}
        self.roles = Roles(graph)
        self.chains: list[Chain] = []
        self.is_complete = True
        """Whether it is certain that the other axioms give no further subsumption."""

        self._graph = graph
        self._definitions = read_definitions(graph)
        self._ranges = data_ranges(graph, self._definitions)
        self._data_properties = set(graph.subjects(RDF.type, OWL.DatatypeProperty))
        self._numbers: dict[Hashable, int] = {}
        self._read: dict[tuple[Term, bool], int] = {}
        self._depth = 0
        self._read_class_axioms()
        self._read_role_axioms()

    @property
    def are_all_told(self) -> bool:
        """Whether nothing can put a class under another but for a path of stated subsumptions."""
        fillers = [filler for _, filler in self.successors.values()]
        return not (
            self.conjunctions
            or self.existentials
            or any(self.domains.values())
            or THING in self.implied
            or any(NOTHING in concepts for concepts in (fillers, *self.implied.values()))
        )

    def _read_class_axioms(self) -> None:
        graph = self._graph
        pairs = [(s, o) for s, _, o in graph.with_predicate(RDFS.subClassOf)]
        for first, _, second in graph.with_predicate(OWL.equivalentClass):
            pairs += () if first in self._ranges else ((first, second), (second, first))
        for lower, upper in pairs:
            try:
                concept = self._concept(lower, asked=True)
                self.implied[concept].append(self._concept(upper, asked=False))
            except _BeyondELError:
                self.is_complete = False
        for node, expressions in self._definitions.items():
            for expression in expressions if is_iri(node) and node not in self._ranges else ():
                try:
                    name = self._concept(node, asked=True)
                    self.implied[name].append(self._expression(expression, asked=False))
                    self.implied[self._expression(expression, asked=True)].append(name)
                except _BeyondELError:
                    self.is_complete = False
        disjoint = [[s, o] for s, _, o in graph.with_predicate(OWL.disjointWith)]
        for members in (*disjoint, *groups(graph, OWL.AllDisjointClasses)):
            try:
                concepts = [self._concept(member, asked=True) for member in members]
                for pair in combinations(concepts, 2):
                    self.implied[self._all_of(pair, asked=True)].append(NOTHING)
            except _BeyondELError:
                self.is_complete = False
        if graph.with_predicate(OWL.disjointUnionOf) or graph.subjects(
            RDF.type, OWL.ReflexiveProperty
        ):
            self.is_complete = False

    def _read_role_axioms(self) -> None:
        """Only a role that some existential brings about has any effect."""
        roles = self.roles
        chains = roles.chains_that_matter(self.existentials)
        while True:  # A domain may hold further existentials.
            forward = self._implied({role for role, _ in self.successors.values()}, chains)
            unread = {*forward, *(role.inverse for role in forward)} - self.domains.keys()
            if not unread:
                break
            for role in unread:
                self.domains[role] = self._concluded(roles.domains(role))
        for concept, (role, filler) in list(self.successors.items()):
            within = self._all_of([filler, *self.domains[role.inverse]], asked=False)
            self.successors[concept] = role, within
        self.chains = [chain for chain in chains if forward.issuperset(chain.links)]
        self.is_complete &= self._looks_only_forward(forward, chains)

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
        if roles.constrained & either or backward & self.existentials.keys():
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

    def _concluded(self, nodes: Iterable[Term]) -> list[int]:
        found = []
        for node in sorted(nodes):
            try:
                found.append(self._concept(node, asked=False))
            except _BeyondELError:
                self.is_complete = False
        return found

    def _concept(self, node: Term, *, asked: bool) -> int:
        if (known := self.names.get(node)) is not None:
            return known
        if is_iri(node) and node not in self._ranges:
            return self.names.setdefault(node, self._number(node))
        if (node, asked) not in self._read:
            expressions = self._definitions.get(node, ())
            is_class = is_blank(node) and node not in self._ranges
            if not is_class or len(expressions) != 1 or self._depth == _MAX_DEPTH:
                raise _BeyondELError
            self._depth += 1
            try:
                self._read[node, asked] = self._expression(expressions[0], asked=asked)
            finally:
                self._depth -= 1
        return self._read[node, asked]

    def _expression(self, expression: Expression, *, asked: bool) -> int:
        kind, operands = expression.predicate, expression.operands
        if kind == OWL.intersectionOf and operands:
            return self._all_of(
                [self._concept(each, asked=asked) for each in operands], asked=asked
            )
        if kind != OWL.someValuesFrom or expression.fault or expression.on in self._data_properties:
            raise _BeyondELError
        role, filler = Role(expression.on), self._concept(expression.value, asked=asked)
        concept = self._number((asked, role, filler))
        if asked:
            self.existentials[role][filler] = concept
        else:
            self.successors[concept] = role, filler
        return concept

    def _all_of(self, concepts: Iterable[int], *, asked: bool) -> int:
        first, *rest = parts = sorted(set(concepts))
        if rest and not asked:
            first = self._number(tuple(parts))
            self.implied[first] = parts
        for other in rest if asked else ():
            both = self._number(frozenset((first, other)))
            self.conjunctions[first][other] = self.conjunctions[other][first] = both
            first = both
        return first

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers) + 2)
