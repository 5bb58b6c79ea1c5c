"""The deleting half of delete-and-rederive.

Whatever has a derivation that leans on a fact which is going is overdeleted. Rounds then derive
again whatever still follows.
"""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from thence._algebra.relations import Relation
from thence._builtins import Lists
from thence._compiler.heads import Mark
from thence._compiler.scans import View
from thence._compiler.statements import Statements
from thence._evaluation import cliques, support
from thence._evaluation.axioms import Axioms, Withdrawal
from thence._evaluation.derivation import Derivation
from thence._evaluation.recursion import is_creeping, reach
from thence._facts.change import Batch
from thence._facts.equality import mentioning
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS, as_facts
from thence._planning.plan import Family
from thence._planning.schema import is_schema_key
from thence._planning.shapes import Kind
from thence._store.manifest import ASSERTED, DataFile
from thence._store.views import SAME_AS, canonical

Work = tuple[Family, Callable[[Family], Iterable[Relation]]]

# Deleting and rederiving a fact costs several times what deriving it does.
_LARGEST_SHARE = 0.1
_ALWAYS_OVERDELETED = 50_000
# Sparing a path takes a step for each edge, where plain overdeletion doubles paths.
_MOST_SPARING_STEPS = 12
_TOO_MANY = "the retraction reached so many facts that it is quicker"


class NeedsFullRunError(Exception):
    """The change cannot be made by deleting and rederiving, or not as quickly as anew."""


