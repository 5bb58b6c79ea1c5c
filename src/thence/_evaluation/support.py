"""Overdelete less: spare the facts that have another derivation which cannot lean on themselves.

A fact that is spared is tried again whenever one of its premises is overdeleted.
"""

from collections.abc import Sequence
from functools import partial

from thence._compiler.heads import Mark
from thence._compiler.scans import View
from thence._compiler.statements import Statements
from thence._evaluation.derivation import Derivation
from thence._facts.change import Batch
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS
from thence._planning.plan import Family
from thence._planning.schema import is_schema_key
from thence._planning.shapes import Kind
from thence._planning.strata import Dependencies
from thence._store.counts import Counts
from thence._store.manifest import ASSERTED

_REMAINING = f"SELECT * FROM facts ANTI JOIN overdeleted USING ({TRIPLE_COLUMNS})"


def closures(families: Sequence[Family]) -> list[Family]:
    """The transitive instances that are recursive groups by themselves."""
    if not any(family.shape.kind is Kind.TRANSITIVE for family in families):
        return []
    groups = (members for _, members in Dependencies(families).groups())
    alone = {(each[0].family, each[0].row) for each in groups if len(each) == 1}
    return [
        family.where((number, row) in alone for row in range(len(family.rows)))
        for number, family in enumerate(families)
        if family.shape.kind is Kind.TRANSITIVE
    ]


def without_other_paths(facts: FactStore, found: Batch, transitive: Sequence[Family]) -> Batch:
    """A path stays while an edge leads from its start to another path.

    Neither end may be on a cycle, round which the path could support itself. And only forks are
    tried: along a chain, a path would just wait for its turn, and never double.
    """
    keys = {key for family in transitive for (key,) in family.writes}
    if not (counts := {k: n for k, n in Counts(found.counts).by_key.items() if k in keys}):
        return found
    predicates = ", ".join(str(predicate) for predicate, _ in counts)
    goals = f"""SELECT * FROM found SEMI JOIN (
        SELECT s, p FROM facts SEMI JOIN found USING (s) WHERE p IN ({predicates}) GROUP BY s, p
        HAVING COUNT_IF(mark < {Mark.PATH.value}) > 1 AND NOT BOOL_OR(s = o)
    ) AS forks USING (s, p) ANTI JOIN (
        SELECT p, o FROM facts WHERE p IN ({predicates}) AND s = o
    ) AS on_cycles USING (p, o)"""
    return _unsupported(facts, found, goals, View("goals", counts), transitive, _REMAINING)


def without_certain_axioms(facts: FactStore, found: Batch, certain: Sequence[Family]) -> Batch:
    """Under RDFS every triple implies some axioms. Most follow from other asserted triples too."""
    counts = {key: n for key, n in Counts(found.counts).by_key.items() if is_schema_key(key)}
    goals = View("goals", Counts([*key, n] for key, n in counts.items()).by_key)
    asserted = f"{_REMAINING} WHERE rule = {ASSERTED}"
    return _unsupported(facts, found, "SELECT * FROM found", goals, certain, asserted)


def _unsupported(
    facts: FactStore,
    found: Batch,
    goals_query: str,
    goals: View,
    families: Sequence[Family],
    premises: str,
) -> Batch:
    facts.attach("found", found.files)
    facts.engine.view("goals", goals_query)
    facts.engine.view("remaining", premises)
    world = facts.world()._replace(facts=View("remaining", facts.counts.by_key))
    statements = Statements(world, goals, world.facts)
    derivation = Derivation(facts, {}, is_small=True)
    for family in families:
        derivation.add(family, partial(statements.rederiving, goals=goals))
    if not derivation:
        return found
    spared = f"(SELECT * FROM candidates SEMI JOIN goals USING ({TRIPLE_COLUMNS})) AS spared"
    return derivation.select(f"found ANTI JOIN {spared} USING ({TRIPLE_COLUMNS})", "overdeleted")
