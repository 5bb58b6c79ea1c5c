"""Retract: overdelete what leans on a lost triple, axiom or rule, and store the gained triples."""

from thence._evaluation.axioms import Axioms
from thence._evaluation.overdeletion import NeedsFullRunError, Overdeletion
from thence._evaluation.progress import Progress
from thence._facts.store import FactStore
from thence._planning.planner import Ontology
from thence._stages.assertions import start_over
from thence._stages.context import base_plan, facts_of, load_ontology, load_plan
from thence._stages.run import Run, stage


@stage
def retract(run: Run) -> None:
    if run.record["mode"] == "full":
        return
    state, facts = run.state, facts_of(run)
    try:
        overdeletion = _overdelete(run, facts)
    except NeedsFullRunError as reason:
        start_over(run, facts, str(reason))
        return
    run.record["retraction_rounds"] += overdeletion.steps
    facts.apply(state.lost, overdeletion.overdeleted, state.gained, overdeletion.split)
    had_feedback = bool(run.base.findings.get("feedback"))
    state.progress = Progress(
        goals=overdeletion.overdeleted, keeps_upper=True, distrusts_upper=had_feedback
    )


def _overdelete(run: Run, facts: FactStore) -> Overdeletion:
    plan, base = base_plan(run).derivations, run.base

    def ontologies() -> tuple[Ontology, Ontology]:
        return load_ontology(run, base.schema), load_ontology(run, run.manifest.schema)

    axioms = Axioms(facts, plan, base.findings.get("now") or run.now, ontologies)
    overdeletion = Overdeletion(facts, plan.families, plan.lists, axioms)
    outdated = [new for new, _ in plan.split(load_plan(run, base.plan, run.now)) if new]
    work = [(family, overdeletion.statements().from_scratch) for family in outdated]
    overdeletion.spread(run.state.lost, work, is_edited=run.manifest.schema != base.schema)
    return overdeletion
