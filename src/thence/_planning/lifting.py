"""How members climb a large class hierarchy.

A small one gets an instance for each class and superclass. A large one gets a single instance,
which joins members to the stored hierarchy, so that its plan does not grow with its closure.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from thence._classifier.expressions import CARDINALITIES
from thence._planning.instance import Instance
from thence._planning.unstored import UNIVERSAL_CLASSES
from thence._rules.model import Atom, Call, Rule
from thence._rules.standard import profile_rules, vocabulary
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE

_FEWEST_JOINED = 200
_HIERARCHY = (RDFS.subClassOf, OWL.equivalentClass)
# The planner finds the members of these only if it sees an instance that reads them.
_ON_DEMAND = (OWL.onDatatype, OWL.datatypeComplementOf, OWL.oneOf, *CARDINALITIES)


def is_joined(axioms: Graph, profile: str, rules: Iterable[Rule]) -> bool:
    """Strata are found class by class, so rules that need them need an instance for each pair."""
    count = sum(len(axioms.with_predicate(predicate)) for predicate in _HIERARCHY)
    has_strata = any(rule.pattern.nested for rule in rules)
    return count >= _FEWEST_JOINED and profile != "none" and not has_strata


def joining_instance(profile: str) -> Instance:
    rule = next(rule for rule in profile_rules(profile) if rule.name in ("cax-sco", "rdfs9"))
    body = (Atom("?x", RDF.type, "?c"), Atom("?c", RDFS.subClassOf, "?d"))
    guards = tuple(Call(THENCE.unreserved, (kind,)) for kind in ("?c", "?d"))
    return Instance(rule, (), body, (Atom("?x", RDF.type, "?d"),), guards)


class Exceptions:
    """The subsumptions that keep their own instances: those of standard terms, above all."""

    def __init__(self, schema: Graph) -> None:
        self._schema = schema

    @cached_property
    def lowers(self) -> set[Term]:
        schema = self._schema
        found = self._reserved - {OWL.Nothing}
        for kind in (RDFS.Datatype, OWL.DataRange):
            found.update(schema.subjects(RDF.type, kind))
        for predicate in _ON_DEMAND:
            found.update(node for node, _, _ in schema.with_predicate(predicate))
        return found

    @cached_property
    def uppers(self) -> set[Term]:
        """A plan that needs the members of a universal class has a rule that lists them."""
        return self._reserved.difference(UNIVERSAL_CLASSES)

    def among(self, triples: Iterable[Triple]) -> list[Triple]:
        lowers, uppers = self.lowers, self.uppers
        return [triple for triple in triples if triple[0] in lowers or triple[2] in uppers]

    def unjoined(self) -> Graph:
        """The schema without what the joining instance reads."""
        graph = Graph()
        for predicate in self._schema.predicates:
            triples = self._schema.with_predicate(predicate)
            graph.update(self.among(triples) if predicate in _HIERARCHY else triples)
        return graph

    @cached_property
    def _reserved(self) -> set[Term]:
        terms = set(chain.from_iterable(self._schema))
        return set(filter(is_reserved, terms | vocabulary()))
