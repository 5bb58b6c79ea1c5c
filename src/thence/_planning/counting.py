"""Recognise the members of `p min n`, by n values that are known to differ."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from thence._classifier.expressions import QUALIFIERS
from thence._planning.instance import Instance
from thence._planning.lists import named
from thence._rules.model import Atom, Call
from thence._terms.datatypes import value_term
from thence._terms.graph import Graph
from thence._terms.text import Term, Triple, literal
from thence._terms.vocabulary import OWL, RDF, THENCE, XSD

MOST_COUNTED = 4
"""Choosing n of k values takes up to kⁿ rows."""

MIN_N = "min-n"
_COUNTS = {literal(str(n), XSD.integer): n for n in range(2, MOST_COUNTED + 1)}


class Minimum(NamedTuple):
    node: Term
    least: int
    on: Term
    filler: Term | None
    axioms: tuple[Triple, ...]

    def over_individuals(self) -> Instance:
        instance, pairs = self._with_values()
        differences = (Atom(first, OWL.differentFrom, second) for first, second in pairs)
        return instance._replace(body=(*instance.body, *differences))

    def over_literals(self) -> Instance:
        instance, pairs = self._with_values()
        return instance._replace(calls=tuple(Call(THENCE.differentValues, p) for p in pairs))

    def instances(self, schema: Graph) -> Iterator[Instance]:
        if (self.on, RDF.type, OWL.DatatypeProperty) not in schema:
            yield self.over_individuals()
        if (self.on, RDF.type, OWL.ObjectProperty) not in schema:
            yield self.over_literals()

    def _with_values(self) -> tuple[Instance, list[tuple[str, str]]]:
        values = [f"?y{n}" for n in range(self.least)]
        body = [Atom("?x", self.on, value) for value in values]
        body += [Atom(value, RDF.type, self.filler) for value in values if self.filler]
        head = (Atom("?x", RDF.type, self.node),)
        return Instance(named(MIN_N), self.axioms, tuple(body), head), [*combinations(values, 2)]


def minimums(schema: Graph) -> Iterator[Minimum]:
    for predicate in (OWL.minCardinality, OWL.minQualifiedCardinality):
        for axiom in schema.with_predicate(predicate):
            node, _, count = axiom
            if least := _COUNTS.get(value_term(count)):
                fillers = [triple for triple in schema.about(node) if triple[1] in QUALIFIERS]
                for on in schema.objects(node, OWL.onProperty):
                    axioms = (axiom, (node, OWL.onProperty, on))
                    if predicate == OWL.minCardinality:
                        yield Minimum(node, least, on, None, axioms)
                    else:
                        yield from (Minimum(node, least, on, f[2], (*axioms, f)) for f in fillers)
