"""Close the schema under the rules that read and write only schema.

Hierarchies reach the data rules closed, so a fact climbs any hierarchy in one round. The closure
takes many short steps, each of which would be a whole job on Spark, so it joins arrays in memory.
Transitivity and the comparison of restrictions have their own algorithms, and the other rules are
matched as they are written.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import product
from operator import itemgetter
from typing import NamedTuple

from thence._planning import lists
from thence._planning.instance import Instance
from thence._planning.limits import UNLIMITED, Limits
from thence._planning.matching import conclusions, schema_atoms
from thence._planning.pair_matching import concluded_pairs
from thence._planning.restrictions import COMPARING, Restrictions, comparisons_using
from thence._rules.model import Atom, Rule
from thence._rules.standard import CLASSIFIER, profile_rules, standard_rule
from thence._terms.datatypes import DATATYPES
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Pairs
from thence._terms.text import Term, Triple
from thence._terms.transitive import Hierarchy
from thence._terms.vocabulary import RDF, RDFS

_TRANSITIVE = {
    **dict.fromkeys(("scm-sco", "rdfs11"), RDFS.subClassOf),
    **dict.fromkeys(("scm-spo", "rdfs5"), RDFS.subPropertyOf),
}

# Each pair that holds both ways is an equivalence.
_MUTUAL = ("scm-eqc2", "scm-eqp2")


class Derived(NamedTuple):
    """Some facts of one rule and one predicate, by the numbers that the schema has for terms."""

    rule: Rule
    predicate: Term
    pairs: Pairs
    depth: int
    """From 1. A fact's premises were there at the start, or have a smaller depth."""


_Found = Iterable[tuple[Rule, Term, Pairs]]


def is_schema_rule(rule: Rule | Instance) -> bool:
    atoms = [*rule.body, *rule.head]
    return bool(rule.head) and len(schema_atoms(atoms)) == len(atoms)


def close(
    schema: NumberedGraph,
    profile: str,
    classified: Iterable[Triple],
    restrictions: Restrictions,
    *,
    is_joined: bool = False,
    limits: Limits = UNLIMITED,
) -> list[Derived]:
    """All that follows. It is added to `schema`."""
    if profile == "none":
        return []
    closure = _Closure(schema, profile, restrictions, is_joined, limits)
    of_lists = lists.subsumptions(schema) if profile == "owl-rl" else ()
    found = [(rule, RDFS.subClassOf, pairs) for rule, pairs in of_lists]
    closure.extend([*closure.matched(None), *found])
    # Last, so that what the rules can prove is not put down to the classifier.
    closure.extend([(CLASSIFIER, *each) for each in schema.numbered(classified).items()])
    return closure.derived


