"""The rules that compare restrictions, run so that copies and idle restrictions cost no more.

Matched as they are written, the rules relate each of n copies of a restriction to every other.
Here a restriction is compared only with those that something asks about. Of the copies that are
only parts of intersections one stands for all, and hands its members to the others.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from thence._planning.hierarchy import Hierarchy
from thence._planning.instance import Instance
from thence._planning.usage import QUANTIFIERS, Usage
from thence._rules.model import Atom
from thence._rules.standard import rule_set
from thence._terms.graph import Graph
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDF, RDFS

# For each kind, the rules for a wider filler and for another property.
_RULES = {
    OWL.someValuesFrom: ("scm-svf1", "scm-svf2"),
    OWL.allValuesFrom: ("scm-avf1", "scm-avf2"),
    OWL.hasValue: ("scm-hv", "scm-hv"),
}
_SAME, _WIDER = "same-restriction", "wider-restriction"
COMPARING = frozenset({_SAME, _WIDER}.union(*_RULES.values()))
_RECOGNISING = ("cls-svf1", "cls-hv2", "cls-int1")


class Meaning(NamedTuple):
    kind: Term
    on: Term
    value: Term

    def axioms(self, node: Term) -> tuple[Triple, Triple]:
        return (node, self.kind, self.value), (node, OWL.onProperty, self.on)


class Restrictions:
    def __init__(self, schema: Graph, usage: Usage) -> None:
        self._schema, self._usage = schema, usage
        self._copies = _copies(schema)
        self._functional = set(schema.subjects(RDF.type, OWL.FunctionalProperty))

    @property
    def targets(self) -> set[Term]:
        """The restrictions that others are compared with."""
        return {n for by_value in self._targets.values() for ns in by_value.values() for n in ns}

    def subsumptions(
        self, classes: Hierarchy, properties: Hierarchy
    ) -> Iterator[tuple[str, Term, Term]]:
        """Each as its rule's name, the narrower restriction and the wider."""

        @cache
        def comparable(kind: Term, on: Term) -> list[tuple[Term, dict[Term, list[Term]]]]:
            def is_wider(other: Term) -> bool:
                lower, upper = (other, on) if kind == OWL.allValuesFrom else (on, other)
                return lower == upper or upper in properties.above[lower]

            return [(p, ns) for (k, p), ns in self._targets.items() if k == kind and is_wider(p)]

        for (kind, on, value), nodes in self._copies.items():
            by_filler, by_property = _RULES[kind]
            for other, targets in comparable(kind, on):
                fillers = targets.keys() & classes.above[value] if kind in QUANTIFIERS else set()
                for filler in {value} | fillers:
                    if other == on:
                        name = _SAME if filler == value else by_filler
                    else:
                        name = by_property if filler == value else _WIDER
                    for target in targets.get(filler, ()):
                        yield from ((name, node, target) for node in nodes if node != target)

    def copy_instances(self) -> Iterator[Instance]:
        rule = next(rule for rule in rule_set("on-demand") if rule.name == "restriction-copy")
        for meaning, nodes in self._copies.items():
            if len(nodes) > 1 and (first := self._first_asked(nodes)):
                for node in nodes:
                    if node != first and node in self._usage.tested:
                        axioms = (*meaning.axioms(first), *meaning.axioms(node))
                        body, head = (Atom("?x", RDF.type, each) for each in (first, node))
                        yield Instance(rule, axioms, (body,), (head,))

    def is_useless(self, instance: Instance) -> bool:
        """Whether all that it does is to find members of an idle class, to no effect."""
        name, idle = instance.rule.name, self._usage.idle
        if instance.rule.node is not None or not instance.head or instance.head[0].o not in idle:
            return False
        return name in _RECOGNISING or (name == "cax-sco" and not self._acts(instance.head[0].o))

    def _acts(self, node: Term) -> bool:
        """Whether being in it says anything about a member's values."""
        properties = self._schema.objects(node, OWL.onProperty)
        if self._schema.objects(node, OWL.someValuesFrom):
            return not self._functional.isdisjoint(properties)
        return bool(properties)

    @cached_property
    def _targets(self) -> dict[tuple[Term, Term], dict[Term, list[Term]]]:
        idle, tested = self._usage
        found: dict[tuple[Term, Term], dict[Term, list[Term]]] = defaultdict(dict)
        for (kind, on, value), nodes in self._copies.items():
            first = self._first_asked(nodes)
            if not first and kind == OWL.someValuesFrom and on in self._functional:
                first = min(nodes)  # For functional-filler.
            if first:
                needed = (n for n in nodes if n == first or not (n in idle or n in tested))
                found[kind, on][value] = list(needed)
        return found

    def _first_asked(self, nodes: list[Term]) -> Term | None:
        return min((node for node in nodes if node not in self._usage.idle), default=None)


def comparisons_using(schema: Graph, premises: Container[Triple]) -> Iterator[Triple]:
    """The subsumptions between restrictions in a closed schema that may rest on some premises."""
    meanings = defaultdict(list)
    for meaning, nodes in _copies(schema).items():
        for node in nodes:
            meanings[node].append(meaning)
    for lower, narrow in ((node, m) for node, some in meanings.items() for m in some):
        for upper in schema.objects(lower, RDFS.subClassOf):
            for wide in meanings.get(upper, ()):
                used = (
                    *narrow.axioms(lower),
                    *wide.axioms(upper),
                    (narrow.value, RDFS.subClassOf, wide.value),
                    (narrow.on, RDFS.subPropertyOf, wide.on),
                    (wide.on, RDFS.subPropertyOf, narrow.on),
                )
                if any(map(premises.__contains__, used)):
                    yield lower, RDFS.subClassOf, upper


def _copies(schema: Graph) -> dict[Meaning, list[Term]]:
    found = defaultdict(list)
    for kind in _RULES:
        for node, _, value in schema.with_predicate(kind):
            for on in schema.objects(node, OWL.onProperty):
                found[Meaning(kind, on, value)].append(node)
    return found
