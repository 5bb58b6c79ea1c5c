"""The rules that compare restrictions, run so that copies and idle restrictions cost no more.

Matched as they are written, the rules relate each of n copies of a restriction to every other.
Here a restriction is compared only with those that something asks about. Of the copies that are
only parts of intersections one stands for all, and hands its members to the others.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from thence._planning.instance import Instance
from thence._planning.plan import Alike
from thence._planning.shapes import shape_of
from thence._planning.usage import QUANTIFIERS, Usage
from thence._rules.model import Atom, Rule
from thence._rules.standard import rule_set
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, Pairs, distinct, packed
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


class _Kind(NamedTuple):
    """The restrictions of one kind. A meaning is known by its place."""

    meanings: Pairs
    """A property and a value."""
    copies: Pairs
    """A meaning and a node, as in `targets`."""
    targets: Pairs
    """Those that others are compared with."""
    firsts: Pairs
    """The least copy that is asked about."""


class Restrictions:
    def __init__(self, schema: NumberedGraph, usage: Usage) -> None:
        self._schema, self.usage = schema, usage
        self._texts = schema.numbering.texts
        self._functional = set(schema.subjects(RDF.type, OWL.FunctionalProperty))

    @property
    def targets(self) -> set[Term]:
        """The restrictions that others are compared with."""
        nodes = np.concatenate([each.targets.seconds for each in self._kinds.values()])
        return set(self._texts(nodes))

    def subsumptions(
        self, classes: Pairs, properties: Pairs, expect: Callable[[int], None]
    ) -> Iterator[tuple[str, Pairs]]:
        """Narrower restrictions and wider ones, by rule. `expect` first hears how many at least."""
        for kind, (meanings, copies, targets, _) in self._kinds.items():
            if not targets:
                continue
            ons, values = meanings.firsts, meanings.seconds
            narrow, wide = self._comparable(
                meanings,
                distinct(targets.firsts),
                properties.flipped if kind == OWL.allValuesFrom else properties,
                classes if kind in QUANTIFIERS else Pairs(),
            )
            expect(int(copies.counts(narrow) @ targets.counts(wide)) - len(targets))
            differences = (values[narrow] != values[wide]) + 2 * (ons[narrow] != ons[wide])
            for difference, name in enumerate((_SAME, *_RULES[kind], _WIDER)):
                rows, nodes = copies.join(narrow[differences == difference])
                found = Pairs.union(targets.followed(nodes, wide[differences == difference][rows]))
                yield name, found.irreflexive()

    def copy_instances(self) -> Iterator[Instance]:
        for kind, columns in self._copies():
            for first, node, on, value in zip(*map(self._texts, columns), strict=True):
                meaning = Meaning(kind, on, value)
                yield _copying(first, node, (*meaning.axioms(first), *meaning.axioms(node)))

    def copy_families(self) -> Iterator[Alike]:
        """The same as `copy_instances`."""
        model = _copying("first", "node", ())
        for _, (firsts, nodes, *_) in self._copies():
            pairs = Pairs.of(firsts, nodes)
            constants = zip(self._texts(pairs.firsts), self._texts(pairs.seconds), strict=True)
            yield Alike(model.rule, shape_of(model)[0], list(constants))

    def _copies(self) -> Iterator[tuple[Term, list[Numbers]]]:
        for kind, (meanings, copies, _, firsts) in self._kinds.items():
            others = copies.where(self.usage.tested[copies.seconds]) - firsts
            meant = meanings.firsts[others.firsts], meanings.seconds[others.firsts]
            yield kind, [firsts.only(others.firsts), others.seconds, *meant]

    def is_useless(self, instance: Instance) -> bool:
        """Whether all that it does is to find members of an idle class, to no effect."""
        if instance.rule.node is not None or not instance.head:
            return False
        name, idle = instance.rule.name, self.usage.idle
        number = self._schema.numbering.numbers.get(instance.head[0].o, len(idle))
        if number >= len(idle) or not idle[number]:
            return False
        return name in _RECOGNISING or (name == "cax-sco" and not self._acts(instance.head[0].o))

    def _acts(self, node: Term) -> bool:
        """Whether being in it says anything about a member's values."""
        properties = self._schema.objects(node, OWL.onProperty)
        if self._schema.objects(node, OWL.someValuesFrom):
            return not self._functional.isdisjoint(properties)
        return bool(properties)

    def _comparable(
        self, meanings: Pairs, asked: Numbers, properties: Pairs, classes: Pairs
    ) -> tuple[Numbers, Numbers]:
        """Each meaning with those of the `asked` that are as wide or wider."""

        def wider(terms: Numbers, above: Pairs) -> Pairs:
            is_asked = self._schema.numbering.mask(terms[asked])
            own = Pairs.of(np.arange(len(terms)), terms)
            found = own | own.then(above)
            return found.where(is_asked[found.seconds])

        ons, values = wider(meanings.firsts, properties), wider(meanings.seconds, classes)
        rows, fillers = values.join(ons.firsts)
        is_found, places = Pairs(meanings.keys[asked]).find(packed(ons.seconds[rows], fillers))
        return ons.firsts[rows[is_found]], asked[places]

    @cached_property
    def _kinds(self) -> dict[Term, _Kind]:
        return {kind: self._read(kind) for kind in _RULES}

    def _read(self, kind: Term) -> _Kind:
        schema, stated, (idle, tested) = self._schema, self._schema.pairs(kind), self.usage
        rows, ons = schema.pairs(OWL.onProperty).join(stated.firsts)
        keys, places = np.unique(packed(ons, stated.seconds[rows]), return_inverse=True)
        meanings, copies = Pairs(keys), Pairs.of(places, stated.firsts[rows])
        asked = copies.where(~idle[copies.seconds])
        firsts = asked.least()
        targets = firsts | asked.where(~tested[asked.seconds])
        if kind == OWL.someValuesFrom:  # For functional-filler.
            some = copies.least()
            is_functional = np.isin(meanings.firsts, schema.typed(OWL.FunctionalProperty))
            targets |= some.where(is_functional & (asked.counts(some.firsts) == 0))
        return _Kind(meanings, copies, targets, firsts)


def _copying(first: Term, node: Term, axioms: tuple[Triple, ...]) -> Instance:
    body, head = Atom("?x", RDF.type, first), Atom("?x", RDF.type, node)
    return Instance(_copy_rule(), axioms, (body,), (head,))


@cache
def _copy_rule() -> Rule:
    return next(rule for rule in rule_set("on-demand") if rule.name == "restriction-copy")


def comparisons_using(schema: Graph, premises: Container[Triple]) -> Iterator[Triple]:
    """The subsumptions between restrictions in a closed schema that may rest on some premises."""
    meanings: dict[Term, list[Meaning]] = defaultdict(list)
    for kind in _RULES:
        for node, _, value in schema.with_predicate(kind):
            meanings[node] += (
                Meaning(kind, p, value) for p in schema.objects(node, OWL.onProperty)
            )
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