class _Closure:
    def __init__(
        self,
        schema: NumberedGraph,
        profile: str,
        restrictions: Restrictions,
        is_joined: bool,
        limits: Limits,
    ) -> None:
        self.derived: list[Derived] = []
        self._schema, self._profile, self._limits = schema, profile, limits
        self._restrictions, self._is_joined = restrictions, is_joined
        self._rules = {rule.name: rule for rule in _schema_rules(profile)}
        self._hierarchies = {name: Hierarchy() for name in sorted(self._rules.keys() & _TRANSITIVE)}
        self._is_compared = False
        self._unmatched: dict[Term, list[Pairs]] = defaultdict(list)
        self._unclosed = {p: [schema.pairs(p)] for p in _TRANSITIVE.values()}
        self._axioms = len(schema)
        self._depth = self._count = 0

    def extend(self, found: _Found) -> None:
        self._record(found)
        while True:
            if self._unmatched:
                latest = {p: Pairs.union(parts) for p, parts in self._unmatched.items()}
                self._unmatched.clear()
                self._record(list(self.matched(latest)))
            elif unclosed := [n for n in self._hierarchies if _TRANSITIVE[n] in self._unclosed]:
                for name in unclosed:
                    self._close_hierarchy(name)
                self._is_compared = False
            elif self._profile == "owl-rl" and not self._is_compared:
                self._record(self._comparisons())
                self._is_compared = True
            else:
                return

    def matched(self, new: Mapping[Term, Pairs] | None) -> _Found:
        for rule in filter(_is_matched, _schema_rules(self._profile)):
            if rule.name in _MUTUAL:
                known = self._schema.pairs(p := rule.body[0].p)
                some = known if new is None else new.get(p, Pairs())
                both = Pairs.of(some.seconds, some.firsts) & known
                yield rule, rule.head[0].p, both | both.flipped
            else:
                yield from ((rule, *each) for each in concluded_pairs(rule, self._schema, new))

    def _record(self, found: _Found) -> None:
        self._depth += 1
        for rule, p, pairs in found:
            if new := pairs - self._schema.pairs(p):
                self._schema.put(p, self._schema.pairs(p) | new)
                self._note(Derived(rule, p, new, self._depth))
                self._unclosed.setdefault(p, []).append(new)

    def _close_hierarchy(self, name: str) -> None:
        p, hierarchy, start = _TRANSITIVE[name], self._hierarchies[name], self._depth
        for pairs, depth in hierarchy.close(Pairs.union(self._unclosed.pop(p))):
            self._depth = start + depth
            self._note(Derived(self._rules[name], p, pairs, self._depth))
        self._schema.put(p, hierarchy.closed)

    def _comparisons(self) -> _Found:
        classes, properties = map(self._schema.pairs, (RDFS.subClassOf, RDFS.subPropertyOf))

        def expect(pairs: int) -> None:
            self._check(self._count + pairs - len(classes))

        found = self._restrictions.subsumptions(classes, properties, expect)
        in_order = sorted(found, key=itemgetter(0))
        return [(self._rules[name], RDFS.subClassOf, pairs) for name, pairs in in_order]

    def _note(self, derived: Derived) -> None:
        self.derived.append(derived)
        self._unmatched[derived.predicate].append(derived.pairs)
        self._count += len(derived.pairs)
        self._check(self._count)

    def _check(self, facts: int) -> None:
        self._limits.check(facts, self._axioms + (0 if self._is_joined else facts))


def _is_matched(rule: Rule) -> bool:
    return rule.name not in _TRANSITIVE and rule.name not in COMPARING


def dependents(schema: Graph, profile: str, lost: Iterable[Triple], asserted: Graph) -> set[Triple]:
    """`lost`, and at least each triple of a closed schema whose derivation may use one of them."""
    heads: dict[Triple, list[Triple]] = defaultdict(list)
    for instance in lists.schema_instances(schema) if profile == "owl-rl" else ():
        for axiom in instance.axioms:
            heads[axiom] += instance.head
    overdeleted = set(lost)
    latest = Graph(overdeleted)
    while latest:
        found = {head for triple in latest for head in heads.get(triple, ())}
        found.update(_paths_through(schema, latest))
        for rule in filter(_is_matched, _schema_rules(profile)):
            found.update(conclusions(rule, schema, latest))
        found.update(comparisons_using(schema, latest) if profile == "owl-rl" else ())
        latest = Graph(t for t in found - overdeleted if t in schema and t not in asserted)
        overdeleted.update(latest)
    return overdeleted


def _paths_through(schema: Graph, edges: Graph) -> Iterator[Triple]:
    """Each pair of a closed hierarchy that starts below one of some edges and ends above one."""
    for p in (RDFS.subClassOf, RDFS.subPropertyOf):
        starts = {s for s, _, _ in edges.with_predicate(p)}
        ends = {o for _, _, o in edges.with_predicate(p)}
        uppers = ends.union(*(schema.objects(end, p) for end in ends))
        for lower in starts.union(*(schema.subjects(p, start) for start in starts)):
            yield from product([lower], [p], uppers.intersection(schema.objects(lower, p)))


def schema_rule_names(profile: str) -> list[Rule]:
    """A rule of each name that a derived schema triple can have."""
    of_lists = map(lists.named, ("scm-int", "scm-uni"))
    return [CLASSIFIER, *_schema_rules(profile), *of_lists]


@cache
def _schema_rules(profile: str) -> list[Rule]:
    datatypes = tuple(Atom(datatype, RDF.type, RDFS.Datatype) for datatype in sorted(DATATYPES))
    typing = standard_rule("rdfs1" if profile == "rdfs" else "dt-type1", (), datatypes)
    return [typing, *filter(is_schema_rule, profile_rules(profile))]
