"""One step of a plan: a round of the strata that are running, or the move to the next one.

Rules that neither negate nor aggregate are in stratum 0, and never stop running, so that axioms
follow up whatever any rule concludes. A rule of an upper stratum starts once all that it negates or
aggregates is complete. In an incremental run its old conclusions stay until then, and only those
that the change touches are overdeleted.
"""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import partial

from thence._algebra import trees
from thence._compiler.scans import View, facts_with_keys
from thence._compiler.statements import Statements
from thence._evaluation import cliques
from thence._evaluation.derivation import Derivation
from thence._evaluation.overdeletion import NeedsFullRunError, Overdeletion
from thence._evaluation.progress import Progress
from thence._evaluation.recursion import is_creeping, reach
from thence._facts.change import Batch
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS, as_facts
from thence._planning.plan import Family, Plan
from thence._planning.schema import is_schema_key
from thence._planning.shapes import Kind
from thence._store import views
from thence._store.counts import ANY, Counts
from thence._store.manifest import COLUMNS, TRIPLE, Manifest
from thence._store.views import SAME_AS, sql

_CLOSING = Kind.TRANSITIVE, Kind.EDGES


@dataclass(frozen=True)
class Evaluator:
    facts: FactStore
    plan: Plan
    progress: Progress
    base: Manifest
    base_plan: Plan
    """The version that the run began with, and its plan. That is empty in a full run."""
    most_derived: float

    def round(self, applied: Plan) -> tuple[Derivation, Batch]:
        """Derive and store new facts. `applied` has the rules that have seen all but the delta."""
        facts, progress = self.facts, self.progress
        around_delta, merged = facts.take_delta()
        statements = Statements(*around_delta)
        rederiving = partial(statements.rederiving, goals=facts.view("goals", progress.goals))
        if merged:
            facts.attach("merged", merged, COLUMNS["aliases"])
        most = facts.manifest.asserted + self.most_derived
        is_small = bool(self.base_plan.families)
        derivation = Derivation(facts, self.plan.lists, is_small=is_small, most_facts=most)
        running = self.plan.up_to(progress.stratum).derivations
        families = list(running.split(applied.up_to(progress.stratum)))
        is_replanned = any(new.shape.kind in _CLOSING and new for new, _ in families)
        fresh = around_delta.world.facts if is_replanned or merged else around_delta.new
        by_components = cliques.due(facts, running.families, fresh)
        for new, old in families:
            if new.fires_once or (progress.is_entering and new.stratum == progress.stratum):
                continue
            if new.shape.kind is Kind.TRANSITIVE:
                new, old = (_without(each, by_components) for each in (new, old))
            derivation.add(new, statements.from_scratch)
            derivation.add(old, statements.from_delta)
            derivation.add(old, rederiving)
            if merged:
                derivation.add(old, partial(statements.renaming, merged="merged"))
        if progress.is_entering:
            self._add_entering(derivation, statements)
        derived = derivation.new_facts()
        progress.goals, progress.is_entering = Batch(), False
        self._insert(derived)
        for predicate, rule in by_components.items():
            self._insert(
                pairs := cliques.complete(facts, predicate, rule, most - facts.counts.total)
            )
            derived += pairs
        progress.steps.append(len(derived))
        if is_creeping(progress.steps) and not facts.change.merged:
            self._insert(reach(facts, running.families, derived, is_new=True))
        return derivation, derived

    def advance(self) -> Overdeletion | None:
        """Move on from a stratum that derives nothing, unless it is the last."""
        progress = self.progress
        if progress.keeps_upper and self._must_forget():
            overdeletion = self._forget_upper()
        elif progress.stratum >= self.plan.last_stratum:
            return None
        else:
            progress.stratum, progress.is_entering = progress.stratum + 1, True
            progress.steps = []
            overdeletion = self._overdelete_touched()
        progress.goals = overdeletion.overdeleted
        self.facts.apply(Batch(), progress.goals, Batch(), overdeletion.split)
        return overdeletion

    def _entering(self) -> list[tuple[Family, Family]]:
        """The stratum's rules that have no conclusions stored, and those that have."""
        own = [f for f in self.plan.derivations.families if f.stratum == self.progress.stratum]
        earlier = self.base_plan if self.progress.keeps_upper else Plan()
        return list(replace(self.plan, families=own).split(earlier))

    def _add_entering(self, derivation: Derivation, statements: Statements) -> None:
        facts, families = self.facts, self._entering()
        for new, _ in families:
            derivation.add(new, statements.from_scratch)
        if kept := [old for _, old in families if old]:
            statements = Statements(*facts.since(self.base.step))
            removed = facts.view("taken_out", facts.change.removed)
            changed, either = self._changes(kept)
            for family in kept:
                derivation.add(family, statements.from_delta)
                derivation.add(family, partial(statements.rederiving, goals=removed))
                derivation.add(family, partial(statements.around, changed=changed, either=either))

    def _overdelete_touched(self) -> Overdeletion:
        """Take back what the entering rules concluded where the lower strata have changed."""
        facts, derivations = self.facts, self.plan.derivations
        waiting = (old for _, old in derivations.split(self.base_plan))
        stored = [old for old in waiting if old.stratum >= self.progress.stratum]
        past = View("base_facts", Counts(self.base.counts).by_key)
        stored += derivations.up_to(0).families
        overdeletion = Overdeletion(facts, stored, derivations.lists, past=past)
        if kept := [old for _, old in self._entering() if old]:
            changed, either = self._changes(kept)
            if changed.counts:
                views.attach(facts.engine, facts.folder, self.base, "base_")
                statements = overdeletion.statements(in_past=True)
                around = partial(statements.around, changed=changed, either=either)
                overdeletion.spread(Batch(), [(family, around) for family in kept])
        if overdeletion.split:
            raise NeedsFullRunError("a negation or an aggregate no longer supports a sameAs")
        return overdeletion

    def _changes(self, families: list[Family]) -> tuple[View, View]:
        """The facts that came or went, of those that some rules negate or aggregate; and all."""
        facts, change = self.facts, self.facts.change
        moved = Counts(change.added.counts + change.removed.counts).by_key
        keys = {key for family in families for keys in family.closed_reads for key in keys}
        batch = Batch()
        if keys := keys.intersection(moved):
            facts.attach("taken_out", change.removed.files)
            both = f"""
                SELECT {TRIPLE_COLUMNS} FROM stored WHERE step > {self.base.step} UNION ALL
                SELECT {TRIPLE_COLUMNS} FROM taken_out WHERE step <= {self.base.step}"""
            steps = {"moved": sql(both), "keyed": facts_with_keys("moved", keys, *TRIPLE)}
            once = f"(SELECT * FROM keyed GROUP BY {TRIPLE_COLUMNS} HAVING COUNT(*) = 1) AS once"
            batch = facts.write_facts(trees.with_steps(steps, sql(as_facts(once, 0, 0))), "changed")
        if batch:
            facts.attach("changed", batch.files)
            either = f"SELECT * FROM {facts.world().facts.name} UNION ALL SELECT * FROM changed"
            facts.engine.view("either", either)
        counts = Counts(batch.counts)
        return View("changed", counts.by_key), View("either", (facts.counts + counts).by_key)

    def _must_forget(self) -> bool:
        families = [*self.plan.families, *self.base_plan.families]
        if self.progress.stratum or not any(family.stratum for family in families):
            return False
        is_ordered = any(family.fires_once for family in families)
        return is_ordered or self.progress.distrusts_upper or self.facts.change.regroupings > 0

    def _forget_upper(self) -> Overdeletion:
        """Overdelete all that the upper strata concluded. They will then run from scratch."""
        self.progress.keeps_upper = False
        lowest = self.plan.up_to(0).derivations
        overdeletion = Overdeletion(self.facts, lowest.families, lowest.lists)
        upper = (f for plan in (self.plan, self.base_plan) for f in plan.families if f.stratum)
        rules = ", ".join({str(row.rule) for family in upper for row in family.rows})
        query = as_facts(f"stored WHERE rule IN ({rules})", 0, 0)
        overdeletion.spread(self.facts.write_facts(query, "overdeleted"))
        return overdeletion

    def _insert(self, derived: Batch) -> None:
        self._watch(derived)
        self.facts.insert(derived)

    def _watch(self, derived: Batch) -> None:
        """Equalities and axioms can change any fact, whichever stratum they come from."""
        progress = self.progress
        if not (derived.equalities or derived.has_schema):
            return
        progress.distrusts_upper = True
        if progress.stratum and progress.keeps_upper:
            raise NeedsFullRunError("a negation or an aggregate led to a sameAs or an axiom")
        if progress.stratum:
            keys = [(p, kind) for p, kind, _ in derived.counts if is_schema_key((p, kind))]
            self.facts.attach("latest", derived.files)
            rules = facts_with_keys("latest", [*keys, (SAME_AS, ANY)], "rule")
            query = trees.with_steps({"feeding": rules}, sql("SELECT DISTINCT rule FROM feeding"))
            progress.feedback += [rule for (rule,) in self.facts.rows(query)]


def _without(family: Family, predicates: Container[int]) -> Family:
    return family.where(p not in predicates for ((p, _),) in family.writes)
