"""The relations that a family needs in one round, given what there is and what has changed.

A row that cannot fire, because some atom has no fact with its key, is left out, and so is a
statement with no row left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import contains

from sqlglot import exp

from thence._algebra.calls_templates import fill
from thence._algebra.relations import Relation, Scan
from thence._algebra.trees import column, constant
from thence._compiler import atoms, heads
from thence._compiler.body import Body
from thence._compiler.heads import Mark
from thence._compiler.ordering import Stage, stages
from thence._compiler.parameters import Parameters, column_of
from thence._compiler.scans import View, World
from thence._compiler.touching import touched
from thence._planning.plan import Family
from thence._planning.shapes import Kind
from thence._rules.model import Aggregation, variables
from thence._rules.standard import GUARDS

# Past this many atoms, one pass over all facts costs less than planning a statement per atom.
_MOST_DELTA_ATOMS = 12
# Over this few facts, it does so for a shorter body too.
_FEW_FACTS, _MOST_DELTA_ATOMS_OF_FEW = 1000, 6
_MOST_PATHS_DOUBLED = 4
_MARKS = dict.fromkeys(Kind, Mark.NONE) | {
    Kind.HIERARCHY: Mark.LIFTED,
    Kind.TYPING: Mark.LIFTED,
    Kind.TRANSITIVE: Mark.LONGEST_PATH,
}


@dataclass(frozen=True)
class Statements:
    world: World
    delta: View
    """What the last round added or, in a retraction, overdeleted."""
    old: View
    """The facts that are not in the delta. More would do, at the cost of repeated matches."""
    retracting: bool = False

    def from_scratch(self, family: Family) -> Iterator[Relation]:
        """All that a family derives from all facts."""
        views = self._everything(family)
        yield from self._derive(family, views)
        if family.shape.kind is Kind.MERGE:
            yield from self._identities(family, views)

    def from_delta(self, family: Family) -> Iterator[Relation]:
        """All that a family derives with at least one fact of the delta."""
        kind = family.shape.kind
        if kind is Kind.TRANSITIVE:
            yield from self._paths(family)
        elif not (family := self._triggered(family)):
            return
        elif kind is Kind.INTERSECTION:
            yield heads.intersections(family, self.world.facts, self.delta)
        elif kind is Kind.EDGES and not self.retracting:
            yield from self._derive(family, [self._edges(self.delta)])
        elif kind is Kind.MERGE:
            changes = [views for views in self._variants(family) if _live(family, views)]
            yield heads.merges(family, self.world, changes)
            for views in changes:
                yield from self._identities(family, views)
        elif kind is Kind.HIERARCHY and not self.retracting:
            is_unlifted = exp.NEQ(this=column("mark"), expression=constant(Mark.LIFTED.value))
            unlifted = self.delta._replace(where=[is_unlifted])
            for views in self._variants(family):
                yield from self._derive(family, [unlifted if v is self.delta else v for v in views])
        elif family.shape.is_plain or sum(map(_is_atoms, stages(family.shape.pattern))) > 1:
            for views in self._variants(family):
                yield from self._derive(family, views)
        else:  # Its calls, negations and aggregations are then written only once.
            ways = [views for views in self._variants(family) if _live(family, views)]
            if ways:
                yield heads.conclusions(Body(family, ways, self.world), family.shape)

    def onwards(self, family: Family) -> Iterator[Relation]:
        """As `from_delta`, in a recursive statement, where paths grow by an edge at a time."""
        if family.shape.kind is Kind.TRANSITIVE:
            return self._derive(family, [self._edges(self.old), self.delta], Mark.PATH)
        return self.from_delta(family)

    def rederiving(self, family: Family, goals: View) -> Iterator[Relation]:
        """At least those of some facts that a family derives in one step."""
        if not goals.counts or family.shape.kind is Kind.MERGE:
            return  # The facts of a group that was split are all in the delta.
        views = self._everything(family)
        family = _live(family, views)
        for n, head in enumerate(family.shape.head):
            aimed = family.where(keys[n] in goals.counts for keys in family.writes)
            if aimed and family.shape.kind is Kind.INTERSECTION:
                yield heads.intersections(aimed, self.world.facts, goals)
            elif aimed:
                focus = atoms.match(head, goals, aimed, Parameters(aimed), variables([head]))
                yield from self._derive(aimed, views, focus=focus)

    def around(self, family: Family, changed: View, either: View) -> Iterator[Relation]:
        """At least all that it derives where a change touches a negation or an aggregation.

        `changed` has the facts that came and went, and `either` all that hold or held.
        """
        views = self._everything(family)
        family = _live(family.where(map(changed.has_any, family.closed_reads)), views)
        for focus in touched(family, changed, either) if family else ():
            yield from self._derive(family, views, focus=focus)

    def renaming(self, family: Family, merged: str) -> Iterator[Relation]:
        """At least all that it derives from the new aliases in a view."""
        shape = family.shape
        if shape.kind is Kind.TRANSITIVE:  # A merge can join two old paths without adding a fact.
            yield from self.from_scratch(family)
        named = variables(call.arguments for call in shape.calls if call.builtin not in GUARDS)
        for name in map(column_of, filter(named.__contains__, variables(shape.body))):
            focus = Scan(merged, {name: "representative"}, rows=1)
            yield from self._derive(family, self._everything(family), focus=focus)

    def violations(
        self, family: Family, first_instance: int, *, all_facts: bool
    ) -> Iterator[tuple[Family, Relation]]:
        """The matches of some constraints, whose live rows are numbered from `first_instance`."""
        for views in [self._everything(family)] if all_facts else self._variants(family):
            if live := _live(family, views):
                own = variables(family.shape.body)
                body = Body(live, [views], self.world, keep=own, first_instance=first_instance)
                first_instance += len(live.rows)
                yield live, heads.clashes(body, family.shape)

    def _derive(
        self,
        family: Family,
        views: Sequence[View],
        mark: Mark | None = None,
        focus: Relation | None = None,
    ) -> Iterator[Relation]:
        shape = family.shape
        if not (live := _live(family, views)):
            return
        if shape.kind is Kind.INTERSECTION:
            yield heads.intersections(live, self.world.facts)
        elif shape.kind is Kind.MERGE:
            yield heads.merges(live, self.world)
        else:
            body = Body(live, [views], self.world, focus=focus)
            yield heads.conclusions(body, shape, mark or _MARKS[shape.kind])

    def _identities(self, family: Family, views: Sequence[View]) -> Iterator[Relation]:
        if self.retracting and self.world.has_aliases and (live := _live(family, views)):
            yield heads.identities(Body(live, [views], self.world))

    def _paths(self, family: Family) -> Iterator[Relation]:
        """Transitivity in logarithmic rounds, without joining every path to every other.

        The first two statements put an edge before a path, and are complete by themselves. The
        other two double the length of the longest paths.
        """
        leading = self._edges(self.delta, or_longest=True)
        yield from self._derive(family, [leading, self.world.facts], Mark.PATH)
        yield from self._derive(family, [self._edges(self.old), self.delta], Mark.PATH)
        yield from self._derive(family, [leading, leading], Mark.LONGEST_PATH)
        yield from self._derive(family, [self.old, self._edges(self.delta)], Mark.LONGEST_PATH)

    def _edges(self, view: View, *, or_longest: bool = False) -> View:
        tests = [f"mark < {Mark.PATH.value}"]
        if or_longest:  # Where paths branch, there are too many to join with each other.
            is_longest = f"mark = {Mark.LONGEST_PATH.value}"
            tests.append(f"""{is_longest} AND s IN (
                SELECT s FROM {view.name} WHERE {is_longest}
                GROUP BY s HAVING COUNT(*) <= {_MOST_PATHS_DOUBLED})""")
        if self.world.has_aliases:  # A merge can turn a path's first edge into the path itself.
            tests += (f"{end} IN (SELECT representative FROM aliases)" for end in "so")
        return view._replace(where=[fill(f"({' OR '.join(tests)})")])

    def _everything(self, family: Family) -> list[View]:
        facts, kind = self.world.facts, family.shape.kind
        if kind is Kind.TRANSITIVE:
            return [self._edges(facts), facts]
        if kind is Kind.EDGES and not self.retracting:
            return [self._edges(facts)]
        return [facts] * len(family.shape.body)

    def _variants(self, family: Family) -> list[list[View]]:
        """Ways to read a body that between them find each match with a new fact, once."""
        size, facts = len(family.shape.body), self.world.facts
        is_long = size > _MOST_DELTA_ATOMS or (
            size > _MOST_DELTA_ATOMS_OF_FEW
            and facts.size(key for keys in family.reads for key in keys) <= _FEW_FACTS
        )
        if is_long and not self.retracting:
            return [[facts] * size]
        return [[*[self.old] * n, self.delta, *[facts] * (size - n - 1)] for n in range(size)]

    def _triggered(self, family: Family) -> Family:
        new, known = self.delta.counts.keys(), self.world.facts.counts.__contains__
        return family.where(
            not new.isdisjoint(keys) and all(map(known, keys)) for keys in family.reads
        )


def _is_atoms(stage: Stage) -> bool:
    return not isinstance(stage.part, Aggregation)


def _live(family: Family, views: Sequence[View]) -> Family:
    counts = [view.counts for view in views]
    if family.shape.kind is Kind.INTERSECTION:
        return family.where(all(key in counts[0] for key in keys) for keys in family.reads)
    return family.where(all(map(contains, counts, keys)) for keys in family.reads)
