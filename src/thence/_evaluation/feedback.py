"""Check that a `sameAs` or an axiom from an upper stratum has changed nothing that it relied on."""

from collections.abc import Iterable

from thence._compiler.scans import View
from thence._compiler.statements import Statements
from thence._evaluation.derivation import Derivation
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS
from thence._planning.plan import Plan
from thence._planning.shapes import Kind
from thence._store.views import canonical
from thence.errors import InputError


def confirm_strata(facts: FactStore, plan: Plan, feedback: Iterable[int]) -> None:
    """Each rule that negates or aggregates must still conclude just what it did."""
    closed = [f for f in plan.derivations.families if not (f.shape.is_monotonic or f.fires_once)]
    closed = [family for family in closed if family.shape.kind is not Kind.CHECK]
    world = facts.world()
    statements = Statements(world, View("delta", {}), world.facts)
    for rule in sorted({row.rule for family in closed for row in family.rows}):
        derivation = Derivation(facts, plan.lists, is_small=True)
        for family in closed:
            own = family.where(row.rule == rule for row in family.rows)
            derivation.add(own, statements.from_scratch)
        facts.attach("holding", derivation.select("candidates", "confirmed").files)
        concluded = canonical(f"(SELECT * FROM stored WHERE rule = {rule})")
        missing = f"holding ANTI JOIN stored USING ({TRIPLE_COLUMNS})"
        unfounded = f"({concluded}) AS concluded ANTI JOIN holding USING ({TRIPLE_COLUMNS})"
        if facts.count(missing) or facts.count(unfounded):
            causes = "; ".join(sorted({str(plan.rules[each]) for each in feedback}))
            raise InputError(
                f"{causes} derived a sameAs or an axiom from what a negation or an aggregate "
                f"concluded, and that changes what {plan.rules[rule]} negates or aggregates: "
                "derive it without them, or conclude a property of your own instead"
            )