@dataclass
class Overdeletion:
    facts: FactStore
    families: Sequence[Family]
    """Those whose conclusions are stored."""
    lists: Lists
    axioms: Axioms | None = None
    past: View | None = None
    """The facts that the rules which negate or aggregate last ran on, if not the present ones."""

    overdeleted: Batch = field(default_factory=Batch)
    split: list[DataFile] = field(default_factory=list)
    """The representatives whose groups may fall apart."""
    steps: list[int] = field(default_factory=list)

    def statements(self, delta: View | None = None, *, in_past: bool = False) -> Statements:
        world = self.facts.world()
        world = world._replace(facts=self.past) if in_past and self.past else world
        return Statements(world, delta or View("delta", {}), world.facts, retracting=True)

    def spread(self, going: Batch, work: Sequence[Work] = (), *, is_edited: bool = False) -> None:
        """Overdelete some facts and what some statements derive, then all that follows.

        `is_edited` says that the axioms or the rules are no longer those of the stored facts.
        """
        latest, work = self._of_representatives(going), list(work)
        if is_edited and self.axioms:
            schema = sum(n for p, kind, n in self.facts.counts.rows if is_schema_key((p, kind)))
            if self._is_large(schema):  # The planner would read it all, a triple at a time.
                raise NeedsFullRunError("so many facts are axioms that it is quicker")
            latest += self._withdraw(self.axioms.edited(latest), work)
        while latest or work:
            latest = self._with_groups(latest)
            if latest.has_schema and not self.axioms:
                raise NeedsFullRunError("a negation or an aggregate no longer supports an axiom")
            if latest.has_schema and self.axioms:
                latest += self._withdraw(self.axioms.without(latest), work)
            self._note(latest)
            latest = self._unsupported(self._consequences(latest, work))
            self.steps.append(len(latest))
            work = []

    def _withdraw(self, withdrawal: Withdrawal, work: list[Work]) -> Batch:
        work += ((family, self.statements().from_scratch) for family in withdrawal.families)
        if any(family.shape.kind is Kind.TRANSITIVE for family in withdrawal.families):
            self._closures = []
        return withdrawal.axioms

    def _note(self, latest: Batch) -> None:
        self.overdeleted += latest
        count = len(self.overdeleted)
        logging.getLogger("thence").info("Retracting: %s facts in doubt", f"{count:,}")
        before, last = (0, 0, *self.steps)[-2:]
        expected = count + (last * min(last / before, 4) if before else 0)
        expected = max(expected, cliques.largest_touched(self.facts, self.families, latest))
        if self._is_large(expected):
            raise NeedsFullRunError(_TOO_MANY)

    def _is_large(self, count: float) -> bool:
        return count > max(_LARGEST_SHARE * self.facts.counts.total, _ALWAYS_OVERDELETED)

    @cached_property
    def _closures(self) -> list[Family]:
        return support.closures(self.families)

    @property
    def _spares_paths(self) -> bool:
        return not self.facts.has_aliases and len(self.steps) < _MOST_SPARING_STEPS

    def _unsupported(self, found: Batch) -> Batch:
        if found.has_schema and self.axioms and not self.facts.has_aliases:
            found = support.without_certain_axioms(self.facts, found, self.axioms.certain)
        if found and self._spares_paths:
            found = support.without_other_paths(self.facts, found, self._closures)
        return found

    def _of_representatives(self, going: Batch) -> Batch:
        if not (going and self.facts.has_aliases):
            return going
        self.facts.attach("going", going.files)
        restated = f"(SELECT DISTINCT * FROM ({canonical('going')}) AS f) AS restated"
        return self.facts.write_facts(as_facts(restated, 0, 0), "overdeleted")

    def _with_groups(self, latest: Batch) -> Batch:
        """If a link of a group is going, so is all that is said of its representative."""
        facts = self.facts
        if not (facts.has_aliases and any(p == SAME_AS for p, _, _ in latest.counts)):
            return latest
        facts.attach("latest", latest.files)
        groups = f"""
            SELECT DISTINCT representative FROM aliases
            SEMI JOIN latest ON representative = s AND p = {SAME_AS} AND s = o"""
        facts.attach("split", files := facts.write(groups, "split"), {"representative": "BIGINT"})
        if not facts.count("split"):
            return latest
        self.split += files
        facts.attach("overdeleted", self.overdeleted.files + latest.files)
        about = mentioning("facts", "SELECT representative AS term FROM split")
        source = f"({about}) AS about ANTI JOIN overdeleted USING ({TRIPLE_COLUMNS})"
        return latest + facts.write_facts(as_facts(source, 0, 0), "overdeleted")

    def _consequences(self, latest: Batch, work: Sequence[Work]) -> Batch:
        """The stored facts, not yet overdeleted, that follow in one step."""
        facts = self.facts
        delta = facts.view("delta", latest)
        facts.attach("overdeleted", self.overdeleted.files)
        derivation = Derivation(facts, self.lists, is_small=True)
        present, past = self.statements(delta), self.statements(delta, in_past=True)
        stored = facts.world().facts

        def concluding(family: Family) -> Family:
            """Most checks have found no violation, and so have nothing to take back."""
            is_check = family.shape.kind is Kind.CHECK
            return family.where(map(stored.has_any, family.writes)) if is_check else family

        for family in map(concluding, self.families):
            derivation.add(family, (present if family.shape.is_monotonic else past).from_delta)
        if is_creeping(self.steps):
            spared = Kind.TRANSITIVE if self._spares_paths else None
            families = [family for family in self.families if family.shape.kind is not spared]
            reached = reach(facts, families, latest, is_new=False)
            derivation.add_facts(facts.view("reached", reached))
        for family, statements in work:
            derivation.add(concluding(family), statements)
        if derivation.staged_results() > max(facts.counts.total / 2, _ALWAYS_OVERDELETED):
            raise NeedsFullRunError(_TOO_MANY)
        # An asserted fact needs no derivation. But one about a representative may stand for a
        # derived one about an alias, which does.
        grouped = (f"{c} IN (SELECT representative FROM aliases)" for c in "spo")
        is_derived = " OR ".join([f"e.rule <> {ASSERTED}", *(grouped if facts.has_aliases else ())])
        mark = f"CASE WHEN e.mark < {Mark.PATH.value} THEN 0 ELSE c.mark END"
        found = f"""(
            SELECT {TRIPLE_COLUMNS}, {mark} AS mark
            FROM candidates AS c JOIN existing AS e USING ({TRIPLE_COLUMNS}) WHERE {is_derived}
        ) AS found ANTI JOIN overdeleted USING ({TRIPLE_COLUMNS})"""
        return derivation.select(found, "overdeleted")
