"""The unstored facts, as the premises of proofs."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from thence._planning import unstored
from thence._planning.lists import all_different
from thence._proofs.equality import Equality
from thence._proofs.facts import Facts
from thence._proofs.leads import Fact, Lead, follows
from thence._store.counts import ANY
from thence._store.views import SAME_AS, TYPE
from thence._terms.datatypes import DATATYPES, DataRange
from thence._terms.graph import Graph
from thence._terms.ids import LITERALS, is_reserved, term_id, value_id
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD

_DIFFERENT_FROM = term_id(OWL.differentFrom)
_UNIVERSAL = {term_id(kind): rule for kind, rule in unstored.UNIVERSAL_CLASSES.items()}
_DEFINING = {
    *(OWL.onDatatype, OWL.withRestrictions, OWL.datatypeComplementOf, OWL.equivalentClass),
    *(OWL.oneOf, OWL.unionOf, OWL.intersectionOf, RDF.first, RDF.rest, RDF.langRange),
}

_Group = tuple[tuple[Triple, ...], dict[int, None]]
"""The axioms of one `owl:AllDifferent`, and its members."""


class Implicit:
    def __init__(self, facts: Facts, equality: Equality, axioms: Graph) -> None:
        self._facts, self._equality, self._axioms = facts, equality, axioms
        self._ranges: dict[int, DataRange | None] = {}

    def is_test(self, s: int, p: int, o: int) -> bool:
        """Whether a pattern has too many matches to list, and must wait for its subject."""
        if s != ANY:
            return False
        if p == TYPE:
            return o in _UNIVERSAL or self._range(o) is not None
        return p == SAME_AS and o == ANY

    def match(self, s: int, p: int, o: int) -> Iterator[Lead]:
        if p == _DIFFERENT_FROM:
            yield from self._differences(s, o)
        elif p == SAME_AS and (known := s or o):
            group = self._equality.group(known)
            others = dict.fromkeys((known, *group)) if ANY in (s, o) else {o}.intersection(group)
            for other in others:
                yield self._equality.same(s or other, o or other)
        elif p == TYPE and s != ANY and o in _UNIVERSAL:
            yield follows(Fact(s, p, o), _UNIVERSAL[o])
        elif p == TYPE and s in LITERALS and (data_range := self._range(o)):
            literal = self._facts.text(s)
            if literal and data_range.contains(literal):
                yield follows(Fact(s, p, o), "dt-type2", self.definition(self._nodes[o]))

    def definition(self, data_range: Term) -> list[Lead]:
        """The axioms that say what a data range holds."""
        graph, nodes = self._axioms, [data_range]
        triples: dict[Triple, None] = {}
        for node in nodes:
            if not is_reserved(node):
                names = graph.subjects(OWL.equivalentClass, node)
                found = [(name, OWL.equivalentClass, node) for name in names]
                found += [t for t in graph.about(node) if t[1] in _DEFINING or t[1] in XSD]
                if not found and (node, RDF.type, RDFS.Datatype) in graph:
                    triples[node, RDF.type, RDFS.Datatype] = None
                nodes += [term for t in found if t not in triples for term in t[::2]]
                triples |= dict.fromkeys(found)
        return [lead for triple in triples for lead in self._facts.exactly(triple)]

    def _range(self, node: int) -> DataRange | None:
        if node not in self._ranges:
            term = self._nodes.get(node)
            self._ranges[node] = unstored.data_range(self._axioms, term) if term else None
        return self._ranges[node]

    @cached_property
    def _nodes(self) -> dict[int, Term]:
        """The terms that may be data ranges."""
        defining = (triple for p in _DEFINING for triple in self._axioms.with_predicate(p))
        terms = DATATYPES.union(term for triple in defining for term in triple[::2])
        terms = terms.union(self._axioms.subjects(RDF.type, RDFS.Datatype))
        return {term_id(term): term for term in terms}

    @cached_property
    def _distinct(self) -> dict[int, list[_Group]]:
        """By member."""
        by_member: dict[int, list[_Group]] = defaultdict(list)
        for _, _, members, axioms in all_different(self._axioms):
            ids = dict.fromkeys(map(value_id, members))
            for member in ids:
                by_member[member].append((axioms, ids))
        return dict(by_member)

    def _differences(self, s: int, o: int) -> Iterator[Lead]:
        if not self._distinct:
            return
        equals = self._equality.group
        for first in equals(s) if s else self._distinct:
            for axioms, members in self._distinct.get(first, ()):
                others = [m for m in (equals(o) if o else members) if m in members and m != first]
                premises = [lead for a in axioms if others for lead in self._facts.exactly(a)]
                for second in others:
                    lead = follows(Fact(first, _DIFFERENT_FROM, second), "all-different", premises)
                    for x in (s,) if s else equals(first):
                        for y in (o,) if o else equals(second):
                            yield self._equality.restated(lead, Fact(x, _DIFFERENT_FROM, y))
