"""The hierarchy of properties, each of which can be followed forwards or backwards."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from thence._classifier.hierarchy import groups, told_subsumptions
from thence._terms.digraphs import edges_of, reachable
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.text import Term
from thence._terms.transitive import reached
from thence._terms.vocabulary import OWL, RDF, RDFS

_CONSTRAINTS = ("Functional", "InverseFunctional", "Asymmetric", "Irreflexive")


class Role(NamedTuple):
    name: Term
    is_inverse: bool = False

    @property
    def inverse(self) -> "Role":
        return Role(self.name, not self.is_inverse)


class Chain(NamedTuple):
    """Transitivity is one too."""

    links: tuple[Role, ...]
    whole: Role

    @property
    def inverse(self) -> "Chain":
        return Chain(tuple(link.inverse for link in reversed(self.links)), self.whole.inverse)


class Roles:
    def __init__(self, graph: NumberedGraph) -> None:
        self._graph = graph
        pairs = [(Role(s), Role(o)) for s, _, o in graph.with_predicate(RDFS.subPropertyOf)]
        equal = [(Role(s), Role(o)) for s, _, o in graph.with_predicate(OWL.equivalentProperty)]
        equal += ((Role(s), Role(o, True)) for s, _, o in graph.with_predicate(OWL.inverseOf))
        equal += ((Role(p), Role(p, True)) for p in graph.subjects(RDF.type, OWL.SymmetricProperty))
        chains = [
            Chain(tuple(map(Role, graph.members_or_none(head))), Role(whole))
            for whole, _, head in graph.with_predicate(OWL.propertyChainAxiom)
        ]
        for role in map(Role, graph.subjects(RDF.type, OWL.TransitiveProperty)):
            chains.append(Chain((role, role), role))
        pairs += [*equal, *((second, first) for first, second in equal)]
        pairs += ((links[0], whole) for links, whole in chains if len(links) == 1)
        edges = edges_of([*pairs, *((lower.inverse, upper.inverse) for lower, upper in pairs)])
        self.above = cache(lambda role: reachable(edges, [role]))
        """A role, and all that it implies."""
        self.chains = [each for c in chains if len(c.links) > 1 for each in (c, c.inverse)]

    @property
    def constrained(self) -> set[Role]:
        """Those that may not relate just anything to anything."""
        graph = self._graph
        names = [
            p for kind in _CONSTRAINTS for p in graph.subjects(RDF.type, OWL[f"{kind}Property"])
        ]
        names += (p for axiom in graph.with_predicate(OWL.propertyDisjointWith) for p in axiom[::2])
        names += (p for group in groups(graph, OWL.AllDisjointProperties) for p in group)
        return set(map(Role, names))

    def domains(self, role: Role) -> set[Term]:
        """The stated classes of whatever has it. Those of its inverse are its ranges."""
        return {
            kind
            for name, is_inverse in self.above(role)
            for kind in self._graph.objects(name, RDFS.range if is_inverse else RDFS.domain)
        }

    def chains_that_matter(self, read: Iterable[Role]) -> list[Chain]:
        """Those that can add to a role that is read, or give a domain that no link gives.

        Any model of the other axioms can be closed under the rest, so no subsumption needs them.
        """
        graph = self._graph
        told = cache(lambda: told_subsumptions(graph))

        def adds_domain(chain: Chain) -> bool:
            if not (added := self.domains(chain.whole) - (given := self.domains(chain.links[0]))):
                return False
            above = reached(graph.numbering.find(given), told())
            return not added.issubset(graph.numbering.texts(above))

        wanted = {each for role in read for each in (role, role.inverse)}
        found = {c for c in self.chains if adds_domain(c) or adds_domain(c.inverse)}
        while True:
            wanted.update(link for chain in found for link in chain.links)
            more = {c for c in self.chains if not wanted.isdisjoint(self.above(c.whole))}
            if more <= found:
                return sorted(found)
            found |= more


def without_idle_chains(graph: Graph) -> Graph:
    """HermiT makes an automaton of every chain, which on a family tree can outlast its limit."""
    roles = Roles(NumberedGraph.of(graph))
    read = roles.constrained.union(Role(p) for _, _, p in graph.with_predicate(OWL.onProperty))
    idle = {c.whole.name for c in roles.chains} - {
        c.whole.name for c in roles.chains_that_matter(read)
    }

    def is_idle(s: Term, p: Term, o: Term) -> bool:
        if p == OWL.propertyChainAxiom:
            return s in idle and len(graph.members_or_none(o)) > 1
        return o == OWL.TransitiveProperty and s in idle

    return Graph(triple for triple in graph if not is_idle(*triple)) if idle else graph
