"""Retract: overdelete what leans on a lost triple, axiom or rule, and store the gained triples."""

from collections.abc import Sequence

from thence._compiler.schema import representatives, stored_planner
from thence._evaluation.overdeletion import NeedsFullRunError, Overdeletion
from thence._evaluation.progress import Progress
from thence._facts.change import Batch
from thence._facts.store import FactStore
from thence._facts.tables import fact_rows
from thence._planning.closure import dependents
from thence._planning.plan import Family, Plan, families_of
from thence._planning.planner import Planner
from thence._stages.assertions import start_over
from thence._stages.context import base_plan, facts_of, load_ontology, load_plan
from thence._stages.run import Run, stage
from thence._store.manifest import ASSERTED
from thence._terms.graph import Graph
from thence._terms.text import Triple
from thence._terms.vocabulary import RDF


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
    facts.remove(state.lost, overdeletion.overdeleted, state.gained, overdeletion.split)
    facts.insert(state.gained)
    had_feedback = bool(run.base.findings.get("feedback"))
    state.progress = Progress(
        goals=overdeletion.overdeleted, keeps_upper=True, distrusts_upper=had_feedback
    )


def _overdelete(run: Run, facts: FactStore) -> Overdeletion:
    plan, going = base_plan(run).derivations, run.state.lost
    at_this_time = load_plan(run, run.base.plan, run.now)
    withdrawn = [outdated for outdated, _ in plan.split(at_this_time) if outdated]
    if run.manifest.schema != run.base.schema:
        axioms, gone = _overdelete_schema(run, facts, plan)
        going += axioms
        withdrawn += Plan(gone).at(run.base.findings.get("now") or run.now).families
    overdeletion = Overdeletion(facts, plan.families, plan.lists)
    from_scratch = overdeletion.statements().from_scratch
    overdeletion.spread(going, [(family, from_scratch) for family in withdrawn])
    return overdeletion


def _overdelete_schema(run: Run, facts: FactStore, plan: Plan) -> tuple[Batch, list[Family]]:
    """The derived axioms that must go, and the rule instances that lean on those or are gone."""
    old, new = (load_ontology(run, version.schema) for version in (run.base, run.manifest))
    changed = set(old.triples).symmetric_difference(new.triples)
    if plan.lists and any(p in (RDF.first, RDF.rest) for _, p, _ in changed):
        raise NeedsFullRunError("a list changed, and a built-in reads lists")
    before = stored_planner(facts.engine, run.manifest, old)
    aliases = dict(before.aliases)
    if facts.has_aliases:
        terms = {term for triple in changed for term in triple} | new.named_terms
        aliases |= representatives(facts.engine, terms)

    def restated(triples: set[Triple]) -> set[Triple]:
        return {(aliases.get(s, s), aliases.get(p, p), aliases.get(o, o)) for s, p, o in triples}

    lost = restated(changed.intersection(old.triples))
    unclassified = restated(set(old.classified).difference(new.classified))
    # With aliases an asserted triple may hide a stale restatement, so it protects nothing.
    asserted = Graph() if facts.has_aliases else new.graph
    unclassified = {triple for triple in unclassified if triple not in asserted}
    unsupported = lost | unclassified | before.outdated(new)
    overdeleted = dependents(before.schema, old.profile, unsupported, asserted)
    kept = [triple for triple in before.schema if triple not in overdeleted]
    after = Planner(
        new, Graph([*kept, *sorted(restated(changed.intersection(new.triples)))]), aliases
    )
    remaining = set(after.instances())
    withdrawn = families_of(
        each for each in before.instances() if each.head and each not in remaining
    )
    return _as_batch(facts, [t for t in overdeleted - lost if t in before.schema]), withdrawn


def _as_batch(facts: FactStore, triples: Sequence[Triple]) -> Batch:
    if not triples:
        return Batch()
    rows = fact_rows((triple, ASSERTED, 0) for triple in triples)
    return facts.tally(facts.write_rows(rows, "overdeleted"))
