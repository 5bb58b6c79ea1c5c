"""The statements that a family needs in one round, given what there is and what is new.

A row that cannot fire, because some atom has no fact with its key, is left out, and so is a
statement with no row left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import contains

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.trees import column, constant
from thence._compiler import heads
from thence._compiler.body import Body
from thence._compiler.heads import Mark
from thence._compiler.parameters import Target
from thence._compiler.scans import Scan
from thence._planning.plan import Family
from thence._planning.shapes import Kind
from thence._rules.model import variables

# Past this many atoms, one pass over all facts costs less than planning a statement per atom.
_MOST_DELTA_ATOMS = 12


@dataclass(frozen=True)
class Statements:
    target: Target
    facts: Scan
    delta: Scan
    """What the last round added or, in a retraction, put in doubt."""
    old: Scan
    """The facts that are not in the delta. More would do, at the cost of repeated matches."""
    has_aliases: bool = False
    retracting: bool = False

    def from_scratch(self, family: Family) -> Iterator[exp.Query]:
        """All that a family derives from all facts."""
        if family.shape.kind is Kind.TRANSITIVE:
            yield from self._derive(
                family, [self._edges(self.facts), self.facts], Mark.LONGEST_PATH
            )
        elif family := self._live(family, [self.facts] * len(family.shape.body)):
            yield from self._derive(family, [self.facts] * len(family.shape.body))
            if family.shape.kind is Kind.MERGE:
                yield from self._identities(family, [self.facts] * len(family.shape.body))

    def from_delta(self, family: Family) -> Iterator[exp.Query]:
        """All that a family derives with at least one fact of the delta."""
        kind = family.shape.kind
        if kind is Kind.TRANSITIVE:
            yield from self._paths(family)
        elif not (family := self._triggered(family)):
            return
        elif kind is Kind.INTERSECTION:
            yield heads.intersections(family, self.facts, self.target, self.delta)
        elif kind is Kind.MERGE:
            changes = [scans for scans in self._variants(family) if self._live(family, scans)]
            yield heads.merges(family, self.facts, self.target, changes)
            for scans in changes:
                yield from self._identities(family, scans)
        elif kind is Kind.HIERARCHY and not self.retracting:
            yield from self._derive(family, [self.delta._replace(only=_is_unlifted)])
        else:
            for scans in self._variants(family):
                yield from self._derive(family, scans)

    def towards(self, family: Family, goals: Scan) -> Iterator[exp.Query]:
        """At least those of some facts that a family derives in one step."""
        scans = [self.facts] * len(family.shape.body)
        if family.shape.kind is Kind.MERGE or not (family := self._live(family, scans)):
            return  # A retraction that reaches a merge recomputes everything.
        if family.shape.kind is Kind.TRANSITIVE:
            scans[0] = self._edges(self.facts)
        for n in range(len(family.shape.head)):
            aimed = family.where(keys[n] in goals.counts for keys in family.writes)
            if aimed and family.shape.kind is Kind.INTERSECTION:
                yield heads.intersections(aimed, self.facts, self.target, goals)
            elif aimed:
                body = Body(aimed, scans, self.target, goal=(n, goals))
                yield heads.conclusions(body, family.shape, _MARKS[family.shape.kind])

    def violations(
        self, family: Family, first_instance: int, *, all_facts: bool
    ) -> Iterator[tuple[Family, exp.Query]]:
        """The matches of some constraints, whose live rows are numbered from `first_instance`."""
        everything = [self.facts] * len(family.shape.body)
        for scans in [everything] if all_facts else self._variants(family):
            if live := self._live(family, scans):
                own = variables(family.shape.body)
                body = Body(live, scans, self.target, keep=own, first_instance=first_instance)
                first_instance += len(live.rows)
                yield live, heads.clashes(body, family.shape)

    def _derive(
        self, family: Family, scans: Sequence[Scan], mark: Mark | None = None
    ) -> Iterator[exp.Query]:
        shape = family.shape
        if not (live := self._live(family, scans)):
            return
        if shape.kind is Kind.INTERSECTION:
            yield heads.intersections(live, self.facts, self.target, None)
        elif shape.kind is Kind.MERGE:
            yield heads.merges(live, self.facts, self.target)
        else:
            yield heads.conclusions(
                Body(live, scans, self.target), shape, mark or _MARKS[shape.kind]
            )

    def _identities(self, family: Family, scans: Sequence[Scan]) -> Iterator[exp.Query]:
        if self.retracting and self.has_aliases:
            yield heads.identities(Body(family, scans, self.target))

    def _paths(self, family: Family) -> Iterator[exp.Query]:
        """Transitivity in logarithmic rounds, without joining every path to every other.

        The first two statements put an edge before a path, and are complete by themselves. The
        other two double the length of the longest paths.
        """
        leading = self._edges(self.delta, or_longest=True)
        yield from self._derive(family, [leading, self.facts], Mark.PATH)
        yield from self._derive(family, [self._edges(self.old), self.delta], Mark.PATH)
        yield from self._derive(family, [leading, leading], Mark.LONGEST_PATH)
        yield from self._derive(family, [self.old, self._edges(self.delta)], Mark.LONGEST_PATH)

    def _edges(self, scan: Scan, *, or_longest: bool = False) -> Scan:
        def is_edge() -> exp.Expr:
            compare = exp.NEQ if or_longest else exp.LT
            tests: list[exp.Expr] = [
                compare(this=column("mark"), expression=constant(Mark.PATH.value))
            ]
            # A merge can turn a path's first edge into the path itself.
            for position in "so" if self.has_aliases else "":
                names = trees.select(trees.columns("representative"), trees.table("aliases"))
                tests.append(exp.In(this=column(position), query=exp.Subquery(this=names)))
            return exp.Paren(this=exp.or_(*tests, copy=False))

        return scan._replace(only=is_edge)

    def _variants(self, family: Family) -> list[list[Scan]]:
        """Ways to read a body that between them find each match with a new fact, once."""
        size = len(family.shape.body)
        if size > _MOST_DELTA_ATOMS and not self.retracting:
            return [[self.facts] * size]
        return [[*[self.old] * n, self.delta, *[self.facts] * (size - n - 1)] for n in range(size)]

    def _triggered(self, family: Family) -> Family:
        new, known = self.delta.counts.keys(), set(self.facts.counts)
        return family.where(
            not new.isdisjoint(keys) and known.issuperset(keys) for keys in family.reads
        )

    def _live(self, family: Family, scans: Sequence[Scan]) -> Family:
        counts = [scan.counts for scan in scans]
        if family.shape.kind is Kind.INTERSECTION:
            return family.where(all(key in counts[0] for key in keys) for keys in family.reads)
        return family.where(all(map(contains, counts, keys)) for keys in family.reads)


_MARKS = dict.fromkeys(Kind, Mark.NONE) | {
    Kind.HIERARCHY: Mark.LIFTED,
    Kind.TYPING: Mark.LIFTED,
    Kind.TRANSITIVE: Mark.LONGEST_PATH,
}


def _is_unlifted() -> exp.Expr:
    return exp.NEQ(this=column("mark"), expression=constant(Mark.LIFTED.value))
