"""Close the schema under the rules that read and write only schema.

Hierarchies reach the data rules closed, so a fact climbs any hierarchy in one round. The closure
takes many short steps, each of which would be a whole job on Spark. Transitivity and the comparison
of restrictions have their own algorithms, and the other rules are matched as they are written.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import filterfalse, groupby, product, repeat
from operator import itemgetter
from typing import NamedTuple

from thence._planning import lists
from thence._planning.hierarchy import Hierarchy
from thence._planning.instance import Instance
from thence._planning.lifting import Exceptions
from thence._planning.limits import UNLIMITED, Limits
from thence._planning.matching import conclusions, schema_atoms
from thence._planning.restrictions import COMPARING, Restrictions, comparisons_using
from thence._planning.usage import Usage
from thence._rules.model import Atom, Rule
from thence._rules.standard import CLASSIFIER, profile_rules, standard_rule
from thence._terms.datatypes import DATATYPES
from thence._terms.graph import Graph
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDF, RDFS

_TRANSITIVE = {
    **dict.fromkeys(("scm-sco", "rdfs11"), RDFS.subClassOf),
    **dict.fromkeys(("scm-spo", "rdfs5"), RDFS.subPropertyOf),
}

_Found = dict[Rule, list[Triple]]


class Derived(NamedTuple):
    """The facts of one rule and one predicate, as columns."""

    rule: Rule
    predicate: Term
    subjects: Sequence[Term]
    objects: Sequence[Term]
    depths: Sequence[int]
    """From 1. A fact's premises were there at the start, or have a smaller depth."""


def is_schema_rule(rule: Rule | Instance) -> bool:
    atoms = [*rule.body, *rule.head]
    return bool(rule.head) and len(schema_atoms(atoms)) == len(atoms)


def close(
    schema: Graph,
    profile: str,
    classified: Iterable[Triple],
    usage: Usage,
    *,
    is_joined: bool = False,
    limits: Limits = UNLIMITED,
) -> list[Derived]:
    """All that follows. It is added to `schema`, but for the bulk of a hierarchy that is joined."""
    if profile == "none":
        return []
    closure = _Closure(schema, profile, usage, is_joined, limits)
    found = _matched(schema, profile, None)
    for instance in lists.schema_instances(schema) if profile == "owl-rl" else ():
        found[instance.rule] += instance.head
    closure.extend(found)
    # Last, so that what the rules can prove is not put down to the classifier.
    closure.extend({CLASSIFIER: list(classified)})
    return closure.derived


class _Closure:
    def __init__(
        self, schema: Graph, profile: str, usage: Usage, is_joined: bool, limits: Limits
    ) -> None:
        self.derived: list[Derived] = []
        self._schema, self._profile, self._limits = schema, profile, limits
        self._rules = {rule.name: rule for rule in _schema_rules(profile)}
        self._hierarchies = {
            predicate: Hierarchy(schema.with_predicate(predicate))
            for predicate in (RDFS.subClassOf, RDFS.subPropertyOf)
        }
        self._restrictions = Restrictions(schema, usage) if profile == "owl-rl" else None
        self._is_compared = False
        self._exceptions = Exceptions(schema) if is_joined else None
        if self._exceptions:
            # The matched rules read what is above these classes.
            for p in (RDFS.domain, RDFS.range, OWL.complementOf):
                self._exceptions.lowers.update(n for t in schema.with_predicate(p) for n in t[::2])
        self._unmatched = Graph()
        self._depth = self._count = 0

    def extend(self, found: _Found) -> None:
        self._record(found)
        while True:
            if self._unmatched:
                latest, self._unmatched = self._unmatched, Graph()
                self._record(_matched(self._schema, self._profile, latest))
            elif not all(hierarchy.is_closed for hierarchy in self._hierarchies.values()):
                for name in sorted(_TRANSITIVE.keys() & self._rules.keys()):
                    self._close_hierarchy(self._rules[name])
                self._is_compared = False
            elif self._restrictions and not self._is_compared:
                self._record(self._comparisons(self._restrictions))
                self._is_compared = True
            else:
                return

    def _record(self, found: _Found) -> None:
        self._depth += 1
        for rule, triples in found.items():
            for p, some in groupby(sorted(triples, key=itemgetter(1)), itemgetter(1)):
                if hierarchy := self._hierarchies.get(p):
                    new = hierarchy.add(some)
                else:
                    new = list(dict.fromkeys(filterfalse(self._schema.__contains__, some)))
                if new:
                    subjects, objects = [t[0] for t in new], [t[2] for t in new]
                    self.derived.append(
                        Derived(rule, p, subjects, objects, [self._depth] * len(new))
                    )
                    self._show(self._visible(p, new))
                    self._spend(len(new))

    def _close_hierarchy(self, rule: Rule) -> None:
        p = _TRANSITIVE[rule.name]
        hierarchy = self._hierarchies[p]
        exceptions = self._exceptions if p == RDFS.subClassOf else None
        subjects: list[Term] = []
        objects: list[Term] = []
        depths: list[int] = []
        for lower, uppers, depth in hierarchy.close():
            subjects += repeat(lower, len(uppers))
            objects += uppers
            depths += repeat(self._depth + depth, len(uppers))
            self._spend(len(uppers))
            if exceptions and lower not in exceptions.lowers:
                uppers &= exceptions.uppers
            if uppers:
                self._show((lower, p, upper) for upper in sorted(uppers))
        for cycle in hierarchy.cycles:
            self._show(product(cycle, [p], cycle))
        if depths:
            self.derived.append(Derived(rule, p, subjects, objects, depths))
            self._depth = max(depths)

    def _comparisons(self, restrictions: Restrictions) -> _Found:
        found = defaultdict(list)
        count = self._count
        classes, properties = self._hierarchies.values()
        for name, lower, upper in restrictions.subsumptions(classes, properties):
            if upper not in classes.above[lower]:
                found[name].append((lower, RDFS.subClassOf, upper))
                self._limits.check(count := count + 1, len(self._schema))
        return {self._rules[name]: triples for name, triples in sorted(found.items())}

    def _visible(self, predicate: Term, triples: list[Triple]) -> list[Triple]:
        if self._exceptions and predicate == RDFS.subClassOf:
            return self._exceptions.among(triples)
        return triples

    def _show(self, triples: Iterable[Triple]) -> None:
        """Let the matched rules, and later the planner, see some facts."""
        new = list(filterfalse(self._schema.__contains__, triples))
        self._schema.update(new)
        self._unmatched.update(new)

    def _spend(self, facts: int) -> None:
        self._count += facts
        self._limits.check(self._count, len(self._schema))


def _matched(schema: Graph, profile: str, new: Graph | None) -> _Found:
    found: _Found = defaultdict(list)
    for rule in _schema_rules(profile):
        if rule.name not in _TRANSITIVE and rule.name not in COMPARING:
            found[rule] += conclusions(rule, schema, new)
    return found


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
        found.update(_paths_through(schema, latest), *_matched(schema, profile, latest).values())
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
